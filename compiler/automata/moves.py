"""The conjunction of two transitions that give, for each demand on the successors, its letters."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.subsumption import offer

D = TypeVar("D")


def conjoined(
    first: dict[D, Guard],
    second: dict[D, Guard],
    meet: Callable[[D, D], Iterable[D]],
    budget: Budget,
) -> dict[D, Guard]:
    """The moves of a conjunction. `meet` gives the ways to satisfy two demands at once."""
    moves: dict[D, Guard] = {}
    for (demand, guard), (other, others_guard) in budget.pairs(first.items(), second.items()):
        letters = guard & others_guard
        if letters.satisfiable():
            for both in meet(demand, other):
                offer(moves, both, letters)
    return moves
