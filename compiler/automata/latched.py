"""Deterministic word automata whose states are the values of latches, as in a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from qctl.base.games.conditions import Condition
from qctl.base.graphs.bitsets import mask
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd import Diagram, Diagrams


@dataclass(frozen=True)
class Latched:
    """A complete deterministic Emerson–Lei automaton, given by BDDs over signals and latches.

    All latches are false at the start. Neither states nor letters are listed, so a product of
    automata costs the sum of their sizes.
    """

    bdd: Diagrams
    signals: dict[str, int]  # the variable of each proposition
    updates: dict[int, Diagram]  # for the variable of each latch, its next value
    marks: tuple[Diagram, ...]  # the transitions that have each mark
    condition: Condition
    lasting: dict[int, int]  # the marks that are a latch which stays true once set, and that latch


def cone(bdd: Diagrams, updates: dict[int, Diagram], functions: Iterable[Diagram]) -> list[int]:
    """The variables that influence some of the `functions`, now or later, in increasing order."""
    found: set[int] = set()
    pending = list(functions)
    while pending:
        fresh = set(bdd.support(pending.pop())) - found
        found |= fresh
        pending += (updates[variable] for variable in sorted(fresh) if variable in updates)
    return sorted(found)


def outcomes(
    bdd: Diagrams, functions: Sequence[Diagram], budget: Budget
) -> list[tuple[int, Diagram]]:
    """The values that some functions can take together, as masks, each with where they do."""
    always = mask(place for place, function in enumerate(functions) if function.valid())
    parts = [(always, bdd.true)]
    for place, function in enumerate(functions):
        if function.node_var() is not None:
            sides = (0, ~function), (1 << place, function)
            split = (
                (values | bit, guard & side)
                for values, guard in budget.each(parts)
                for bit, side in sides
            )
            parts = [part for part in split if part[1].satisfiable()]
    return parts
