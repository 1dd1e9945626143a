"""LTL formulas as universal automata, whose states are clauses.

Unfolding `a U b` into `b | a & X(a U b)`, and the other operators likewise, turns a formula into
conditions on the letter and formulas for the next position. In conjunctive normal form, that reads:
"on these letters, this clause must hold next". It is the dual of the tableau of Gastin and Oddoux,
"Fast LTL to Büchi Automata Translation".
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple, TypeAlias

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, run
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.frontend.formulas.hierarchy import LEAST, Hierarchy
from qctl.frontend.formulas.syntax import Formula, Op, flatten

_COMPARED = 100  # the most clauses among which the weaker are looked for, which is quadratic


class Clause(NamedTuple):
    """A disjunction: the letter is one of `letters`, or one of the temporal formulas holds."""

    letters: Diagram
    formulas: int  # a bit for each, by its number


Owed: TypeAlias = dict[Clause, Diagram]  # each clause for the next position, and on which letters


class ClauseTransitions:
    """The transitions of clauses. `letters` gives the meaning of a formula without future."""

    def __init__(
        self,
        bdd: Diagrams,
        hierarchy: Hierarchy,
        letters: Callable[[Formula], Diagram],
        budget: Budget,
    ) -> None:
        self._bdd, self._hierarchy, self._letters, self._budget = bdd, hierarchy, letters, budget
        self.false = Clause(bdd.false, 0)  # whoever owes it has violated the formula
        self._formulas: list[Formula] = []
        self._bits: dict[Formula, int] = {}
        self._unfolded: dict[Formula, Owed] = {}

    def of(self, formula: Formula) -> list[Clause]:
        """Clauses whose conjunction is the formula. At most one of them has no temporal formula."""
        present, clauses = self._bdd.true, []
        for conjunct in flatten(Op.AND, formula):
            letters, formulas = self._bdd.false, 0
            for part in flatten(Op.OR, conjunct):
                if self._hierarchy.level(part).present:
                    letters |= self._letters(part)
                else:
                    formulas |= self._bit(part)
            if formulas:
                clauses.append(Clause(letters, formulas))
            else:
                present &= letters
        return [clause for clause in (Clause(present, 0), *clauses) if not clause.letters.valid()]

    def members(self, clause: Clause) -> list[Formula]:
        count = clause.formulas.bit_length()
        return [self._formulas[bit] for bit in range(count) if clause.formulas >> bit & 1]

    def transition(self, clause: Clause) -> Owed:
        unfolded = (run(self._unfold(formula)) for formula in self.members(clause))
        return reduce(self._either, unfolded, self._requiring(clause.letters))

    def _bit(self, formula: Formula) -> int:
        if formula not in self._bits:
            self._bits[formula] = 1 << len(self._formulas)
            self._formulas.append(formula)
        return self._bits[formula]

    def _requiring(self, letters: Diagram) -> Owed:
        return {} if letters.valid() else {self.false: ~letters}

    def _unfold(self, formula: Formula) -> Recursive[Owed]:
        if formula not in self._unfolded:
            op, true = formula.op, self._bdd.true
            if self._hierarchy.level(formula).present:
                owed = self._requiring(self._letters(formula))
            elif op is Op.X:
                owed = dict.fromkeys(self.of(formula.operand), true)
            elif op in (Op.AND, Op.OR):
                parts = yield from each(map(self._unfold, formula.operands))
                owed = reduce(self._both if op is Op.AND else self._either, parts)
            else:
                *first, last = yield from each(map(self._unfold, formula.operands))
                again = {Clause(self._bdd.false, self._bit(formula)): true}
                if op in LEAST:
                    owed = self._either(last, reduce(self._both, first, again))
                else:
                    owed = self._both(last, reduce(self._either, first, again))
            self._unfolded[formula] = owed
        return self._unfolded[formula]

    def _both(self, first: Owed, second: Owed) -> Owed:
        added = self._budget.scan(second.items())
        return first | {c: first[c] | guard if c in first else guard for c, guard in added}

    def _either(self, first: Owed, second: Owed) -> Owed:
        owed: Owed = {}
        for (one, its_guard), (other, guard) in self._budget.pairs(first.items(), second.items()):
            clause = Clause(one.letters | other.letters, one.formulas | other.formulas)
            guard &= its_guard
            if guard.satisfiable() and not clause.letters.valid():
                owed[clause] = owed[clause] | guard if clause in owed else guard
        return self._without_weaker(owed) if 1 < len(owed) <= _COMPARED else owed

    def _without_weaker(self, owed: Owed) -> Owed:
        """Owe a clause only on the letters on which no stronger one is owed."""
        violating = owed.get(self.false, self._bdd.false)
        kept: Owed = {}
        for clause, guard in owed.items():
            for other, its_guard in self._budget.scan(owed.items()):
                fewer = not other.formulas & ~clause.formulas and other not in (clause, self.false)
                if fewer and other.letters.imp(clause.letters).valid():
                    guard &= ~its_guard
            # After a violation nothing matters, so it does not complicate the other guards.
            if clause == self.false or not guard.imp(violating).valid():
                kept[clause] = guard
        return kept
