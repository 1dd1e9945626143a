"""From sets of states to a Kripke structure that lists them, and back."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from qctl.backend.checking.symbolic.relation import Assignment, Relation
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.frontend.models.kripke import Kripke

# A million states with three million edges took 460 MB.
MOST_STATES, MOST_EDGES = 2_000_000, 30_000_000


class Listing:
    """Numbers the `states`. A state's *code* has a binary digit for each of its variables."""

    def __init__(self, relation: Relation, states: Diagram, budget: Budget) -> None:
        self._relation, self._states, self._budget = relation, states, budget
        self._diagrams = diagrams = relation.diagrams
        _require_few(diagrams.count(states, relation.later), MOST_STATES, "states")
        now = [variable for variable in diagrams.order() if variable in relation.later]
        self._weights = {variable: 1 << place for place, variable in enumerate(reversed(now))}
        self._codes = sorted(_codes(diagrams, states, self._weights, budget))
        self._numbers = {code: number for number, code in enumerate(self._codes)}

    def __len__(self) -> int:
        return len(self._codes)

    def members(self, states: Diagram) -> array[int]:
        """The numbers of the listed states in a set, in order."""
        codes = _codes(self._diagrams, states & self._states, self._weights, self._budget)
        return array("i", sorted(map(self._numbers.__getitem__, codes)))

    def number(self, state: Iterable[int]) -> int:
        return self._numbers[sum(self._weights.get(variable, 0) for variable in state)]

    def grouped(self, variables: Sequence[int]) -> list[tuple[Assignment, array[int]]]:
        """Each assignment that the states give to some variables, with the states that do."""
        weights, groups = self._weights, defaultdict[int, "array[int]"](lambda: array("i"))
        mask = sum(weights[variable] for variable in variables)
        for number, code in enumerate(self._budget.scan(self._codes)):
            groups[code & mask].append(number)
        return [
            (frozenset(variable for variable in variables if code & weights[variable]), states)
            for code, states in groups.items()
        ]

    def subset(self, numbers: Iterable[int]) -> Diagram:
        """The set of these states."""
        diagrams = self._diagrams
        layer = {self._codes[number]: diagrams.true for number in numbers}
        for variable in self._weights:  # from the least digit, which is deepest in the order
            bit, get, false = diagrams.variables[variable], layer.get, diagrams.false
            layer = {
                code: bit.ite(get(2 * code + 1, false), get(2 * code, false))
                for code in {code >> 1: None for code in layer}
            }
        return layer.get(0, diagrams.false)

    def kripke(self, initial: Diagram) -> Kripke:
        """The graph of the states, without labels. Steps between the same two make one edge."""
        relation, width = self._relation, len(self._weights)
        weights = {now: weight << width for now, weight in self._weights.items()}
        weights |= {relation.later[now]: weight for now, weight in self._weights.items()}
        edges = relation.edges(self._states)
        _require_few(self._diagrams.count(edges, weights), MOST_EDGES, "edges")
        pairs = _codes(self._diagrams, edges, weights, self._budget)
        self._budget.scan(pairs).sort()
        offsets = array("i", [bisect_left(pairs, code << width) for code in self._codes])
        offsets.append(len(pairs))
        numbers, mask = self._numbers, (1 << width) - 1
        targets = array("i", (numbers[pair & mask] for pair in self._budget.scan(pairs)))
        names = [f"s{number}" for number in range(len(self))]
        return Kripke(names, tuple(self.members(initial)), {}, offsets, targets)


def _require_few(count: int, limit: int, what: str) -> None:
    if count > limit:
        many = f"{count:,}" if count < 1 << 64 else f"2^{count.bit_length() - 1} or more"
        raise LimitExceeded(f"the model has {many} {what}, and at most {limit:,} can be listed")


def _codes(
    diagrams: Diagrams, function: Diagram, weights: dict[int, int], budget: Budget
) -> list[int]:
    """The sum of the true variables' weights, for each assignment that satisfies the function."""
    layer: dict[Diagram, list[int]] = {function: [0]} if function.satisfiable() else {}
    for variable in filter(weights.__contains__, diagrams.order()):
        below: dict[Diagram, list[int]] = {}
        weight, bit = weights[variable], diagrams.variables[variable]
        while layer:
            node, codes = layer.popitem()
            high, low = node.restrict(bit), node.restrict(~bit)
            if high.satisfiable():
                below.setdefault(high, []).extend([code + weight for code in budget.scan(codes)])
            if low.satisfiable():
                below.setdefault(low, []).extend(codes)
        layer = below
    return layer.get(diagrams.true, [])
