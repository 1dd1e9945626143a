"""Can some formulas hold together? If not, which of them clash?"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from dataclasses import replace

from qctl.backend.evidence.cores import Deletion, Growth, Positions
from qctl.base.runtime.budget import Budget, SideBudget
from qctl.base.runtime.errors import LimitExceeded
from qctl.base.runtime.notices import warn
from qctl.base.runtime.recursion import fold
from qctl.base.runtime.scheduler import Race, Steps, finish
from qctl.frontend.formulas.fragments import together
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import RESERVED, Formula, Op, make, prop, rebuild
from qctl.frontend.models.kripke import Kripke
from qctl.options import Setting
from qctl.questions import checking
from qctl.questions.decision import Decision, decide_sat
from qctl.questions.satisfiability import satisfy

_HEAD_START = 300_000  # units of work, in which either search settles 200 simple requirements
_FEW = 12  # requirements, among which deletion alone is quicker than growth


class Requirements:
    """Formulas that are to hold together. Bare path formulas speak of one and the same path."""

    def __init__(self, formulas: Sequence[Formula], setting: Setting, budget: Budget) -> None:
        """Decides. If the answer is no, `clash` has the positions of some that have no model."""
        self._oracle, self._budget = _Oracle(formulas, setting), budget
        self._growth = Growth(self._oracle)
        self._deletion = Deletion(self._oracle, tuple(range(len(formulas))))
        side = SideBudget(budget)
        side.journal = None  # or -v would show hundreds of small questions
        race: Race[Decision] = Race(side)
        if len(formulas) > _FEW:
            race.enter("", self._refutation(side), wait=_HEAD_START)
        self.decision = race.against(lambda: decide_sat(together(formulas, Op.E), setting, budget))

    def _refutation(self, budget: Budget) -> Steps[Decision]:
        self._deletion = Deletion(self._oracle, (yield from self._growth.steps(budget)))
        self._budget.note(f"answered by a clash among {len(self.clash)} of the formulas")
        return Decision(False, None)

    @property
    def clash(self) -> Positions:
        """The smallest clash that is known so far."""
        return self._deletion.clash

    def core(self, report: Callable[[Positions], None] = lambda _: None) -> Positions:
        """Shrink `clash` until none can be left out, and `report` each clash on the way."""
        with self._budget.during("shrinking the core"):
            budget = SideBudget(self._budget)
            budget.journal = None

            def deleting() -> Steps[Positions]:
                known = self.clash
                for _ in self._deletion.steps(budget):
                    if self.clash is not known:
                        report(known := self.clash)
                    yield
                return self.clash

            report(self.clash)
            if len(self.clash) == len(self._oracle.names) > _FEW:
                race: Race[Positions] = Race(budget)
                race.enter("", deleting(), wait=_HEAD_START)
                race.enter("", self._growth.steps(budget))
                if len(found := race.run()) < len(self.clash):
                    self._deletion = Deletion(self._oracle, found)
                    report(found)
            return finish(deleting())

    def core_so_far(self) -> Positions:
        """The core; or at a limit, with a warning, the clash that has been reached."""
        try:
            return self.core()
        except (LimitExceeded, MemoryError) as limit:
            warn(f"the core is perhaps not minimal: {str(limit) or 'memory ran out'}")
        return self.clash


class _Oracle:
    """Satisfiability and model checking, for the searches in `cores`."""

    def __init__(self, formulas: Sequence[Formula], setting: Setting) -> None:
        self._formulas, self._setting = formulas, setting
        self.names: Sequence[Sequence[str]] = [propositions(formula) for formula in formulas]
        self._patterns: dict[int, Formula] = {}
        self._known: dict[tuple[object, ...], bool] = {}

    def _as_one(self, chosen: Positions) -> Formula:
        formula = together([self._formulas[position] for position in chosen], Op.E)
        return make(Op.E, formula) if formula.is_path else formula

    def _pattern(self, position: int) -> Formula:
        """The requirement with numbers for its propositions: long lists repeat a few patterns."""
        numbers = {name: f"{RESERVED}{number}" for number, name in enumerate(self.names[position])}

        def renamed(part: Formula, operands: list[Formula]) -> Formula:
            if part.op is Op.LABELLED:
                return make(part.op, data=(numbers[part.names[0]], part.names[1]))
            is_free = part.op is Op.PROP and part.name in numbers
            return prop(numbers[part.name]) if is_free else rebuild(part, operands)

        if position not in self._patterns:
            self._patterns[position] = fold(self._formulas[position], renamed)
        return self._patterns[position]

    def model(self, chosen: Positions, budget: Budget) -> Callable[[], Kripke] | None:
        return satisfy(self._as_one(chosen), self._setting.kind, budget, self._setting.simplify)

    def holds(self, position: int, model: Kripke, others: bool, budget: Budget) -> bool:
        default = array("i", range(len(model) * others))
        labels = {name: model.labels.get(name, default) for name in self.names[position]}
        arrays = model.offsets, model.targets, model.actions or b"", *labels.values()
        key = self._pattern(position), model.initial, model.action_names, *map(bytes, arrays)
        budget.spend(len(model.targets))
        if key not in self._known:
            model, formula = replace(model, labels=labels), self._as_one((position,))
            truth = checking.holds(model, formula, budget, self._setting.simplify, model.initial)
            self._known[key] = bool(truth[model.initial[0]])
        return self._known[key]
