"""Mealy machines: at each step they read their inputs, set their outputs, and change state.

A machine is made and changed as BDDs, shown as a list of states, and kept as a circuit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from qctl.base.graphs.bitsets import members
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.base.runtime.recursion import Recursive, run
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.base.solvers.bdd.covers import cover
from qctl.base.solvers.bdd.transfer import transferring
from qctl.compiler.automata.latched import cone, outcomes
from qctl.frontend.formulas.syntax import Formula, conjunction, disjunction, negation, prop

MOST_EDGES = 1_000_000  # of a machine whose states are listed
Reaction: TypeAlias = tuple[int, int]  # a mask of the true outputs, and the next state


@dataclass(frozen=True)
class SymbolicMachine:
    """Outputs and updates are functions of the inputs and the latches, which start as false.

    An update may also read `wires`: variables that stand for such functions. Putting those in their
    place could make it exponentially larger.
    """

    bdd: Diagrams
    inputs: dict[str, int]
    outputs: dict[str, Diagram]
    updates: dict[int, Diagram]
    wires: dict[int, Diagram] = field(default_factory=dict)

    def changed(self, change: Callable[[Diagram], Diagram]) -> SymbolicMachine:
        """The machine with each of its functions changed."""
        outputs = {name: change(function) for name, function in self.outputs.items()}
        updates, wires = ({v: change(f) for v, f in d.items()} for d in (self.updates, self.wires))
        return replace(self, outputs=outputs, updates=updates, wires=wires)

    def trimmed(self) -> SymbolicMachine:
        """Without the latches and wires that influence no output."""
        needed = cone(self.bdd, self.updates | self.wires, self.outputs.values())
        updates, wires = ({v: d[v] for v in needed if v in d} for d in (self.updates, self.wires))
        return replace(self, updates=updates, wires=wires)

    def alone(self, budget: Budget) -> SymbolicMachine:
        """A copy among diagrams of its own, in the same order of variables."""
        kept = {*self.inputs.values(), *self.updates, *self.wires}
        numbers = {v: n for n, v in enumerate(filter(kept.__contains__, self.bdd.order()))}
        bdd = Diagrams(len(numbers), budget)
        copy = self.changed(
            transferring({v: bdd.variables[n] for v, n in numbers.items()}, bdd.true)
        )
        inputs = {name: numbers[variable] for name, variable in self.inputs.items()}
        updates, wires = ({numbers[v]: f for v, f in d.items()} for d in (copy.updates, copy.wires))
        return SymbolicMachine(bdd, inputs, copy.outputs, updates, wires)

    def state(self, values: int) -> Diagram:
        """The cube in which the i-th latch has the value of bit i."""
        latches = list(self.updates)
        return self.bdd.cube((latches[place] for place in members(values)), latches)

    def functions(self, state: Diagram) -> list[Diagram]:
        """The outputs and then the updates, in one state, as functions of the inputs."""
        here = self.changed(lambda function: function.restrict(state))
        return [
            *here.outputs.values(),
            *map(self.bdd.composition(here.wires), here.updates.values()),
        ]


@dataclass(frozen=True)
class ExplicitMachine:
    """For each state, its reactions, whose guards partition the inputs. It starts in state 0."""

    bdd: Diagrams
    inputs: dict[str, int]
    outputs: tuple[str, ...]
    states: list[dict[Reaction, Diagram]]

    def edges(self, state: int, budget: Budget) -> Iterator[tuple[Formula, list[str], int]]:
        """The guard, the true outputs and the target of each reaction."""
        literals: dict[tuple[int, bool], Formula] = {}
        for name, variable in self.inputs.items():
            literals |= {(variable, True): prop(name), (variable, False): negation(prop(name))}
        places = {variable: place for place, variable in enumerate(self.inputs.values())}
        for (values, target), guard in sorted(self.states[state].items()):
            cubes = cover(self.bdd, guard, budget)
            ordered = (sorted(cube, key=lambda literal: places[literal[0]]) for cube in cubes)
            formula = disjunction(conjunction(map(literals.__getitem__, c)) for c in ordered)
            yield formula, [self.outputs[place] for place in members(values)], target


@dataclass(frozen=True)
class AndInverterGraph:
    """A sequential circuit, numbered as in AIGER: false, the inputs, the latches, the gates.

    A literal is twice such a number, and one more for its negation. Latches start as false.
    """

    inputs: tuple[str, ...]
    outputs: dict[str, int]
    updates: tuple[int, ...]
    gates: tuple[tuple[int, int], ...]

    def size(self) -> int:
        return len(self.updates) + len(self.gates)


def listed(machine: SymbolicMachine, budget: Budget) -> tuple[ExplicitMachine, list[int]]:
    """The reachable states, and for each the values of the latches."""
    count, found, edges = len(machine.outputs), Numbering([0]), 0
    states: list[dict[Reaction, Diagram]] = []
    for latches in found:
        budget.states = len(found)
        parts = outcomes(machine.bdd, machine.functions(machine.state(latches)), budget)
        states.append({(v % (1 << count), found(v >> count)): guard for v, guard in parts})
        if (edges := edges + len(parts)) > MOST_EDGES:
            raise too_large()
    return ExplicitMachine(machine.bdd, machine.inputs, tuple(machine.outputs), states), found.keys


def too_large() -> LimitExceeded:
    return LimitExceeded(f"the strategy has over {MOST_EDGES:,} edges; an .aag file can hold it")


def encoded(machine: ExplicitMachine) -> SymbolicMachine:
    """The same machine, with the number of its state in new latches, which are tested first."""
    bdd, others = machine.bdd, machine.bdd.order()
    bits = bdd.add((len(machine.states) - 1).bit_length())
    bdd.set_order([*bits, *others])
    codes = [bdd.cube((bits[at] for at in members(s)), bits) for s in range(len(machine.states))]
    used = bdd.any(codes)

    def function(side: int, place: int) -> Diagram:
        return bdd.any(
            code & bdd.any(guard for key, guard in state.items() if key[side] >> place & 1)
            for code, state in zip(codes, machine.states, strict=True)
        ).restrict(used)

    outputs = {name: function(0, place) for place, name in enumerate(machine.outputs)}
    updates = {bit: function(1, place) for place, bit in enumerate(bits)}
    return SymbolicMachine(bdd, machine.inputs, outputs, updates)


def circuit_of(machine: SymbolicMachine, budget: Budget) -> AndInverterGraph:
    """A multiplexer for each BDD node: three gates, or fewer where the node is monotone."""
    bdd = machine.bdd
    variables = [*machine.inputs.values(), *machine.updates]
    literals = {bdd.false: 0} | {bdd.variables[v]: 2 * n for n, v in enumerate(variables, 1)}
    gates: dict[tuple[int, int], int] = {}

    def both(first: int, second: int) -> int:
        low, high = sorted((first, second))
        if low <= 1 or low >> 1 == high >> 1:
            return high if low in (1, high) else 0
        return gates.setdefault((high, low), 2 * (1 + len(variables) + len(gates)))

    def literal(function: Diagram) -> Recursive[int]:
        if ~function in literals:
            return literals[~function] ^ 1
        if function not in literals:
            variable, cofactors = function.node_var(), function.cofactors()
            assert variable is not None and cofactors is not None
            test, (present, absent) = literals[bdd.variables[variable]], cofactors
            high, low = (yield literal(present)), (yield literal(absent))
            if not present.imp(absent).valid():
                high = both(test, high)
            if not absent.imp(present).valid():
                low = both(test ^ 1, low)
            literals[function] = both(high ^ 1, low ^ 1) ^ 1
        return literals[function]

    for wire, function in machine.wires.items():
        literals[bdd.variables[wire]] = run(literal(function), budget)
    outputs = {name: run(literal(function), budget) for name, function in machine.outputs.items()}
    updates = tuple(run(literal(function), budget) for function in machine.updates.values())
    return AndInverterGraph(tuple(machine.inputs), outputs, updates, tuple(gates))


def machine_of(circuit: AndInverterGraph, budget: Budget) -> SymbolicMachine:
    """The functions that a circuit computes."""
    count = len(circuit.inputs)
    bdd = Diagrams(count + len(circuit.updates), budget, reordering=True)
    values = [bdd.false, *bdd.variables]

    def value(literal: int) -> Diagram:
        return ~values[literal >> 1] if literal & 1 else values[literal >> 1]

    for first, second in circuit.gates:
        values.append(value(first) & value(second))
    return SymbolicMachine(
        bdd,
        {name: number for number, name in enumerate(circuit.inputs)},
        {name: value(literal) for name, literal in circuit.outputs.items()},
        dict(enumerate(map(value, circuit.updates), count)),
    )
