"""SMV expressions to circuits: resolving names, checking types, and collecting faults."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.recursion import Recursive, each, run
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.base.solvers.circuit import OFF, ON
from qctl.base.solvers.netlist import Netlist
from qctl.frontend.models.smv import operators, values
from qctl.frontend.models.smv.faults import Cause, Fault, merged, only_if
from qctl.frontend.models.smv.grammar import CHAINS, operands
from qctl.frontend.models.smv.names import (
    ArrayName,
    Context,
    Declared,
    Evaluated,
    InstanceName,
    Namespace,
    Path,
    SmvMacro,
    dotted,
    written,
)
from qctl.frontend.models.smv.values import Truth, TypeMismatch, Value, type_name
from qctl.frontend.models.system import Variable
from qctl.frontend.parsing.source import Syntax

T = TypeVar("T")

_REFERENCES = ("name", "member", "index")


class Evaluator:
    """Evaluates each definition once for the present state, and once for the next."""

    def __init__(self, net: Netlist, names: Namespace, budget: Budget) -> None:
        self.net, self.names, self.budget = net, names, budget
        self.related: list[tuple[Variable, Variable]] = []
        self._known: dict[tuple[Path, bool], Evaluated] = {}
        self._open: dict[tuple[Path, bool | None], None] = {}  # the macros being expanded

    def term(self, node: Syntax, context: Context) -> Evaluated:
        """The value of an expression without temporal operators."""
        return self._run(self._evaluate(node, context))

    def restricted(
        self, node: Syntax, context: Context, where: str | None, inputs: bool = False
    ) -> Evaluated:
        """`term`, but `where`, if given, may not use `next`, nor inputs unless `inputs` says so."""
        term = self.term(node, context)
        forbidden = self.names.later | (0 if inputs else self.names.inputs)
        if where is None or not term.reads & forbidden:
            return term
        while node.data not in _REFERENCES and node.children[0] != "next":
            node = next(n for n in operands(node) if self.term(n, context).reads & forbidden)
        number, later = divmod((self.term(node, context).reads & forbidden).bit_length() - 1, 2)
        what = "`next`" if later else f"the input {mention(self.names.variables[number].name)}"
        raise context.source.error(f"{where} cannot depend on {what}", node)

    def condition(
        self, node: Syntax, context: Context, where: str | None, inputs: bool = False
    ) -> tuple[int, Evaluated]:
        """The signal of a Boolean expression that is `restricted`, and its term."""
        term = self.restricted(node, context, where, inputs)
        return _signal(term, node, context), term

    def constant(self, node: Syntax, context: Context) -> int:
        return self._run(self._constant(node, context))

    def target(self, node: Syntax, context: Context) -> Path:
        """The full name that a reference means, through any parameters."""
        path: Path | None = self._run(self._followed(node, context, parameters_only=True))
        if path is None:
            raise context.source.error("expected a name, with constants as its indices", node)
        return path

    def declared_path(self, name: Syntax, context: Context) -> Path:
        """The full name that a declaration introduces."""
        if name.data == "name":
            return (*context.instance, str(name.children[0]))
        base, last = self.target(name.children[0], context), name.children[2]
        return (*base, str(last) if name.data == "member" else self.constant(last, context))

    def is_instance(self, node: Syntax, context: Context) -> bool:
        path = self._run(self._followed(node, context))
        return path is not None and isinstance(self.names.entities.get(path), InstanceName)

    def named(self, path: Path, at: Syntax, context: Context) -> Evaluated:
        """The value of a declared name."""
        return self._run(self._entity(path, at, context))

    def _run(self, call: Recursive[T]) -> T:
        try:
            return run(call, self.budget)
        finally:
            self._open.clear()

    def combined(self, value: Value, parts: Sequence[Evaluated], *faults: Fault) -> Evaluated:
        """The term of a value that is computed from all the bits of its parts."""
        reads, carrier = 0, None
        for part in parts:
            reads |= part.reads
            if carrier is not None and part.carrier not in (None, carrier):
                self.related.append((carrier, part.carrier))
            carrier = carrier or part.carrier
        fault = merged(self.net, [*(part.fault for part in parts), *faults])
        return Evaluated(value, reads, fault, None if isinstance(value, Truth) else carrier)

    def first_of(self, arms: Sequence[tuple[Evaluated, Evaluated]], gap: Cause) -> Evaluated:
        """The value of the first arm whose condition holds. Later arms are not evaluated there."""
        net, remaining, faults, signals, reads = self.net, ON, [], [], 0
        for condition, result in arms:
            assert isinstance(condition.value, Truth)
            signals.append(signal := condition.value.signal)
            faults.append(only_if(net, remaining, condition.fault))
            if result.fault.signal != OFF:
                faults.append(only_if(net, net.both(remaining, signal), result.fault))
            remaining, reads = net.both(remaining, -signal), reads | condition.reads
        results = [result for _, result in arms]
        value = values.first_of(net, [(s, r.value) for s, r in zip(signals, results, strict=True)])
        whole = self.combined(value, results)
        fault = merged(net, [*faults, Fault(remaining, gap)])
        return whole._replace(reads=whole.reads | reads, fault=fault)

    def _evaluate(self, node: Syntax, context: Context) -> Recursive[Evaluated]:
        kind = node.data
        if kind in _REFERENCES:
            return (yield from self._reference(node, context))
        if kind == "call" and node.children[0] == "next":
            if context.later or len(operands(node)) != 1:
                raise context.source.error("`next` takes one expression without `next`", node)
            return (yield from self._evaluate(node.children[2], context._replace(later=True)))
        if kind in ("modal", "bracket", "counting", "quantified", "until"):
            at = node.children[kind == "until"]
            raise context.source.error(f"`{at}` cannot stand here: it makes a formula", at)
        nodes = operands(node)
        parts = yield from each(self._evaluate(operand, context) for operand in nodes)
        if kind in CHAINS:
            return self._chain(node.children[1::2], parts, context)
        if kind in ("case", "conditional"):
            if kind == "conditional":
                nodes, parts = (
                    [*nodes[:2], node, nodes[2]],
                    [*parts[:2], Evaluated(Truth(ON)), parts[2]],
                )
            for at, condition in zip(nodes[::2], parts[::2], strict=True):
                _signal(condition, at, context)
            gap = Cause("no condition of this `case` may hold", context.source, node)
            with typed(node, context):
                return self.first_of(list(zip(parts[::2], parts[1::2], strict=True)), gap)
        with typed(node, context):
            return self.combined(self._applied(node, [part.value for part in parts]), parts)

    def _applied(self, node: Syntax, arguments: list[Value]) -> Value:
        head = node.children[0]
        match node.data:
            case "literal":
                return operators.literal(head)
            case "prefix":
                return operators.unary(self.net, head, arguments[0])
            case "call":
                return operators.call(self.net, head, arguments)
            case "slice":
                high, low = map(operators.constant_of, arguments[1:])
                return operators.bit_selection(arguments[0], high, low)
            case "range":
                low, high = map(operators.constant_of, arguments)
                if low > high:
                    raise TypeMismatch(f"the range {low}..{high} is empty")
                return values.ValueSet([(ON, range(low, high + 1))])
            case "enumeration":
                return values.union(arguments)
        assert node.data == "table"
        for argument in arguments:
            values.require_alike(arguments[0], argument)
        return values.array_of(0, arguments)

    def _chain(self, symbols: list[Any], parts: list[Evaluated], context: Context) -> Evaluated:
        net = self.net
        truths = [part.value.signal for part in parts if isinstance(part.value, Truth)]
        if len(truths) == len(parts) and set(symbols) in ({"&"}, {"|"}, {"->"}):
            # Written as a conjunction. A sound conjunct that is false excuses the others' faults.
            sign = 1 if symbols[0] == "&" else -1
            conjuncts = [sign * signal for signal in truths]
            conjuncts[0] *= -1 if symbols[0] == "->" else 1
            whole = self.combined(Truth(sign * net.all(conjuncts)), parts)
            if whole.fault.signal == OFF:
                return whole
            undecided = map(net.either, conjuncts, (part.fault.signal for part in parts))
            return whole._replace(fault=only_if(net, net.all(undecided), whole.fault))
        left = parts[0]
        for symbol, right in zip(symbols, parts[1:], strict=True):
            with typed(symbol, context):
                value = operators.binary(net, symbol, left.value, right.value)
            signal, why = operators.undefined(net, symbol, left.value, right.value)
            if symbol in ("<<", ">>"):
                right = right._replace(carrier=None)
            fault = Fault(signal, Cause(why, context.source, symbol))
            left = self.combined(value, [left, right], fault)
        return left

    def _constant(self, node: Syntax, context: Context) -> Recursive[int]:
        term = yield self._evaluate(node, context)
        with typed(node, context):
            if term.fault.signal != OFF:
                raise TypeMismatch("expected a constant integer, but this may have no value")
            return operators.constant_of(term.value)

    def _path(self, node: Syntax, context: Context) -> Recursive[Path | None]:
        """The path that an expression spells, if it is a reference with constant indices."""
        if node.data not in _REFERENCES:
            return None
        if node.data == "name":
            name = str(node.children[0])
            return context.instance if name == "self" else (*context.instance, name)
        base = yield self._followed(node.children[0], context)
        if base is None or node.data == "member":
            return None if base is None else (*base, str(node.children[2]))
        index = yield self._evaluate(node.children[2], context)
        if index.reads or index.fault.signal != OFF:
            return None
        with typed(node.children[2], context):
            return (*base, operators.constant_of(index.value))

    def _followed(
        self, node: Syntax, context: Context, parameters_only: bool = False
    ) -> Recursive[Path | None]:
        """`_path`, but a macro that is another name for something gives way to that."""
        path: Path | None = yield from self._path(node, context)
        macro = None if path is None else self.names.entities.get(path)
        if path is None or not isinstance(macro, SmvMacro) or parameters_only > macro.is_parameter:
            return path
        if (key := (path, parameters_only)) not in self.names.aliases:
            with self._expanding(path, None, node, context):
                meant = yield self._followed(macro.expression, macro.context, parameters_only)
            self.names.aliases[key] = path if meant is None else meant
        return self.names.aliases[key]

    @contextmanager
    def _expanding(
        self, path: Path, later: bool | None, at: Syntax, context: Context
    ) -> Iterator[None]:
        if (path, later) in self._open:
            names = [dotted(opened) for opened, _ in self._open]
            circle = " -> ".join([*names[names.index(dotted(path)) :], dotted(path)])
            raise context.source.error(f"this definition is circular: {circle}", at)
        self._open[path, later] = None
        yield
        del self._open[path, later]

    def _reference(self, node: Syntax, context: Context) -> Recursive[Evaluated]:
        path = yield from self._path(node, context)
        entity, text = None if path is None else self.names.entities.get(path), written(node)
        is_constant = text in self.names.constants
        if path is not None and isinstance(entity, Declared | SmvMacro | ArrayName):
            if is_constant:
                message = f"{mention(str(text))} is both a symbolic constant and a declared name"
                raise context.source.error(message, node)
            return (yield from self._entity(path, node, context))
        if is_constant or text in self.names.processes:
            return Evaluated(values.Symbolic({str(text): ON}))
        if entity is None and node.data == "index":
            array, index = yield from each(self._evaluate(n, context) for n in operands(node))
            with typed(node, context):
                return self._element(array, index, lambda why: Cause(why, context.source, node))
        if path is None or entity is None:
            raise self._unknown(path, node, context)
        return (yield from self._entity(path, node, context))

    def _unknown(self, path: Path | None, node: Syntax, context: Context) -> InputError:
        if path is None:
            is_real = node.children[0].data == "literal"
            why = "real numbers are not supported" if is_real else "only an instance has members"
            return context.source.error(f"{why}; an index before a dot must be constant", node)
        name = dotted(path)
        hint = did_you_mean(
            name, [*map(dotted, self.names.entities), *sorted(self.names.constants)]
        )
        if "-" in str(path[-1]):
            hint = "; a name may contain `-`, so put a space before an operator"
        return context.source.error(f"{mention(name)} is not declared{hint}", node)

    def _entity(self, path: Path, at: Syntax, context: Context) -> Recursive[Evaluated]:
        entity, key = self.names.entities[path], (path, context.later)
        if isinstance(entity, Declared):
            term = entity.later if context.later and not entity.is_frozen else entity.now
            if term is None:
                raise context.source.error(f"the input {mention(dotted(path))} has no `next`", at)
            return term
        if key in self._known:
            return self._known[key]
        if isinstance(entity, SmvMacro):
            with self._expanding(*key, at, context):
                inner = entity.context._replace(later=context.later)
                self._known[key] = yield self._evaluate(entity.expression, inner)
        elif isinstance(entity, ArrayName):
            parts = yield from each(self._entity((*path, i), at, context) for i in entity.indices)
            with typed(at, context):
                array = values.array_of(entity.indices.start, [part.value for part in parts])
            self._known[key] = self.combined(array, parts)
        else:
            message = f"{mention(dotted(path) or 'self')} is an instance of a module, not a value"
            raise context.source.error(message, at)
        return self._known[key]

    def _element(
        self, array: Evaluated, index: Evaluated, cause: Callable[[str], Cause]
    ) -> Evaluated:
        table, position = array.value, index.value
        if isinstance(position, values.BitWord):
            position = values.as_integer(position)
        if not isinstance(table, values.ArrayValue):
            raise TypeMismatch(f"only an array has elements, and this is {type_name(table)}")
        if not isinstance(position, values.Integer):
            raise TypeMismatch(f"an index is a number, and this one is {type_name(position)}")
        arms = [
            (values.equal(self.net, position, values.number(place)), element)
            for place, element in enumerate(table.elements, table.low)
        ]
        high = table.low + len(arms) - 1
        outside = -values.between(self.net, position, table.low, high)
        fault = Fault(outside, cause(f"the index can be outside {table.low}..{high}"))
        parts = [array, index._replace(carrier=None)]
        return self.combined(values.first_of(self.net, arms), parts, fault)


@contextmanager
def typed(at: Syntax, context: Context) -> Iterator[None]:
    """Give a place to the `TypeMismatch` of the block."""
    try:
        yield
    except TypeMismatch as mismatch:
        raise context.source.error(str(mismatch), at) from None


def _signal(term: Evaluated, node: Syntax, context: Context) -> int:
    if not isinstance(term.value, Truth):
        hint = "; 0 and 1 are written FALSE and TRUE" * (node.data == "literal")
        message = f"expected a Boolean, but this is {type_name(term.value)}{hint}"
        raise context.source.error(message, node)
    return term.value.signal
