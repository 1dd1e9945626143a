"""Removing quantifiers by instantiation, which spares their simulations.

`forall p. f` implies f with any state formula in the place of p. So replacing each `forall` of a
formula by a few such instances gives an *upper bound* that has only `exists`. Dually, instances for
each `exists` give a lower bound. If the upper bound implies the lower, both are equivalent to the
formula. That is a question of satisfiability without alternation, and so a cheap one.

The first instances are the constants. A tree that meets the upper bound and not the lower shows
which to add: one with a subformula for p, under which that tree no longer separates the bounds.
This is model-based instantiation (Ge and de Moura, "Complete instantiation for quantified formulas
in satisfiability modulo theories"). It is incomplete, and so runs beside the general route.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias, TypeVar

from qctl.backend.checking.explicit.tree_semantics import satisfying_states
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants, fold
from qctl.base.runtime.scheduler import GaveUp, Race, Steps, restarting
from qctl.compiler.automata.automaton import Trees
from qctl.frontend import rewriting
from qctl.frontend.formulas.fragments import alternates
from qctl.frontend.formulas.nnf import Normaliser
from qctl.frontend.formulas.scope import bound_by, propositions
from qctl.frontend.formulas.syntax import (
    FALSE,
    QUANTIFIERS,
    TRUE,
    Formula,
    Op,
    conjunction,
    ctl,
    make,
    negation,
    prop,
    rebuild,
)
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.rewriting.occurrences import Occurrences
from qctl.questions.satisfiability.direct import direct_search

T = TypeVar("T")
_MOST_BLOCKS = 100  # each attempt reads all the blocks inside its own, so the cost is quadratic
_Instance: TypeAlias = tuple[Formula, ...]  # a state formula for each name of a quantifier
_Instances: TypeAlias = dict[Formula, list[_Instance]]  # for each `forall`


def by_instantiation(
    question: Callable[[Formula], Steps[T]], core: Formula, budget: Budget
) -> Steps[T]:
    """The answer for a formula with fewer simulations, equivalent to `core` on total trees."""
    bounds: Race[tuple[Formula, Formula]] = Race(budget)
    blocks = [part for part in descendants(core) if part.op in QUANTIFIERS]
    for part in blocks if len(blocks) <= _MOST_BLOCKS else ():
        bounds.enter("", _Bounds(part, budget).meeting())
    part, equivalent = yield from bounds.steps()
    core = rewriting.simplify(fold(core, rebuild, {part: equivalent}), "total", budget)
    race: Race[T] = Race(budget)
    race.enter("", question(core))
    race.enter("", by_instantiation(question, core, budget))
    return (yield from race.steps())


class _Bounds:
    """The upper bounds of a quantified formula and of its negation."""

    def __init__(self, formula: Formula, budget: Budget) -> None:
        self._formula, self._budget = formula, budget
        self._negated, self._occurrences = Normaliser().negated, Occurrences(formula, budget)
        self._marks: dict[Formula, Formula] = {}

    def meeting(self) -> Steps[tuple[Formula, Formula]]:
        """The formula and an equivalent one without alternation, once the bounds meet."""
        if self._formula.uses([Op.ONCE]):
            raise GaveUp  # "exactly one node" is not monotone, so it keeps no bound
        sides = self._formula, self._negated(self._formula)
        instances = {
            part: [(value,) * len(part.names) for value in (FALSE, TRUE)]
            for part in descendants(*sides)
            if part.op is Op.FORALL
        }
        while True:
            upper, opposite = (self._upper(side, instances) for side in sides)
            tree = yield from self._model(conjunction([upper, opposite]))
            if tree is None:
                break
            instances = yield from self._refined(sides, instances, tree)
        for bound, constant in ((upper, FALSE), (opposite, TRUE)):
            if (yield from self._model(bound)) is None:
                return self._formula, constant
        best = min(upper, self._negated(opposite), key=_cost)
        if not alternates(self._formula) and _cost(best)[0] >= _cost(self._formula)[0]:
            raise GaveUp
        return self._formula, best

    def _upper(self, formula: Formula, instances: _Instances) -> Formula:
        def combine(part: Formula, operands: list[Formula]) -> Formula:
            if part.op is not Op.FORALL:
                return rebuild(part, operands)
            return conjunction(
                self._instance(part, operands[0], terms) for terms in instances[part]
            )

        return rewriting.simplify(
            fold(formula, combine, budget=self._budget), "total", self._budget
        )

    def _instance(self, block: Formula, body: Formula, terms: _Instance) -> Formula:
        body = self._occurrences.substituted(body, dict(zip(block.names, terms, strict=True)))
        here = self._here(block)
        if {here, negation(here)}.isdisjoint(terms):
            return body
        nowhere_below = ctl(Op.A, Op.X, ctl(Op.A, Op.G, negation(here)))
        return make(Op.EXISTS, conjunction([here, nowhere_below, body]), data=(here.name,))

    def _here(self, block: Formula) -> Formula:
        """A name for the node where a quantifier stands, which no formula tells from those below.

        Each quantifier has its own, or that of an inner one would capture that of an outer one.
        """
        if block not in self._marks:
            self._marks[block] = prop(self._occurrences.fresh("here"))
        return self._marks[block]

    def _model(self, core: Formula) -> Steps[Kripke | None]:
        opened = rewriting.for_satisfiability(core, self._budget)
        witness = yield from direct_search(opened, Trees(), self._budget)
        if witness is None:
            return None
        tree, names = witness(), propositions(self._formula)
        return replace(tree, labels={name: tree.labels.get(name, array("i")) for name in names})

    def _refined(
        self, sides: tuple[Formula, Formula], instances: _Instances, tree: Kripke
    ) -> Steps[_Instances]:
        """With one more instance, that makes one of the bounds fail on `tree`."""
        candidates = [
            (side, part, instance)
            for side in sides
            for part in reversed(list(descendants(side)))
            for instance in self._neighbours(part, instances.get(part, []))
        ]
        for alone in (True, False):  # an instance often refutes by itself, which is quicker to see
            for side, part, instance in candidates:
                more = instances | {part: [*instances[part], instance]}
                bound = self._upper(side, (more | {part: [instance]}) if alone else more)
                if not (yield from self._holds(tree, bound)):
                    return more
        raise GaveUp

    def _holds(self, tree: Kripke, core: Formula) -> Steps[bool]:
        task = partial(satisfying_states, tree, core, "total", self._budget, tree.initial)
        values = yield from restarting(task, self._budget)
        yield
        return bool(values[tree.initial[0]])

    def _neighbours(self, block: Formula, known: list[_Instance]) -> Iterator[_Instance]:
        """The new instances that differ from a `known` one in one place."""
        seen = set(known)
        for term in self._terms(block) if known else ():
            for instance in known:
                for place in range(len(instance)):
                    changed = (*instance[:place], term, *instance[place + 1 :])
                    if changed not in seen:
                        seen.add(changed)
                        yield changed

    def _terms(self, block: Formula) -> list[Formula]:
        """The state subformulas that read no name bound in `block`, and their negations."""
        bound = {name for part in descendants(block) for name in bound_by(part)}
        usable: dict[Formula, bool] = {}

        def is_usable(part: Formula, operands: list[bool]) -> bool:
            named = part.op in QUANTIFIERS or (part.op is Op.PROP and part.name in bound)
            return all(operands) and not named

        fold(block, is_usable, usable, self._budget)
        parts = (part for part in usable if usable[part] and not part.is_path)
        terms = [TRUE, self._here(block), *parts]
        return list(dict.fromkeys(both for term in terms for both in (term, self._negated(term))))


def _cost(formula: Formula) -> tuple[int, int]:
    parts = list(descendants(formula))
    return sum(part.op in QUANTIFIERS for part in parts), len(parts)
