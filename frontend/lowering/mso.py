"""MSO in the core language."""

from __future__ import annotations

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants, fold
from qctl.frontend.formulas.nnf import nnf
from qctl.frontend.formulas.syntax import RESERVED, Formula, Op, ctl, make, prop, rebuild
from qctl.frontend.rewriting.locality import Localiser
from qctl.frontend.rewriting.located import Located
from qctl.frontend.rewriting.occurrences import Occurrences
from qctl.frontend.rewriting.rewriter import allowance

_OVER_NODES = (Op.SOME_NODE, Op.EVERY_NODE)
_WORK_AT_LEAST = 10_000_000  # generous: without locality, a dozen nodes are already too many


def mso_to_core(formula: Formula, kind: str, budget: Budget, simplify: bool = True) -> Formula:
    """A core formula that holds at the root of the trees that satisfy the closed MSO `formula`.

    A set is a proposition, and a node is a proposition that holds once (Laroussinie and Markey,
    Theorem 42). With `simplify`, quantifiers move inward and most of those over nodes become
    temporal operators, unless that takes more than linear work.
    """
    core = nnf(fold(formula, _translated, budget=budget))
    if simplify:
        occurrences = Occurrences(core, budget)
        binders = (part for part in descendants(formula) if part.op in _OVER_NODES)
        nodes = [variable_label(name).name for binder in binders for name in binder.names]
        localiser = Localiser(Located(kind, occurrences, nodes), variable_label)
        with budget.attempt(_WORK_AT_LEAST + allowance(2 * occurrences.size)):
            core = localiser.core(nnf(formula))
    return core


def variable_label(name: str) -> Formula:
    """The proposition that stands for an MSO variable."""
    return prop(f"{RESERVED}variable {name}")


def _translated(formula: Formula, operands: list[Formula]) -> Formula:
    op = formula.op
    if op in (Op.SOME_SET, Op.EVERY_SET, Op.SOME_NODE, Op.EVERY_NODE):
        variables = [variable_label(name) for name in dict.fromkeys(formula.names)]
        once = [make(Op.ONCE, x) for x in variables if op in _OVER_NODES]
        names, body = tuple(x.name for x in variables), operands[0]
        if op in (Op.SOME_SET, Op.SOME_NODE):
            return make(Op.EXISTS, make(Op.AND, *once, body) if once else body, data=names)
        excuses = [make(Op.NOT, f) for f in once]
        return make(Op.FORALL, make(Op.OR, *excuses, body) if once else body, data=names)
    if not isinstance(formula.data, tuple):
        return rebuild(formula, operands)
    first, second = map(variable_label, formula.names)
    if op is Op.SUBSET:
        return ctl(Op.A, Op.G, make(Op.IMPLIES, first, second))
    if op is Op.LABELLED:
        first, second = second, prop(formula.names[0])
    elif op is Op.EDGE:
        second = ctl(Op.E, Op.X, second)
    elif op is Op.ANCESTOR:
        second = ctl(Op.E, Op.X, ctl(Op.E, Op.F, second))
    return ctl(Op.E, Op.F, make(Op.AND, first, second))
