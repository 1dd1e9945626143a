"""Complement by dualising (Laroussinie and Markey, Theorem 17)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import (
    FALSE,
    TRUE,
    Alternating,
    And,
    Branch,
    Literal,
    Node,
    Or,
    Reference,
    State,
    Step,
    Workspace,
)
from qctl.compiler.automata.pairs import Pair, Slots


def complement(automaton: Alternating) -> Alternating:
    """Accept the trees of the automaton's class that it rejects.

    Adds no states, and is lazy. A pair with n distinct members becomes up to 2ⁿ⁺¹ pairs.
    """
    return replace(automaton, entries=tuple(dual(automaton.space, e) for e in automaton.entries))


def dual(space: Workspace, root: Node) -> Node:
    """The transition or member that holds exactly where `root` fails."""

    def combine(node: Node, operands: list[Node]) -> Node:
        result: Node
        if isinstance(node, And):
            result = space.any(operands)
        elif isinstance(node, Or):
            result = space.all(operands)
        elif isinstance(node, Literal):
            result = space.literal(node.name, not node.positive)
        elif isinstance(node, Step):
            result = space.step(node.direction, operands[0])
        elif isinstance(node, Branch):
            result = space.any(_failures(space, node.pair))
        elif isinstance(node, Reference):
            result = node  # the caller dualises all the stored transitions, and the condition
        else:
            assert isinstance(node, State)
            result = space.state(node.priority + 1, lambda: dual(space, node.transition))
        space.duals.setdefault(result, node)
        return result

    return space.duals.get(root) or fold(root, combine, space.duals)


def _failures(space: Workspace, pair: Pair[Node]) -> Iterator[Node]:
    """The ways in which successors can fail a pair, by Hall's theorem."""
    rejecting = space.duals
    # Some required slots have too few candidates.
    for chosen in space.budget.each(_subsets(pair.required)):
        if chosen:
            no_candidate = space.all(rejecting[member] for member, _ in chosen)
            yield space.all_but(sum(count for _, count in chosen) - 1, no_candidate)
    if pair.rest is TRUE:
        return
    # Too many successors fit nowhere but in some slots. A slot for `true` is always among them.
    bounded = pair.required + pair.optional
    room = sum(count for _, count in bounded)
    selective = tuple(slot for slot in bounded if rejecting[slot[0]] is not FALSE)
    for others in space.budget.each(_subsets(selective)):
        outside = space.all([rejecting[pair.rest], *(rejecting[member] for member, _ in others)])
        yield space.at_least(room - sum(count for _, count in others) + 1, outside)


def _subsets(slots: Slots[Node]) -> Iterator[Slots[Node]]:
    for size in range(len(slots) + 1):
        yield from combinations(slots, size)
