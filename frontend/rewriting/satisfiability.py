"""Rewriting that keeps only satisfiability: a model may itself choose an outer labelling."""

from __future__ import annotations

from collections.abc import Hashable

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, fold, run
from qctl.frontend.formulas.nnf import COUNTING
from qctl.frontend.formulas.syntax import Formula, Op, ctl, is_ctl_operator
from qctl.frontend.rewriting.occurrences import Occurrences
from qctl.frontend.rewriting.rewriter import allowance
from qctl.frontend.rewriting.shapes import folded

# A context numbers a set of nodes at which a formula is needed. None of them is below another,
# except in the context _ANYWHERE.
_ANYWHERE, _ROOT = 0, 1


def for_satisfiability(core: Formula, budget: Budget) -> Formula:
    """`core` with fresh free names for those of each `exists` that a model can choose for good.

    A model of the result satisfies `core`, and a model of `core` can be labelled to satisfy the
    result, for every class of trees. An `exists` goes if no `forall` is above it, and the nodes
    that need it cannot read each other's labels: either none is below another, or all its names are
    read at one depth. Linear, as it gives up where sharing would have to be undone at length.
    """
    with budget.during("rewriting"):
        occurrences, result = Occurrences(core, budget), core
        if occurrences.binds_names:
            with budget.attempt(allowance(occurrences.size)):
                result = run(_Opener(occurrences).opened(core, _ROOT))
        return result


class _Opener:
    def __init__(self, occurrences: Occurrences) -> None:
        self._occurrences = occurrences
        self._contexts: dict[Hashable, int] = {}
        self._opened: dict[tuple[Formula, int], Formula] = {}
        self._openable: dict[Formula, bool] = {}

    def opened(self, formula: Formula, context: int) -> Recursive[Formula]:
        if not fold(formula, _has_outer_exists, self._openable):
            return formula
        if (formula, context) not in self._opened:
            self._occurrences.visit(formula)
            self._opened[formula, context] = yield from self._open(formula, context)
        return self._opened[formula, context]

    def _open(self, formula: Formula, context: int) -> Recursive[Formula]:
        op = formula.op
        if op is Op.EXISTS:
            if context == _ANYWHERE and not self._at_one_depth(formula):
                return formula
            body = self._occurrences.renamed(formula, -1, "chosen").operand
            result: Formula = yield self.opened(body, context)
            return result
        if is_ctl_operator(formula):
            path = formula.operand
            # An until is met, and a release is released, at the first nodes where it can be.
            once = {Op.G: None, Op.U: 1}.get(path.op, 0)
            step = self._below(context, None if path.op is Op.X else formula)
            parts = yield from each(
                self.opened(f, step if index == once else _ANYWHERE)
                for index, f in enumerate(path.operands)
            )
            return ctl(op, path.op, *parts)
        if op in COUNTING:
            context = self._below(context, None)
        elif op not in (Op.AND, Op.OR):
            context = _ANYWHERE
        return folded(formula, (yield from each(self.opened(f, context) for f in formula.operands)))

    def _below(self, context: int, operator: Formula | None) -> int:
        """The context of the goal of `operator`, or for None that of the successors."""
        if context == _ANYWHERE:
            return context
        return self._contexts.setdefault((context, operator), len(self._contexts) + _ROOT + 1)

    def _at_one_depth(self, quantified: Formula) -> bool:
        reads = self._occurrences.reads(quantified.operand)
        return not self._occurrences.mask(quantified.names) & (reads.deep | reads.now & reads.far)


def _has_outer_exists(formula: Formula, operands: list[bool]) -> bool:
    return formula.op is Op.EXISTS or (formula.op not in (Op.FORALL, Op.ONCE) and any(operands))
