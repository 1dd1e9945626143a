"""Refutation by counting, which finds what resolution and BDDs need exponential time for.

If some clauses share no literal, each needs a true literal of its own. If those literals fall into
groups in which at most one can be true, the clauses must be matched with distinct groups. Where
Hall's theorem forbids that, the clauses have no model.

The root's conditions are tried. So are the invariants, but only on total trees: they bind the nodes
below the root, and a leaf has none.
"""

from __future__ import annotations

from collections import defaultdict

from qctl.backend.emptiness.engine import Search
from qctl.backend.emptiness.tableau import Tableau
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import GaveUp, Steps


def matching(tableau: Tableau) -> Search:
    """Answer "empty" if the conditions on a single node leave no such matching, or give up."""
    everywhere = [tableau.invariants] if tableau.trees.kind == "total" else []
    for signals in (tableau.initial, *everywhere):
        clauses = [tableau.circuit.flatten(False, [one]) for one in tableau.budget.each(signals)]
        if not (yield from _can_match(_candidates(clauses, tableau.budget), tableau.budget)):
            return None
    raise GaveUp


def _candidates(clauses: list[list[int]], budget: Budget) -> list[list[int]]:
    """For some clauses that share no literal, the groups of their literals. Both are greedy."""
    excluded: defaultdict[int, dict[int, None]] = defaultdict(dict)
    for clause in clauses:
        if len(clause) == 2:
            excluded[-clause[0]][-clause[1]] = excluded[-clause[1]][-clause[0]] = None
    owners: dict[int, int] = {}  # for each literal, its clause
    chosen: list[list[int]] = []
    for clause in sorted(clauses, key=len, reverse=True):
        if all(literal in excluded and literal not in owners for literal in clause):
            owners.update(dict.fromkeys(clause, len(chosen)))
            chosen.append(clause)
    groups: dict[int, int] = {}  # for each literal, the first of its group
    for first in owners:
        if first not in groups:
            groups[first], group = first, [first]
            for other in budget.each(excluded[first]):
                is_free = other not in groups and owners.get(other, owners[first]) != owners[first]
                if is_free and all(member in excluded[other] for member in group):
                    groups[other] = first
                    group.append(other)
    return [[groups[literal] for literal in clause] for clause in chosen]


def _can_match(candidates: list[list[int]], budget: Budget) -> Steps[bool]:
    """Whether every row can have a candidate of its own, by shortest augmenting paths."""
    holder: dict[int, int] = {}
    held: dict[int, int] = {}
    for start in range(len(candidates)):
        wanted_by: dict[int, int] = {}
        rows, free = [start], None
        for row in rows:  # the list grows meanwhile
            for group in budget.scan(candidates[row]):
                if group not in wanted_by:
                    wanted_by[group] = row
                    if group in holder:
                        rows.append(holder[group])
                    else:
                        free = group
            if free is not None:
                break
        else:
            return False
        while free is not None:
            row = holder[free] = wanted_by[free]
            held[row], free = free, held.get(row)
        yield
    return True
