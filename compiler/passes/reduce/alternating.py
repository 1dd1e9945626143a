"""The reductions that stay cheap on an alternating automaton."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from qctl.base.games.arena import EVEN, LATE, ODD, Arena, Vertex
from qctl.base.games.zielonka import solve
from qctl.base.graphs.cycles import least_priorities
from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import (
    FALSE,
    TRUE,
    Alternating,
    And,
    Branch,
    Literal,
    Node,
    State,
)
from qctl.compiler.passes.reduce.bisimulation import coarsest


def without_trivial(automaton: Alternating) -> Alternating:
    """Turn into constants the nodes that Even wins, or loses, whatever the tree is."""
    nodes, budget = list(automaton.nodes()), automaton.space.budget
    numbers = {node: number for number, node in enumerate(nodes)}
    constants: dict[Node, Node] = {}
    for favoured, constant in ((EVEN, FALSE), (ODD, TRUE)):
        vertices: list[Vertex] = []
        for node in nodes:
            owner, ways = _position(node, favoured, automaton.trees.kind == "total")
            priority = node.priority if isinstance(node, State) else LATE
            if automaton.trees.kind == "finite":
                priority = 1 - favoured  # no play on a finite tree is infinite
            vertices.append((owner, priority, [numbers[way] for way in ways]))
        won = solve(Arena.build(budget.each(vertices)), budget).winners
        constants |= {node: constant for node in nodes if won[numbers[node]] != favoured}
    return _copy(automaton, constants, lambda state: (state.priority, state.transition))


def _position(node: Node, favoured: int, total: bool) -> tuple[int, tuple[Node, ...]]:
    """The owner and the successors of a node, where `favoured` may pick the tree at each turn."""
    if isinstance(node, State):
        return EVEN, (node.transition,)
    if isinstance(node, Literal):
        return 1 - favoured, ()
    if isinstance(node, Branch):
        required = tuple(member for member, _ in node.pair.required)
        if favoured == EVEN:
            return (ODD, required) if required or not total else (EVEN, node.operands)
        enough = sum(count for _, count in node.pair.required) <= total
        return (ODD, (*required, node.pair.rest)) if enough else (EVEN, ())
    return ODD if isinstance(node, And) else EVEN, node.operands


def with_least_priorities(automaton: Alternating) -> Alternating:
    """Give each state the least priority that keeps the parity of the cycles through it."""
    nodes = list(automaton.nodes())
    late = max((node.priority for node in nodes if isinstance(node, State)), default=0)
    edges = {
        state: (state.index, state.transition.index, state.priority)
        for state in nodes
        if isinstance(state, State)
    }
    others = [(node.index, part.index, late) for node in nodes for part in node.operands]
    least = least_priorities([*edges.values(), *others], automaton.space.budget)
    if automaton.trees.kind == "finite":
        least = {}
    usual: dict[Node, int] = {}
    for state, edge in edges.items():
        usual[state.transition] = max(least.get(edge, 0), usual.get(state.transition, 0))
    return _copy(automaton, {}, lambda s: (least.get(edges[s], usual[s.transition]), s.transition))


def merged(automaton: Alternating) -> Alternating:
    """The quotient by bisimilarity, with transitions compared by their form."""
    nodes = list(automaton.nodes())
    numbers = {node: number for number, node in enumerate(nodes)}
    sources: list[list[int]] = [[] for _ in nodes]
    for number, node in enumerate(nodes):
        for part in (node.transition,) if isinstance(node, State) else node.operands:
            sources[numbers[part]].append(number)

    def behaviour(number: int, blocks: list[int]) -> object:
        node = nodes[number]
        if isinstance(node, State):
            return node.priority, blocks[numbers[node.transition]]
        if isinstance(node, Branch):
            return node.pair.map(lambda member: blocks[numbers[member]])
        if isinstance(node, Literal):
            return node
        parts = frozenset(blocks[numbers[part]] for part in node.operands)
        return type(node), getattr(node, "direction", None), parts

    first = coarsest(
        sources, lambda blocks: partial(behaviour, blocks=blocks), automaton.space.budget
    )
    return _copy(automaton, {}, lambda s: (s.priority, nodes[first[numbers[s.transition]]]))


def _copy(
    automaton: Alternating,
    constants: dict[Node, Node],
    describe: Callable[[State], tuple[int, Node]],
) -> Alternating:
    """The automaton with `constants` put in, and one state for each priority and transition."""
    space, memo = automaton.space, dict(constants)
    states: dict[tuple[int, Node], State] = {}

    def combine(node: Node, operands: list[Node]) -> Node:
        if not isinstance(node, State):
            return space.rebuild(node, operands)
        priority, transition = key = describe(node)
        if key not in states:
            states[key] = space.state(priority, lambda: fold(transition, combine, memo))
        return states[key]

    return replace(automaton, entries=tuple(fold(e, combine, memo) for e in automaton.entries))
