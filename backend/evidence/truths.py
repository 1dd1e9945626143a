"""Where each state subformula holds, worked out when it is first asked for."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from dataclasses import replace

from qctl.base.graphs import masks
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, fold, run
from qctl.frontend.formulas.syntax import (
    BOOLEAN,
    RESERVED,
    Formula,
    Op,
    prop,
    rebuild,
)
from qctl.frontend.models.kripke import Kripke

_ON_STATE_FORMULAS = (Op.E, Op.A, Op.AT_LEAST, Op.AT_MOST, Op.EXACTLY)


class Truths:
    """Each operator is decided once, over labels for its operands, so the total is linear."""

    def __init__(
        self, model: Kripke, decide: Callable[[Kripke, Formula], bytearray], budget: Budget
    ) -> None:
        """`decide` is the model checker, and is right on the reachable states."""
        self.model, self._decide, self._budget = model, decide, budget
        self._known: dict[Formula, bytes] = {}

    def of(self, formula: Formula, value: bool = True) -> bytes:
        """A 1 for each reachable state where the state formula has this value."""
        mask = self._known.get(formula) or run(self._visit(formula), self._budget)
        return mask if value else masks.complement(mask)

    def _visit(self, formula: Formula) -> Recursive[bytes]:
        if formula not in self._known:
            self._budget.compiled(len(self.model))
            self._known[formula] = yield from self._evaluate(formula)
        return self._known[formula]

    def _evaluate(self, formula: Formula) -> Recursive[bytes]:
        size = len(self.model)
        if formula.op is Op.PROP:
            return masks.mask_of(self.model.labels[formula.name], size)
        if formula.op in (Op.TRUE, Op.FALSE):
            return bytes([formula.op is Op.TRUE]) * size
        if formula.op in BOOLEAN:
            return _combine(formula.op, (yield from each(map(self._visit, formula.operands))))
        if formula.op not in _ON_STATE_FORMULAS:
            return bytes(self._decide(self.model, formula))
        skeleton, parts = over_labels(formula.operand)
        found = yield from each(map(self._visit, parts.values()))
        labels = {n: array("i", masks.members(m)) for n, m in zip(parts, found, strict=True)}
        labelled = replace(self.model, labels={**self.model.labels, **labels})
        return bytes(self._decide(labelled, rebuild(formula, [skeleton])))


def letters_of(truths: list[bytes], states: int) -> array[int]:
    """For each state, the first one that agrees with it on all of these masks."""
    first: dict[tuple[int, ...], int] = {}
    shown = zip(bytes(states), *truths, strict=True)
    return array("i", map(first.setdefault, shown, range(states)))


def over_labels(path: Formula) -> tuple[Formula, dict[str, Formula]]:
    """The formula with a fresh proposition for each outermost state subformula, and those.

    Negations and constants stay, so that a word automaton can make use of them.
    """
    names: dict[Formula, Formula] = {}
    stack, seen = [path], set()
    while stack:
        part = stack.pop()
        if not part.is_path and part.op not in (Op.NOT, Op.TRUE, Op.FALSE):
            names.setdefault(part, prop(f"{RESERVED}part {len(names)}"))
        elif part not in seen:
            seen.add(part)
            stack += reversed(part.operands)
    parts = {name.name: part for part, name in names.items()}
    return fold(path, rebuild, names), parts


def _combine(op: Op, operands: list[bytes]) -> bytes:
    if op is Op.NOT:
        return masks.complement(operands[0])
    if op is Op.AND:
        return masks.intersection(*operands)
    if op is Op.OR:
        return masks.union(*operands)
    if op is Op.IMPLIES:
        return masks.union(masks.complement(operands[0]), operands[1])
    differing = masks.symmetric_difference(*operands)
    return differing if op is Op.XOR else masks.complement(differing)
