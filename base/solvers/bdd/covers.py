"""Sums of products for BDDs. Minato, "Fast Generation of Prime-Irredundant Covers from Binary
Decision Diagrams"."""

from __future__ import annotations

from typing import TypeAlias

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, run
from qctl.base.solvers.bdd.diagrams import Diagrams
from qctl.base.solvers.bdd.handles import Diagram

Cube: TypeAlias = tuple[tuple[int, bool], ...]  # variables with their values
_Cover: TypeAlias = tuple[list[Cube], Diagram]  # cubes, and their disjunction


def cover(bdd: Diagrams, function: Diagram, budget: Budget) -> list[Cube]:
    """Sorted cubes whose disjunction is the function. No cube or literal can be left out."""
    known: dict[tuple[Diagram, Diagram], _Cover] = {}

    def between(lower: Diagram, upper: Diagram) -> Recursive[_Cover]:
        if not lower.satisfiable():
            return [], bdd.false
        if upper.valid():
            return [()], bdd.true
        if (lower, upper) not in known:
            number = min(lower, upper, key=bdd.top).node_var()
            assert number is not None
            cubes: list[Cube] = []
            covered, variable = bdd.false, bdd.variables[number]
            for value, literal in ((True, variable), (False, ~variable)):
                needed = lower.restrict(literal) & ~upper.restrict(~literal)
                own, union = yield between(needed, upper.restrict(literal))
                cubes += (((number, value), *cube) for cube in own)
                covered |= literal & union
            own, union = yield between((lower & ~covered).exists(variable), upper.forall(variable))
            known[lower, upper] = budget.scan(cubes + own), covered | union
        return known[lower, upper]

    return sorted(tuple(sorted(cube)) for cube in run(between(function, function), budget)[0])
