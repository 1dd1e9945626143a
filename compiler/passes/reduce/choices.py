"""Rewriting the rows of a table, given what is known of the order between its states."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from qctl.base.graphs.numbering import Numbering
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.automata.subsumption import PairOrder, offer, weakest
from qctl.compiler.automata.table import (
    ACCEPT,
    ANYTHING,
    Choice,
    Demand,
    Nonalternating,
    Row,
    SuccessorTuple,
    Target,
    targets,
)

Change = Callable[[Target], Target | None]  # None stands for a state that accepts nothing


def worth(priority: int) -> float:
    """How welcome a priority is: 0 most, then 2, 4, …, 5, 3, and 1 least."""
    return (-1 if priority % 2 else 1) / (priority + 1)


class Choices:
    """Choices and demands, ordered by `below(row, other)`, a direct simulation between rows."""

    top: Choice = ANYTHING
    bottom: Choice = ()

    def __init__(
        self, table: Nonalternating, below: Callable[[int, int], bool] = int.__eq__
    ) -> None:
        self._below, self._budget = below, table.space.budget
        self._pairs = PairOrder(self, table.trees.kind == "total", self._budget)
        self._ranked = table.trees.arity is not None

    def _at_most(self, first: Target, second: Target) -> bool:
        if first == second or second == ACCEPT:
            return True
        return self._below(first[0], second[0]) and worth(first[1]) <= worth(second[1])

    def implies(self, first: Choice, second: Choice) -> bool:
        return all(any(self._at_most(a, b) for b in second) for a in self._budget.scan(first))

    def join(self, first: Choice, second: Choice) -> Choice:
        """The choice among the best targets of both."""
        offered = sorted({*first, *second})
        if len(offered) > 1:
            for target in offered[::-1]:
                others = self._budget.scan(offered)
                if any(other != target and self._at_most(target, other) for other in others):
                    offered.remove(target)
        return tuple(offered)

    def beyond(self, member: Choice, other: Choice) -> Choice:
        return tuple(target for target in member if not self.implies((target,), other))

    def demand_implies(self, first: Demand, second: Demand) -> bool:
        if isinstance(first, Pair):
            assert isinstance(second, Pair)
            return self._pairs.implies(first, second)
        assert isinstance(second, SuccessorTuple)
        given = dict(self._budget.scan(first.steps))
        return all(self._at_most(given.get(way, ACCEPT), target) for way, target in second.steps)

    def changing(self, change: Change) -> Callable[[Row], Row]:
        """The function that changes each target of a row. It works out each demand once."""
        known = cache(lambda demand: self._changed(demand, change))

        def changed(row: Row) -> Row:
            moves: Row = {}
            for demand, guard in self._budget.each(row.items()):
                if (new := known(demand)) is not None:
                    offer(moves, new, guard)
            return moves

        return changed

    def _changed(self, demand: Demand, change: Change) -> Demand | None:
        if isinstance(demand, Pair):
            return self._pairs.tidy(
                demand.map(lambda choice: self.join(tuple(filter(None, map(change, choice))), ()))
            )
        steps = []
        for direction, target in demand.steps:
            if (new := change(target)) is None:
                return None
            if new != ACCEPT:
                steps.append((direction, new))
        return SuccessorTuple(tuple(steps))

    def simplified(self, row: Row) -> Row:
        """The row without subsumed moves."""
        if self._ranked:
            return weakest(row, self.demand_implies, self._budget)
        pairs = {demand: guard for demand, guard in row.items() if isinstance(demand, Pair)}
        return dict(self._pairs.simplified(pairs).items())


def redirected(table: Nonalternating, stand_in: list[int | None]) -> Nonalternating:
    """The table with each row replaced by its stand-in, and only the rows that are then reached.

    None stands for a row that accepts nothing.
    """
    reached: Numbering[int | None] = Numbering([0])

    def replaced(target: Target) -> Target | None:
        row = stand_in[target[0]]
        return None if row is None else (row, target[1]) if row else ACCEPT

    choices = Choices(table)
    entries = tuple(reached(stand_in[entry]) for entry in table.entries)
    redirect = choices.changing(replaced)
    renumber = choices.changing(lambda target: (reached(target[0]), target[1]))
    rows = [{} if row is None else renumber(redirect(table.rows[row])) for row in reached]
    return replace(table, entries=entries, rows=rows)


def successors(row: Row) -> list[Target]:
    """The targets of a row, once each."""
    return list(dict.fromkeys(target for demand in row for target in targets(demand)))


def predecessors(table: Nonalternating) -> list[list[int]]:
    """For each row, the rows that mention it."""
    sources: list[list[int]] = [[] for _ in table.rows]
    for number, row in enumerate(table.rows):
        mentioned = table.space.budget.scan([target for target, _ in successors(row)])
        for target in dict.fromkeys(mentioned):
            sources[target].append(number)
    return sources
