"""Which incomplete searches run beside the general route, and with what share of its work."""

from __future__ import annotations

from functools import partial

from qctl.backend.emptiness.engine import Search, Witness
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import GaveUp, Race, restarting
from qctl.compiler.automata.automaton import Trees
from qctl.frontend.formulas.fragments import alternates
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula
from qctl.questions.satisfiability.direct import direct_search
from qctl.questions.satisfiability.instantiation import by_instantiation
from qctl.questions.satisfiability.parts import divided, is_ctl, search_by_parts
from qctl.questions.satisfiability.small_models import one_state_models, small_finite_models

_GUESS = 1 / 8  # for a search that can never refute, and so only delays a proof


def enter_shortcuts(
    core: Formula, trees: Trees, race: Race[Witness | None], budget: Budget
) -> Search:
    """Enter the searches that suit a core formula, and leave the race to them."""
    quantified = core.uses(QUANTIFIERS)
    if quantified and trees.kind != "total":
        race.enter("small finite models", small_finite_models(core, budget), _GUESS)
    if quantified and trees.kind != "finite":
        race.enter("one-state models", one_state_models(core, budget), _GUESS)
    if trees.kind == "total" and alternates(core):
        search = partial(direct_search, trees=trees, budget=budget)
        race.enter("instantiation", by_instantiation(search, core, budget), _GUESS)
    if trees.arity is None and not is_ctl(core):
        race.enter("models that are words", _words(core, trees.kind, budget), _GUESS)
        if division := (yield from restarting(lambda: divided(core, budget), budget)):
            race.enter("parts", search_by_parts(division, trees.kind, budget))
    raise GaveUp


def _words(core: Formula, kind: str, budget: Budget) -> Search:
    if (witness := (yield from direct_search(core, Trees(kind, 1), budget))) is None:
        raise GaveUp
    return witness
