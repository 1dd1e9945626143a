"""Automata whose threads remember something, which is how every new condition is reached."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias

from qctl.base.graphs.cycles import Edge
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import Node
from qctl.compiler.automata.stored import Atom, Classical, OrderedWorkspace, substituted

Copy: TypeAlias = tuple[int, int]  # a state, and what its thread remembers
START: Copy = (-1, 0)


def with_memory(
    automaton: Classical, update: Callable[[Copy, Atom], Iterable[tuple[int, int]]], budget: Budget
) -> tuple[Classical, list[Copy]]:
    """The automaton whose states are the reachable copies, and those copies.

    `update` gives a thread's choices when it follows an atom: each a new memory, and new marks.
    """
    space = OrderedWorkspace(budget)
    written = list(zip(automaton.transitions.thaw(space), automaton.atoms, strict=True))
    copies = Numbering([START], budget)

    def choices(copy: Copy, atom: Atom) -> Node:
        return space.any(
            Atom(atom.direction, copies((atom.state, memory)) - 1, marks).node(space)
            for memory, marks in update(copy, atom)
        )

    built = [substituted(space, *written[c[0] + 1], partial(choices, c)) for c in copies]
    return automaton.holding(built), copies.keys[1:]


def edges_of(automaton: Classical) -> list[Edge]:
    """The source, the target and the marks of each atom."""
    rows = enumerate(automaton.atoms[1:])
    return list(dict.fromkeys((s, atom.state, atom.marks) for s, atoms in rows for atom in atoms))


def state_marks(automaton: Classical) -> list[int] | None:
    """The marks of each state, if all the atoms of a state have the same."""
    found = [{atom.marks for atom in atoms} for atoms in automaton.atoms[1:]]
    return None if any(len(marks) > 1 for marks in found) else [sum(marks) for marks in found]


def with_marks_on_states(automaton: Classical, budget: Budget) -> tuple[Classical, list[int]]:
    """The automaton with one set of marks for all the atoms of each state, and those sets.

    Where needed, a state is split by the marks with which it is entered, and shows them late.
    """
    if (marks := state_marks(automaton)) is not None:
        return automaton, marks
    entered = {target: marks for _, target, marks in reversed(edges_of(automaton))}

    def update(copy: Copy, atom: Atom) -> list[tuple[int, int]]:
        return [(entered.get(atom.state, 0) if copy == START else atom.marks, copy[1])]

    result, copies = with_memory(automaton, update, budget)
    return result, [marks for _, marks in copies]
