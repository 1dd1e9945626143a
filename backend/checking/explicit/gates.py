"""An automaton as threshold gates: each holds at a state if enough of its inputs do.

Hall's theorem turns an EU-pair into such gates, so that no matching is ever enumerated.
"""

from __future__ import annotations

from collections.abc import Iterator

from qctl.compiler.automata.automaton import (
    FALSE,
    LEAF,
    TRUE,
    Alternating,
    And,
    Branch,
    Literal,
    Node,
    Or,
    State,
    Step,
)
from qctl.compiler.automata.pairs import Pair, Slots

# What a gate with the number k asks. The first two read their operands at the same state.
ALL = 0  # every operand
ANY = 1  # some operand
AT_LEAST = 2  # the operand, at k successors or more
ALL_BUT = 3  # the operand, at all successors but k or fewer
STEP = 4  # the operand, at the k-th successor
HAS = 5  # the k-th name
LACKS = 6

UNBOUNDED = 2**30  # more successors than any state has
_FAN_IN = 8  # the operands of a gate are all in memory at once
_FEW_SLOTS = 4


class Gates:
    """The gates of an automaton, right for the models with at most `degree` edges from a state."""

    def __init__(self, automaton: Alternating, degree: int) -> None:
        self.kinds: list[int] = []
        self.numbers: list[int] = []
        self.operands: list[list[int]] = []
        self.priorities: dict[int, int] = {}  # of the gates that are states
        self.names: dict[str, int] = {}
        self.degree = UNBOUNDED
        self._model_degree = degree
        self._budget = automaton.space.budget
        self._gates: dict[Node, int] = {}
        self._undefined: list[Node] = []
        self.entries = [self._gate(entry) for entry in automaton.entries]
        for node in self._budget.drain(self._undefined):
            self._define(node)

    def _add(self, kind: int, number: int, operands: list[int]) -> int:
        self._budget.spend(len(operands))
        self.kinds.append(kind)
        self.numbers.append(min(number, UNBOUNDED))
        self.operands.append(operands)
        return len(self.kinds) - 1

    def _gate(self, node: Node) -> int:
        gate = self._gates.get(node)
        if gate is None:
            gate = self._gates[node] = self._add(ANY, 0, [])
            self._undefined.append(node)
        return gate

    def _define(self, node: Node) -> None:
        gate, number = self._gates[node], 0
        operands: list[int] = []
        if isinstance(node, And | Or):
            kind = ALL if isinstance(node, And) else ANY
            operands = self._narrowed(kind, [self._gate(operand) for operand in node.operands])
        elif isinstance(node, State):
            kind, operands = ANY, [self._gate(node.transition)]
            self.priorities[gate] = node.priority
        elif isinstance(node, Step):
            kind, number, operands = STEP, node.direction, [self._gate(node.operands[0])]
        elif isinstance(node, Branch):
            thresholds = list(self._thresholds(node.pair))
            if len(thresholds) == 1:
                kind, number, operands = thresholds[0]
            else:
                kind, operands = ALL, self._narrowed(ALL, [self._add(*t) for t in thresholds])
        else:
            assert isinstance(node, Literal)
            if node.name != LEAF:
                kind = HAS if node.positive else LACKS
                number = self.names.setdefault(node.name, len(self.names))
            elif node.positive:
                kind, operands = ALL_BUT, [self._gate(FALSE)]
            else:
                kind, number, operands = AT_LEAST, 1, [self._gate(TRUE)]
        self.kinds[gate], self.operands[gate] = kind, operands
        self.numbers[gate] = min(number, UNBOUNDED)

    def _narrowed(self, kind: int, operands: list[int]) -> list[int]:
        """A few operands with the same conjunction or disjunction."""
        while len(operands) > _FAN_IN:
            operands[-_FAN_IN:] = [self._add(kind, 0, operands[-_FAN_IN:])]
        return operands

    def _some(self, members: list[Node]) -> list[int]:
        operands = [self._gate(member) for member in members]
        return (
            operands if len(operands) == 1 else [self._add(ANY, 0, self._narrowed(ANY, operands))]
        )

    def _thresholds(self, pair: Pair[Node]) -> Iterator[tuple[int, int, list[int]]]:
        """Gates whose conjunction is the pair: up to 2ⁿ⁺¹ for n members, fewer in a narrow model.

        One matching fills the required slots and another places all that `rest` rejects; then a
        single one does both (Mendelsohn and Dulmage).
        """
        bounded = pair.required + pair.optional
        degree = UNBOUNDED
        if len(bounded) > _FEW_SLOTS:
            degree = self.degree = self._model_degree
        if sum(count for _, count in pair.required) > degree:
            yield ANY, 0, []
            return
        # Every set of required slots has enough candidates.
        for room, chosen in _subsets(pair.required, degree):
            if chosen:
                yield AT_LEAST, room, self._some([pair.required[slot][0] for slot in chosen])
        if pair.rest is TRUE:
            return
        # Every set of slots has room for the successors that fit nowhere else.
        free = sum(count for member, count in bounded if member is TRUE)
        choosy = tuple(slot for slot in bounded if slot[0] is not TRUE)
        for room, chosen in _subsets(choosy, degree - free - 1):
            others = (member for slot, (member, _) in enumerate(choosy) if slot not in chosen)
            yield ALL_BUT, free + room, self._some([pair.rest, *others])


def _subsets(slots: Slots[Node], limit: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The total multiplicity and the indices of each set of slots with at most `limit`."""
    stack: list[tuple[int, tuple[int, ...]]] = [(0, ())] if limit >= 0 else []
    while stack:
        room, chosen = stack.pop()
        yield room, chosen
        later = range(chosen[-1] + 1 if chosen else 0, len(slots))
        stack += [(room + slots[i][1], (*chosen, i)) for i in later if room + slots[i][1] <= limit]
