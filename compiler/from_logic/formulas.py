"""Formulas of the core language to automata (Laroussinie and Markey, Theorems 31 to 36)."""

from __future__ import annotations

import time
from functools import cached_property

from qctl.base.runtime.recursion import Recursive, each
from qctl.compiler.automata.automaton import (
    FALSE,
    TRUE,
    Node,
    State,
)
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.from_logic.fixpoints import Fixpoints
from qctl.compiler.from_logic.paths import some_path
from qctl.compiler.from_logic.quantifiers import exists
from qctl.compiler.from_logic.stages import Stage
from qctl.compiler.from_logic.translator import WORDS, AbstractTranslator
from qctl.compiler.passes.complement import dual
from qctl.frontend.formulas.syntax import FIXPOINTS, Formula, Op, is_ctl_operator


class Translator(AbstractTranslator):
    """Chooses the translation of each operator.

    CTL costs a state for each temporal operator. On words, E and A say nothing, so LTL does too.
    Each universal operator is the dual of its negation.
    """

    @cached_property
    def _fixpoints(self) -> Fixpoints:
        return Fixpoints(self)

    def _translate(self, formula: Formula) -> Recursive[Node]:
        space, op = self.space, formula.op
        result: Node
        if op in (Op.TRUE, Op.FALSE):
            result = TRUE if op is Op.TRUE else FALSE
        elif op is Op.PROP:
            result = space.literal(formula.name)
        elif op in (Op.AND, Op.OR):
            parts = yield from each(map(self.transition, formula.operands))
            result = space.all(parts) if op is Op.AND else space.any(parts)
        elif op is Op.AT_LEAST:
            result = self.at_least(formula.count, (yield self.member(formula.operand)))
        elif op is Op.ONCE:
            result = self._once((yield self.transition(formula.operand)))
        elif op in FIXPOINTS:
            result = yield self._fixpoints.transition(formula)
        elif op is Op.EXISTS:
            result = yield exists(self, formula)
        elif op in (Op.E, Op.A) and (self.trees == WORDS or not formula.operand.is_path):
            result = yield self.transition(formula.operand)
        elif op in (Op.X, Op.F, Op.U):
            result = yield from self._temporal(formula)
        elif op is Op.E and is_ctl_operator(formula):
            result = yield from self._temporal(formula.operand)
        elif op is Op.E:
            result = yield some_path(self, formula.operand)
        else:
            result = self._dual(formula, (yield self.transition(self.negated(formula))))
        return result

    def _dual(self, formula: Formula, opposite: Node) -> Node:
        start = time.perf_counter()
        result = dual(self.space, opposite)
        if self.observe is not None and formula.op is Op.FORALL:
            before, after = self.starting(opposite), self.starting(result)
            self.observe(Stage("complement", before, after, after, time.perf_counter() - start))
        return result

    def _temporal(self, path: Formula) -> Recursive[Node]:
        """E of one temporal operator: Theorem 31, with the paper's two slips put right."""
        space = self.space
        if path.op is Op.X:
            return self.at_least(1, (yield self.member(path.operand)))
        *first, last = yield from each(map(self.transition, path.operands))
        until = path.op in (Op.F, Op.U)
        outer, inner = (space.any, space.all) if until else (space.all, space.any)
        return space.loop(
            int(until), lambda state: outer([last, inner([*first, self.at_least(1, state)])])
        )

    def _once(self, here: Node) -> Node:
        """Exactly one node of the subtree satisfies `here`."""
        space = self.space
        somewhere = space.loop(1, lambda state: space.any([here, self.at_least(1, state)]))
        nowhere = dual(space, space.entering(somewhere))

        def unfold(once: State) -> Node:
            below = (
                space.branch(Pair(((once, 1),), (), nowhere))
                if self.trees.arity is None
                else self.at_least(1, once)
            )
            now = space.all([here, self.all_but(0, nowhere)])
            return space.any([now, space.all([dual(space, here), below])])

        return space.loop(1, unfold)
