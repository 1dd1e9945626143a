"""Making a strategy small, without changing what it does."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd import Diagram
from qctl.compiler.automata.machines import (
    AndInverterGraph,
    ExplicitMachine,
    Reaction,
    SymbolicMachine,
    circuit_of,
    encoded,
    listed,
)
from qctl.compiler.passes.reduce.bisimulation import coarsest

_WORK_FOR_STATES = 700_000  # a machine that takes more to list and encode keeps its latches


def minimal(machine: ExplicitMachine, budget: Budget) -> ExplicitMachine:
    """The machine with the fewest states that reacts alike. Needs all states to be reachable."""
    states = machine.states
    sources: list[list[int]] = [[] for _ in states]
    for source, reactions in enumerate(states):
        for _, target in reactions:
            sources[target].append(source)

    def quotient(state: int, blocks: list[int]) -> dict[Reaction, Diagram]:
        merged: dict[Reaction, Diagram] = {}
        for (values, target), guard in budget.each(states[state].items()):
            key = values, blocks[target]
            merged[key] = merged[key] | guard if key in merged else guard
        return merged

    def behaviours(blocks: list[int]) -> Callable[[int], Hashable]:
        return lambda state: frozenset(quotient(state, blocks).items())

    firsts = coarsest(sources, behaviours, budget)
    numbers = {first: number for number, first in enumerate(dict.fromkeys(firsts))}
    blocks = [numbers[first] for first in firsts]
    return replace(machine, states=[quotient(first, blocks) for first in numbers])


def small_circuit(machine: SymbolicMachine, budget: Budget) -> AndInverterGraph:
    """The smallest of three circuits: of the machine as it is, of the machine simplified where
    its latches never get, and of the minimal machine with its states in binary."""
    with budget.during("minimising the strategy"):
        circuits = [_sifted(machine, budget)]
        with budget.attempt(_WORK_FOR_STATES):
            explicit, states = listed(machine, budget)
            reachable = machine.bdd.any(map(machine.state, states))
            simpler = machine.changed(lambda function: function.restrict(reachable))
            circuits.append(_sifted(simpler.trimmed(), budget))
            circuits.append(_sifted(encoded(minimal(explicit, budget)), budget))
        circuit = min(reversed(circuits), key=AndInverterGraph.size)
        budget.size(latches=len(circuit.updates), gates=len(circuit.gates))
    return circuit


def _sifted(machine: SymbolicMachine, budget: Budget) -> AndInverterGraph:
    """The circuit under the order of variables that suits the machine's own functions."""
    copy = machine.alone(budget)
    copy.bdd.reorder()
    return circuit_of(copy, budget)
