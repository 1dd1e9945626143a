"""Merging states that behave alike."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.table import Nonalternating
from qctl.compiler.passes.reduce.choices import Choices, predecessors, redirected


def coarsest(
    sources: Sequence[Sequence[int]],
    behaviours: Callable[[list[int]], Callable[[int], Hashable]],
    budget: Budget,
) -> list[int]:
    """For each item, the first one of its block in the coarsest partition that is stable.

    `behaviours(blocks)(item)` may only look at the blocks of the items that it is a source of.
    Only the sources of items that changed block are looked at again.
    """
    blocks = [0] * len(sources)
    sizes = [len(sources)]
    shared: list[Hashable] = [None]  # the behaviour of each block's items that were not disturbed
    disturbed: Sequence[int] = range(len(sources))
    while disturbed:
        groups: dict[int, dict[Hashable, list[int]]] = {}
        behaviour = behaviours(blocks)
        for item in budget.each(disturbed):
            groups.setdefault(blocks[item], {}).setdefault(behaviour(item), []).append(item)
        moved = []
        for block, parts in groups.items():
            if sum(map(len, parts.values())) == sizes[block]:
                shared[block] = max(parts, key=lambda key: len(parts[key]))
            for key, items in parts.items():
                if key != shared[block]:
                    sizes[block] -= len(items)
                    for item in items:
                        blocks[item] = len(sizes)
                    sizes.append(len(items))
                    shared.append(key)
                    moved += items
        disturbed = sorted({source for item in moved for source in sources[item]})
    first: dict[int, int] = {}
    return [first.setdefault(block, item) for item, block in enumerate(blocks)]


def merged(table: Nonalternating) -> Nonalternating:
    """The quotient by bisimilarity."""
    choices = Choices(table)

    def behaviours(blocks: list[int]) -> Callable[[int], Hashable]:
        by_block = choices.changing(lambda t: (blocks[t[0]] + 1, t[1]) if t[0] else t)
        return lambda row: frozenset(by_block(table.rows[row]).items())

    stand_in = coarsest(predecessors(table), behaviours, table.space.budget)
    return table if len(set(stand_in)) == len(stand_in) else redirected(table, list(stand_in))
