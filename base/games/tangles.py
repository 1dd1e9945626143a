"""Tangle learning, for the games on which Zielonka's algorithm solves one subgame again and again.

A *tangle* is a set of vertices, with moves for one player, in which that player wins every cycle.
The opponent must leave it, so an attractor may take it whole. One with no way out is won.

Each round cuts the game into attractors, least priority first. If the opponent can leave one only
towards lesser priorities, it holds a tangle that is not yet known. There are finitely many, so at
last one has no way out, and it leaves the game with its attractor.
Van Dijk, "Attracting tangles to solve parity games".
"""

from __future__ import annotations

from itertools import pairwise

from qctl.base.games.arena import EVEN, NO_MOVE, ODD, Arena, Solution
from qctl.base.games.attractors import Attractors, Region
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import Steps


def learn_tangles(arena: Arena, budget: Budget) -> Steps[Solution]:
    """What `zielonka.solve` gives, with a pause after each attractor."""
    learner = _Learner(arena, budget)
    order = sorted(range(len(arena)), key=arena.priorities.__getitem__)
    while order:
        learner.award()
        order = [vertex for vertex in order if learner.game.place_of(vertex) >= learner.solved]
        yield from learner.search(order)
    return learner.game.solution


class _Learner:
    def __init__(self, arena: Arena, budget: Budget) -> None:
        self.arena, self.budget, self.size = arena, budget, len(arena)
        self.moves = [arena.targets[first:end] for first, end in pairwise(arena.offsets)]
        self.game = game = Attractors(arena, budget)
        # The solved vertices come first. To begin with, they are those that lead to dead ends.
        self.solved = game.attract(ODD, 0, game.attract(EVEN, 0, 0, self.size), self.size)
        self.tangles: list[tuple[int, Region]] = []
        self.escapes: list[int] = []  # for each tangle, how many of its ways out are unsolved
        self.escaping_to: dict[int, list[int]] = {}
        self.won: tuple[Region, Region] = {}, {}  # by each player, and not yet awarded

    def award(self) -> None:
        """Take what is known to be won, and its attractor, out of the game."""
        self.game.attract(EVEN, self.solved, self.solved, self.size)  # takes nothing, but counts
        for player in (EVEN, ODD):
            self.solved += len(self.attract(player, self.won[player], self.solved, self.escapes))
            self.won[player].clear()

    def search(self, order: list[int]) -> Steps[None]:
        """Cut the game into attractors, least priority first, and learn from the closed ones.

        The last is closed, and its tangle is new: a known one would have been attracted sooner.
        """
        front, escapes, place = self.solved, self.escapes.copy(), self.game.place_of
        found = []
        for head in self.budget.scan(order):
            if place(head) >= front:
                player = self.arena.priorities[head] % 2
                region = self.attract(player, {head: NO_MOVE}, front, escapes)
                front += len(region)
                if self.arena.owners[head] == player:
                    region[head] = next((v for v in self.moves[head] if v in region), NO_MOVE)
                    closed = region[head] != NO_MOVE
                else:
                    closed = all(place(v) < front for v in self.moves[head])
                if closed:
                    found.append((player, head, region))
                yield
        for player, head, region in found:
            self.learn(player, head, region)

    def attract(self, player: int, goals: Region, start: int, escapes: list[int]) -> Region:
        """Take the goals and their attractor, through vertices and through whole tangles.

        They are taken from the subgame that begins at `start`, and fill its first places.
        """
        game, place, front = self.game, self.game.place_of, start
        region: Region = {}
        while goals:
            at = front
            front = game.spread(player, at, game.take(player, goals, at), self.size)
            goals, added = {}, game.region(at, front)
            region |= added
            for taken in self.budget.scan(added):
                for number in self.escaping_to.get(taken, ()):
                    escapes[number] -= 1
                    winner, tangle = self.tangles[number]
                    if escapes[number] or winner != player:
                        continue
                    if min(map(place, self.budget.scan(tangle))) >= start:
                        goals = {v: tangle[v] for v in tangle if place(v) >= front} | goals
        return region

    def learn(self, player: int, head: int, region: Region) -> None:
        """All of a closed region leads back to its head, so what the head reaches is a tangle."""
        tangle = {head: region[head]}
        escapes: dict[int, None] = {}
        queue = [head]
        for vertex in self.budget.each(queue):  # the list grows meanwhile
            for target in self.moves[vertex] if region[vertex] == NO_MOVE else [region[vertex]]:
                if target not in region:
                    if self.game.place_of(target) >= self.solved:
                        escapes[target] = None
                elif target not in tangle:
                    tangle[target] = region[target]
                    queue.append(target)
        if not escapes:
            self.won[player].update(tangle)
            return
        for target in escapes:
            self.escaping_to.setdefault(target, []).append(len(self.tangles))
        self.tangles.append((player, tangle))
        self.escapes.append(len(escapes))
