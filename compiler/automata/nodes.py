"""The Boolean graphs of which transitions are made, and the table that interns their nodes.

Nodes hash by identity, so iterate over dicts and lists of them and never over sets.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.pairs import Pair, slots


class Node:
    """A node of a transition or of a member. Made by a `NodeTable`, which interns it."""

    __slots__ = ("index", "operands")
    index: int  # order of creation in the workspace
    operands: tuple[Node, ...]

    def __lt__(self, other: Node) -> bool:
        return self.index < other.index


class And(Node):
    __slots__ = ()


class Or(Node):
    __slots__ = ()


class Literal(Node):
    """The node has the label `name`, or, if not `positive`, lacks it."""

    __slots__ = ("name", "positive")
    name: str
    positive: bool


class Branch(Node):
    """The successors satisfy an EU-pair. The operands are its members."""

    __slots__ = ("pair",)
    pair: Pair[Node]


class Step(Node):
    """The successor in `direction` is accepted by the one operand: a pair on ranked trees."""

    __slots__ = ("direction",)
    direction: int


class State(Node):
    """A state. Its transition is built when first asked for, and is not among its operands.

    States with the same transition accept the same trees, whatever their priorities.
    """

    __slots__ = ("_transition", "priority")
    priority: int
    _transition: Node | Callable[[], Node]

    @property
    def transition(self) -> Node:
        if not isinstance(self._transition, Node):
            self._transition = self._transition()
        return self._transition


class Reference(Node):
    """A state of a stored automaton, by its number, and the colour with which it is entered."""

    __slots__ = ("colour", "state")
    state: int
    colour: int


TRUE, FALSE = And(), Or()
TRUE.index, TRUE.operands, FALSE.index, FALSE.operands = 0, (), 1, ()

_N = TypeVar("_N", bound=Node)


class NodeTable:
    """Makes nodes, and gives the same one again for the same operands."""

    _arranged: Callable[[Iterable[int]], list[int]] = sorted  # the indices of a junction's operands

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._interned: dict[tuple[Any, ...], Any] = {}
        self._count = 2

    def _new(self, kind: type[_N], operands: tuple[Node, ...]) -> _N:
        self.budget.spend()
        node = kind()
        node.index, node.operands = self._count, operands
        self._count += 1
        return node

    def state(self, priority: int, transition: Node | Callable[[], Node]) -> State:
        """A new state. Give a function to delay the transition or to let it mention the state."""
        state = self._new(State, ())
        state.priority, state._transition = priority, transition
        return state

    def loop(self, priority: int, unfold: Callable[[State], Node]) -> Node:
        """The transition `unfold(state)` of a new state: a fixpoint, the least if odd."""
        state = self.state(priority, lambda: unfold(state))
        self._interned.setdefault((State, state.transition), state)
        return state.transition

    def entering(self, transition: Node) -> Node:
        """A member that accepts what `transition` does, for use outside every cycle."""
        if transition is TRUE or transition is FALSE:
            return transition
        key = (State, transition)
        state: State | None = self._interned.get(key)
        if state is None:
            state = self._interned[key] = self.state(0, transition)
        return state

    def literal(self, name: str, positive: bool = True) -> Literal:
        key = (Literal, name, positive)
        node: Literal | None = self._interned.get(key)
        if node is None:
            node = self._interned[key] = self._new(Literal, ())
            node.name, node.positive = name, positive
        return node

    def reference(self, state: int, colour: int) -> Reference:
        key = (Reference, state, colour)
        node: Reference | None = self._interned.get(key)
        if node is None:
            node = self._interned[key] = self._new(Reference, ())
            node.state, node.colour = state, colour
        return node

    def all(self, nodes: Iterable[Node]) -> Node:
        """The conjunction."""
        return self._junction(And, nodes, TRUE, FALSE)

    def any(self, nodes: Iterable[Node]) -> Node:
        """The disjunction."""
        return self._junction(Or, nodes, FALSE, TRUE)

    def _junction(self, kind: type[Node], nodes: Iterable[Node], unit: Node, zero: Node) -> Node:
        kept = {node.index: node for node in nodes if node is not unit}
        if zero.index in kept:
            return zero
        if len(kept) < 2:
            return next(iter(kept.values()), unit)
        order = self._arranged(kept)
        key = (kind, *order)
        node: Node | None = self._interned.get(key)
        if node is None:
            node = self._interned[key] = self._new(kind, tuple([kept[i] for i in order]))
        return node

    def branch(self, pair: Pair[Node]) -> Node:
        """The node for `pair`, or the constant that it plainly is."""
        if any(member is FALSE for member, _ in pair.required):
            return FALSE
        rest = pair.rest
        if rest is TRUE and not pair.required:
            return TRUE
        if pair.optional:
            useful = (s for s in pair.optional if rest is not TRUE and s[0] not in (FALSE, rest))
            pair = Pair(pair.required, tuple(useful), rest)
        key = (Branch, pair)
        node: Branch | None = self._interned.get(key)
        if node is None:
            node = self._interned[key] = self._new(Branch, tuple(pair.members()))
            node.pair = pair
        return node

    def at_least(self, count: int, member: Node) -> Node:
        """⟨count×member;{true}⟩. With a count of 1 it is a diamond."""
        return self.branch(Pair(slots([(member, count)]), (), TRUE))

    def all_but(self, count: int, member: Node) -> Node:
        """`member` accepts all successors but at most `count`. With a count of 0 it is a box."""
        return self.branch(Pair((), slots([(TRUE, count)]), member))

    def step(self, direction: int, member: Node) -> Node:
        if member is TRUE or member is FALSE:
            return member
        key = (Step, direction, member)
        node: Step | None = self._interned.get(key)
        if node is None:
            node = self._interned[key] = self._new(Step, (member,))
            node.direction = direction
        return node

    def rebuild(self, node: Node, operands: list[Node]) -> Node:
        """The same kind of node over other operands. A literal or a state stays as it is."""
        if isinstance(node, And):
            return self.all(operands)
        if isinstance(node, Or):
            return self.any(operands)
        if isinstance(node, Step):
            return self.step(node.direction, operands[0])
        if isinstance(node, Branch):
            return self.branch(
                node.pair.map(dict(zip(node.operands, operands, strict=True)).__getitem__)
            )
        return node

    def replace(self, roots: list[Node], changes: dict[Node, Node]) -> list[Node]:
        """The transitions `roots` with each key of `changes` replaced by its value."""
        # Operands are older than their node, so nothing older than all the keys can change.
        oldest = min((node.index for node in changes), default=self._count)
        memo = dict(changes)
        newer: dict[int, Node] = {}
        stack = list(self.budget.scan(roots))
        while stack:
            node = stack.pop()
            if node.index > oldest and node.index not in newer and node not in memo:
                newer[node.index] = node
                stack += node.operands
        for index in self.budget.scan(sorted(newer)):
            node = newer[index]
            if any(operand in memo for operand in node.operands):
                memo[node] = self.rebuild(node, [memo.get(part, part) for part in node.operands])
        return [memo.get(root, root) for root in roots]

    def copier(self, change: Callable[[Node, list[Node]], Node]) -> Callable[[Node], Node]:
        """A function that copies a node and, lazily, all the states that it reaches.

        Every node but a state becomes `change(node, its copied operands)`.
        """
        memo: dict[Node, Node] = {}

        def combine(node: Node, operands: list[Node]) -> Node:
            if isinstance(node, State):
                return self.state(node.priority, lambda: fold(node.transition, combine, memo))
            return change(node, operands)

        return lambda node: fold(node, combine, memo)
