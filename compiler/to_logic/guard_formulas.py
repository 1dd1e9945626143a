"""Short propositional formulas for guards."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice, product
from typing import Any, NamedTuple

from qctl.base.runtime.recursion import Recursive, run
from qctl.compiler.automata.automaton import Workspace
from qctl.compiler.automata.guards import Guard
from qctl.compiler.to_logic.factoring import all_of, any_of
from qctl.frontend.formulas.syntax import (
    FALSE,
    TRUE,
    Formula,
    Op,
    make,
    negation,
    prop,
)

_FEW = 6  # SymPy's Quine-McCluskey takes up to about 50 ms on this many names, and triples for each
_WIDENED = 64  # the most names that are tried for dropping, where some letters do not matter


class _Cut(NamedTuple):
    op: Op  # AND, OR or IFF
    first: Guard
    second: Guard


def _chained(parts: Iterable[Formula]) -> Formula:
    return reduce(lambda left, right: make(Op.IFF, left, right), parts)


_JOIN = {Op.AND: all_of, Op.OR: any_of, Op.IFF: _chained}


class GuardFormulas:
    """Splits a guard into independent parts, and has SymPy minimise those that have few names.

    A larger part is expanded on its first name. As a graph, the formula is linear in the BDD.
    """

    def __init__(self, space: Workspace) -> None:
        self._guards, self._budget = space.guards, space.budget
        self._known = {self._guards.true: TRUE, self._guards.false: FALSE}

    def formula(self, guard: Guard, ignored: Guard | None = None) -> Formula:
        """A formula that agrees with `guard` on every letter outside `ignored`."""
        if ignored is not None and ignored.satisfiable():
            guard, widest = guard & ~ignored, guard | ignored
            for name in self._names(guard, _WIDENED):
                variable = self._guards.variable(name)
                if (wider := guard.exists(variable)).imp(widest).valid():
                    guard = wider
        return self._known.get(guard) or run(self._visit(guard), self._budget)

    def _visit(self, guard: Guard) -> Recursive[Formula]:
        if guard not in self._known:
            self._known[guard] = yield from self._convert(guard)
        return self._known[guard]

    def _convert(self, guard: Guard) -> Recursive[Formula]:
        cut = self._cut(guard)
        if cut is not None:
            op, parts = cut.op, []
            while cut is not None and cut.op is op:
                parts.append((yield self._visit(cut.first)))
                guard, cut = cut.second, self._cut(cut.second)
            parts.append((yield self._visit(guard)))
            return _JOIN[op](parts)
        name, present, absent = self._guards.split(guard)
        if present.node_var() is None and absent.node_var() is None:
            return prop(name) if present.valid() else negation(prop(name))
        names = self._names(guard, _FEW + 1)
        if len(names) <= _FEW:
            return self._minimised(guard, names)
        high, low = (yield self._visit(present)), (yield self._visit(absent))
        if not present.imp(absent).valid():
            high = all_of([prop(name), high])
        if not absent.imp(present).valid():
            low = all_of([negation(prop(name)), low])
        return any_of([high, low])

    def _levels(self, guard: Guard) -> Iterator[tuple[list[Guard], list[Guard]]]:
        """For each name in the BDD's order, the nodes that test it, and all that is left after."""
        left = [guard]
        while tested := [v for part in left if (v := part.node_var()) is not None]:
            first = min(tested)
            level = [part for part in self._budget.each(left) if part.node_var() == first]
            below = (cofactor for part in level for cofactor in self._guards.split(part)[1:])
            left = list(dict.fromkeys([*(p for p in left if p.node_var() != first), *below]))
            yield level, left

    def _names(self, guard: Guard, most: int) -> list[str]:
        """The first names that a guard tests."""
        return [self._guards.split(level[0])[0] for level, _ in islice(self._levels(guard), most)]

    def _cut(self, guard: Guard) -> _Cut | None:
        """The first place in the order of names where the guard falls into independent parts."""
        guards = self._guards
        above: list[Guard] = []
        for level, left in self._levels(guard):
            above += level
            if len(left) != 2:
                continue
            second, other = sorted(left, key=lambda part: part.node_var() is None)
            ops = {guards.false: Op.AND, guards.true: Op.OR, ~second: Op.IFF}
            if second.node_var() is not None and other in ops:
                op = ops[other]
                first = {second: guards.true, other: guards.false}
                for part in reversed(above):
                    name, present, absent = guards.split(part)
                    first[part] = guards.variable(name).ite(first[present], first[absent])
                return _Cut(op, ~first[guard] if op is Op.OR else first[guard], second)
        return None

    def _minimised(self, guard: Guard, names: list[str]) -> Formula:
        """The shorter of the minimal sum of products and the minimal product of sums."""
        import sympy

        symbols = sympy.symbols(f"v:{len(names)}")
        letters = [
            list(bits)
            for bits in self._budget.each(product((0, 1), repeat=len(names)))
            if self._holds(guard, dict(zip(names, bits, strict=True)))
        ]

        def formula(expression: Any) -> tuple[int, list[int], Formula]:
            """With its count of literals, and their positions, by which operands are ordered."""
            if expression.is_Symbol:
                position = symbols.index(expression)
                return 1, [position], prop(names[position])
            parts = sorted(map(formula, expression.args), key=lambda part: part[1])
            op = {sympy.And: Op.AND, sympy.Or: Op.OR, sympy.Not: Op.NOT}[expression.func]
            positions = [position for part in parts for position in part[1]]
            return len(positions), positions, make(op, *(part[2] for part in parts))

        forms = (formula(form(symbols, letters)) for form in (sympy.SOPform, sympy.POSform))
        return min(forms, key=lambda form: form[0])[2]

    def _holds(self, guard: Guard, letter: dict[str, int]) -> bool:
        while guard.node_var() is not None:
            name, present, absent = self._guards.split(guard)
            guard = present if letter[name] else absent
        return guard.valid()
