"""The product of an automaton with a Kripke structure."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.compiler.automata.automaton import (
    FALSE,
    LEAF,
    TRUE,
    Alternating,
    Branch,
    Literal,
    Node,
    State,
    Step,
    Trees,
)
from qctl.compiler.passes.directions import shared_out
from qctl.frontend.models.kripke import Kripke


def restrict(
    automaton: Alternating,
    model: Kripke,
    starts: Iterable[int],
    read: Callable[[Literal, int], Node],
    copies: dict[tuple[Node, int], Node] | None = None,
) -> Alternating:
    """For each start, an automaton for the labellings of its unwinding that `automaton` accepts.

    It reads ranked trees, in which direction i is a state's i-th edge. So pairs become Boolean
    formulas, and simulating the result needs no product of pairs. `read(literal, state)` is the
    transition that stands for a literal there: itself, if the labelling is to decide it. Lazy.
    `copies` receives what each node becomes at each state.
    """
    space, budget = automaton.space, automaton.space.budget
    memo = {} if copies is None else copies

    def visit(node: Node, state: int) -> Recursive[Node]:
        if (node, state) not in memo:
            if isinstance(node, State):
                copy: Node = space.state(
                    node.priority, lambda: run(visit(node.transition, state), budget)
                )
            elif isinstance(node, Literal) and node.name == LEAF:
                copy = FALSE if bool(model.successors(state)) == node.positive else TRUE
            elif isinstance(node, Literal):
                copy = read(node, state)
            elif isinstance(node, Step):
                copy = FALSE  # at a leaf, where LEAF has decided
                for target in model.successors(state)[node.direction :][:1]:
                    copy = space.step(node.direction, (yield visit(node.operands[0], target)))
            elif isinstance(node, Branch):
                takes = []
                for direction, target in enumerate(model.successors(state)):
                    members = yield from each(visit(member, target) for member in node.operands)
                    takes.append([space.step(direction, member) for member in members])
                copy = shared_out(space, node.pair, takes)
            else:
                parts = yield from each(visit(part, state) for part in node.operands)
                copy = space.rebuild(node, parts)
            memo[node, state] = copy
        return memo[node, state]

    widest = max((len(model.successors(state)) for state in range(len(model))), default=0)
    entries = tuple(run(visit(automaton.initial, start), budget) for start in starts)
    return Alternating(space, Trees("total", max(widest, 1)), entries)
