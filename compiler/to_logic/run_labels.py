"""The labels by which a formula writes a run of a non-alternating automaton on a tree.

A label promises that its node takes a move of its row. A node may have several labels or none:
acceptance only forbids labels along paths, so one run can always be picked out of a labelling,
and the paper's clauses "exactly one state" are not needed.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from qctl.base.graphs.cycles import components
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.errors import InputError
from qctl.compiler.automata.pairs import M, Pair
from qctl.compiler.automata.table import ACCEPT, Choice, Nonalternating, Target, no_demand, targets
from qctl.compiler.to_logic.guard_formulas import GuardFormulas
from qctl.frontend.formulas.syntax import Formula

MOST_COUNTED = 1000  # successors in one pair: each of them is written out

_Vertex: TypeAlias = Target | int  # a state leads to its row, and a row to states


class Recurrence(NamedTuple):
    """No path may stay `within` these labels and meet `recurring` ones infinitely often."""

    within: list[int] | None  # None if leaving makes no difference
    recurring: list[int]


class RunLabels:
    """Labels, numbered from 0, and the parity condition in terms of them.

    States of one row share a label unless acceptance tells them apart. Each strongly connected
    component gives the least condition that its cycles need, whatever numbers its priorities have.
    """

    def __init__(self, table: Nonalternating, order: Sequence[Target] = ()) -> None:
        """If `order` lists the states, the labels follow it."""
        self._table, self._budget, self._order = table, table.space.budget, order
        self._guard_formulas = GuardFormulas(table.space)
        (self.entry,) = table.entries
        self._successors = self._graph()
        self.rows: dict[int, list[int]] = {}  # the labels of each row, in order of discovery
        self.of: dict[Target, int] = {}
        self.trapped: list[int] = []  # no path may stay among these for ever
        self.recurrences: list[Recurrence] = []

        ordered = list(components(self._successors, self._successors.__getitem__, self._budget))
        cyclic = {vertex for part in ordered if len(part) > 1 for vertex in part}
        # The rows that no branch visits twice, each after those that it leads to.
        self.transient = [v for (v, *others) in ordered if isinstance(v, int) and not others]
        self._number(cyclic, *self._acceptance())

    def moves(self, row: int) -> Iterator[tuple[Formula, Pair[Choice]]]:
        """The guard and the pair of each move of a row."""
        moves = self._table.rows[row]
        anything = no_demand(self._table.trees)
        for pair, guard in self._budget.each(moves.items()):
            assert isinstance(pair, Pair)
            counted(pair)  # which refuses too many slots
            settled = None if pair == anything else moves.get(anything)
            yield self._guard_formulas.formula(guard, settled), pair

    def choices(self, choice: Choice) -> list[int]:
        """The labels of a member that is not `ANYTHING`."""
        return sorted({self.of[target] for target in choice})

    def _graph(self) -> dict[_Vertex, list[_Vertex]]:
        successors: dict[_Vertex, list[_Vertex]] = {}
        queue = [self.entry]
        for row in queue:
            if row not in successors:
                moves = self._budget.each(self._table.rows[row])
                states = {t: None for pair in moves for t in targets(pair) if t[0] != ACCEPT[0]}
                successors[row] = list(states)
                successors.update({state: [state[0]] for state in states})
                queue += (state[0] for state in states)
        return successors

    def _loops(self, vertices: Iterable[_Vertex], parity: int) -> list[list[_Vertex]]:
        """The largest strongly connected sets whose least priority has this parity."""
        found, pending = [], [list(vertices)]
        while pending:
            inside = dict.fromkeys(pending.pop())
            edges = {v: [w for w in self._successors[v] if w in inside] for v in inside}
            for part in components(inside, edges.__getitem__, self._budget):
                if len(part) > 1:
                    least = min(v[1] for v in part if isinstance(v, tuple))
                    if least % 2 == parity:
                        found.append(part)
                    else:
                        pending.append([v for v in part if isinstance(v, int) or v[1] > least])
        return found

    def _acceptance(self) -> tuple[set[_Vertex], list[tuple[set[_Vertex] | None, set[_Vertex]]]]:
        """The trapped states, and a recurrence for each level at which rejecting loops nest."""
        trapped: set[_Vertex] = set()
        recurrences: list[tuple[set[_Vertex] | None, set[_Vertex]]] = []
        if self._table.trees.kind == "finite":
            return trapped, recurrences
        harmless = {vertex for loop in self._loops(self._successors, 0) for vertex in loop}
        rejecting = self._loops(self._successors, 1)
        while rejecting:
            within: set[_Vertex] = set()
            accepting: list[list[_Vertex]] = []
            for loop in rejecting:
                inner = self._loops(loop, 0)
                (within if inner else trapped).update(loop)
                accepting += inner
            if recurring := within.difference(*accepting):
                recurrences.append((None if recurring.isdisjoint(harmless) else within, recurring))
            rejecting = [loop for part in accepting for loop in self._loops(part, 1)]
        return trapped, recurrences

    def _number(
        self,
        cyclic: set[_Vertex],
        trapped: set[_Vertex],
        recurrences: list[tuple[set[_Vertex] | None, set[_Vertex]]],
    ) -> None:
        sets = [trapped, *(part for both in recurrences for part in both if part is not None)]
        states: dict[int, list[Target]] = {v: [] for v in self._successors if isinstance(v, int)}
        for vertex in self._successors:
            if isinstance(vertex, tuple):
                states[vertex[0]].append(vertex)
        numbers = count()
        for row, own in states.items():
            roles = {s: tuple(s in part for part in sets) for s in own if s in cyclic}
            labels = {role: next(numbers) for role in dict.fromkeys(roles.values())}
            self.rows[row] = list(labels.values()) or [next(numbers)]
            # A state on no cycle is met once at most, so any label of its row will do.
            self.of.update({s: labels[roles[s]] if s in roles else self.rows[row][0] for s in own})
        if self._order:
            own_start = [] if states[self.entry] else self.rows[self.entry]
            new = Numbering([*own_start, *(self.of[state] for state in self._order)])
            self.rows = {row: sorted(map(new, old)) for row, old in self.rows.items()}
            self.of = {state: new(old) for state, old in self.of.items()}

        def labelled(part: set[_Vertex]) -> list[int]:
            return sorted({self.of[vertex] for vertex in part if isinstance(vertex, tuple)})

        self.trapped = labelled(trapped)
        self.recurrences = [
            Recurrence(None if within is None else labelled(within), labelled(recurring))
            for within, recurring in recurrences
        ]


def counted(pair: Pair[M]) -> int:
    """The number of slots of a pair, if it is small enough for them to be written out."""
    total = sum(count for _, count in pair.required + pair.optional)
    if total > MOST_COUNTED:
        raise InputError(
            f"a translation names each successor that is counted: "
            f"{total:,} is beyond the limit of {MOST_COUNTED:,}"
        )
    return total


def fresh_names(stem: str, how_many: int, taken: Collection[str]) -> list[str]:
    """`stem` alone or numbered, and lengthened until none of the names is taken."""
    while True:
        names = [stem] if how_many == 1 else [f"{stem}{index}" for index in range(how_many)]
        if not any(name in taken for name in names):
            return names
        stem += stem[0]
