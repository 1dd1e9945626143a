"""`ASSIGN`: from assignments to constraints, under the rules that make them always solvable.

A variable is assigned once (its next value once in each process), within its type, and never in
terms of itself at the same moment.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from qctl.base.graphs.cycles import components
from qctl.base.runtime.suggestions import mention
from qctl.base.solvers.circuit import ON
from qctl.frontend.models.smv import values
from qctl.frontend.models.smv.evaluation import Evaluator, typed
from qctl.frontend.models.smv.faults import Cause, Fault, only_if
from qctl.frontend.models.smv.flattening import Flattening, Section
from qctl.frontend.models.smv.grammar import operands
from qctl.frontend.models.smv.names import ArrayName, Context, Declared, Evaluated, Path, dotted
from qctl.frontend.models.system import Constraint, Variable
from qctl.frontend.parsing.source import Syntax


class _Assignment(NamedTuple):
    target: Declared
    term: Evaluated
    at: Syntax
    context: Context


class Assignments:
    """Collects assignments. `finish` adds to the flattening's constraints, and to `faults`."""

    def __init__(self, flat: Flattening, evaluator: Evaluator) -> None:
        self._flat, self._evaluator, self._net = flat, evaluator, evaluator.net
        self.faults: list[Fault] = []
        self._initial: dict[Variable, _Assignment] = {}
        self._invariant: dict[Variable, _Assignment] = {}  # as it reads in the next state
        self._next: dict[Variable, dict[Path, _Assignment]] = {}

    def add(self, section: Section) -> None:
        evaluator, context = self._evaluator, section.context
        for node in operands(section.node):
            left, right = operands(node)
            form = node.children[0] if isinstance(node.children[0], str) else ""
            path = evaluator.target(left, context)
            if path not in evaluator.names.entities:
                evaluator.term(left, context)  # which explains an unknown name
            where = {"init": "an initial value", "": "an assignment without `next`"}.get(form)
            term = evaluator.restricted(right, context, where)
            for target, part in self._scalars(path, term, left, context):
                self._record(form, _Assignment(target, part, left, context), section.process)
            if not form:
                term = evaluator.term(right, context._replace(later=True))
                for target, part in self._scalars(path, term, left, context):
                    self._invariant[target.variable] = _Assignment(target, part, left, context)

    def _scalars(
        self, path: Path, term: Evaluated, at: Syntax, context: Context
    ) -> Iterator[tuple[Declared, Evaluated]]:
        """The variables that a name covers, each with its part of the value."""
        entity, value = self._evaluator.names.entities.get(path), term.value
        if not isinstance(entity, ArrayName | Declared):
            raise context.source.error(f"{mention(dotted(path))} is not a variable", at)
        with typed(at, context):
            values.require_alike(self._evaluator.named(path, at, context).value, value)
        if isinstance(entity, Declared):
            yield entity, term
            return
        assert isinstance(value, values.ArrayValue)
        for index, element in zip(entity.indices, value.elements, strict=True):
            yield from self._scalars((*path, index), term._replace(value=element), at, context)

    def _record(self, form: str, assignment: _Assignment, process: Path) -> None:
        target, term, at, context = assignment
        variable, name = target.variable, mention(target.variable.name)
        if variable.is_input:
            raise context.source.error(f"the input {name} cannot be assigned", at)
        if target.is_frozen and form != "init":
            raise context.source.error(f"{name} is frozen, so only its `init` can be assigned", at)
        nexts = self._next.get(variable, {})
        if (
            variable in self._invariant
            or (form != "next" and variable in self._initial)
            or (process in nexts if form == "next" else not form and nexts)
        ):
            raise context.source.error(f"{name} is assigned twice", at)
        if form == "next":
            self._next.setdefault(variable, {})[process] = assignment
        else:
            self._initial[variable] = assignment
        domain = self._flat.domains[variable]
        cause = Cause(f"{name} can get a value outside its type {domain}", context.source, at)
        running = self._running(process) if form == "next" else ON
        for fault in (term.fault, Fault(domain.lacks(self._net, term.value), cause)):
            self.faults.append(only_if(self._net, running, fault))

    def _running(self, process: Path) -> int:
        flag = self._flat.running.get(process)
        return flag.value.signal if flag and isinstance(flag.value, values.Truth) else ON

    def finish(self) -> None:
        self._refuse_circles(self._initial, later=False)
        for process in self._flat.running or [()]:
            own = {v: nexts[process] for v, nexts in self._next.items() if process in nexts}
            self._refuse_circles(own | self._invariant, later=True)
        for target, term, *_ in self._initial.values():
            self._flat.initial.append(self._constraint(target, target.now, [(ON, term)]))
        for target, term, *_ in self._invariant.values():
            self._flat.steps.append(self._constraint(target, target.later, [(ON, term)]))
        for nexts in self._next.values():
            target = next(iter(nexts.values())).target
            arms = [(self._running(process), each.term) for process, each in nexts.items()]
            self._flat.steps.append(
                self._constraint(target, target.later, [*arms, (ON, target.now)])
            )
        for frozen in self._evaluator.names.entities.values():
            if isinstance(frozen, Declared) and frozen.is_frozen:
                self._flat.steps.append(self._constraint(frozen, frozen.later, [(ON, frozen.now)]))

    def movers(self) -> dict[Variable, list[int]]:
        """For each variable with a next value, the numbers of the processes that assign it."""
        numbers = {process: number for number, process in enumerate(self._flat.running or [()])}
        return {variable: [numbers[p] for p in nexts] for variable, nexts in self._next.items()}

    def _constraint(
        self, target: Declared, own: Evaluated | None, arms: list[tuple[int, Evaluated]]
    ) -> Constraint:
        assert own is not None
        value = values.first_of(self._net, [(condition, term.value) for condition, term in arms])
        self._evaluator.combined(value, [own, *(term for _, term in arms)])
        return Constraint(values.contained(self._net, own.value, value), target.variable)

    def _refuse_circles(self, assigned: dict[Variable, _Assignment], later: bool) -> None:
        variables = self._evaluator.names.variables

        def needed(variable: Variable) -> Iterator[Variable]:
            reads = assigned[variable].term.reads
            while reads:
                bit = reads.bit_length() - 1
                reads ^= 1 << bit
                if bit % 2 == later and variables[bit // 2] in assigned:
                    yield variables[bit // 2]

        for component in components(assigned, needed, self._evaluator.budget):
            if len(component) > 1 or component[0] in needed(component[0]):
                _, _, at, context = assigned[component[0]]
                names = ", ".join(mention(variable.name) for variable in component)
                moment = "next value" if later else "value"
                message = f"circular assignment: the {moment} of {names} depends on itself"
                raise context.source.error(message, at)
