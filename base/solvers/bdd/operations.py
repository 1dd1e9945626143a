# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The recursive operations on the edges of BDDs.

Each operation splits its operands on their first variable, and caches its results. Whatever a
level of the recursion has computed and still needs is in `pending` before it calls further down.
"""

from __future__ import annotations

import sys

import cython
from cython import int as Int
from cython import longlong as Index

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd.store import NodeStore, Reordered

# The operations. In the cache they stand for a third operand.
AND, RESTRICT, ITE, PRODUCT = -1, -2, -3, -4
COMPOSE = -5  # and below, one for each composition

_TRUE = cython.declare(cython.int, 0)
_FALSE = cython.declare(cython.int, 1)
_AND = cython.declare(cython.int, AND)
_RESTRICT = cython.declare(cython.int, RESTRICT)
_ITE = cython.declare(cython.int, ITE)
_PRODUCT = cython.declare(cython.int, PRODUCT)
_PAUSE = cython.declare(cython.int, 2048)  # steps between pauses
_CALL = cython.declare(cython.int, 8)  # steps for a call from Python, with the loop around it


@cython.cfunc
@cython.inline
def _place(a: Index, b: Index, c: Index) -> Index:
    mixed: Index = a * 625341585 + b * 1013904223 + c * 741103597
    return (mixed ^ (mixed >> 25)) * 4


class Kernel(NodeStore):
    """The operations on the edges of a store. Its fields are described in operations.pxd."""

    def __init__(self, budget: Budget, limit: int | None, reordering: bool) -> None:
        NodeStore.__init__(self, budget, limit, reordering)
        self.compositions = self.deepest = 0
        self.images: dict[int, int] = {}

    def add(self, count: int) -> list[int]:
        """The edges of new variables, below all others. They stay adjacent, and in this order."""
        new = range(len(self.order), len(self.order) + count)
        self.order += new
        self.levels += new
        self.blocks += [new.start] * count
        if not cython.compiled:
            sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * new.stop + 500))
        edges = [self._make(level, _FALSE, _TRUE) for level in new]
        for edge in edges:
            self.held[edge >> 1] += 1  # for good, since `_compose` does not protect it
        return edges

    def _level(self, edge: Int) -> Int:
        return self.nodes[(edge >> 1) * 4]

    def _cofactor(self, edge: Int, level: Int, value: Int) -> Int:
        at: Int = (edge >> 1) * 4
        return self.nodes[at + 1 + value] ^ (edge & 1) if self.nodes[at] == level else edge

    def _recall(self, a: Int, b: Int, c: Int) -> Int:
        at: Index = _place(a, b, c) & (len(self.cache) - 1)
        found = self.cache[at] == a and self.cache[at + 1] == b and self.cache[at + 2] == c
        return self.cache[at + 3] if found else -2  # Cython keeps -1 for exceptions

    def _enter(self) -> Int:
        """Start a level of recursion, and give the first of its two slots in `pending`."""
        self.steps += 1
        if self.steps >= _PAUSE or self.depth == len(self.pending):
            self._pause()
        self.pending[self.depth] = self.pending[self.depth + 1] = _TRUE
        self.depth += 2
        return self.depth - 2

    def _leave(self, a: Int, b: Int, c: Int, result: Int) -> Int:
        at: Index = _place(a, b, c) & (len(self.cache) - 1)
        self.cache[at], self.cache[at + 1], self.cache[at + 2], self.cache[at + 3] = a, b, c, result
        self.depth -= 2
        return result

    def _apply(self, operation: Int, f: Int, g: Int, h: Int) -> Int:
        self.steps += _CALL
        self.length = 0
        while True:
            self.depth = 0
            try:
                if self.steps >= _PAUSE:
                    self._pause()
                if operation == _AND:
                    return self._and(f, g)
                if operation == _ITE:
                    return self._ite(f, g, h)
                if operation == _PRODUCT:
                    return self._product(f, g, h)
                if operation == _RESTRICT:
                    return self._restrict(f, g)
                return self._compose(f, operation)
            except Reordered:
                self.deepest = len(self.order)

    def _and(self, f: Int, g: Int) -> Int:
        if f < g:
            f, g = g, f
        if g == _TRUE or f == g:
            return f
        if g == _FALSE or f == g ^ 1:
            return _FALSE
        known: Int = self._recall(f, g, _AND)
        if known >= 0:
            return known
        slot: Int = self._enter()
        top: Int = min(self._level(f), self._level(g))
        low: Int = self._and(self._cofactor(f, top, 0), self._cofactor(g, top, 0))
        self.pending[slot] = low
        high: Int = self._and(self._cofactor(f, top, 1), self._cofactor(g, top, 1))
        return self._leave(f, g, _AND, self._make(top, low, high))

    def _ite(self, f: Int, g: Int, h: Int) -> Int:
        if f & 1:
            f, g, h = f ^ 1, h, g
        if f == _TRUE or g == h:
            return g
        if g in (_TRUE, f):
            return self._and(f ^ 1, h ^ 1) ^ 1
        if g == _FALSE or g == f ^ 1:
            return self._and(f ^ 1, h)
        if h in (_FALSE, f):
            return self._and(f, g)
        if h == _TRUE or h == f ^ 1:
            return self._and(f, g ^ 1) ^ 1
        sign: Int = g & 1
        g, h = g ^ sign, h ^ sign
        known: Int = self._recall(f, g, h)
        if known >= 0:
            return known ^ sign
        slot: Int = self._enter()
        top: Int = min(self._level(f), self._level(g), self._level(h))
        low: Int = self._ite(
            self._cofactor(f, top, 0), self._cofactor(g, top, 0), self._cofactor(h, top, 0)
        )
        self.pending[slot] = low
        high: Int = self._ite(
            self._cofactor(f, top, 1), self._cofactor(g, top, 1), self._cofactor(h, top, 1)
        )
        return self._leave(f, g, h, self._make(top, low, high)) ^ sign

    def _product(self, f: Int, g: Int, cube: Int) -> Int:
        if f < g:
            f, g = g, f
        if f == _TRUE:
            return _TRUE
        if f == _FALSE or g == _FALSE or f == g ^ 1:
            return _FALSE
        top: Int = min(self._level(f), self._level(g))
        while self._level(cube) < top:
            cube = self._cofactor(cube, self._level(cube), 1)
        if cube == _TRUE:
            return self._and(f, g)
        result: Int = self._recall(cube | 1, f, g)  # odd, unlike the first operand of `_ite`
        if result >= 0:
            return result
        slot: Int = self._enter()
        rest: Int = self._cofactor(cube, top, 1)
        low: Int = self._product(self._cofactor(f, top, 0), self._cofactor(g, top, 0), rest)
        if rest != cube and low == _TRUE:
            return self._leave(cube | 1, f, g, _TRUE)
        self.pending[slot] = low
        high: Int = self._product(self._cofactor(f, top, 1), self._cofactor(g, top, 1), rest)
        self.pending[slot + 1] = high
        result = self._make(top, low, high) if rest == cube else self._and(low ^ 1, high ^ 1) ^ 1
        return self._leave(cube | 1, f, g, result)

    def _restrict(self, f: Int, care: Int) -> Int:
        if f <= _FALSE or care <= _FALSE:
            return f
        if f >> 1 == care >> 1:
            return f ^ care
        result: Int = self._recall(f, care, _RESTRICT)
        if result >= 0:
            return result
        slot: Int = self._enter()
        top: Int = min(self._level(f), self._level(care))
        low: Int = self._cofactor(care, top, 0)
        high: Int = self._cofactor(care, top, 1)
        if self._level(f) > top:
            result = self._and(low ^ 1, high ^ 1) ^ 1
            self.pending[slot] = result
            result = self._restrict(f, result)
        elif low == _FALSE:
            result = self._restrict(self._cofactor(f, top, 1), high)
        elif high == _FALSE:
            result = self._restrict(self._cofactor(f, top, 0), low)
        else:
            low = self._restrict(self._cofactor(f, top, 0), low)
            self.pending[slot] = low
            result = self._make(top, low, self._restrict(self._cofactor(f, top, 1), high))
        return self._leave(f, care, _RESTRICT, result)

    def _compose(self, f: Int, operation: Int) -> Int:
        top: Int = self._level(f)
        if top > self.deepest:
            return f
        sign: Int = f & 1
        f ^= sign
        result: Int = self._recall(f, _TRUE, operation)
        if result >= 0:
            return result ^ sign
        slot: Int = self._enter()
        low: Int = self._compose(self._cofactor(f, top, 0), operation)
        self.pending[slot] = low
        high: Int = self._compose(self._cofactor(f, top, 1), operation)
        self.pending[slot + 1] = high
        image: Int = self.images.get(self.order[top], -1)
        if image < 0:
            image = self._make(top, _FALSE, _TRUE)
        top = self._level(image)
        if (
            top < min(self._level(low), self._level(high))
            and self._cofactor(image, top, 0) == _FALSE
            and self._cofactor(image, top, 1) == _TRUE
        ):
            result = self._make(top, low, high)
        else:
            result = self._ite(image, high, low)
        return self._leave(f, _TRUE, operation, result) ^ sign
