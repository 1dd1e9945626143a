"""Nondeterministic automata on finite words, whose edges carry sets of letters."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeVar

from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.stored import Alphabet
from qctl.compiler.finite.words.edges import Edges, grouped
from qctl.compiler.finite.words.letter_sets import LetterSets, Nodes, joint_alphabet

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True, repr=False)
class Nfa:
    """A plain value, without ε-edges. Bienvenu, Definition 1.

    There is at most one edge between two states, and no guard is empty.
    """

    alphabet: Alphabet
    nodes: Nodes  # of the guards
    edges: Edges
    initial: tuple[int, ...]
    final: bytes  # 1 or 0 for each state
    names: Sequence[str] = ()  # of the states, if they have any

    @property
    def states(self) -> int:
        """The number of states."""
        return len(self.final)

    def finals(self) -> list[int]:
        """The final states."""
        return list(compress(range(self.states), self.final))

    def state_names(self) -> Sequence[str]:
        """Their own names, or q0, q1…"""
        return self.names or [f"q{state}" for state in range(self.states)]

    def row(self, state: int) -> Iterator[tuple[int, int]]:
        """The guard and the target of each edge from a state."""
        offsets, guards, targets = self.edges
        start, end = offsets[state], offsets[state + 1]
        return zip(guards[start:end], targets[start:end], strict=True)

    def triples(self) -> Iterator[tuple[int, int, int]]:
        """The source, the guard and the target of every edge."""
        return ((state, *edge) for state in range(self.states) for edge in self.row(state))

    def letter_sets(self, budget: Budget) -> LetterSets:
        """Fresh letter sets, in which its guards can be read."""
        return LetterSets(self.alphabet, budget, self.nodes)

    def over(self, sets: LetterSets) -> Nfa:
        """The automaton of the same words, with guards of `sets`, whose alphabet may be larger."""
        translate = sets.translation(self.letter_sets(sets.budget))
        images = {guard: translate(guard) for guard in dict.fromkeys(self.edges.guards)}
        edges = self.edges._replace(guards=array("i", map(images.__getitem__, self.edges.guards)))
        return replace(self, alphabet=sets.alphabet, nodes=sets.nodes(), edges=edges)


def aligned(first: Nfa, second: Nfa, budget: Budget) -> tuple[LetterSets, Nfa, Nfa]:
    """Two automata over the union of their alphabets, with the letter sets of both."""
    sets = LetterSets(joint_alphabet(first.alphabet, second.alphabet), budget)
    return sets, first.over(sets), second.over(sets)


def nfa_of(
    sets: LetterSets,
    triples: Iterable[tuple[int, int, int]],
    initial: Iterable[int],
    final: Iterable[int],
    names: Sequence[str] = (),
) -> Nfa:
    """From edges as (source, guard, target), in any order, and whether each state is final."""
    flat, flags = array("i"), bytes(final)
    for triple in sets.budget.each(triples):
        flat.extend(triple)
    edges = grouped(sets.manager, len(flags), flat)
    return Nfa(sets.alphabet, sets.nodes(), edges, tuple(dict.fromkeys(initial)), flags, names)


def explore_nfa(
    sets: LetterSets,
    initial: Iterable[K],
    row: Callable[[K], Iterable[tuple[int, K]]],
    is_final: Callable[[K], object],
) -> Nfa:
    """The automaton of the keys that the initial ones reach, numbered breadth first."""
    keys = Numbering(initial)
    starts, triples = range(len(keys)), []
    for source, key in enumerate(sets.budget.each(keys)):
        sets.budget.states = source
        triples += [(source, guard, keys(target)) for guard, target in row(key) if guard]
    return nfa_of(sets, triples, starts, [bool(is_final(key)) for key in keys])
