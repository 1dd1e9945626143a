"""Satisfiability: lower the formula, rewrite it, and search for a model."""

from __future__ import annotations

from array import array
from dataclasses import replace
from functools import partial

from qctl.backend.emptiness.engine import Witness
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import Trees
from qctl.frontend import rewriting
from qctl.frontend.formulas.nnf import nnf
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, Op, conjunction, logic_of, make
from qctl.frontend.lowering.actions import action_labels, actions_from_labels, one_action_each
from qctl.frontend.lowering.core import lowered
from qctl.frontend.lowering.past import has_past, with_free_testers
from qctl.frontend.models.kripke import Kripke
from qctl.questions.satisfiability.search import find_model
from qctl.questions.satisfiability.shapes import needs_one_path

_BEYOND_LTL = QUANTIFIERS | {Op.E, Op.A, Op.AT_LEAST, Op.ALL_BUT, Op.ONCE}
# On finite trees, deterministic automata answer most sentences within this work, and some others
# are far quicker by the general route.
_HEAD_START, _SHARE = 40_000, 1 / 2


def satisfy(formula: Formula, kind: str, budget: Budget, simplify: bool = True) -> Witness | None:
    """A model of a closed state formula of any logic among the trees of `kind`, or None.

    The model has one initial state and declares the formula's free propositions. For LTL it is
    one path.
    """
    if kind != "finite" or not simplify or logic_of(formula) != "mso":
        return by_general_route(formula, kind, budget, simplify)
    from qctl.questions.finite_sets import race_with_general_route
    from qctl.questions.satisfiability.finite_trees import finite_model

    general = partial(by_general_route, formula, kind)
    deterministic = partial(finite_model, formula, budget)
    return race_with_general_route(deterministic, general, budget, _SHARE, _HEAD_START)


def by_general_route(
    formula: Formula, kind: str, budget: Budget, simplify: bool = True
) -> Witness | None:
    """The same through alternating automata, which decide every formula."""
    with budget.during("rewriting"):
        core = lowered(_choosing_testers(formula), kind, budget, simplify)
        actions = action_labels(core)
        opened = core = conjunction([core, one_action_each(core)])
        on_words = kind == "total" and needs_one_path(core)
        if simplify:
            core = _simplified(core, kind, budget, on_words)
            opened = rewriting.for_satisfiability(core, budget)
    witness = find_model(opened, core, Trees(kind, 1 if on_words else None), budget, simplify)
    if witness is None:
        return None

    def model() -> Kripke:
        found = witness()
        names = (*propositions(formula), *actions)
        labels = {name: found.labels.get(name, array("i")) for name in names}
        return actions_from_labels(replace(found, labels=labels))

    return model


def _choosing_testers(formula: Formula) -> Formula:
    if not has_past(formula):
        return formula
    normal = nnf(formula)
    return with_free_testers(normal, needs_one_path(normal))


def _simplified(core: Formula, kind: str, budget: Budget, on_words: bool) -> Formula:
    """On words, an LTL formula stays whole: the laws for trees would take it apart."""
    is_linear = on_words and core.op in (Op.E, Op.A)
    if is_linear and not core.operand.uses(_BEYOND_LTL):
        return make(core.op, rewriting.simplify_path(core.operand, budget))
    return rewriting.simplify(core, kind, budget)
