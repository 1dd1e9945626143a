"""A path that satisfies a CTL* path formula, from the product of the model and a word automaton."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from qctl.backend.compiling import winners
from qctl.backend.evidence.lassos import Trace, find_lasso
from qctl.backend.evidence.search import Graph
from qctl.backend.evidence.truths import Truths, over_labels
from qctl.compiler.automaton import Workspace
from qctl.compiler.guards import Guard
from qctl.compiler.nonalternating import ACCEPT, Target, targets
from qctl.compiler.translations.paths import word_automaton
from qctl.frontend.budget import Budget
from qctl.frontend.nnf import nnf
from qctl.frontend.syntax import Formula


def path_satisfying(
    path: Formula,
    starts: Sequence[int],
    truths: Truths,
    live: bytes,
    fairness: Sequence[bytes],
    budget: Budget,
) -> Trace:
    """A fair path from one of `starts` on which `path` holds. Needs that there is one.

    It is a shortest finite path after which the automaton accepts anything, if there is such a
    path among the `live` states, and otherwise a lasso. Linear in the model.
    """
    model, reader = truths.model, _Reader(path, truths, budget)
    # The product, breadth first: each vertex's state of the model, of the automaton, and parent.
    states, places, parents = array("i"), list[Target](), array("i")
    numbers: dict[Target, dict[int, int]] = {}
    graph = Graph(array("i", [0]), array("i"))

    def visit(successors: Sequence[int], place: Target, parent: int) -> list[int]:
        known = numbers.setdefault(place, {})
        for state in successors:
            if state not in known:
                known[state] = len(states)
                states.append(state)
                places.append(place)
                parents.append(parent)
        return [known[state] for state in successors]

    roots = visit(starts, reader.initial, -1)
    for vertex, state in enumerate(states):
        moves = reader.moves(places[vertex], state)
        if ACCEPT in moves:
            way = [vertex]
            while parents[way[-1]] >= 0:
                way.append(parents[way[-1]])
            return Trace([states[step] for step in reversed(way)], [])
        successors = [target for target in model.successors(state) if live[target]]
        budget.spend(3 + len(moves) * len(successors) // 2)
        budget.states = vertex
        for place in moves:
            graph.targets.extend(visit(successors, place, vertex))
        graph.offsets.append(len(graph.targets))
    fair = [bytes(map(mask.__getitem__, states)) for mask in fairness]
    lasso = _accepting_lasso(graph, roots, [priority for _, priority in places], fair, budget)
    return Trace(*([states[vertex] for vertex in part] for part in lasso)).tightened()


def _accepting_lasso(
    graph: Graph, roots: list[int], priorities: list[int], fair: list[bytes], budget: Budget
) -> Trace:
    """A lasso whose loop is fair, and has an even least priority."""
    lassos = []
    for least in sorted({priority for priority in priorities if priority % 2 == 0}):
        recurring = [bytes(priority == least for priority in priorities), *fair]
        looping = bytes(priority >= least for priority in priorities)
        lassos.append(find_lasso(graph, roots, b"\1" * len(looping), recurring, budget, looping))
    return min(filter(None, lassos), key=lambda lasso: len(lasso.prefix) + len(lasso.loop))


class _Reader:
    """The parity automaton of a path formula, reading the states of a model."""

    def __init__(self, path: Formula, truths: Truths, budget: Budget) -> None:
        linear, parts = over_labels(path)
        self._masks = {name: truths.of(part) for name, part in parts.items()}
        self._table = word_automaton(nnf(linear), Workspace(budget), winners)
        self._moves: dict[tuple[int, ...], list[Target]] = {}
        self.initial: Target = self._table.entries[0], 1

    def moves(self, place: Target, state: int) -> list[Target]:
        """Where the automaton may go from `place` when it reads `state`."""
        row, _ = place
        key = row, *[mask[state] for mask in self._masks.values()]
        if key not in self._moves:
            options = self._table.rows[row].items()
            self._table.space.budget.spend(5 * len(options))
            demands = (demand for demand, guard in options if self._allows(guard, state))
            self._moves[key] = [target for d in demands for target in targets(d) or [ACCEPT]]
        return self._moves[key]

    def _allows(self, guard: Guard, state: int) -> bool:
        guards = self._table.space.guards
        while guard not in (guards.true, guards.false):
            name, present, absent = guards.split(guard)
            guard = present if self._masks[name][state] else absent
        return guard == guards.true
