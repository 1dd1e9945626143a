"""The interpreter of TLSF expressions.

TLSF is a small functional language whose values include formulas. Evaluation has no effects, so
each global name, and each function on each tuple of arguments, is evaluated once, when it is first
needed. A call that needs its own value can never end. Other runaway recursion meets a limit.

Formulas are built just as they are written, since a pattern may take them apart again.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias, TypeVar

from lark import Token

from qctl.base.runtime.recursion import Recursive, fold, run
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.base.runtime.wording import counted
from qctl.frontend.formulas.syntax import FALSE, TRUE, Formula, Op, make, prop
from qctl.frontend.lowering.tlsf.names import GlobalNames, signal_name
from qctl.frontend.lowering.tlsf.operators import (
    CONNECTIVES,
    MAX_RANGE,
    OPERATORS,
    Undefined,
    equality,
    numbers,
)
from qctl.frontend.lowering.tlsf.values import (
    KINDS,
    Bus,
    TlsfSet,
    Valuations,
    Value,
    joined,
    truth,
    without_constants,
)
from qctl.frontend.parsing.source import Source, Syntax

MAX_DEPTH = 10_000  # calls that wait for each other
MAX_STEPS = 5_000_000  # operators applied and members made, beyond one for each character
_DIGITS = 18  # so that every number fits SyFCo's 64 bits
_SHOWN = 60  # characters of a call's arguments that a message quotes

V = TypeVar("V")
Locals: TypeAlias = dict[str, Value]
Call: TypeAlias = tuple[str, tuple[Value, ...]]


class Interpreter:
    """Evaluates the expressions of one file. `parameters` replace the file's own values."""

    def __init__(self, source: Source, names: GlobalNames, parameters: Mapping[str, int]) -> None:
        self._source, self._names = source, names
        self._known: dict[Call, Value] = {(name, ()): n for name, n in parameters.items()}
        self._waiting: set[Call] = set()
        self._simplified: dict[Formula, Formula] = {}
        self._steps_left = MAX_STEPS + len(source.text)

    def formula(self, expression: Syntax) -> Formula:
        """The formula that an entry of a section stands for."""
        return run(self._typed(Formula, expression, {}))

    def signals(self, declaration: Syntax) -> tuple[Formula, ...]:
        """The signal that is declared, or the bits of the bus."""
        value = run(self._global(signal_name(declaration), (), {}))
        assert isinstance(value, Bus | Formula)
        return value.bits if isinstance(value, Bus) else (value,)

    def simplified(self, formula: Formula) -> Formula:
        """The formula with its constants evaluated."""
        return fold(formula, without_constants, self._simplified)

    def _spend(self, steps: int, at: Syntax) -> None:
        self._source.budget.spend(steps)
        self._steps_left -= steps
        if self._steps_left < 0:
            message = f"expanding the specification takes over the limit of {MAX_STEPS:,} steps"
            raise self._source.error(f"{message}; does a recursion never end?", at)

    def _typed(self, kind: type[V], node: Syntax, scope: Locals) -> Recursive[V]:
        value = yield self._value(node, scope)
        if not isinstance(value, kind):
            hint = "; choose a bit, as in `r[0]`" if (kind, type(value)) == (Formula, Bus) else ""
            message = f"expected {KINDS[kind]}, but this is {KINDS[type(value)]}{hint}"
            raise self._source.error(message, node)
        return value

    def _value(self, node: Syntax, scope: Locals) -> Recursive[Value]:
        self._spend(1, node)
        rule, children = node.data, node.children
        if rule == "name":
            name = children[0]
            return scope[name] if name in scope else (yield from self._global(name, (), scope))
        if rule == "number":
            digits = children[0].lstrip("0") or "0"
            return self._checked(int(digits[: _DIGITS + 1]), node)
        if rule == "truth":
            return truth(children[0] == "true")
        if rule == "matches":
            return truth((yield from self._holds(node, dict(scope))))
        operands: list[Any] = []
        if rule == "call":
            for child in children[1:]:
                operands.append((yield self._value(child, scope)))  # noqa: PERF401
            return (yield from self._global(children[0], tuple(operands), scope))
        if rule == "bit":
            return (yield from self._bit(node, scope))
        if rule in ("equal", "unequal"):
            same = yield from self._equality(node, scope)
            return same if rule == "equal" else make(Op.NOT, same)
        kinds, apply = OPERATORS[rule.removeprefix("big_")]
        if rule.startswith("big_"):
            yield self._instances(children[0].children, children[1], kinds[0], scope, operands)
        else:
            for child in children:
                if not isinstance(child, str):  # the brace that gives a set its place
                    kind = kinds[min(len(operands), len(kinds) - 1)]
                    operands.append((yield from self._typed(kind, child, scope)))
        if Formula in kinds[1:]:  # `X[n]` and its like make a formula for each step
            self._spend(min(max(0, *operands[:-1]), MAX_RANGE), node)
        try:
            return self._checked(apply(*operands), node)
        except Undefined as error:
            raise self._source.error(str(error), node) from None

    def _checked(self, value: Value, node: Syntax) -> Value:
        if isinstance(value, TlsfSet):
            self._spend(len(value.ordered), node)
        elif isinstance(value, int) and abs(value) >= 10**_DIGITS:
            raise self._source.error(f"this number has more than {_DIGITS} digits", node)
        return value

    def _bit(self, node: Syntax, scope: Locals) -> Recursive[Formula]:
        name, position = node.children
        bus = scope[name] if name in scope else (yield from self._global(name, (), scope))
        if not isinstance(bus, Bus):
            raise self._source.error(f"expected a bus, but this is {KINDS[type(bus)]}", name)
        index = yield from self._typed(int, position, scope)
        if not 0 <= index < len(bus.bits):
            message = f"{mention(bus.name)} has no bit {index}: its width is {len(bus.bits)}"
            raise self._source.error(message, position)
        return bus.bits[index]

    def _equality(self, node: Syntax, scope: Locals) -> Recursive[Formula]:
        left = yield self._value(node.children[0], scope)
        right = yield self._value(node.children[1], scope)
        try:
            if (same := equality(left, right)) is not None:
                return same
        except Undefined as error:
            raise self._source.error(str(error), node) from None
        if type(left) is not type(right):
            message = f"{KINDS[type(left)]} cannot be compared with {KINDS[type(right)]}"
            raise self._source.error(message, node)
        if isinstance(left, Formula):
            left, right = self.simplified(left), self.simplified(right)
            if not {left, right} <= {TRUE, FALSE}:
                message = "this compares two formulas as written; to compare their values, use <->"
                self._source.warn(message, node)
        return truth(left == right)

    def _instances(
        self, ranges: list[Syntax], body: Syntax, kind: type, scope: Locals, found: list[Any]
    ) -> Recursive[None]:
        """Add to `found` the value of a big operator's body at each point of its ranges."""
        if not ranges:
            found.append((yield from self._typed(kind, body, scope)))
            return
        name, values = yield from self._range(ranges[0], scope)
        for value in values:
            self._spend(1, body)
            yield self._instances(ranges[1:], body, kind, {**scope, name: value}, found)

    def _range(self, node: Syntax, scope: Locals) -> Recursive[tuple[str, Any]]:
        """The variable of `i IN s` or `a <= i < b`, and its values."""
        left, right = node.children if len(node.children) == 2 else (node, node)
        if node.data == "element" and left.data == "name":
            return left.children[0], (yield from self._typed(TlsfSet, right, scope)).ordered
        bounds = ("less", "at_most")
        if node.data in bounds and left.data in bounds and left.children[1].data == "name":
            low = yield from self._typed(int, left.children[0], scope)
            high = yield from self._typed(int, right, scope)
            try:
                values = numbers(low + (left.data == "less"), high + (node.data == "at_most"))
            except Undefined as error:
                raise self._source.error(str(error), node) from None
            return left.children[1].children[0], values
        raise self._source.error("expected a range, such as `0 <= i < n` or `i IN {1, 2}`", node)

    def _global(self, name: Token, arguments: tuple[Value, ...], scope: Locals) -> Recursive[Value]:
        """The value of a global name, or of a call."""
        call = (name, arguments)
        if (known := self._known.get(call)) is not None:
            return known
        declaration = self._names.declarations.get(name)
        if declaration is None:
            hint = did_you_mean(name, map(str, [*scope, *self._names.declarations]))
            raise self._source.error(f"{mention(str(name))} is not declared{hint}", name)
        formal = declaration.children[1].children if declaration.data == "function" else []
        if len(formal) != len(arguments):
            takes = counted(len(formal), "argument")
            message = f"{mention(str(name))} takes {takes}, but is given {len(arguments)}"
            raise self._source.error(message, name)
        if call in self._waiting:
            message = f"the recursion never ends: {_shown(call)} needs its own value"
            raise self._source.error(message, name)
        if len(self._waiting) >= MAX_DEPTH:
            message = f"the recursion is over {MAX_DEPTH:,} calls deep at {_shown(call)}"
            raise self._source.error(f"{message}; does it lack a case that ends it?", name)
        self._waiting.add(call)
        if declaration.data in ("function", "constant"):
            bound = dict(zip(formal, arguments, strict=True))
            value = yield from self._first_case(declaration.children[-1].children, bound)
            if value is None:
                raise self._source.error(f"no case of the definition fits {_shown(call)}", name)
        else:
            value = yield from self._declared(declaration, name)
        self._waiting.remove(call)
        self._known[call] = value
        return value

    def _declared(self, declaration: Syntax, name: Token) -> Recursive[Value]:
        rule, (first, *rest) = declaration.data, declaration.children
        if rule == "parameter":
            return (yield self._value(rest[0], {}))  # type: ignore[no-any-return]
        if rule == "member":
            return Valuations(tuple(map(str, rest)))
        if rule == "signal":
            return prop(str(name))
        if rule == "enumeration":
            raise self._source.error("expected a value, but this is a whole enumeration", name)
        if rule == "typed_bus":
            width = self._names.enumeration(first).width
        else:
            width = yield from self._typed(int, rest[0], {})
        if not 0 <= width <= MAX_RANGE:
            raise self._source.error(f"a bus has 0 to {MAX_RANGE:,} bits, not {width:,}", rest[0])
        self._spend(width, declaration)
        return Bus(str(name), tuple(prop(f"{name}_{bit}") for bit in range(width)))

    def _first_case(self, cases: list[Syntax], scope: Locals) -> Recursive[Value | None]:
        """`otherwise` comes last, wherever it stands."""
        for case in sorted(cases, key=lambda case: case.data == "otherwise"):
            *guard, body = case.children
            inner = dict(scope)
            if case.data == "otherwise" or not guard or (yield self._holds(guard[0], inner)):
                value: Value = yield self._value(body, inner)
                return value
        return None

    def _holds(self, guard: Syntax, scope: Locals) -> Recursive[bool]:
        """Whether a guard holds, read from the left as far as need be. Patterns add to `scope`."""
        rule, children = guard.data, guard.children
        if rule == "matches":
            formula = yield from self._typed(Formula, children[0], scope)
            return (yield from self._matches(formula, children[1], scope))
        if rule in ("conjunction", "disjunction"):
            for child in children:
                if (yield self._holds(child, scope)) == (rule == "disjunction"):
                    return rule == "disjunction"
            return rule == "conjunction"
        if rule == "implies":
            premise = yield self._holds(children[0], scope)
            return not premise or bool((yield self._holds(children[1], scope)))
        value = self.simplified((yield from self._typed(Formula, guard, scope)))
        if value not in (TRUE, FALSE):
            raise self._source.error("a guard cannot depend on signals", guard)
        return value is TRUE

    def _matches(self, formula: Formula, pattern: Syntax, scope: Locals) -> Recursive[bool]:
        rule, parts = pattern.data, pattern.children
        if rule == "name":
            if parts[0] != "_":
                scope[parts[0]] = formula
            return True
        if rule == "truth":
            return formula is truth(parts[0] == "true")
        if rule not in CONNECTIVES:
            message = "a pattern has only names, `_`, `true`, `false` and the operators of LTL"
            raise self._source.error(message, pattern)
        op, operands = CONNECTIVES[rule], list(formula.operands)
        if formula.op is not op:
            return False
        while len(operands) < len(parts) and operands[0].op is op:  # && and || group to the left
            operands[:1] = operands[0].operands
        if len(operands) < len(parts):
            return False
        spare = len(operands) - len(parts) + 1
        operands[:spare] = [joined(op, operands[:spare])]
        for operand, part in zip(operands, parts, strict=True):
            if not (yield self._matches(operand, part, scope)):
                return False
        return True


def _shown(call: Call) -> str:
    """A call as messages show it, with numbers and buses spelt out."""
    name, arguments = call
    text = ", ".join(
        str(value) if isinstance(value, int) else value.name if isinstance(value, Bus) else "…"
        for value in arguments
    )
    return mention(f"{name}({text[:_SHOWN]})" if arguments else str(name))
