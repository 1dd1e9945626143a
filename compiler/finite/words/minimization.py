# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Minimisation of a deterministic word automaton, by refining a partition of its states.

The signature of a state is its diagram with each successor replaced by the number of its block.
Diagrams are canonical, so a block is stable when the signatures of its states are one integer. Each
round splits the blocks by signature, as in Moore's algorithm. As in Hopcroft's, only the smaller
part of a split block takes a new number, so a state changes its number at most log n times, and the
next round recomputes only the nodes above the states that changed. A recomputed signature has a new
number among its leaves, and so differs from all the signatures that were left alone.

Building a signature costs a cache miss for each node. So the rounds use its fingerprint instead, a
hash that follows the same rule of reduction. Equal signatures have equal fingerprints, so every
split is right, but one may be overlooked. A last round with the signatures themselves finds out.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd import Manager
from qctl.base.solvers.mtbdd_tables import UNSET, Triples, Vector
from qctl.compiler.finite.words.dfa import Dfa, explore
from qctl.compiler.finite.words.reachability import predecessors

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_UNSET = cython.declare(cython.int, UNSET)
_ZERO = array("i", [0])
# Going through all nodes in order is some 10 times cheaper, for each node, than following edges
# backwards. So it is done as soon as more than one vertex in so many is seen to be affected.
_SWEEP_SHARE = cython.declare(cython.int, 32)
_FINGERPRINTS_PER_STEP = cython.declare(cython.int, 8)  # one takes about 7 ns


def minimize(dfa: Dfa, budget: Budget, fingerprint_bits: int = 31) -> Dfa:
    """The automaton with the fewest states that gives every word the same status.

    It is unique, down to the numbers of its states. Hopcroft, "An n log n algorithm for minimizing
    states in a finite automaton".
    """
    refinement: _Refinement = _Refinement(dfa, budget, fingerprint_bits)
    refinement.refine()
    return dfa if refinement.blocks == dfa.states else refinement.quotient()


@cython.final
@cython.cclass
class _Refinement:
    dfa: Dfa
    nodes: Triples
    roots: Ints
    states: cython.int
    signatures: Manager
    digits: cython.int  # the mask of a fingerprint
    images: Ints  # by vertex: the block of a state, the fingerprint or the signature of a node
    order: Ints  # the states, block after block
    place: Ints  # its inverse
    starts: Ints  # of each block in `order`
    ends: Ints
    blocks: cython.int
    changed: Vector  # states with a new block
    groups: Triples  # from a block and a signature to the last state found to have both
    earlier: Ints  # the state found before this one in its group
    reversed: cython.bint  # whether the next two are known
    source_offsets: Ints
    sources: Ints
    waiting: Ints  # by vertex: the children that have yet to be recomputed
    queue: Vector

    def __init__(self, dfa: Dfa, budget: Budget, fingerprint_bits: int) -> None:
        self.digits = (1 << fingerprint_bits) - 1
        self.dfa, self.nodes, self.roots = dfa, dfa.manager.nodes, dfa.roots
        self.states = states = dfa.states
        self.signatures, self.groups = Manager(budget), Triples()
        self.changed, self.queue = Vector(), Vector()
        self.images = _ZERO * (states + self.nodes.size)
        self.order, self.place, self.earlier = _ZERO * states, _ZERO * states, _ZERO * states
        self.starts, self.ends = _ZERO * states, _ZERO * states
        self.blocks, self.ends[0] = 1, states
        self.reversed = False

    @cython.cfunc
    def refine(self) -> cython.int:
        statuses: bytes = self.dfa.statuses
        state: cython.int
        for state in range(self.states):
            self.order[state] = self.place[state] = state
            self.enter(state, statuses[state])
        self.split()
        while self.blocks < self.states:
            self.sweep(False)
            while self.changed.size and self.blocks < self.states:
                self.propagate()
            if self.blocks < self.states:
                self.sweep(True)
                if not self.changed.size:
                    break
        return 0

    @cython.cfunc
    def sweep(self, exact: cython.bint) -> cython.int:
        """Split by every fingerprint, computed afresh; if `exact`, by every signature."""
        at: cython.int
        if exact:
            self.signatures.nodes.clear()
            for at in range(self.nodes.size):
                self.images[self.states + at] = self.signatures.make(
                    self.nodes.rows[4 * at],
                    self.image(self.nodes.rows[4 * at + 1]),
                    self.image(self.nodes.rows[4 * at + 2]),
                )
                self.signatures.charge(1)
        else:
            for at in range(self.nodes.size):
                self.recompute(at)
            self.signatures.charge(self.nodes.size // _FINGERPRINTS_PER_STEP)
        for at in range(self.states):
            self.enter(at, self.image(self.roots[at]))
        return self.split()

    @cython.cfunc
    def propagate(self) -> cython.int:
        """Split by the fingerprints above the changed states, recomputed children first."""
        allowed: cython.Py_ssize_t = len(self.images) // _SWEEP_SHARE
        if self.changed.size > self.states // _SWEEP_SHARE:
            return self.sweep(False)
        if not self.reversed:
            self.source_offsets, self.sources = predecessors(self.dfa, self.signatures.budget)
            self.reversed, self.waiting = True, _ZERO * len(self.images)
        queue: Vector = self.queue
        at: cython.Py_ssize_t
        edge: cython.int
        step: cython.int
        for step in range(1, -2, -2):  # count the changed children, then count them off
            queue.size = 0
            for at in range(self.changed.size):
                queue.push(self.changed.items[at])
            while queue.size:
                allowed -= step > 0
                if allowed < 0:
                    self.waiting = _ZERO * len(self.images)
                    return self.sweep(False)
                queue.size -= 1
                vertex: cython.int = queue.items[queue.size]
                for edge in range(self.source_offsets[vertex], self.source_offsets[vertex + 1]):
                    parent: cython.int = self.sources[edge]
                    self.waiting[parent] += step
                    if step > 0:
                        if parent >= self.states and self.waiting[parent] == 1:
                            queue.push(parent)
                    elif self.waiting[parent] == 0 and parent >= self.states:
                        self.recompute(parent - self.states)
                        self.signatures.charge(1)
                        queue.push(parent)
                    elif self.waiting[parent] == 0:
                        self.enter(parent, self.images[vertex])
        return self.split()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)  # type: ignore[no-untyped-call]
    def image(self, node: cython.int) -> cython.int:
        return self.images[node if node >= 0 else self.states + ~node]  # type: ignore[no-any-return]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)  # type: ignore[no-untyped-call]
    def recompute(self, number: cython.Py_ssize_t) -> cython.int:
        low: cython.int = self.image(self.nodes.rows[4 * number + 1])
        high: cython.int = self.image(self.nodes.rows[4 * number + 2])
        code: cython.int = self.nodes.code(self.nodes.rows[4 * number], low, high)
        self.images[self.states + number] = low if low == high else ~(code & self.digits)
        return 0

    @cython.cfunc
    def enter(self, state: cython.int, signature: cython.int) -> cython.int:
        """Put a state in the group of those with its block and signature."""
        block: cython.int = self.images[state]
        if self.ends[block] - self.starts[block] > 1:
            entry: cython.Py_ssize_t = 4 * self.groups.number(block, signature, 0) + 3
            self.earlier[state] = self.groups.rows[entry]
            self.groups.rows[entry] = state
        return self.signatures.charge(1)

    @cython.cfunc
    def split(self) -> cython.int:
        """Part each group from the rest of its block."""
        group: cython.Py_ssize_t
        at: cython.int
        self.changed.size = 0
        for group in range(self.groups.size):
            state: cython.int = self.groups.rows[4 * group + 3]
            block: cython.int = self.images[state]
            start: cython.int = self.starts[block]
            end: cython.int = self.ends[block]
            middle: cython.int = start
            while state != _UNSET:
                other: cython.int = self.order[middle]
                self.order[self.place[state]], self.place[other] = other, self.place[state]
                self.order[middle], self.place[state] = state, middle
                middle += 1
                state = self.earlier[state]
            if middle == end:
                continue
            if middle - start <= end - middle:
                self.starts[block] = end = middle
            else:
                self.ends[block] = start = middle
            self.starts[self.blocks], self.ends[self.blocks] = start, end
            for at in range(start, end):
                self.images[self.order[at]] = self.blocks
                self.changed.push(self.order[at])
            self.blocks += 1
        self.groups.clear()
        return 0

    def quotient(self) -> Dfa:
        """The automaton of the blocks, once they are stable."""
        roots: Vector = Vector(self.blocks)
        statuses = bytearray(self.blocks)
        old: bytes = self.dfa.statuses
        block: cython.int
        for block in range(self.blocks):
            state: cython.int = self.order[self.starts[block]]
            roots.items[block], statuses[block] = self.image(self.roots[state]), old[state]
        return explore(
            self.signatures,
            roots.to_array().__getitem__,
            statuses.__getitem__,
            self.signatures.budget,
            self.images[0],
        )
