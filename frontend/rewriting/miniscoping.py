"""Moving the quantifiers of a formula over finite sets inward, as far as they go.

The automaton for a quantifier's body has a track for each of the body's variables, and is often
exponential in their number. So a conjunct that lacks the variable leaves the scope of `exists`, a
disjunction is split, and a variable that is said to equal another is replaced by it. Conjunctions
keep their nesting, since the parts that an author groups are often those that are used again.
"""

from __future__ import annotations

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each, run
from qctl.frontend.formulas.weak import (
    TRUE,
    Kind,
    Shape,
    Weak,
    both,
    conjuncts,
    either,
    exists,
    iff,
    substituted,
)

# Conjuncts of at most so many atoms in all are copied into each branch of a disjunction. That
# covers the restriction of a variable in M2L, and the like.
_MOST_COPIED = 12


def miniscoped(formula: Weak, budget: Budget) -> Weak:
    """An equivalent formula whose quantifiers have the least scopes that these laws give."""
    return run(_Miniscoper(budget).narrowed(formula), budget)


class _Miniscoper:
    """Results are remembered by shape, so that they serve every renaming."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.done: dict[Shape, Weak] = {}
        self.pushed: dict[tuple[Weak, int, int], Weak] = {}
        self.splits: dict[tuple[Weak, int], tuple[Weak, Weak]] = {}
        self.substitutions: dict[tuple[Shape, tuple[int, ...]], Weak] = {}

    def narrowed(self, formula: Weak) -> Recursive[Weak]:
        shape = formula.shape
        if not shape.parts:
            return formula
        if shape not in self.done:
            parts = yield from each(map(self.narrowed, shape.parts))
            if shape.kind is Kind.EXISTS:
                result = yield self.bound(shape.arguments[0], shape.data[0], parts[0])
                result = result.renamed({v: rank for rank, v in enumerate(shape.free)})
            else:
                result = both(*parts) if shape.kind is Kind.AND else iff(*parts)
            self.done[shape] = result
        return self.done[shape].renamed(formula.variables).signed(formula.negated)

    def bound(self, variable: int, order: int, body: Weak) -> Recursive[Weak]:
        """`exists variable: body`, for a body that is narrowed already."""
        if variable not in body.variables:
            return body
        key = _plain(body), body.variables.index(variable), order
        if key not in self.pushed:
            self.pushed[key] = yield from self._bound(key[1], order, key[0])
        return self.pushed[key].renamed(body.variables)

    def _bound(self, variable: int, order: int, body: Weak) -> Recursive[Weak]:
        inner, outer = yield self.split(variable, body)
        parts = list(conjuncts([inner]))
        for part in self.budget.each(parts):
            if part.shape.kind in (Kind.EQUAL, Kind.SAME) and not part.negated:
                other = sum(part.variables) - variable
                names = [other if v == variable else v for v in inner.variables]
                return both(outer, (yield substituted(inner, names, self.substitutions)))
        choices = [part for part in parts if part.shape.kind is Kind.AND]
        if choices:
            choice = max(choices, key=lambda part: part.shape.size)
            rest = [part for part in parts if part is not choice]
            if _is_worth_splitting(choice, rest):
                cases = [both(*rest, ~part) for part in choice.parts]
                results = yield from each(self.bound(variable, order, case) for case in cases)
                return both(outer, either(*results))
        return both(outer, exists(variable, order, inner))

    def split(self, variable: int, formula: Weak) -> Recursive[tuple[Weak, Weak]]:
        """The conjunction of the conjuncts that have the variable, and that of the others."""
        if variable not in formula.variables:
            return TRUE, formula
        if not formula.is_conjunction:
            return formula, TRUE
        key = _plain(formula), formula.variables.index(variable)
        if key not in self.splits:
            inside, outside = [], []
            for part in self.budget.each(formula.shape.parts):
                if key[1] not in part.variables:
                    outside.append(part)
                elif not part.is_conjunction:
                    inside.append(part)
                else:
                    inner, outer = yield self.split(key[1], part)
                    inside.append(inner)
                    outside.append(outer)
            self.splits[key] = both(*inside), both(*outside)
        inner, outer = self.splits[key]
        return inner.renamed(formula.variables), outer.renamed(formula.variables)


def _plain(formula: Weak) -> Weak:
    return Weak(formula.shape, tuple(range(formula.shape.width)), formula.negated)


def _is_worth_splitting(choice: Weak, rest: list[Weak]) -> bool:
    """Copying one disjunction into the branches of another would multiply their cases."""
    if any(part.shape.kind is Kind.AND for part in rest):
        return False
    return sum(part.shape.size for part in rest) <= _MOST_COPIED
