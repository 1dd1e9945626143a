"""The one object that carries the deadline, the work done and progress through a question.

A construction never says what its work costs. It pays by using the shared primitives, which hold
all the prices: BDDs, SAT, automaton nodes, the walks of `recursion`, `components` and `Numbering`.
A loop that calls none of those runs over `each`, `drain`, `pairs` or `scan`. A race needs the
prices to be right only within a small factor.

Any charge may raise, and a race then goes on with what was built. So whatever outlives an attempt,
such as a memo or a table of names, must be whole at every charge.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sized
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from qctl.base.runtime.address_space import require_room
from qctl.base.runtime.errors import LimitExceeded

if TYPE_CHECKING:
    from qctl.base.runtime.journal import Journal

T = TypeVar("T")
U = TypeVar("U")
S = TypeVar("S", bound=Sized)

_ITEM = 3  # units of work: a few lines of Python, and the charge itself
_SCANNED_IN_A_UNIT = 4  # items of a comprehension
COMPILED_IN_A_UNIT = 128  # steps along flat arrays, of about 8 ns each
_CLOCK_EVERY = 200  # units of work between looks at the clock
_ROOM_EVERY = 0.02  # seconds between looks at the address space
_watched: ContextVar[Budget | None] = ContextVar("watched", default=None)


class OutOfWork(Exception):
    """An attempt made under `Budget.attempt` has used its allowance."""


class Budget:
    """Counts work, and stops it at the deadline.

    A unit of work is about a microsecond. Choices between methods depend on work alone, never on
    the clock, so that the same input gives the same output.
    """

    def __init__(
        self, timeout: float | None = None, progress: Callable[[str, int], None] | None = None
    ) -> None:
        """`progress` is called often, with the stage and the states that it has built so far."""
        self.timeout = timeout
        self.deadline = math.inf if timeout is None else time.monotonic() + timeout
        self.progress = progress
        self.stage = "reading"
        self.states = 0
        self.work = 0
        self.journal: Journal | None = None
        self.left_out: frozenset[str] = frozenset()  # methods that are to enter no race
        self.interludes: list[Callable[[], None]] = []  # called often, in the middle of the work
        self._allowance = math.inf
        self._next_check = 0
        self._next_room = time.monotonic() + _ROOM_EVERY

    def spend(self, work: int = _ITEM) -> None:
        """Record work, by default that of a few lines. Only a primitive gives an amount.

        Raises `LimitExceeded` past the deadline, and `OutOfWork` past an allowance.
        """
        self.work += work
        if self.work >= self._next_check:
            self._next_check = self.work + _CLOCK_EVERY
            self.check_time()
            for interlude in self.interludes:
                interlude()
            if self.work > self._allowance:
                raise OutOfWork

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """The items, for a loop with a body of a few lines."""
        for item in items:
            self.spend()
            yield item

    def drain(self, stack: list[T]) -> Iterator[T]:
        """Pop the stack until it is empty, for such a loop. Its body may push more."""
        while stack:
            self.spend()
            yield stack.pop()

    def pairs(self, first: Iterable[T], second: Collection[U]) -> Iterator[tuple[T, U]]:
        """The Cartesian product, for a loop that drops most pairs at its first test."""
        for one in first:
            self.spend(1 + len(second))
            for other in second:
                yield one, other

    def scan(self, items: S) -> S:
        """The collection itself, for one pass of a comprehension or a built-in function."""
        self.spend(1 + len(items) // _SCANNED_IN_A_UNIT)
        return items

    def compiled(self, steps: int) -> None:
        """Record the steps of a compiled loop over arrays or bytes."""
        self.spend(1 + steps // COMPILED_IN_A_UNIT)

    def check_time(self) -> None:
        """Report progress, and raise `LimitExceeded` past the deadline, or `MemoryError`."""
        if self.progress is not None:
            self.progress(self.stage, self.states)
        if (now := time.monotonic()) > self.deadline:
            raise self.expired()
        if now > self._next_room:
            self._next_room = now + _ROOM_EVERY
            require_room()

    def expired(self) -> LimitExceeded:
        """The error for a missed deadline."""
        return LimitExceeded(f"the time limit of {self.timeout:g} s was reached in {self.stage}")

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Keep the deadline, in this thread, also in walks over formulas that have no budget."""
        token = _watched.set(self)
        try:
            yield
        finally:
            _watched.reset(token)

    @contextmanager
    def during(self, stage: str) -> Iterator[None]:
        """Name the work inside. An error leaves the name in place, for its message."""
        outer = self.stage, self.states
        self.stage, self.states = stage, 0
        with self.journal.stage(stage) if self.journal else nullcontext():
            try:
                yield
            finally:
                if self.states:
                    self.size(states=self.states)
        self.stage, self.states = outer

    def note(self, text: str) -> None:
        """Tell the journal, if one is kept, of a choice such as the route taken."""
        if self.journal is not None:
            self.journal.note(text)

    def size(self, **counts: int) -> None:
        """Tell the journal, if one is kept, how large this stage's result is: `size(edges=7)`."""
        if self.journal is not None:
            self.journal.size(counts)

    @contextmanager
    def attempt(self, work: int) -> Iterator[None]:
        """Leave the block, silently, once it has spent `work`."""
        outer, stage = self._allowance, (self.stage, self.states)
        self._allowance = min(outer, self.work + work)
        try:
            yield
        except OutOfWork:
            if self.work > outer:
                raise
            self.stage, self.states = stage
        finally:
            self._allowance = outer


class SideBudget(Budget):
    """Counts apart the work that interrupts another budget's, under that one's deadline."""

    def __init__(self, main: Budget) -> None:
        super().__init__(main.timeout)
        self.main, self.left_out = main, main.left_out
        self.journal = main.journal and main.journal.beside("meanwhile")

    def check_time(self) -> None:
        self.main.check_time()


def check_watched_time() -> None:
    """`check_time` of the budget that is watching, if one is. It counts no work."""
    if (budget := _watched.get()) is not None:
        budget.check_time()
