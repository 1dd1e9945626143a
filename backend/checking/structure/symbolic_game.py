"""The membership game of an automaton on a model whose labels are unknowns.

A position is a node of the automaton and a state of the model. Its value is a BDD: the labellings
under which the automaton wins from there. So one solution covers the games of all labellings.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import TypeAlias

from qctl.backend.checking.structure.matching import matching
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, run
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.compiler.automata.automaton import And, Branch, Literal, Node, State
from qctl.frontend.models.kripke import Kripke

Labellings: TypeAlias = Diagram
Position: TypeAlias = tuple[Node, int]


class StructureGame:
    """The positions that the asked ones reach. What is solved once stays solved."""

    def __init__(self, model: Kripke, diagrams: Diagrams, budget: Budget) -> None:
        self._model, self._diagrams, self._budget = model, diagrams, budget
        self.values: dict[Position, Labellings] = {}

    def _moves(self, position: Position) -> list[Position]:
        node, state = position
        if isinstance(node, State):
            return [(node.transition, state)]
        states = self._model.successors(state) if isinstance(node, Branch) else (state,)
        return [(operand, there) for operand in node.operands for there in states]

    def unsolved(self, roots: Iterable[Position]) -> list[list[Position]]:
        """The components that `roots` need, each before those that need it."""

        def open_moves(position: Position) -> list[Position]:
            return [move for move in self._moves(position) if move not in self.values]

        unsolved = (root for root in roots if root not in self.values)
        return list(components(unsolved, open_moves, self._budget))

    def solve(self, parts: list[list[Position]], label: Callable[[str, int], Labellings]) -> None:
        """Find the values in `unsolved` components. `label` says when a state has a label."""
        for part in parts:
            node, state = part[0]
            if isinstance(node, Literal):
                present = label(node.name, state)
                self.values[part[0]] = present if node.positive else ~present
            elif len(part) == 1:
                self.values[part[0]] = self._value(part[0])
            else:
                run(self._fixpoints(list(_levels(part)), 0))

    def _fixpoints(self, levels: list[tuple[int, list[Position]]], depth: int) -> Recursive[None]:
        """A greatest fixpoint for an even level and a least for an odd, around the later levels."""
        values, (parity, positions) = self.values, levels[depth]
        start = self._diagrams.false if parity else self._diagrams.true
        values.update(dict.fromkeys(positions, start))
        if depth == len(levels) - 1:
            self._propagate(positions)
            return
        while True:
            yield self._fixpoints(levels, depth + 1)
            better = {position: self._value(position) for position in positions}
            if all(values[position] == value for position, value in better.items()):
                return
            values.update(better)

    def _propagate(self, positions: list[Position]) -> None:
        """Recompute a position whenever one of its moves changes, until none does."""
        users: dict[Position, list[Position]] = {position: [] for position in positions}
        for position in self._budget.each(positions):
            for move in self._moves(position):
                if move in users:
                    users[move].append(position)
        queue, queued = deque(reversed(positions)), set(positions)
        while queue:
            position = queue.popleft()
            queued.remove(position)
            value = self._value(position)
            if value != self.values[position]:
                self.values[position] = value
                for user in users[position]:
                    if user not in queued:
                        queued.add(user)
                        queue.append(user)

    def _value(self, position: Position) -> Labellings:
        """The value that follows from those of the moves."""
        node, state = position
        self._budget.spend()
        if isinstance(node, Branch):
            successors = self._model.successors(state)
            return matching(node.pair, successors, self._known, self._all, self._any)
        parts = map(self.values.__getitem__, self._moves(position))
        return self._all(parts) if isinstance(node, And) else self._any(parts)

    def _known(self, node: Node, state: int) -> Labellings:
        return self.values[node, state]

    def _all(self, parts: Iterable[Labellings]) -> Labellings:
        """Most values are constant or repeated, and need no operation."""
        kept = self._budget.scan(dict.fromkeys(parts))
        kept.pop(self._diagrams.true, None)
        return self._diagrams.false if self._diagrams.false in kept else self._diagrams.all(kept)

    def _any(self, parts: Iterable[Labellings]) -> Labellings:
        return ~self._all(~part for part in parts)


def _levels(component: list[Position]) -> Iterator[tuple[int, list[Position]]]:
    """The positions by priority, with neighbours of one parity merged.

    Every cycle passes a state of the automaton, so other positions can take the greatest priority.
    """
    last = max(node.priority for node, _ in component if isinstance(node, State))

    def priority(position: Position) -> int:
        return position[0].priority if isinstance(position[0], State) else last

    for parity, level in groupby(sorted(component, key=priority), lambda p: priority(p) % 2):
        yield parity, list(level)
