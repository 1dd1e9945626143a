# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Shortest paths, cycles and products of flat graphs, in linear time."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import cython

from qctl.base.runtime.budget import Budget

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_STRIDE = cython.declare(cython.int, 4096)  # vertices between two charges to the budget
_VISITED_IN_A_UNIT = 10  # vertices, with their edges
_ZERO = array("i", [0])


class Graph(NamedTuple):
    """The successors of `v` are `targets[offsets[v]:offsets[v + 1]]`."""

    offsets: array[int]
    targets: array[int]


def reversed_graph(graph: Graph, budget: Budget) -> Graph:
    """The predecessors of each vertex, in rising order. It is a counting sort of the edges."""
    offsets: Ints = graph.offsets
    targets: Ints = graph.targets
    size: cython.int = len(offsets) - 1
    budget.compiled(size + 2 * len(targets))
    found = Graph(_ZERO * (size + 1), _ZERO * offsets[size])
    ends: Ints = found.offsets  # each moves down to the start of its row, as the row is filled
    sources: Ints = found.targets
    vertex: cython.int
    edge: cython.int
    for edge in range(offsets[size]):
        ends[targets[edge]] += 1
    for vertex in range(size):
        ends[vertex + 1] += ends[vertex]
    for vertex in range(size - 1, -1, -1):
        for edge in range(offsets[vertex], offsets[vertex + 1]):
            ends[targets[edge]] -= 1
            sources[ends[targets[edge]]] = vertex
    return found


def shortest_path(
    graph: Graph, starts: Iterable[int], through: bytes, goal: bytes, budget: Budget
) -> list[int] | None:
    """A shortest path from a start to a `goal` vertex, whose other vertices are in `through`."""
    offsets: Ints = graph.offsets
    targets: Ints = graph.targets
    parents: Ints = array("i", [-1]) * len(goal)
    queue: Ints = array("i", [0]) * len(goal)
    head: cython.int = 0
    tail: cython.int = 0
    vertex: cython.int
    edge: cython.int
    budget.compiled(len(goal))
    for vertex in dict.fromkeys(starts):
        parents[vertex], queue[tail] = vertex, vertex
        tail += 1
    while head < tail:
        vertex = queue[head]
        head += 1
        if goal[vertex]:
            path = [vertex]
            while parents[vertex] != vertex:
                vertex = parents[vertex]
                path.append(vertex)
            path.reverse()
            return path
        if through[vertex]:
            for edge in range(offsets[vertex], offsets[vertex + 1]):
                if parents[targets[edge]] < 0:
                    parents[targets[edge]], queue[tail] = vertex, targets[edge]
                    tail += 1
        if head % _STRIDE == 0:
            budget.spend(_STRIDE // _VISITED_IN_A_UNIT)
    return None


def components_meeting(names: array[int], wanted: bytes) -> bytes:
    """A 1 for each vertex whose component, as `cyclic_components` names it, meets `wanted`."""
    component: Ints = names
    marks = bytearray(len(wanted))
    vertex: cython.int
    for vertex in range(len(wanted)):
        if wanted[vertex] and component[vertex] >= 0:
            marks[component[vertex]] = 1
    for vertex in range(len(wanted)):
        if component[vertex] >= 0:
            marks[vertex] = marks[component[vertex]]
    return bytes(marks)


class Product(NamedTuple):
    """The reachable pairs of a vertex and a place in an automaton, numbered breadth first."""

    graph: Graph
    vertices: array[int]
    places: array[int]
    way_out: list[int] | None  # the vertices of a path on which the automaton was satisfied


def product(
    graph: Graph,
    starts: Iterable[int],
    allowed: bytes,
    letters: array[int],
    moves: Callable[[int, int], list[int] | None],
    budget: Budget,
) -> Product:
    """Run an automaton from its place 0, along the paths from `starts` that stay in `allowed`.

    `moves(place, letter)` gives the next places, or None if the automaton is satisfied, which ends
    the search. The starts come first. Linear in the graph for each place.
    """
    offsets: Ints = graph.offsets
    targets: Ints = graph.targets
    numbers: Ints
    vertex: cython.int
    edge: cython.int
    at: cython.int = 0
    size: cython.int
    vertices = array("i", dict.fromkeys(starts))
    size = len(vertices)
    places, parents = array("i", [0]) * size, array("i", [-1]) * size
    found = Graph(array("i", [0]), array("i"))
    add_edge, end_row = found.targets.append, found.offsets.append
    unnumbered = array("i", [-1]) * len(allowed)
    tables = {0: unnumbered[:]}  # for each place, the number of its pair with each vertex
    for edge, vertex in enumerate(vertices):
        tables[0][vertex] = edge
    while at < size:
        vertex = vertices[at]
        following = moves(places[at], letters[vertex])
        if following is None:
            way = []
            while at >= 0:
                way.append(vertices[at])
                at = parents[at]
            return Product(found, vertices, places, way[::-1])
        for place in following:
            if place not in tables:
                tables[place] = unnumbered[:]
                budget.compiled(len(allowed))
            numbers = tables[place]
            for edge in range(offsets[vertex], offsets[vertex + 1]):
                if allowed[targets[edge]]:
                    if numbers[targets[edge]] < 0:
                        numbers[targets[edge]] = size
                        size += 1
                        vertices.append(targets[edge])
                        places.append(place)
                        parents.append(at)
                    add_edge(numbers[targets[edge]])
        end_row(len(found.targets))
        at += 1
        if at % _STRIDE == 0:
            budget.states = at
            budget.spend(_STRIDE)
    return Product(found, vertices, places, None)
