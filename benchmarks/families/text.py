"""Pieces of formula text that several families share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from benchmarks.cases import Case, Family

Sentence = tuple[str, bool]  # and whether it is satisfiable


def every(parts: Iterable[str]) -> str:
    return "(" + (" & ".join(f"({part})" for part in parts) or "true") + ")"


def some(parts: Iterable[str]) -> str:
    return "(" + " | ".join(f"({part})" for part in parts) + ")"


def names(stem: str, count: int) -> list[str]:
    return [f"{stem}{number}" for number in range(count)]


def at_most_one(propositions: Sequence[str]) -> str:
    return every(f"!{a} | !{b}" for a, b in combinations(propositions, 2))


def increment(bits: Sequence[str], step: str) -> str:
    """After the operator `step`, the bits hold the next number, least bit first."""
    rules = []
    for place, bit in enumerate(bits):
        stays = f"({bit} <-> {every(bits[:place])})"
        rules += [f"{stays} -> {step} !{bit}", f"!{stays} -> {step} {bit}"]
    return every(rules)


def satisfiability(
    define: Callable[[int], Sentence], *sizes: int, peers: Sequence[str] = (), **options: str
) -> Family:
    """The family that is named after its definition."""

    def make(size: int) -> Case:
        return Case("sat", *define(size), options)

    return Family(define.__name__.replace("_", "-"), make, sizes, peers)
