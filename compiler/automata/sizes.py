"""The size of an automaton as a 5-tuple (Laroussinie and Markey, §2.4)."""

from __future__ import annotations

from typing import NamedTuple

from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import (
    FALSE,
    TRUE,
    Alternating,
    And,
    Branch,
    Node,
    Or,
    State,
    Step,
)


class Size(NamedTuple):
    """The size of an automaton, as Laroussinie and Markey measure it."""

    states: int  # the initial one included
    boolean: int  # the most literals, pairs and binary connectives in one transition
    existential: int  # the most successors that one pair counts
    universal: int  # the most states that one pair allows for its other successors
    priorities: int  # how many distinct ones there are

    def __str__(self) -> str:
        return str(tuple(self))


def size_of(automaton: Alternating) -> Size:
    """Measure the reachable part of the automaton, building all that was still lazy.

    A transition covers all letters at once, and a subformula that it shares counts once.
    `true` is not a state. An entry counts as one unless some state has it as its transition.
    """
    nodes = list(automaton.nodes())
    states = [node for node in nodes if isinstance(node, State)]
    transitions = dict.fromkeys(state.transition for state in states)
    initial = [entry for entry in dict.fromkeys(automaton.entries) if entry not in transitions]
    existential = universal = 0
    for node in nodes:
        if isinstance(node, Branch):
            counted = node.pair.required + node.pair.optional
            existential = max(existential, sum(count for _, count in counted))
            universal = max(universal, _alternatives(node.pair.rest))
        elif isinstance(node, Step):
            existential = max(existential, 1)
    boolean = _largest_transition(automaton, [*transitions, *initial])
    priorities = len({state.priority for state in states}) or 1
    return Size(len(states) + len(initial), boolean, existential, universal, priorities)


def _alternatives(member: Node) -> int:
    """How many members a disjunction has."""
    found, stack = {member}, [member]
    while stack:
        if isinstance(node := stack.pop(), Or):
            stack += [operand for operand in node.operands if operand not in found]
            found.update(node.operands)
    return sum(not isinstance(node, Or) for node in found)


def _largest_transition(automaton: Alternating, transitions: list[Node]) -> int:
    """Transitions share much, so the ones whose size as a tree cannot win are not walked."""

    def as_tree(node: Node, operands: list[int]) -> int:
        return min(_own_size(node) + (sum(operands) if isinstance(node, And | Or) else 0), 1 << 60)

    bounds: dict[Node, int] = {}
    largest = 1
    for transition in sorted(transitions, key=lambda node: -fold(node, as_tree, bounds)):
        if bounds[transition] <= largest:
            break
        seen, stack = {transition}, [transition]
        while stack:
            if isinstance(node := stack.pop(), And | Or):
                stack += [operand for operand in node.operands if operand not in seen]
                seen.update(node.operands)
        largest = max(largest, sum(map(_own_size, automaton.space.budget.scan(seen))))
    return largest


def _own_size(node: Node) -> int:
    is_junction = isinstance(node, And | Or) and node is not TRUE and node is not FALSE
    return len(node.operands) - 1 if is_junction else 1
