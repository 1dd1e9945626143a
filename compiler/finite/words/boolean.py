"""Boolean operations and projection on word automata. Bienvenu, Theorems 8 to 10."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import chain, product

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd import Abstract
from qctl.compiler.finite.words.determinization import from_dfa, to_dfa
from qctl.compiler.finite.words.letter_sets import LetterSets, alphabet_of
from qctl.compiler.finite.words.nfa import Nfa, aligned, explore_nfa, nfa_of


def union(first: Nfa, second: Nfa, budget: Budget) -> Nfa:
    """The states of both, side by side."""
    sets, first, second = aligned(first, second, budget)
    shift = first.states
    moved = ((source + shift, guard, target + shift) for source, guard, target in second.triples())
    initial = [*first.initial, *(state + shift for state in second.initial)]
    return nfa_of(sets, chain(first.triples(), moved), initial, first.final + second.final)


def intersection(first: Nfa, second: Nfa, budget: Budget) -> Nfa:
    """The reachable pairs of states."""
    sets, first, second = aligned(first, second, budget)
    conjoin = sets.manager.conjoin

    def row(pair: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int]]]:
        theirs = list(second.row(pair[1]))
        for guard, target in first.row(pair[0]):
            for other_guard, other_target in budget.scan(theirs):
                yield conjoin(guard, other_guard), (target, other_target)

    initial = product(first.initial, second.initial)
    return explore_nfa(sets, initial, row, lambda p: first.final[p[0]] and second.final[p[1]])


def complement(nfa: Nfa, budget: Budget) -> Nfa:
    """The subset construction, with the other final states."""
    return from_dfa(to_dfa(nfa, budget).negated(), nfa.alphabet, budget)


def projection(nfa: Nfa, hidden: Collection[str], budget: Budget) -> Nfa:
    """Hidden propositions go. Hidden letters stay, and become interchangeable. Adds no states."""
    sets = nfa.letter_sets(budget)
    manager, guards = sets.manager, dict.fromkeys(nfa.edges.guards)
    if nfa.alphabet.exclusive:
        alike = sets.union(map(sets.named, hidden))
        images = {g: manager.disjoin(g, alike) if manager.conjoin(g, alike) else g for g in guards}
    else:
        hide = Abstract(manager, (sets.positions[name] for name in hidden))
        kept = (name for name in nfa.alphabet.names if name not in hidden)
        sets, wider = LetterSets(alphabet_of(kept, exclusive=False), budget), sets
        translate = sets.translation(wider)
        images = {guard: translate(hide(guard)) for guard in guards}
    triples = ((source, images[guard], target) for source, guard, target in nfa.triples())
    return nfa_of(sets, triples, nfa.initial, nfa.final, nfa.names)
