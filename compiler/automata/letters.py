"""The labels of a stored automaton as nodes and guards of a workspace, and back."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import TRUE, And, Literal, Node, Workspace
from qctl.compiler.automata.guards import Guard, Guards
from qctl.compiler.automata.stored import Alphabet
from qctl.compiler.passes.complement import dual
from qctl.frontend.formulas.syntax import Formula, Op, conjunction, disjunction, negation, prop


def first_of(space: Workspace, names: tuple[str, ...]) -> list[Node]:
    """For each name, that it is the first that a node has. With none of them, it is the last."""
    codes: list[Node] = []
    none: Node = TRUE
    for name in names[:-1]:
        codes.append(space.all([none, space.literal(name)]))
        none = space.all([none, space.literal(name, False)])
    return [*codes, none]


def exactly(space: Workspace, letter: str, names: tuple[str, ...]) -> Node:
    """That a node has `letter`, and no other of the names."""
    return space.all(space.literal(name, name == letter) for name in names)


def label_node(space: Workspace, label: Formula, memo: dict[Formula, Node] | None = None) -> Node:
    """A formula of `!`, `&` and `|` over propositions, as a node."""

    def node(part: Formula, operands: list[Node]) -> Node:
        if part.op in (Op.PROP, Op.NOT):
            return space.literal(part.name) if part.op is Op.PROP else dual(space, operands[0])
        return space.all(operands) if part.op in (Op.AND, Op.TRUE) else space.any(operands)

    return fold(label, node, memo)


def label_formula(label: Node) -> Formula:
    """A node that reads the letter alone, as a formula."""

    def formula(part: Node, operands: list[Formula]) -> Formula:
        if isinstance(part, Literal):
            return prop(part.name) if part.positive else negation(prop(part.name))
        return conjunction(operands) if isinstance(part, And) else disjunction(operands)

    return fold(label, formula)


class Letters:
    """Graphs and tables read sets of labels. Over an exclusive alphabet, a set means its first.

    So every labelled tree stands for a tree over the alphabet, a tree over the alphabet stands for
    itself, and complement and emptiness need no constraint that says "exactly one letter".
    """

    def __init__(self, space: Workspace, alphabet: Alphabet) -> None:
        self.space, self.alphabet = space, alphabet
        names = alphabet.names
        codes = first_of(space, names) if alphabet.exclusive else list(map(space.literal, names))
        self._codes = dict(zip(names, codes, strict=True))
        self._letters: dict[Guard, list[str]] = {}

    @cached_property
    def guards(self) -> Guards:
        for name in self.alphabet.names:  # fixes the order of the BDD's variables
            self.space.guards.variable(name)
        return self.space.guards

    def literal(self, name: str, positive: bool) -> Node:
        """What a literal of the stored form says of a set of labels."""
        return self._codes[name] if positive else dual(self.space, self._codes[name])

    def label(self, guard: Guard) -> Node:
        """The guard over the literals of the stored form."""
        if self.alphabet.exclusive and guard != self.guards.true:
            return self.space.any(map(self.space.literal, self.letters_in(guard)))
        return self.guards.node(guard)

    def letter(self, guard: Guard) -> list[str]:
        """The labels of a node that satisfies a non-empty guard."""
        return self.letters_in(guard)[:1] if self.alphabet.exclusive else self.guards.letter(guard)

    def letters_in(self, guard: Guard) -> list[str]:
        """The letters of an exclusive alphabet that satisfy the guard."""
        if guard not in self._letters:
            self._letters[guard] = [
                name
                for name, code in self._codes.items()
                if (self.guards.allowed(code) & guard).satisfiable()
            ]
        return self._letters[guard]

    def hiding(self, names: Iterable[str]) -> Callable[[Guard], Guard]:
        """As `Guards.hiding`. But a node must keep a letter, so these become interchangeable."""
        if not self.alphabet.exclusive:
            return self.guards.hiding(names)
        hidden = self.guards.allowed(self.space.any(self._codes[name] for name in names))
        return lambda guard: guard | hidden if (guard & hidden).satisfiable() else guard
