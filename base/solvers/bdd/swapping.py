# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""A copy of a store's nodes in which adjacent variables can be swapped.

A node that tests the upper variable x, and has a child that tests y, is rewritten to test y, with
children that test x. It keeps its number and its function, so nothing above it changes, and only
nodes that test y can lose their last parent. Two variables on which no root depends together pass
each other at no cost. Rudell, "Dynamic Variable Ordering for Ordered Binary Decision Diagrams".
"""

from __future__ import annotations

from array import array
from functools import reduce
from operator import or_
from typing import TypeAlias

import cython
from cython import int as Int

from qctl.base.runtime.arrays import zeros
from qctl.base.runtime.budget import Budget

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_FREE = cython.declare(cython.int, -1)
_PAUSE = cython.declare(cython.int, 1 << 14)  # steps between charges to the budget
_STEPS_PER_UNIT = 80  # of work: a step takes 9 to 14 ns


@cython.final
@cython.cclass
class Swapper:
    """Needs nodes without garbage. Those with a count in `roots` keep their functions."""

    budget: Budget
    nodes: Ints  # four numbers each: variable, low edge, high edge, next with that variable
    parents: Ints  # for each node, the number of edges and roots that point to it
    first: Ints  # for each variable, the start of its list of nodes
    sizes: Ints  # and the length of that list
    table: Ints  # the unique table of the variable that is moving down, with open addressing
    near: Ints  # for each variable, whether some root depends on it and on the moving block
    roots: Ints  # for each node that is a root, its number in the store; else 0
    mask: Int
    free: Int
    total: Int
    steps: cython.longlong
    neighbours: list[int]  # for each variable, a mask of those that occur with it below some root
    saved_nodes: Ints
    saved_parents: Ints
    saved_first: Ints
    saved_sizes: Ints
    saved_free: Int
    saved_total: Int

    def __init__(self, nodes: Ints, roots: Ints, order: list[int], budget: Budget) -> None:
        self.budget, self.free, self.steps = budget, 0, 0
        self.saved_parents = zeros(1)
        self.first, self.sizes = zeros(len(order)), zeros(len(order))
        self.table, self.near = zeros(1), zeros(len(order))
        variables: Ints = array("i", order)
        numbers: Ints = _numbered_by_level(nodes, len(order))
        self.total = max(memoryview(numbers))
        size: Int = self.total + self.total // 2 + 2
        self.nodes, self.parents = zeros(4 * size), zeros(size)
        self.roots = zeros(self.total + 1)
        self.nodes[0] = nodes[0]
        old: Int
        node: Int
        for node in range(size - 1, self.total, -1):
            self._release(node)
        for old in range(len(roots) - 1, 0, -1):
            if node := numbers[old]:
                self._link(node, variables[nodes[4 * old]])
                self.roots[node] = roots[old] and old
                self.parents[node] += roots[old] > 0
                at: Int
                for at in range(1, 3):
                    child: Int = numbers[nodes[4 * old + at] >> 1]
                    self.nodes[4 * node + at] = 2 * child + (nodes[4 * old + at] & 1)
                    self.parents[child] += 1
        self.neighbours = self._interactions()

    def size(self, block: list[int] | None = None) -> int:
        """The number of nodes: of all, or of those that test a variable of `block`."""
        return self.total if block is None else sum([self.sizes[variable] for variable in block])

    def by_level(self, order: list[int], capacity: Int) -> Ints:
        """The nodes as a store has them: with levels for variables, and the roots' old numbers."""
        while capacity <= self.total:
            capacity *= 2
        nodes: Ints = array("i", [_FREE]) * (4 * capacity)
        numbers: Ints = _longer(self.roots, len(self.parents))
        node: Int
        for node in range(len(self.roots)):
            nodes[4 * self.roots[node]] = 0  # taken
        nodes[:4] = self.nodes[:4]
        spare: Int = 1
        level: Int
        for level in range(len(order) - 1, -1, -1):
            node = self.first[order[level]]
            while node:
                if not numbers[node]:
                    while nodes[4 * spare] != _FREE:
                        spare += 1
                    numbers[node] = spare
                nodes[4 * numbers[node]] = level
                at: Int
                for at in range(1, 3):
                    edge: Int = self.nodes[4 * node + at]
                    nodes[4 * numbers[node] + at] = 2 * numbers[edge >> 1] + (edge & 1)
                node = self.nodes[4 * node + 3]
        return nodes

    def _interactions(self) -> list[int]:
        neighbours = [0] * len(self.first)
        visitor: Ints = zeros(len(self.roots))  # the last root to reach each node
        queue: Ints = zeros(len(self.roots))
        root: Int
        for root in range(1, len(self.roots)):
            if self.roots[root] and self.parents[root] == 1:  # it lies below no other
                support: list[int] = []
                count: Int = 1
                done: Int = 0
                queue[0] = visitor[0] = root
                while done < count:
                    at: Int = 4 * queue[done]
                    if self.near[self.nodes[at]] != root:
                        self.near[self.nodes[at]] = root
                        support.append(self.nodes[at])
                    child: Int
                    for child in (self.nodes[at + 1] >> 1, self.nodes[at + 2] >> 1):
                        if visitor[child] != root:
                            visitor[child], queue[count], count = root, child, count + 1
                    done += 1
                mask = sum([1 << variable for variable in support])
                for variable in support:
                    neighbours[variable] |= mask
                self.budget.compiled(2 * count)  # each node has two edges
        return neighbours

    def focus(self, block: list[int]) -> None:
        """Prepare to move a block."""
        mask: object = reduce(or_, [self.neighbours[variable] for variable in block])
        bits = f"{mask:0{len(self.near)}b}"[::-1]
        variable: Int
        for variable in range(len(bits)):
            self.near[variable] = bits[variable] == "1"

    def save(self) -> None:
        """Remember the present order and nodes. Copying them back is faster than swapping back."""
        if len(self.saved_parents) != len(self.parents):
            self.saved_nodes, self.saved_parents = (
                zeros(len(self.nodes)),
                zeros(len(self.parents)),
            )
        self.saved_nodes[:] = self.nodes
        self.saved_parents[:] = self.parents
        self.saved_first = _longer(self.first, len(self.first))
        self.saved_sizes = _longer(self.sizes, len(self.sizes))
        self.saved_free, self.saved_total = self.free, self.total
        self.steps += self.total // 2

    def restore(self) -> None:
        """Go back to what was saved."""
        self.nodes[: len(self.saved_nodes)] = self.saved_nodes
        self.parents[: len(self.saved_parents)] = self.saved_parents
        self.first[:] = self.saved_first
        self.sizes[:] = self.saved_sizes
        self.free, self.total = self.saved_free, self.saved_total
        node: Int
        for node in range(len(self.saved_parents), len(self.parents)):  # added since
            self.parents[node] = 0
            self._release(node)

    def at_stake(self, block: list[int]) -> int:
        """The most nodes that these variables can lose as the moving block passes them."""
        count: Int = 0
        variable: Int
        for variable in block:
            count += self.sizes[variable] - 1 if self.near[variable] else 0
        return count

    def exchange(self, above: list[int], below: list[int]) -> int:
        """Swap two adjacent blocks, of which one has the focus. Gives the new `total`."""
        x: Int
        y: Int
        for x in reversed(above):
            for y in below:
                if self.near[x] and self.near[y]:
                    self._swap(x, y)
                if self.steps > _PAUSE:
                    self.budget.spend(self.steps // _STEPS_PER_UNIT)
                    self.steps = 0
        self.steps += 16
        return self.total

    @cython.cfunc
    def _swap(self, x: Int, y: Int) -> None:
        size: Int = self.sizes[x]
        moving: Int = 0
        node: Int = self.first[x]
        self.first[x] = self.sizes[x] = 0
        self.steps += size + 1
        while node:
            at: Int = 4 * node
            following: Int = self.nodes[at + 3]
            if self._tests(self.nodes[at + 1], y) or self._tests(self.nodes[at + 2], y):
                self.nodes[at + 3], moving = moving, node
            else:
                self._link(node, x)
            node = following
        if moving:
            self._index(x, size)
            self._rewrite(moving, x, y)

    @cython.cfunc
    def _index(self, x: Int, size: Int) -> None:
        """Fill `table` with the nodes that stay with `x`. It had `size`, and may get twice that."""
        self.mask = 7
        while self.mask < 3 * size:
            self.mask = 2 * self.mask + 1
        if self.mask >= len(self.table):
            self.table = zeros(self.mask + 1)
        slot: Int
        for slot in range(self.mask + 1):
            self.table[slot] = 0
        node: Int = self.first[x]
        while node:
            self.table[self._slot(self.nodes[4 * node + 1], self.nodes[4 * node + 2])] = node
            node = self.nodes[4 * node + 3]

    @cython.cfunc
    def _rewrite(self, node: Int, x: Int, y: Int) -> None:
        """Make a list of nodes test `y` before `x`, and free the nodes of `y` that they leave."""
        older: Int = self.first[y]
        self.steps += self.sizes[y]
        self.first[y] = self.sizes[y] = 0
        while node:
            following: Int = self.nodes[4 * node + 3]
            low: Int = self.nodes[4 * node + 1]
            high: Int = self.nodes[4 * node + 2]
            absent: Int = self._make(x, self._cofactor(low, y, 0), self._cofactor(high, y, 0))
            present: Int = self._make(x, self._cofactor(low, y, 1), self._cofactor(high, y, 1))
            self.nodes[4 * node + 1], self.nodes[4 * node + 2] = absent, present
            self.parents[low >> 1] -= 1
            self.parents[high >> 1] -= 1
            self._link(node, y)
            self.steps += 3
            node = following
        while older:
            node, older = older, self.nodes[4 * older + 3]
            if self.parents[node]:
                self._link(node, y)
            else:
                self.parents[self.nodes[4 * node + 1] >> 1] -= 1
                self.parents[self.nodes[4 * node + 2] >> 1] -= 1
                self._release(node)
                self.total -= 1

    @cython.cfunc
    def _make(self, x: Int, low: Int, high: Int) -> Int:
        """An edge to the node with these children, which counts as one of its parents."""
        if low == high:
            self.parents[low >> 1] += 1
            return low
        sign: Int = high & 1
        low, high = low ^ sign, high ^ sign
        slot: Int = self._slot(low, high)
        node: Int = self.table[slot]
        if not node:
            if not self.free:
                self._grow()
            node = self.table[slot] = self.free
            self.free, self.total = self.nodes[4 * node + 3], self.total + 1
            self.nodes[4 * node + 1], self.nodes[4 * node + 2] = low, high
            self.parents[low >> 1] += 1
            self.parents[high >> 1] += 1
            self._link(node, x)
        self.parents[node] += 1
        return 2 * node + sign

    @cython.cfunc
    @cython.inline
    def _slot(self, low: cython.longlong, high: cython.longlong) -> Int:
        slot: Int = ((low * 1013904223 + high * 741103597) >> 16) & self.mask
        node: Int = self.table[slot]
        while node and (self.nodes[4 * node + 1] != low or self.nodes[4 * node + 2] != high):
            slot = (slot + 1) & self.mask
            node = self.table[slot]
        return slot

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)  # type: ignore[no-untyped-call]
    def _tests(self, edge: Int, variable: Int) -> cython.bint:
        return bool(self.nodes[(edge >> 1) * 4] == variable)

    @cython.cfunc
    @cython.inline
    def _cofactor(self, edge: Int, variable: Int, value: Int) -> Int:
        at: Int = (edge >> 1) * 4
        return self.nodes[at + 1 + value] ^ (edge & 1) if self.nodes[at] == variable else edge

    @cython.cfunc
    @cython.inline
    def _link(self, node: Int, variable: Int) -> None:
        self.nodes[4 * node], self.nodes[4 * node + 3] = variable, self.first[variable]
        self.first[variable] = node
        self.sizes[variable] += 1

    @cython.cfunc
    @cython.inline
    def _release(self, node: Int) -> None:
        self.nodes[4 * node], self.nodes[4 * node + 3], self.free = _FREE, self.free, node

    @cython.cfunc
    def _grow(self) -> None:
        size: Int = len(self.parents)
        if size >= 1 << 28:
            raise MemoryError
        self.nodes, self.parents = _longer(self.nodes, 8 * size), _longer(self.parents, 2 * size)
        node: Int
        for node in range(2 * size - 1, size - 1, -1):
            self._release(node)


def _numbered_by_level(nodes: Ints, levels: int) -> Ints:
    """New numbers from 1 for the nodes in use, by a counting sort; 0 for the others."""
    numbers: Ints = zeros(len(nodes) // 4)
    last: Ints = zeros(levels + 1)
    at: Int
    for at in range(1, len(numbers)):
        if nodes[4 * at] != _FREE:
            last[nodes[4 * at] + 1] += 1
    for at in range(1, len(last)):
        last[at] += last[at - 1]
    for at in range(1, len(numbers)):
        if nodes[4 * at] != _FREE:
            last[nodes[4 * at]] += 1
            numbers[at] = last[nodes[4 * at]]
    return numbers


def _longer(numbers: Ints, size: int) -> Ints:
    copy: Ints = zeros(size)
    copy[: len(numbers)] = numbers
    return copy
