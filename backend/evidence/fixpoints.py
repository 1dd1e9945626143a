"""A path that shows a fixpoint formula, if one path can.

In the evaluation game of a formula, call a subformula *open* if a fixpoint variable is free in it.
The truth of the others is known from the model checker. The verifier can keep a play on one path as
long as the refuter has no choice between open subformulas: at disjunctions, at `EX`, and at a
conjunction with one open conjunct, where the others are tests. These positions form a word
automaton. A run that reaches a true closed subformula is a finite witness. An infinite run is one
if the outermost variable that it unfolds for ever is a greatest fixpoint's: a parity condition.

So each path found is a winning strategy of the verifier. Every diamond of PDL and mCRL2 has one.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from qctl.backend.evidence.lassos import Trace, accepting_lasso
from qctl.backend.evidence.truths import Truths, letters_of
from qctl.base.graphs.numbering import Numbering
from qctl.base.graphs.search import Graph, product
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, run
from qctl.frontend.formulas.scope import Scope
from qctl.frontend.formulas.syntax import FIXPOINTS, Formula, Op, conjunction

_NO_UNFOLDING = (1 << 30) + 1  # a priority that is odd, and less significant than any variable's


@dataclass(eq=False)
class _Position:
    """A subformula, with the binders of its variables. Without options, it leaves the path."""

    options: list[_Position] = field(default_factory=list)
    test: Formula | None = None  # a closed formula that must hold here
    is_goal: bool = False  # passing the test wins
    is_step: bool = False  # its option is for the next state
    priority: int = _NO_UNFOLDING


def fixpoint_path(
    formula: Formula, starts: Sequence[int], truths: Truths, budget: Budget
) -> tuple[Trace, Formula | None] | None:
    """A path from one of `starts` that shows a closed core fixpoint formula, or None.

    A finite path is a shortest one, and comes with the closed subformula that holds at its end.
    Linear in the model, for each position and priority.
    """
    reader = _PathReader(formula, truths, budget)
    if reader.is_universal:
        return None
    graph, anywhere = Graph(truths.model.offsets, truths.model.targets), b"\1" * len(truths.model)
    pairs = product(graph, starts, anywhere, reader.letters(), cache(reader.moves), budget)
    if pairs.way_out is not None:
        return Trace(pairs.way_out, []), reader.goal
    priorities = [priority for _, priority in reader.places]
    lasso = accepting_lasso(pairs, len(starts), priorities, (), budget)
    return lasso and (lasso, None)


class _PathReader:
    """The word automaton. A place is a position after a step, with the priority of that step."""

    def __init__(self, formula: Formula, truths: Truths, budget: Budget) -> None:
        self._truths, self._budget, self._scope = truths, budget, Scope(formula)
        self._positions: dict[tuple[Formula, tuple[_Position, ...]], _Position] = {}
        self.places = Numbering([(run(self._fixpoint(formula, {}), self._budget), _NO_UNFOLDING)])
        positions = self._positions.values()
        branches = any(not position.options and not position.is_goal for position in positions)
        self.is_universal = branches and not any(position.is_step for position in positions)
        self.goal: Formula | None = None  # the one that has ended the search

    def _fixpoint(self, formula: Formula, binders: dict[int, _Position]) -> Recursive[_Position]:
        """Its variable is less significant than those that it uses, and even for `nu`."""
        depth = max((binder.priority // 2 + 1 for binder in binders.values()), default=0)
        variable = _Position(priority=2 * depth + (formula.op is Op.MU))
        inner = binders | {self._scope.mask([formula.name]): variable}
        variable.options.append((yield self._position(formula.operand, inner)))
        return _Position(variable.options)

    def _position(self, formula: Formula, outer: dict[int, _Position]) -> Recursive[_Position]:
        """`outer` has the position of each variable in scope, by its bit."""
        binders = {
            bit: outer[bit] for bit in self._budget.scan(outer) if bit & self._scope.free(formula)
        }
        key = formula, tuple(binders.values())
        if key not in self._positions:
            self._positions[key] = yield from self._new_position(formula, binders)
        return self._positions[key]

    def _new_position(
        self, formula: Formula, binders: dict[int, _Position]
    ) -> Recursive[_Position]:
        op, operands = formula.op, formula.operands
        if not binders:
            return _Position(test=formula, is_goal=True)
        if op is Op.PROP:
            return next(iter(binders.values()))
        if op in FIXPOINTS:
            return (yield from self._fixpoint(formula, binders))
        if op is Op.OR:
            return _Position((yield from each(self._position(f, binders) for f in operands)))
        if op is Op.E:
            next_state = yield self._position(formula.operand.operand, binders)
            return _Position([next_state], is_step=True)
        opened = [part for part in operands if self._scope.free(part) & sum(binders)]
        if op is not Op.AND or len(opened) > 1:
            return _Position()
        test = conjunction(part for part in operands if part is not opened[0])
        return _Position([(yield self._position(opened[0], binders))], test)

    def letters(self) -> array[int]:
        tests = dict.fromkeys(p.test for p in self._positions.values() if p.test is not None)
        return letters_of([self._truths.of(test) for test in tests], len(self._truths.model))

    def moves(self, place: int, letter: int) -> list[int] | None:
        """The places that one step leads to from a state like `letter`, or None at a goal."""
        found: dict[int, None] = {}
        pending = [(self.places.keys[place][0], _NO_UNFOLDING)]
        seen = set(pending)
        for position, least in self._budget.each(pending):  # the list grows meanwhile
            if position.test is not None and not self._truths.of(position.test)[letter]:
                continue
            if position.is_goal:
                self.goal = position.test
                return None
            for option in position.options:
                entry = option, min(least, position.priority)
                if position.is_step:
                    found[self.places(entry)] = None
                elif entry not in seen:
                    seen.add(entry)
                    pending.append(entry)
        return list(found)
