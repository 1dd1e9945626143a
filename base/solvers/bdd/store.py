# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The nodes of reduced ordered BDDs with complement edges, in flat arrays.

The design is that of Brace, Rudell and Bryant, "Efficient Implementation of a BDD Package". An
edge is twice a node's number, plus one if it negates. Node 0 is true. No high edge negates, and
the unique table holds each node once, so equal functions are equal edges.

Every few thousand steps an operation pauses, to charge the budget, collect garbage and perhaps
reorder. The roots are then the nodes that a `Diagram` holds and the partial results, which each
level of the recursion keeps in two slots of `pending`. An exception may end an operation at any
pause, and leaves only garbage behind. After reordering, the operation starts again.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import TypeAlias

import cython
from cython import int as Int
from cython import longlong as Index

from qctl.base.runtime.arrays import zeros
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_TRUE = cython.declare(cython.int, 0)
_FREE = cython.declare(cython.int, -1)  # in place of an unused node's level
_STEPS_PER_UNIT = 12  # of work: a step takes 30 to 150 ns
_DEEPEST = 1 << 15  # levels of recursion, which fit in 4 MB of the C stack
_MOST_NODES = 1 << 28  # four times this is still a 32-bit index
_LARGEST_CACHE = 1 << 24  # entries, of 16 bytes
_GARBAGE = 1 << 18  # so many dead nodes may stay, since they are often needed again
_SCAN_PER_NODE = 32  # numbers of the cache that a collection may scan for each new node
_FIRST_SIFTING = 1 << 12  # live nodes; CUDD starts at about the same size


class Overflow(Exception):
    """More nodes are in use than the limit of their `Diagrams` allows."""


class Reordered(Exception):
    """The variables have moved under an operation."""


@cython.cfunc
@cython.inline
def _hash(a: Index, b: Index, c: Index) -> Index:
    mixed: Index = a * 625341585 + b * 1013904223 + c * 741103597
    return mixed ^ (mixed >> 25)


class NodeStore:
    """The unique table, the computed cache and the variable order of one family of diagrams.

    Its fields are declared and described in store.pxd.
    """

    def __init__(self, budget: Budget, limit: int | None, reordering: bool) -> None:
        self.order: list[int] = []
        self.levels: list[int] = []
        self.blocks: list[int] = []
        self.budget, self.limit = budget, limit or _MOST_NODES
        self.sift_at = _FIRST_SIFTING if reordering else _MOST_NODES
        self.patience, self.effort = 1, 0
        self.depth = self.steps = self.length = self.free = self.used = self.collect_at = 0
        self.held, self.pending, self.cache = zeros(1), zeros(64), zeros(4)
        self.buckets = self.seen = self.queue = zeros(1)
        self.nodes = array("i", [2**31 - 1, 0, 0, 0])  # the constant lies below every level
        self._adopt(self.nodes, 256)
        self._plan_collection()

    def _make(self, level: Int, low: Int, high: Int) -> Int:
        if low == high:
            return low
        sign: Int = high & 1
        low, high = low ^ sign, high ^ sign
        if not self.free:
            self._adopt(self.nodes, 2 * len(self.buckets))
        bucket: Index = _hash(level, low, high) & (len(self.buckets) - 1)
        node: Int = self.buckets[bucket]
        while node:
            at: Int = 4 * node
            if self.nodes[at + 1] == low and self.nodes[at + 2] == high and self.nodes[at] == level:
                return 2 * node + sign
            node = self.nodes[at + 3]
        node, at = self.free, 4 * self.free
        self.free, self.used = self.nodes[at + 3], self.used + 1
        self.nodes[at], self.nodes[at + 1], self.nodes[at + 2] = level, low, high
        self.nodes[at + 3], self.buckets[bucket] = self.buckets[bucket], node
        return 2 * node + sign

    def _pause(self) -> None:
        steps, self.steps, self.length = self.steps, 0, self.length + self.steps
        self.effort += steps
        self.budget.spend(steps // _STEPS_PER_UNIT)
        if self.depth == len(self.pending):
            if self.depth == 2 * _DEEPEST:
                raise LimitExceeded(
                    f"the limit of {_DEEPEST:,} levels in a BDD was reached in {self.budget.stage}"
                )
            self.pending = array("i", self.pending) * 2
        if self.length > len(self.cache) and len(self.cache) < 4 * _LARGEST_CACHE:
            self._double_cache()  # one that is too small makes an operation exponential
        if self.used > self.collect_at:
            self._collect()
            if self._sifting_is_due():
                self._reorder(None)
                raise Reordered
            if self.used > self.limit:
                raise Overflow

    def _sifting_is_due(self) -> bool:
        """Up to `patience` times `sift_at`, it waits for operations to cost as much as it will."""
        paid: Index = self.effort // (len(self.order) + 1)
        most: Index = min(self.patience * self.sift_at, self.limit)
        return self.used > self.sift_at and (self.used > most or paid > self.used)

    def _double_cache(self) -> None:
        size: Index = len(self.cache)
        cache: Ints = zeros(2 * size)
        cache[:size] = self.cache
        cache[size:] = self.cache  # each entry's new place is one of its two copies
        self.cache = cache

    def _adopt(self, nodes: Ints, capacity: Index) -> None:
        """Take over these nodes, with room for `capacity`, which is a power of two."""
        if capacity > _MOST_NODES:
            raise MemoryError
        larger: Ints = zeros(4 * capacity)
        held: Ints = zeros(capacity)
        buckets, seen, queue = zeros(capacity), zeros(capacity), zeros(capacity)
        while len(self.cache) < 4 * min(capacity, _LARGEST_CACHE):
            self._double_cache()
        larger[: len(nodes)] = nodes
        held[: len(self.held)] = self.held
        node: Index
        for node in range(len(nodes) // 4, capacity):
            larger[4 * node] = _FREE
        self.nodes, self.held = larger, held
        self.buckets, self.seen, self.queue = buckets, seen, queue
        self._rehash()

    def _rehash(self) -> None:
        node: Int
        for node in range(len(self.buckets)):
            self.buckets[node] = 0
        self.free, self.used = 0, 1
        for node in range(len(self.buckets) - 1, 0, -1):
            at: Int = 4 * node
            if self.nodes[at] == _FREE:
                self.nodes[at + 3], self.free = self.free, node
            else:
                key: Index = _hash(self.nodes[at], self.nodes[at + 1], self.nodes[at + 2])
                key &= len(self.buckets) - 1
                self.nodes[at + 3], self.buckets[key] = self.buckets[key], node
                self.used += 1

    def _visit(self, edge: Int, count: Int) -> Int:
        if self.seen[edge >> 1]:
            return count
        self.seen[edge >> 1], self.queue[count] = True, edge >> 1
        return count + 1

    def _reach(self, count: Int) -> Int:
        """Extend the first `count` nodes of `queue` by all below them, and give the new count."""
        done: Int = 0
        while done < count:
            count = self._visit(self.nodes[4 * self.queue[done] + 1], count)
            count = self._visit(self.nodes[4 * self.queue[done] + 2], count)
            done += 1
        return count

    def _list(self, edge: Int) -> Int:
        """Put the nodes of one diagram into `queue`, and give their number."""
        count: Int = self._reach(self._visit(edge, 0))
        at: Int
        for at in range(count):
            self.seen[self.queue[at]] = False
        self.steps = min(self.steps + count // 4, 1 << 30)
        return count

    def _collect(self) -> None:
        at: Index
        count: Int = self._visit(_TRUE, 0)
        for at in range(self.depth):
            count = self._visit(self.pending[at], count)
        for at in range(len(self.held)):
            if self.held[at]:
                count = self._visit(2 * at, count)
        self._reach(count)
        for at in range(0, len(self.cache), 4):
            if not (
                self.seen[self.cache[at] >> 1]
                and self.seen[self.cache[at + 1] >> 1]
                and self.seen[max(self.cache[at + 2], 0) >> 1]
                and self.seen[self.cache[at + 3] >> 1]
            ):
                self.cache[at] = _TRUE  # which is never a first operand
        for at in range(len(self.seen)):
            if not self.seen[at]:
                self.nodes[4 * at] = _FREE
            self.seen[at] = False
        self._rehash()
        self._plan_collection()
        self.budget.compiled(len(self.seen) + len(self.cache) // 4)

    def _plan_collection(self) -> None:
        garbage = max(min(_GARBAGE, self.sift_at), len(self.cache) // _SCAN_PER_NODE)
        self.collect_at = self.used + max(self.used, min(garbage, self.limit))

    def _reorder(self, wanted: Sequence[int] | None) -> None:
        from qctl.base.solvers.bdd.sifting import arrange, sift
        from qctl.base.solvers.bdd.swapping import Swapper

        roots: Ints = zeros(len(self.held))
        roots[:] = self.held
        at: Int
        for at in range(self.depth):
            roots[self.pending[at] >> 1] += 1
        swapper = Swapper(self.nodes, roots, self.order, self.budget)
        if wanted is None:
            order = sift(swapper, self.order, self.blocks)
        else:
            order = arrange(swapper, self.order, list(wanted))
        nodes = swapper.by_level(order, len(roots))
        del swapper
        self.effort = 0
        self.cache = zeros(4)
        self._adopt(nodes, len(nodes) // 4)
        self.order, self.levels = order, sorted(range(len(order)), key=order.__getitem__)
        if self.sift_at < _MOST_NODES:  # it always rises, so that a restarted operation ends
            self.sift_at = max(2 * self.used, self.sift_at + self.sift_at // 4)
        self._plan_collection()

    def reorder(self, order: list[int] | None) -> None:
        """Collect the garbage, and move to `order`, or else sift."""
        self.depth = 0
        self._collect()
        self._reorder(order)
