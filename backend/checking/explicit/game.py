# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The parity game on the positions of one component that no attractor has decided.

A position needs k of its n open inputs. Even picks one if k is 1, and Odd picks one if k is n.
Otherwise Even goes through the inputs in order, and skips or claims each, and Odd may challenge a
claim. That takes a grid of k(n - k + 1) pairs of vertices, by how many were claimed and skipped.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.backend.checking.explicit import gates
from qctl.backend.checking.explicit.circuit import LayeredCircuit
from qctl.base.games.arena import Arena
from qctl.base.games.zielonka import solve
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.frontend.models.kripke import Kripke

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Flags: TypeAlias = cython.typedef(cython.uchar[::1])  # type: ignore

_ALL = cython.declare(cython.int, gates.ALL)
_ANY = cython.declare(cython.int, gates.ANY)
_AT_LEAST = cython.declare(cython.int, gates.AT_LEAST)
_STEP = cython.declare(cython.int, gates.STEP)
_OPEN = cython.declare(cython.int, 2)
_ZERO = array("i", [0])


def play(
    circuit: LayeredCircuit,
    first: int,
    end: int,
    model: Kripke,
    table: object,
    scratch: object,
    budget: Budget,
) -> None:
    """Replace each 2 in the rows of the gates from `first` to `end` by the position's value.

    `table` holds the rows, and `scratch` has an int for each position of these gates.
    """
    game = _Game(circuit, first, end, model, table, scratch, budget)
    if game.measure():
        game.record(solve(game.arena(), budget).winners)


@cython.final
@cython.cclass
class _Game:
    budget: Budget
    first: cython.int
    end: cython.int
    size: cython.Py_ssize_t
    model_offsets: Ints
    model_targets: Ints
    kinds: Ints
    numbers: Ints
    ranks: Ints
    rows: Ints
    operand_offsets: Ints
    operands: Ints
    table: Flags
    vertices: Ints  # the vertex of each open position
    inputs: Ints  # the open inputs of the position at hand
    input_count: cython.int
    vertex_count: cython.longlong
    edge_count: cython.longlong
    owners: Flags
    offsets: Ints
    targets: Ints

    def __init__(
        self,
        circuit: LayeredCircuit,
        first: int,
        end: int,
        model: Kripke,
        table: object,
        scratch: object,
        budget: Budget,
    ) -> None:
        self.budget, self.first, self.end, self.size = budget, first, end, len(model)
        self.model_offsets, self.model_targets = model.offsets, model.targets
        self.kinds, self.numbers, self.ranks = circuit.kinds, circuit.numbers, circuit.priorities
        self.operand_offsets, self.operands = circuit.operand_offsets, circuit.operands
        self.rows, self.table, self.vertices = circuit.rows, table, scratch
        self.inputs = _ZERO * 16

    @cython.cfunc
    def gather(self, gate: cython.int, state: cython.Py_ssize_t) -> cython.int:
        """Collect the open inputs of an open position. Returns how many of them it needs."""
        kind: cython.int = self.kinds[gate]
        low: cython.int = self.operand_offsets[gate]
        high: cython.int = self.operand_offsets[gate + 1]
        operand: cython.int = self.operands[low]
        needed: cython.int = high - low if kind == _ALL else 1
        if kind > _ANY:
            low, high = self.model_offsets[state], self.model_offsets[state + 1]
            if kind == _STEP:
                low += self.numbers[gate]
                high = low + 1
            else:
                number: cython.int = self.numbers[gate]
                needed = number if kind == _AT_LEAST else high - low - number
        if high - low > len(self.inputs):
            self.inputs = _ZERO * (high - low)
        self.input_count = 0
        at: cython.int
        for at in range(low, high):
            if kind > _ANY:
                state = self.model_targets[at]
            else:
                operand = self.operands[at]
            value: cython.uchar = self.table[self.rows[operand] * self.size + state]
            if value == _OPEN:
                self.inputs[self.input_count] = (operand - self.first) * self.size + state
                self.input_count += 1
            else:
                needed -= value
        return needed

    def measure(self) -> bool:
        """Number the vertices and count the edges. False if nothing is open."""
        vertices: cython.longlong = 0
        edges: cython.longlong = 0
        gate: cython.int
        state: cython.Py_ssize_t
        for gate in range(self.first, self.end):
            before: cython.longlong = edges
            for state in range(self.size):
                if self.table[self.rows[gate] * self.size + state] != _OPEN:
                    continue
                self.vertices[(gate - self.first) * self.size + state] = vertices
                needed: cython.longlong = self.gather(gate, state)
                spare: cython.longlong = self.input_count - needed
                if needed == 1 or spare == 0:
                    vertices += 1
                    edges += self.input_count
                else:
                    vertices += 2 * needed * (spare + 1)
                    edges += 4 * needed * (spare + 1) - needed - (spare + 1)
            self.budget.compiled(self.size + edges - before)
        if edges >= 2**31:
            raise LimitExceeded("the membership game has more than 2^31 edges")
        self.vertex_count, self.edge_count = vertices, edges
        return vertices > 0

    def arena(self) -> Arena:
        owners, priorities = bytearray(self.vertex_count), _ZERO * self.vertex_count
        arena = Arena(owners, priorities, _ZERO * (self.vertex_count + 1), _ZERO * self.edge_count)
        self.owners, self.offsets, self.targets = owners, arena.offsets, arena.targets
        ranks: Ints = priorities
        self.vertex_count = self.edge_count = 0
        gate: cython.int
        state: cython.Py_ssize_t
        at: cython.int
        for gate in range(self.first, self.end):
            before: cython.int = self.vertex_count
            for state in range(self.size):
                if self.table[self.rows[gate] * self.size + state] != _OPEN:
                    continue
                needed: cython.int = self.gather(gate, state)
                if needed == 1 or needed == self.input_count:
                    for at in range(self.input_count):
                        self.add_edge(self.vertices[self.inputs[at]])
                    self.add_vertex(needed > 1)
                else:
                    self.add_grid(needed, self.input_count - needed)
            for at in range(before, self.vertex_count):
                ranks[at] = self.ranks[gate]
            self.budget.compiled(self.size + self.edge_count - self.offsets[before])
        return arena

    @cython.cfunc
    def add_grid(self, needed: cython.int, spare: cython.int) -> None:
        claimed: cython.int
        skipped: cython.int
        for claimed in range(needed):
            for skipped in range(spare + 1):
                choice: cython.int = self.vertex_count
                self.add_edge(choice + 1)
                if skipped < spare:
                    self.add_edge(choice + 2)
                self.add_vertex(0)
                self.add_edge(self.vertices[self.inputs[claimed + skipped]])
                if claimed + 1 < needed:
                    self.add_edge(choice + 2 * (spare + 1))
                self.add_vertex(1)
            if spare > 256:
                self.budget.compiled(spare)

    @cython.cfunc
    @cython.inline
    def add_edge(self, target: cython.int) -> None:
        self.targets[self.edge_count] = target
        self.edge_count += 1

    @cython.cfunc
    @cython.inline
    def add_vertex(self, owner: cython.uchar) -> None:
        """The vertex that has the edges added since the last one."""
        self.owners[self.vertex_count] = owner
        self.vertex_count += 1
        self.offsets[self.vertex_count] = self.edge_count

    def record(self, winners: Flags) -> None:
        gate: cython.int
        state: cython.Py_ssize_t
        for gate in range(self.first, self.end):
            row: cython.Py_ssize_t = self.rows[gate] * self.size
            for state in range(self.size):
                if self.table[row + state] == _OPEN:
                    vertex: cython.int = self.vertices[(gate - self.first) * self.size + state]
                    self.table[row + state] = 1 - winners[vertex]
