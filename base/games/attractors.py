# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The attractor: the vertices from which one player can force the play into a set.

A vertex of that player's is attracted with its first successor, and the opponent's with its last.
So each vertex counts the edges by which it still escapes, and each edge is looked at twice.

The vertices are kept in one permutation, and a subgame is a segment of it. An attractor swaps its
vertices to the front of the segment, which is also its queue. So a solver needs no sets and no copy
of the game, and its recursion is a stack of segments.
"""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.base.games.arena import NO_MOVE, Arena, Solution
from qctl.base.graphs.search import Graph, reversed_graph
from qctl.base.graphs.tarjan import Permutation
from qctl.base.runtime.budget import Budget

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Region: TypeAlias = dict[int, int]  # vertices, each with its move or NO_MOVE

_NO_MOVE = cython.declare(cython.int, NO_MOVE)
_STEPS_PER_OBJECT = cython.declare(cython.int, 16)  # for a vertex that is handed to or from Python


class Attractors(Permutation):
    """A game that is being divided between its players. `solution` says who took each vertex."""

    def __init__(self, arena: Arena, budget: Budget) -> None:
        super().__init__(arena.offsets, arena.targets, budget)
        self.owners = arena.owners
        self.source_offsets, self.sources = reversed_graph(
            Graph(arena.offsets, arena.targets), budget
        )
        winners, strategy = bytearray(self.size), array("i", [NO_MOVE]) * self.size
        self.solution = Solution(winners, strategy)
        self.winners, self.strategy = winners, strategy

    def give(
        self, player: cython.int, vertex: cython.int, move: cython.int, front: cython.int
    ) -> cython.int:
        """Give `vertex` to `player` and swap it to the place `front`. Returns the next place."""
        self.swap(vertex, front)
        self.winners[vertex] = player
        self.strategy[vertex] = move if self.owners[vertex] == player else _NO_MOVE
        return front + 1

    def take(self, player: cython.int, region: Region, front: cython.int) -> cython.int:
        """`give` each vertex of a region."""
        for vertex, move in region.items():
            front = self.give(player, vertex, move, front)
            self.charge(_STEPS_PER_OBJECT)
        return front

    def region(self, low: cython.int, high: cython.int) -> Region:
        """The vertices of [low, high), in order, with their moves."""
        found = {}
        at: cython.int
        for at in range(low, high):
            found[self.order[at]] = self.strategy[self.order[at]]
            self.charge(_STEPS_PER_OBJECT)
        return found

    def attract(
        self, player: cython.int, low: cython.int, middle: cython.int, high: cython.int
    ) -> cython.int:
        """Take from [middle, high) all that `player` can force into their part of [low, middle).

        Edges that leave [low, high) do not count, and a stuck opponent is taken too. Returns the
        new middle.
        """
        place: Ints = self.place
        front: cython.int = middle
        at: cython.int
        edge: cython.int
        for at in range(middle, high):
            vertex: cython.int = self.order[at]
            escapes: cython.int = 0
            move: cython.int = _NO_MOVE
            for edge in range(self.offsets[vertex], self.offsets[vertex + 1]):
                other: cython.int = self.targets[edge]
                if low <= place[other] < middle and self.winners[other] == player:
                    move = other
                elif low <= place[other] < high:
                    escapes += 1
            self.charge(1 + self.offsets[vertex + 1] - self.offsets[vertex])
            self.counts[vertex] = escapes
            if move >= 0 if self.owners[vertex] == player else escapes == 0:
                front = self.give(player, vertex, move, front)
        return self.spread(player, middle, front, high)

    def spread(
        self, player: cython.int, at: cython.int, front: cython.int, high: cython.int
    ) -> cython.int:
        """Go on attracting from [front, high), now that `player` has taken [at, front).

        It looks only at the edges into what is taken, so the counts must be those of [at, high).
        They are after `attract(player, at, at, high)`, and stay so until the next `sort`.
        """
        place: Ints = self.place
        edge: cython.int
        while at < front < high:
            vertex: cython.int = self.order[at]
            at += 1
            self.charge(1 + self.source_offsets[vertex + 1] - self.source_offsets[vertex])
            for edge in range(self.source_offsets[vertex], self.source_offsets[vertex + 1]):
                other: cython.int = self.sources[edge]
                if front <= place[other] < high:
                    self.counts[other] -= 1
                    if self.owners[other] == player or self.counts[other] == 0:
                        front = self.give(player, other, vertex, front)
        return front
