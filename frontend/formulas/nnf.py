"""Negation normal form, for every logic."""

from __future__ import annotations

from typing import NamedTuple

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.frontend.formulas.scope import Scope
from qctl.frontend.formulas.syntax import (
    FALSE,
    FIXPOINTS,
    PROGRAMS,
    TRUE,
    Formula,
    Op,
    conjunction,
    disjunction,
    flatten,
    make,
    rebuild,
)

DUAL = {
    Op.TRUE: Op.FALSE,
    Op.AND: Op.OR,
    Op.E: Op.A,
    Op.X: Op.X,
    Op.F: Op.G,
    Op.U: Op.R,
    Op.Y: Op.Z,
    Op.O: Op.H,
    Op.S: Op.T,
    Op.EXISTS: Op.FORALL,
    Op.SOME_NODE: Op.EVERY_NODE,
    Op.SOME_SET: Op.EVERY_SET,
    Op.MU: Op.NU,
    Op.DIAMOND: Op.BOX,
    Op.POSSIBLY: Op.NECESSARILY,
    Op.MAY: Op.MUST,
}
DUAL |= {dual: op for op, dual in DUAL.items()}
COUNTING = frozenset({Op.AT_LEAST, Op.ALL_BUT})  # the only counts in a normal form
_JUNCTIONS = {Op.AND: conjunction, Op.OR: disjunction}
_DERIVED = frozenset({Op.IMPLIES, Op.IFF, Op.XOR, Op.W, Op.AT_MOST, Op.EXACTLY, Op.AT_LEAST})


def nnf(formula: Formula) -> Formula:
    """An equivalent formula whose operators are all monotone, but for NOT on an atom.

    XOR, IMPLIES, IFF, W, AT_MOST and EXACTLY are spelt out, and ONCE and REPEAT count as atoms.
    The result is linear as a graph, though `<->` doubles it as a text.
    """
    return Normaliser().normal(formula)


def readable_nnf(formula: Formula) -> Formula:
    """`nnf(formula)` in operators that users write, so that its text parses back to it."""
    return without_all_but(nnf(formula))


def without_all_but(normal: Formula) -> Formula:
    """A normal form with each ALL_BUT as AT_MOST, and negations still on atoms only."""
    normaliser = Normaliser()
    memo: dict[Formula, Formula] = {}

    def visit(formula: Formula) -> Recursive[Formula]:
        if formula not in memo:
            if formula.op is Op.ALL_BUT:
                failing = yield visit(normaliser.negated(formula.operand))
                memo[formula] = make(Op.AT_MOST, failing, data=formula.count)
            else:
                memo[formula] = rebuild(formula, (yield from each(map(visit, formula.operands))))
        return memo[formula]

    return run(visit(normal))


def dual_over(formula: Formula, parts: list[Formula]) -> Formula:
    """The dual of the operator of `formula`, which is in `DUAL` or `COUNTING`, over `parts`."""
    if formula.op in DUAL:
        return make(DUAL[formula.op], *parts, data=formula.data)
    if formula.op is Op.AT_LEAST:
        return make(Op.ALL_BUT, *parts, data=formula.count - 1)
    assert formula.op is Op.ALL_BUT
    return make(Op.AT_LEAST, *parts, data=formula.count + 1)


class _Flipped(NamedTuple):
    """The free variables whose fixpoint was dualised: each stands for its own negation."""

    scope: Scope | None = None  # of the outermost dualised fixpoint
    mask: int = 0

    def within(self, formula: Formula) -> _Flipped:
        """Those that are free in `formula`."""
        if self.scope is None:
            return self
        return _Flipped(self.scope, self.mask & self.scope.free(formula))


_NONE_FLIPPED = _Flipped()


class Normaliser:
    """Normal forms of many related formulas, with their shared parts done once."""

    def __init__(self) -> None:
        self._memo: dict[tuple[Formula, bool, _Flipped | None], Formula] = {}

    def normal(self, formula: Formula) -> Formula:
        return self._top(formula, False)

    def negated(self, formula: Formula) -> Formula:
        """The normal form of `!formula`."""
        return self._top(formula, True)

    def _top(self, formula: Formula, negate: bool) -> Formula:
        known = self._memo.get((formula, negate, None))
        return known or run(self._convert(formula, negate, _NONE_FLIPPED))

    def _convert(self, formula: Formula, negate: bool, flipped: _Flipped) -> Recursive[Formula]:
        """Called only for a formula that is not in the memo."""
        op, memo = formula.op, self._memo
        key = formula, negate, flipped if flipped.mask else None
        spelt = _spelt_out(formula) if op in _DERIVED else None
        if op in FIXPOINTS and negate:
            scope = flipped.scope or Scope(formula)
            flipped = _Flipped(scope, flipped.mask | scope.mask([formula.name]))
        below = _signed_operands(formula, negate) if spelt is None else [(spelt, negate)]
        parts = []
        for operand, sign in below:
            inner = flipped.within(operand)
            known = memo.get((operand, sign, inner if inner.mask else None))
            parts.append(known or (yield self._convert(operand, sign, inner)))
        if op is Op.PROP:
            negate = negate != bool(flipped.mask)
        normal = memo[key] = _assembled(formula, negate, parts) if spelt is None else parts[0]
        return normal


def _signed_operands(formula: Formula, negate: bool) -> list[tuple[Formula, bool]]:
    """The parts of `formula` or of its negation, each with whether it is to be negated."""
    op = formula.op
    if op in _JUNCTIONS:
        return [(operand, negate) for operand in flatten(op, formula)]
    if op in DUAL or op in COUNTING:
        return [(operand, negate and operand.op not in PROGRAMS) for operand in formula.operands]
    return [(operand, op is Op.NOT and not negate) for operand in formula.operands]


def _assembled(formula: Formula, negate: bool, parts: list[Formula]) -> Formula:
    """The normal form of `formula` or of its negation, from those of its signed operands."""
    op = formula.op
    if op in _JUNCTIONS:
        return _JUNCTIONS[DUAL[op] if negate else op](parts)
    if op is Op.NOT:
        return parts[0]
    if not negate:
        return rebuild(formula, parts)
    if op in DUAL or op in COUNTING:
        return dual_over(formula, parts)
    return make(Op.NOT, rebuild(formula, parts))


def _spelt_out(formula: Formula) -> Formula | None:
    """The definition of a derived operator."""
    op = formula.op
    if op is Op.IMPLIES:
        return make(Op.OR, make(Op.NOT, formula.operands[0]), formula.operand)
    if op is Op.IFF:
        left, right = formula.operands
        neither = make(Op.AND, make(Op.NOT, left), make(Op.NOT, right))
        return make(Op.OR, make(Op.AND, left, right), neither)
    if op is Op.XOR:
        return make(Op.IFF, formula.operands[0], make(Op.NOT, formula.operand))
    if op is Op.W:
        return make(Op.R, formula.operand, make(Op.OR, *formula.operands))
    if op is Op.AT_MOST:
        return make(Op.ALL_BUT, make(Op.NOT, formula.operand), data=formula.count)
    if op is Op.EXACTLY:
        bounds = (make(o, formula.operand, data=formula.count) for o in (Op.AT_LEAST, Op.AT_MOST))
        return make(Op.AND, *bounds)
    if op is Op.AT_LEAST and formula.count == 0:
        return TRUE
    if op is Op.AT_LEAST and formula.operand is FALSE:
        return FALSE
    return None
