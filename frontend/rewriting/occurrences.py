"""Where and with which sign a formula reads bound names; negation and substitution."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, descendants, each, fold, run
from qctl.frontend.formulas.nnf import COUNTING, dual_over
from qctl.frontend.formulas.scope import bound_by
from qctl.frontend.formulas.syntax import (
    FIXPOINTS,
    QUANTIFIERS,
    RESERVED,
    Formula,
    Op,
    is_ctl_operator,
    make,
    negation,
    prop,
)
from qctl.frontend.rewriting.shapes import folded

_ONE_STEP = COUNTING | {Op.X}
_UNBOUNDED = FIXPOINTS | {Op.F, Op.G, Op.U, Op.R, Op.ONCE}
_NODE_WORK = 3  # for a node and for each operand: about the microseconds that a law takes
_NAMES_IN_A_UNIT = 512  # more for the masks that are kept, in which each name is a bit


class Reads(NamedTuple):
    """Masks of the names that have a free occurrence of each sort.

    An occurrence is *now* if no temporal, counting or fixpoint operator is above it, and otherwise
    *far*.
    """

    positive_now: int = 0
    negative_now: int = 0
    positive_far: int = 0
    negative_far: int = 0
    spread: int = 0  # far, and yet it can read the current node, like p in `EF p`
    deep: int = 0  # far, and it can read other nodes than the successors
    sealed: int = 0  # where no fixpoint variable may be: in a quantifier, ONCE, or outside CTL

    @property
    def now(self) -> int:
        return self.positive_now | self.negative_now

    @property
    def far(self) -> int:
        return self.positive_far | self.negative_far

    @property
    def positive(self) -> int:
        return self.positive_now | self.positive_far

    @property
    def negative(self) -> int:
        return self.negative_now | self.negative_far

    @property
    def free(self) -> int:
        return self.positive_now | self.negative_now | self.positive_far | self.negative_far


_NOTHING = Reads()


def joined(reads: Iterable[Reads]) -> Reads:
    """What several formulas read between them."""
    total = _NOTHING
    for one in reads:
        if total is _NOTHING:
            total = one
        elif one is not _NOTHING:
            total = Reads(*map(int.__or__, total, one))
    return total


class Occurrences:
    """Follows the names that are bound somewhere in `root`, and those that `fresh` makes."""

    def __init__(self, root: Formula, budget: Budget) -> None:
        self.budget = budget
        self.size = 0  # the edges of `root`, as a graph
        self._bits: dict[str, int] = {}
        self._taken: set[str] = set()
        self._made = 0
        self._reads: dict[Formula, Reads] = {}
        self._negations: dict[tuple[Formula, int], Formula] = {}
        for part in descendants(root):
            self.size += 1 + len(part.operands)
            if part.op is Op.PROP:
                self._taken.add(part.name)
            elif part.data is not None:
                self.mask(bound_by(part))
        budget.spend(self.size)

    @property
    def binds_names(self) -> bool:
        return bool(self._bits)

    def mask(self, names: Iterable[str]) -> int:
        """The bits of `names`. A name is followed from the first time that it is given here."""
        mask = 0
        for name in names:
            mask |= 1 << self._bits.setdefault(name, len(self._bits))
        return mask

    def bit(self, name: str) -> int:
        """The bit of a name that is followed, or else 0."""
        return 1 << self._bits[name] if name in self._bits else 0

    def among(self, names: Iterable[str], mask: int) -> tuple[str, ...]:
        """Those of `names` that are in `mask`."""
        return tuple(name for name in self.budget.each(names) if mask >> self._bits[name] & 1)

    def fresh(self, purpose: str) -> str:
        """A name that occurs nowhere yet."""
        while True:
            self._made += 1
            name = f"{RESERVED}{purpose} {self._made}"
            if name not in self._taken and name not in self._bits:
                self.mask([name])
                return name

    def visit(self, formula: Formula, names: int = 0) -> None:
        """Charge the work of a look at one operator. With `reads`, it keeps rewriting linear."""
        self.budget.spend((_NODE_WORK + names // _NAMES_IN_A_UNIT) * (1 + len(formula.operands)))

    def reads(self, formula: Formula) -> Reads:
        self.budget.spend(1)
        return self._reads.get(formula) or fold(formula, self._combine, self._reads)

    def free(self, formula: Formula) -> int:
        return self.reads(formula).free

    def _combine(self, formula: Formula, operands: list[Reads]) -> Reads:
        self.visit(formula, len(self._bits))
        op = formula.op
        if op is Op.PROP:
            return Reads(self.bit(formula.name)) if formula.name in self._bits else _NOTHING
        inner = joined(operands)
        if inner is _NOTHING:
            return inner
        free = inner.free
        if op is Op.NOT:
            return Reads(inner[1], inner[0], inner[3], inner[2], *inner[4:])
        if op is Op.ONCE:
            return Reads(0, 0, free, free, inner.now | inner.spread, free, free)
        if op in _ONE_STEP:
            return Reads(0, 0, inner.positive, inner.negative, 0, inner.far, inner.sealed)
        if op in _UNBOUNDED:
            spread = inner.now | inner.spread
            inner = Reads(0, 0, inner.positive, inner.negative, spread, free, inner.sealed)
        elif op in QUANTIFIERS or (op in (Op.E, Op.A) and not is_ctl_operator(formula)):
            inner = inner._replace(sealed=free)
        if bound := self.mask(bound_by(formula)):
            return Reads(*(mask & ~bound for mask in inner)) if free & ~bound else _NOTHING
        return inner

    def negated(self, formula: Formula) -> Formula:
        """The negation normal form of `!formula`, for a core formula."""
        return self._negations.get((formula, 0)) or run(self._negate(formula, 0))

    def _negate(self, formula: Formula, variables: int) -> Recursive[Formula]:
        """`variables` are those of the fixpoints being dualised, which keep their sign."""
        variables = variables and variables & self.free(formula)
        if (known := self._negations.get((formula, variables))) is not None:
            return known
        self.visit(formula)
        op = formula.op
        if op in (Op.PROP, Op.NOT, Op.ONCE):
            result = formula if variables else negation(formula)
        else:
            inner = variables | self.bit(formula.name) if op in FIXPOINTS else variables
            parts = yield from each(self._negate(f, inner) for f in formula.operands)
            result = dual_over(formula, parts)
        self._negations[formula, variables] = result
        self._negations[result, variables] = formula
        return result

    def substituted(
        self, formula: Formula, values: dict[str, Formula], *, only_now: bool = False
    ) -> Formula:
        """`formula` with state formulas for free names, or only for their occurrences *now*.

        Binders that would capture a name are renamed. Visits only the parts that change.
        """
        incoming = joined(map(self.reads, values.values())).free
        memo: dict[tuple[Formula, int], Formula] = {}

        def visit(part: Formula, wanted: int) -> Recursive[Formula]:
            reads = self.reads(part)
            wanted &= reads.now if only_now else reads.free
            if not wanted:
                return part
            if part.op is Op.PROP:
                return values[part.name]
            if part.op is Op.NOT and part.operand.op is Op.PROP:
                return self.negated(values[part.operand.name])
            if (part, wanted) not in memo:
                self.visit(part)
                safe = self.renamed(part, incoming, "bound") if bound_by(part) else part
                operands = yield from each(visit(f, wanted) for f in safe.operands)
                memo[part, wanted] = folded(safe, operands)
            return memo[part, wanted]

        return run(visit(formula, self.mask(values)))

    def renamed(self, binder: Formula, mask: int, purpose: str) -> Formula:
        """A quantifier or fixpoint with fresh names for those of its names that are in `mask`."""
        fresh = {name: self.fresh(purpose) for name in self.among(bound_by(binder), mask)}
        if not fresh:
            return binder
        body = self.substituted(binder.operand, {old: prop(new) for old, new in fresh.items()})
        names = tuple(fresh.get(name, name) for name in bound_by(binder))
        return make(binder.op, body, data=names[0] if binder.op in FIXPOINTS else names)
