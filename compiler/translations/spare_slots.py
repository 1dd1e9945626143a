"""Which slots of a pair bound no number of successors from above."""

from __future__ import annotations

from itertools import product

from qctl.compiler.nonalternating import ACCEPT, Choice, Nonalternating, Target, targets
from qctl.compiler.pairs import Pair

_ALLOWANCE = 1_000_000  # work after which the rows are taken to be unrelated


class SpareSlots:
    """A slot is spare if the rest of its pair simulates its member, priority for priority.

    Letting any number of successors take such a member keeps the language: the rest copies their
    runs with priorities that are no worse. Inclusion of languages would not be enough, since
    infinitely many replacements along one branch could spoil its acceptance.
    """

    def __init__(self, table: Nonalternating) -> None:
        self._table, self._budget = table, table.space.budget
        self._below: dict[tuple[int, int], None] = {}  # the second row simulates the first
        finished = False
        with self._budget.attempt(_ALLOWANCE):
            self._collect()
            self._refine()
            finished = True
        if not finished:
            self._below = {}

    def is_spare(self, member: Choice, pair: Pair[Choice]) -> bool:
        return self._within(member, pair.rest)

    def _within(self, smaller: Choice, larger: Choice) -> bool:
        self._budget.spend(1 + len(smaller) * len(larger) // 2)
        return all(any(self._simulates(high, low) for high in larger) for low in smaller)

    def _simulates(self, high: Target, low: Target) -> bool:
        if high[0] == ACCEPT[0]:
            return True
        return _no_worse(high[1], low[1]) and (
            high[0] == low[0] or (low[0], high[0]) in self._below
        )

    def _collect(self) -> None:
        """Assume every pair of rows that the answer may depend on."""
        rows = self._table.rows
        pending = [
            states
            for row in rows
            for pair in row
            if isinstance(pair, Pair) and ACCEPT not in pair.rest
            for member, _ in pair.required + pair.optional
            for states in product(member, pair.rest)
        ]
        after = [list({t: None for pair in row for t in targets(pair)}) for row in rows]
        while pending:
            self._budget.spend()
            (low, low_priority), (high, high_priority) = pending.pop()
            is_open = low != high and ACCEPT[0] not in (low, high)
            if (
                is_open
                and _no_worse(high_priority, low_priority)
                and (low, high) not in self._below
            ):
                self._below[low, high] = None
                self._budget.spend(len(after[low]) * len(after[high]) // 4)
                pending += product(after[low], after[high])

    def _refine(self) -> None:
        """Drop assumptions until each of the others follows."""
        changed = True
        while changed:
            changed = False
            for low, high in reversed(list(self._below)):
                if not self._answers(high, low):
                    del self._below[low, high]
                    changed = True

    def _answers(self, high: int, low: int) -> bool:
        """Whether row `high` has an answer to each move of row `low`, on each of its letters."""
        for pair, letters in self._table.rows[low].items():
            for answer, guard in self._table.rows[high].items():
                assert isinstance(pair, Pair) and isinstance(answer, Pair)
                if self._covers(answer, pair):
                    letters = letters & ~guard
            if letters.satisfiable():
                return False
        return True

    def _covers(self, answer: Pair[Choice], pair: Pair[Choice]) -> bool:
        """Whether slots can be matched, greedily, so that `answer` takes what `pair` does."""
        if not self._within(pair.rest, answer.rest):
            return False
        left = dict(pair.required)
        if any(self._take(left, member, count) for member, count in answer.required):
            return False
        for member, count in pair.optional:
            left[member] = left.get(member, 0) + count
        left = {m: count for m, count in left.items() if not self._within(m, answer.rest)}
        for member, count in answer.optional:
            self._take(left, member, count)
        return not any(left.values())

    def _take(self, left: dict[Choice, int], member: Choice, room: int) -> int:
        """Move successors from `left` into a slot, and give the room that remains."""
        for candidate, count in left.items():
            if room and count and self._within(candidate, member):
                left[candidate] -= min(room, count)
                room -= min(room, count)
        return room


def _no_worse(first: int, second: int) -> bool:
    """In the order 1, 3, 5 … 4, 2, 0 of priorities, from worst to best."""
    if first % 2 != second % 2:
        return first % 2 == 0
    return first <= second if first % 2 == 0 else first >= second
