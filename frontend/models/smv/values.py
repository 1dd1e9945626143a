"""The values of SMV expressions, as circuits over the bits of the variables, and their types.

An integer has as many bits as its interval needs, so no intermediate result overflows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from qctl.base.solvers import vectors
from qctl.base.solvers.circuit import OFF, ON
from qctl.base.solvers.netlist import Netlist
from qctl.base.solvers.vectors import Bits

_MOST_DIMENSIONS = 32  # operations on arrays recurse on them


class TypeMismatch(Exception):
    """An operator does not take these operands. Whoever knows the place reports it."""


@dataclass(frozen=True, slots=True)
class Truth:
    signal: int


@dataclass(frozen=True, slots=True)
class Integer:
    """Two's complement, known to lie from `low` to `high`."""

    bits: Bits
    low: int
    high: int

    def widened(self, width: int) -> Bits:
        return vectors.resized(self.bits, width, signed=True)


@dataclass(frozen=True, slots=True)
class BitWord:
    bits: Bits
    signed: bool


@dataclass(frozen=True, slots=True)
class Symbolic:
    """The constant whose signal holds; if none does, `number`."""

    signals: dict[str, int]
    number: Integer | None = None


@dataclass(frozen=True, slots=True)
class ValueSet:
    """The members whose guards hold. A range stands for all its numbers."""

    members: Sequence[tuple[int, Scalar | range]]


@dataclass(frozen=True, slots=True)
class ArrayValue:
    low: int
    elements: Sequence[Value]
    dimensions: int


Scalar: TypeAlias = Truth | Integer | BitWord | Symbolic
Value: TypeAlias = Scalar | ValueSet | ArrayValue


def array_of(low: int, elements: Sequence[Value]) -> ArrayValue:
    inner = max((each.dimensions for each in elements if isinstance(each, ArrayValue)), default=0)
    if inner >= _MOST_DIMENSIONS:
        raise TypeMismatch(f"this array has more than {_MOST_DIMENSIONS} dimensions")
    return ArrayValue(low, elements, inner + 1)


def width_of(low: int, high: int) -> int:
    return max(low, high, ~low, ~high).bit_length() + 1


def integer(bits: Bits, low: int, high: int) -> Integer:
    """The integer in the interval that `bits` spell, given at least `width_of` them."""
    width = width_of(low, high)
    if low == high:
        return Integer(vectors.constant(low, width), low, high)
    sign = OFF if low >= 0 else ON if high < 0 else bits[width - 1]
    return Integer([*bits[: width - 1], sign], low, high)


def number(value: int) -> Integer:
    return integer((), value, value)


def as_integer(word: BitWord) -> Integer:
    """The number that a word stands for."""
    bits = word.bits if word.signed else [*word.bits, OFF]
    weights = [*(1 << place for place in range(len(bits) - 1)), -(1 << len(bits) - 1)]
    fixed = sum(weight for weight, bit in zip(weights, bits, strict=True) if bit == ON)
    free = [weight for weight, bit in zip(weights, bits, strict=True) if abs(bit) != ON]
    low, high = sum(w for w in free if w < 0), sum(w for w in free if w > 0)
    return integer(bits, fixed + low, fixed + high)


def type_name(value: Value | range) -> str:
    """The type, as messages call it."""
    match value:
        case Truth():
            return "a Boolean"
        case Integer() | range():
            return "an integer"
        case Symbolic():
            return "a symbolic value"
        case BitWord(bits, signed):
            return f"{'a signed' if signed else 'an unsigned'} word[{len(bits)}]"
        case ArrayValue(low, elements):
            return f"an array {low}..{low + len(elements) - 1}"
    return "a set"


def require_alike(first: Value | range, second: Value | range) -> None:
    """Raise `TypeMismatch` unless the two, or their members, have a common type."""
    pair = [v.members[0][1] if isinstance(v, ValueSet) else v for v in (first, second)]
    if all(isinstance(value, Integer | Symbolic | range) for value in pair):
        return
    one, other = map(type_name, pair)
    if one != other:
        names = {one, other}
        hint = "; use TRUE and FALSE, or toint(...)" * (names == {"a Boolean", "an integer"})
        if "an integer" in names and any(isinstance(value, BitWord) for value in pair):
            hint = "; a word constant is written like 0ud4_3"
        raise TypeMismatch(f"{one} does not go with {other}{hint}")


def aligned(first: Integer, second: Integer, width: int = 1) -> tuple[Bits, Bits]:
    width = max(width, len(first.bits), len(second.bits))
    return first.widened(width), second.widened(width)


def less(net: Netlist, first: Integer, second: Integer) -> int:
    if first.high < second.low or first.low >= second.high:
        return ON if first.high < second.low else OFF
    return vectors.less(net, *aligned(first, second), signed=True)


def between(net: Netlist, value: Integer, low: int, high: int) -> int:
    return net.both(-less(net, value, number(low)), -less(net, number(high), value))


def equal(net: Netlist, first: Value, second: Value | range) -> int:
    """Whether two values of a common type are the same; for a range, whether it has the first."""
    match first, second:
        case Truth(a), Truth(b):
            return net.same(a, b)
        case Integer() as a, Integer() as b:
            apart = a.high < b.low or b.high < a.low
            return OFF if apart else vectors.equal(net, *aligned(a, b))
        case Integer() as a, range() as b:
            return between(net, a, b.start, b.stop - 1)
        case Integer() as a, Symbolic() as b:
            return equal(net, b, a)
        case Symbolic(signals, numeric), Integer() | range():
            if numeric is None:
                return OFF
            return net.both(-net.any(signals.values()), equal(net, numeric, second))
        case Symbolic(a, numeric), Symbolic(b):
            few, many = (a, b) if len(a) < len(b) else (b, a)
            ways = [net.both(signal, many[name]) for name, signal in few.items() if name in many]
            if numeric is not None:
                ways.append(net.both(-net.any(a.values()), equal(net, numeric, second)))
            return net.any(ways)
        case BitWord(a), BitWord(b) if type_name(first) == type_name(second):
            return vectors.equal(net, a, b)
        case ArrayValue(_, a), ArrayValue(_, b) if type_name(first) == type_name(second):
            return net.all(equal(net, *pair) for pair in zip(a, b, strict=True))
    if isinstance(first, ValueSet) or isinstance(second, ValueSet):
        raise TypeMismatch("a set cannot be compared; `in` asks whether it has a value")
    require_alike(first, second)
    raise AssertionError("values of a common type were not compared")


def members(value: Value) -> Sequence[tuple[int, Scalar | range]]:
    """The members of a set; any other value is a set of one."""
    if isinstance(value, ArrayValue):
        raise TypeMismatch("an array cannot be a member of a set")
    return value.members if isinstance(value, ValueSet) else [(ON, value)]


def union(values: Sequence[Value]) -> ValueSet:
    for value in values[1:]:
        require_alike(values[0], value)
    return ValueSet([member for value in values for member in members(value)])


def contained(net: Netlist, part: Value, whole: Value) -> int:
    """Whether `whole` has every member of `part`."""
    require_alike(part, whole)

    def has(member: Scalar | range) -> int:
        if not isinstance(member, range):
            return net.any(net.both(g, equal(net, member, other)) for g, other in members(whole))
        # The least number that `whole` lacks is the first, or follows the end of a member.
        ends = [
            number(other.stop) if isinstance(other, range) else successor(net, numeric)
            for _, other in members(whole)
            if (numeric := other.number if isinstance(other, Symbolic) else other) is not None
        ]
        tried = (number(member.start), *ends)
        return net.all(net.either(-equal(net, each, member), has(each)) for each in tried)

    return net.all(net.either(-guard, has(member)) for guard, member in members(part))


def successor(net: Netlist, value: Scalar | range) -> Integer:
    assert isinstance(value, Integer)
    bits = vectors.add(net, *aligned(value, number(1), len(value.bits) + 1))
    return integer(bits, value.low + 1, value.high + 1)


def first_of(net: Netlist, arms: Sequence[tuple[int, Value]]) -> Value:
    """The value of the first arm whose condition holds, or else of the last."""
    for _, value in arms[1:]:
        require_alike(arms[0][1], value)
    result = _first_possible(net, arms)
    # An arm that is never taken still counts for the type.
    if isinstance(result, Integer) and any(isinstance(value, Symbolic) for _, value in arms):
        return Symbolic({}, result)
    if isinstance(result, Symbolic) and result.number is None:
        numbers = (value.number if isinstance(value, Symbolic) else value for _, value in arms)
        return Symbolic(result.signals, next((n for n in numbers if isinstance(n, Integer)), None))
    return result


def _first_possible(net: Netlist, arms: Sequence[tuple[int, Value]]) -> Value:
    guarded, remaining = [], ON
    for position, (condition, value) in enumerate(arms, 1):
        guard = remaining if position == len(arms) else net.both(remaining, condition)
        remaining = net.both(remaining, -condition)
        if guard != OFF:
            guarded.append((guard, condition, value))
    values = [value for *_, value in guarded]
    if len(values) == 1:
        return values[0]
    if any(isinstance(value, ValueSet) for value in values):
        return ValueSet([(net.both(g, h), m) for g, _, v in guarded for h, m in members(v)])
    if any(isinstance(value, Symbolic) for value in values):
        ways: dict[str, list[int]] = {}
        numbers: list[tuple[int, Value]] = []
        for guard, _, value in guarded:
            for name, signal in value.signals.items() if isinstance(value, Symbolic) else ():
                ways.setdefault(name, []).append(net.both(guard, signal))
            if (numeric := value.number if isinstance(value, Symbolic) else value) is not None:
                numbers.append((guard, numeric))
        otherwise = first_of(net, numbers) if numbers else None
        assert otherwise is None or isinstance(otherwise, Integer)
        return Symbolic({name: net.any(signals) for name, signals in ways.items()}, otherwise)
    result = values[-1]
    for _, condition, value in reversed(guarded[:-1]):
        result = _select(net, condition, value, result)
    return result


def _select(net: Netlist, condition: int, then: Value, otherwise: Value) -> Value:
    match then, otherwise:
        case Truth(a), Truth(b):
            return Truth(net.ite(condition, a, b))
        case Integer() as a, Integer() as b:
            bits = vectors.select(net, condition, *aligned(a, b))
            return integer(bits, min(a.low, b.low), max(a.high, b.high))
        case BitWord(a, signed), BitWord(b):
            return BitWord(vectors.select(net, condition, a, b), signed)
    assert isinstance(then, ArrayValue) and isinstance(otherwise, ArrayValue)
    pairs = zip(then.elements, otherwise.elements, strict=True)
    return array_of(then.low, [first_of(net, [(condition, a), (ON, b)]) for a, b in pairs])
