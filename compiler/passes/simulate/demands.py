"""What one move asks of the successors: a pair on unranked trees, a tuple on ranked ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from typing import Protocol, TypeAlias, TypeVar

from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import Branch, Node, Step, Workspace
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.automata.subsumption import PairOrder, weakest
from qctl.compiler.automata.table import Choice, Demand, SuccessorTuple
from qctl.compiler.passes.simulate.members import Member, Members
from qctl.compiler.passes.simulate.products import product

D = TypeVar("D")


class Demands(Protocol[D]):
    """Demands on members. A list of them is their disjunction."""

    @property
    def top(self) -> D: ...
    def of(self, atom: Node) -> Iterable[D]: ...
    def meet(self, first: D, second: D) -> Iterable[D]: ...
    def simplified(self, moves: dict[D, Guard]) -> dict[D, Guard]: ...
    def resolved(self, demand: D, choice: Callable[[Member], Choice]) -> Demand: ...


class Pairs:
    """The demands on unranked trees."""

    def __init__(self, members: Members, total: bool, budget: Budget) -> None:
        self._members, self._budget = members, budget
        self._order = PairOrder(members, total, budget, members.common)
        self.top = Pair((), (), members.top)
        self.simplified = self._order.simplified
        self._meets: dict[tuple[Pair[Member], Pair[Member]], list[Pair[Member]]] = {}

    def of(self, atom: Node) -> list[Pair[Member]]:
        assert isinstance(atom, Branch)
        return self._tidied([atom.pair.map(self._members.of)])

    def meet(self, first: Pair[Member], second: Pair[Member]) -> list[Pair[Member]]:
        known = self._meets.get((first, second))
        if known is None:
            if self._order.implies(first, second):
                known = [first]
            elif self._order.implies(second, first):
                known = [second]
            else:
                known = self._tidied(product(first, second, self._members, self._budget))
            self._meets[first, second] = known
        return known

    def resolved(self, demand: Pair[Member], choice: Callable[[Member], Choice]) -> Demand:
        return demand.map(choice)

    def _tidied(self, pairs: list[Pair[Member]]) -> list[Pair[Member]]:
        return [pair for pair in map(self._order.tidy, pairs) if pair is not None]


# The tags that the successors inherit, each as `tag * arity + direction`, and the number of a
# `_Letters`: for each direction that is constrained, the letters that its successor may have.
Directed: TypeAlias = tuple[frozenset[int], int]
_Letters: TypeAlias = tuple[tuple[int, Guard], ...]


class SuccessorTuples:
    """The demands on ranked trees. A conjunction is a union of tags, and implication inclusion."""

    top: Directed = frozenset(), 0

    def __init__(self, members: Members, arity: int, space: Workspace) -> None:
        self._members, self._arity = members, arity
        self._budget, self._true = space.budget, space.guards.true
        self._letters: Numbering[_Letters] = Numbering([()])
        self._meets: dict[tuple[int, int], int | None] = {}
        self._inherited: dict[frozenset[int], dict[int, frozenset[int]]] = {}  # by direction
        self._opposite: dict[int, frozenset[int]] = {}

    def of(self, atom: Node) -> Iterator[Directed]:
        assert isinstance(atom, Step)
        members, direction = self._members, atom.direction

        def directed(tags: Iterable[int]) -> frozenset[int]:
            return frozenset(tag * self._arity + direction for tag in tags)

        for tags, guard in members.cubes[members.of(atom.operands[0])].items():
            for tag in tags & members.opposite.keys():
                self._opposite[tag * self._arity + direction] = directed(members.opposite[tag])
            yield directed(tags), 0 if guard.valid() else self._letters(((direction, guard),))

    def meet(self, first: Directed, second: Directed) -> tuple[Directed, ...]:
        letters = self._both(first[1], second[1])
        if letters is None:
            return ()
        tags, opposite = first[0] | second[0], self._opposite
        if opposite and any(opposite[tag] <= tags for tag in opposite.keys() & tags):
            return ()
        return ((tags, letters),)

    def _both(self, first: int, second: int) -> int | None:
        """The conjunction of two `_Letters`, or None if it leaves some successor no letter."""
        if not first or not second:
            return first or second
        if (first, second) not in self._meets:
            both = dict(self._letters.keys[first])
            for direction, guard in self._budget.each(self._letters.keys[second]):
                both[direction] = guard & both.get(direction, guard)
            possible = all(guard.satisfiable() for guard in both.values())
            letters = tuple(sorted(both.items(), key=itemgetter(0)))
            self._meets[first, second] = self._letters(letters) if possible else None
        return self._meets[first, second]

    def simplified(self, moves: dict[Directed, Guard]) -> dict[Directed, Guard]:
        if len(moves) < 2:
            return moves
        return weakest(moves, self._implies, self._budget, itemgetter(0))

    def _implies(self, first: Directed, second: Directed) -> bool:
        return second[0] <= first[0] and self._both(first[1], second[1]) == first[1]

    def resolved(self, demand: Directed, choice: Callable[[Member], Choice]) -> Demand:
        letters = dict(self._letters.keys[demand[1]])
        if demand[0] not in self._inherited:
            tags: dict[int, list[int]] = {}
            for tag in self._budget.scan(demand[0]):
                tags.setdefault(tag % self._arity, []).append(tag // self._arity)
            self._inherited[demand[0]] = {way: frozenset(own) for way, own in tags.items()}
        inherited = self._inherited[demand[0]]
        steps = []
        for way in sorted({*inherited, *letters}):
            cube = {inherited.get(way, frozenset()): letters.get(way, self._true)}
            steps.append((way, choice(self._members.with_cubes(cube))[0]))
        return SuccessorTuple(tuple(steps))
