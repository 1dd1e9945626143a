"""Short propositional formulas for guards."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from qctl.compiler.automaton import Workspace
from qctl.compiler.guards import Guard
from qctl.compiler.translations.factoring import all_of, any_of
from qctl.frontend.recursion import Recursive, run
from qctl.frontend.syntax import (
    FALSE,
    TRUE,
    Formula,
    Op,
    make,
    negation,
    prop,
)

_FEW = 6  # SymPy's Quine-McCluskey takes up to about 50 ms on this many names, and triples for each
_CUTS = 64  # the most names among which independent parts are looked for
_JOIN = {Op.AND: all_of, Op.OR: any_of}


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
            for name in self._names(guard, _CUTS):
                variable = self._guards.variable(name)
                if (wider := guard.exists(variable)).imp(widest).valid():
                    guard = wider
        return self._known.get(guard) or run(self._visit(guard))

    def _visit(self, guard: Guard) -> Recursive[Formula]:
        if guard not in self._known:
            self._budget.spend(20)
            self._known[guard] = yield from self._convert(guard)
        return self._known[guard]

    def _convert(self, guard: Guard) -> Recursive[Formula]:
        guards = self._guards
        for op, absorbing in ((Op.AND, guards.false), (Op.OR, guards.true)):
            literals, rest = self._peel(guard, absorbing)
            if literals:
                return _JOIN[op]([*literals, (yield self._visit(rest))])
        name, present, absent = guards.split(guard)
        if present == ~absent:
            return make(Op.IFF, prop(name), (yield self._visit(present)))
        names = self._names(guard, _CUTS)
        for op, first, second in self._cuts(guard, names):
            return _JOIN[op]([(yield self._visit(first)), (yield self._visit(second))])
        if len(names) <= _FEW:
            return self._minimised(guard, names)
        high, low = (yield self._visit(present)), (yield self._visit(absent))
        if not present.imp(absent).valid():
            high = all_of([prop(name), high])
        if not absent.imp(present).valid():
            low = all_of([negation(prop(name)), low])
        return any_of([high, low])

    def _peel(self, guard: Guard, absorbing: Guard) -> tuple[list[Formula], Guard]:
        """The leading literals of a conjunction or disjunction, and what is left of it."""
        literals, is_conjunction = [], not absorbing.satisfiable()
        while guard.node_var() is not None:
            name, present, absent = self._guards.split(guard)
            if absorbing not in (present, absent):
                break
            positive = (absent == absorbing) == is_conjunction
            literals.append(prop(name) if positive else negation(prop(name)))
            guard = present if absent == absorbing else absent
        return literals, guard

    def _names(self, guard: Guard, most: int) -> list[str]:
        """The names that a guard tests, in the BDD's order; the first ones, if there are more."""
        found: dict[int, str] = {}
        seen, stack = {guard}, [guard]
        while stack and len(found) < most:
            part = stack.pop()
            if (variable := part.node_var()) is not None:
                self._budget.spend(4)
                found[variable], *cofactors = self._guards.split(part)
                stack += [cofactor for cofactor in cofactors if cofactor not in seen]
                seen.update(cofactors)
        return [found[variable] for variable in sorted(found)]

    def _cuts(self, guard: Guard, names: list[str]) -> Iterator[tuple[Op, Guard, Guard]]:
        """The ways to write the guard as one over the first names, and or or, one over the rest."""
        if len(names) >= _CUTS:
            return
        work = guard.node_count()
        for cut in range(1, len(names)):
            self._budget.spend(work + len(names))
            first, second = self._guards.hiding(names[cut:]), self._guards.hiding(names[:cut])
            if first(guard) & second(guard) == guard:
                yield Op.AND, first(guard), second(guard)
            elif first(~guard) & second(~guard) == ~guard:
                yield Op.OR, ~first(~guard), ~second(~guard)

    def _minimised(self, guard: Guard, names: list[str]) -> Formula:
        """The shorter of the minimal sum of products and the minimal product of sums."""
        import sympy

        self._budget.spend(20 * 3 ** len(names))
        symbols = sympy.symbols(f"v:{len(names)}")
        letters = [
            list(bits)
            for bits in product((0, 1), repeat=len(names))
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
