"""The stored form: an automaton as plain data, which pickles and which threads may share.

It is what files hold and users keep. States are numbered, and a transition mentions one by a
`Reference`, which carries a colour. As in a table, colours are priorities, unless there is an
Emerson–Lei `condition`: then they are sets of its marks. The automata of `.ta` and HOA files, which
the manual calls classical, are those with a condition. They read ranked trees, and their
transitions combine literals with atoms (direction, state).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, NamedTuple, Self, TypeAlias, TypeVar

from qctl.base.games.conditions import Condition
from qctl.base.runtime.recursion import descendants, fold
from qctl.compiler.automata.automaton import (
    Alternating,
    And,
    Branch,
    Literal,
    Node,
    Or,
    Reference,
    State,
    Step,
    Trees,
    Workspace,
)

T = TypeVar("T")
C = TypeVar("C", bound=Condition | None)


class Alphabet(NamedTuple):
    """If `exclusive`, a node has exactly one of the names, its letter; else any set of them."""

    names: tuple[str, ...]
    exclusive: bool = False


class Atom(NamedTuple):
    """A thread goes on in `state` at the child in `direction`, and sees `marks` on the way."""

    direction: int
    state: int
    marks: int = 0

    @classmethod
    def of(cls, step: Node) -> Atom:
        assert isinstance(step, Step) and isinstance(step.operands[0], Reference)
        return cls(step.direction, step.operands[0].state, step.operands[0].colour)

    def node(self, space: Workspace) -> Node:
        return space.step(self.direction, space.reference(self.state, self.marks))


class OrderedWorkspace(Workspace):
    """Keeps the operands of ∧ and ∨ in the order given: a file is written as it was read."""

    _arranged = list


@dataclass(frozen=True, repr=False)
class Frozen:
    """Some nodes, outside every workspace: a record for each, after those of its operands."""

    roots: tuple[int, ...]
    records: tuple[tuple[type[Node], Any], ...]

    @classmethod
    def of(cls, roots: Sequence[Node], numbers: Mapping[State, int] | None = None) -> Self:
        """A state becomes a reference to its number, with its priority."""
        nodes = sorted(descendants(*roots), key=attrgetter("index"))  # so operands come first
        position = {node: index for index, node in enumerate(nodes)}

        def record(node: Node) -> tuple[type[Node], Any]:
            if isinstance(node, (And, Or)):
                return type(node), tuple([position[operand] for operand in node.operands])
            if isinstance(node, State):
                assert numbers is not None
                return Reference, (numbers[node], node.priority)
            if isinstance(node, Reference):
                return Reference, (node.state, node.colour)
            if isinstance(node, Literal):
                return Literal, (node.name, node.positive)
            if isinstance(node, Step):
                return Step, (node.direction, position[node.operands[0]])
            assert isinstance(node, Branch)
            return Branch, node.pair.map(position.__getitem__)

        return cls(tuple(position[root] for root in roots), tuple(map(record, nodes)))

    def colours(self) -> set[int]:
        return {data[1] for kind, data in self.records if kind is Reference}

    def atoms(self, root: int) -> Iterator[Atom]:
        """Those below a record, once each, in reading order."""
        seen, stack = set(), [root]
        while stack:
            if (index := stack.pop()) not in seen:
                seen.add(index)
                kind, data = self.records[index]
                if kind is Step:
                    yield Atom(data[0], *self.records[data[1]][1])
                elif kind is not Literal:
                    stack += reversed(data)

    def evaluate(
        self,
        literal: Callable[[str, bool], T],
        atom: Callable[[Atom], T],
        every: Callable[[list[T]], T],
        some: Callable[[list[T]], T],
    ) -> list[T]:
        """The value of each root, bottom-up. Needs Boolean combinations of literals and atoms."""
        values: list[Any] = []
        for kind, data in self.records:
            if kind is Reference:
                values.append(data)
            elif kind is Step:
                values.append(atom(Atom(data[0], *values[data[1]])))
            elif kind is Literal:
                values.append(literal(*data))
            else:
                values.append((every if kind is And else some)([values[i] for i in data]))
        return [values[root] for root in self.roots]

    def dual(self) -> Frozen:
        """With ∧ and ∨ swapped, and the literals negated. Needs what `evaluate` does."""
        swapped: dict[type[Node], type[Node]] = {And: Or, Or: And}
        records = tuple(
            (swapped.get(kind, kind), (data[0], not data[1]) if kind is Literal else data)
            for kind, data in self.records
        )
        return Frozen(self.roots, records)

    def thaw(
        self,
        space: Workspace,
        literal: Callable[[str, bool], Node] | None = None,
        reference: Callable[[int, int], Node] | None = None,
    ) -> list[Node]:
        """The roots, built in `space`, with other nodes for the leaves if so asked. Linear."""
        nodes: list[Node] = []
        for kind, data in space.budget.scan(self.records):
            if kind is Reference:
                nodes.append((reference or space.reference)(*data))
            elif kind is Literal:
                nodes.append((literal or space.literal)(*data))
            elif kind is Step:
                nodes.append(space.step(data[0], nodes[data[1]]))
            elif kind is Branch:
                nodes.append(space.branch(data.map(nodes.__getitem__)))
            else:
                nodes.append((space.all if kind is And else space.any)([nodes[i] for i in data]))
        return [nodes[root] for root in self.roots]


@dataclass(frozen=True, repr=False)
class Stored(Generic[C]):
    """`transitions` has one for the start, and then one for each state.

    The start is a state above the root, which is its child 0. Without `names`, states are q0, q1…
    """

    trees: Trees
    alphabet: Alphabet
    condition: C
    transitions: Frozen
    names: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.transitions.roots) - 1

    @property
    def arity(self) -> int:
        assert self.trees.arity is not None
        return self.trees.arity

    @cached_property
    def state_names(self) -> tuple[str, ...]:
        return self.names or tuple(f"q{state}" for state in range(len(self)))

    @cached_property
    def atoms(self) -> list[list[Atom]]:
        """The atoms of each of the `transitions`, once each, in reading order."""
        return [list(self.transitions.atoms(root)) for root in self.transitions.roots]

    @cached_property
    def colours(self) -> list[int]:
        """Those that occur in the transitions of states, in increasing order."""
        return sorted({atom.marks for atoms in self.atoms[1:] for atom in atoms})

    def holding(self, transitions: Sequence[Node], names: Iterable[str] = ()) -> Self:
        """An automaton with these transitions, and the trees, alphabet and condition of this."""
        return replace(self, transitions=Frozen.of(transitions), names=tuple(names))

    def recoloured(self, condition: C, change: Callable[[int], int]) -> Self:
        """The automaton under another condition, with `change` applied to each colour."""
        records = tuple(
            (kind, (data[0], change(data[1])) if kind is Reference else data)
            for kind, data in self.transitions.records
        )
        frozen = Frozen(self.transitions.roots, records)
        return replace(self, condition=condition, transitions=frozen)


Classical: TypeAlias = Stored[Condition]


def substituted(
    space: Workspace, transition: Node, atoms: list[Atom], change: Callable[[Atom], Node]
) -> Node:
    """A transition thawed in `space`, with `change(atom)` in place of each of its `atoms`."""
    return space.replace([transition], {atom.node(space): change(atom) for atom in atoms})[0]


def listed_states(automaton: Alternating) -> list[State]:
    """The states in the order of a file. The first is initial, and is made here if need be."""
    states = automaton.states()
    initial = next((state for state in states if state.transition is automaton.initial), None)
    if initial is None:
        priority = min((state.priority for state in states), default=0)
        initial = automaton.space.state(priority, automaton.initial)
    return [initial, *(state for state in states if state is not initial)]


def state_names(automaton: Alternating, names: Sequence[str]) -> dict[State, str]:
    """The listed states with these names, or, if there are none, with q0, q1…"""
    states = listed_states(automaton)
    return dict(zip(states, names or [f"q{index}" for index in range(len(states))], strict=True))


def store(automaton: Alternating, alphabet: Alphabet, names: Iterable[str] = ()) -> Stored[None]:
    """The `listed_states` of a graph, with their priorities. Builds all that was still lazy."""
    states = listed_states(automaton)
    roots = [automaton.space.step(0, states[0]), *(state.transition for state in states)]
    frozen = Frozen.of(roots, {state: number for number, state in enumerate(states)})
    return Stored(automaton.trees, alphabet, None, frozen, tuple(names))


def graph_of(stored: Stored[Any], space: Workspace) -> Alternating:
    """The graph that has a state for each reference, with its colour in place of a priority."""

    def state(number: int, colour: int) -> Node:
        return space.state(colour, lambda: transitions[number])

    def entered(node: Node, operands: list[Node]) -> Node:
        if isinstance(node, State):
            return node.transition
        return operands[0] if isinstance(node, Step) else space.rebuild(node, operands)

    start, *transitions = stored.transitions.thaw(space, reference=state)
    return Alternating(space, stored.trees, (fold(start, entered),))
