"""Numbering the vertices of a graph while it is explored."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Generic, TypeVar

from qctl.base.runtime.budget import Budget

K = TypeVar("K", bound=Hashable)


class Numbering(Generic[K]):
    """Gives each new key the next number. Iteration includes the keys that are added meanwhile.

    With a budget, each look-up is charged as the work of one edge.
    """

    def __init__(self, first: Iterable[K] = (), budget: Budget | None = None) -> None:
        self._budget = budget
        self.keys = list(dict.fromkeys(first))
        self._numbers = {key: number for number, key in enumerate(self.keys)}

    def __call__(self, key: K) -> int:
        if self._budget is not None:
            self._budget.spend()
        number = self._numbers.setdefault(key, len(self.keys))
        if number == len(self.keys):
            self.keys.append(key)
        return number

    def __iter__(self) -> Iterator[K]:
        return iter(self.keys)

    def __len__(self) -> int:
        return len(self.keys)
