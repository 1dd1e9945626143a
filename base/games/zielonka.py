# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Zielonka's algorithm, with every subgame split into strongly connected components.

In a subgame, let p be the player whom the least priority favours. Remove p's attractor to that
priority, and solve the rest. If the opponent wins nothing there, p wins everywhere: a play stays in
the rest from some point on, or sees the least priority for ever. Otherwise what the opponent wins
there is won in the whole subgame, since p cannot leave the rest. It is removed with its attractor,
and what remains is solved again.

Subgames are the segments of `attractors`. On the rare game that takes the recursion hundreds of
passes, it shares its time with tangle learning, and the first to finish answers.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.base.games.arena import Arena, Solution
from qctl.base.games.attractors import Attractors
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import Race, Steps

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_SPLIT = cython.declare(cython.int, 0)  # the three kinds of task
_COMPONENT = cython.declare(cython.int, 1)
_CONCLUDE = cython.declare(cython.int, 2)
_INFINITY = cython.declare(cython.int, 2**31 - 1)
_ZERO = array("i", [0])
_HEAD_START = 2  # units of work for each vertex and edge
_START = 20  # units of work to set a solver up
_LEAST_TURN = 1000


def solve(arena: Arena, budget: Budget) -> Solution:
    """The winner of each vertex, and a positional winning strategy for both players.

    Priorities are not negative. Takes linear space, and linear time if the priorities of each
    component have one parity. Zielonka, "Infinite games on finitely coloured graphs".
    """
    if not arena:
        return Solution(bytearray(), array("i"))
    budget.spend(_START)
    solver = _Solver(arena, budget)
    solution = solver.solution
    turn = _HEAD_START * (len(arena) + len(arena.targets)) + _LEAST_TURN
    if solver.run(turn):
        return solution
    from qctl.base.games.tangles import learn_tangles

    def recursion() -> Steps[Solution]:
        while not solver.run(turn):
            yield
        return solution

    race: Race[Solution] = Race(budget)
    race.enter("", recursion())
    race.enter("", learn_tangles(arena, budget))
    return race.run()


@cython.final
@cython.cclass
class _Solver(Attractors):
    priorities: Ints
    tasks: Ints
    pending: cython.Py_ssize_t

    def __init__(self, arena: Arena, budget: Budget) -> None:
        super().__init__(arena, budget)
        self.priorities = arena.priorities
        self.tasks = _ZERO * (self.size + 1) * 4  # each waiting task has a vertex of its own
        self.pending = 0
        self.push(_SPLIT, 0, 0, self.size)

    def run(self, work: cython.longlong) -> bool:
        """Go on for about so much work. True if the game is solved."""
        end: cython.longlong = self.charged + work
        while self.pending:
            if self.charged > end:
                return False
            self.pending -= 4
            kind: cython.int = self.tasks[self.pending]
            low: cython.int = self.tasks[self.pending + 1]
            middle: cython.int = self.tasks[self.pending + 2]
            high: cython.int = self.tasks[self.pending + 3]
            if kind == _SPLIT:
                self.split(low, high)
            elif kind == _COMPONENT:
                self.component(low, middle, high)
            else:
                self.conclude(low, middle, high)
        self.settle()
        return True

    @cython.cfunc
    def push(self, kind: cython.int, low: cython.int, middle: cython.int, high: cython.int) -> None:
        self.tasks[self.pending], self.tasks[self.pending + 1] = kind, low
        self.tasks[self.pending + 2], self.tasks[self.pending + 3] = middle, high
        self.pending += 4

    @cython.cfunc
    def split(self, low: cython.int, high: cython.int) -> None:
        """Sort a subgame by component, and schedule each so that the bottom one comes first."""
        number: cython.int
        for number in range(self.sort(low, high) - 1, -1, -1):
            self.push(_COMPONENT, low, self.ends[number - 1] if number else low, self.ends[number])

    @cython.cfunc
    def component(self, low: cython.int, middle: cython.int, high: cython.int) -> None:
        """Start on the component [middle, high), whose exits lead to the solved [low, middle)."""
        if low < middle or middle + 1 == high:  # else it has no exit and no dead end
            middle = self.attract(1, low, self.attract(0, low, middle, high), high)
        if middle == high:
            return
        even: cython.int = _INFINITY
        odd: cython.int = _INFINITY
        at: cython.int
        for at in range(middle, high):
            priority: cython.int = self.priorities[self.order[at]]
            if priority & 1:
                odd = min(odd, priority)
            else:
                even = min(even, priority)
        player: cython.int = 0 if even < odd else 1
        beaten: cython.int = max(even, odd)
        front: cython.int = middle
        for at in range(middle, high):
            vertex: cython.int = self.order[at]
            if self.priorities[vertex] < beaten or beaten == _INFINITY:
                front = self.give(player, vertex, -1, front)  # any move in the region will do
        front = self.attract(player, middle, front, high)
        self.charge(2 * (high - middle))
        self.push(_CONCLUDE, middle, front, high)
        if front < high:
            self.push(_SPLIT, front, front, high)

    @cython.cfunc
    def conclude(self, low: cython.int, middle: cython.int, high: cython.int) -> None:
        """Finish [low, high), given the attractor of its least priority and the solved rest."""
        player: cython.int = self.winners[self.order[low]]
        front: cython.int = low
        at: cython.int
        for at in range(middle, high):
            vertex: cython.int = self.order[at]
            if self.winners[vertex] != player:
                self.swap(vertex, front)
                front += 1
        if front > low:
            lost: cython.int = self.attract(1 - player, low, front, high)
            if lost > front:
                if lost < high:
                    self.push(_SPLIT, lost, lost, high)
                return
        for at in range(front, high):
            vertex = self.order[at]
            if self.owners[vertex] == player and self.strategy[vertex] < 0:
                edge: cython.int = self.offsets[vertex]
                while not front <= self.place[self.targets[edge]] < high:
                    edge += 1
                self.strategy[vertex] = self.targets[edge]
