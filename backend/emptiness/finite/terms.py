"""Membership and inclusion for automata on ranked trees. Emptiness and universality are inclusions.

A term leads the smaller automaton to a state p, and the larger to the set S of all its states for
that term. It is missing from the larger if p is final and S has no final state. Pairs are combined
by the rules, from the leaves up. A context that completes (p, S) to a missing term also completes
(p, T) for a subset T of S, so (p, S) is not used if such a pair is. Bouajjani, Habermehl, Holík,
Touili and Vojnar, "Antichain-based universality and inclusion testing over nondeterministic finite
tree automata".

Small sets go first, and push their supersets out. That decides. To find a smallest term, the search
is run again with small terms first, where a pair only yields to one whose term is no larger. Knuth,
"A generalization of Dijkstra's algorithm".
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeAlias

from qctl.base.graphs.bitsets import mask
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.recursion import fold
from qctl.compiler.finite.terms.determinization import subset_steps
from qctl.compiler.finite.terms.nfta import Nfta, all_terms, joint_arities
from qctl.compiler.finite.terms.reduction import trimmed
from qctl.frontend.models.ranked_terms import RankedTerm
from qctl.frontend.parsing.words import wrong_arity

_Terms: TypeAlias = tuple[RankedTerm, ...]


def accepts(nfta: Nfta, term: RankedTerm, budget: Budget) -> bool:
    """Whether some run gives the root a final state. A symbol with another arity is an error."""
    steps = subset_steps(nfta, dict(nfta.arities), budget)

    def states(node: RankedTerm, children: list[int]) -> int:
        if node.symbol not in steps:
            return 0
        if len(children) != nfta.arities[node.symbol]:
            raise InputError(wrong_arity(node.symbol, nfta.arities[node.symbol], len(children)))
        step = steps[node.symbol]
        tuples = step.every
        for position, child in enumerate(children):
            tuples &= step.enabled(position, child)
        return step.image(tuples)

    return bool(fold(term, states, budget=budget) & mask(nfta.final))


def find_term(nfta: Nfta, budget: Budget) -> Callable[[], RankedTerm] | None:
    """As `find_missing`, for an accepted term."""
    return find_missing(Nfta({}, 0, (), frozenset()), nfta, budget)


def find_rejected(nfta: Nfta, budget: Budget) -> Callable[[], RankedTerm] | None:
    """As `find_missing`, for a term over the alphabet that is not accepted."""
    return find_missing(nfta, all_terms(nfta.arities), budget)


def find_missing(larger: Nfta, smaller: Nfta, budget: Budget) -> Callable[[], RankedTerm] | None:
    """A function that builds a smallest term that only `smaller` accepts, if there is one."""
    with budget.during("the antichain search"):
        search = _Search(larger, smaller, budget)
        if search.run(by_size=False) is None:
            return None

    def smallest() -> RankedTerm:
        with budget.during("the search for a smallest term"):
            term = search.run(by_size=True)
        assert term is not None
        return term

    return smallest


class _Search:
    def __init__(self, larger: Nfta, smaller: Nfta, budget: Budget) -> None:
        self.budget = budget
        arities = joint_arities(larger, smaller)
        larger, self.smaller = trimmed(larger, budget), trimmed(smaller, budget)
        self.steps, self.final = subset_steps(larger, arities, budget), mask(larger.final)
        self.targets = self.smaller.targets()
        # For each state, its symbols and positions, with the children of the rules that have it so.
        self.uses: list[dict[tuple[str, int], list[tuple[int, ...]]]] = [
            {} for _ in range(self.smaller.states)
        ]
        for symbol, children in self.targets:
            for position, child in enumerate(children):
                self.uses[child].setdefault((symbol, position), []).append(children)

    def run(self, by_size: bool) -> RankedTerm | None:
        """A missing term, if there is one."""
        queue: list[tuple[int, int, int, int, int, RankedTerm]] = []
        best: dict[tuple[int, int], int] = {}  # the least rank with which each pair was queued
        antichains: list[list[int]] = [[] for _ in self.uses]
        # For each symbol, position and state: what its antichain enables, each with one term.
        offers: list[dict[tuple[str, int], dict[int, RankedTerm]]] = [{} for _ in self.uses]
        ticket = count()

        def reach(symbol: str, children: tuple[int, ...], tuples: int, terms: _Terms) -> None:
            subset = self.steps[symbol].image(tuples)
            rank = by_size and 1 + sum(term.size for term in terms)
            for state in self.targets[symbol, children]:
                if rank < best.get((state, subset), rank + 1):
                    best[state, subset] = rank
                    order = rank, subset.bit_count(), next(ticket)
                    heapq.heappush(queue, (*order, state, subset, RankedTerm(symbol, terms)))

        for symbol, children in self.targets:
            if not children:
                reach(symbol, children, self.steps[symbol].every, ())
        while queue:
            *_, state, subset, term = heapq.heappop(queue)
            if state in self.smaller.final and not subset & self.final:
                return term
            antichain, outside = antichains[state], ~subset
            if not all(other & outside for other in self.budget.scan(antichain)):
                continue
            antichain.append(subset)
            self.budget.states += 1
            for (symbol, position), rows in self.uses[state].items():
                step = self.steps[symbol]
                offer = offers[state].setdefault((symbol, position), {})
                enabled = step.enabled(position, subset)
                if not _entered(offer, enabled, term, by_size):
                    continue
                for children in rows:
                    columns = [
                        offers[child].get((symbol, at)) if at != position else {enabled: term}
                        for at, child in enumerate(children)
                    ]
                    for tuples, terms in self._combinations(step.every, columns).items():
                        reach(symbol, children, tuples, terms)
        return None

    def _combinations(
        self, every: int, columns: Sequence[dict[int, RankedTerm] | None]
    ) -> dict[int, _Terms]:
        """The sets of tuples that a choice from each column enables, each with its least terms."""
        partial: dict[int, tuple[int, _Terms]] = {every: (0, ())}
        for column in columns:
            if not column:
                return {}
            longer: dict[int, tuple[int, _Terms]] = {}
            choices = self.budget.pairs(partial.items(), column.items())
            for (tuples, (size, terms)), (enabled, term) in choices:
                known = longer.get(both := tuples & enabled)
                if known is None or size + term.size < known[0]:
                    longer[both] = size + term.size, (*terms, term)
            partial = longer
        return {tuples: terms for tuples, (_, terms) in partial.items()}


def _entered(offer: dict[int, RankedTerm], enabled: int, term: RankedTerm, by_size: bool) -> bool:
    """Add to the antichain of one position, unless that has a subset already."""
    outside = ~enabled
    if not all(other & outside for other in offer):
        return False
    if not by_size:
        for other in [other for other in offer if other & enabled == enabled]:
            del offer[other]
    offer[enabled] = term
    return True
