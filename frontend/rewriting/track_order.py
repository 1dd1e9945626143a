"""A better order for the free variables of a formula over finite sets, where one is plain to see.

A diagram that compares A₁…Aₙ with B₁…Bₙ has 2ⁿ nodes in that order, and 3n if they alternate. Two
sets are tied if a small subformula has both. The width of an order is the greatest number of sets
that still wait for a tied one at some point, and a diagram may be exponential in it.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import accumulate, combinations

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold, run
from qctl.base.runtime.scheduler import finish
from qctl.base.solvers.order import arrange
from qctl.frontend.formulas.weak import SET, Query, Shape, substituted

_SMALL = 3  # free variables of a subformula that ties them, such as `i in A <=> i in B`
_WIDE = 6  # below this width the author's order costs little, and may know better
_WORK = 30_000  # the most that is spent on looking


def reordered(query: Query, budget: Budget) -> tuple[Query, Sequence[int]]:
    """The query in an order of at most half the width, or itself; and the old numbers, in order."""
    formula, orders, _ = query
    old: Sequence[int] = range(len(orders))
    sets = {variable for variable in formula.variables if orders[variable] == SET}
    if len(sets) <= _WIDE:
        return query, old
    with budget.attempt(_WORK):
        pairs = [
            (formula.variables[a], formula.variables[b]) for a, b in _ties(formula.shape, budget)
        ]
        ties = sorted(pair for pair in pairs if sets.issuperset(pair))
        if (width := _width(old, ties)) >= _WIDE:
            found = finish(arrange(len(orders), ties, budget))
            old = min(found, found[::-1], key=lambda order: _width(order, ties))
            old = old if 2 * _width(old, ties) <= width else range(len(orders))
    if isinstance(old, range):
        return query, old
    new = {variable: place for place, variable in enumerate(old)}
    formula = run(substituted(formula, [new[variable] for variable in formula.variables], {}))
    return query._replace(formula=formula, orders=tuple(orders[v] for v in old)), old


def _ties(root: Shape, budget: Budget) -> set[tuple[int, int]]:
    def combine(shape: Shape, operands: list[set[tuple[int, int]]]) -> set[tuple[int, int]]:
        if shape.width <= _SMALL:
            return set(combinations(range(shape.width), 2))
        rank = {variable: place for place, variable in enumerate(shape.free)}
        return {
            (rank[part.variables[a]], rank[part.variables[b]])
            for part, ties in zip(shape.parts, operands, strict=True)
            for a, b in budget.scan(ties)
            if part.variables[a] in rank and part.variables[b] in rank
        }

    return fold(root, combine, budget=budget)


def _width(order: Sequence[int], ties: Collection[tuple[int, int]]) -> int:
    place = {variable: at for at, variable in enumerate(order)}
    last: dict[int, int] = {}
    for pair in ties:
        first, second = sorted(map(place.__getitem__, pair))
        last[first] = max(second, last.get(first, second))
    changes = [0] * len(order)
    for first, second in last.items():
        changes[first] += 1
        changes[second] -= 1
    return max(accumulate(changes))
