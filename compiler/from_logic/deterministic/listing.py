"""From an Emerson–Lei automaton of latches to a parity automaton with its states listed.

Most values of the latches differ in nothing that matters. A mark that lasts settles a part of the
acceptance condition for good, and then the monitors that only that part needed can be dropped. So a
state is what remains of the condition, with the values of the latches that influence it.

Parity comes last, from the Zielonka tree of the marks of each strongly connected component
(Casares, Colcombet and Fijalkow, "Optimal transformations of games and automata using Muller
conditions"). A step depends only on the highest node of the tree at which a mark leaves the current
branch, so the letters are split once for each depth, and never by sets of marks.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from qctl.base.games.conditions import ALWAYS, NEVER, Acceptance, Condition, inf
from qctl.base.games.zielonka_tree import Leaf, ZielonkaTree
from qctl.base.graphs.bitsets import mask, members
from qctl.base.graphs.cycles import components
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants
from qctl.base.solvers.bdd import Diagram
from qctl.base.solvers.bdd.transfer import transferring
from qctl.compiler.automata.automaton import Workspace
from qctl.compiler.automata.latched import Latched, cone, outcomes
from qctl.compiler.automata.table import Nonalternating, Row, SuccessorTuple
from qctl.compiler.from_logic.translator import WORDS


class _State(NamedTuple):
    condition: Acceptance
    marks: dict[int, Diagram]  # the letters on which each mark of the condition is shown
    successors: dict[int, Diagram]


def parity_table(automaton: Latched, space: Workspace) -> Nonalternating:
    """A deterministic word automaton for the same language. It may be exponentially larger."""
    bdd, budget = automaton.bdd, space.budget
    states, start = _reachable(automaton, budget)
    homes: dict[int, tuple[frozenset[int], ZielonkaTree, int]] = {}  # component, tree and root
    for component in map(frozenset, components([start], lambda s: states[s].successors, budget)):
        root = 0
        for state in map(states.__getitem__, component):
            inner = bdd.any(g for target, g in state.successors.items() if target in component)
            root |= mask(m for m, shown in state.marks.items() if (shown & inner).satisfiable())
        condition = Condition("emerson-lei", len(automaton.marks), state.condition)
        homes |= dict.fromkeys(component, (component, ZielonkaTree(condition, budget), root))

    def steps(source: int, leaf: Leaf) -> Iterator[tuple[int, Leaf, int, Diagram]]:
        """Each target, with its leaf, the priority and the letters."""
        (component, tree, root), (_, marks, successors) = homes[source], states[source]
        levels, rest = [], bdd.true
        for outer, inner in pairwise(tree.branch(root, leaf)):
            leaving = bdd.any(marks[mark] for mark in members(outer & ~inner))
            levels.append((tree.step(root, leaf, outer & ~inner), rest & leaving))
            rest &= ~leaving
        levels.append((tree.step(root, leaf, 0), rest))
        for target, letters in successors.items():
            if target not in component:
                yield target, (), 0, letters
                continue
            yield from ((target, *step, letters & guard) for step, guard in budget.each(levels))

    signals = {number: space.guards.variable(name) for name, number in automaton.signals.items()}
    guard_of = transferring(signals, space.guards.true)
    found: Numbering[tuple[int, Leaf]] = Numbering([(0, ()), (start, ())])
    rows: list[Row] = []
    for source, leaf in found:
        budget.states = len(found)
        row: Row = {}
        rows.append(row)
        for target, after, priority, letters in steps(source, leaf) if source else ():
            if letters.satisfiable():
                demand = SuccessorTuple(
                    ((0, (found((target, after)), priority)),) if target else ()
                )
                row[demand] = row.get(demand, space.guards.false) | guard_of(letters)
    rows[0] = {SuccessorTuple(()): space.guards.true}
    return Nonalternating(space, WORDS, (found((start, ())),), rows)


def _reachable(automaton: Latched, budget: Budget) -> tuple[list[_State], int]:
    """The states that can still accept, and the initial one. State 0 accepts every word."""
    bdd, updates, lasting = automaton.bdd, automaton.updates, automaton.lasting

    @cache
    def remaining(condition: Acceptance, begun: int) -> Acceptance:
        return condition.substituted(lambda mark: ALWAYS if begun >> mark & 1 else inf(mark))

    @cache
    def relevant(condition: Acceptance) -> tuple[list[int], list[int]]:
        """The marks that it mentions, and the latches that influence those."""
        marks = sorted({part.mark for part in descendants(condition) if part.op in ("inf", "fin")})
        needed = cone(bdd, updates, (automaton.marks[mark] for mark in marks))
        return marks, [variable for variable in needed if variable in updates]

    start = automaton.condition.formula, 0
    found, states = Numbering([(ALWAYS, 0), start]), []
    for condition, values in found:
        budget.states = len(found)
        marks, latches = relevant(condition)
        cube, successors = bdd.cube(members(values), latches), dict[int, Diagram]()
        for outcome, letters in outcomes(bdd, [updates[v].restrict(cube) for v in latches], budget):
            after = mask(latches[place] for place in members(outcome))
            left = remaining(condition, mask(m for m, v in lasting.items() if after >> v & 1))
            if left is not NEVER:
                target = found((left, after & mask(relevant(left)[1])))
                successors[target] = successors.get(target, bdd.false) | letters
        shown = {mark: automaton.marks[mark].restrict(cube) for mark in marks}
        states.append(_State(condition, shown, successors))
    return states, found(start)
