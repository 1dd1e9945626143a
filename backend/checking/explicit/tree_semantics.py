"""Model checking in the tree semantics (Laroussinie and Markey, Theorems 27 and 33).

Closed subformulas that take a simulation, the quantified ones and those of CTL*, are solved
bottom-up and become labels. For each, two methods race: its automaton for all trees, which is then
linear in the model, and its product with the model, which spares the automaton's blow-up. Where a
quantifier speaks of all paths alone, a third joins them: the game on BDDs (labelling_game.py).
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import compress
from typing import TYPE_CHECKING, TypeVar

from qctl.backend.checking.explicit.evaluation import greatest_degree
from qctl.backend.checking.explicit.letters import letters_of
from qctl.backend.checking.explicit.membership import accepted
from qctl.backend.emptiness.engine import Witness
from qctl.base.runtime.budget import Budget, SideBudget
from qctl.base.runtime.recursion import Recursive, run
from qctl.base.runtime.scheduler import EDGE_WORK, GaveUp, Race, Steps, restarting
from qctl.compiler.automata.automaton import Alternating, Trees, Workspace
from qctl.compiler.from_logic.deterministic.all_paths import AllPaths
from qctl.compiler.from_logic.formulas import Translator
from qctl.compiler.from_logic.placeholders import Placeholders
from qctl.frontend.formulas.syntax import (
    QUANTIFIERS,
    Formula,
    Op,
    block,
    is_ctl_operator,
    make,
)
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.reachability import reachable

if TYPE_CHECKING:
    from qctl.backend.checking.explicit.labelling_game import LabellingGame

T = TypeVar("T")
SYMBOLIC_GAME, LISTED_AUTOMATA = "the game on BDDs", "automata with listed states"
# The work that the automata get for each unit of that game's. Its BDDs suit a large automaton, and
# not the irregular edges of a large model.
_SMALL_MODEL, _SMALL_MODEL_SHARE, _LARGE_MODEL_SHARE = 600, 0.125, 4
_HEAD_START = 20_000  # units of work, within which most automata for all trees are built
_BEFORE_THE_GAME = 5000  # units of work, about what it takes to set the game up
_FLIP = bytes.maketrans(b"\0\1", b"\1\0")


def satisfying_states(
    model: Kripke, core: Formula, kind: str, budget: Budget, wanted: Sequence[int] | None = None
) -> bytearray:
    """For each state, 1 if its unwinding, a tree of `kind`, satisfies a closed core formula.

    Only the `wanted` states, by default the reachable ones, are sure to be right.
    """
    if wanted is not None:
        model = replace(model, initial=tuple(wanted))
    with budget.during("model checking"):
        return run(TreeChecker(model, core, kind, budget).values(core, wanted is not None))


class TreeChecker:
    """Solves the closed parts of one core formula. Its `model` gains a label for each."""

    def __init__(self, model: Kripke, core: Formula, kind: str, budget: Budget) -> None:
        self._labels = dict(model.labels)  # and those of the subformulas solved so far
        self.model, self._budget = replace(model, labels=self._labels), budget
        self._on_words = greatest_degree(model) <= 1
        trees = Trees(kind, 1 if self._on_words else None)
        space = Workspace(budget)
        space.possible = cache(lambda: letters_of(model, core, space.guards))
        self.translator = Translator(core, space, trees)
        self._values: dict[tuple[Formula, bool], bytearray] = {}

    def values(self, formula: Formula, initial_only: bool) -> Recursive[bytearray]:
        """Where a closed formula holds, among the initial states or all those that they reach."""
        if (formula, initial_only) not in self._values:
            if not self._is_costly(formula):
                values = yield from self._cheap(formula, initial_only)
            elif formula.op is Op.EXISTS:
                values = yield from self._exists(formula, initial_only)
            elif formula.op is Op.E:
                values = yield from self._some_path(formula.operand, initial_only)
            else:
                opposite = yield self.values(self.translator.negated(formula), initial_only)
                values = opposite.translate(_FLIP)
            self._values[formula, initial_only] = values
        return self._values[formula, initial_only]

    def _is_costly(self, formula: Formula) -> bool:
        """Whether the outermost operator takes a simulation."""
        if formula.op in (Op.E, Op.A) and not self._on_words:
            return formula.operand.is_path and not is_ctl_operator(formula)
        return formula.op in QUANTIFIERS

    def _cheap(self, formula: Formula, initial_only: bool) -> Recursive[bytearray]:
        placeholders = self.translator.placeholders()
        formula = placeholders.for_outermost(formula, self._is_costly)
        if placeholders.parts:
            yield from self._label(placeholders, initial_only and formula.is_propositional)
        return accepted(self.translator.automaton(formula), self.model)[0]

    def labelled(self, names: list[str], body: Formula) -> Recursive[Formula]:
        """`body` with a label of the model for each subformula that `names` do not concern."""
        placeholders, scope = self.translator.placeholders(), self.translator.scope
        result: Formula = yield placeholders.outside(body, scope, scope.mask(names))
        yield from self._label(placeholders, False)
        return result

    def _label(self, placeholders: Placeholders, initial_only: bool) -> Recursive[None]:
        for (name, positive), part in placeholders.parts.items():
            if positive:
                values = yield self.values(part, initial_only)
                self._labels[name] = array("i", compress(range(len(values)), values))

    def product(self, names: list[str], body: Formula, starts: list[int]) -> Alternating:
        from qctl.compiler.from_logic.on_model import on_model

        return on_model(self.translator, body, names, self.model, starts)

    def _exists(self, formula: Formula, initial_only: bool) -> Recursive[bytearray]:
        names, body = block(formula)
        body = yield self.labelled(names, body)
        return self.beside_game(
            names,
            body,
            initial_only,
            lambda game: game.values(),
            lambda checker: checker._projected(names, body, initial_only),
        )

    def beside_game(
        self,
        names: list[str],
        body: Formula,
        initial_only: bool,
        by_game: Callable[[LabellingGame], T],
        by_automata: Callable[[TreeChecker], T],
    ) -> T:
        """Race the game on BDDs, where there is one, with a checker of its own for the automata."""
        budget, paths = self._budget, AllPaths()
        try:
            if self.translator.trees != Trees() or SYMBOLIC_GAME in budget.left_out:
                raise GaveUp
            path = paths.path(body)
        except GaveUp:
            return by_automata(self)
        if LISTED_AUTOMATA not in budget.left_out:
            with budget.attempt(_BEFORE_THE_GAME):
                return by_automata(self)

        def play() -> T:
            from qctl.backend.checking.explicit.labelling_game import LabellingGame

            starts = _starts(self.model, initial_only)
            result = by_game(LabellingGame(names, paths.labels, path, self.model, starts, budget))
            budget.note(f"answered by {SYMBOLIC_GAME}")
            return result

        side = SideBudget(budget)
        other = TreeChecker(self.model, make(Op.EXISTS, body, data=tuple(names)), "total", side)
        race: Race[T] = Race(side)
        share = _SMALL_MODEL_SHARE if len(self.model) <= _SMALL_MODEL else _LARGE_MODEL_SHARE
        race.enter(LISTED_AUTOMATA, restarting(lambda: by_automata(other), side), share)
        return race.against(play)

    def _projected(self, names: list[str], body: Formula, initial_only: bool) -> bytearray:
        def search(starts: list[int]) -> Steps[list[Witness | None]]:
            from qctl.backend.emptiness.on_the_fly.engine import on_the_fly_entries

            product = yield from self._restarting(lambda: self.product(names, body, starts))
            return (yield from on_the_fly_entries(product))

        return self._either_way(make(Op.EXISTS, body, data=tuple(names)), search, initial_only)

    def _some_path(self, path: Formula, initial_only: bool) -> Recursive[bytearray]:
        path = yield self.labelled([], path)

        def search(starts: list[int]) -> Steps[list[Witness | None]]:
            from qctl.backend.checking.explicit.paths import satisfying_paths

            return self._restarting(
                lambda: satisfying_paths(path, self.model, starts, self._budget)
            )

        return self._either_way(make(Op.E, path), search, initial_only)

    def _either_way(
        self,
        formula: Formula,
        search: Callable[[list[int]], Steps[list[Witness | None]]],
        initial_only: bool,
    ) -> bytearray:
        """By the formula's automaton, or by a `search` in the product from the states wanted."""
        model = self.model

        def by_product() -> Steps[Alternating | bytearray]:
            starts = _starts(model, initial_only)
            values = bytearray(len(model))
            for state, witness in zip(starts, (yield from search(starts)), strict=True):
                values[state] = witness is not None
            return values

        race: Race[Alternating | bytearray] = Race(self._budget)
        race.enter("", restarting(lambda: self.translator.automaton(formula), self._budget))
        race.enter("", by_product(), wait=_HEAD_START + EDGE_WORK * len(model.targets))
        found = race.run()
        return accepted(found, model)[0] if isinstance(found, Alternating) else found

    def _restarting(self, task: Callable[[], T]) -> Steps[T]:
        """A task on the product with the model, whose first try has work for every edge."""
        return restarting(task, self._budget, _HEAD_START + EDGE_WORK * len(self.model.targets))


def _starts(model: Kripke, initial_only: bool) -> list[int]:
    """The initial states, or all those that they reach."""
    return list(model.initial if initial_only else compress(range(len(model)), reachable(model)))
