# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The lines of PGSolver's files: some numbers, a list of numbers, a name, and a semicolon."""

from __future__ import annotations

from array import array
from typing import NamedTuple, TypeAlias

import cython

from qctl.base.runtime.budget import Budget

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Longs: TypeAlias = cython.typedef(cython.longlong[::1])  # type: ignore
Bytes: TypeAlias = cython.typedef(cython.const[cython.uchar][::1])  # type: ignore

_LARGE = cython.declare(cython.longlong, 10**17)  # one more digit makes 19


class Records(NamedTuple):
    """The list of record r is `items[offsets[r]:offsets[r + 1]]`."""

    starts: array[int]  # where each begins in the data
    columns: list[array[int]]
    offsets: array[int]
    items: array[int]


class Malformed(Exception):
    """The arguments are an offset in the data, and what should have been there."""


def scan(
    data: bytes, start: int, fields: list[str], item: str, many: bool, budget: Budget
) -> Records:
    """The records from `start` on. `fields` and `item` describe the numbers, for errors.

    With `many`, a list has one item or more and a name may follow. Otherwise it has at most one.
    """
    return _Scanner(data, start).records(fields, item, many, budget)


def narrowed(items: array[int], limit: int) -> array[int] | None:
    """The items in 32 bits each, or None if one is not below `limit`."""
    result = array("i", [0]) * len(items)
    wide: Longs = items
    narrow: Ints = result
    bound: cython.longlong = limit
    at: cython.Py_ssize_t
    for at in range(len(items)):
        if wide[at] >= bound:
            return None
        narrow[at] = wide[at]
    return result


@cython.final
@cython.cclass
class _Scanner:
    text: bytes
    data: Bytes
    at: cython.Py_ssize_t
    end: cython.Py_ssize_t
    token_end: cython.Py_ssize_t

    def __init__(self, data: bytes, start: int) -> None:
        self.text, self.at, self.end, self.token_end = data, start, len(data), start
        self.data = data + b"\0"  # stops every loop

    def records(self, fields: list[str], item: str, many: cython.bint, budget: Budget) -> Records:
        most = self.text.count(b";") + 1
        width: cython.Py_ssize_t = len(fields)
        starts, table = array("q", [0]) * most, array("q", [0]) * (most * width)
        offsets, items = array("i", [0]) * (most + 1), array("q", [0]) * most
        items += array("q", [0]) * self.text.count(b",")
        start_view: Longs = starts
        table_view: Longs = table
        offset_view: Ints = offsets
        item_view: Longs = items
        count: cython.Py_ssize_t = 0
        listed: cython.Py_ssize_t = 0
        field: cython.Py_ssize_t
        charged: cython.Py_ssize_t = self.at
        self.advance()
        while self.at < self.end:
            start_view[count] = self.at
            for field in range(width):
                table_view[count * width + field] = self.number(fields[field])
            if many or 48 <= self.data[self.at] <= 57:
                item_view[listed] = self.number(item)
                listed += 1
            while many and self.accept(ord(",")):
                item_view[listed] = self.number(item)
                listed += 1
            named: cython.bint = many and self.name()
            if not self.accept(ord(";")):
                choices = "',', a name in double quotes or ';'" if many and not named else "';'"
                raise self.fault(choices)
            count += 1
            offset_view[count] = listed
            if self.at - charged > 1 << 16:
                budget.compiled(self.at - charged)
                charged = self.at
        columns = [table[column : count * width : width] for column in range(width)]
        return Records(starts[:count], columns, offsets[: count + 1], items[:listed])

    def fault(self, expected: str) -> Malformed:
        """What is missing at the end of a line is reported there, not on the next line."""
        ended = self.at == self.end or b"\n" in self.text[self.token_end : self.at]
        inside = self.token_end > 0 and self.data[self.token_end - 1] != ord(";")
        return Malformed(self.token_end if ended and inside else self.at, expected)

    @cython.cfunc
    @cython.inline
    def advance(self) -> cython.bint:
        """End a token, and skip the white space after it."""
        at: cython.Py_ssize_t = self.at
        self.token_end = at
        while self.data[at] == 32 or 9 <= self.data[at] <= 13:
            at += 1
        self.at = at
        return True

    @cython.cfunc
    @cython.inline
    def accept(self, character: cython.uchar) -> cython.bint:
        if self.data[self.at] != character:
            return False
        self.at += 1
        return self.advance()

    @cython.cfunc
    def number(self, meaning: str) -> cython.longlong:
        at: cython.Py_ssize_t = self.at
        value: cython.longlong = 0
        while 48 <= self.data[at] <= 57:
            if value >= _LARGE:
                raise Malformed(self.at, f"{meaning} of at most 18 digits")
            value = 10 * value + self.data[at] - 48
            at += 1
        if at == self.at:
            raise self.fault(meaning)
        self.at = at
        self.advance()
        return value

    @cython.cfunc
    def name(self) -> cython.bint:
        """Skip a name if there is one. It ends on its line, or a lost quote would eat a vertex."""
        if self.data[self.at] != ord('"'):
            return False
        at: cython.Py_ssize_t = self.at + 1
        while self.data[at] != ord('"'):
            if at == self.end or self.data[at] == ord("\n"):
                raise Malformed(at, "the name's closing quote")
            at += 1
        self.at = at + 1
        return self.advance()
