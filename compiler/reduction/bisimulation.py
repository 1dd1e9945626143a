"""Merging states that behave alike."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from qctl.compiler.nonalternating import Nonalternating
from qctl.compiler.reduction.choices import Choices, predecessors, redirected


def coarsest(
    sources: Sequence[Sequence[int]], behaviour: Callable[[int, list[int]], Hashable]
) -> list[int]:
    """For each item, the first one of its block in the coarsest partition that is stable.

    `behaviour(item, blocks)` may only look at the blocks of the items that it is a source of.
    Only the sources of items that changed block are looked at again.
    """
    blocks = [0] * len(sources)
    sizes = [len(sources)]
    shared: list[Hashable] = [None]  # the behaviour of each block's items that were not disturbed
    disturbed: Sequence[int] = range(len(sources))
    while disturbed:
        groups: dict[int, dict[Hashable, list[int]]] = {}
        for item in disturbed:
            groups.setdefault(blocks[item], {}).setdefault(behaviour(item, blocks), []).append(item)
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

    def behaviour(row: int, blocks: list[int]) -> Hashable:
        moves = choices.changed(table.rows[row], lambda t: (blocks[t[0]] + 1, t[1]) if t[0] else t)
        return frozenset(moves.items())

    stand_in = coarsest(predecessors(table), behaviour)
    return table if len(set(stand_in)) == len(stand_in) else redirected(table, list(stand_in))
