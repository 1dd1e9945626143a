"""Mealy machines as text, as HOA, and as Kripke structures."""

from __future__ import annotations

from collections.abc import Iterator

from qctl.base.graphs.bitsets import members
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd.covers import cover
from qctl.compiler.automata.latched import outcomes
from qctl.compiler.automata.machines import MOST_EDGES, ExplicitMachine, too_large
from qctl.frontend.formulas.printing import show
from qctl.frontend.formulas.syntax import prop
from qctl.frontend.models.formats.hoa_syntax import quoted
from qctl.frontend.models.kripke import Kripke


def reactions(machine: ExplicitMachine, budget: Budget) -> Iterator[tuple[int, int, str]]:
    """Each edge's source, target and caption: a condition on the inputs / the true outputs."""
    for state in range(len(machine.states)):
        for guard, outputs, target in machine.edges(state, budget):
            names = ", ".join(show(prop(name)) for name in outputs)
            yield state, target, f"{show(guard)} / {{{names}}}"


def write_mealy_hoa(machine: ExplicitMachine, budget: Budget) -> Iterator[str]:
    """The lines of a HOA file. Each label is a condition on the inputs, and all the outputs."""
    names = [*machine.inputs, *machine.outputs]
    numbers = {variable: number for number, variable in enumerate(machine.inputs.values())}
    controllable = range(len(numbers), len(names))
    yield f"HOA: v1\nStates: {len(machine.states)}\nStart: 0\n"
    yield " ".join(["AP:", str(len(names)), *map(quoted, names)]) + "\n"
    yield "acc-name: all\nAcceptance: 0 t\n"
    yield "properties: trans-labels explicit-labels state-acc deterministic\n"
    yield " ".join(["controllable-AP:", *map(str, controllable)]) + "\n--BODY--\n"
    for state, edges in enumerate(machine.states):
        yield f"State: {state}\n"
        for (values, target), guard in sorted(edges.items()):
            written = [(n, bool(values >> place & 1)) for place, n in enumerate(controllable)]
            terms = (
                sorted([*((numbers[variable], value) for variable, value in cube), *written])
                for cube in cover(machine.bdd, guard, budget)
            )
            spelt = ("&".join(f"{'!' * (not v)}{n}" for n, v in term) or "t" for term in terms)
            yield f"[{' | '.join(spelt)}] {target}\n"
    yield "--END--\n"


def as_model(machine: ExplicitMachine, budget: Budget) -> Kripke:
    """A structure whose states are steps, labelled with their inputs and outputs.

    It has an initial state for each valuation of the inputs, and so has each state a successor.
    """
    if 4 ** len(machine.inputs) > MOST_EDGES:
        raise too_large()
    bdd, inputs = machine.bdd, list(machine.inputs)
    valuations = sorted(outcomes(bdd, [bdd.variables[v] for v in machine.inputs.values()], budget))
    numbers: dict[tuple[int, int, int], int] = {}  # of each step: inputs, outputs, next state
    successors: list[list[tuple[str | None, int]]] = []
    for edges in machine.states:
        steps = (
            (read, *next(reaction for reaction, guard in edges.items() if cube.imp(guard).valid()))
            for read, cube in budget.each(valuations)
        )
        successors.append([(None, numbers.setdefault(step, len(numbers))) for step in steps])
        if len(numbers) * len(valuations) > MOST_EDGES:
            raise too_large()
    names = [*inputs, *machine.outputs]
    letters = [[names[at] for at in members(r | w << len(inputs))] for r, w, _ in numbers]
    outgoing = [successors[target] for _, _, target in numbers]
    return Kripke.build(names, letters, outgoing, range(len(valuations)))
