"""From an automaton to an expression, by eliminating states.

Edges carry expressions. A state with the loop `y` is removed by adding `x y* z` for each edge `x`
into it and `z` out of it, which keeps the words between any two other states. The state to go next
is the one whose removal adds the fewest letters (Delgado and Morais, "Approximation to the smallest
regular expression for a given regular language"). The result may be exponentially long, and depends
much on the automaton, so several automata for the language are tried.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from qctl.base.runtime.budget import Budget
from qctl.compiler.finite.expressions.algebra import either, omega_power, repetition, sequence
from qctl.compiler.finite.words.concatenation import reversal
from qctl.compiler.finite.words.determinization import minimal
from qctl.compiler.finite.words.nfa import Nfa
from qctl.compiler.finite.words.reduction import merged, reduced, trimmed
from qctl.frontend.formulas.regex import (
    EPSILON,
    MOST_CHARACTERS,
    NOTHING,
    Form,
    Regex,
    TooLong,
    expression,
)

_START, _END = -1, -2  # two more states
_WORK_FOR_ANOTHER = 300_000  # on another automaton, beyond what reducing the first has taken
_EDGE_WORK = 20  # for the laws that `algebra` tries on each new expression
_MOST_SHRINKING = 8  # an edge this many times as long as the best expression will hardly beat it


def to_regex(nfa: Nfa, budget: Budget) -> Regex:
    """The shortest of the expressions for the automaton and for its two minimal forms.

    Those are deterministic forwards and backwards. Bienvenu, §1.5.
    """
    before = budget.work
    automata = [nfa := reduced(nfa, budget)]
    with budget.attempt(allowance := budget.work - before + _WORK_FOR_ANOTHER):
        automata.append(minimal(nfa, budget))
    with budget.attempt(allowance):
        automata.append(reversal(minimal(reversal(nfa, budget), budget), budget))
    smallest, *others = sorted(automata, key=lambda automaton: automaton.states)
    best = _words(smallest, MOST_CHARACTERS, budget)
    for other in others:
        with suppress(TooLong), budget.attempt(allowance):
            found = _words(other, _MOST_SHRINKING * best.size, budget)
            best = min(best, found, key=lambda regex: regex.size)
    return best


def to_omega_regex(buchi: Nfa, budget: Budget) -> Regex:
    """The union, over the accepting states, of `V W^w`. Bienvenu, Theorem 49.

    V has the words that lead to the state for the first time, and W those that lead back to it.
    """
    buchi = merged(trimmed(buchi, budget, infinite=True), budget)
    parts = []
    for state in buchi.finals():
        graph = _Graph(buchi, buchi.initial, [], MOST_CHARACTERS, budget)
        graph.eliminate(other for other in range(buchi.states) if other != state)
        loop = omega_power(graph.onward[state].get(state, NOTHING))
        parts.append(sequence([graph.onward[_START][state], loop]))
    regex = either(parts)
    return regex if regex.infinite else expression(Form.OMEGA, NOTHING)


def _words(nfa: Nfa, longest: int, budget: Budget) -> Regex:
    graph = _Graph(nfa, nfa.initial, nfa.finals(), min(longest, MOST_CHARACTERS), budget)
    graph.eliminate(range(nfa.states))
    return graph.onward[_START].get(_END, NOTHING)


class _Graph:
    def __init__(
        self, nfa: Nfa, starts: Iterable[int], ends: Iterable[int], longest: int, budget: Budget
    ) -> None:
        self.longest, self.budget = longest, budget
        states = range(_END, nfa.states)
        self.onward: dict[int, dict[int, Regex]] = {state: {} for state in states}
        self.backward: dict[int, dict[int, Regex]] = {state: {} for state in states}
        sets = nfa.letter_sets(budget)

        @cache
        def label(guard: int) -> Regex:
            letters = sets.letters(guard) if nfa.alphabet.exclusive else [sets.formula(guard)]
            return either(expression(Form.LETTER, letter=letter) for letter in letters)

        for source, guard, target in budget.each(nfa.triples()):
            self.add(source, label(guard), target)
        for state in starts:
            self.add(_START, EPSILON, state)
        for state in ends:
            self.add(state, EPSILON, _END)

    def add(self, source: int, regex: Regex, target: int) -> None:
        if target in self.onward[source]:
            regex = either([self.onward[source][target], regex])
        self.budget.spend(_EDGE_WORK + len(regex.operands))
        if regex.size > self.longest:
            raise TooLong
        self.onward[source][target] = self.backward[target][source] = regex

    def cost(self, state: int) -> tuple[int, int]:
        """What its removal adds; then how much it joins, so that a long chain is joined evenly."""
        into, out = (
            [
                regex.size
                for other, regex in self.budget.scan(edges[state].items())
                if other != state
            ]
            for edges in (self.backward, self.onward)
        )
        loop = self.onward[state].get(state, EPSILON).size
        added = sum(into) * (len(out) - 1) + sum(out) * (len(into) - 1)
        return added + loop * (len(into) * len(out) - 1), sum(into) + sum(out)

    def eliminate(self, states: Iterable[int]) -> None:
        costs = {state: self.cost(state) for state in states}
        queue = sorted((cost, state) for state, cost in costs.items())
        while queue:
            cost, state = heapq.heappop(queue)
            if costs.get(state) == cost:
                del costs[state]
                for neighbour in self._remove(state) & costs.keys():
                    costs[neighbour] = self.cost(neighbour)
                    heapq.heappush(queue, (costs[neighbour], neighbour))

    def _remove(self, state: int) -> set[int]:
        into, out = self.backward.pop(state), self.onward.pop(state)
        into.pop(state, None)
        loop = repetition(out.pop(state, NOTHING))
        for target in out:
            del self.backward[target][state]
        for source, first in into.items():
            del self.onward[source][state]
            for target, last in out.items():
                self.add(source, sequence([first, loop, last]), target)
        return into.keys() | out.keys()
