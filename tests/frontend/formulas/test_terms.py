"""What a formula keeps about its operators, against a walk over it."""

from hypothesis import given

from qctl.base.runtime.recursion import descendants
from qctl.frontend.formulas.fragments import alternates
from qctl.frontend.formulas.nnf import nnf
from qctl.frontend.formulas.syntax import BOOLEAN, QUANTIFIERS, Op
from tests.oracles.strategies import formulas

FORMULAS = formulas(3, star=True, counting=True, quantifiers=3)


@given(FORMULAS)
def test_a_formula_knows_its_operators(formula):
    for part in descendants(formula):
        used = {below.op for below in descendants(part)}
        assert {op for op in Op if part.uses([op])} == used
        assert part.is_propositional == (used <= BOOLEAN | {Op.TRUE, Op.FALSE, Op.PROP})


@given(FORMULAS.map(nnf))
def test_alternation_is_one_kind_of_quantifier_inside_the_other(normal):
    pairs = ({outer.op, inner.op} for outer in descendants(normal) for inner in descendants(outer))
    assert alternates(normal) == (QUANTIFIERS in pairs)
