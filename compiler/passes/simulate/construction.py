"""Simulation: removing alternation (Laroussinie and Markey, Theorem 25).

A run of an alternating automaton may send several copies to one node. The new automaton has one
*macro-state* there, for all their transitions, and each of its moves satisfies their conjunction.
That is the subset construction, and on finite trees it is all. On infinite trees, a set does not
tell which copy came from which: `AG EF p` has an `EF p` pending for ever, both where each one is
fulfilled and where one never is. So a macro-state also holds a state of the *tracker*, a
deterministic parity automaton that reads, along a branch, which copy went on to which. It accepts
just if every *thread* of copies does, and its priorities are the new automaton's.

A run of the new automaton thus spells out a run of the old one in which all threads accept.
Conversely, if the old one accepts a tree, it wins the membership game, which is a parity game, with
a positional strategy. Copies that meet at a node in one state then behave alike, so that nothing
is lost in merging them, and the strategy's choices at each node are one move of the macro-state.

A move is dropped on the letters where another asks less of the successors: the other's threads are
among its own, and so accept if its own do.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Generic

from qctl.base.graphs.numbering import Numbering
from qctl.compiler.automata.automaton import Alternating
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.subsumption import offer
from qctl.compiler.automata.table import Choice, Nonalternating, Row, no_demand
from qctl.compiler.passes.simulate.demands import D, Demands, Pairs, SuccessorTuples
from qctl.compiler.passes.simulate.members import Member, Members
from qctl.compiler.passes.simulate.moves import Moves
from qctl.compiler.passes.simulate.safra import Forest
from qctl.compiler.passes.simulate.tracker import NOTHING, Macro, Tracker


def simulate(automaton: Alternating, hidden: Iterable[str] = ()) -> Nonalternating:
    """A non-alternating automaton that accepts the same trees, for any alternating one.

    A state is the set of obligations that reach a node, with a tracker that checks their threads
    along the branch: 2^O(nd log nd) of them for n states and d priorities. On ranked trees, an
    automaton that makes no choices gives a deterministic one.

    With `hidden` it is `project(simulate(automaton), hidden)`, less the moves that hiding makes
    redundant and all the states that only they reach.

    A call that runs out of its allowance of work keeps its rows, and the next goes on from there.
    """
    space, hidden = automaton.space, tuple(hidden)
    key = "simulation", automaton.trees, automaton.entries, hidden
    with space.budget.during("simulation"):
        if key not in space.resumable:
            space.resumable[key] = _begin(automaton, hidden)
        table: Nonalternating = space.resumable[key]()
        space.resumable[key] = lambda: table
    return table


def _begin(automaton: Alternating, hidden: tuple[str, ...]) -> Callable[[], Nonalternating]:
    space, trees, tracker = automaton.space, automaton.trees, Tracker(automaton)
    members = Members(space, tracker)
    if trees.arity is None:
        pairs = Pairs(members, trees.kind == "total", space.budget)
        return _Simulation(automaton, hidden, tracker, members, pairs).table
    tuples = SuccessorTuples(members, trees.arity, space)
    return _Simulation(automaton, hidden, tracker, members, tuples).table


class _Simulation(Generic[D]):
    """A row is a macro-state, and the letters that the parent allows it."""

    def __init__(
        self,
        automaton: Alternating,
        hidden: tuple[str, ...],
        tracker: Tracker,
        members: Members,
        demands: Demands[D],
    ) -> None:
        space = automaton.space
        self._automaton, self._tracker, self._members = automaton, tracker, members
        self._demands, self._moves = demands, Moves(space, demands)
        self._hide = space.guards.hiding(hidden) if hidden else None
        self._found = Numbering([(NOTHING, space.guards.true)], space.budget)
        self._rows: list[Row] = [{no_demand(automaton.trees): space.guards.true}]
        self._follow = cache(tracker.follow)
        self._factors: dict[Macro, list[int]] = {}
        self._choices: dict[tuple[Forest, Member], Choice] = {}

    def table(self) -> Nonalternating:
        """Build the rows that are still missing."""
        space, rows = self._automaton.space, self._rows
        entries = []
        for entry in self._automaton.entries:
            start = self._choice((), self._members.entering(entry))
            entries.append(start[0][0] if start else self._found((NOTHING, space.guards.false)))
        while len(rows) < len(self._found):
            space.budget.states = len(rows)
            rows.append(self._row(*self._found.keys[len(rows)]))
        return Nonalternating(space, self._automaton.trees, tuple(entries), rows)

    def _row(self, macro: Macro, allowed: Guard) -> Row:
        if allowed.valid():
            moves = self._moves.of_all(self._tracker.obligations(macro))
        else:
            if macro not in self._factors:
                self._factors[macro] = self._moves.factors(self._tracker.obligations(macro))
            moves = self._moves.on(allowed, self._factors[macro])
        if self._hide is not None:
            moves = self._demands.simplified({d: self._hide(guard) for d, guard in moves.items()})
        row: Row = {}
        choice = partial(self._choice, macro.forest)
        for demand, guard in self._automaton.space.budget.each(moves.items()):
            offer(row, self._demands.resolved(demand, choice), guard)
        return row

    def _choice(self, forest: Forest, member: Member) -> Choice:
        if (forest, member) not in self._choices:
            targets = set()
            cubes = self._members.cubes[member]
            for tags, allowed in self._automaton.space.budget.each(cubes.items()):
                macro, priority = self._follow(forest, tags)
                targets.add((self._found((macro, allowed)), priority))
            self._choices[forest, member] = tuple(sorted(targets))
        return self._choices[forest, member]
