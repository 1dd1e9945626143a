"""Instantiating the modules of an SMV program, from `main` down.

Instances and macros are declared first and variables last, since the bounds of a type may use any
definition.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from qctl.base.runtime.recursion import Recursive, run
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.base.solvers.circuit import ON
from qctl.frontend.models.smv import values
from qctl.frontend.models.smv.domains import Domain, domain_of, range_of
from qctl.frontend.models.smv.evaluation import Evaluator
from qctl.frontend.models.smv.grammar import operands
from qctl.frontend.models.smv.names import (
    ArrayName,
    Context,
    Declared,
    Entity,
    Evaluated,
    InstanceName,
    Path,
    SmvMacro,
    dotted,
    written,
)
from qctl.frontend.models.system import Constraint, Variable
from qctl.frontend.parsing.source import Source, Syntax

SELECTOR = "_process_selector_"
_MOST_NAMES = 1_000_000
_UNBOUNDED = ("integer", "real", "clock", "Integer", "Real", "continuous")


class Section(NamedTuple):
    """A section of a module, in one instance of it. `process` is the instance that schedules it."""

    node: Syntax
    context: Context
    process: Path


class Flattening:
    """Fills the evaluator's namespace, and lists the other `sections` in the order of the text."""

    def __init__(self, program: Syntax, source: Source, evaluator: Evaluator) -> None:
        self._source, self._evaluator, self._names = source, evaluator, evaluator.names
        self.sections: list[Section] = []
        self.macros: list[tuple[Path, SmvMacro]] = []
        self.domains: dict[Variable, Domain] = {}
        self.initial: list[Constraint] = []  # that each variable has a value of its type
        self.steps: list[Constraint] = []
        self.running: dict[Path, Evaluated] = {}  # for each process, if there are any beside `main`
        self.scheduler: Variable | None = None
        self._processes: dict[Path, Path] = {}  # of each instance
        self._pending: list[tuple[str, Path, Syntax, Syntax, Context]] = []
        self._foreign: list[tuple[Syntax, SmvMacro]] = []  # definitions of compound names
        self._modules: dict[str, Syntax] = {}
        for module in program.children:
            name = module.children[0]
            if self._modules.setdefault(str(name), module) is not module:
                raise source.error(f"the module {mention(str(name))} is declared twice", name)
        if "main" not in self._modules:
            raise source.error("there is no `MODULE main`", program)
        run(self._instantiate(self._modules["main"].children[0], [], (), Context(source), (), ()))
        for name, macro in self._foreign:
            self._define(self._evaluator.declared_path(name, macro.context), name, macro)
        self._schedule(program)
        for heading, path, name, kind, context in self._pending:
            self._variables(heading, path, name, kind, context)

    def _declare(self, path: Path, entity: Entity, at: Syntax) -> None:
        self._source.budget.spend()
        if path in self._names.entities:
            raise self._source.error(f"{mention(dotted(path))} is declared twice", at)
        if len(self._names.entities) == _MOST_NAMES:
            raise self._source.error(f"a model may have at most {_MOST_NAMES:,} names", at)
        self._names.entities[path] = entity
        self._names.aliases.clear()

    def _define(self, path: Path, name: Syntax, macro: SmvMacro) -> None:
        self._declare(path, macro, name)
        self.macros.append((path, macro))

    def _module(self, name: Any, enclosing: tuple[str, ...]) -> Syntax:
        if name in _UNBOUNDED and name not in self._modules:
            raise self._source.error(f"the unbounded type `{name}` is not supported", name)
        if name not in self._modules:
            hint = did_you_mean(str(name), self._modules)
            raise self._source.error(f"there is no module or type {mention(str(name))}{hint}", name)
        if name in enclosing:
            raise self._source.error(f"the module {mention(str(name))} contains itself", name)
        return self._modules[name]

    def _body(self, name: Any, enclosing: tuple[str, ...]) -> Recursive[list[Syntax]]:
        """The sections of a module, with those of each `ISA` in its place."""
        sections: list[Syntax] = []
        for section in self._module(name, enclosing).children[2:]:
            if section.data == "inclusion":
                sections += yield self._body(section.children[1], (*enclosing, name))
            else:
                sections.append(section)
        return sections

    def _instantiate(
        self,
        name: Any,
        arguments: list[Syntax],
        path: Path,
        outer: Context,
        process: Path,
        enclosing: tuple[str, ...],
    ) -> Recursive[None]:
        parameters = self._module(name, enclosing).children[1].children
        if len(parameters) != len(arguments):
            message = f"the module {mention(str(name))} has {len(parameters)} parameters"
            raise self._source.error(f"{message}, but is given {len(arguments)}", name)
        self._declare(path, InstanceName(name), name)
        self._processes[path] = process
        for parameter, argument in zip(parameters, arguments, strict=True):
            self._declare((*path, str(parameter)), SmvMacro(argument, outer, True), parameter)
        context, sections = Context(self._source, path), (yield self._body(name, ()))
        for section in sections:
            for definition in operands(section) if section.data == "definitions" else ():
                left, macro = definition.children[0], SmvMacro(definition.children[1], context)
                if left.data == "name":
                    self._define(self._evaluator.declared_path(left, context), left, macro)
                else:
                    self._foreign.append((left, macro))
        for section in sections:
            if section.data == "constants":
                self._add_constants(section)
            elif section.data == "variables":
                for declaration in operands(section):
                    left, kind = declaration.children
                    where = self._evaluator.declared_path(left, context)
                    heading, inside = section.children[0], (*enclosing, name)
                    yield self._declaration(heading, where, left, kind, context, inside)
            elif section.data != "definitions":
                self.sections.append(Section(section, context, process))

    def _add_constants(self, node: Syntax) -> None:
        self._names.constants.update(filter(None, map(written, operands(node))))

    def _declaration(
        self,
        heading: str,
        path: Path,
        name: Syntax,
        kind: Syntax,
        context: Context,
        enclosing: tuple[str, ...],
    ) -> Recursive[None]:
        """Instantiate a module, or an array of them, at once. Leave variables for later."""
        element = kind
        while element.data == "array_type":
            element = element.children[3]
        if element.data not in ("name", "call", "process_type"):
            if element.data == "enumeration":
                self._add_constants(element)
            self._pending.append((heading, path, name, kind, context))
        elif kind is not element:
            for index in self._array(path, name, kind, context):
                inner = kind.children[3]
                yield self._declaration(heading, (*path, index), name, inner, context, enclosing)
        else:
            is_process = kind.data == "process_type"
            call = kind.children[1] if is_process else kind
            if call.data not in ("name", "call"):
                raise self._source.error("expected the name of a module", call)
            self._module(call.children[0], enclosing)
            if heading != "VAR":
                raise self._source.error(f"an instance is declared under VAR, not {heading}", call)
            process = path if is_process else self._processes[context.instance]
            yield self._instantiate(
                call.children[0], operands(call), path, context, process, enclosing
            )

    def _array(self, path: Path, name: Syntax, kind: Syntax, context: Context) -> range:
        if kind.children[1].data != "range":
            message = "an array is indexed by a range; other index types are not supported"
            raise self._source.error(message, kind.children[1])
        indices = range_of(kind.children[1], context, self._evaluator)
        if indices.stop - indices.start > _MOST_NAMES:
            raise self._source.error(f"a model may have at most {_MOST_NAMES:,} names", kind)
        self._declare(path, ArrayName(indices), name)
        return indices

    def _variables(
        self, heading: str, path: Path, name: Syntax, kind: Syntax, context: Context
    ) -> None:
        pending = [(path, kind)]
        while pending:
            path, kind = pending.pop()
            if kind.data == "array_type":
                indices = self._array(path, name, kind, context)
                pending += [((*path, index), kind.children[3]) for index in reversed(indices)]
            else:
                domain = domain_of(kind, context, self._evaluator)
                self._declare(path, self._variable(heading, dotted(path), domain), name)

    def _variable(self, heading: str, name: str, domain: Domain) -> Declared:
        net, is_input = self._evaluator.net, heading == "IVAR"
        now = tuple(net.variable() for _ in range(domain.width))
        later = () if is_input else tuple(net.variable() for _ in now)
        variable = Variable(name, domain.codes, now, later, is_input, domain.word == "signed")
        self.domains[variable] = domain
        mask = 1 << 2 * len(self._names.variables)
        self._names.variables.append(variable)

        def term(bits: tuple[int, ...], reads: int, constraints: list[Constraint]) -> Evaluated:
            value, valid = domain.encode(net, bits)
            if valid != ON:
                constraints.append(Constraint(valid, variable))
                self._names.domains.append(valid)
            is_number = isinstance(value, values.Integer | values.BitWord)
            return Evaluated(value, reads, carrier=variable if is_number else None)

        if is_input:
            self._names.inputs |= mask
            return Declared(variable, term(now, mask, self.steps), None)
        self._names.later |= mask << 1
        terms = term(now, mask, self.initial), term(later, mask << 1, self.steps)
        return Declared(variable, *terms, is_frozen=heading == "FROZENVAR")

    def _schedule(self, program: Syntax) -> None:
        """Declare the input that chooses a process, and `running` in each instance."""
        processes = list(dict.fromkeys(self._processes.values()))
        if len(processes) == 1:
            return
        flags = tuple(dotted((*process, "running")) for process in processes)
        chosen = self._variable("IVAR", "running", Domain(flags, (len(flags) - 1).bit_length()))
        assert isinstance(chosen.now.value, values.Symbolic)
        self.scheduler, signals = chosen.variable, list(chosen.now.value.signals.values())
        for process, signal in zip(processes, signals, strict=True):
            self.running[process] = chosen.now._replace(value=values.Truth(signal))
        declared = {path for _, path, *_ in self._pending}
        for instance, process in self._processes.items():
            path, flag = (*instance, "running"), chosen._replace(now=self.running[process])
            if instance == process or path not in declared:
                self._names.entities.setdefault(path, flag)
        names = [dotted(process) or "main" for process in processes]
        selector = chosen.now._replace(
            value=values.Symbolic(dict(zip(names, signals, strict=True)))
        )
        self._declare((SELECTOR,), chosen._replace(now=selector), program)
        self._names.processes.update(names)
