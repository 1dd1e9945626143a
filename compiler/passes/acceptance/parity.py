"""From any Emerson–Lei condition to parity, and the conditions that parity is a special case of.

The Zielonka tree of a condition is a deterministic parity automaton that reads a sequence of marks
and accepts if the condition holds. Each thread runs a copy of it, so runs correspond one to one,
and so do accepting threads. A thread ends in one strongly connected component, so it needs only the
tree of that component's marks, and may start afresh on entering another. Casares, Colcombet and
Fijalkow, "Optimal transformations of games and automata using Muller conditions".
"""

from __future__ import annotations

from functools import partial

from qctl.base.games.conditions import Condition
from qctl.base.games.zielonka_tree import Leaf, ZielonkaTree
from qctl.base.graphs.bitsets import mask, members
from qctl.base.graphs.cycles import compact_priorities, components
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import (
    TRUE,
    Alternating,
    Literal,
    Node,
    State,
    Step,
    Workspace,
)
from qctl.compiler.automata.letters import Letters
from qctl.compiler.automata.stored import (
    Alphabet,
    Atom,
    Classical,
    Frozen,
    OrderedWorkspace,
    Stored,
    substituted,
)
from qctl.compiler.passes.acceptance.memory import state_marks


def parity_graph(
    automaton: Classical, space: Workspace, names: dict[State, str] | None = None
) -> Alternating:
    """The same language, with priorities. Lazy, and keeps (non)determinism.

    A state is copied once for each leaf that it meets: never for parity, k times for k Büchi sets,
    and at most n! times for n pairs. `names` receives the name of each copy's original.
    """
    return _Product(automaton, space, {} if names is None else names).automaton


class _Product:
    def __init__(self, automaton: Classical, space: Workspace, names: dict[State, str]) -> None:
        self._space, self._names, self._originals = space, names, automaton.state_names
        literal = Letters(space, automaton.alphabet).literal
        transitions = automaton.transitions.thaw(space, literal)
        start, *self._written = zip(transitions, automaton.atoms, strict=True)
        # Marks that belong to a state are shown on entering it, where a graph has its priorities.
        self._own_marks = state_marks(automaton)
        self._home: dict[int, tuple[int, ZielonkaTree, int]] = {}  # component, its tree, its root
        self._usual: dict[int, int] = {}  # marks with which a state is entered on some cycle
        self._states: dict[tuple[int, Leaf, int], State] = {}
        self._transitions: dict[tuple[int, Leaf], Node] = {}
        self._find_components(automaton)
        entry = substituted(space, *start, lambda atom: self._enter(None, (), atom).transition)
        self.automaton = Alternating(space, automaton.trees, (entry,))

    def _marks(self, atom: Atom) -> int:
        return atom.marks if self._own_marks is None else self._own_marks[atom.state]

    def _find_components(self, automaton: Classical) -> None:
        budget, trees = self._space.budget, dict[int, ZielonkaTree]()
        start, *atoms = automaton.atoms
        found = components((a.state for a in start), lambda q: (a.state for a in atoms[q]), budget)
        for number, component in enumerate(found):
            inside, some, every = set(component), 0, -1
            for atom in budget.each(atom for state in component for atom in atoms[state]):
                if atom.state in inside:
                    marks = self._marks(atom)
                    self._usual.setdefault(atom.state, marks)
                    some, every = some | marks, every & marks
            if (kept := some & every) not in trees:
                trees[kept] = ZielonkaTree(automaton.condition, budget, kept)
            self._home |= dict.fromkeys(component, (number, trees[kept], some))

    def _enter(self, component: int | None, leaf: Leaf, atom: Atom) -> State:
        number, tree, root = self._home[atom.state]
        if number == component:
            leaf, priority = tree.step(root, leaf, self._marks(atom))
        else:
            leaf, priority = tree.step(root, (), self._usual.get(atom.state, 0))
        key = atom.state, leaf, priority
        if key not in self._states:
            self._states[key] = self._space.state(priority, partial(self._transition, *key[:2]))
            self._names[self._states[key]] = self._originals[atom.state]
        return self._states[key]

    def _transition(self, state: int, leaf: Leaf) -> Node:
        def step(atom: Atom) -> Node:
            self._space.budget.spend()
            return self._space.step(atom.direction, self._enter(self._home[state][0], leaf, atom))

        if (state, leaf) not in self._transitions:
            self._transitions[state, leaf] = substituted(self._space, *self._written[state], step)
        return self._transitions[state, leaf]


def with_marks(graph: Alternating, alphabet: Alphabet) -> Classical:
    """A graph on ranked trees under the condition `parity`, with one mark on each atom.

    States with one transition become one state.
    """
    space, states = OrderedWorkspace(graph.space.budget), Numbering([graph.initial])
    marks = compact_priorities(state.priority for state in graph.states())
    copies: dict[Node, Node] = {}

    def atoms(direction: int, member: Node, operands: list[Node]) -> Node:
        if not isinstance(member, State):
            return space.rebuild(member, operands)
        target = space.reference(states(member.transition), 1 << marks[member.priority])
        return space.step(direction, target)

    def copy(node: Node, operands: list[Node]) -> Node:
        if isinstance(node, Step):
            (member,), way = node.operands, node.direction
            return fold(member, partial(atoms, way)) if member.operands else atoms(way, member, [])
        if isinstance(node, Literal):
            return space.literal(node.name, node.positive)
        return TRUE if isinstance(node, State) else space.rebuild(node, operands)

    transitions = [Atom(0, 0).node(space), *(fold(root, copy, copies) for root in states)]
    condition = Condition.named("parity", max(marks.values(), default=0) + 1)
    return Stored(graph.trees, alphabet, condition, Frozen.of(transitions))


def to_parity(automaton: Classical, budget: Budget) -> Classical:
    """`parity_graph`, in the stored form."""
    return with_marks(parity_graph(automaton, Workspace(budget)), automaton.alphabet)


def plainest(parity: Classical) -> Classical:
    """A result of `with_marks`, under a Büchi or co-Büchi condition if its priorities are such."""
    if set(parity.colours) <= {0b001, 0b010}:
        return parity.recoloured(Condition.named("buchi", 1), lambda marks: marks & 1)
    if set(parity.colours) <= {0b010, 0b100}:
        return parity.recoloured(Condition.named("co-buchi", 1), lambda marks: marks >> 1 & 1)
    return parity


def to_pairs(parity: Classical, kind: str) -> Classical:
    """A `rabin` condition with a pair for each even priority, or a `streett` one for each odd."""
    levels = [level for level in members(sum(parity.colours)) if level % 2 == (kind == "streett")]

    def change(marks: int) -> int:
        priority = marks.bit_length() - 1
        return mask(
            2 * pair + ((priority == level) == (kind == "rabin"))
            for pair, level in enumerate(levels)
            if priority <= level
        )

    return parity.recoloured(Condition.named(kind, 2 * len(levels)), change)
