"""An accepting run of a non-alternating automaton on a model, with the labels that it reads.

A position pairs a row with a state of the model. Even picks a move, and gives each slot of its pair
a successor. That is the emptiness game of the product, so her strategy is a labelled tree. The
membership game of the projection first tells which positions she wins, and no other is entered.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from qctl.backend.checking.explicit.evaluation import greatest_degree
from qctl.backend.checking.explicit.membership import accepted
from qctl.compiler.automata.automaton import Trees
from qctl.compiler.automata.game import EmptinessGame
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.automata.table import Choice, Nonalternating
from qctl.compiler.passes.project import project
from qctl.frontend.models.kripke import Kripke


def accepted_labels(table: Nonalternating, names: list[str], model: Kripke, start: int) -> Kripke:
    """Values of `names` with which the unwinding of `start` is accepted; there must be some.

    Needs total unranked trees. In the result, the i-th child is on the i-th edge of the model.
    """
    guards, budget = table.space.guards, table.space.budget
    everywhere = replace(project(table, names), entries=tuple(range(len(table.rows))))
    won, letters = accepted(everywhere.alternating(), model), model.letters()
    game = EmptinessGame(Trees("total", max(2, greatest_degree(model))), budget)
    positions: dict[tuple[int, int], int] = {}
    pending: list[tuple[int, int]] = []

    def position(row: int, state: int) -> int:
        if (row, state) not in positions:
            positions[row, state] = game.add_position()
            pending.append((row, state))
        return positions[row, state]

    @cache
    def moves(row: int, letter: tuple[str, ...]) -> list[tuple[list[str], Pair[Choice]]]:
        read = guards.only([name for name in letter if name not in names], ignored=names)
        possible = ((guard & read, demand) for demand, guard in table.rows[row].items())
        return [
            ([name for name in guards.letter(guard) if name in names], pair)
            for guard, demand in possible
            if guard.satisfiable() and isinstance(demand, Pair)
            for pair in demand.plain()
        ]

    @cache
    def fits(member: Choice, state: int) -> bool:
        return any(won[row][state] for row, _ in member)

    @cache
    def entered(member: Choice, state: int) -> tuple[Choice, int]:
        return tuple((position(row, state), colour) for row, colour in member if won[row][state]), 1

    def placements(pair: Pair[Choice], successors: list[int]) -> Iterator[tuple[Choice, ...]]:
        """Each way to give every successor a member that accepts it, and fill every slot."""
        stack: list[tuple[tuple[Choice, ...], list[Choice]]] = [
            ((), [member for member, count in pair.required for _ in range(count)])
        ]
        for placed, unfilled in budget.drain(stack):
            if len(placed) == len(successors):
                yield from [placed] * (not unfilled)
                continue
            state = successors[len(placed)]
            if len(placed) + len(unfilled) < len(successors) and fits(pair.rest, state):
                stack.append(((*placed, pair.rest), unfilled))
            for member in dict.fromkeys(unfilled):
                if fits(member, state):
                    (left := list(unfilled)).remove(member)
                    stack.append(((*placed, member), left))

    root = position(table.entries[0], start)
    while pending:
        row, state = pending.pop()
        successors = list(model.successors(state))
        for labels, pair in moves(row, tuple(letters[state])):
            for members in placements(pair, successors):
                children = list(map(entered, members, successors))
                game.add_move(positions[row, state], labels, children)
    witness = game.find_tree(root)
    assert witness is not None, "the automaton accepts no labelling"
    return witness()
