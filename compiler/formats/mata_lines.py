# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The transition lines of a `.mata` file, which may be millions."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import TypeAlias

import cython

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd_tables import Vector
from qctl.compiler.finite.words.edges import Edges

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Bytes: TypeAlias = cython.typedef(cython.uchar[::1])  # type: ignore

_LINES_PER_CHARGE = cython.declare(cython.int, 1024)
_MOST_DIGITS = cython.declare(cython.int, 8)
# The kinds of characters. A plain line has signs in its label only, and nothing "other".
_END = cython.declare(cython.uchar, 1)
_SPACE = cython.declare(cython.uchar, 2)
_SIGN = cython.declare(cython.uchar, 3)
_OTHER = cython.declare(cython.uchar, 4)  # `?` stands for all that is not ASCII
_KIND_OF = {"\n": _END, " ": _SPACE} | dict.fromkeys("()&|!\\", _SIGN)
_KIND_OF |= dict.fromkeys('"#%@?', _OTHER)
_KINDS = bytes([_KIND_OF.get(chr(code), _OTHER if code < 32 else 0) for code in range(256)])


@cython.final
@cython.cclass
class TransitionLines:
    """Collects transitions. States and the texts of labels are numbered as they come."""

    names = cython.declare(list[str], visibility="readonly")  # of the states
    labels = cython.declare(dict[str, int], visibility="readonly")
    first_uses = cython.declare(list[int], visibility="readonly")  # the offset of each label
    triples: Vector  # source, label, target, source…
    # Most states are called q0, q1…, and an array finds those several times as fast as a `dict`.
    numbered: Vector
    named: dict[str, int]

    def __init__(self, characters: int) -> None:
        """For a text of so many characters."""
        self.names, self.labels, self.first_uses, self.named = [], {}, [], {}
        self.triples, self.numbered = Vector(), Vector(characters // 4)

    def state(self, name: str) -> int:
        """The number of a state."""
        return self.state_at(name, 0, len(name))

    @cython.cfunc
    def state_at(self, text: str, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.int:
        number: cython.int = -1
        at: cython.Py_ssize_t
        if start + 1 < end <= start + 1 + _MOST_DIGITS and text[start] == "q":
            number = 0 if text[start + 1] != "0" or end == start + 2 else -1
            for at in range(start + 1, end):
                digit: cython.int = ord(text[at]) - 48
                number = 10 * number + digit if number >= 0 and 0 <= digit <= 9 else -1
        if not 0 <= number < self.numbered.size:
            number = self.named.setdefault(name := text[start:end], len(self.names))
            if number == len(self.names):
                self.names.append(name)
            return number
        if not self.numbered.items[number]:
            self.names.append(text[start:end])
            self.numbered.items[number] = len(self.names)
        return self.numbered.items[number] - 1

    def scan(self, text: str, start: int, other: Callable[[int], int], budget: Budget) -> None:
        """Take the plain lines `STATE LABEL STATE` from `start` on.

        `other` is given the offset of any other line, and returns where the next one starts.
        """
        labels: dict[str, int] = self.labels
        triples: Vector = self.triples
        at: cython.Py_ssize_t = start
        size: cython.Py_ssize_t = len(text)
        kinds: Bytes = bytearray(text + "\n", "ascii", "replace").translate(_KINDS)
        lines: cython.int = 0
        charged: cython.Py_ssize_t = start
        while at < size:
            lines += 1
            if lines % _LINES_PER_CHARGE == 0:
                budget.compiled(at - charged)
                charged = at
            end: cython.Py_ssize_t = at
            first: cython.Py_ssize_t = -1  # the first and the last space
            last: cython.Py_ssize_t = -1
            sign: cython.Py_ssize_t = -1  # the last sign
            plain: cython.bint = True
            while kinds[end] != _END:
                if kinds[end] == _SPACE:
                    first, last = end if first < 0 else first, end
                elif kinds[end] == _SIGN:
                    sign, plain = end, plain and first >= 0
                elif kinds[end] == _OTHER:
                    plain = False
                end += 1
            if not plain or not at < first < last - 1 or not sign < last < end - 1:
                at = other(at)
                continue
            label: cython.int = labels.setdefault(text[first + 1 : last], len(labels))
            if label == len(self.first_uses):
                self.first_uses.append(first + 1)
            triples.push(self.state_at(text, at, first))
            triples.push(label)
            triples.push(self.state_at(text, last + 1, end))
            at = end + 1

    def add(self, source: str, label: str, target: str, offset: int) -> None:
        """Take one transition, whose label stands at `offset`."""
        if label not in self.labels:
            self.labels[label] = len(self.labels)
            self.first_uses.append(offset)
        self.triples.push(self.state(source))
        self.triples.push(self.labels[label])
        self.triples.push(self.state(target))

    def guarded(self, guards: Sequence[int]) -> array[int]:
        """The triples, with `guards[n]` for label n."""
        triples = self.triples.to_array()
        images: Ints = array("i", guards)
        flat: Ints = triples
        at: cython.Py_ssize_t
        for at in range(1, len(triples), 3):
            flat[at] = images[flat[at]]
        return triples


def transition_lines(
    edges: Edges, names: list[str], labels: dict[int, list[str]], budget: Budget
) -> str:
    """A line for each edge and each of the labels of its guard. `names` default to q0, q1…"""
    offsets: Ints = edges.offsets
    guards: Ints = edges.guards
    targets: Ints = edges.targets
    label: str
    blocks: list[str] = []
    pieces: list[str] = []
    state: cython.int
    edge: cython.int
    for state in range(len(offsets) - 1):
        source: str = names[state] if names else f"q{state}"
        for edge in range(offsets[state], offsets[state + 1]):
            target: str = names[targets[edge]] if names else f"q{targets[edge]}"
            for label in labels[guards[edge]]:
                pieces.append(f"{source} {label} {target}\n")  # noqa: PERF401
        if len(pieces) > _LINES_PER_CHARGE:
            blocks.append("".join(budget.scan(pieces)))
            pieces.clear()
    return "".join(blocks + pieces)
