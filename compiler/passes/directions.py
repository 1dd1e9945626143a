"""Pairs over a known number of successors, which then have directions."""

from __future__ import annotations

from typing import TypeAlias

from qctl.compiler.automata.automaton import (
    FALSE,
    LEAF,
    TRUE,
    Alternating,
    Branch,
    Node,
    Trees,
    Workspace,
)
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.passes.complement import dual
from qctl.frontend.formulas.syntax import RESERVED

_Left: TypeAlias = tuple[int, ...]  # what is left of each slot of a pair


def shared_out(space: Workspace, pair: Pair[Node], takes: list[list[Node]]) -> Node:
    """The pair as a Boolean formula: each successor in turn takes a slot that is left, or the rest.

    `takes[i][j]` says that successor i takes the j-th of `pair.members()`. The size is linear in
    the number of successors, where a list of the matchings would be factorial.
    """
    firm = len(pair.required)
    levels: list[dict[_Left, None]] = [{tuple(n for _, n in pair.required + pair.optional): None}]
    for later in reversed(range(len(takes))):
        options = space.budget.each(after for left in levels[-1] for _, after in _options(left))
        levels.append({after: None for after in options if sum(after[:firm]) <= later})
    known: dict[_Left, Node] = {left: FALSE if any(left[:firm]) else TRUE for left in levels.pop()}
    for taking in reversed(takes):
        known = {
            left: space.any(
                space.all([taking[slot], known.get(after, FALSE)]) for slot, after in _options(left)
            )
            for left in levels.pop()
        }
    return next(iter(known.values()))


def _options(left: _Left) -> list[tuple[int, _Left]]:
    """Each slot that a successor can take, the rest being the last, and what it leaves."""
    taken = [(i, (*left[:i], n - 1, *left[i + 1 :])) for i, n in enumerate(left) if n]
    return [*taken, (len(left), left)]


def missing(direction: int) -> str:
    """The label of a node whose successor in `direction` does not count. The first always does."""
    return f"{RESERVED}missing {direction}"


def with_arity(automaton: Alternating, arity: int, exact: bool = False) -> Alternating:
    """The automaton on ranked trees, which stand for the trees with at most `arity` successors.

    If `exact`, no successor may be missing. Needs unranked trees. Adds no states, and is lazy.
    """
    space, kind = automaton.space, automaton.trees.kind
    leaf = FALSE if kind == "total" else space.literal(LEAF)
    gaps = (FALSE if exact else space.literal(missing(d)) for d in range(1, arity))
    absent = [leaf, *(space.any([leaf, gap]) for gap in gaps)]

    def change(node: Node, operands: list[Node]) -> Node:
        if not isinstance(node, Branch):
            return space.rebuild(node, operands)
        takes = []
        for direction, gone in enumerate(absent):
            *counted, rest = (space.step(direction, member) for member in operands)
            slots = (space.all([dual(space, gone), step]) for step in counted)
            takes.append([*slots, space.any([gone, rest])])
        return shared_out(space, node.pair, takes)

    return Alternating(
        space, Trees(kind, arity), tuple(map(space.copier(change), automaton.entries))
    )
