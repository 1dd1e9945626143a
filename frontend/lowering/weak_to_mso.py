"""A formula of WS1S or WS2S as a sentence of MSO on total trees, for the general route.

One conjunct gives the tree its shape: every node has one child, or two of which one is labelled as
the right one. A set is finite if on every branch it ends, by König's lemma.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, run
from qctl.frontend.formulas.syntax import (
    RESERVED,
    TRUE,
    Formula,
    Op,
    conjunction,
    ctl,
    disjunction,
    make,
    negation,
    prop,
)
from qctl.frontend.formulas.weak import BOOLEAN, POSITION, Kind, Query, Shape, Weak
from qctl.frontend.lowering.mso import variable_label

_RIGHT = f"{RESERVED}right"
_RELATIONS = {Kind.IN: Op.IN, Kind.EQUAL: Op.EQUAL, Kind.LESS: Op.ANCESTOR, Kind.SUBSET: Op.SUBSET}


def weak_to_mso(query: Query, budget: Budget) -> Formula:
    """A sentence that has a total model just if the formula, on an infinite domain, has values."""
    writer = _Writer(query.domain.on_trees, budget)
    sentence = run(writer.formula(query.formula), budget)
    for variable in query.formula.variables:
        sentence = _exists(variable, query.orders[variable], sentence)
    if not query.domain.on_trees:
        return conjunction([ctl(Op.A, Op.G, make(Op.AT_MOST, TRUE, data=1)), sentence])
    sides = (make(Op.EXACTLY, side, data=1) for side in (prop(_RIGHT), negation(prop(_RIGHT))))
    return conjunction([ctl(Op.A, Op.G, conjunction(sides)), sentence])


class _Writer:
    """A bound variable is named by the least number above those that are free beside it."""

    def __init__(self, on_trees: bool, budget: Budget) -> None:
        self.on_trees, self.budget = on_trees, budget
        self.known: dict[tuple[Shape, tuple[int, ...]], Formula] = {}

    def formula(self, formula: Weak) -> Recursive[Formula]:
        key = formula.shape, formula.variables
        if key not in self.known:
            self.known[key] = yield from self._written(formula.shape, list(formula.variables))
        return negation(self.known[key]) if formula.negated else self.known[key]

    def _written(self, shape: Shape, names: list[int]) -> Recursive[Formula]:
        fresh = max(names, default=-1) + 1
        if shape.kind is Kind.EXISTS:
            names.insert(shape.arguments[0], fresh)
        parts = yield from each(self.formula(part.renamed(names)) for part in shape.parts)
        if shape.kind is Kind.EXISTS:
            return _exists(fresh, shape.data[0], parts[0])
        if shape.kind in (Kind.AND, Kind.TRUE):
            return conjunction(parts)
        if shape.kind is Kind.IFF:
            return make(Op.IFF, *parts)
        return self._atom(shape, [names[v] for v in shape.arguments], fresh)

    def _atom(self, shape: Shape, arguments: list[int], fresh: int) -> Formula:
        kind, data, x, y = shape.kind, shape.data, arguments[0], arguments[-1]
        if kind in _RELATIONS:
            return _relation(_RELATIONS[kind], x, y)
        if kind is Kind.SAME:
            return conjunction([_relation(Op.SUBSET, x, y), _relation(Op.SUBSET, y, x)])
        if kind is Kind.HOLDS:
            return _exists(fresh, POSITION, self._at(fresh, 0), _relation(Op.IN, fresh, x))
        if kind is Kind.AT:
            return self._at(x, data[0])
        if kind is Kind.CONSTANT:
            listed = disjunction([self._at(fresh, position) for position in data])
            differs = make(Op.IFF, negation(listed), _relation(Op.IN, fresh, x))
            return negation(_exists(fresh, POSITION, differs))
        if not self.on_trees:
            return self._below(y, fresh, data[0], lambda top: _relation(Op.EQUAL, top, x))
        is_right = make(Op.LABELLED, data=(_RIGHT, f"x{y}"))
        side = disjunction([is_right if side else negation(is_right) for side in data])
        return conjunction([_relation(Op.EDGE, x, y), side])

    def _at(self, x: int, depth: int) -> Formula:
        def is_root(top: int) -> Formula:
            return negation(_exists(top + 1, POSITION, _relation(Op.EDGE, top + 1, top)))

        return self._below(x, x + 1, depth, is_root)

    def _below(self, x: int, fresh: int, steps: int, goal: Callable[[int], Formula]) -> Formula:
        """The node that is so many steps above x meets the goal."""
        nodes = [x, *range(fresh, fresh + steps)]
        found = goal(nodes[-1])
        for upper, lower in self.budget.each(pairwise(reversed(nodes))):
            found = _exists(upper, POSITION, _relation(Op.EDGE, upper, lower), found)
        return found


def _relation(op: Op, x: int, y: int) -> Formula:
    """Nodes are called `x0`, `x1`…, and sets `X0`, `X1`…"""
    first, second = "XX" if op is Op.SUBSET else "xX" if op is Op.IN else "xx"
    return make(op, data=(f"{first}{x}", f"{second}{y}"))


def _exists(variable: int, order: int, *parts: Formula) -> Formula:
    """A Boolean is a set of which only the root is read."""
    if order == POSITION:
        return make(Op.SOME_NODE, conjunction(parts), data=(f"x{variable}",))
    is_finite = ctl(Op.A, Op.F, ctl(Op.A, Op.G, negation(variable_label(f"X{variable}"))))
    body = conjunction(parts if order == BOOLEAN else [is_finite, *parts])
    return make(Op.SOME_SET, body, data=(f"X{variable}",))
