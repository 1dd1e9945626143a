"""Propositional quantifiers: simulate, then project (Laroussinie and Markey, Theorem 32)."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.base.runtime.scheduler import Race, restarting
from qctl.compiler.automata.automaton import Alternating, Literal, Node
from qctl.compiler.automata.table import Nonalternating
from qctl.compiler.from_logic.stages import Observer, Stage
from qctl.compiler.from_logic.translator import AbstractTranslator
from qctl.compiler.passes.constant_labels import reduced_projection
from qctl.compiler.passes.project import project
from qctl.compiler.passes.reduce import reduce_table
from qctl.compiler.passes.simulate.construction import simulate
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, block, outermost

DETERMINISATION, SAFRA = "deterministic word automata", "Safra trees"
_FIRST_TRY = 500_000  # units of work: most games of two players end without a restart


def exists(translator: AbstractTranslator, formula: Formula) -> Recursive[Node]:
    """The transition of a block of existential quantifiers, which one simulation serves."""
    space, scope = translator.space, translator.scope
    hidden, body = block(formula)
    placeholders = translator.placeholders()
    body = yield placeholders.outside(body, scope, scope.mask(hidden))
    meanings = yield from translator.meanings(placeholders)
    table = yield from projection(translator, body, hidden)

    def fill(node: Node, operands: list[Node]) -> Node:
        if isinstance(node, Literal):
            return placeholders.filling(node, meanings)
        return space.rebuild(node, operands)

    result = table.alternating().initial
    return space.copier(fill)(result) if meanings else result


def projection(
    translator: AbstractTranslator, body: Formula, hidden: list[str]
) -> Recursive[Nonalternating]:
    """A reduced table for the trees that satisfy `body` under some labelling by `hidden`."""
    if translator.observe is None and translator.has_universal_paths(body):
        yield from each(map(translator.transition, outermost(body, _is_quantified)))
        return _either_way(translator, body, hidden)
    automaton = translator.starting((yield translator.transition(body)))
    return _hiding(automaton, hidden, translator.observe)


def _is_quantified(formula: Formula) -> bool:
    return formula.op in QUANTIFIERS


def _either_way(translator: AbstractTranslator, body: Formula, hidden: list[str]) -> Nonalternating:
    """Determinising nearly always wins, but its normal form can be exponential."""
    from qctl.compiler.from_logic.deterministic.branches import determinised

    budget = translator.space.budget

    def table(transition: Callable[[Formula], Recursive[Node]]) -> Nonalternating:
        return _hiding(translator.starting(run(transition(body), budget)), hidden, None)

    race: Race[Nonalternating] = Race(budget)
    directly = partial(table, partial(determinised, translator))
    race.enter(DETERMINISATION, restarting(directly, budget, _FIRST_TRY, 4), share=8)
    race.enter(SAFRA, restarting(partial(table, translator.transition), budget))
    return race.run()


def _hiding(automaton: Alternating, hidden: list[str], observe: Observer | None) -> Nonalternating:
    """The two passes in one; for an observer, one after the other, so that each can be seen."""
    if observe is None:
        return reduced_projection(automaton, hidden)

    def report(name: str, operand: Alternating, table: Nonalternating) -> Nonalternating:
        reduced = reduce_table(table)
        seconds = time.perf_counter() - start
        observe(Stage(name, operand, table.alternating(), reduced.alternating(), seconds))
        return reduced

    start = time.perf_counter()
    simulated = report("simulation", automaton, simulate(automaton))
    start = time.perf_counter()
    return report("projection", simulated.alternating(), project(simulated, hidden))
