"""The membership game (Laroussinie and Markey, Theorem 27), played on sets of states.

The positions are those of the explicit game: a threshold gate of the automaton, at a state. Here
a gate's value is the BDD of the states from which the automaton wins. Components of gates are
solved bottom first, each as the nested fixpoint that its priorities spell.

A component whose cycles all pass one gate for "some successor" follows a single path. As a
function of that gate it is `goal | stay & EX(...)`, so the path stays until it meets the goal, or
for ever if the priority is even. That is a search, and the only place where fairness matters: a
path that stays for ever must be fair. "Every successor" is the dual. The automata of CTL, with
counting, have no other cycles. Any other automaton needs a graph without fairness.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from qctl.backend.checking.explicit.gates import ALL, ALL_BUT, ANY, AT_LEAST, HAS, Gates
from qctl.backend.checking.symbolic.graph import FairGraph
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, run
from qctl.base.solvers.bdd import Diagram


def winning_states(
    gates: Gates, graph: FairGraph, label: Callable[[str], Diagram], budget: Budget
) -> Diagram:
    """The states whose unwinding the automaton accepts. Each state needs a fair path."""
    game = _Game(gates, graph, [graph.states & label(name) for name in gates.names], budget)
    for component in components(gates.entries, gates.operands.__getitem__, budget):
        game.solve(component)
    return game.values[gates.entries[0]]


class _Game:
    def __init__(
        self, gates: Gates, graph: FairGraph, labels: list[Diagram], budget: Budget
    ) -> None:
        self._gates, self._graph, self._labels, self._budget = gates, graph, labels, budget
        self._diagrams = graph.relation.diagrams
        self.values: dict[int, Diagram] = {}
        self._last: dict[int, tuple[Diagram, Diagram]] = {}  # an operand, and the value from it

    def _complement(self, states: Diagram) -> Diagram:
        return self._graph.states & ~states

    def _value(self, gate: int) -> Diagram:
        """The value that follows from those of the operands."""
        self._budget.spend()
        kind, number = self._gates.kinds[gate], self._gates.numbers[gate]
        operands = [self.values[operand] for operand in self._gates.operands[gate]]
        if kind == ALL:
            return self._diagrams.all(operands or [self._graph.states])
        if kind == ANY:
            return self._diagrams.any(operands)
        if kind not in (AT_LEAST, ALL_BUT):
            return self._labels[number] if kind == HAS else self._complement(self._labels[number])
        if gate not in self._last or self._last[gate][0] != operands[0]:
            if kind == AT_LEAST:
                value = self._graph.at_least(number, operands[0])
            else:
                failing = self._complement(operands[0])
                value = self._complement(self._graph.at_least(number + 1, failing))
            self._last[gate] = operands[0], value
        return self._last[gate][1]

    def solve(self, component: list[int]) -> None:
        """Needs the values of the components below."""
        gates = self._gates
        if len(component) == 1:
            self.values[component[0]] = self._value(component[0])
            return
        moves = [gate for gate in component if gates.kinds[gate] in (AT_LEAST, ALL_BUT)]
        states = [gate for gate in component if gate in gates.priorities]
        states.sort(key=gates.priorities.__getitem__)
        levels = [
            (parity, list(level))
            for parity, level in groupby(states, lambda state: gates.priorities[state] % 2)
        ]
        is_some = gates.kinds[moves[0]] == AT_LEAST
        if len(moves) == len(levels) == 1 and gates.numbers[moves[0]] == is_some:
            self._search(moves[0], is_some, levels[0][0] == 0, self._without(component, moves))
        else:
            assert not self._graph.justice and not self._graph.compassion
            run(self._fixpoints(levels, self._without(component, states)))
        self._last.clear()

    def _without(self, component: list[int], cut: list[int]) -> list[int]:
        """The other gates, each after its operands. Needs every cycle to pass one of `cut`."""
        rest = dict.fromkeys(component)
        for gate in cut:
            del rest[gate]
        parts = components(
            rest, lambda gate: filter(rest.__contains__, self._gates.operands[gate]), self._budget
        )
        return [gate for (gate,) in parts]

    def _update(self, gates: list[int]) -> None:
        for gate in gates:
            self.values[gate] = self._value(gate)

    def _search(self, move: int, is_some: bool, is_even: bool, others: list[int]) -> None:
        graph, flip = self._graph, (lambda states: states) if is_some else self._complement

        def operand_if(assumed: Diagram) -> Diagram:
            self.values[move] = flip(assumed)
            self._update(others)
            return flip(self.values[self._gates.operands[move][0]])

        goal, stay = operand_if(self._diagrams.false), operand_if(graph.states)
        won = graph.until(stay, goal)
        if is_even == is_some:
            won |= graph.always(stay)
        operand_if(graph.at_least(1, won))

    def _fixpoints(self, levels: list[tuple[int, list[int]]], others: list[int]) -> Recursive[None]:
        """A greatest fixpoint for an even level and a least for an odd, around the later levels."""
        if not levels:
            self._update(others)
            return
        (parity, states), *inner = levels
        better = dict.fromkeys(states, self._diagrams.false if parity else self._graph.states)
        while True:
            self.values.update(better)
            yield self._fixpoints(inner, others)
            better = {state: self._value(state) for state in states}
            if all(self.values[state] == value for state, value in better.items()):
                return
