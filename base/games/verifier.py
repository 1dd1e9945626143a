"""A check of a solution that shares no code with the solver."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence

from qctl.base.games.arena import NO_MOVE, Arena, Solution
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget

_PLAYERS = ("Even", "Odd")
_SHOWN = 12  # vertices of a cycle


def find_fault(
    arena: Arena, solution: Solution, budget: Budget, name: Callable[[int], object] = str
) -> str | None:
    """Why the solution is wrong, or None if each strategy wins all of its player's region.

    It does if no play that follows it can leave the region, or close a cycle that the opponent
    wins. Moves at the loser's vertices are ignored. Takes time O(edges × priorities).
    """
    if not len(arena) == len(solution.winners) == len(solution.strategy):
        return f"the game has {len(arena)} vertices, and the solution has another number"
    for vertex, winner in enumerate(solution.winners):
        if winner not in (0, 1):
            return f"vertex {name(vertex)} has no winner"
    allowed: list[Sequence[int]] = []
    for vertex, winner in enumerate(budget.each(solution.winners)):
        moves: Sequence[int] = arena.targets[arena.offsets[vertex] : arena.offsets[vertex + 1]]
        fault = None
        if arena.owners[vertex] == winner:
            move = solution.strategy[vertex]
            if move == NO_MOVE:
                fault = "who owns it and has no move there"
            elif move not in moves:
                target = name(move) if 0 <= move < len(arena) else move
                fault = f"whose move to {target} is not an edge of the game"
            moves = (move,)
        for target in () if fault else moves:
            if solution.winners[target] != winner:
                how = "whose move leads" if arena.owners[vertex] == winner else "but it has an edge"
                fault = f"{how} to {name(target)}, which is given to {_PLAYERS[1 - winner]}"
                break
        if fault:
            return f"vertex {name(vertex)} is given to {_PLAYERS[winner]}, {fault}"
        allowed.append(moves)
    cycle = _lost_cycle(arena, solution, allowed, budget)
    if cycle is None:
        return None
    winner = solution.winners[cycle[0]]
    shown = [*map(name, cycle[:_SHOWN]), *["..."] * (len(cycle) > _SHOWN), name(cycle[0])]
    return (
        f"{_PLAYERS[winner]}'s strategy allows the cycle {' -> '.join(map(str, shown))}, "
        f"which {_PLAYERS[1 - winner]} wins by the priority of vertex {name(cycle[0])}"
    )


def _lost_cycle(
    arena: Arena, solution: Solution, allowed: list[Sequence[int]], budget: Budget
) -> list[int] | None:
    """A cycle of allowed moves, from its least priority, that the winner of its vertices loses."""
    priorities = arena.priorities
    inside: set[int] = set()

    def moves(vertex: int) -> list[int]:
        return [target for target in allowed[vertex] if target in inside]

    parts: list[Sequence[int]] = [range(len(arena))]
    while parts:
        part = parts.pop()
        inside = set(part)
        for component in components(part, moves, budget):
            if len(component) == 1 and component[0] not in allowed[component[0]]:
                continue
            winner = solution.winners[component[0]]
            hostile = [vertex for vertex in component if priorities[vertex] % 2 != winner]
            if hostile:
                worst = min(hostile, key=priorities.__getitem__)
                # A cycle through a lesser priority is won, so only the others need a second look.
                rest = [vertex for vertex in component if priorities[vertex] >= priorities[worst]]
                if len(rest) == len(component):
                    inside = set(component)
                    return _cycle_through(worst, moves)
                parts.append(rest)
    return None


def _cycle_through(start: int, moves: Callable[[int], list[int]]) -> list[int]:
    """A shortest cycle through a vertex that has one."""
    parents: dict[int, int] = {}
    queue = deque([start])
    while start not in parents:
        vertex = queue.popleft()
        for target in moves(vertex):
            if target not in parents:
                parents[target] = vertex
                queue.append(target)
    cycle = [parents[start]]
    while cycle[-1] != start:
        cycle.append(parents[cycle[-1]])
    return cycle[::-1]
