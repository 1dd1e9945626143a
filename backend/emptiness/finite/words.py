"""Membership and inclusion for word automata. Emptiness and universality are inclusions.

A word leads the smaller automaton to a state p, and the larger to the set S of all its states for
that word. It is missing from the larger if p is final and S has no final state. Whatever completes
(p, S) to a missing word also completes (p, T) for a subset T of S, so (p, S) is not explored if
such a pair was. De Wulf, Doyen, Henzinger and Raskin, "Antichains: a new algorithm for checking
universality of finite automata".

Small sets go first, since they make the most others needless. That decides. To find a shortest
word, the search is run again breadth first, where a pair only yields to one that is no deeper.
The successors of a pair are the leaves of two MTBDDs side by side, so letters are never listed.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from functools import cache

from qctl.backend.emptiness.finite.antichains import Antichains
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd import Apply
from qctl.compiler.finite.words.determinization import ACCEPTING, subsets_of
from qctl.compiler.finite.words.nfa import Nfa, aligned, nfa_of
from qctl.frontend.models.words import Letter, Word


def accepts(nfa: Nfa, word: Word, budget: Budget) -> bool:
    """Whether some run on a finite word ends in a final state."""
    sets = nfa.letter_sets(budget)

    @cache
    def successors(state: int, letter: Letter) -> list[int]:
        true, evaluate = sets.assignment(letter), sets.manager.evaluate
        return [] if true is None else [to for guard, to in nfa.row(state) if evaluate(guard, true)]

    states = set(nfa.initial)
    for letter in word.prefix:
        states = {target for state in budget.scan(states) for target in successors(state, letter)}
    return any(nfa.final[state] for state in states)


def find_word(nfa: Nfa, budget: Budget) -> Callable[[], Word] | None:
    """As `find_missing`, for an accepted word."""
    return find_missing(nfa_of(nfa.letter_sets(budget), [], [], []), nfa, budget)


def find_rejected(nfa: Nfa, budget: Budget) -> Callable[[], Word] | None:
    """As `find_missing`, for a word over the alphabet that is not accepted."""
    sets = nfa.letter_sets(budget)
    return find_missing(nfa, nfa_of(sets, [(0, sets.every, 0)], [0], [True]), budget)


def find_missing(larger: Nfa, smaller: Nfa, budget: Budget) -> Callable[[], Word] | None:
    """A function that builds a shortest word that only `smaller` accepts, if there is one."""
    with budget.during("the antichain search"):
        search = _Search(larger, smaller, budget)
        if search.run(breadth_first=False) is None:
            return None

    def shortest() -> Word:
        with budget.during("the search for a shortest word"):
            last = search.run(breadth_first=True)
            assert last is not None
            return search.word(last)

    return shortest


class _Search:
    def __init__(self, larger: Nfa, smaller: Nfa, budget: Budget) -> None:
        self.budget = budget
        self.sets, self.larger, self.smaller = aligned(larger, smaller, budget)
        self.mine, self.my_roots = subsets_of(self.smaller, self.sets)
        self.theirs, self.their_roots = subsets_of(self.larger, self.sets)
        self.diagrams: dict[int, int] = {}
        # For each step: the step before it, the state that it left, and the two sets that it gave.
        self.steps: list[tuple[int, int, int, int]] = []

    def run(self, breadth_first: bool) -> int | None:
        """The last step of a missing word, if there is one."""
        mine, theirs, steps = self.mine, self.theirs, self.steps
        queue: list[tuple[int, int, int]] = []
        antichains = Antichains(theirs)
        step, state, depth = -1, -1, 0

        def reach(states: int, subset: int) -> int:
            if states != mine.empty:
                heapq.heappush(queue, (depth, theirs.count(subset), len(steps)))
                steps.append((step, state, states, subset))
            return 0

        expand = Apply(self.sets.manager, reach)  # which meets each pair of leaves only once
        reach(mine.number(self.smaller.initial), theirs.number(self.larger.initial))
        while queue:
            depth, _, step = heapq.heappop(queue)
            depth += breadth_first
            _, _, states, subset = steps[step]
            if mine.mark(states) & ~theirs.mark(subset) & ACCEPTING:
                return step
            for state in self.budget.each(mine.members(states)):
                if antichains.add(state, subset):
                    self.budget.states += 1
                    expand(self.my_roots[state], self._diagram(subset))
        return None

    def _diagram(self, subset: int) -> int:
        """From letters to the successors of a set of the larger automaton."""
        if subset not in self.diagrams:
            members = self.theirs.members(subset)
            self.diagrams[subset] = self.theirs.number(self.their_roots[q] for q in members)
        return self.diagrams[subset]

    def word(self, step: int) -> Word:
        """The word that leads to a step."""
        letters = []
        before, state, *leaves = self.steps[step]
        while before >= 0:
            wanted = Apply(self.sets.manager, lambda *pair: int(list(pair) == leaves))  # noqa: B023
            guard = wanted(self.my_roots[state], self._diagram(self.steps[before][3]))
            letters.append(self.sets.least(guard))
            before, state, *leaves = self.steps[before]
        return Word(letters[::-1])
