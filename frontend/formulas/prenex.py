"""Prenex form: all quantifiers in front, for QCTL, QCTL* and MSO."""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, LimitExceeded
from qctl.base.runtime.recursion import Recursive, each, fold, run
from qctl.frontend.formulas.nnf import nnf, without_all_but
from qctl.frontend.formulas.scope import FreshNames, propositions
from qctl.frontend.formulas.syntax import (
    Formula,
    Op,
    conjunction,
    ctl,
    disjunction,
    is_ctl_operator,
    logic_of,
    make,
    negation,
    prop,
    rebuild,
)

MAX_VARIABLES = 200_000  # each `<->` doubles the quantifiers under it

_EXISTENTIAL = frozenset({Op.EXISTS, Op.SOME_NODE, Op.SOME_SET})
_BINDERS = _EXISTENTIAL | {Op.FORALL, Op.EVERY_NODE, Op.EVERY_SET}
_STEMS = {Op.SOME_NODE: "x", Op.EVERY_NODE: "x", Op.SOME_SET: "X", Op.EVERY_SET: "X"}


class _Variable(NamedTuple):
    number: int  # in order of creation, which is the order of printing within a block
    binder: Op
    name: str


# Blocks of like quantifiers, alternating, with the outermost last.
_Prefix = list[list[_Variable]]
_Split = tuple[_Prefix, Formula]


def prenex(formula: Formula, budget: Budget | None = None) -> Formula:
    """An equivalent state formula with every quantifier in front, in the tree semantics.

    Linear in the text of the NNF. Counting is kept as an operator, and a formula that is prenex
    already comes back as it is. A bound name is kept unless it would capture another.
    """
    if logic_of(formula) in ("mu", "pdl"):
        raise InputError("prenex form is for QCTL, QCTL* and MSO: try `--to eq2ctl`")
    if formula.is_path:
        raise InputError("a path formula has no prenex form: put `A` or `E` before it")
    puller = _Puller(formula, budget or Budget())
    matrix = formula
    while matrix.op in _BINDERS:
        matrix = matrix.operand
    if not puller.is_quantified(matrix):
        return formula
    prefix, matrix = run(puller.split(nnf(formula)), budget)
    result = without_all_but(matrix)
    for block in prefix:
        for binder, group in groupby(sorted(block, reverse=True), lambda v: v.binder):
            result = make(binder, result, data=tuple(v.name for v in group)[::-1])
    return result


def _is_existential(block: list[_Variable]) -> bool:
    return block[0].binder in _EXISTENTIAL


def _merge(longer: _Prefix, shorter: _Prefix) -> _Prefix:
    """Two prefixes over different names as one, sharing blocks. Both are used up."""
    if len(longer) < len(shorter):
        longer, shorter = shorter, longer
    if not shorter:
        return longer
    depth = len(longer) - len(shorter)
    if _is_existential(longer[-1]) != _is_existential(shorter[-1]):
        if depth:
            depth -= 1
        else:
            longer, shorter = (
                (longer, shorter) if _is_existential(longer[-1]) else (shorter, longer)
            )
            longer.insert(0, shorter.pop(0))
            depth = 1
    for index, block in enumerate(shorter, depth):
        small, large = sorted((block, longer[index]), key=len)
        large += small
        longer[index] = large
    return longer


def _push(prefix: _Prefix, block: list[_Variable]) -> _Prefix:
    """`prefix` with `block` in front of it."""
    if prefix and _is_existential(prefix[-1]) == _is_existential(block):
        prefix[-1] += block
    else:
        prefix.append(block)
    return prefix


class _Puller:
    def __init__(self, root: Formula, budget: Budget) -> None:
        self._budget = budget
        self._fresh = FreshNames(root)
        self._used = set(propositions(root)) if logic_of(root) == "qctl" else set()
        self._variables = 0
        self._renamed: dict[str, list[str]] = defaultdict(list)  # the innermost binder's last
        self._quantified: dict[Formula, bool] = {}

    def is_quantified(self, formula: Formula) -> bool:
        return fold(formula, lambda f, below: f.op in _BINDERS or any(below), self._quantified)

    def split(self, formula: Formula) -> Recursive[_Split]:
        """The prefix and the matrix of a state formula in NNF."""
        op = formula.op
        if not self.is_quantified(formula):
            return [], fold(formula, self._rename, budget=self._budget)
        if op in _BINDERS:
            return (yield from self._split_binder(formula))
        if op in (Op.AND, Op.OR, Op.AT_LEAST, Op.ALL_BUT):
            # Any quantifier crosses a step to the successors, since their subtrees are disjoint.
            prefix, matrices = _merge_all((yield from each(map(self.split, formula.operands))))
            return prefix, rebuild(formula, matrices)
        temporal = formula.operand.op if is_ctl_operator(formula) else None
        if temporal is Op.X or (op, temporal) in ((Op.A, Op.G), (Op.E, Op.F)):
            prefix, matrix = yield self.split(formula.operand.operand)
            if temporal is Op.X:
                return prefix, ctl(op, Op.X, matrix)
            return self._at_nodes(prefix, matrix, every=op is Op.A)
        return (yield from self._split_by_naming(formula))

    def _split_binder(self, formula: Formula) -> Recursive[_Split]:
        stem = _STEMS.get(formula.op, "v")
        block = []
        for name in formula.names:
            new = self._fresh.new(stem) if name in self._used else name
            self._used.add(name)
            self._renamed[name].append(new)
            block.append(self._variable(formula.op, new))
        prefix, matrix = yield self.split(formula.operand)
        for name in formula.names:
            self._renamed[name].pop()
        return _push(prefix, block), matrix

    def _split_by_naming(self, formula: Formula) -> Recursive[_Split]:
        """`Φ[ψ]` is `exists k. (Φ[k] & AG(k -> ψ))`, for each outermost quantified ψ in it."""
        named: list[tuple[Formula, Formula]] = []
        block: list[_Variable] = []
        memo: dict[Formula, Formula] = {}

        def outline(part: Formula) -> Recursive[Formula]:
            if part not in memo and part.op in _BINDERS:
                block.append(self._variable(Op.EXISTS, self._fresh.new("k")))
                memo[part] = prop(block[-1].name)
                named.append((memo[part], part))
            elif part not in memo:
                memo[part] = self._rename(part, (yield from each(map(outline, part.operands))))
            return memo[part]

        splits: list[_Split] = [([], (yield outline(formula)))]
        for mark, part in named:
            prefix, matrix = yield self.split(part)
            splits.append(self._at_nodes(prefix, disjunction([negation(mark), matrix]), every=True))
        prefix, matrices = _merge_all(splits)
        return _push(prefix, block), conjunction(matrices)

    def _at_nodes(self, prefix: _Prefix, matrix: Formula, every: bool) -> _Split:
        """`AG` (or else `EF`) of a formula that is split.

        `AG Q.χ` is `forall z. Q.(EF z -> EF(z & χ))`. Where z is one node, the right side says
        `Q.χ` there; where it is more, any one of them will do. So z need not be unique.
        """
        outer, inner = ((Op.A, Op.G), (Op.E, Op.F))[:: 1 if every else -1]
        if len(prefix) == 1 and _is_existential(prefix[0]) != every:
            return prefix, ctl(*outer, matrix)
        variable = self._variable(Op.FORALL if every else Op.EXISTS, self._fresh.new("z"))
        mark = prop(variable.name)
        if every:
            parts = ctl(*outer, negation(mark)), ctl(*inner, conjunction([mark, matrix]))
            return _push(prefix, [variable]), disjunction(parts)
        parts = ctl(*outer, mark), ctl(*inner, disjunction([negation(mark), matrix]))
        return _push(prefix, [variable]), conjunction(parts)

    def _variable(self, binder: Op, name: str) -> _Variable:
        self._variables += 1
        if self._variables > MAX_VARIABLES:
            limit = f"the limit of {MAX_VARIABLES:,} quantified names"
            raise LimitExceeded(f"{limit} was reached in the prenex form")
        return _Variable(self._variables, binder, name)

    def _rename(self, formula: Formula, operands: list[Formula]) -> Formula:
        """An operator that binds nothing, over new operands and with its variables' new names."""
        if formula.op is Op.PROP:
            return prop(self._current(formula.name))
        if formula.op is Op.LABELLED:
            return make(Op.LABELLED, data=(formula.names[0], self._current(formula.names[1])))
        if isinstance(formula.data, tuple):
            return make(formula.op, data=tuple(map(self._current, formula.names)))
        return rebuild(formula, operands)

    def _current(self, name: str) -> str:
        return names[-1] if (names := self._renamed.get(name)) else name


def _merge_all(splits: list[_Split]) -> tuple[_Prefix, list[Formula]]:
    prefix: _Prefix = []
    for other, _ in sorted(splits, key=lambda split: -len(split[0])):
        prefix = _merge(prefix, other)
    return prefix, [matrix for _, matrix in splits]
