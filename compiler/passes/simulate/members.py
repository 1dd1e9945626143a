"""Members of pairs during simulation, in disjunctive normal form."""

from __future__ import annotations

from functools import reduce
from typing import TypeAlias

from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import And, Node, Or, State, Workspace
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.subsumption import offer
from qctl.compiler.passes.simulate.tracker import Tags, Tracker

Member: TypeAlias = int
Cubes: TypeAlias = dict[Tags, Guard]


class Members:
    """A member offers a successor some *cubes*: tags to inherit, if its letter is in a guard.

    What only concerns the successor's letter is all in the guard, so that conjunctions which
    contradict themselves vanish at once. Members are interned as numbers.
    """

    top: Member = 0
    bottom: Member = 1

    def __init__(self, space: Workspace, tracker: Tracker) -> None:
        self._space, self._tracker, self._guards = space, tracker, space.guards
        self.cubes: list[Cubes] = []
        self._numbers: dict[frozenset[tuple[Tags, Guard]], Member] = {}
        self.with_cubes({frozenset(): self._guards.true})
        self.with_cubes({})
        self._of: dict[Node, Member] = {}
        self.opposite: dict[int, Tags] = {}  # the tags of a conjunct's negation
        self._meets: dict[tuple[Member, Member], Member] = {}
        self._joins: dict[tuple[Member, Member], Member] = {}
        self._implies: dict[tuple[Member, Member], bool] = {}

    def of(self, node: Node) -> Member:
        """The member for a Boolean graph over states and marks."""
        return fold(node, self._combine, self._of)

    def _combine(self, node: Node, operands: list[Member]) -> Member:
        if isinstance(node, State):
            return self.entering(node)
        result = self.top if isinstance(node, And) else self.bottom
        for operand in operands:
            result = (self.join if isinstance(node, Or) else self.meet)(result, operand)
        return result

    def entering(self, node: Node) -> Member:
        """The member with one cube, for a transition, a state or a mark."""
        tracker, allowed, kept = self._tracker, [], []
        for tag in sorted(tracker.tags([node])):
            conjunct = tracker.nodes.get(tag)
            if conjunct is not None:
                allowed.append(self._guards.allowed(conjunct))
            if conjunct is None or not self._guards.is_local(conjunct):
                kept.append(tag)
                self._note_opposite(conjunct)
        guard = self._guards.all(allowed)
        return self.with_cubes({frozenset(kept): guard} if guard.satisfiable() else {})

    def _note_opposite(self, conjunct: Node | None) -> None:
        opposite = conjunct and self._space.duals.get(conjunct)
        if conjunct and opposite and conjunct.index not in self.opposite:
            tags = self._tracker.tags([opposite])
            if tags <= self._tracker.nodes.keys():
                self.opposite[conjunct.index] = tags

    def meet(self, first: Member, second: Member) -> Member:
        if first > second:
            first, second = second, first
        if first in (self.top, second):
            return second
        known = self._meets.get((first, second))
        if known is None:
            cubes: Cubes = {}
            pairs = self._space.budget.pairs(self.cubes[first].items(), self.cubes[second].items())
            for (tags, guard), (more, other) in pairs:
                both = guard & other
                if both.satisfiable() and not self._contradictory(union := tags | more):
                    offer(cubes, union, both)
            known = self._meets[first, second] = self.with_cubes(self._irredundant(cubes))
        return known

    def join(self, first: Member, second: Member) -> Member:
        if (first, second) not in self._joins:
            cubes = dict(self.cubes[first])
            for tags, guard in self.cubes[second].items():
                offer(cubes, tags, guard)
            self._joins[first, second] = self.with_cubes(self._irredundant(cubes))
        return self._joins[first, second]

    def beyond(self, member: Member, other: Member) -> Member:
        cubes = self.cubes[member].items()
        left = ((tags, self._uncovered(tags, guard, self.cubes[other])) for tags, guard in cubes)
        return self.with_cubes({tags: guard for tags, guard in left if guard.satisfiable()})

    def common(self, member: Member) -> Tags:
        """The tags that all its cubes have, and so does every member that implies it."""
        return reduce(frozenset.intersection, self.cubes[member])

    def implies(self, first: Member, second: Member) -> bool:
        if first == second or second == self.top:
            return True
        known = self._implies.get((first, second))
        if known is None:
            weaker = self.cubes[second]
            known = self._implies[first, second] = not any(
                self._uncovered(tags, guard, weaker).satisfiable()
                for tags, guard in self.cubes[first].items()
            )
        return known

    def _uncovered(self, tags: Tags, guard: Guard, cubes: Cubes) -> Guard:
        """The letters of a cube on which none of `cubes` asks for less."""
        for fewer, other in self._space.budget.scan(cubes.items()):
            if fewer <= tags:
                guard = other.imp_strict(guard)
        return guard

    def _contradictory(self, tags: Tags) -> bool:
        opposite = self.opposite
        return any(opposite[tag] <= tags for tag in opposite.keys() & tags)

    def _irredundant(self, cubes: Cubes) -> Cubes:
        if len(cubes) < 2:
            return cubes
        kept: Cubes = {}
        for tags in sorted(cubes, key=len):
            if self._uncovered(tags, cubes[tags], kept).satisfiable():
                kept[tags] = cubes[tags]
        return kept

    def with_cubes(self, cubes: Cubes) -> Member:
        """The member that offers just these."""
        member = self._numbers.setdefault(frozenset(cubes.items()), len(self.cubes))
        if member == len(self.cubes):
            self.cubes.append(cubes)
        return member
