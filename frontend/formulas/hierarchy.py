"""The safety-progress hierarchy of LTL, and the normal form at its second level.

F and U are *least* operators, and G and R *greatest* ones. A formula in negation normal form is a
*safety* formula if it has no least operator, and a *recurrence* formula if no greatest operator is
below a least one. Their negations are the *guarantee* and the *persistence* formulas. A *limit*
formula is `G F f` or `F G f`; it holds at every position of a word or at none.

Every formula is a Boolean combination of recurrence and persistence formulas, which have simple
deterministic automata. The rules that find it are from Esparza, Rubio and Sickert, "A Simple
Rewrite System for the Normalization of Linear Temporal Logic". Each splits on a limit formula: if
`G F b` holds then `a U b` means `a W b` everywhere, and otherwise it is false from some point on.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, descendants, each, fold, run
from qctl.frontend.formulas.nnf import Normaliser
from qctl.frontend.formulas.syntax import (
    FALSE,
    TEMPORAL,
    TRUE,
    Formula,
    Op,
    conjunction,
    disjunction,
    flatten,
    make,
    outermost,
    rebuild,
)

LEAST, GREATEST = (Op.F, Op.U), (Op.G, Op.R)
_FEW = 2  # operators: their subsets cost less than a monitor for each


class Level(NamedTuple):
    """The classes that a formula is in. One with X alone is in all four."""

    present: bool  # it has no future operator
    safety: bool
    guarantee: bool
    recurrence: bool
    persistence: bool


def is_limit(formula: Formula) -> bool:
    return formula.op in (Op.F, Op.G) and {formula.op, formula.operand.op} == {Op.F, Op.G}


class Hierarchy:
    """Classifies and normalises LTL formulas in negation normal form, with shared parts once."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.negated = Normaliser().negated
        self._levels: dict[Formula, Level] = {}
        self._normal: dict[Formula, Formula] = {}

    def level(self, formula: Formula) -> Level:
        return self._levels.get(formula) or fold(formula, _level, self._levels)

    def normal(self, formula: Formula) -> Formula:
        """An equivalent positive Boolean combination of recurrence and persistence formulas.

        A limit formula occurs only as one of those parts. The result may be exponential.
        """
        return run(self._visit(fold(formula, _with_weak_untils)), self._budget)

    def _visit(self, formula: Formula) -> Recursive[Formula]:
        if formula not in self._normal:
            if self.level(formula).present:
                result = formula
            elif formula.op in (Op.AND, Op.OR):
                parts = yield from each(map(self._visit, flatten(formula.op, formula)))
                result = _folded(formula, parts)
            else:
                rewritten = self._rewritten(formula)
                result = formula if rewritten is formula else (yield self._visit(rewritten))
            self._normal[formula] = result
        return self._normal[formula]

    def _rewritten(self, formula: Formula) -> Formula:
        """The result of the first rule that applies to a temporal formula, or else itself."""
        op, body = formula.op, formula.operand
        if (op, body.op) in ((Op.G, Op.AND), (Op.F, Op.OR)) and not self.level(body).present:
            return _folded(body, [_folded(formula, [part]) for part in flatten(body.op, body)])
        if (op, body.op) in ((Op.G, Op.OR), (Op.F, Op.AND)):
            # `G(f | G a | G b)` is `G(f | G a) | G(f | G b)`, without a clause for each subset.
            parts = flatten(body.op, body)
            inner = [part for part in parts if part.op is op and not is_limit(part)]
            if len(inner) > _FEW:
                rest = [part for part in parts if part not in inner]
                return _folded(body, [_folded(formula, [_folded(body, [*rest, f])]) for f in inner])
        if limit := next(filter(is_limit, self._parts(*formula.operands)), None):
            holding = conjunction([limit, self._with(formula, {limit: TRUE})])
            return disjunction([holding, self._with(formula, {limit: FALSE})])
        level = self.level(formula)
        if level.recurrence or level.persistence:
            return formula
        if not is_limit(formula):
            return self._without_least_below_greatest(formula)
        if op is Op.F:
            return self.negated(self._without_greatest(self.negated(formula)))
        return self._without_greatest(formula)

    def _without_greatest(self, limit: Formula) -> Formula:
        """Split `G F f` on whether the invariant of a greatest operator in f holds in the end."""
        greatest = self._first(GREATEST, limit.operand)
        lasting = _eventually(_always(greatest.operand))
        holding = conjunction([lasting, self._with(limit, {greatest: TRUE})])
        return disjunction([self._with(limit, {greatest: _strong(greatest)}), holding])

    def _without_least_below_greatest(self, formula: Formula) -> Formula:
        """Take one least operator, `a U b`, from below all the greatest ones at once.

        If `G F b` holds, it is `a W b` there. If not, it is false in the end, and so each `G f`
        above it is `f U G f[false]`. That implies `G f` in any case, and needs no premise.
        """
        tops = outermost(formula, lambda part: part.op in GREATEST)
        greatest = next(part for part in tops if not self.level(part).safety)
        if self.level(greatest.operand).safety:  # all least operators are in its release
            spelt = disjunction([_strong(greatest), _always(greatest.operand)])
            return self._with(formula, {part: part for part in tops} | {greatest: spelt})
        least = self._first(LEAST, greatest.operand)
        weak, false = {least: _weak(least)}, {least: FALSE}
        weakened = self._with(formula, {part: fold(part, _folded, weak) for part in tops})

        def ending(part: Formula, operands: list[Formula]) -> Formula:
            if fold(part, _folded, false) is part:  # `least` is not in it
                return part
            if part.op not in GREATEST:
                return _folded(part, operands)
            end = disjunction([_release(rebuild(part, operands)), _always(false[part.operand])])
            return _until(operands[-1], end)

        recurring = _always(_eventually(least.operand))
        ended = fold(formula, ending, budget=self._budget)
        return disjunction([conjunction([recurring, weakened]), ended])

    def _parts(self, *formulas: Formula) -> Iterator[Formula]:
        return self._budget.each(descendants(*formulas))

    def _first(self, ops: tuple[Op, ...], formula: Formula) -> Formula:
        return next(part for part in self._parts(formula) if part.op in ops)

    def _with(self, formula: Formula, changes: dict[Formula, Formula]) -> Formula:
        return fold(formula, _folded, changes, self._budget)


def _level(formula: Formula, operands: list[Level]) -> Level:
    present, safety, guarantee, recurrence, persistence = (
        all(level[field] for level in operands) for field in range(len(Level._fields))
    )
    if formula.op in LEAST:
        return Level(False, False, guarantee, guarantee, persistence)
    if formula.op in GREATEST:
        return Level(False, safety, False, recurrence, safety)
    present &= formula.op not in TEMPORAL
    return Level(present, safety, guarantee, recurrence, persistence)


def _with_weak_untils(formula: Formula, operands: list[Formula]) -> Formula:
    """Read `(a U b) | G a` as the one operator that it spells out, and its dual likewise."""
    formula = rebuild(formula, operands)
    if formula.op not in (Op.AND, Op.OR):
        return formula
    binary, unary, joined = (Op.U, Op.G, _weak) if formula.op is Op.OR else (Op.R, Op.F, _strong)
    parts = flatten(formula.op, formula)
    lone = {part.operand: part for part in parts if part.op is unary}
    pairs = {f: lone[f.operands[0]] for f in parts if f.op is binary and f.operands[0] in lone}
    absorbed = set(pairs.values())
    return _folded(formula, [joined(f) if f in pairs else f for f in parts if f not in absorbed])


def _folded(formula: Formula, operands: list[Formula]) -> Formula:
    """The same operator over other operands, with the constants folded away."""
    op = formula.op
    if op in (Op.AND, Op.OR):
        return conjunction(operands) if op is Op.AND else disjunction(operands)
    if op in (Op.F, Op.G):
        return _eventually(*operands) if op is Op.F else _always(*operands)
    if op in TEMPORAL and operands[-1] in (TRUE, FALSE):
        return operands[-1]
    if op is Op.U:
        return _until(*operands)
    if op is Op.R and operands[0] in (TRUE, FALSE):
        return operands[1] if operands[0] is TRUE else _always(operands[1])
    return rebuild(formula, operands)


def _always(body: Formula) -> Formula:
    return body if body.op in (Op.TRUE, Op.FALSE, Op.G) else make(Op.G, body)


def _eventually(body: Formula) -> Formula:
    return body if body.op in (Op.TRUE, Op.FALSE, Op.F) else make(Op.F, body)


def _until(first: Formula, last: Formula) -> Formula:
    if first is FALSE or last in (TRUE, FALSE):
        return last
    return _eventually(last) if first is TRUE else make(Op.U, first, last)


def _release(greatest: Formula) -> Formula:
    """What holds where a greatest operator is released: G never is."""
    return conjunction(greatest.operands) if greatest.op is Op.R else FALSE


def _strong(greatest: Formula) -> Formula:
    """The operator that must be released."""
    return _until(greatest.operand, _release(greatest))


def _weak(least: Formula) -> Formula:
    """The operator that need not be fulfilled."""
    return make(Op.R, least.operand, disjunction(least.operands)) if least.op is Op.U else TRUE
