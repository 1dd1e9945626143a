# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""What the states of a deterministic word automaton can reach: quotients and shortest words.

The automaton is searched as one graph, whose vertices are its states and the nodes of its diagrams.
State `q` is vertex `q`, and node `~n` is vertex `states + n`.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import TypeAlias

import cython

from qctl.base.graphs.search import Graph, reversed_graph
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd import Manager
from qctl.base.solvers.mtbdd_tables import UNSET, Vector
from qctl.compiler.finite.words.dfa import ACCEPT, DONT_CARE, REJECT, Dfa

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Bytes: TypeAlias = cython.typedef(cython.uchar[::1])  # type: ignore

_UNSET = cython.declare(cython.int, UNSET)


def right_quotient(dfa: Dfa, variables: Iterable[int], budget: Budget) -> Dfa:
    """Let a word be continued by letters in which only `variables` may be true.

    It is accepted if some continuation is, else rejected if some is. Before a projection, this
    lets the quantified sets of WS1S reach beyond the end of the word.
    """
    graph = predecessors(dfa, budget, frozenset(variables))
    statuses = bytearray([DONT_CARE]) * dfa.states
    for status in (REJECT, ACCEPT):
        _spread(graph, dfa.statuses, status, statuses)
    return dfa._replace(statuses=bytes(statuses))


def shortest_word(
    dfa: Dfa, status: int, budget: Budget, nonempty: bool = False
) -> list[dict[int, bool]] | None:
    """The least of the shortest words that have `status`, if there is one.

    A letter lists the variables that were read; the others may have any value.
    """
    if dfa.statuses[0] == status and not nonempty:
        return []
    manager: Manager = dfa.manager
    roots: Ints = dfa.roots
    statuses: bytes = dfa.statuses
    wanted: cython.int = status
    states: cython.int = len(roots)
    parents: Vector = Vector(states + manager.nodes.size, UNSET)  # as leaves and nodes
    stack: Vector = Vector()
    state: cython.int
    budget.compiled(parents.size)
    for state in range(states):  # which is breadth first
        stack.push(state)
        stack.push(roots[state])
        while stack.size:
            stack.size -= 2
            node: cython.int = stack.items[stack.size + 1]
            if parents.items[_vertex(node, states)] != _UNSET:
                continue
            parents.items[_vertex(node, states)] = stack.items[stack.size]
            if node < 0:
                stack.push(node)
                stack.push(manager.high(node))
                stack.push(node)
                stack.push(manager.low(node))
            elif statuses[node] == wanted:
                return _word_to(node, parents, manager, states)
    return None


def _word_to(
    node: cython.int, parents: Vector, manager: Manager, states: cython.int
) -> list[dict[int, bool]]:
    word: list[dict[int, bool]] = []
    letter: dict[int, bool] = {}
    while node or not word:
        parent: cython.int = parents.items[_vertex(node, states)]
        if parent < 0:
            letter[manager.var(parent)] = manager.low(parent) != node
        else:
            word.append(dict(reversed(letter.items())))
            letter = {}
        node = parent
    return word[::-1]


def predecessors(dfa: Dfa, budget: Budget, free: frozenset[int] | None = None) -> Graph:
    """The graph, reversed. With `free`, only those variables may be true: others have one edge."""
    manager: Manager = dfa.manager
    roots: Ints = dfa.roots
    states: cython.int = len(roots)
    size: cython.Py_ssize_t = states + manager.nodes.size
    budget.compiled(size)
    graph = Graph(array("i", [0]) * (size + 1), array("i", [0]) * (2 * size - states))
    offsets: Ints = graph.offsets
    targets: Ints = graph.targets
    edges: cython.int = states
    at: cython.Py_ssize_t
    for at in range(states):
        offsets[at + 1], targets[at] = at + 1, _vertex(roots[at], states)
    for at in range(states, size):
        row: cython.Py_ssize_t = 4 * (at - states)
        targets[edges] = _vertex(manager.nodes.rows[row + 1], states)
        targets[edges + 1] = _vertex(manager.nodes.rows[row + 2], states)
        edges += 2 if free is None or manager.nodes.rows[row] in free else 1
        offsets[at + 1] = edges
    return reversed_graph(graph, budget)


def _spread(graph: Graph, old: bytes, status: cython.uchar, new: bytearray) -> None:
    """Give `status`, in `new`, to the states that can reach one that has it in `old`."""
    offsets: Ints = graph.offsets
    sources: Ints = graph.targets
    seen: Bytes = bytearray(len(offsets))
    stack: Vector = Vector()
    states: cython.int = len(old)
    vertex: cython.int
    edge: cython.int
    for vertex in range(states):
        if old[vertex] == status:
            seen[vertex] = True
            stack.push(vertex)
    while stack.size:
        stack.size -= 1
        vertex = stack.items[stack.size]
        if vertex < states:
            new[vertex] = status
        for edge in range(offsets[vertex], offsets[vertex + 1]):
            if not seen[sources[edge]]:
                seen[sources[edge]] = True
                stack.push(sources[edge])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)  # type: ignore[no-untyped-call]
def _vertex(node: cython.int, states: cython.int) -> cython.int:
    return node if node >= 0 else states + ~node
