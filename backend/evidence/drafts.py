"""Small models in a form that is easy to edit, and the edits that make them smaller."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple, TypeAlias

from qctl.frontend.budget import Budget
from qctl.frontend.kripke import Kripke

Edge: TypeAlias = tuple[str | None, int]  # an action and a target


class Draft(NamedTuple):
    """The states that state 0 reaches, numbered breadth first."""

    labels: list[tuple[str, ...]]
    edges: list[tuple[Edge, ...]]

    @classmethod
    def of(cls, model: Kripke) -> Draft:
        edges = [model.edges(state) for state in range(len(model))]
        return _rooted(list(map(tuple, model.letters())), edges, model.initial[0])

    @property
    def size(self) -> int:
        return len(self.labels) + sum(map(len, self.edges))


def side_by_side(drafts: Sequence[Draft], propositions: Iterable[str]) -> Kripke:
    """One model with a copy of each draft, whose roots are its initial states."""
    labels: list[tuple[str, ...]] = []
    edges: list[list[Edge]] = []
    roots = []
    for draft in drafts:
        roots.append(root := len(labels))
        labels += draft.labels
        edges += ([(action, root + target) for action, target in row] for row in draft.edges)
    return Kripke.build(propositions, labels, edges, roots)


def _rooted(
    labels: Sequence[tuple[str, ...]], edges: Sequence[Iterable[Edge]], root: int = 0
) -> Draft:
    order, numbers, rows = [root], {root: 0}, []
    for state in order:
        row: dict[Edge, None] = {}
        for action, target in edges[state]:
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
            row[action, numbers[target]] = None
        rows.append(tuple(row))
    return Draft([labels[state] for state in order], rows)


def quotient(draft: Draft, counting: bool, budget: Budget) -> Draft:
    """Merge bisimilar states.

    If `counting`, the unwinding stays the same tree: a class keeps a copy for each of the
    successors that one state has in it.
    """

    classes = bisimilar(draft.labels, draft.edges, counting, budget)
    copies: dict[int, list[int]] = {}
    for state, number in enumerate(classes):
        copies.setdefault(number, []).append(state)
    edges = [
        [(action, copy) for (action, to), n in moves.items() for copy in copies[to][:n]]
        for moves in (_moves(row, classes, counting, budget) for row in draft.edges)
    ]
    return _rooted(draft.labels, edges)


def bisimilar(
    colours: Iterable[Hashable], edges: Sequence[Sequence[Edge]], counting: bool, budget: Budget
) -> list[int]:
    """The class of each state, numbered in order of first members.

    Takes a linear round for each step that it takes to tell two states apart.
    """
    classes, coarser = _numbered(colours), list[int]()
    while classes != coarser:
        coarser = classes
        moves = (frozenset(_moves(row, coarser, counting, budget).items()) for row in edges)
        classes = _numbered(zip(coarser, moves, strict=True))
    return classes


def _moves(
    row: Sequence[Edge], classes: list[int], counting: bool, budget: Budget
) -> dict[Edge, int]:
    """How many edges with each action lead into each class; 1 for any, unless `counting`."""
    budget.spend(4 + len(row))
    found = [(action, classes[target]) for action, target in row]
    return Counter(found) if counting else dict.fromkeys(found, 1)


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def without_a_proposition(draft: Draft, counting: bool) -> Iterator[Draft]:
    for name in dict.fromkeys(name for letter in draft.labels for name in letter):
        yield Draft([_without(letter, name) for letter in draft.labels], draft.edges)


def without_a_label(draft: Draft, counting: bool) -> Iterator[Draft]:
    for state, letter in enumerate(draft.labels):
        for name in letter:
            labels = [*draft.labels[:state], _without(letter, name), *draft.labels[state + 1 :]]
            yield Draft(labels, draft.edges)


def _without(letter: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(other for other in letter if other != name)


def without_an_edge(draft: Draft, counting: bool) -> Iterator[Draft]:
    for state, row in enumerate(draft.edges):
        for at in range(len(row)):
            edges = [*draft.edges[:state], row[:at] + row[at + 1 :], *draft.edges[state + 1 :]]
            yield _rooted(draft.labels, edges)


def without_a_twin(draft: Draft, counting: bool) -> Iterator[Draft]:
    """A state gives way to an earlier one with the same labels: the likeliest replacement."""
    twins: dict[tuple[str, ...], list[int]] = {}
    for gone, letter in enumerate(draft.labels):
        for kept in twins.setdefault(letter, []):
            yield _redirected(draft, gone, kept, counting)
        twins[letter].append(gone)


def without_a_state(draft: Draft, counting: bool) -> Iterator[Draft]:
    for gone, kept in permutations(range(len(draft.labels)), 2):
        yield _redirected(draft, gone, kept, counting)


def with_two_states_merged(draft: Draft, counting: bool) -> Iterator[Draft]:
    """The merged state has the edges of both, and the labels of either."""
    for pair in combinations(range(len(draft.labels)), 2):
        for kept, gone in (pair, pair[::-1]):
            edges = list(draft.edges)
            edges[kept] += edges[gone]
            yield _redirected(Draft(draft.labels, edges), gone, kept, counting)


def _redirected(draft: Draft, gone: int, kept: int, counting: bool) -> Draft:
    """Edges into `gone` go to `kept`. If `counting`, siblings stay apart, and nothing changes."""
    if counting and any({gone, kept} <= {target for _, target in row} for row in draft.edges):
        return draft
    edges = [[(a, kept if target == gone else target) for a, target in row] for row in draft.edges]
    return _rooted(draft.labels, edges, kept if gone == 0 else 0)
