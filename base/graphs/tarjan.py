# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Tarjan's strongly connected components, in place, for flat graphs with millions of edges.

The vertices are kept in one permutation, and a subgraph is a segment of it. Sorting a segment by
component takes time linear in that segment's edges and allocates nothing, so a game solver can do
it at each level of its recursion. Graphs that are not numbered use `cycles.components`.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.base.runtime.budget import COMPILED_IN_A_UNIT, Budget

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_INFINITY = cython.declare(cython.int, 2**31 - 1)
_STEPS_PER_UNIT = cython.declare(cython.int, COMPILED_IN_A_UNIT)
_STEPS_PER_CHARGE = cython.declare(cython.int, 1 << 16)
_ZERO = array("i", [0])


class Permutation:
    """The vertices of a graph, in some order. Its fields are described in tarjan.pxd."""

    def __init__(self, offsets: array[int], targets: array[int], budget: Budget) -> None:
        self.budget, self.steps, self.charged = budget, 0, 0
        self.size = size = len(offsets) - 1
        self.offsets: Ints = offsets
        self.targets: Ints = targets
        self.order, self.place, self.ends = _ZERO * size, _ZERO * size, _ZERO * size
        self.counts, self.scratch = _ZERO * size, _ZERO * size * 4
        vertex: cython.int
        for vertex in range(self.size):
            self.order[vertex] = self.place[vertex] = vertex

    def charge(self, steps: cython.int) -> cython.int:
        self.steps += steps
        if self.steps > _STEPS_PER_CHARGE:
            self.settle()
        return 0

    def settle(self) -> None:
        """Pass the steps on to the budget."""
        work, self.steps = 1 + self.steps // _STEPS_PER_UNIT, 0
        self.charged += work
        self.budget.spend(work)

    def swap(self, vertex: cython.int, front: cython.int) -> None:
        """Move `vertex` to the place `front`."""
        other: cython.int = self.order[front]
        self.order[self.place[vertex]], self.place[other] = other, self.place[vertex]
        self.order[front], self.place[vertex] = vertex, front

    def place_of(self, vertex: cython.int) -> cython.int:
        return self.place[vertex]

    def components(self, low: cython.int, high: cython.int) -> list[int]:
        """`sort`, for callers that are not compiled: where each component ends."""
        return [self.ends[number] for number in range(self.sort(low, high))]

    def sort(self, low: cython.int, high: cython.int) -> cython.int:
        """Sort [low, high) by component, bottom first. Fills `ends`, and returns their number."""
        links: Ints = self.counts
        stack: Ints = self.scratch
        size: cython.Py_ssize_t = high - low
        calls: cython.Py_ssize_t = 0  # three quarters of `stack`: (vertex, next edge, number)
        output: cython.Py_ssize_t = 3 * size  # the last quarter, upwards: the sorted vertices
        waiting: cython.Py_ssize_t = 4 * size  # and downwards: those left with no component yet
        number: cython.int = 0
        found: cython.int = 0
        at: cython.int
        for at in range(low, high):
            links[self.order[at]] = 0
        for at in range(low, high):
            vertex: cython.int = self.order[at]
            if links[vertex]:
                continue
            edge: cython.int = self.offsets[vertex]
            number += 1
            own: cython.int = number
            links[vertex] = number
            while True:
                link: cython.int = links[vertex]
                end: cython.int = self.offsets[vertex + 1]
                other: cython.int = -1
                while edge < end:
                    other = self.targets[edge]
                    if low <= self.place[other] < high:
                        if links[other] == 0:
                            break
                        link = min(link, links[other])
                    edge += 1
                links[vertex] = link
                if edge < end:
                    stack[calls], stack[calls + 1], stack[calls + 2] = vertex, edge, own
                    calls += 3
                    number += 1
                    vertex, edge, own = other, self.offsets[other], number
                    links[vertex] = number
                    continue
                self.charge(4 + end - self.offsets[vertex])
                waiting -= 1
                stack[waiting] = vertex
                if link == own:
                    while waiting < 4 * size and links[stack[waiting]] >= own:
                        stack[output] = stack[waiting]
                        links[stack[output]] = _INFINITY
                        output += 1
                        waiting += 1
                    self.ends[found] = low + output - 3 * size
                    found += 1
                if calls == 0:
                    break
                calls -= 3
                vertex, edge, own = stack[calls], stack[calls + 1], stack[calls + 2]
        for at in range(low, high):
            vertex = stack[3 * size + at - low]
            self.order[at], self.place[vertex] = vertex, at
        return found


def cyclic_components(
    offsets: array[int], targets: array[int], allowed: bytes, budget: Budget
) -> array[int]:
    """Within `allowed`, name the component of each vertex by one of its own; off cycles, by -1."""
    vertices: Permutation = Permutation(offsets, targets, budget)
    names = array("i", [-1]) * len(allowed)
    component: Ints = names
    start: cython.int = 0
    high: cython.int = 0
    number: cython.int
    vertex: cython.int
    at: cython.int
    for vertex in range(vertices.size):
        if allowed[vertex]:
            vertices.swap(vertex, high)
            high += 1
    for number in range(vertices.sort(0, high)):
        vertex = vertices.order[start]
        cyclic: cython.bint = vertices.ends[number] > start + 1
        for at in range(vertices.offsets[vertex], vertices.offsets[vertex + 1]):
            cyclic = cyclic or vertices.targets[at] == vertex
        for at in range(start, vertices.ends[number]):
            component[vertices.order[at]] = vertex if cyclic else -1
        start = vertices.ends[number]
    return names
