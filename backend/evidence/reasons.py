"""Why a formula holds or fails in a state: a tree of reasons, and the trace along it.

A true `E` or a false `A` is shown by a path, and then by its operands at the end of that path.
So is a true fixpoint in negation normal form, where one path can show it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qctl.backend.evidence.lassos import Trace, find_lasso
from qctl.backend.evidence.truths import Truths
from qctl.base.graphs.masks import intersection
from qctl.base.graphs.search import Graph, shortest_path
from qctl.base.runtime.budget import Budget
from qctl.frontend.formulas.syntax import (
    BOOLEAN,
    FIXPOINTS,
    TRUE,
    Formula,
    Op,
    ctl,
    is_ctl_operator,
    make,
)

_COUNTING = (Op.AT_LEAST, Op.AT_MOST, Op.EXACTLY)


class Claim(NamedTuple):
    """A state formula, not a negation, has a value in a state."""

    formula: Formula
    value: bool
    state: int

    @classmethod
    def of(cls, formula: Formula, value: bool, state: int) -> Claim:
        while formula.op is Op.NOT:
            formula, value = formula.operand, not value
        return cls(formula, value, state)

    @property
    def needs_path(self) -> bool:
        return self.formula.op is (Op.E if self.value else Op.A)


class Reason(NamedTuple):
    """One step of an explanation. With neither a path nor parts, no path shows the claim."""

    path: Trace | None
    parts: list[Claim]


class _Shape(NamedTuple):
    """A path on which the operands at `stay` keep their value until those at `goal` have theirs."""

    stay: tuple[int, ...]
    goal: tuple[int, ...] | None
    may_loop: bool  # staying for ever will do too


_EVENTUALLY, _ALWAYS = _Shape((), (0,), False), _Shape((0,), None, True)
_UNTIL, _RELEASE = _Shape((0,), (1,), False), _Shape((1,), (0, 1), True)
# For each operator, a path that falsifies it (with operands false), and one that satisfies it.
_SHAPES = {
    Op.F: (_ALWAYS, _EVENTUALLY),
    Op.G: (_EVENTUALLY, _ALWAYS),
    Op.U: (_RELEASE, _UNTIL),
    Op.R: (_UNTIL, _RELEASE),
    Op.W: (_Shape((1,), (0, 1), False), _Shape((0,), (1,), True)),
}


class Explainer:
    """Explains true claims about reachable states. A step is linear in the model."""

    def __init__(self, truths: Truths, fairness: Sequence[bytes], budget: Budget) -> None:
        """Every loop meets each set of `fairness`, under which `truths` must decide."""
        self._truths, self._fairness, self._budget = truths, fairness, budget
        self._graph = Graph(truths.model.offsets, truths.model.targets)
        self._everywhere = truths.of(TRUE)
        self._live = truths.of(ctl(Op.E, Op.G, TRUE)) if fairness else self._everywhere
        self._reasons: dict[Claim, Reason] = {}

    def best_start(self, formula: Formula, value: bool, states: Sequence[int]) -> int:
        """Among states where the formula has the value, one whose trace begins shortest."""
        lead = self._lead([Claim.of(formula, value, states[0])])
        if lead is None or len(states) == 1:
            return states[0]
        leads = (self._lead([Claim.of(formula, value, state)]) for state in states)
        starts = [other.state for other in leads if other and other[:2] == lead[:2]]
        reason = self._by_path(lead.formula, lead.value, starts)
        assert reason.path is not None
        self._reasons[lead._replace(state=reason.path.start)] = reason
        return reason.path.start

    def trace(self, claim: Claim) -> Trace | None:
        """The paths of the claim's reasons joined end to end, for as long as there is just one."""
        lead = self._lead([claim])
        if lead is None:
            return None
        prefix = [lead.state]
        while lead is not None:
            path, parts = self.reason(lead)
            assert path is not None
            prefix[-1:] = path.prefix
            if path.loop:
                return Trace(prefix, path.loop).tightened()
            lead = self._lead(parts)
        return Trace(prefix, [])

    def _lead(self, claims: list[Claim]) -> Claim | None:
        """The claim that needs a path, if Boolean reasons lead to exactly one."""
        stack, seen, found = list(claims), set(), list[Claim]()
        while stack and len(found) < 2:
            claim = stack.pop()
            if claim not in seen:
                seen.add(claim)
                if claim.needs_path or (claim.formula.op in FIXPOINTS and self.reason(claim).path):
                    found.append(claim)
                elif claim.formula.op in BOOLEAN:
                    stack += self.reason(claim).parts
        return found[0] if len(found) == 1 else None

    def reason(self, claim: Claim) -> Reason:
        formula, value, state = claim
        self._budget.spend()
        if claim.needs_path or formula.op in FIXPOINTS:
            if claim not in self._reasons:
                self._reasons[claim] = self._by_path(formula, value, [state])
            return self._reasons[claim]
        if formula.op in BOOLEAN and not formula.is_propositional:
            return Reason(None, self._deciding_operands(claim))
        if formula.op in _COUNTING:
            return Reason(None, self._on_successors(formula.operand, state))
        if is_ctl_operator(formula) and formula.operand.op is Op.X:
            return Reason(None, self._on_successors(formula.operand.operand, state))
        return Reason(None, [])

    def _claim(self, formula: Formula, state: int) -> Claim:
        return Claim.of(formula, bool(self._truths.of(formula)[state]), state)

    def _on_successors(self, formula: Formula, state: int) -> list[Claim]:
        successors = dict.fromkeys(self._truths.model.successors(state))
        return [self._claim(formula, target) for target in successors if self._live[target]]

    def _deciding_operands(self, claim: Claim) -> list[Claim]:
        """One operand, the plainest, if one settles the value; otherwise all of them."""
        formula, value, state = claim
        operands = formula.operands
        if formula.op in (Op.AND, Op.OR):
            towards = [(operand, value) for operand in operands]
        elif formula.op is Op.IMPLIES:
            towards = [(operands[0], not value), (operands[1], value)]
        else:
            return [self._claim(operand, state) for operand in operands]
        if value == (formula.op is Op.AND):  # each has that value, so none is checked again
            return [Claim.of(operand, needed, state) for operand, needed in towards]
        *others, last = sorted(towards, key=lambda option: not option[0].is_propositional)
        enough = (option for option in others if self._truths.of(option[0])[state] == option[1])
        return [Claim.of(*next(enough, last), state)]

    def _by_unfolding(self, fixpoint: Formula, starts: list[int]) -> Reason:
        from qctl.backend.evidence.fixpoints import fixpoint_path

        path, goal = fixpoint_path(fixpoint, starts, self._truths, self._budget) or (None, None)
        return Reason(path, [Claim.of(goal, True, path.prefix[-1])] if path and goal else [])

    def _by_path(self, formula: Formula, value: bool, starts: list[int]) -> Reason:
        if formula.op in FIXPOINTS:
            return self._by_unfolding(formula, starts)
        path = formula.operand
        if not path.is_path:
            return Reason(Trace(starts[:1], []), [Claim.of(path, value, starts[0])])
        if not is_ctl_operator(formula):
            from qctl.backend.evidence.product import path_satisfying

            wanted = path if value else make(Op.NOT, path)
            found = path_satisfying(
                wanted, starts, self._truths, self._live, self._fairness, self._budget
            )
            return Reason(found, [])

        def where(places: tuple[int, ...]) -> bytes:
            operands = (self._truths.of(path.operands[place], value) for place in places)
            return intersection(self._live, *operands)

        def claims(places: tuple[int, ...], state: int) -> list[Claim]:
            return [Claim.of(path.operands[place], value, state) for place in places]

        if path.op is Op.X:
            goal = where((0,))
            target = next(t for t in self._truths.model.successors(starts[0]) if goal[t])
            return Reason(Trace([starts[0], target], []), claims((0,), target))
        shape = _SHAPES[path.op][value]
        stay = where(shape.stay)
        if shape.goal is not None:
            way = shortest_path(self._graph, starts, stay, where(shape.goal), self._budget)
            if way is not None:
                return Reason(Trace(way, []), claims(shape.goal, way[-1]))
        lasso = find_lasso(self._graph, starts, stay, self._fairness, self._budget)
        assert shape.may_loop and lasso is not None, "the checker found a path that is not there"
        return Reason(lasso.tightened(), claims(shape.stay, lasso.loop[0]))
