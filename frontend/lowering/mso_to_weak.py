"""A sentence of MSO on finite trees as a formula on finite words or binary trees.

A tree in which no node has two children is a word, and one in which none has three is a binary
tree. Any other is encoded: the left child of a node is its first child, and the right one is its
next sibling. A sentence cannot see the order of children, so every order gives the same value.
"""

from __future__ import annotations

from collections.abc import Sequence

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants, fold
from qctl.frontend.formulas import weak
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import MSO_QUANTIFIERS, Formula, Op
from qctl.frontend.formulas.weak import (
    POSITION,
    SET,
    Kind,
    Query,
    Topology,
    Weak,
    atom,
    both,
    either,
)

_ATOMS = {Op.EQUAL: Kind.EQUAL, Op.IN: Kind.IN, Op.SUBSET: Kind.SUBSET}


def mso_to_weak(sentence: Formula, arity: int | None, budget: Budget) -> Query:
    """On trees of arity 1, 2 or any. The free variables are `propositions(sentence)`, as sets."""
    labels = {name: number for number, name in enumerate(propositions(sentence))}
    binders = (part for part in descendants(sentence) if part.op in MSO_QUANTIFIERS)
    names = dict.fromkeys(name for binder in binders for name in binder.names)
    numbers = {name: number for number, name in enumerate(names, len(labels))}

    def translate(formula: Formula, parts: list[Weak]) -> Weak:
        op = formula.op
        if op in MSO_QUANTIFIERS:
            bind = weak.exists if op in (Op.SOME_NODE, Op.SOME_SET) else weak.forall
            order, body = POSITION if op in (Op.SOME_NODE, Op.EVERY_NODE) else SET, parts[0]
            for name in reversed(formula.names):
                body = bind(numbers[name], order, body)
            return body
        if op is Op.PROP:
            return atom(Kind.HOLDS, labels[formula.name])
        if op is Op.LABELLED:
            return atom(Kind.IN, numbers[formula.names[1]], labels[formula.names[0]])
        if formula.data is None:
            return _connective(op, parts)
        x, y = (numbers[name] for name in formula.names)
        return atom(_ATOMS[op], x, y) if op in _ATOMS else _below(x, y, op is Op.EDGE, arity)

    formula = fold(sentence, translate, budget=budget)
    if arity is None:  # the root has no sibling
        formula = both(
            formula, ~weak.exists(0, POSITION, atom(Kind.AT, 0, data=(0,)), _has_sibling(0))
        )
    return Query(formula, (SET,) * len(labels), Topology(arity != 1, is_finite=True))


def _connective(op: Op, parts: Sequence[Weak]) -> Weak:
    if op in (Op.AND, Op.TRUE):
        return both(*parts)
    if op in (Op.OR, Op.FALSE):
        return either(*parts)
    if op is Op.IMPLIES:
        return either(~parts[0], parts[1])
    return ~parts[0] if op is Op.NOT else weak.iff(*parts).signed(op is Op.XOR)


def _has_sibling(x: int) -> Weak:
    return weak.exists(x + 1, POSITION, atom(Kind.STEP, x, x + 1, data=(1,)))


def _below(x: int, y: int, is_child: bool, arity: int | None) -> Weak:
    """y is a child of x, or else any node strictly below it."""
    if arity is not None:
        steps = (1,) if arity == 1 else (0, 1)
        return atom(Kind.STEP, x, y, data=steps) if is_child else atom(Kind.LESS, x, y)
    u, v = max(x, y) + 1, max(x, y) + 2

    def under(top: int) -> Weak:
        at_most = either(atom(Kind.EQUAL, v, y), atom(Kind.LESS, v, y))
        return weak.exists(v, POSITION, atom(Kind.STEP, top, v, data=(0,)), at_most)

    if not is_child:
        return under(x)
    return both(under(x), ~weak.exists(u, POSITION, atom(Kind.LESS, x, u), under(u)))
