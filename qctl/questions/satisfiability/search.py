"""Satisfiability: formula, automaton, emptiness game (Laroussinie and Markey, Theorem 33).

That route decides every formula. If it does not end soon, shortcuts run beside it: the conjuncts
are decided by parts, and models are sought among the smallest structures and among words.
"""

from __future__ import annotations

from functools import partial

from qctl.backend.emptiness.engine import Search, Witness
from qctl.backend.emptiness.portfolio import find_tree
from qctl.base.runtime.budget import Budget, SideBudget
from qctl.base.runtime.recursion import descendants
from qctl.base.runtime.scheduler import Race
from qctl.compiler.automata.automaton import Trees, Workspace
from qctl.compiler.from_logic.compiling import translated
from qctl.compiler.from_logic.formulas import Translator
from qctl.frontend.formulas.syntax import Formula, Op, conjunction
from qctl.questions.satisfiability.direct import search_with
from qctl.questions.satisfiability.shapes import forbids_branching, needs_one_path

_HEAD_START = 50_000  # units of work, within which most questions are answered
_EACH_OPERATOR = 30  # or, if that is more, about what the translation alone takes
_EACH_BLOCK = 2000  # more for each block of quantifiers: about what the least simulations take
_KEEPING = 1 / 2  # the share of the route that keeps the outer quantifiers, which wins less often


def find_model(
    opened: Formula, core: Formula, trees: Trees, budget: Budget, shortcuts: bool = True
) -> Witness | None:
    """A model among `trees` of a core formula, or None if it has none.

    `opened` is `core`, perhaps with free names for those of some outer `exists`.
    """
    with budget.during("the search for a model"):
        if shortcuts and trees.arity is None:
            one_path = trees.kind == "total" and all(map(needs_one_path, {opened, core}))
            if one_path or forbids_branching(opened, trees.kind, budget):
                trees = Trees(trees.kind, 1)
        budget.note(f"route: an automaton on {'words' if trees.arity else 'trees'} ({trees.kind})")
        side = SideBudget(budget)
        race: Race[Witness | None] = Race(side)
        if shortcuts:
            size = sum(1 for _ in descendants(opened))
            wait = max(_HEAD_START, _EACH_OPERATOR * size) + _EACH_BLOCK * _blocks(opened)
            race.enter("", _shortcuts(opened, trees, race, side), wait=wait)
        return race.against(partial(_as_a_whole, opened, core, trees, budget))


def _as_a_whole(opened: Formula, core: Formula, trees: Trees, budget: Budget) -> Witness | None:
    """Dropping outer `exists` saves simulations; keeping several lets each be reduced alone."""
    if opened is core or _blocks(core) - _blocks(opened) < 2:
        return find_tree(translated(opened, trees, budget))
    translator = Translator(conjunction([opened, core]), Workspace(budget), trees)
    race: Race[Witness | None] = Race(budget)
    race.enter("", search_with(translator, opened))
    race.enter("", search_with(translator, core), _KEEPING)
    with budget.during("the emptiness game"):
        return race.run()


def _blocks(core: Formula) -> int:
    if not core.uses([Op.EXISTS]):
        return 0
    parts = (part for part in descendants(core) if part.op is Op.EXISTS)
    return sum(part.operand.op is not Op.EXISTS for part in parts)


def _shortcuts(core: Formula, trees: Trees, race: Race[Witness | None], budget: Budget) -> Search:
    from qctl.questions.satisfiability.shortcuts import enter_shortcuts

    return (yield from enter_shortcuts(core, trees, race, budget))
