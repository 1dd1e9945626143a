"""Direct simulation between rows, called dominance here as *simulation* names a pass."""

from __future__ import annotations

from dataclasses import replace

from qctl.compiler.automata.table import Nonalternating
from qctl.compiler.passes.reduce.choices import Choices, predecessors, redirected


def without_dominated(table: Nonalternating) -> Nonalternating:
    """Merge rows that dominate each other, and drop the moves that a better one makes idle.

    A row dominates another if it answers each move, on each letter, with one whose targets
    dominate and have no worse priorities. Quadratic in the number of moves, at least.
    """
    above = dominators(table)
    choices = Choices(table, lambda row, other: other in above[row])
    best_targets = choices.changing(lambda target: target)
    rows = [choices.simplified(best_targets(row)) for row in table.rows]
    stand_in: list[int | None] = [
        min(other for other in above[row] if row in above[other]) for row in range(len(rows))
    ]
    return redirected(replace(table, rows=rows), stand_in)


def dominators(table: Nonalternating) -> list[set[int]]:
    """For each row, those that dominate it, and so accept all that it does."""
    rows = table.rows
    letters = []
    for moves in rows:
        letters.append(table.space.guards.false)
        for guard in moves.values():
            letters[-1] |= guard
    above = [
        {row for row, theirs in enumerate(letters) if mine.imp(theirs).valid()} for mine in letters
    ]

    def is_answered(row: int, other: int, choices: Choices) -> bool:
        for demand, guard in rows[row].items():
            for answer, offered in rows[other].items():
                if (guard & offered).satisfiable() and choices.demand_implies(demand, answer):
                    guard = offered.imp_strict(guard)
                    if not guard.satisfiable():
                        break
            else:
                return False
        return True

    sources = predecessors(table)
    doubted = list(range(len(rows)))
    while doubted:
        # What `choices` remembers may go stale in a round, but only for rows that are doubted anew.
        choices = Choices(table, lambda row, other: other in above[row])
        shrunk = []
        for row in reversed(doubted):
            lost = [o for o in sorted(above[row]) if o != row and not is_answered(row, o, choices)]
            if lost:
                above[row].difference_update(lost)
                shrunk.append(row)
        # A direction that a move leaves out stands for row 0, which so has every row as a source.
        doubted = sorted({source for row in shrunk for source in sources[row]})
        if 0 in shrunk:
            doubted = list(range(len(rows)))
    return above
