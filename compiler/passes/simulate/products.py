"""A conjunction of two pairs as a disjunction of pairs (Laroussinie and Markey, §4.4.3)."""

from __future__ import annotations

from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.pairs import Pair, Slots, slots
from qctl.compiler.passes.simulate.members import Member, Members


def product(
    first: Pair[Member], second: Pair[Member], members: Members, budget: Budget
) -> list[Pair[Member]]:
    """Pairs of which successors meet one exactly if they meet both `first` and `second`.

    Each successor has a place in either pair. The result has a pair for each way in which the
    slots of the first can share successors with those of the second, or go with its rest.
    """
    meet, implies = members.meet, members.implies
    columns = _places(second)
    unshared = [meet(first.rest, member) for member, _, _ in columns]
    # What is left of each column, and the required and the optional slots so far.
    partial: dict[tuple[tuple[int, ...], Slots[Member], Slots[Member]], None]
    partial = {(tuple(count for _, count, _ in columns), (), ()): None}
    for member, count, needed in _places(first):
        alone = meet(member, second.rest)
        cells = []
        for column, (other, _, other_needed) in enumerate(columns):
            both = meet(member, other)
            # An optional slot is not spent on a successor that does as well without it.
            wasted = (not other_needed and implies(both, alone)) or (
                not needed and implies(both, unshared[column])
            )
            if both != members.bottom and not wasted:
                cells.append((column, both, needed or other_needed))
        earlier, partial = partial, {}
        for left, required, optional in budget.each(earlier):
            must_share = needed and alone == members.bottom
            for shares in _shares(count, [left[cell[0]] for cell in cells], must_share, budget):
                remaining, added = list(left), ([*optional], [*required])
                for (column, both, firm), share in zip(budget.each(cells), shares, strict=True):
                    remaining[column] -= share
                    added[firm].append((both, share))
                added[needed].append((alone, count - sum(shares)))
                partial[tuple(remaining), slots(added[True]), slots(added[False])] = None

    rest = meet(first.rest, second.rest)
    pairs = []
    for left, required, optional in budget.each(partial):
        added = [*optional], [*required]
        for (_, _, firm), member, count in zip(columns, unshared, left, strict=True):
            added[firm].append((member, count))
        pairs.append(Pair(slots(added[True]), slots(added[False]), rest))
    return pairs


def _places(pair: Pair[Member]) -> list[tuple[Member, int, bool]]:
    """Each slot's member, its count, and whether it is required."""
    return [(*slot, True) for slot in pair.required] + [(*slot, False) for slot in pair.optional]


def _shares(total: int, limits: list[int], exact: bool, budget: Budget) -> list[tuple[int, ...]]:
    """The ways to share out `total`, or, if not `exact`, part of it, within `limits`."""
    ways: list[tuple[int, ...]] = [()]
    later = sum(limits)
    for limit in limits:
        later -= limit
        earlier, ways = ways, []
        for way in earlier:
            left = total - sum(way)
            choices = range(max(0, left - later) if exact else 0, min(left, limit) + 1)
            ways += [(*way, share) for share in budget.scan(choices)]
    return [way for way in ways if not exact or sum(way) == total]
