# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Minimisation of a deterministic tree automaton, by refining a partition of its states.

The signature of an entry is its diagram with each state replaced by the number of its block.
Diagrams are canonical, so two rows, or two columns, agree just if their signatures are the same
integers. A round splits each block by the rows and the columns of its states, until none splits.
Rows and columns that then agree are merged too. Brainerd, "The minimalization of tree automata".
"""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable
from typing import TypeAlias

import cython

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd import Manager
from qctl.base.solvers.mtbdd_tables import Triples, Vector
from qctl.compiler.finite.trees.dta import Construction, Dta
from qctl.compiler.finite.words.dfa import Renumbering

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore


def minimize(dta: Dta, budget: Budget) -> Dta:
    """The automaton with the fewest states, rows and columns that gives every tree its status."""
    width, blocks = dta.width, _classes(dta.statuses)
    while True:
        budget.compiled(len(dta.roots))
        signatures = Manager(budget)
        table = _signatures(dta, blocks, signatures)
        distinct: dict[bytes, int] = {}
        rows = [
            distinct.setdefault(table[at : at + width].tobytes(), len(distinct))
            for at in range(0, len(table), width)
        ]
        table = array("i", b"".join(distinct))
        columns = _classes([table[at::width].tobytes() for at in range(width)])
        sides = [(rows[r], columns[c]) for r, c in zip(dta.rows, dta.columns, strict=True)]
        finer = _classes(zip(blocks, budget.scan(sides), strict=True))
        if finer == blocks:
            return _Quotient(dta, blocks, sides, table, signatures).build()
        blocks = finer


def _classes(keys: Iterable[Hashable]) -> array[int]:
    """A number for each key, from 0, in the order of first occurrence."""
    numbers: dict[Hashable, int] = {}
    return array("i", [numbers.setdefault(key, len(numbers)) for key in keys])


def _signatures(dta: Dta, blocks: Ints, target: Manager) -> array[int]:
    source: Manager = dta.manager
    nodes: Triples = source.nodes
    images: Vector = Vector(nodes.size)
    at: cython.Py_ssize_t
    for at in range(nodes.size):
        low: cython.int = nodes.rows[4 * at + 1]
        high: cython.int = nodes.rows[4 * at + 2]
        low = blocks[low] if low >= 0 else images.items[~low]
        high = blocks[high] if high >= 0 else images.items[~high]
        images.items[at] = target.make(nodes.rows[4 * at], low, high)
        target.charge(1)
    table = dta.roots[:]
    entries: Ints = table
    for at in range(len(entries)):
        entry: cython.int = entries[at]
        entries[at] = blocks[entry] if entry >= 0 else images.items[~entry]
    return table


@cython.final
@cython.cclass
class _Quotient(Construction):
    dta: Dta
    width: cython.Py_ssize_t
    table: Ints  # of signatures, with one row for each class of rows
    copy: Renumbering
    member: dict[int, int]  # a state of each block
    sides: list[tuple[int, int]]  # for each old state, the classes of its row and of its column
    places: Vector  # for each new state, its row and its column in `table`

    def __init__(
        self,
        dta: Dta,
        blocks: array[int],
        sides: list[tuple[int, int]],
        table: array[int],
        signatures: Manager,
    ) -> None:
        Construction.__init__(self, Manager(signatures.budget))
        self.dta, self.width, self.table, self.sides = dta, dta.width, table, sides
        self.member = {block: state for state, block in enumerate(blocks)}
        self.copy, self.places = Renumbering(self.manager, signatures), Vector()
        self.copy(0)

    def met(self) -> int:
        return self.copy.met.size

    def describe(self, state: int) -> tuple[Hashable, Hashable, int]:
        old = self.member[self.copy.met.items[state]]
        row, column = self.sides[old]
        self.places.push(row)
        self.places.push(self.dta.columns[old])
        return row, column, self.dta.statuses[old]

    @cython.cfunc
    def transition(self, left: cython.int, right: cython.int) -> cython.int:
        row: cython.Py_ssize_t = self.places.items[2 * left]
        return self.copy.run(self.table[row * self.width + self.places.items[2 * right + 1]], 0, 0)
