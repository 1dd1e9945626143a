"""A MONA program as two-valued formulas over finite sets."""

from __future__ import annotations

from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import run
from qctl.frontend.formulas.program import Program
from qctl.frontend.formulas.weak import (
    BOOLEAN,
    POSITION,
    Kind,
    Query,
    Topology,
    Weak,
    atom,
    both,
    exists,
)
from qctl.frontend.lowering.mona import universes
from qctl.frontend.lowering.mona.formulas import Formulas
from qctl.frontend.lowering.mona.meaning import conjunction, joined
from qctl.frontend.lowering.mona.relations import member


class Outcomes(NamedTuple):
    """Where a program is true, and where it is false. Variables are numbered as declared."""

    true: Query
    false: Query
    defined: Query


def lower_program(program: Program, budget: Budget) -> Outcomes:
    """Assertions and the restrictions of free variables decide where the program is defined."""
    lowering = Formulas(program, budget)
    whole = conjunction([run(lowering.formula(each), budget) for each in program.formulas])
    conditions = [whole.defined]
    conditions += [
        run(lowering.formula(each), budget).as_restriction for each in program.assertions
    ]
    for number, variable in enumerate(program.variables):
        inside = universes.within(program, number, variable.sort, lowering.regions([variable]))
        conditions += [(inside,), run(lowering.restriction(variable), budget)]
    defined = both(*_extent(lowering), *joined(conditions))
    orders = tuple(variable.sort for variable in program.variables)
    domain = Topology(program.on_trees, is_finite=False)
    formulas = both(defined, whole.value), both(defined, ~whole.value), defined
    return Outcomes(*[Query(formula, orders, domain) for formula in formulas])


def _extent(lowering: Formulas) -> list[Weak]:
    """`allpos` and `lastpos` say where the word or the tree ends, and no value lies beyond."""
    program = lowering.program
    if program.extent is None:
        return []
    extent, p = program.variables.index(program.extent), len(program.variables)
    conditions = []
    if program.extent.sort != POSITION:
        closed = lowering.closed_part(p, extent)
        conditions.append(exists(p, program.extent.sort, closed, atom(Kind.SAME, p, extent)))

    def beyond(x: int) -> Weak:
        is_last = program.variables[extent].sort == POSITION
        return atom(Kind.LESS, extent, x) if is_last else ~member(x, extent)

    for number, variable in enumerate(program.variables):
        if variable.sort == POSITION:
            conditions.append(~beyond(number))
        elif variable.sort != BOOLEAN:
            conditions.append(~exists(p, POSITION, member(p, number), beyond(p)))
    return conditions
