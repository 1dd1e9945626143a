"""Fixpoint formulas to automata (Emerson and Jutla; Wilke).

A state is a subformula and the least priority met since the last modality.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.compiler.automata.automaton import FALSE, TRUE, Node, State
from qctl.compiler.from_logic.translator import AbstractTranslator
from qctl.frontend.formulas.syntax import FIXPOINTS, RESERVED, Formula, Op, ctl, make, prop

_AGAIN = RESERVED + "again"  # the variable of a CTL operator written as a fixpoint
_UNMET = 1 << 30


@dataclass(frozen=True, eq=False)
class _Binder:
    """A fixpoint subformula, with the binders of its free variables."""

    formula: Formula
    outer: _Binders
    bit: int
    priority: int


_Binders: TypeAlias = tuple[_Binder, ...]


class Fixpoints:
    """The fixpoints of one translator, to which all subformulas without variables go back.

    Needs each variable to occur under Boolean, CTL, counting and fixpoint operators only.
    """

    def __init__(self, translator: AbstractTranslator) -> None:
        self._translator = translator
        self._scope = translator.scope
        self._scope.mask([_AGAIN])
        self._binders: dict[tuple[Formula, _Binders], _Binder] = {}
        self._states: dict[tuple[Formula, _Binders, int], State] = {}
        self._transitions: dict[tuple[Formula, _Binders, _Binders, int], Node] = {}
        self._unbuilt: list[tuple[Formula, _Binders]] = []

    def transition(self, formula: Formula) -> Recursive[Node]:
        """The transition of a fixpoint formula without free variables."""
        waiting = len(self._unbuilt)
        result = yield from self._enter(self._binder(formula, ()), (), _UNMET)
        while len(self._unbuilt) > waiting:
            yield self._visit(*self._unbuilt.pop(), (), _UNMET)
        return result

    def _binder(self, formula: Formula, outer: _Binders) -> _Binder:
        if (formula, outer) not in self._binders:
            floor = max((binder.priority for binder in outer), default=0)
            priority = floor + (floor + (formula.op is Op.MU)) % 2
            bit = self._scope.mask([formula.name])
            self._binders[formula, outer] = _Binder(formula, outer, bit, priority)
        return self._binders[formula, outer]

    def _enter(self, binder: _Binder, entered: _Binders, least: int) -> Recursive[Node]:
        binders = (*binder.outer, binder)
        body: Node = yield self._visit(binder.formula.operand, binders, (*entered, binder), least)
        return body

    def _used(self, formula: Formula, binders: _Binders) -> _Binders:
        free = self._scope.free(formula)
        return tuple(binder for binder in binders if binder.bit & free)

    def _visit(
        self, formula: Formula, binders: _Binders, entered: _Binders, least: int
    ) -> Recursive[Node]:
        """`entered` has the binders passed since the last modality, and `least` the priority."""
        binders = self._used(formula, binders)
        if not binders:
            return (yield from self._translator.transition(formula))
        key = formula, binders, self._used(formula, entered), least
        if key not in self._transitions:
            self._transitions[key] = yield from self._translate(*key)
        return self._transitions[key]

    def _translate(
        self, formula: Formula, binders: _Binders, entered: _Binders, least: int
    ) -> Recursive[Node]:
        translator, op = self._translator, formula.op
        if op is Op.PROP:
            (binder,) = binders
            if entered:  # a loop without a modality, on which this variable is the outermost
                return FALSE if binder.priority % 2 else TRUE
            return (yield from self._enter(binder, (), min(least, binder.priority)))
        if op in FIXPOINTS:
            return (yield from self._enter(self._binder(formula, binders), entered, least))
        if op in (Op.AND, Op.OR):
            parts = yield from each(
                self._visit(part, binders, entered, least) for part in formula.operands
            )
            return translator.space.all(parts) if op is Op.AND else translator.space.any(parts)
        if op in (Op.AT_LEAST, Op.ALL_BUT):
            counting = translator.at_least if op is Op.AT_LEAST else translator.all_but
            return counting(formula.count, self._state(formula.operand, binders, least))
        assert op in (Op.E, Op.A), f"a fixpoint variable under {op.name}"
        return (yield from self._visit(_unfolded(formula), binders, entered, least))

    def _state(self, formula: Formula, binders: _Binders, least: int) -> State:
        # Every cycle through the state passes one of these binders, so their greatest priority
        # changes nothing. It keeps a formula without alternation weak.
        priority = min(least, max(binder.priority for binder in binders))
        key = formula, binders, priority
        if key not in self._states:
            self._unbuilt.append((formula, binders))
            space = self._translator.space
            self._states[key] = space.state(
                priority, lambda: run(self._visit(formula, binders, (), _UNMET), space.budget)
            )
        return self._states[key]


def _unfolded(formula: Formula) -> Formula:
    """A CTL operator in terms of counting and fixpoints."""
    path, some = formula.operand, formula.op is Op.E
    if not path.is_path:
        return path
    assert not any(part.is_path for part in path.operands), "a fixpoint variable under a path"
    if path.op is Op.X:
        return make(Op.AT_LEAST if some else Op.ALL_BUT, path.operand, data=int(some))
    *first, last = path.operands
    until = path.op in (Op.F, Op.U)
    outer, inner = (Op.OR, Op.AND) if until else (Op.AND, Op.OR)
    later = ctl(formula.op, Op.X, prop(_AGAIN))
    body = make(outer, last, make(inner, *first, later) if first else later)
    return make(Op.MU if until else Op.NU, body, data=_AGAIN)
