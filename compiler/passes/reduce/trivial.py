"""Rows that accept no tree, or every tree."""

from __future__ import annotations

from qctl.compiler.automata.game import EmptinessGame
from qctl.compiler.automata.table import Demand, Nonalternating, SuccessorTuple
from qctl.compiler.passes.reduce.choices import predecessors, redirected, successors


def without_empty(table: Nonalternating) -> Nonalternating:
    """Drop the rows that lose the emptiness game (Laroussinie and Markey, Theorem 28)."""
    won = EmptinessGame.of(table).won()[: len(table.rows)]
    if all(won):
        return table
    return redirected(table, [row if is_won else None for row, is_won in enumerate(won)])


def without_universal(table: Nonalternating) -> Nonalternating:
    """Turn into row 0 the rows that have, for every letter, a move that any successors meet."""
    budget, total = table.space.budget, table.trees.kind == "total"
    sources = predecessors(table)
    sure, hoped = {0}, set[int]()

    def is_met(demand: Demand) -> bool:
        if (
            not isinstance(demand, SuccessorTuple)
            and sum(count for _, count in demand.required) > total
        ):
            return False
        needed = (
            demand.members()
            if isinstance(demand, SuccessorTuple)
            else [*dict(demand.required), demand.rest]
        )
        return all(
            any(row in sure or (row in hoped and priority % 2 == 0) for row, priority in choice)
            for choice in needed
        )

    def is_complete(row: int) -> bool:
        letters = table.space.guards.false
        for demand, guard in budget.each(table.rows[row].items()):
            if is_met(demand):
                letters |= guard
        return letters.valid()

    # The greatest set that keeps itself up by even priorities, as long as that adds something.
    odd = any(priority % 2 for row in table.rows for _, priority in successors(row))
    while True:
        hoped = set(range(len(table.rows))) - sure
        doubted = sorted(hoped)
        while doubted:
            row = doubted.pop()
            if row in hoped and not is_complete(row):
                hoped.remove(row)
                doubted += sources[row]
        sure |= hoped
        if not (hoped and odd):
            break
    if len(sure) == 1:
        return table
    return redirected(table, [0 if row in sure else row for row in range(len(table.rows))])
