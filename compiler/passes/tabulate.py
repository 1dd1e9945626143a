"""From the stored form to a table with the same states and marks, and back."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from itertools import groupby
from typing import TypeAlias

from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import TRUE, Node, Workspace
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.letters import Letters
from qctl.compiler.automata.moves import conjoined
from qctl.compiler.automata.stored import Atom, Classical
from qctl.compiler.automata.subsumption import offer
from qctl.compiler.automata.table import Demand, Nonalternating, Row, SuccessorTuple

Move: TypeAlias = tuple[Atom, ...]  # sorted
Moves: TypeAlias = dict[Move, Guard]  # no guard is empty


class _Alternates(Exception):
    """A move has two atoms with one direction."""


def moves_of(automaton: Classical, letters: Letters, may_alternate: bool = True) -> list[Moves]:
    """Each of the `transitions` in disjunctive normal form, which may be exponentially longer."""
    guards, budget = letters.guards, letters.space.budget

    def label(guard: Guard) -> Moves:
        return {(): guard} if guard.satisfiable() else {}

    def both(first: Moves, second: Moves) -> Moves:
        moves = _minimal(conjoined(first, second, _union, budget), budget)
        for move in () if may_alternate else moves:
            if len(move) > 1 and len({atom.direction for atom in move}) < len(move):
                raise _Alternates
        return moves

    def every(parts: list[Moves]) -> Moves:
        if len(parts) != 2:  # labels are joined all at once, and rule out the most, so come first
            labels = [part[()] for part in parts if part.keys() == {()}]
            others = sorted((part for part in parts if part.keys() != {()}), key=len)
            parts = [label(guards.all(labels)), *others]
        return reduce(both, parts)

    def some(parts: list[Moves]) -> Moves:
        moves: Moves = {}
        for part in parts:
            for move, guard in budget.scan(part.items()):
                offer(moves, move, guard)
        return _minimal(moves, budget)

    return automaton.transitions.evaluate(
        lambda name, positive: label(guards.allowed(letters.literal(name, positive))),
        lambda atom: {(atom,): guards.true},
        every,
        some,
    )


def tabulate(automaton: Classical, space: Workspace) -> Nonalternating | None:
    """The table, or None as soon as a move sends two threads to one child.

    State s has row s + 1. The automaton accepts what any one of the entries does.
    """
    try:
        start, *states = moves_of(automaton, Letters(space, automaton.alphabet), False)
    except _Alternates:
        return None

    def demand(move: Move) -> Demand:
        return SuccessorTuple(tuple((way, (state + 1, marks)) for way, state, marks in move))

    rows: list[Row] = [{SuccessorTuple(()): space.guards.true}]
    rows += ({demand(move): guard for move, guard in moves.items()} for moves in states)
    entries = dict.fromkeys(move[0].state + 1 if move else 0 for move in start)
    return Nonalternating(space, automaton.trees, tuple(entries), rows, automaton.condition)


def written_out(table: Nonalternating, like: Classical) -> Classical:
    """The inverse of `tabulate`, with the alphabet and the names of `like`."""
    space, letters = table.space, Letters(table.space, like.alphabet)

    def move(demand: Demand, guard: Guard) -> Node:
        assert isinstance(demand, SuccessorTuple)
        atoms = (Atom(way, row - 1, marks).node(space) for way, (row, marks) in demand.steps)
        return space.all([letters.label(guard), space.all(atoms)])

    start = space.any(Atom(0, row - 1).node(space) if row else TRUE for row in table.entries)
    states = [space.any(move(*item) for item in row.items()) for row in table.rows[1:]]
    assert table.condition is not None
    return replace(like, condition=table.condition).holding([start, *states], like.names)


def _union(first: Move, second: Move) -> list[Move]:
    return [tuple(sorted({*first, *second})) if first else second]


def _minimal(moves: Moves, budget: Budget) -> Moves:
    """Take from each move the letters on which a part of it will do."""
    if len(moves) < 2 or len(set(map(len, moves))) < 2:
        return moves
    shorter: list[tuple[frozenset[Atom], Guard]] = []
    for _, group in groupby(sorted(moves, key=len), key=len):
        level = []
        for move in group:
            atoms = frozenset(move)
            for part, guard in budget.scan(shorter):
                if part < atoms:
                    moves[move] &= ~guard
            level.append((atoms, moves[move]))
        shorter += level
    return {move: guard for move, guard in moves.items() if guard.satisfiable()}
