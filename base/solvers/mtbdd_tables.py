# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The two containers of machine integers on which MTBDDs and their operations are built.

Compiled modules index `items` and `rows` directly. Both are replaced when the container grows, so
they are read from the container each time, and never kept in a local variable.
"""

from __future__ import annotations

from array import array
from typing import Any

import cython

from qctl.base.runtime.arrays import HUGE_PAGE, zeros
from qctl.base.runtime.errors import LimitExceeded

UNSET = -(2**31)  # no node and no number
_UNSET = cython.declare(cython.int, UNSET)
_ZERO = array("i", [0])
_FIRST_SIZE = 16
_SPARSE = cython.declare(cython.int, 64)  # slots wiped in order in the time that finding one takes
_MOST_ROWS = 2**28  # so that four times a row's number is a machine integer


def _enlarged(store: Any, count: cython.Py_ssize_t) -> Any:
    if count < HUGE_PAGE:
        return store + _ZERO * (count - len(store))
    larger = zeros(count)
    memoryview(larger)[: len(store)] = store
    return larger


def _require_room(rows: int) -> None:
    if rows >= _MOST_ROWS:
        raise LimitExceeded("a decision diagram has too many nodes")


class Vector:
    """A list of which `items[:size]` are in use."""

    def __init__(self, size: cython.Py_ssize_t = 0, item: cython.int = 0) -> None:
        """A list of `size` copies of `item`."""
        self.store: array[int] = zeros(max(size, _FIRST_SIZE))
        self.items: array[int] = self.store
        self.size = size
        at: cython.Py_ssize_t
        for at in range(size if item else 0):
            self.items[at] = item

    def push(self, item: cython.int) -> cython.int:
        """Append an item."""
        if self.size == len(self.items):
            self.reserve(self.size + 1)
        self.items[self.size] = item
        self.size += 1
        return 0

    def reserve(self, size: cython.Py_ssize_t) -> cython.int:
        """Make room for `size` items in all."""
        if size > len(self.items):
            self.items = self.store = _enlarged(self.store, max(size, 2 * len(self.items)))
        return 0

    def to_array(self) -> array[int]:
        """A copy of the items in use."""
        used: Any = self.store[: self.size]
        if isinstance(used, array):
            return used
        copy = array("i")
        copy.frombytes(used.cast("B"))
        return copy


class Triples:
    """Numbers triples of integers from 0, in the order in which they are first met.

    Triple `n` is `rows[4 * n : 4 * n + 3]`. The fourth integer of the row is the user's, and is
    `UNSET` at first. The index is a hash table with linear probing, at most half full. A slot holds
    `n + 1` in the bits of `mask` and the triple's hash in the others, so that a probe seldom reads
    the row of another triple.
    """

    def __init__(self) -> None:
        self.store: array[int] = zeros(4 * _FIRST_SIZE)
        self.rows: array[int] = self.store
        self.slots: array[int] = zeros(2 * _FIRST_SIZE)
        self.mask = 2 * _FIRST_SIZE - 1
        self.size = 0
        self.is_indexed = True

    def number(self, first: cython.int, second: cython.int, third: cython.int) -> cython.Py_ssize_t:
        """The number of a triple; the old `size` if it is new."""
        if not self.is_indexed:
            self.grow()
        code: cython.int = _hash(first, second, third)
        at: cython.int = self.probe(code, first, second, third)
        if self.slots[at]:
            return (self.slots[at] & self.mask) - 1
        if 2 * self.size > self.mask:
            self.grow()
            return self.number(first, second, third)
        row: cython.Py_ssize_t = 4 * self.size
        self.rows[row], self.rows[row + 1], self.rows[row + 2] = first, second, third
        self.rows[row + 3] = _UNSET
        self.size += 1
        self.slots[at] = (code & ~self.mask) | self.size
        return self.size - 1

    def find(self, first: cython.int, second: cython.int, third: cython.int) -> cython.Py_ssize_t:
        """The number of a triple, or -1 if it has none."""
        if not self.is_indexed:
            self.grow()
        at: cython.int = self.probe(_hash(first, second, third), first, second, third)
        return (self.slots[at] & self.mask) - 1

    def probe(
        self, code: cython.int, first: cython.int, second: cython.int, third: cython.int
    ) -> cython.int:
        """The slot of a triple with the hash `code`, or else the empty one where it would go."""
        at: cython.int = code & self.mask
        while self.slots[at]:
            if (self.slots[at] ^ code) <= self.mask:
                row: cython.Py_ssize_t = 4 * ((self.slots[at] & self.mask) - 1)
                if (
                    self.rows[row] == first
                    and self.rows[row + 1] == second
                    and self.rows[row + 2] == third
                ):
                    break
            at = (at + 1) & self.mask
        return at

    def row(self, number: cython.Py_ssize_t) -> tuple[int, int, int]:
        """The triple that has this number."""
        if not 0 <= number < self.size:
            raise IndexError(number)
        return self.rows[4 * number], self.rows[4 * number + 1], self.rows[4 * number + 2]

    def clear(self) -> cython.int:
        """Forget every triple and keep the room, in time linear in their number."""
        number: cython.Py_ssize_t
        if self.size > self.mask // _SPARSE or not self.is_indexed:
            for number in range(len(self.slots)):
                self.slots[number] = 0
        else:
            for number in range(self.size):
                at: cython.int = self.mask & _hash(
                    self.rows[4 * number], self.rows[4 * number + 1], self.rows[4 * number + 2]
                )
                while self.slots[at]:
                    self.slots[at] = 0
                    at = (at + 1) & self.mask
        self.size = 0
        return 0

    def code(self, first: cython.int, second: cython.int, third: cython.int) -> cython.int:
        """The hash of a triple, below 2³¹. Like those below, it is for compiled callers only."""
        return _hash(first, second, third)

    def append(self, first: cython.int, second: cython.int, third: cython.int) -> cython.Py_ssize_t:
        """As `number`, for a triple that is known to be new. The index waits until it is needed."""
        row: cython.Py_ssize_t = 4 * self.size
        if row == len(self.rows):
            _require_room(self.size)
            self.rows = self.store = _enlarged(self.store, 2 * row)
        self.rows[row], self.rows[row + 1], self.rows[row + 2] = first, second, third
        self.rows[row + 3] = _UNSET
        self.is_indexed = False
        self.size += 1
        return self.size - 1

    def grow(self) -> cython.int:
        """Make room for one more, and index all. A `MemoryError` leaves the table as it was."""
        number: cython.Py_ssize_t
        _require_room(self.size)
        room: cython.Py_ssize_t = (
            len(self.rows) // 4 * (2 if 4 * self.size == len(self.rows) else 1)
        )
        slots = zeros(2 * room)
        if 4 * room > len(self.rows):
            self.rows = self.store = _enlarged(self.store, 4 * room)
        self.slots, self.mask, self.is_indexed = slots, 2 * room - 1, True
        for number in range(self.size):
            code: cython.int = _hash(
                self.rows[4 * number], self.rows[4 * number + 1], self.rows[4 * number + 2]
            )
            at: cython.int = code & self.mask
            while self.slots[at]:
                at = (at + 1) & self.mask
            self.slots[at] = (code & ~self.mask) | (number + 1)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)  # type: ignore[no-untyped-call]
def _hash(first: cython.longlong, second: cython.longlong, third: cython.longlong) -> cython.int:
    """Mix three integers of 32 bits. No product reaches 2⁶³, so Python and C agree."""
    mixed: cython.longlong = first * 0x2545F491 + second * 0x3C6EF35F + third * 0x1B873593
    mixed = ((mixed ^ (mixed >> 29)) & 0x7FFFFFFF) * 0x5BD1E995
    return (mixed >> 16) & 0x7FFFFFFF
