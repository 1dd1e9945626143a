"""The product of an automaton with a Kripke structure."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from qctl.compiler.automaton import (
    FALSE,
    LEAF,
    TRUE,
    Automaton,
    Branch,
    Literal,
    Node,
    State,
    Step,
    Trees,
)
from qctl.compiler.pairs import Pair
from qctl.frontend.kripke import Kripke
from qctl.frontend.recursion import Recursive, each, run

_Left: TypeAlias = tuple[int, ...]  # what is left of each slot of a pair


def restrict(
    automaton: Automaton, model: Kripke, starts: Iterable[int], read: Callable[[Literal, int], Node]
) -> Automaton:
    """For each start, an automaton for the labellings of its unwinding that `automaton` accepts.

    It reads ranked trees, in which direction i is a state's i-th edge. So pairs become Boolean
    formulas, and simulating the result needs no product of pairs. `read(literal, state)` is the
    transition that stands for a literal there: itself, if the labelling is to decide it. Lazy.
    """
    space = automaton.space
    memo: dict[tuple[Node, int], Node] = {}

    def visit(node: Node, state: int) -> Recursive[Node]:
        if (node, state) not in memo:
            space.budget.spend(5)
            if isinstance(node, State):
                copy: Node = space.state(node.priority, lambda: run(visit(node.transition, state)))
            elif isinstance(node, Literal) and node.name == LEAF:
                copy = FALSE if bool(model.successors(state)) == node.positive else TRUE
            elif isinstance(node, Literal):
                copy = read(node, state)
            elif isinstance(node, Step):
                copy = FALSE  # at a leaf, where LEAF has decided
                for target in model.successors(state)[node.direction :][:1]:
                    copy = space.step(node.direction, (yield visit(node.operands[0], target)))
            elif isinstance(node, Branch):
                copy = yield from shared_out(node.pair, state)
            else:
                parts = yield from each(visit(part, state) for part in node.operands)
                copy = space.rebuild(node, parts)
            memo[node, state] = copy
        return memo[node, state]

    def shared_out(pair: Pair[Node], state: int) -> Recursive[Node]:
        """Each successor in turn takes a slot that is left, or the rest."""
        successors, members = model.successors(state), pair.members()
        firm = len(pair.required)
        levels: list[dict[_Left, None]] = [
            {tuple(n for _, n in pair.required + pair.optional): None}
        ]
        for later in reversed(range(len(successors))):
            space.budget.spend(3 * len(levels[-1]) * len(members))
            options = (after for left in levels[-1] for _, after in _options(left))
            levels.append({after: None for after in options if sum(after[:firm]) <= later})
        known: dict[_Left, Node] = {
            left: FALSE if any(left[:firm]) else TRUE for left in levels.pop()
        }
        for direction in reversed(range(len(successors))):
            copies = yield from each(visit(member, successors[direction]) for member in members)
            steps = [space.step(direction, copy) for copy in copies]
            known = {
                left: space.any(
                    space.all([steps[slot], known.get(after, FALSE)])
                    for slot, after in _options(left)
                )
                for left in levels.pop()
            }
        return next(iter(known.values()))

    widest = max((len(model.successors(state)) for state in range(len(model))), default=0)
    entries = tuple(run(visit(automaton.initial, start)) for start in starts)
    return Automaton(space, Trees("total", max(widest, 1)), entries)


def _options(left: _Left) -> list[tuple[int, _Left]]:
    """Each slot that a successor can take, the rest being the last, and what it leaves."""
    taken = [(i, (*left[:i], n - 1, *left[i + 1 :])) for i, n in enumerate(left) if n]
    return [*taken, (len(left), left)]
