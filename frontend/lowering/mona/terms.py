"""Terms of MONA: a compound term is a fresh variable with a formula that defines it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.recursion import Recursive, each
from qctl.frontend.formulas.program import Expression, Program, ProgramName
from qctl.frontend.formulas.weak import POSITION, TRUE, Kind, Weak, atom, both, either, exists
from qctl.frontend.lowering.mona import relations, universes
from qctl.frontend.lowering.mona.meaning import joined
from qctl.frontend.lowering.mona.relations import at_most, member, set_of

_SET_OPERATIONS: dict[str, Callable[[Weak, Weak], Weak]] = {
    "union": either,
    "intersection": both,
    "difference": lambda left, right: both(left, ~right),
}


class MonaTerm(NamedTuple):
    """A position, a set or a universe. Its `regions` are universes and state spaces, or all."""

    variable: int
    order: int
    regions: frozenset[ProgramName] = frozenset()
    defined: tuple[Weak, ...] = ()  # the restrictions of the variables in it
    definition: Weak | None = None


def given(terms: Sequence[MonaTerm], formula: Weak) -> Weak:
    """The formula with the variables of the compound terms bound to their values."""
    for term in terms:
        if term.definition is not None:
            formula = exists(term.variable, term.order, term.definition, formula)
    return formula


class Terms:
    """Numbers the variables: the program's own first, and the others as they are met."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self.program, self.budget = program, budget
        self.numbers = count(len(program.variables))

    def named(self, variable: ProgramName) -> Recursive[MonaTerm]:
        """What a name stands for here."""
        raise NotImplementedError

    def regions(self, names: Sequence[ProgramName]) -> frozenset[ProgramName]:
        """The universes and state spaces that these are, or that these variables have."""
        raise NotImplementedError

    def term(self, expression: Expression) -> Recursive[MonaTerm]:
        operator, order, operands, detail = expression
        if operator == "name":
            found: MonaTerm = yield self.named(detail)
            return self._all_positions(found) if detail is self.program.extent else found
        if operator == "enumeration":
            return (yield from self._enumeration(expression))
        parts = yield from each(map(self.term, operands))
        if operator == "root":
            return self._root(expression)
        if operator == "modulo":
            return self._modulo(parts[0], parts[1], detail)
        return self._compound(order, parts, partial(self._relation, expression))

    def _compound(
        self, order: int, parts: Sequence[MonaTerm], relate: Callable[..., Weak]
    ) -> MonaTerm:
        result = next(self.numbers)
        definition = given(parts, relate(result, *[part.variable for part in parts]))
        regions = [part.regions for part in parts]
        merged = frozenset().union(*regions) if all(regions) else frozenset()
        return MonaTerm(result, order, merged, joined(part.defined for part in parts), definition)

    def _relation(self, expression: Expression, result: int, *operands: int) -> Weak:
        operator, order, _, detail = expression
        if operator == "number":
            return relations.at(result, detail)
        if operator == "constant":
            return atom(Kind.CONSTANT, result, data=detail)
        if operator == "extremum":
            return relations.extremum(result, operands[0], detail)
        if operator in _SET_OPERATIONS:
            combine, (left, right) = _SET_OPERATIONS[operator], operands
            return set_of(result, result, lambda p: combine(member(p, left), member(p, right)))

        def function(y: int, x: int) -> Weak:
            if operator == "child":
                return atom(Kind.STEP, x, y, data=(detail,))
            if operator == "parent":
                return universes.parent(self.program, y, x)
            return relations.shifted(y, x, detail)

        if order == POSITION:
            return function(result, operands[0])
        return relations.image(result, operands[0], function)

    def _root(self, expression: Expression) -> MonaTerm:
        regions = self.regions([expression.detail.universe]) if expression.detail else frozenset()
        known = self.program.universes
        if len(known) > 1 and not (len(regions) == 1 and regions <= known.keys()):
            raise InputError("`root` needs just one universe here", expression.detail.place)
        result = next(self.numbers)
        return MonaTerm(
            result, POSITION, regions, (), universes.is_root(self.program, result, regions)
        )

    def _modulo(self, term: MonaTerm, modulus: MonaTerm, offset: int) -> MonaTerm:
        step = partial(relations.shifted_modulo, upward=offset > 0)
        for _ in self.budget.each(range(abs(offset))):
            term = self._compound(POSITION, [term, modulus], step)
        return term._replace(defined=joined([term.defined, modulus.defined]))

    def _enumeration(self, expression: Expression) -> Recursive[MonaTerm]:
        numbers: set[int] = set()
        intervals: list[list[MonaTerm]] = []
        for interval in expression.operands:
            ends = interval.operands
            if all(end.operator == "number" for end in ends):
                numbers.update(self.budget.each(range(ends[0].detail, ends[-1].detail + 1)))
            else:
                intervals.append((yield from each(map(self.term, ends))))
        constant = self._compound(expression.sort, [], partial(_constant, sorted(numbers)))
        if not intervals:
            return constant

        def belongs(p: int) -> Weak:
            cases = [given(interval, self._between(p, interval)) for interval in intervals]
            listed = given([constant], member(p, constant.variable)) if numbers else ~TRUE
            return either(*cases, listed)

        # `belongs` binds the variables of the ends.
        plain = [end._replace(definition=None) for bounds in intervals for end in bounds]
        return self._compound(expression.sort, plain, lambda to, *_: set_of(to, to, belongs))

    def _between(self, p: int, ends: Sequence[MonaTerm]) -> Weak:
        first, last, on_trees = ends[0].variable, ends[-1].variable, self.program.on_trees
        if len(ends) == 1:
            return atom(Kind.EQUAL, p, first)
        return both(at_most(first, p, on_trees), at_most(p, last, on_trees))

    def _all_positions(self, extent: MonaTerm) -> MonaTerm:
        """The set of `allpos` is closed under ancestors, so it equals its greatest such subset.

        Reading it as that subset leaves an automaton no other sets to spend its states on.
        """
        if extent.order == POSITION:
            return extent
        return self._compound(extent.order, [extent], self.closed_part)

    def closed_part(self, result: int, operand: int) -> Weak:
        """The result holds the nodes of the operand whose ancestors are in the operand too."""

        def belongs(p: int) -> Weak:
            above = atom(Kind.LESS, p + 1, p)
            inside = universes.within(self.program, p + 1, POSITION, ())
            gap = exists(p + 1, POSITION, above, inside, ~member(p + 1, operand))
            return both(member(p, operand), ~gap)

        return set_of(result, operand, belongs)


def _constant(numbers: list[int], result: int) -> Weak:
    if numbers:
        return atom(Kind.CONSTANT, result, data=tuple(numbers))
    return ~exists(result + 1, POSITION, member(result + 1, result))
