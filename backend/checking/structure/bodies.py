"""The automata of the quantifier-free stretches of a formula."""

from __future__ import annotations

from collections.abc import Iterable

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, fold, run
from qctl.compiler.automata.automaton import Node
from qctl.compiler.from_logic.compiling import automaton_of
from qctl.frontend.formulas.nnf import Normaliser
from qctl.frontend.formulas.scope import Scope
from qctl.frontend.formulas.syntax import (
    QUANTIFIERS,
    RESERVED,
    Formula,
    Op,
    block,
    flatten,
    make,
    prop,
    rebuild,
)
from qctl.frontend.rewriting.shapes import junction

_INNER = RESERVED + "quantified "  # + a number: the label that stands for an inner quantifier


class Bodies:
    """Translates the parts of `root`, a formula in negation normal form, and their negations."""

    def __init__(self, root: Formula, budget: Budget, simplify: bool, kind: str = "total") -> None:
        self.scope = Scope(root)
        self.negated = Normaliser().negated
        self.inner: dict[str, Formula] = {}  # the quantified formula that each label stands for
        self._budget, self._simplify, self._kind = budget, simplify, kind
        self._skeletons: dict[Formula, Formula] = {}
        self._entries: dict[Formula, Node] = {}

    def entry(self, formula: Formula) -> Node:
        """The transition of `formula`, in which each outermost quantifier is an `inner` label."""
        if formula not in self._entries:
            skeleton = run(self._skeleton(formula))
            automaton = automaton_of(skeleton, self._kind, self._budget, self._simplify)
            self._entries[formula] = automaton.initial
        return self._entries[formula]

    def _skeleton(self, formula: Formula) -> Recursive[Formula]:
        if formula not in self._skeletons:
            if formula.op in QUANTIFIERS:
                name = f"{_INNER}{len(self.inner)}"
                self.inner[name], self._skeletons[formula] = formula, prop(name)
            else:
                operands = yield from each(map(self._skeleton, formula.operands))
                self._skeletons[formula] = rebuild(formula, operands)
        return self._skeletons[formula]

    def free(self, names: Iterable[str], formula: Formula) -> tuple[str, ...]:
        """Those of the quantified `names` that are free in `formula`."""
        free = self.scope.free(formula)
        return tuple(name for name in names if self.scope.mask([name]) & free)

    def miniscoped(self, formula: Formula) -> Formula:
        """`formula` with quantifiers moved into disjunctions and conjunctions, where that is sound.

        The laws that cross temporal operators need trees, and do not hold in this semantics.
        """

        def combine(part: Formula, operands: list[Formula]) -> Formula:
            part = rebuild(part, operands)
            if part.op not in QUANTIFIERS:
                return part
            names, body = block(part)
            spread, split = (Op.OR, Op.AND) if part.op is Op.EXISTS else (Op.AND, Op.OR)
            cases = []
            for case in flatten(spread, body):
                pieces = flatten(split, case)
                apart = [piece for piece in pieces if not self.free(names, piece)]
                if len(apart) < len(pieces):
                    inside = junction(split, (p for p in pieces if self.free(names, p)))
                    apart.append(make(part.op, inside, data=self.free(names, inside)))
                cases.append(junction(split, apart))
            return junction(spread, cases)

        return fold(formula, combine, budget=self._budget)
