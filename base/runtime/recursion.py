"""Recursion over deep formulas without Python's call stack.

A walk that is given a budget charges it for each call or node. Others keep the watched deadline.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any, Protocol, Self, TypeAlias, TypeVar

from qctl.base.runtime.budget import Budget, check_watched_time

T = TypeVar("T")

_RESUMED = 2  # units of work for the start of a call, and again for its return
_FOLDED = 5  # units of work for a node, which is mostly rebuilt
# Whether a step is to look at the clock. All walks share it, so that many short ones count too.
_due = cycle([False] * 1000 + [True])

# A recursive function is a generator that writes `x = yield f(...)` for each call to itself.
Recursive: TypeAlias = Generator[Any, Any, T]


def run(call: Recursive[T], budget: Budget | None = None) -> T:
    """The result of a recursive generator, with its calls kept on the heap."""
    stack: list[Recursive[Any]] = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as returned:
            stack.pop()
            result = returned.value
        if budget is not None:
            budget.spend(_RESUMED)
        elif next(_due):
            check_watched_time()
    return result  # type: ignore[no-any-return]


def run_in_steps(call: Recursive[T]) -> Generator[None, None, T]:
    """`run` as a method of a race: it pauses wherever one of the calls yields None."""
    stack: list[Recursive[Any]] = [call]
    result: Any = None
    while stack:
        try:
            inner, result = stack[-1].send(result), None
        except StopIteration as returned:
            stack.pop()
            result = returned.value
            continue
        if inner is None:
            yield
        else:
            stack.append(inner)
    return result  # type: ignore[no-any-return]


def each(calls: Iterable[Recursive[T]]) -> Recursive[list[T]]:
    """The results of several calls: `xs = yield from each(map(f, operands))`."""
    results = []
    for call in calls:
        results.append((yield call))  # noqa: PERF401
    return results


class Dag(Protocol):
    @property
    def operands(self) -> Sequence[Self]: ...


D = TypeVar("D", bound=Dag)


def fold(
    root: D,
    combine: Callable[[D, list[T]], T],
    memo: dict[D, T] | None = None,
    budget: Budget | None = None,
) -> T:
    """`combine(node, results for its operands)`, bottom-up, once for each node not in `memo`."""
    if memo is None:
        memo = {}
    stack = [root]
    while stack:
        node = stack[-1]
        if node in memo:
            stack.pop()
        elif missing := [operand for operand in node.operands if operand not in memo]:
            stack += reversed(missing)
        else:
            memo[node] = combine(node, [memo[operand] for operand in node.operands])
            stack.pop()
            if budget is not None:
                budget.spend(_FOLDED + len(node.operands))
            elif next(_due):
                check_watched_time()
    return memo[root]


def descendants(*roots: D) -> Iterator[D]:
    """The roots and every node below them, once each, in reading order."""
    seen: set[D] = set()
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack += reversed(node.operands)
            if next(_due):
                check_watched_time()
