"""Rewriting to a normal form: the laws of this package, innermost first, until none applies."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold
from qctl.frontend.formulas import syntax
from qctl.frontend.formulas.nnf import COUNTING
from qctl.frontend.formulas.syntax import FALSE, FIXPOINTS, QUANTIFIERS, TEMPORAL, Formula, Op, make
from qctl.frontend.rewriting import chosen, counting, elimination, scopes
from qctl.frontend.rewriting.blocks import Block
from qctl.frontend.rewriting.boolean import Codes, junction_law
from qctl.frontend.rewriting.occurrences import Occurrences
from qctl.frontend.rewriting.shapes import folded
from qctl.frontend.rewriting.temporal import TemporalLaws

_WORK_AT_LEAST = 500_000
_WORK_FOR_EACH_EDGE = 60


def simplify(core: Formula, kind: str, budget: Budget) -> Formula:
    """A core formula that agrees with `core` at every node of every tree of this kind.

    For the tree semantics only. Linear: once the work exceeds a fixed multiple of the size, the
    parts not yet reached stay as they are.
    """
    with budget.during("rewriting"):
        occurrences = Occurrences(core, budget)
        rewriter = Rewriter(kind, occurrences)
        with budget.attempt(allowance(occurrences.size)):
            rewriter.normal(core)
        return fold(core, folded, rewriter.done)


def simplify_path(path: Formula, budget: Budget | None = None) -> Formula:
    """An LTL formula that agrees with `path`, in negation normal form, on every infinite path."""
    return simplify(path, "total", budget or Budget())


def allowance(size: int) -> int:
    """The work that rewriting may spend on a formula of this size."""
    return _WORK_AT_LEAST + _WORK_FOR_EACH_EDGE * size


class Rewriter:
    """Normal forms of related formulas, whose bound names `occurrences` follows."""

    def __init__(self, kind: str, occurrences: Occurrences) -> None:
        self.done: dict[Formula, Formula] = {}
        self._occurrences = occurrences
        codes, temporal = Codes(occurrences), TemporalLaws(kind, occurrences)
        self._laws: dict[Op, Callable[[Formula], Formula | None]] = {
            **dict.fromkeys((Op.AND, Op.OR), partial(junction_law, codes=codes)),
            **dict.fromkeys(TEMPORAL, temporal.path),
            **dict.fromkeys((Op.E, Op.A), temporal.quantified_path),
            **dict.fromkeys(COUNTING, temporal.counting),
            **dict.fromkeys(FIXPOINTS, temporal.fixpoint),
            **dict.fromkeys(QUANTIFIERS, partial(_quantifier_law, occurrences, codes)),
            Op.ONCE: lambda once: FALSE if once.operand is FALSE else None,
        }

    def normal(self, root: Formula) -> Formula:
        """An equivalent of `root` to which no law applies. The caller bounds the work."""
        done = self.done
        rewritten: dict[Formula, Formula] = {}
        stack = [root]
        while stack:
            formula = stack[-1]
            if formula in done:
                stack.pop()
            elif formula in rewritten:
                done[formula] = done.get(rewritten[formula], formula)
            elif formula.op in QUANTIFIERS and formula.operand.op is formula.op:
                names, body = syntax.block(formula)  # merged before the inner one can move away
                rewritten[formula] = make(formula.op, body, data=tuple(names))
                stack.append(rewritten[formula])
            elif missing := [f for f in formula.operands if f not in done]:
                stack += reversed(missing)
            else:
                self._occurrences.visit(formula)
                operands = tuple(done[f] for f in formula.operands)
                if operands != formula.operands:
                    result: Formula | None = folded(formula, operands)
                else:
                    law = self._laws.get(formula.op)
                    result = law and law(formula)
                if result is None:
                    done[formula] = formula
                else:
                    rewritten[formula] = result
                    stack.append(result)
        return done[root]


def _quantifier_law(occurrences: Occurrences, codes: Codes, formula: Formula) -> Formula | None:
    """The first law that applies to `exists`, or to the negation of `forall`."""
    universal = formula.op is Op.FORALL
    body = occurrences.negated(formula.operand) if universal else formula.operand
    block = Block(formula.names, body, occurrences)
    result = (
        scopes.unused_names(block)
        or elimination.one_polarity(block)
        or scopes.over_disjuncts(block)
        or scopes.over_independent_conjuncts(block)
        or scopes.now_apart_from_below(block)
        or elimination.expansion(block)
        or scopes.through_operator(block)
        or counting.among_successors(block)
        or counting.among_descendants(block)
        or counting.pigeonholes(block)
        or chosen.successors(block)
        or elimination.definition(block, codes)
        or elimination.greatest_solution(block)
    )
    return occurrences.negated(result) if result and universal else result
