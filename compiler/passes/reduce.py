"""Reduction: a smaller automaton for the same trees.

Each state saved here is a factor saved in the next simulation.
"""

from __future__ import annotations

from dataclasses import replace

from qctl.compiler.automaton import Automaton
from qctl.compiler.nonalternating import Nonalternating
from qctl.compiler.reduction import alternating
from qctl.compiler.reduction.bisimulation import merged
from qctl.compiler.reduction.choices import Choices, redirected
from qctl.compiler.reduction.dominance import without_dominated
from qctl.compiler.reduction.priorities import with_least_priorities
from qctl.compiler.reduction.trivial import without_empty, without_universal
from qctl.compiler.stages import Solver

_DOMINANCE_WORK = 400_000  # the most that is spent on one search for dominance


def reduce(automaton: Automaton, solver: Solver) -> Automaton:
    """Drop plainly empty and universal states, merge bisimilar ones, and minimise priorities.

    Takes any automaton, in polynomial time, and never adds a state.
    """
    with automaton.space.budget.during("reduction"):
        automaton = alternating.merged(alternating.without_trivial(automaton, solver))
        return alternating.merged(alternating.with_least_priorities(automaton))


def reduce_table(table: Nonalternating, solver: Solver) -> Nonalternating:
    """The same for a non-alternating automaton, where every empty state can be found.

    It also drops subsumed pairs and dominated states. An empty entry has a row without moves.
    """
    budget = table.space.budget
    with budget.during("reduction"):
        table = without_empty(table, solver)
        while True:
            budget.states = before = len(table.rows)
            table = without_universal(with_least_priorities(merged(table)))
            table = merged(_without_subsumed(table))
            if len(table.rows) ** 2 < _DOMINANCE_WORK:
                with budget.attempt(_DOMINANCE_WORK):
                    table = without_dominated(table)
            if len(table.rows) == before:
                break
    return table


def _without_subsumed(table: Nonalternating) -> Nonalternating:
    table = replace(table, rows=list(map(Choices(table).simplified, table.rows)))
    return redirected(table, list(range(len(table.rows))))
