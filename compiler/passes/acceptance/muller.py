"""From any Emerson–Lei condition to a Muller condition."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from operator import or_

from qctl.base.games.conditions import Condition
from qctl.base.graphs.bitsets import members
from qctl.base.graphs.cycles import Edge, cyclic_parts
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.compiler.automata.automaton import Node
from qctl.compiler.automata.stored import Atom, Classical, OrderedWorkspace, substituted
from qctl.compiler.passes.acceptance.memory import edges_of, with_marks_on_states

MAX_MULLER = 1_000_000  # sets times marks


def to_muller(automaton: Classical, of_states: bool, budget: Budget) -> Classical:
    """List the accepting sets that a thread can see: of states, or else of the present marks."""
    condition, space = automaton.condition, OrderedWorkspace(budget)
    meanings = [1 << mark for mark in range(condition.count)]  # of the new marks, in the old ones

    def marked(state: int, atom: Atom) -> Node:
        return atom._replace(marks=1 << state).node(space)

    if of_states:
        automaton, meanings = with_marks_on_states(automaton, budget)
        start, *states = automaton.transitions.thaw(space)
        for state, atoms in enumerate(automaton.atoms[1:]):
            states[state] = substituted(space, states[state], atoms, partial(marked, state))
        automaton = automaton.holding([start, *states], automaton.names)
    table = []
    for tried, seen in enumerate(budget.each(_cycle_marks(edges_of(automaton), budget))):
        if tried * len(meanings) > MAX_MULLER:
            raise InputError(
                "a Muller condition lists every accepting set, and this automaton has more than "
                f"{tried - 1} sets to consider; convert to parity, rabin or streett instead"
            )
        if condition.accepts(reduce(or_, (meanings[mark] for mark in members(seen)), 0)):
            table.append(seen)
    return replace(automaton, condition=Condition.muller(len(meanings), sorted(table)))


def _cycle_marks(edges: list[Edge], budget: Budget) -> Iterator[int]:
    """The marks of each strongly connected set of edges, once each."""
    tried: set[int] = set()
    found: set[int] = set()
    pending = [-1]  # the marks that are allowed
    for allowed in budget.drain(pending):
        kept = [edge for edge in budget.scan(edges) if not edge[2] & ~allowed]
        for part in cyclic_parts(kept, budget):
            if (marks := reduce(or_, (edge[2] for edge in part))) not in found:
                found.add(marks)
                yield marks
                fewer = [rest for m in members(marks) if (rest := marks ^ 1 << m) not in tried]
                tried.update(fewer)
                pending += fewer
