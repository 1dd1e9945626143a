"""Rabin and Streett games by guessing a strategy, since they are in NP and in co-NP.

The player with the Rabin objective needs no memory (Emerson and Jutla, Theorem 3.2). A SAT solver
proposes a move for each of his vertices, and learns from each losing cycle that they leave.
The opponent can reach and repeat such a cycle whenever its choices are all made and reachable, so
no winning strategy is lost by forbidding them together. A proposal with no losing cycle wins.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

from qctl.base.games.arena import EVEN, NO_MOVE, ODD
from qctl.base.games.conditions import Condition
from qctl.base.games.emerson_lei import Plan, Vertex, winning_plan
from qctl.base.graphs.bitsets import mask
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import Race, Steps, restarting

_RABIN_PLAYER = {"rabin": EVEN, "streett": ODD}
_FIRST_WORK, _WORK_FOR_A_VERTEX = 50_000, 100
_GUESSING_SHARE = 3


def plan_from(
    start: int, vertices: Sequence[Vertex], condition: Condition, budget: Budget
) -> Callable[[], Plan] | None:
    """A function that gives a plan by which Even wins from `start`, or None if he loses.

    The recursion and guessing race, so the better bound holds.
    """
    recursion = partial(winning_plan, vertices, condition, budget)
    if condition.kind not in _RABIN_PLAYER:
        return _from(start, recursion())

    def guessing() -> Steps[Callable[[], Plan] | None]:
        guessed = yield from guess(start, vertices, condition, budget)
        if condition.kind == "rabin":
            return _from(start, guessed or {})
        return None if guessed else recursion

    first = _FIRST_WORK + _WORK_FOR_A_VERTEX * len(vertices)
    race: Race[Callable[[], Plan] | None] = Race(budget)
    race.enter("", restarting(lambda: _from(start, recursion()), budget, first))
    race.enter("", guessing(), _GUESSING_SHARE)
    return race.run()


def _from(start: int, plan: Plan) -> Callable[[], Plan] | None:
    return (lambda: plan) if start in plan else None


def guess(
    start: int, vertices: Sequence[Vertex], condition: Condition, budget: Budget
) -> Steps[Plan | None]:
    """A plan by which the player with the Rabin objective wins from `start`, if there is one."""
    from qctl.base.solvers.sat import Cadical

    guesser = _Guesser(vertices, condition, budget)
    with Cadical(budget) as solver:
        solver.add_clauses([[start + 1], *guesser.rules])
        while (yield from solver.deciding()):
            graph = guesser.graph(start, set(solver.get_model()))
            if not (objections := list(guesser.objections(graph))):
                return {vertex: [*following, NO_MOVE][0] for vertex, following in graph.items()}
            solver.add_clauses(objections)
            yield
    return None


class _Guesser:
    """The variable v + 1 says that vertex v may be reached; later ones, that a move is chosen."""

    def __init__(self, vertices: Sequence[Vertex], condition: Condition, budget: Budget) -> None:
        self.vertices, self.budget = vertices, budget
        self.player = _RABIN_PLAYER[condition.kind]
        self.firsts = mask(range(0, condition.count, 2))  # the first mark of each pair
        self.choices: dict[int, dict[int, int]] = {}
        self.rules: list[list[int]] = []
        fresh = count(len(vertices) + 1)
        for vertex, (owner, _, successors) in enumerate(budget.each(vertices)):
            if owner == self.player and len(successors) != 1:
                options = self.choices[vertex] = {target: next(fresh) for target in successors}
                self.rules.append([-vertex - 1, *options.values()])
                self.rules += [[-chosen, target + 1] for target, chosen in options.items()]
            else:
                self.rules += [[-vertex - 1, target + 1] for target in successors]

    def graph(self, start: int, true: set[int]) -> dict[int, list[int]]:
        """The plays that a model's choices allow."""
        graph: dict[int, list[int]] = {}
        pending = [start]
        while pending:
            if (vertex := pending.pop()) not in graph:
                graph[vertex] = self.vertices[vertex].successors
                if vertex in self.choices:
                    graph[vertex] = [t for t, v in self.choices[vertex].items() if v in true][:1]
                pending += graph[vertex]
        return graph

    def objections(self, graph: dict[int, list[int]]) -> Iterator[list[int]]:
        """Clauses, each against a minimal set of choices that lose together."""
        among = list(graph)
        while losing := self._losing(graph, among):
            losing = self._minimal(graph, losing)
            made = [vertex for vertex in losing if vertex in self.choices]
            yield [-self.choices[vertex][graph[vertex][0]] for vertex in made] or [-losing[0] - 1]
            gone = set(made or losing)
            among = [vertex for vertex in among if vertex not in gone]

    def _minimal(self, graph: dict[int, list[int]], losing: list[int]) -> list[int]:
        """Leave out choices, in ever smaller batches, while what is left still loses."""
        size = len(losing)
        while size > 1:
            made = [vertex for vertex in losing if vertex in self.choices]
            size = max(1, min(size, len(made)) // 2)
            for first in range(0, len(made), size):
                batch = set(made[first : first + size])
                if not batch.isdisjoint(losing):
                    losing = self._losing(graph, [v for v in losing if v not in batch]) or losing
        return losing

    def _losing(self, graph: dict[int, list[int]], among: list[int]) -> list[int]:
        """A strongly connected set on which no pair holds, or nothing."""
        pending = [among]
        while pending:
            part = dict.fromkeys(pending.pop())
            inner = {
                v: [target for target in graph[v] if target in part] for v in self.budget.each(part)
            }
            for cycle in components(part, inner.__getitem__, self.budget):
                if len(cycle) > 1 or cycle[0] in inner[cycle[0]]:
                    if not (good := self._winning_marks(cycle)):
                        return cycle
                    pending.append([v for v in cycle if not self.vertices[v].marks & good])
        return []

    def _winning_marks(self, cycle: list[int]) -> int:
        """The marks that the player wants to see for ever, and sees without their partners."""
        marks = 0
        for vertex in cycle:
            marks |= self.vertices[vertex].marks
        first, second = marks & self.firsts, marks >> 1 & self.firsts
        return (second & ~first) << 1 if self.player == EVEN else first & ~second
