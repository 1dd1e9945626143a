"""A race may cut a translation short at any charge, and then go on with what it has built."""

import random
from contextlib import suppress

import pytest

import qctl
from qctl.base.runtime.budget import Budget, OutOfWork
from qctl.compiler.automata.automaton import Trees, Workspace
from qctl.compiler.from_logic.formulas import Translator
from qctl.frontend.formulas.nnf import nnf
from tests.compiler.passes.test_passes import language
from tests.oracles.generators import random_model


class CutShort(Budget):
    """Runs out of work at one charge, and counts them all."""

    def __init__(self, at=None):
        super().__init__()
        self.at, self.charges = at, 0

    def spend(self, work=1):
        self.charges += 1
        if self.charges == self.at:
            raise OutOfWork
        super().spend(work)


@pytest.mark.parametrize(
    "text",
    [
        "exists z. z & AG(z -> p & EX(!z & q))",
        "forall z. AX(z -> q) | E[z U p]",
        "exists z. A(F G(z & p) | G F(!z & q))",
    ],
)
def test_a_translation_survives_an_interruption_at_every_charge(text):
    formula, rng = nnf(qctl.parse(text)), random.Random(1)
    models = [random_model(rng) for _ in range(12)]
    whole = CutShort()
    automaton = Translator(formula, Workspace(whole), Trees()).automaton(formula)
    charges, expected = whole.charges, language(automaton, models)
    assert charges > 50 and set(expected) == {0, 1}
    for at in range(1, charges + 1):
        translator = Translator(formula, Workspace(CutShort(at)), Trees())
        with suppress(OutOfWork):
            translator.automaton(formula)
        assert language(translator.automaton(formula), models) == expected, at
