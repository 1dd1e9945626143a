"""Past operators, removed by temporal testers (Kesten, Pnueli and Raviv, "Algorithmic
Verification of Linear Temporal Logic Specifications").

Each past operator unfolds into one step back: `a S b` is `b | a & Y(a S b)`, and `a T b` is
`b & (a | Z(a T b))`. A fresh proposition y stands for each `Y f` or `Z f`. Its *tester* is
`G(X y -> f)`, with `!y` at the start for `Y`. By induction on the position, the testers let y hold
only where its formula does, and they allow it to hold at all of those positions. A formula in
negation normal form is monotone in y. So it holds on a path exactly if some labelling of that path
satisfies the testers and the formula over the fresh propositions.

On a tree, `E f` becomes `exists y. E(testers & f)`, which labels the one path that it chooses.
`A f` must be the dual, `forall y. A(testers -> f)`. An `exists` would be wrong there: `Y X p` may
differ between two paths through one node, and that node has only one label.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from qctl.base.runtime.recursion import Recursive, descendants, each, fold, run
from qctl.frontend.formulas.nnf import Normaliser
from qctl.frontend.formulas.syntax import (
    PAST,
    RESERVED,
    Formula,
    Op,
    conjunction,
    disjunction,
    make,
    negation,
    prop,
    rebuild,
)

_FALSE_BEFORE_THE_START = (Op.Y, Op.O, Op.S)


def has_past(formula: Formula) -> bool:
    return formula.uses(PAST)


def without_past(normal: Formula) -> Formula:
    """An equivalent state formula without past, in the tree semantics. Linear.

    Needs negation normal form, and keeps it. A path's past begins at its `E` or `A`.
    """
    names, negated = _fresh_names("bound"), Normaliser().negated
    own_past: dict[Formula, bool] = {}  # whether a past operator is outside every E and A

    def lower(part: Formula, operands: list[Formula]) -> Formula:
        if part.op not in (Op.E, Op.A) or not fold(operands[0], _has_own_past, own_past):
            return rebuild(part, operands)
        some = part.op is Op.E
        path, hidden = _tested(operands[0] if some else negated(operands[0]), names)
        exists = make(Op.EXISTS, make(Op.E, path), data=hidden)
        return exists if some else negated(exists)

    return fold(normal, lower) if has_past(normal) else normal


def _has_own_past(formula: Formula, operands: list[bool]) -> bool:
    return formula.op in PAST or (formula.is_path and any(operands))


def with_testers(path: Formula) -> tuple[Formula, tuple[str, ...]]:
    """A path formula without past, and the fresh propositions in it. Linear.

    `path` holds on a word exactly if the result does under some labelling by those. Needs
    negation normal form, and keeps it. State subformulas stay as they are.
    """
    return _tested(path, _fresh_names("hidden"))


def with_free_testers(normal: Formula, one_path: bool) -> Formula:
    """A formula that is satisfiable if `normal` is, and whose models satisfy it.

    A model can choose the labels for an outermost `E`, which spares their quantifier. It can do so
    for `A` too if `one_path`: if a single branch of a model is a model. Other past operators stay.
    """
    names = _fresh_names("free")
    memo: dict[Formula, Formula] = {}

    def visit(part: Formula) -> Recursive[Formula]:
        if part not in memo:
            memo[part] = part
            if part.op in (Op.AND, Op.OR):
                memo[part] = rebuild(part, (yield from each(map(visit, part.operands))))
            elif part.op is Op.E or (part.op is Op.A and one_path):
                memo[part] = make(part.op, _tested(part.operand, names)[0])
        return memo[part]

    return run(visit(normal))


def _fresh_names(kind: str) -> Iterator[str]:
    return (f"{RESERVED}{kind} past {number}" for number in count())


def _tested(path: Formula, names: Iterator[str]) -> tuple[Formula, tuple[str, ...]]:
    testers: list[Formula] = []
    hidden: list[str] = []

    def lower(part: Formula, operands: list[Formula]) -> Formula:
        if part.op not in PAST:
            return rebuild(part, operands)
        hidden.append(next(names))
        before = prop(hidden[-1])
        *first, last = operands
        if part.op in (Op.Y, Op.Z):
            now, remembered = before, last
        elif part.op in (Op.O, Op.S):
            now = remembered = disjunction([last, conjunction([*first, before])])
        else:
            now = remembered = conjunction([last, disjunction([*first, before])])
        if part.op in _FALSE_BEFORE_THE_START:
            testers.append(negation(before))
        testers.append(make(Op.G, disjunction([make(Op.X, negation(before)), remembered])))
        return now

    future = fold(path, lower, {part: part for part in descendants(path) if not part.is_path})
    return conjunction([future, *testers]), tuple(hidden)
