"""Transitions in disjunctive normal form: for each demand, the letters that allow it.

Letters are never listed: a disjunction unites the moves of its operands, and a conjunction takes
the demands of two moves together, on the letters that allow both.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import Generic

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.compiler.automata.automaton import And, Branch, Node, Step, Workspace
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.moves import conjoined
from qctl.compiler.automata.subsumption import offer
from qctl.compiler.passes.simulate.demands import D, Demands

# Products of up to about so many moves are shared by all letters. Larger ones are made only for the
# letters wanted: else a shift register of n bits has 2ⁿ moves in a state that can take two.
_FACTOR = 16


class Moves(Generic[D]):
    """Multiplies transitions out, dropping subsumed demands as they arise."""

    def __init__(self, space: Workspace, demands: Demands[D]) -> None:
        self._space, self.demands = space, demands
        self._known: list[dict[D, Guard]] = [{demands.top: space.guards.true}]
        self._of: dict[Node, int] = {}  # an index in `_known`, as are the keys and values below
        self._restrictions: dict[tuple[int, Guard], int] = {}
        self._both: dict[tuple[int, int], int] = {}

    def of_all(self, transitions: Iterable[Node]) -> dict[D, Guard]:
        """The moves of a conjunction."""
        return self._known[self._conjunction(self._parts(transitions))]

    def factors(self, transitions: Iterable[Node]) -> list[int]:
        """A conjunction, multiplied out only into small factors, for `on`."""
        factors = [0]
        for part in self._ordered(self._parts(transitions)):
            if len(self._known[factors[-1]]) > _FACTOR:
                factors.append(0)
            factors[-1] = self._product(factors[-1], part)
        return factors

    def on(self, letters: Guard, factors: list[int]) -> dict[D, Guard]:
        """The moves of a conjunction on some letters."""
        return self._known[self._conjunction([self._restricted(f, letters) for f in factors])]

    def _parts(self, transitions: Iterable[Node]) -> list[int]:
        return [self._of.get(node) or run(self._visit(node)) for node in transitions]

    def _visit(self, node: Node) -> Recursive[int]:
        if node not in self._of:
            guards = self._space.guards
            if guards.is_local(node):
                letters = guards.allowed(node)
                number = self._keep({self.demands.top: letters} if letters.satisfiable() else {})
            elif isinstance(node, Branch | Step):
                number = self._keep(dict.fromkeys(self.demands.of(node), guards.true))
            else:
                parts = yield from each(map(self._visit, node.operands))
                number = (self._conjunction if isinstance(node, And) else self._disjunction)(parts)
            self._of[node] = number
        return self._of[node]

    def _keep(self, moves: dict[D, Guard]) -> int:
        if not (possible := self._space.possible()).valid():
            moves = {d: guard for d, guard in moves.items() if (guard & possible).satisfiable()}
        self._known.append(self.demands.simplified(moves))
        return len(self._known) - 1

    def _disjunction(self, parts: list[int]) -> int:
        moves: dict[D, Guard] = {}
        for part in parts:
            for demand, guard in self._space.budget.scan(self._known[part].items()):
                offer(moves, demand, guard)
        return self._keep(moves)

    def _conjunction(self, parts: list[int]) -> int:
        return reduce(self._product, self._ordered(parts), 0)

    def _ordered(self, parts: list[int]) -> list[int]:
        # Those that leave no choice come first, as they rule out the most. The fixed order lets
        # macro-states share the products of their first conjuncts.
        return sorted(set(parts), key=lambda part: (len(self._known[part]), part))

    def _product(self, first: int, second: int) -> int:
        self._space.budget.spend()
        if first and (first, second) not in self._both:
            operands = self._known[first], self._known[second]
            moves = conjoined(*operands, self.demands.meet, self._space.budget)
            self._both[first, second] = self._keep(moves)
        return self._both[first, second] if first else second

    def _restricted(self, number: int, letters: Guard) -> int:
        if (number, letters) not in self._restrictions:
            cut = ((demand, guard & letters) for demand, guard in self._known[number].items())
            self._known.append({demand: guard for demand, guard in cut if guard.satisfiable()})
            self._restrictions[number, letters] = len(self._known) - 1
        return self._restrictions[number, letters]
