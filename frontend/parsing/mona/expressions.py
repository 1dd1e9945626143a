"""The formulas and terms of a MONA program: their names, their sorts and their constants."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qctl.base.graphs.bitsets import members
from qctl.base.runtime.recursion import Recursive, each
from qctl.base.runtime.wording import counted
from qctl.frontend.formulas.program import (
    Expression,
    Predicate,
    Program,
    ProgramName,
    RootOf,
)
from qctl.frontend.formulas.weak import BOOLEAN, POSITION, SET
from qctl.frontend.parsing.source import Source, Syntax

if TYPE_CHECKING:
    from lark import Token

MAX_NUMBER = 2**31 - 1
_SORTS = ("a formula", "a position", "a set", "a universe")
_SAME_SORT = {  # operators whose operands have the sort of their result
    **dict.fromkeys(("equivalence", "implies", "disjunction", "conjunction", "negation"), BOOLEAN),
    **dict.fromkeys(("union", "intersection", "difference"), SET),
}


def keyword(syntax: Syntax) -> Token:
    """The token of a rule that is a choice of words."""
    token: Token = syntax.children[0]
    return token


class Expressions:
    """Has a method for each other kind of expression in the grammar, which takes its children."""

    def __init__(self, source: Source, program: Program) -> None:
        self.source, self.program = source, program
        self.scope: dict[str, list[ProgramName | Predicate | int]] = {}  # innermost last
        self.restrictions = 0  # how many things have been read that can be undefined

    def expect(self, syntax: Syntax, *sorts: int) -> Recursive[Expression]:
        """The expression, which must have one of the sorts."""
        found: Expression = yield from self._any(syntax)
        if found.sort not in sorts:
            wanted = " or ".join(_SORTS[sort] for sort in sorts)
            raise self.source.error(f"expected {wanted}, but this is {_SORTS[found.sort]}", syntax)
        if found.operator == "number":
            self.only_on(trees=False, what="a number as a position", at=syntax)
            if found.detail < 0:
                raise self.source.error(f"this is {found.detail}, which is no position", syntax)
        return found

    def integer(self, syntax: Syntax) -> Recursive[int]:
        """The value of a constant expression."""
        found: Expression = yield self._any(syntax)
        if found.operator != "number":
            raise self.source.error("expected a constant number", syntax)
        return int(found.detail)

    def _any(self, syntax: Syntax) -> Recursive[Expression]:
        self.source.budget.spend()
        sort = _SAME_SORT.get(syntax.data)
        if sort is not None:
            operands = yield from each(self.expect(child, sort) for child in syntax.children)
            return Expression(str(syntax.data), sort, tuple(operands))
        found = getattr(self, syntax.data)(*syntax.children)
        return found if isinstance(found, Expression) else (yield found)

    def lookup(self, name: Token) -> ProgramName | Predicate | int:
        if not self.scope.get(name):
            raise self.source.error(f"`{name}` is not declared", name)
        return self.scope[name][-1]

    def only_on(self, trees: bool, what: str, at: Token | Syntax) -> None:
        if self.program.on_trees != trees:
            modes = "`ws2s;` or `m2l-tree;`" if trees else "`ws1s;` or `m2l-str;`"
            raise self.source.error(f"{what} needs a program that starts with {modes}", at)

    def bind(
        self, binding: Syntax, sort: int, within: tuple[ProgramName, ...], group: list[ProgramName]
    ) -> Recursive[None]:
        """Bring a local variable into scope, and add it to those that are bound with it."""
        name, *where = binding.children
        variable = self._local(name, sort, within, group)
        if where:
            self.restrictions += 1
            variable.where = yield self.expect(where[0], BOOLEAN)

    def _local(
        self, name: Token, sort: int, within: tuple[ProgramName, ...], group: list[ProgramName]
    ) -> ProgramName:
        shadowed = self.scope.setdefault(name, [])
        if shadowed and shadowed[-1] in group:
            raise self.source.error(f"`{name}` is bound twice here", name)
        group.append(ProgramName(str(name), sort, within))
        shadowed.append(group[-1])
        return group[-1]

    def unbind(self, group: list[ProgramName]) -> None:
        for variable in group:
            self.scope[variable.name].pop()

    def universes(self, names: Syntax, sort: int) -> tuple[ProgramName, ...]:
        if names.children and sort == BOOLEAN:
            raise self.source.error("a Boolean variable has no universe", names)
        return tuple(map(self._universe, names.children))

    def _universe(self, name: Token) -> ProgramName:
        found = self.lookup(name)
        if not isinstance(found, ProgramName) or found.sort == BOOLEAN:
            raise self.source.error(f"`{name}` is no universe, and no variable that has one", name)
        return found

    def space(self, name: Token) -> ProgramName:
        found = self.lookup(name)
        if not isinstance(found, ProgramName) or found not in self.program.guide:
            raise self.source.error(f"`{name}` is not a state space of the guide", name)
        return found

    def path(self, bits: Token) -> str:
        if bits.strip("01"):
            raise self.source.error("expected a path of the digits 0 and 1", bits)
        return str(bits)

    def _constant(self, value: int, at: Token | Syntax) -> Expression:
        if abs(value) > MAX_NUMBER:
            raise self.source.error(f"this number is beyond the limit of {MAX_NUMBER:,}", at)
        return Expression("number", POSITION, (), value)

    def name(self, name: Token) -> Expression | Recursive[Expression]:
        found = self.lookup(name)
        if isinstance(found, ProgramName):
            return Expression("name", found.sort, (), found)
        return self._constant(found, name) if isinstance(found, int) else self.call(name)

    def number(self, digits: Token) -> Expression:
        return self._constant(int(digits.lstrip("0")[:20] or "0"), digits)

    def truth(self, word: Token) -> Expression:
        return Expression("truth", BOOLEAN, (), word == "true")

    def relation(self, left: Syntax, relator: Syntax, right: Syntax) -> Recursive[Expression]:
        word = str(keyword(relator))
        sorts = (POSITION, SET) if word in ("=", "~=") else (SET if word == "sub" else POSITION,)
        first = yield self.expect(left, *sorts)
        second = yield self.expect(right, SET if word in ("in", "notin") else first.sort)
        return Expression("relation", BOOLEAN, (first, second), word)

    def negative(self, operand: Syntax) -> Recursive[Expression]:
        return self._constant(-(yield self.integer(operand)), operand)

    def _offset(self, sign: Syntax, amount: Syntax) -> Recursive[int]:
        value: int = yield self.integer(amount)
        return value if keyword(sign) == "+" else -value

    def shift(self, term: Syntax, sign: Syntax, amount: Syntax) -> Recursive[Expression]:
        found: Expression = yield self._any(term)
        offset = yield self._offset(sign, amount)
        if found.operator == "number":
            return self._constant(found.detail + offset, sign)
        self.only_on(trees=False, what=f"`{keyword(sign)}`", at=sign)
        if found.sort not in (POSITION, SET):
            raise self.source.error(f"only a position or a set takes `{keyword(sign)}`", sign)
        return Expression("shift", found.sort, (found,), offset) if offset else found

    def modulo(
        self, term: Syntax, sign: Syntax, amount: Syntax, modulus: Syntax
    ) -> Recursive[Expression]:
        self.only_on(trees=False, what="`%`", at=sign)
        operands = yield from each(self.expect(part, POSITION) for part in (term, modulus))
        return Expression("modulo", POSITION, tuple(operands), (yield self._offset(sign, amount)))

    def scaling(self, left: Syntax, factor: Syntax, right: Syntax) -> Recursive[Expression]:
        first, second = yield from each(map(self.integer, (left, right)))
        if keyword(factor) == "*":
            return self._constant(first * second, factor)
        if not second:
            raise self.source.error("this divides by zero", factor)
        quotient = abs(first) // abs(second)  # rounded towards zero
        return self._constant(quotient if first * second > 0 else -quotient, factor)

    def child(self, term: Syntax, bits: Token) -> Recursive[Expression]:
        self.only_on(trees=True, what=f"`.{bits}`", at=bits)
        found: Expression = yield self.expect(term, POSITION, SET)
        for bit in self.path(bits):
            found = Expression("child", found.sort, (found,), int(bit))
        return found

    def parent(self, term: Syntax, up: Token) -> Recursive[Expression]:
        self.only_on(trees=True, what="`^`", at=up)
        found = yield self.expect(term, POSITION, SET)
        return Expression("parent", found.sort, (found,))

    def extremum(self, extreme: Syntax, term: Syntax) -> Recursive[Expression]:
        self.only_on(trees=False, what=f"`{keyword(extreme)}`", at=extreme)
        found = yield self.expect(term, SET)
        return Expression("extremum", POSITION, (found,), keyword(extreme) == "max")

    def enumeration(self, _: Token, *elements: Syntax) -> Recursive[Expression]:
        """Each operand is an interval, with one end or two."""
        intervals = []
        for element in elements:
            ends = yield from each(self.expect(end, POSITION) for end in element.children[::2])
            intervals.append(Expression("interval", SET, tuple(ends)))
        return Expression("enumeration", SET, tuple(intervals))

    def empty(self, _: Token, term: Syntax | None = None) -> Recursive[Expression]:
        nothing = Expression("enumeration", SET)
        if term is None:
            return nothing
        return Expression("relation", BOOLEAN, ((yield self.expect(term, SET)), nothing), "=")

    def root(
        self, word: Token, argument: Syntax | None = None, universes: Syntax | None = None
    ) -> Recursive[Expression]:
        self.only_on(trees=True, what="`root`", at=word)
        if argument is None:
            if len(self.program.universes) > 1:
                raise self.source.error("there are several universes: write `root(u)`", word)
            return Expression("root", POSITION)
        if universes is not None:
            term = yield self.expect(argument, POSITION)
            return Expression("is_root", BOOLEAN, (term,), self.universes(universes, POSITION))
        if argument.data != "name":
            raise self.source.error("expected the name of a universe or of a variable", argument)
        universe = self._universe(argument.children[0])
        return Expression("root", POSITION, (), RootOf(universe, self.source.place(argument)))

    def state_space(self, term: Syntax, *names: Token) -> Recursive[Expression]:
        found = yield self.expect(term, POSITION, SET)
        return Expression("state_space", BOOLEAN, (found,), tuple(map(self.space, names)))

    def restrict(self, formula: Syntax) -> Recursive[Expression]:
        self.restrictions += 1
        return Expression("restrict", BOOLEAN, ((yield self.expect(formula, BOOLEAN)),))

    def export(self, word: Token, file: Token, formula: Syntax) -> Recursive[Expression]:
        self.source.warn(f"`export` writes nothing, so {file} is not written", word)
        return self.expect(formula, BOOLEAN)

    def call(self, name: Token, *arguments: Syntax) -> Recursive[Expression]:
        if name == "pconst" and len(arguments) == 1:  # the positions of a number's binary ones
            self.only_on(trees=False, what="`pconst`", at=name)
            value = yield self.integer(arguments[0])
            if value < 0:
                raise self.source.error("`pconst` takes no negative number", arguments[0])
            ones = tuple(members(value))
            return Expression("constant", SET, (), ones)
        predicate = self.lookup(name)
        if not isinstance(predicate, Predicate):
            raise self.source.error(f"`{name}` is not a predicate or a macro", name)
        wanted = len(predicate.parameters)
        if len(arguments) != wanted:
            counts = f"{counted(wanted, 'argument')}, but has {len(arguments)}"
            raise self.source.error(f"`{name}` takes {counts} here", name)
        self.restrictions += predicate.restricts
        sorts = [parameter.sort for parameter in predicate.parameters]
        operands = yield from each(map(self.expect, arguments, sorts))
        return Expression("call", BOOLEAN, tuple(operands), predicate)

    def quantified(
        self, quantifier: Syntax, universes: Syntax, bindings: Syntax, body: Syntax
    ) -> Recursive[Expression]:
        word = keyword(quantifier)
        sort = int(word[-1])
        within = self.universes(universes, sort)
        group: list[ProgramName] = []
        yield from each(self.bind(binding, sort, within, group) for binding in bindings.children)
        formula = yield self.expect(body, BOOLEAN)
        self.unbind(group)
        return Expression("exists" if word[0] == "e" else "forall", BOOLEAN, (formula,), group)

    def local(self, let: Syntax, *rest: Syntax) -> Recursive[Expression]:
        """The operands are the values, and then the body."""
        *definitions, body = rest
        sort = int(keyword(let)[-1])
        operands = yield from each(self.expect(one.children[1], sort) for one in definitions)
        group: list[ProgramName] = []
        for definition in definitions:
            self._local(definition.children[0], sort, (), group)
        operands.append((yield self.expect(body, BOOLEAN)))
        self.unbind(group)
        return Expression("local", BOOLEAN, tuple(operands), group)
