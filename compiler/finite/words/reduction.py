"""Making a word automaton smaller without determinising it.

`trimmed` and `merged` also keep the language of a Büchi automaton.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence

from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.compiler.finite.words.concatenation import reversal
from qctl.compiler.finite.words.nfa import Nfa, nfa_of
from qctl.compiler.passes.reduce.bisimulation import coarsest


def reduced(nfa: Nfa, budget: Budget) -> Nfa:
    """Drop the useless states, and merge those that are bisimilar forwards, then backwards."""
    nfa = merged(trimmed(nfa, budget), budget)
    return reversal(merged(reversal(nfa, budget), budget), budget)


def trimmed(nfa: Nfa, budget: Budget, infinite: bool = False) -> Nfa:
    """Keep the states of accepting runs, on finite words or on `infinite` ones."""
    offsets, _, targets = nfa.edges

    def successors(state: int) -> Iterable[int]:
        return targets[offsets[state] : offsets[state + 1]]

    useful: set[int] = set()
    for part in components(nfa.initial, successors, budget):
        reached = {target for state in part for target in successors(state)}
        accepts = any(nfa.final[state] for state in part) and (not infinite or part[0] in reached)
        if accepts or not useful.isdisjoint(reached):
            useful.update(part)
    return _quotient(nfa, [state if state in useful else -1 for state in range(nfa.states)], budget)


def merged(nfa: Nfa, budget: Budget) -> Nfa:
    """The quotient by bisimilarity."""
    disjoin = nfa.letter_sets(budget).manager.disjoin
    sources: list[list[int]] = [[] for _ in range(nfa.states)]
    for source, _, target in nfa.triples():
        sources[target].append(source)

    def behaviours(blocks: list[int]) -> Callable[[int], Hashable]:
        def behaviour(state: int) -> Hashable:
            guards: dict[int, int] = {}
            for guard, target in nfa.row(state):
                guards[blocks[target]] = disjoin(guards.get(blocks[target], 0), guard)
            return nfa.final[state], frozenset(budget.scan(guards.items()))

        return behaviour

    return _quotient(nfa, coarsest(sources, behaviours, budget), budget)


def _quotient(nfa: Nfa, stand_in: Sequence[int], budget: Budget) -> Nfa:
    """Replace each state by one that stands for itself, or drop it for -1."""
    kept = [state for state in range(nfa.states) if stand_in[state] == state]
    if len(kept) == nfa.states:
        return nfa
    numbers = {state: number for number, state in enumerate(kept)}
    triples = (
        (number, guard, numbers[stand_in[target]])
        for state, number in numbers.items()
        for guard, target in nfa.row(state)
        if stand_in[target] >= 0
    )
    return nfa_of(
        nfa.letter_sets(budget),
        triples,
        (numbers[stand_in[state]] for state in nfa.initial if stand_in[state] >= 0),
        (nfa.final[state] for state in kept),
        tuple(nfa.names[state] for state in kept if nfa.names),
    )
