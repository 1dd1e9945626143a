"""Racing methods whose costs cannot be told beforehand, on one core.

A method is a generator that pauses often. Each has a share of the work, and a clock that shows its
work divided by that share. The method whose clock is furthest behind takes the next turn, so the
race costs at most a constant times the work of the best method (stride scheduling; Waldspurger and
Weihl). A task that cannot pause is restarted with geometrically growing allowances, which costs
another constant factor. One such task can be spared the restarts, if the others take their turns
inside its calls to the budget. Clocks count work, so the winner never depends on real time.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from typing import Generic, TypeAlias, TypeVar

from qctl.base.runtime.budget import Budget, SideBudget
from qctl.base.runtime.errors import LimitExceeded

T = TypeVar("T")
# A computation that pauses often. It must not pause inside `Budget.during` or `Budget.attempt`.
Steps: TypeAlias = Generator[None, None, T]

EDGE_WORK = 100  # the least that a search in the product with a model costs for each edge
_CLOCK = attrgetter("clock")
_TURN = 500  # units of work: enough to make the choice of the next method cheap
_FIRST_TRY = 40_000  # units of work: most small tasks end without a restart


class GaveUp(Exception):
    """A method does not apply, or has reached a limit of its own, and leaves the race."""


class _Won(Exception):
    """Carries a race that has its result out of whatever is running."""


@dataclass
class _Entrant(Generic[T]):
    name: str
    steps: Steps[T]
    share: float
    clock: float


class Race(Generic[T]):
    """Methods for one result. The first to return wins, and the others are closed at once."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._entrants: list[_Entrant[T]] = []
        self._now = 0.0
        self._failure: Exception = GaveUp()

    def enter(self, name: str, steps: Steps[T], share: float = 1, wait: float = 0) -> None:
        """Add a method, even during the race. It starts once the clocks have gone on by `wait`."""
        if name not in self._budget.left_out:
            self._entrants.append(_Entrant(name, steps, share, self._now + wait))

    def run(self) -> T:
        """The winner's result. If all leave, raises the `LimitExceeded` of one, or `GaveUp`."""
        return finish(self.steps())

    def steps(self) -> Steps[T]:
        """The same with a pause after each turn, so that one race can be a method in another."""
        with self._running():
            while self._entrants:
                self._turn(min(self._entrants, key=_CLOCK))
                yield
            raise self._failure
        return self._result

    def against(self, task: Callable[[], T]) -> T:
        """Race also a task that is never restarted, and has a share of 1.

        The race needs a `SideBudget` of the task's budget. Its methods run in the middle of the
        task, so they must share nothing with it that changes.
        """
        assert isinstance(self._budget, SideBudget)
        main = self._budget.main
        start = main.work

        def catch_up() -> None:
            while self._entrants:
                entrant = min(self._entrants, key=_CLOCK)
                if entrant.clock >= main.work - start:
                    break
                self._turn(entrant)

        stage = main.stage, main.states
        with self._running():
            main.interludes.append(catch_up)
            try:
                return task()
            finally:
                main.interludes.pop()
        main.stage, main.states = stage
        return self._result

    def _turn(self, entrant: _Entrant[T]) -> None:
        budget = self._budget
        self._now, start, stage = entrant.clock, budget.work, budget.stage
        try:
            while budget.work < start + _TURN:
                budget.spend(1)
                next(entrant.steps)
        except StopIteration as stop:
            if entrant.name:
                budget.note(f"answered by {entrant.name}")
            self._result: T = stop.value
            raise _Won(self) from None
        except (GaveUp, LimitExceeded) as failure:
            if isinstance(failure, LimitExceeded):
                budget.check_time()  # a limit on size stops one method, and the deadline stops all
                self._failure = LimitExceeded(*failure.args)
            self._entrants.remove(entrant)
            budget.stage = stage
        entrant.clock += (budget.work - start) / entrant.share

    @contextmanager
    def _running(self) -> Iterator[None]:
        """Leave the block when this race is won, and free the losers' solvers and BDDs."""
        try:
            yield
        except _Won as won:
            if won.args[0] is not self:
                raise
        finally:
            while self._entrants:
                self._entrants.pop().steps.close()


def restarting(
    task: Callable[[], T], budget: Budget, first: int = _FIRST_TRY, growth: int = 2
) -> Steps[T]:
    """A task that cannot pause, as a method: each turn starts it afresh with a larger allowance."""
    while True:
        with budget.attempt(first):
            return task()
        first *= growth
        yield


def finish(steps: Steps[T]) -> T:
    """The result of a method that takes no turns with others."""
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value  # type: ignore[no-any-return]


def quickest(
    budget: Budget, *tasks: tuple[int, Callable[[], T]] | tuple[int, Callable[[], T], str]
) -> T:
    """The result of a race of tasks that cannot pause, with equal shares, tried in their order.

    A task follows the least work that it can take, and sits out smaller allowances. Its name, if
    it has one, comes last. It may raise `GaveUp`.
    """
    race: Race[T] = Race(budget)
    for place, (least, task, *name) in enumerate(tasks):
        first = _FIRST_TRY
        while first < least:
            first *= 2
        wait = first - _FIRST_TRY + place * _FIRST_TRY // len(tasks)
        race.enter("".join(name), restarting(task, budget, first), wait=wait)
    return race.run()
