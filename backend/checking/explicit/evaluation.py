# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Decide each gate of a circuit at each state of a model, one component after the other.

Where all cycles of a component favour one player, the other wins exactly where they can force the
play out to a position that they have won: an attractor. It is found with a counter for each
position, from the two graphs side by side, and the game is never stored. With two priorities, a
few attractors in turn usually do. What is left goes to the parity game solver.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.backend.checking.explicit import circuit as modes
from qctl.backend.checking.explicit import gates
from qctl.backend.checking.explicit.circuit import LayeredCircuit
from qctl.backend.checking.explicit.game import play
from qctl.base.graphs.search import Graph, reversed_graph
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.frontend.models.kripke import Kripke

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Flags: TypeAlias = cython.typedef(cython.uchar[::1])  # type: ignore

_ALL = cython.declare(cython.int, gates.ALL)
_ANY = cython.declare(cython.int, gates.ANY)
_AT_LEAST = cython.declare(cython.int, gates.AT_LEAST)
_STEP = cython.declare(cython.int, gates.STEP)
_HAS = cython.declare(cython.int, gates.HAS)
_NEVER = cython.declare(cython.int, 2**31 - 1)  # a counter that does not run out
_ZERO = array("i", [0])
_ROUNDS = 6  # of attractors, before the solver, which is linear on long chains, takes over


def greatest_degree(model: Kripke) -> int:
    """The most edges that leave one state."""
    offsets: Ints = model.offsets
    degree: cython.int = 0
    state: cython.int
    for state in range(len(model)):
        degree = max(degree, offsets[state + 1] - offsets[state])
    return degree


def evaluate(circuit: LayeredCircuit, model: Kripke, budget: Budget) -> list[bytearray]:
    """The value of each entry at each state."""
    size = len(model)
    if circuit.widest * size >= 2**31:
        raise LimitExceeded("the membership game has more than 2^31 positions in one component")
    table = bytearray(circuit.row_count * size)
    if table:
        _Evaluation(circuit, model, table, budget).run()
    starts = [circuit.rows[entry] * size for entry in circuit.entries]
    return [table[start : start + size] for start in starts]


@cython.final
@cython.cclass
class _Evaluation:
    circuit: LayeredCircuit
    model: Kripke
    budget: Budget
    steps: cython.longlong  # not yet charged to the budget
    size: cython.Py_ssize_t
    offsets: Ints
    targets: Ints
    reversed: cython.bint
    source_offsets: Ints
    sources: Ints
    kinds: Ints
    numbers: Ints
    ranks: Ints
    rows: Ints
    operand_offsets: Ints
    operands: Ints
    reader_offsets: Ints
    readers: Ints
    table: Flags  # gate g at state s is table[rows[g] * size + s]
    missing: Ints  # for each position of the component, how many more inputs must reach the goal
    queue: Ints

    def __init__(
        self, circuit: LayeredCircuit, model: Kripke, table: bytearray, budget: Budget
    ) -> None:
        self.circuit, self.model, self.budget, self.table = circuit, model, budget, table
        self.steps, self.size, self.reversed = 0, len(model), False
        self.offsets, self.targets = model.offsets, model.targets
        self.kinds, self.numbers, self.rows = circuit.kinds, circuit.numbers, circuit.rows
        self.ranks = circuit.priorities
        self.operand_offsets, self.operands = circuit.operand_offsets, circuit.operands
        self.reader_offsets, self.readers = circuit.reader_offsets, circuit.readers
        self.missing = _ZERO * (circuit.widest * self.size)

    def run(self) -> None:
        bounds = self.circuit.bounds
        for component, mode in enumerate(self.circuit.modes):
            first: cython.int = bounds[component]
            end: cython.int = bounds[component + 1]
            if self.kinds[first] >= _HAS:
                self.label(first)
            elif mode == modes.ACYCLIC:
                self.count(first, first, 1)
                self.settle(first)
            elif mode == modes.MIXED:
                if not self.alternate(first, end):
                    self.bracket(first, end)
            else:
                self.fixpoint(first, end, 1 if mode == modes.LEAST else 0)
        self.budget.compiled(self.steps)

    @cython.cfunc
    def charge(self, steps: cython.longlong) -> cython.int:
        self.steps += steps
        if self.steps > 1 << 16:
            self.budget.compiled(self.steps)
            self.steps = 0
        return 0

    @cython.cfunc
    def label(self, gate: cython.int) -> None:
        table: Flags = self.table
        row: cython.Py_ssize_t = self.rows[gate] * self.size
        present: cython.uchar = self.kinds[gate] == _HAS
        at: cython.Py_ssize_t
        for at in range(row, row + self.size):
            table[at] = 1 - present
        labelled = self.model.labels.get(self.circuit.names[self.numbers[gate]])
        if labelled:
            states: Ints = labelled
            for at in range(len(states)):
                table[row + states[at]] = present
        self.charge(100 + self.size)

    @cython.cfunc
    def count(self, gate: cython.int, first: cython.int, goal: cython.uchar) -> None:
        """Set the gate's counters. Only the gates below `first` have their values yet."""
        table: Flags = self.table
        missing: Ints = self.missing
        offsets: Ints = self.offsets
        targets: Ints = self.targets
        size: cython.Py_ssize_t = self.size
        base: cython.Py_ssize_t = (gate - first) * size
        kind: cython.int = self.kinds[gate]
        number: cython.int = self.numbers[gate]
        start: cython.int = self.operand_offsets[gate]
        inputs: cython.int = self.operand_offsets[gate + 1] - start
        state: cython.Py_ssize_t
        at: cython.int
        if kind <= _ANY:
            needed: cython.int = inputs if (kind == _ALL) == goal else 1
            for state in range(size):
                missing[base + state] = needed
            for at in range(start, start + inputs):
                if self.operands[at] < first:
                    row: cython.Py_ssize_t = self.rows[self.operands[at]] * size
                    for state in range(size):
                        missing[base + state] -= table[row + state] == goal
            self.charge(100 + size * (1 + inputs))
            return
        known: cython.bint = self.operands[start] < first
        row = self.rows[self.operands[start]] * size
        for state in range(size):
            low: cython.int = offsets[state]
            high: cython.int = offsets[state + 1]
            if kind == _STEP:
                low += min(number, high - low)
                high, needed = min(high, low + 1), 1
            else:
                needed = number if kind == _AT_LEAST else high - low - number
            if not goal:
                needed = high - low - needed + 1
            if known:
                for at in range(low, high):
                    needed -= table[row + targets[at]] == goal
            missing[base + state] = needed
        self.charge(100 + size + offsets[size])

    @cython.cfunc
    def settle(self, gate: cython.int) -> None:
        table: Flags = self.table
        missing: Ints = self.missing
        row: cython.Py_ssize_t = self.rows[gate] * self.size
        state: cython.Py_ssize_t
        for state in range(self.size):
            table[row + state] = missing[state] <= 0

    @cython.cfunc
    def fixpoint(self, first: cython.int, end: cython.int, goal: cython.uchar) -> None:
        """The least fixpoint of a component if `goal` is 1, and the greatest if it is 0."""
        for gate in range(first, end):
            self.count(gate, first, goal)
        self.attract(first, end, goal)

    @cython.cfunc
    def attract(self, first: cython.int, end: cython.int, goal: cython.uchar) -> None:
        """Spread `goal` from the positions whose counters have run out. The rest get the other."""
        if not self.reversed:
            graph = Graph(self.model.offsets, self.model.targets)
            self.source_offsets, self.sources = reversed_graph(graph, self.budget)
            self.reversed, self.queue = True, _ZERO * (len(self.missing) + 1)
        table: Flags = self.table
        missing: Ints = self.missing
        queue: Ints = self.queue
        size: cython.int = self.size
        head: cython.int = 0
        tail: cython.int = 0
        gate: cython.int
        state: cython.int
        at: cython.int
        edge: cython.int
        for at in range((end - first) * size):
            queue[tail] = at
            tail += missing[at] <= 0
        while head < tail:
            gate, state = first + queue[head] // size, queue[head] % size
            head += 1
            for at in range(self.reader_offsets[gate], self.reader_offsets[gate + 1]):
                reader: cython.int = self.readers[at]
                base: cython.int = (reader - first) * size
                if self.kinds[reader] <= _ANY:
                    missing[base + state] -= 1
                    queue[tail] = base + state  # kept or overwritten: a branch would mispredict
                    tail += missing[base + state] == 0
                    self.steps += 2
                    continue
                any_edge: cython.bint = self.kinds[reader] != _STEP
                for edge in range(self.source_offsets[state], self.source_offsets[state + 1]):
                    source: cython.int = self.sources[edge]
                    if any_edge or self.leads(source, self.numbers[reader], state):
                        missing[base + source] -= 1
                        queue[tail] = base + source
                        tail += missing[base + source] == 0
                self.steps += 2 + 2 * (self.source_offsets[state + 1] - self.source_offsets[state])
            if self.steps > 1 << 16:
                self.charge(0)
        for gate in range(first, end):
            row: cython.Py_ssize_t = self.rows[gate] * self.size
            base = (gate - first) * size
            for state in range(size):
                table[row + state] = (missing[base + state] <= 0) == goal

    @cython.cfunc
    def leads(self, source: cython.int, direction: cython.int, target: cython.int) -> cython.bint:
        first: cython.int = self.offsets[source]
        inside: cython.bint = direction < self.offsets[source + 1] - first
        found: cython.bint = inside and self.targets[first + direction] == target
        return found

    @cython.cfunc
    def alternate(self, first: cython.int, end: cython.int) -> cython.bint:
        """Try to decide a Büchi or co-Büchi component by attractors alone.

        One player must reach the states of the lesser priority again and again. They lose where
        they cannot reach one that still stands, and where the other can force the play there.
        """
        least: cython.int = min(self.circuit.priorities[first:end])
        if max(self.circuit.priorities[first:end]) > least + 1:
            return False
        goal: cython.uchar = 1 - least % 2
        gate: cython.int
        self.fixpoint(first, end, 1 - goal)
        for _ in range(_ROUNDS):
            for gate in range(first, end):
                self.count(gate, first, goal)
                if self.ranks[gate] == least:
                    self.keep(gate, first, goal, True)
            self.attract(first, end, goal)
            stable: cython.bint = True
            for gate in range(first, end):
                stable = stable and (self.ranks[gate] > least or self.follows(gate, goal))
            if stable:
                return True
            for gate in range(first, end):
                self.count(gate, first, 1 - goal)
                self.keep(gate, first, 1 - goal, False)
            self.attract(first, end, 1 - goal)
        return False

    @cython.cfunc
    def keep(
        self, gate: cython.int, first: cython.int, goal: cython.uchar, frozen: cython.bint
    ) -> None:
        """Let the gate keep `goal` where it has it and, if `frozen`, gain it nowhere else."""
        row: cython.Py_ssize_t = self.rows[gate] * self.size
        base: cython.Py_ssize_t = (gate - first) * self.size
        state: cython.Py_ssize_t
        for state in range(self.size):
            if self.table[row + state] == goal:
                self.missing[base + state] = 0
            elif frozen:
                self.missing[base + state] = _NEVER

    @cython.cfunc
    def follows(self, gate: cython.int, goal: cython.uchar) -> cython.bint:
        """Whether an automaton state has `goal` only where its transition has."""
        row: cython.Py_ssize_t = self.rows[gate] * self.size
        source: cython.Py_ssize_t = self.rows[self.operands[self.operand_offsets[gate]]] * self.size
        state: cython.Py_ssize_t
        for state in range(self.size):
            if self.table[row + state] == goal != self.table[source + state]:
                return False
        return True

    @cython.cfunc
    def bracket(self, first: cython.int, end: cython.int) -> None:
        """Decide a component with both parities: play out what lies between its two fixpoints."""
        size: cython.Py_ssize_t = self.size
        surely: Flags = bytearray((end - first) * size)
        gate: cython.int
        at: cython.Py_ssize_t
        self.fixpoint(first, end, 1)
        for at in range((end - first) * size):
            surely[at] = self.missing[at] <= 0
        self.fixpoint(first, end, 0)
        for gate in range(first, end):
            row: cython.Py_ssize_t = self.rows[gate] * size
            for at in range(size):
                # 0 if the greatest fixpoint fails, 1 if the least holds, and otherwise 2.
                self.table[row + at] *= 2 - surely[(gate - first) * size + at]
        play(self.circuit, first, end, self.model, self.table, self.missing, self.budget)
