"""The global names of a TLSF file: its definitions, enumerations and signals."""

from __future__ import annotations

from lark import Token

from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.frontend.lowering.tlsf.values import Valuations
from qctl.frontend.parsing.source import Source, Syntax
from qctl.frontend.parsing.tlsf import TlsfFile


class GlobalNames:
    """Where each name is declared. All share one scope, and their order does not matter."""

    def __init__(self, source: Source, document: TlsfFile) -> None:
        self._source = source
        self.declarations: dict[str, Syntax] = {}
        self._enumerations: dict[str, Valuations] = {}
        for definition in document.definitions:
            self._declare(definition.children[0], definition)
            if definition.data == "enumeration":
                self._enumerate(*definition.children)
            elif definition.data == "function":
                arguments = definition.children[1].children
                for at, argument in enumerate(arguments):
                    if argument != "_" and argument in arguments[:at]:
                        raise source.error(f"two arguments are called '{argument}'", argument)
        inputs, outputs = (document.sections.get(side, []) for side in ("inputs", "outputs"))
        read = set(map(signal_name, inputs))
        for name in map(signal_name, outputs):
            if name in read:
                raise source.error(f"{mention(str(name))} is both an input and an output", name)
        for signal in inputs + outputs:
            self._declare(signal_name(signal), signal)

    def enumeration(self, name: Token) -> Valuations:
        """The patterns of all the members of an enumeration."""
        if name not in self._enumerations:
            hint = did_you_mean(name, self._enumerations) or "; is a `;` missing?"
            raise self._source.error(f"{mention(str(name))} is not an enumeration{hint}", name)
        return self._enumerations[name]

    def _declare(self, name: Token, declaration: Syntax) -> None:
        first = self.declarations.setdefault(str(name), declaration)
        if first is not declaration:
            line = self._source.place(first).line
            message = f"{mention(str(name))} is already declared, on line {line}"
            raise self._source.error(message, name)

    def _enumerate(self, name: Token, *members: Syntax) -> None:
        for member in members:
            self._declare(member.children[0], member)
        patterns = [pattern for member in members for pattern in member.children[1:]]
        for pattern in patterns:
            if len(pattern) != len(patterns[0]):
                message = f"expected {len(patterns[0])} bits, as in the first pattern of '{name}'"
                raise self._source.error(message, pattern)
        plain: set[str] = set()
        starred: list[str] = []
        for pattern in patterns:
            rivals = [*starred, *(sorted(plain) if "*" in pattern else {pattern} & plain)]
            for rival in self._source.budget.scan(rivals):
                if all(map(_compatible, rival, pattern)):
                    raise self._source.error(f"this pattern overlaps the earlier {rival}", pattern)
            if "*" in pattern:
                starred.append(pattern)
            else:
                plain.add(pattern)
        self._enumerations[str(name)] = Valuations(tuple(map(str, patterns)))


def signal_name(signal: Syntax) -> Token:
    """The token that names a declared signal or bus."""
    name: Token = signal.children[1 if signal.data == "typed_bus" else 0]
    return name


def _compatible(first: str, second: str) -> bool:
    return first == second or "*" in (first, second)
