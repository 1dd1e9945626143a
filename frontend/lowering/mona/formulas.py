"""Formulas of MONA: restrictions, quantifiers, and calls of predicates and macros."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, each
from qctl.frontend.formulas.program import UNIVERSE, Expression, Predicate, Program, ProgramName
from qctl.frontend.formulas.weak import BOOLEAN, POSITION, TRUE, Kind, Weak, atom, iff
from qctl.frontend.lowering.mona import meaning, universes
from qctl.frontend.lowering.mona.meaning import Meaning, conjunction, joined
from qctl.frontend.lowering.mona.relations import at_most
from qctl.frontend.lowering.mona.terms import MonaTerm, Terms, given


class _Variable(NamedTuple):
    """A name that stands for a variable, and brings that name's restriction wherever it occurs."""

    term: MonaTerm
    restrictions: dict[bool, tuple[Weak, ...]]  # inside and outside a `defaultwhere`, once known
    takes_default: bool = True


_Value = _Variable | MonaTerm | Meaning


class Formulas(Terms):
    """Lowers expressions. No predicate calls itself, so each name has one value at a time."""

    def __init__(self, program: Program, budget: Budget) -> None:
        super().__init__(program, budget)
        self.values: dict[ProgramName, _Value] = {}
        self.in_default = False
        self.calls: dict[object, tuple[list[int], Meaning]] = {}
        self.first_calls: dict[object, list[bool]] = {}
        for region in (*program.universes, *program.guide):
            self.values[region] = MonaTerm(0, UNIVERSE, frozenset([region]))
        for number, variable in enumerate(program.variables):
            # These restrictions are asserted once for the whole program, and need no repeating.
            self._bind(variable, number).restrictions[False] = ()

    def _bind(self, name: ProgramName, number: int) -> _Variable:
        self.values[name] = variable = _Variable(
            MonaTerm(number, name.sort, self.regions(name.universes)), {}
        )
        return variable

    def regions(self, names: Sequence[ProgramName]) -> frozenset[ProgramName]:
        values = [self.values[name] for name in names]
        terms = [value.term if isinstance(value, _Variable) else value for value in values]
        regions = [term.regions for term in terms if isinstance(term, MonaTerm)]
        return frozenset().union(*regions) if all(regions) else frozenset()

    def named(self, variable: ProgramName) -> Recursive[MonaTerm]:
        value = self.values[variable]
        if not isinstance(value, _Variable):
            assert isinstance(value, MonaTerm)
            return value
        if self.in_default not in value.restrictions:
            value.restrictions[self.in_default] = ()  # within its own restriction it has none
            value.restrictions[self.in_default] = yield self.restriction(variable)
        return value.term._replace(defined=value.restrictions[self.in_default])

    def restriction(self, variable: ProgramName) -> Recursive[tuple[Weak, ...]]:
        """Its own `where`, or else the default for its order. No default applies within one."""
        value, default = self.values[variable], self.program.defaults.get(variable.sort)
        assert isinstance(value, _Variable)
        if variable.where is not None:
            found: Meaning = yield self.formula(variable.where)
        elif default and default.where and value.takes_default and not self.in_default:
            self.values[default], self.in_default = value.term, True
            found = yield self.formula(default.where)
            self.in_default = False
        else:
            return ()
        return found.as_restriction

    def formula(self, expression: Expression) -> Recursive[Meaning]:
        operator, _, operands, detail = expression
        if operator == "truth":
            return meaning.literal(detail)
        if operator == "name":
            if isinstance(value := self.values[detail], Meaning):
                return value
            boolean = yield self.named(detail)
            return Meaning(atom(Kind.HOLDS, boolean.variable), boolean.defined)
        if operator in ("exists", "forall"):
            return (yield from self._quantified(detail, operands[0], operator == "forall"))
        if operator == "call":
            return (yield from self._call(detail, operands))
        if operator == "local":
            return (yield from self._local(detail, operands))
        if operands[0].sort != BOOLEAN:
            terms = yield from each(map(self.term, operands))
            relation = self._atom(expression, terms)
            return Meaning(given(terms, relation), joined(term.defined for term in terms))
        return _connective(operator, (yield from each(map(self.formula, operands))))

    def _atom(self, expression: Expression, terms: Sequence[MonaTerm]) -> Weak:
        x, y, detail = terms[0].variable, terms[-1].variable, expression.detail
        if expression.operator == "is_root":
            return universes.is_root(self.program, x, self.regions(detail))
        if expression.operator == "state_space":
            return universes.within(self.program, x, terms[0].order, detail)
        if detail in (">", ">="):
            x, y = y, x
        if detail in ("<=", ">="):
            return at_most(x, y, self.program.on_trees)
        equality = Kind.EQUAL if terms[0].order == POSITION else Kind.SAME
        kinds = {"<": Kind.LESS, ">": Kind.LESS, "sub": Kind.SUBSET, "=": equality, "~=": equality}
        return atom(kinds.get(detail, Kind.IN), x, y).signed(detail in ("~=", "notin"))

    def _quantified(
        self, names: Sequence[ProgramName], body: Expression, is_universal: bool
    ) -> Recursive[Meaning]:
        terms = [self._bind(name, next(self.numbers)).term for name in names]
        found: Meaning = yield self.formula(body)
        found = ~found if is_universal else found
        for variable, order, regions, _, _ in self.budget.each(reversed(terms)):
            among = universes.within(self.program, variable, order, regions)
            found = meaning.exists(variable, order, found, among)
        return ~found if is_universal else found

    def _argument(self, expression: Expression) -> Recursive[MonaTerm | Meaning]:
        if expression.sort == BOOLEAN:
            return self.formula(expression)
        return (
            self.named(expression.detail)
            if expression.operator == "name"
            else self.term(expression)
        )

    def _as_variable(self, value: MonaTerm | Meaning) -> MonaTerm:
        """A formula becomes a Boolean variable that is defined to equal it."""
        if isinstance(value, MonaTerm):
            return value
        if value.value.shape.kind is Kind.HOLDS and not value.value.negated:
            return MonaTerm(value.value.variables[0], BOOLEAN, defined=value.defined)
        number = next(self.numbers)
        definition = iff(atom(Kind.HOLDS, number), value.value)
        return MonaTerm(number, BOOLEAN, frozenset(), value.defined, definition)

    def _local(
        self, names: Sequence[ProgramName], operands: Sequence[Expression]
    ) -> Recursive[Meaning]:
        """`let1 x = t in f` is `ex1 x: x = t & f`."""
        terms = list(map(self._as_variable, (yield from each(map(self._argument, operands[:-1])))))
        for name, term in zip(names, terms, strict=True):
            self.values[name] = _Variable(term._replace(defined=(), definition=None), {})
        return _closed(terms, (yield self.formula(operands[-1])))

    def _call(self, predicate: Predicate, operands: Sequence[Expression]) -> Recursive[Meaning]:
        """A macro's arguments are substituted. A predicate's terms are bound as by `let`."""
        arguments = yield from each(map(self._argument, operands))
        if predicate.is_macro:
            return (yield from self._body(predicate, arguments))
        if predicate.restricts:
            arguments = list(map(self._as_variable, arguments))
        terms = [argument for argument in arguments if isinstance(argument, MonaTerm)]
        # MONA gives no default restriction to a parameter that receives a compound term, and it
        # reuses the first call of a predicate for all whose variables are in the same order.
        order = sorted({term.variable for term in terms})
        pattern = id(predicate), *[order.index(term.variable) for term in terms]
        defaults = iter(self.first_calls.setdefault(pattern, [not t.definition for t in terms]))
        values: list[_Value] = [
            _Variable(each._replace(defined=(), definition=None), {}, next(defaults))
            if isinstance(each, MonaTerm)
            else Meaning(each.value)
            for each in arguments
        ]
        body: Meaning = yield from self._body(predicate, values)
        defined = joined([body.defined, *[a.defined for a in arguments if isinstance(a, Meaning)]])
        return _closed(terms, Meaning(body.value, defined))

    def _body(self, predicate: Predicate, values: Sequence[_Value]) -> Recursive[Meaning]:
        """The body with these values. It is lowered once for each pattern of their variables."""
        first = len(self.program.variables)
        local = sorted({v for value in values for v in _variables(value) if v >= first})
        rank = dict(zip(local, range(first, first + len(local)), strict=True))
        key = id(predicate), self.in_default, *[_pattern(value, rank) for value in values]
        if key not in self.calls:
            self.values.update(zip(predicate.parameters, values, strict=True))
            self.calls[key] = local, (yield self.formula(predicate.body))
        earlier, found = self.calls[key]
        if earlier == local or found.is_literal:
            return found
        return found.renamed({v: v for v in range(first)} | dict(zip(earlier, local, strict=True)))


def _connective(operator: str, parts: list[Meaning]) -> Meaning:
    if operator == "negation":
        return ~parts[0]
    if operator == "conjunction":
        return conjunction(parts)
    if operator == "disjunction":
        return ~conjunction([~part for part in parts])
    if operator == "restrict":
        return Meaning(TRUE, parts[0].as_restriction)
    return meaning.implication(*parts) if operator == "implies" else meaning.equivalence(*parts)


def _closed(terms: Sequence[MonaTerm], body: Meaning) -> Meaning:
    """The body with the variables of compound terms bound, under the restrictions of all terms."""
    for term in reversed(terms):
        body = conjunction([Meaning(term.definition or TRUE, term.defined), body])
        if term.definition is not None:
            body = meaning.exists(term.variable, term.order, body)
    return body


def _formulas(value: _Value) -> list[Weak]:
    if isinstance(value, Meaning):
        return [value.value, *value.defined]
    term = value.term if isinstance(value, _Variable) else value
    return [atom(Kind.HOLDS, term.variable), term.definition or TRUE, *term.defined]


def _variables(value: _Value) -> list[int]:
    return [v for formula in _formulas(value) for v in formula.variables]


def _pattern(value: _Value, rank: dict[int, int]) -> object:
    """All that the lowering of a body can see of a value, with its local variables by rank."""
    formulas = [
        (f.shape, f.negated, *[rank.get(v, v) for v in f.variables]) for f in _formulas(value)
    ]
    if isinstance(value, _Variable):
        return value.takes_default, value.term.regions, *formulas
    return value.is_literal if isinstance(value, Meaning) else value.regions, *formulas
