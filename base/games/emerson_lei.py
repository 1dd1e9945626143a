"""Games with an Emerson–Lei condition, solved without making the condition a parity one.

It is the parity game's product with the Zielonka tree, solved by a recursion down that tree
(McNaughton; Zielonka). Let p be the player who wins if all the marks of a subgame recur. The
opponent must in the end keep to the marks of one child in the tree. So for each child, remove p's
attractor to the other marks, and solve the rest. Whatever the opponent wins there is won in the
subgame, since p cannot leave the rest. If that is nothing for any child, p wins everywhere by
serving the children in turn: a play stays in one rest for ever, or sees marks outside every child.

With m vertices and n Rabin or Streett pairs it takes (mn)^O(n) steps, the bound of Emerson and
Jutla. For a Rabin condition Even's strategy needs no memory.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from qctl.base.games.arena import EVEN, NO_MOVE, ODD, Arena
from qctl.base.games.attractors import Attractors
from qctl.base.games.conditions import Condition
from qctl.base.games.zielonka_tree import ZielonkaTree
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, run

_REMEMBERED = 2_000_000  # vertices, in all the subgames whose solutions are kept


class Vertex(NamedTuple):
    """A player who cannot move loses."""

    owner: int
    marks: int
    successors: list[int]


@dataclass(frozen=True, eq=False)
class Phase:
    """Head for one of the `goals` by `moves`; where that cannot be forced, follow `elsewhere`."""

    goals: frozenset[int]
    moves: dict[int, int]
    elsewhere: Plan


@dataclass(frozen=True, eq=False)
class Round:
    """Phases to go through, over and over."""

    phases: list[Phase]


# A player's region, with a successor for each of his own vertices, or a round that says more.
Plan: TypeAlias = dict[int, "int | Round"]
Memory: TypeAlias = tuple[tuple[Round, int], ...]  # the rounds that are past their first phase


def winning_plan(vertices: Sequence[Vertex], condition: Condition, budget: Budget) -> Plan:
    """The vertices from which Even can make the condition hold, and how."""
    return run(_Solver(vertices, condition, budget).solve(0, len(vertices)))[EVEN]


def follow(plan: Plan, vertex: int, memory: Memory) -> tuple[int, Memory]:
    """Even's move from `vertex`, if it is his, and the memory after it. A play starts with ()."""
    before, after = dict(memory), []
    step = plan[vertex]
    while isinstance(step, Round):
        number = before.get(step, 0)
        phase = step.phases[number]
        if number := (number + (vertex in phase.goals)) % len(step.phases):
            after.append((step, number))
        step = phase.moves[vertex] if vertex in phase.moves else phase.elsewhere[vertex]
    return step, tuple(after)


class _Solver:
    def __init__(self, vertices: Sequence[Vertex], condition: Condition, budget: Budget) -> None:
        self.vertices, self.budget = vertices, budget
        self.tree = ZielonkaTree(condition, budget)
        arena = Arena.build((v.owner, 0, v.successors) for v in budget.each(vertices))
        self.game = Attractors(arena, budget)
        self.known: dict[frozenset[int], tuple[int, Plan]] = {}
        self.known_size = 0

    def solve(self, low: int, high: int) -> Recursive[tuple[Plan, Plan]]:
        """Both players' regions in the subgame [low, high), by components from the bottom up."""
        plans: tuple[Plan, Plan] = {}, {}
        solved, ends = low, [high]
        for end in self.budget.drain(ends):
            for player in (EVEN, ODD):
                start, solved = solved, self.game.attract(player, low, solved, end)
                plans[player].update(self.game.region(start, solved))
            found = self.game.components(solved, end)
            if len(found) == 1:
                player, won = yield self._decide(solved, end)
                plans[player].update(won)
                solved = self.game.take(player, dict.fromkeys(won, NO_MOVE), solved)
            ends += reversed(found)
        self.game.settle()
        return plans

    def _decide(self, low: int, high: int) -> Recursive[tuple[int, Plan]]:
        """A player, and a non-empty part of a strongly connected subgame that he wins."""
        component = frozenset(self.game.region(low, high))
        if component not in self.known:
            result = yield from self._dominion(component, low, high)
            if self.known_size > _REMEMBERED:
                self.known, self.known_size = {}, 0
            self.known[component] = result
            self.known_size += len(component)
        return self.known[component]

    def _dominion(
        self, component: frozenset[int], low: int, high: int
    ) -> Recursive[tuple[int, Plan]]:
        marks = 0
        for vertex in component:
            marks |= self.vertices[vertex].marks
        accepting, children = self.tree.node(marks)
        player = EVEN if accepting else ODD
        game, anywhere = self.game, self._staying(component)
        phases = []
        for child in children:
            goals = {
                v: move
                for v, move in self.budget.scan(anywhere.items())
                if self.vertices[v].marks & ~child
            }
            rest = game.attract(player, low, game.take(player, goals, low), high)
            moves = game.region(low, rest)
            if rest < high and not self.tree.node(child)[1]:
                return 1 - player, dict(self._staying(game.region(rest, high)).items())
            plans = yield self.solve(rest, high)
            if plans[1 - player]:
                return 1 - player, plans[1 - player]
            if player == EVEN:
                phases.append(Phase(frozenset(goals), moves, plans[EVEN]))
        return player, dict.fromkeys(anywhere, Round(phases)) if phases else dict(anywhere.items())

    def _staying(self, region: Collection[int]) -> dict[int, int]:
        """For each vertex, a successor in the region."""
        inside, vertices = region.__contains__, self.budget.each(sorted(region))
        return {v: next(filter(inside, self.vertices[v].successors)) for v in vertices}
