"""Formulas of every logic, immutable and interned: equal formulas are the same object."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Callable, Iterable
from typing import Any

from qctl.base.runtime.recursion import fold
from qctl.frontend.formulas.terms import ACTION as ACTION
from qctl.frontend.formulas.terms import ACTION_SETS as ACTION_SETS
from qctl.frontend.formulas.terms import BOOLEAN as BOOLEAN
from qctl.frontend.formulas.terms import FIXPOINTS as FIXPOINTS
from qctl.frontend.formulas.terms import LOGIC_OF as LOGIC_OF
from qctl.frontend.formulas.terms import MSO_ATOMS as MSO_ATOMS
from qctl.frontend.formulas.terms import MSO_QUANTIFIERS as MSO_QUANTIFIERS
from qctl.frontend.formulas.terms import PAST as PAST
from qctl.frontend.formulas.terms import PROGRAMS as PROGRAMS
from qctl.frontend.formulas.terms import QUANTIFIERS as QUANTIFIERS
from qctl.frontend.formulas.terms import RESERVED as RESERVED
from qctl.frontend.formulas.terms import TEMPORAL as TEMPORAL
from qctl.frontend.formulas.terms import Data, Term
from qctl.frontend.formulas.terms import Op as Op
from qctl.frontend.formulas.terms import is_ctl_operator as is_ctl_operator
from qctl.frontend.formulas.terms import logic_of as logic_of


class Formula(Term):
    """A formula. `str` prints it, `==` compares structure, and it pickles at any depth.

    It comes from `qctl.parse` or `qctl.translate`. Its attributes are internal.
    """

    __slots__ = ()

    def __dir__(self) -> list[str]:
        """Completion offers no internal attribute."""
        return [name for name in dir(Formula) if name.startswith("_")]

    def __str__(self) -> str:
        from qctl.frontend.formulas.printing import show

        return show(self)

    def __repr__(self) -> str:
        return f"<Formula {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        rows: list[tuple[str, list[int], Data]] = []

        def row(formula: Formula, operands: list[int]) -> int:
            rows.append((formula.op.name, operands, formula.data))
            return len(rows) - 1

        fold(self, row)
        return _from_rows, (rows,)


def _from_rows(rows: list[tuple[str, list[int], Data]]) -> Formula:
    built: list[Formula] = []
    for op, operands, data in rows:
        built.append(make(Op[op], *(built[i] for i in operands), data=data))
    return built[-1]


class _Entry(weakref.ref[Formula]):
    """A weak reference that knows its key: `WeakValueDictionary` at a third of the cost."""

    __slots__ = ("key",)
    key: tuple[Any, ...]


_interned: dict[tuple[Any, ...], _Entry] = {}
_interning = threading.RLock()
if hasattr(os, "register_at_fork"):  # a child must not inherit the lock from another thread
    os.register_at_fork(
        before=_interning.acquire,
        after_in_parent=_interning.release,
        after_in_child=_interning.release,
    )
_PROPOSITIONAL = sum(1 << op for op in (*BOOLEAN, Op.TRUE, Op.FALSE, Op.PROP))
_ON_PATHS = TEMPORAL | PAST


def _forget(entry: _Entry, interned: Any = _interned, lock: Any = _interning) -> None:
    with lock:
        if interned.get(entry.key) is entry:
            del interned[entry.key]


def make(op: Op, *operands: Formula, data: Data = None) -> Formula:
    """The formula with exactly this operator, operands and data."""
    # A key of identities holds no operand alive, so that freeing a deep formula does not recurse.
    key = (op, data, *map(id, operands))
    with _interning:
        entry = _interned.get(key)
        if entry is not None and (formula := entry()) is not None:
            return formula
        formula = Formula()
        formula.op, formula.operands, formula.data = op, operands, data
        used, has_path = 1 << op, False
        for operand in operands:
            used |= operand.used
            has_path |= operand.is_path
        formula.used, formula.is_propositional = used, used | _PROPOSITIONAL == _PROPOSITIONAL
        formula.is_path = has_path if op in BOOLEAN else op in _ON_PATHS
        entry = _interned[key] = _Entry(formula, _forget)
        entry.key = key
    return formula


TRUE = make(Op.TRUE)
FALSE = make(Op.FALSE)


def rebuild(formula: Formula, operands: Iterable[Formula]) -> Formula:
    """The same operator over other operands."""
    new = tuple(operands)
    return formula if new == formula.operands else make(formula.op, *new, data=formula.data)


def prop(name: str) -> Formula:
    return make(Op.PROP, data=name)


def negation(formula: Formula) -> Formula:
    """`!formula`, without a double negation or a negated constant."""
    if formula.op is Op.NOT:
        return formula.operand
    return FALSE if formula is TRUE else TRUE if formula is FALSE else make(Op.NOT, formula)


def conjunction(operands: Iterable[Formula]) -> Formula:
    """The conjunction, without constants or repeats."""
    return _junction(Op.AND, operands, TRUE, FALSE)


def disjunction(operands: Iterable[Formula]) -> Formula:
    """The disjunction, without constants or repeats."""
    return _junction(Op.OR, operands, FALSE, TRUE)


def _junction(op: Op, operands: Iterable[Formula], unit: Formula, zero: Formula) -> Formula:
    kept = dict.fromkeys(operands)
    kept.pop(unit, None)
    if zero in kept:
        return zero
    return make(op, *kept) if len(kept) > 1 else next(iter(kept), unit)


def ctl(quantifier: Op, temporal: Op, *operands: Formula) -> Formula:
    """A CTL operator: `ctl(Op.A, Op.G, p)` is `AG p`."""
    return make(quantifier, make(temporal, *operands))


def block(formula: Formula) -> tuple[list[str], Formula]:
    """The names that a leading run of equal quantifiers binds, and its body."""
    names, op = dict[str, None](), formula.op
    while formula.op is op:
        names |= dict.fromkeys(formula.names)
        formula = formula.operand
    return list(names), formula


def outermost(formula: Formula, chosen: Callable[[Formula], bool]) -> list[Formula]:
    """The subformulas that are `chosen` and can be reached without passing another, once each."""
    found, seen, stack = [], {formula}, [formula]
    while stack:
        if chosen(part := stack.pop()):
            found.append(part)
        else:
            stack += [operand for operand in dict.fromkeys(part.operands) if operand not in seen]
            seen.update(part.operands)
    return found


def flatten(op: Op, formula: Formula) -> list[Formula]:
    """The operands of a nest of `op` (AND or OR), once each, in reading order."""
    found, seen, stack = [], set(), [formula]
    while stack:
        part = stack.pop()
        if part not in seen:
            seen.add(part)
            if part.op is op:
                stack += reversed(part.operands)
            else:
                found.append(part)
    return found
