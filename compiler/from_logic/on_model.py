"""Quantified formulas to automata that read only the labellings of one structure's unwinding.

Multiplying with the structure before each simulation leaves just the macro-states that it can
reach. That wins where the automaton for all trees is large and the structure small.
"""

from __future__ import annotations

from collections.abc import Sequence

from qctl.base.runtime.recursion import Recursive, run
from qctl.compiler.automata.automaton import FALSE, TRUE, Alternating, Literal, Node
from qctl.compiler.from_logic.deterministic.branches import determinised
from qctl.compiler.from_logic.formulas import Translator
from qctl.compiler.from_logic.quantifiers import DETERMINISATION
from qctl.compiler.passes.complement import dual
from qctl.compiler.passes.reduce import reduce_table
from qctl.compiler.passes.restrict import restrict
from qctl.compiler.passes.simulate.construction import simulate
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, Op, block
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.reachability import reachable

_DETERMINISING = 1_000_000  # units of work
_SMALL = 20_000  # units of work: a quantifier that takes no more is translated for all trees


def on_model(
    translator: Translator, formula: Formula, names: Sequence[str], model: Kripke, starts: list[int]
) -> Alternating:
    """For each start, an automaton for the labellings by `names` under which `formula` holds."""
    product = _Product(translator, model, starts)
    return run(product.automaton(formula, frozenset(names), starts), translator.space.budget)


class _Product:
    def __init__(self, translator: Translator, model: Kripke, starts: list[int]) -> None:
        self._translator, self._model = translator, model
        self._states = [state for state, seen in enumerate(reachable(model, starts)) if seen]
        self._labels = {name: frozenset(states) for name, states in model.labels.items()}
        self._quantified: dict[tuple[Formula, frozenset[str]], dict[int, Node]] = {}

    def automaton(
        self, formula: Formula, names: frozenset[str], starts: list[int]
    ) -> Recursive[Alternating]:
        translator, space = self._translator, self._translator.space
        placeholders = translator.placeholders()
        formula = placeholders.for_outermost(
            formula, lambda f: f.op in QUANTIFIERS and self._is_large(f)
        )
        inner: dict[str, dict[int, Node]] = {}
        for (name, positive), part in placeholders.parts.items():
            if positive:
                inner[name] = yield self._quantifier(part, names)

        def read(literal: Literal, state: int) -> Node:
            if literal.name in names:
                return literal
            if literal.name in inner:
                node = inner[literal.name][state]
            else:
                node = TRUE if state in self._labels.get(literal.name, ()) else FALSE
            return node if literal.positive else dual(space, node)

        return restrict(self._translated(formula), self._model, starts, read)

    def _translated(self, formula: Formula) -> Alternating:
        """With deterministic word automata, if they are quickly built: simulation repays that."""
        translator, budget = self._translator, self._translator.space.budget
        if translator.has_universal_paths(formula) and DETERMINISATION not in budget.left_out:
            with budget.attempt(_DETERMINISING):
                return translator.starting(run(determinised(translator, formula), budget))
        return translator.automaton(formula)

    def _is_large(self, formula: Formula) -> bool:
        with self._translator.space.budget.attempt(_SMALL):
            self._translator.automaton(formula)
            return False
        return True

    def _quantifier(self, formula: Formula, names: frozenset[str]) -> Recursive[dict[int, Node]]:
        """The formula's transition at each state, for labellings by the outer `names`."""
        translator = self._translator
        if formula.op is Op.FORALL:
            opposite = yield self._quantifier(translator.negated(formula), names)
            return {state: dual(translator.space, node) for state, node in opposite.items()}
        if (formula, names) not in self._quantified:
            hidden, body = block(formula)
            automaton = yield self.automaton(body, names.union(hidden), self._states)
            entries = reduce_table(simulate(automaton, hidden)).alternating()
            self._quantified[formula, names] = dict(zip(self._states, entries.entries, strict=True))
        return self._quantified[formula, names]
