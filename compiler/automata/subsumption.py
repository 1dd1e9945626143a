"""When one demand on the successors implies another, and so is not worth offering beside it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain, pairwise
from typing import Generic, Protocol, TypeAlias, TypeVar

from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.pairs import M, Pair, slots

D = TypeVar("D")
Signature: TypeAlias = frozenset[int]  # a demand implies another only if it has all of its own

_FEW = 8  # moves, below which comparing all pairs is quicker than sorting out the rivals


class Order(Protocol[M]):
    """Members, ordered by implication. `implies` may miss some, but never errs."""

    @property
    def top(self) -> M: ...
    @property
    def bottom(self) -> M: ...
    def implies(self, first: M, second: M) -> bool: ...
    def join(self, first: M, second: M) -> M: ...
    def beyond(self, member: M, other: M) -> M:
        """`member`, less some of what `other` accepts."""


def offer(moves: dict[D, Guard], demand: D, guard: Guard) -> None:
    """Allow `demand` on the letters of `guard` too."""
    moves[demand] = moves[demand] | guard if demand in moves else guard


def weakest(
    moves: dict[D, Guard],
    implies: Callable[[D, D], bool],
    budget: Budget,
    signature: Callable[[D], Signature] | None = None,
) -> dict[D, Guard]:
    """The moves, each without the letters on which a weaker one is offered.

    A demand is compared only with those whose `signature` is a subset of its own.
    """
    rivals = dict(moves) if len(moves) < _FEW else overlapping(moves)
    if not rivals:
        return moves
    index = _Index(rivals, signature, budget) if signature and len(rivals) >= _FEW else None
    kept = dict(moves)
    for demand, guard in budget.scan(list(rivals.items())):
        del rivals[demand], kept[demand]
        others = rivals if index is None else list(filter(rivals.__contains__, index.below(demand)))
        for other in others:
            if (guard & rivals[other]).satisfiable() and implies(demand, other):
                guard = rivals[other].imp_strict(guard)
                if not guard.satisfiable():
                    break
        else:
            rivals[demand] = kept[demand] = guard
    return kept


class _Index(Generic[D]):
    """Finds subsets among signatures. Each is filed under its rarest element alone."""

    def __init__(
        self, demands: Iterable[D], signature: Callable[[D], Signature], budget: Budget
    ) -> None:
        self._signatures, self._budget = {demand: signature(demand) for demand in demands}, budget
        counts = Counter(chain.from_iterable(self._signatures.values()))
        self._files: dict[int | None, list[tuple[Signature, D]]] = {}
        for demand, elements in budget.each(self._signatures.items()):
            rarest = min(budget.scan(elements), key=counts.__getitem__, default=None)
            self._files.setdefault(rarest, []).append((elements, demand))

    def below(self, demand: D) -> list[D]:
        mine = self._signatures[demand]
        files = filter(None, map(self._files.get, (None, *mine)))
        filed = self._budget.scan(list(chain.from_iterable(files)))
        return [other for theirs, other in filed if theirs <= mine]


def overlapping(moves: dict[D, Guard]) -> dict[D, Guard]:
    """The moves that share a letter with another. Linear, and none in a deterministic row."""
    if len(moves) < 2:
        return {}
    guards = iter(moves.values())
    once = next(guards)
    twice = once & ~once
    for guard in guards:
        once, twice = once | guard, twice | (once & guard)
    return {demand: guard for demand, guard in moves.items() if (guard & twice).satisfiable()}


class PairOrder(Generic[M]):
    """Implication between pairs, from that between their members."""

    def __init__(
        self,
        members: Order[M],
        total: bool,
        budget: Budget,
        signature: Callable[[M], Signature] | None = None,
    ) -> None:
        """`total` says that every node has a successor."""
        self._members, self._total, self._budget = members, total, budget
        self._signature = signature
        self._implies: dict[tuple[Pair[M], Pair[M]], bool] = {}

    def tidy(self, pair: Pair[M]) -> Pair[M] | None:
        """The same demand without idle slots, or None if plainly nothing meets it."""
        members = self._members
        required, optional, rest = pair
        if any(member == members.bottom for member, _ in required):
            return None
        if optional:
            narrowed = ((members.beyond(member, rest), count) for member, count in optional)
            optional = slots(slot for slot in narrowed if slot[0] != members.bottom)
        if self._total and not optional:
            if not required and rest == members.bottom:
                return None
            if required == ((rest, 1),):
                required = ()
        return Pair(required, optional, rest)

    def simplified(self, moves: dict[Pair[M], Guard]) -> dict[Pair[M], Guard]:
        """Fewer moves that allow the same."""
        if len(moves) < 2:
            return moves
        moves = self._weakest(moves)
        merged = self._merged(moves)
        return moves if len(merged) == len(moves) else self._weakest(merged)

    def _weakest(self, moves: dict[Pair[M], Guard]) -> dict[Pair[M], Guard]:
        of_member, bottom = self._signature, self._members.bottom
        # The member that accepts nothing implies all others, and so has no finite signature.
        if of_member is None or any(pair.rest == bottom for pair in moves):
            return weakest(moves, self.implies, self._budget)

        def signature(pair: Pair[M]) -> Signature:
            """What some successor is asked, and, complemented, what all but a few are."""
            rest = of_member(pair.rest)
            return rest.union((~tag for tag in rest), *(of_member(m) for m, _ in pair.required))

        return weakest(moves, self.implies, self._budget, signature)

    def _merged(self, moves: dict[Pair[M], Guard]) -> dict[Pair[M], Guard]:
        """Joins the pairs that have one guard and differ in one required slot."""
        kept: dict[Pair[M], Guard] = {}
        holes: dict[tuple[Guard, Pair[M]], tuple[Pair[M], M]] = {}
        stack = list(reversed(moves.items()))
        for pair, guard in self._budget.drain(stack):
            for member, _ in self._budget.each(pair.required):
                others = tuple((m, n - (m == member)) for m, n in pair.required)
                hole = pair._replace(required=tuple(slot for slot in others if slot[1]))
                twin, filling = holes.get((guard, hole), (pair, member))
                if twin != pair and kept.get(twin) == guard:
                    del kept[twin]
                    joined = slots([*hole.required, (self._members.join(member, filling), 1)])
                    stack.append((hole._replace(required=joined), guard))
                    break
                holes[guard, hole] = pair, member
            else:
                offer(kept, self.tidy(pair) or pair, guard)
        return kept

    def implies(self, first: Pair[M], second: Pair[M]) -> bool:
        """Whether the slots of `first` can be moved to those of `second`."""
        known = self._implies.get((first, second))
        if known is None:
            known = self._implies[first, second] = self._compare(first, second)
        return known

    def _compare(self, first: Pair[M], second: Pair[M]) -> bool:
        implies = self._members.implies
        self._budget.spend()
        if not implies(first.rest, second.rest):
            return False
        given = first.required
        if self._total and not given and not first.optional:
            given = ((first.rest, 1),)
        # Two matchings, one that fills the required slots and one that places all that the rest
        # does not take, can be made into one that does both (Mendelsohn and Dulmage).
        fillers = [
            [i for i, (member, _) in enumerate(self._budget.each(given)) if implies(member, wanted)]
            for wanted, _ in second.required
        ]
        if not _saturates([n for _, n in second.required], fillers, [n for _, n in given]):
            return False
        widened = ((self._members.join(member, second.rest), n) for member, n in second.optional)
        room = (*second.required, *widened)
        counts, places = [], []
        for group, start in ((given, 0), (first.optional, len(second.required))):
            for member, count in group:
                if not implies(member, second.rest):
                    counts.append(count)
                    places.append(
                        [j for j in range(start, len(room)) if implies(member, room[j][0])]
                    )
        return _saturates(counts, places, [n for _, n in room])


def _saturates(needs: list[int], allowed: list[list[int]], spare: list[int]) -> bool:
    """Whether each need can be met in full from the supplies that it is allowed."""
    if not all(allowed) or sum(needs) > sum(spare):
        return False
    users: list[dict[int, int]] = [{} for _ in spare]  # for each supply, who takes how much
    for start, need in enumerate(needs):
        while need:
            # Search for a chain of takers who each switch to another supply.
            chains: dict[int, list[tuple[int, int]]] = {start: []}
            takers = [start]
            chain = None
            for taker in takers:
                for supply in allowed[taker]:
                    if spare[supply]:
                        chain = [*chains[taker], (taker, supply)]
                        break
                    for rival, amount in users[supply].items():
                        if amount and rival not in chains:
                            chains[rival] = [*chains[taker], (taker, supply)]
                            takers.append(rival)
                if chain:
                    break
            if chain is None:
                return False
            given_up = [(rival, supply) for (_, supply), (rival, _) in pairwise(chain)]
            amount = min(need, spare[chain[-1][1]], *(users[s][rival] for rival, s in given_up))
            for taker, supply in chain:
                users[supply][taker] = users[supply].get(taker, 0) + amount
            for rival, supply in given_up:
                users[supply][rival] -= amount
            spare[chain[-1][1]] -= amount
            need -= amount
    return True
