"""The cycles of a graph with priorities on its edges."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from qctl.base.runtime.budget import Budget

V = TypeVar("V", bound=Hashable)
Edge: TypeAlias = tuple[int, int, int]  # source, target, priority

_VERTEX, _EDGES_IN_A_UNIT = 4, 2  # in units of work, with a caller's own pass over them


def components(
    roots: Iterable[V], successors: Callable[[V], Iterable[V]], budget: Budget
) -> Iterator[list[V]]:
    """The strongly connected components that `roots` reach, each before those that reach it."""
    number: dict[V, int] = {}
    done: set[V] = set()
    waiting: list[V] = []
    boundaries: list[int] = []  # where in `waiting` a component may begin
    edges = 0  # followed, and not yet charged
    for root in roots:
        path: list[tuple[V | None, Iterator[V]]] = [(None, iter([root]))]
        while path:
            vertex, rest = path[-1]
            for successor in rest:
                edges += 1
                if successor not in number:
                    budget.spend(_VERTEX + edges // _EDGES_IN_A_UNIT)
                    edges %= _EDGES_IN_A_UNIT
                    number[successor] = len(waiting)
                    boundaries.append(len(waiting))
                    waiting.append(successor)
                    path.append((successor, iter(successors(successor))))
                    break
                if successor not in done:
                    while boundaries[-1] > number[successor]:
                        boundaries.pop()
            else:
                path.pop()
                if vertex is not None and boundaries[-1] == number[vertex]:
                    component = waiting[boundaries.pop() :]
                    del waiting[number[vertex] :]
                    done.update(component)
                    yield component


class PriorityLayer(NamedTuple):
    """A maximal strongly connected set of edges whose least priority has the parity of `level`."""

    level: int
    edges: list[Edge]


def layers(edges: Sequence[Edge], budget: Budget) -> Iterator[PriorityLayer]:
    """The layers, each before those inside it, which have the other parity and the next level.

    Giving each edge the level of its innermost layer keeps the parity of every cycle, with the
    fewest priorities. Carton and Maceiras, "Computing the Rabin index of a parity automaton".
    """
    pending: list[tuple[Sequence[Edge], int | None]] = [(edges, None)]
    while pending:
        part, outer = pending.pop()
        for inside in cyclic_parts(part, budget):
            least = min(priority for _, _, priority in inside)
            level = least % 2 if outer is None else outer + (least - outer) % 2
            if level != outer:
                yield PriorityLayer(level, inside)
            if any((priority - least) % 2 for _, _, priority in inside):
                pending.append(([edge for edge in inside if edge[2] > least], level))


def least_priorities(edges: Sequence[Edge], budget: Budget) -> dict[Edge, int]:
    """The least equivalent priority of each edge that lies on a cycle."""
    return {edge: layer.level for layer in layers(edges, budget) for edge in layer.edges}


def compact_priorities(priorities: Iterable[int]) -> dict[int, int]:
    """For each priority, the least number that keeps its parity and its place in the order."""
    least, level = {}, 0
    for priority in sorted(set(priorities)):
        level = least[priority] = level + (priority - level) % 2
    return least


def cyclic_parts(edges: Sequence[Edge], budget: Budget) -> Iterable[list[Edge]]:
    """The edges inside each strongly connected component."""
    successors: dict[int, list[int]] = {}
    for source, target, _ in budget.scan(edges):
        successors.setdefault(source, []).append(target)
    found = components(successors, lambda vertex: successors.get(vertex, ()), budget)
    home = {vertex: number for number, component in enumerate(found) for vertex in component}
    parts: dict[int, list[Edge]] = {}
    for edge in edges:
        if home[edge[0]] == home[edge[1]]:
            parts.setdefault(home[edge[0]], []).append(edge)
    return parts.values()
