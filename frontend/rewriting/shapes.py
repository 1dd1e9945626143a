"""Recognising and rebuilding the outermost operator of a core formula."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qctl.frontend.formulas.nnf import COUNTING
from qctl.frontend.formulas.syntax import (
    Formula,
    Op,
    conjunction,
    disjunction,
    is_ctl_operator,
    negation,
    rebuild,
)


def operands_of(op: Op, formula: Formula) -> tuple[Formula, ...]:
    """The conjuncts or disjuncts of a formula whose nests are flat."""
    return formula.operands if formula.op is op else (formula,)


def is_ctl(formula: Formula, quantifier: Op, temporal: Op) -> bool:
    """Whether the formula's outermost operator is this one of CTL."""
    return formula.op is quantifier and formula.operand.op is temporal and is_ctl_operator(formula)


def is_step(formula: Formula) -> bool:
    """Whether the outermost operator counts successors, as EX and AX do too."""
    return formula.op in COUNTING or is_ctl(formula, Op.E, Op.X) or is_ctl(formula, Op.A, Op.X)


def as_count(formula: Formula) -> tuple[int, Formula]:
    """The k and f of `EX{>=k} f` or of `EX f`."""
    if formula.op is Op.AT_LEAST:
        return formula.count, formula.operand
    return 1, formula.operand.operand


def junction(op: Op, operands: Iterable[Formula]) -> Formula:
    return conjunction(operands) if op is Op.AND else disjunction(operands)


def folded(formula: Formula, operands: Sequence[Formula]) -> Formula:
    """The same operator over other operands, without constants under a Boolean operator."""
    if formula.op in (Op.AND, Op.OR):
        return junction(formula.op, operands)
    return negation(operands[0]) if formula.op is Op.NOT else rebuild(formula, operands)
