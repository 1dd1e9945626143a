"""Max-parity games, written in PGSolver's format. The answer is how many vertices Even wins."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.cases import Case, Family, Group
from benchmarks.families.graphs import written

Vertices = Iterator[tuple[int, int, Iterable[int]]]  # priority, owner and successors

TIMED = (
    "`solve` is the solver alone, and its strategies are verified afterwards. `process` is the "
    "whole of `qctl game solve`, with start-up and reading. The answer counts the vertices of Even."
)


def ladder(n: int) -> Vertices:
    """A ring of steps by one or two. Each player wins by keeping to their own half."""
    for vertex in range(n):
        yield vertex % 2, vertex % 2, [(vertex + 1) % n, (vertex + 2) % n]


def clique(n: int) -> Vertices:
    """All edges but loops, and n priorities. Each player again keeps to their own half."""
    for vertex in range(n):
        yield vertex, vertex % 2, (other for other in range(n) if other != vertex)


def stairs(n: int) -> Vertices:
    """n priorities. An owner loses by staying, and can only step down towards Even's vertex 0."""
    for vertex in range(n):
        yield vertex, 1 - vertex % 2, range(max(vertex - 1, 0), vertex + 1)


def scattered(n: int) -> Vertices:
    """Random owners, 16 random priorities, and two to four random successors."""
    chance = random.Random(0)
    for _ in range(n):
        yield (
            chance.randrange(16),
            chance.randrange(2),
            chance.sample(range(n), chance.randint(2, 4)),
        )


def _lines(define: Callable[[int], Vertices], n: int) -> Iterator[str]:
    yield f"parity {n - 1};\n"
    for vertex, (priority, owner, successors) in enumerate(define(n)):
        yield f"{vertex} {priority} {owner} {','.join(map(str, successors))};\n"


def game_cases(file: Callable[[Path], Path], won: int | None) -> tuple[Case, Case]:
    """The solver alone, and the whole command."""
    command = Case("command", expect=won, file=file, arguments=["game", "solve", "FILE"])
    return Case("game", expect=won, file=file), command


def _families(
    name: str, define: Callable[[int], Vertices], share: float | None, *sizes: int
) -> Iterator[Family]:
    """`share` is the part of the vertices that Even wins, where that is known."""

    def make(which: int, n: int) -> Case:
        file = written(f"{name}-{n}.pg", partial(_lines, define, n))
        return game_cases(file, None if share is None else int(share * n))[which]

    yield Family(f"{name}-solve", partial(make, 0), sizes)
    yield Family(f"{name}-process", partial(make, 1), sizes)


GROUP = Group(
    "parity",
    "Parity games",
    f"The size is the number of vertices. {TIMED}",
    [
        *_families("ladder", ladder, 0.5, 100, 10**4, 10**5),
        *_families("clique", clique, 0.5, 10, 100, 500),
        *_families("stairs", stairs, 1, 100, 10**4, 10**5),
        *_families("random", scattered, None, 100, 10**4, 10**5),
    ],
)
