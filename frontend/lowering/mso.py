"""MSO in the core language."""

from __future__ import annotations

from qctl.frontend.budget import Budget
from qctl.frontend.nnf import nnf
from qctl.frontend.recursion import fold
from qctl.frontend.syntax import RESERVED, Formula, Op, ctl, make, prop, rebuild


def mso_to_core(formula: Formula, kind: str, budget: Budget, simplify: bool = True) -> Formula:
    """A core formula that holds at the root of the trees that satisfy the closed MSO `formula`.

    A set is a proposition, and a node is a proposition that holds once.
    Linear. Laroussinie and Markey, Theorem 42.
    """

    def translate(part: Formula, operands: list[Formula]) -> Formula:
        budget.spend(10)
        return _translated(part, operands)

    return nnf(fold(formula, translate))


def _variable(name: str) -> Formula:
    return prop(RESERVED + name)


def _translated(formula: Formula, operands: list[Formula]) -> Formula:
    op = formula.op
    if op in (Op.SOME_SET, Op.EVERY_SET, Op.SOME_NODE, Op.EVERY_NODE):
        variables = [_variable(name) for name in dict.fromkeys(formula.names)]
        once = [make(Op.ONCE, x) for x in variables if op in (Op.SOME_NODE, Op.EVERY_NODE)]
        names, body = tuple(x.name for x in variables), operands[0]
        if op in (Op.SOME_SET, Op.SOME_NODE):
            return make(Op.EXISTS, make(Op.AND, *once, body) if once else body, data=names)
        excuses = [make(Op.NOT, f) for f in once]
        return make(Op.FORALL, make(Op.OR, *excuses, body) if once else body, data=names)
    if not isinstance(formula.data, tuple):
        return rebuild(formula, operands)
    first, second = map(_variable, formula.names)
    if op is Op.SUBSET:
        return ctl(Op.A, Op.G, make(Op.IMPLIES, first, second))
    if op is Op.LABELLED:
        first, second = second, prop(formula.names[0])
    elif op is Op.EDGE:
        second = ctl(Op.E, Op.X, second)
    elif op is Op.ANCESTOR:
        second = ctl(Op.E, Op.X, ctl(Op.E, Op.F, second))
    return ctl(Op.E, Op.F, make(Op.AND, first, second))
