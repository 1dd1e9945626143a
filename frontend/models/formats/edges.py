# cython: boundscheck=False, wraparound=False
"""From lists of numbers to the flat arrays of a Kripke structure."""

from __future__ import annotations

from array import array
from typing import TypeAlias

import cython

from qctl.base.runtime.budget import Budget

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_STRETCH = 1 << 18  # edges between two looks at the budget


def inverse(permutation: array[int]) -> array[int]:
    result = array("i", permutation)
    forward: Ints = permutation
    backward: Ints = result
    at: cython.int
    for at in range(len(permutation)):
        backward[forward[at]] = at
    return result


def renumber(states: array[int], rank: array[int]) -> array[int]:
    """Replace each state by its rank, in place."""
    view: Ints = states
    ranks: Ints = rank
    at: cython.int
    for at in range(len(states)):
        view[at] = ranks[view[at]]
    return states


def increasing(states: array[int]) -> array[int]:
    view: Ints = states
    at: cython.int
    for at in range(1, len(states)):
        if view[at - 1] >= view[at]:
            return array("i", sorted(set(states)))
    return states


def group_edges(
    count: cython.int,
    sources: array[int],
    targets: array[int],
    actions: array[int] | None,
    budget: Budget,
) -> tuple[array[int], array[int], array[int] | None]:
    """The offsets, targets and actions of a `Kripke` with `count` states, from a list of edges.

    A stable counting sort by source, which then drops repeated edges. Linear.
    """
    size: cython.int = len(sources)
    offsets = array("i", [0]) * (count + 2)
    new_targets = array("i", [0]) * size
    new_actions = None if actions is None else array("i", [0]) * size
    source: Ints = sources
    start: Ints = offsets
    edge: cython.int
    at: cython.int
    for edge in range(size):
        start[source[edge] + 2] += 1
    for at in range(count):
        start[at + 2] += start[at + 1]
    acting: cython.bint = actions is not None
    old_target: Ints = targets
    old_action: Ints = actions or targets
    target: Ints = new_targets
    action: Ints = new_actions or new_targets
    stretch: cython.int = _STRETCH
    for edge in range(size):
        if not edge % stretch:
            budget.compiled(min(stretch, size))
        at = start[source[edge] + 1]
        start[source[edge] + 1] = at + 1
        target[at] = old_target[edge]
        if acting:
            action[at] = old_action[edge]
    kept = _drop_repeats(count, offsets, new_targets, new_actions, budget)
    return offsets[: count + 1], new_targets[:kept], new_actions[:kept] if new_actions else None


def _drop_repeats(
    count: cython.int,
    offsets: array[int],
    targets: array[int],
    actions: array[int] | None,
    budget: Budget,
) -> int:
    """Move the first copy of each edge to the front, in place, and return their number."""
    start: Ints = offsets
    target: Ints = targets
    action: Ints = actions or targets
    first: Ints = array("i", [-1]) * count  # an edge kept to a target
    stretch: cython.int = _STRETCH
    kept: cython.int = 0
    state: cython.int
    edge: cython.int
    begin: cython.int
    parallel: set[tuple[int, int]] = set()  # this state's further edges to the same target
    for state in range(count):
        begin, start[state] = start[state], kept
        if parallel:
            parallel = set()
        for edge in range(begin, start[state + 1]):
            if not (edge + 1) % stretch:
                budget.compiled(stretch)
            if first[target[edge]] < start[state]:
                first[target[edge]] = kept
            elif (
                action[first[target[edge]]] == action[edge]
                or (action[edge], target[edge]) in parallel
            ):
                continue
            else:
                parallel.add((action[edge], target[edge]))
            target[kept], action[kept] = target[edge], action[edge]
            kept += 1
    start[count] = kept
    return kept
