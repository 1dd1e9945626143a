"""The lowest tree to which a deterministic tree automaton gives a status."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, run
from qctl.base.solvers.mtbdd import Manager
from qctl.base.solvers.mtbdd_tables import Triples
from qctl.compiler.finite.trees.dta import Dta


class LetterTree(NamedTuple):
    """A tree that is not empty. Subtrees are shared, so it may have very many nodes."""

    letter: frozenset[int]  # the variables that are true
    left: LetterTree | None
    right: LetterTree | None


def lowest_tree(dta: Dta, status: int, budget: Budget) -> LetterTree | None:
    """A tree of the least height among those that have `status` and are not empty, if any has.

    Pairs of states are tried in the order in which the automaton was built, which is by height.
    """
    sources: dict[int, tuple[int, int]] = {}
    seen = Triples()
    for pair in budget.each(_pairs(dta)):
        for state in dta.manager.unseen(dta.transition(*pair), seen)[4]:
            sources[state] = pair
            if dta.statuses[state] == status:
                return run(_tree(dta, state, sources, {0: None}, budget))
    return None


def _tree(
    dta: Dta,
    state: int,
    sources: dict[int, tuple[int, int]],
    known: dict[int, LetterTree | None],
    budget: Budget,
) -> Recursive[LetterTree]:
    for child in sources[state]:
        if child not in known:
            known[child] = yield _tree(dta, child, sources, known, budget)
    left, right = sources[state]
    letter = least_letter(dta.manager, dta.transition(left, right), state, budget)
    return LetterTree(letter, known[left], known[right])


def _pairs(dta: Dta) -> Iterator[tuple[int, int]]:
    """The first states of a row and of a column, for each entry whose diagram is new."""
    lefts: list[int] = []
    rights: list[int] = []
    known: set[int] = set()
    for state in range(dta.states):
        found: dict[int, tuple[int, int]] = {}
        if dta.columns[state] == len(rights):
            entries = dta.roots[len(rights) : len(lefts) * dta.width : dta.width]
            rights.append(state)
            found |= {root: (lefts[entries.index(root)], state) for root in _new(entries, known)}
        if dta.rows[state] == len(lefts):
            entries = dta.roots[len(lefts) * dta.width : len(lefts) * dta.width + len(rights)]
            lefts.append(state)
            found |= {root: (state, rights[entries.index(root)]) for root in _new(entries, known)}
        yield from found.values()


def _new(entries: Iterable[int], known: set[int]) -> list[int]:
    new = [root for root in dict.fromkeys(entries) if root not in known]
    known.update(new)
    return new


def least_letter(manager: Manager, root: int, state: int, budget: Budget) -> frozenset[int]:
    """The least letter on which a diagram gives the state."""
    pending: list[tuple[int, frozenset[int]]] = [(root, frozenset())]
    seen = set()
    while True:
        node, letter = pending.pop()
        budget.spend()
        if node == state:
            return letter
        if node < 0 and node not in seen:
            seen.add(node)
            pending += (
                (manager.high(node), letter | {manager.var(node)}),
                (manager.low(node), letter),
            )
