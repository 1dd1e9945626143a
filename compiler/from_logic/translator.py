"""What the translations of all operators share: each subformula's transition, built once.

The translation of one operator takes an `AbstractTranslator`, and asks it for the operands.
`formulas.Translator` completes the class, by choosing the translation for each operator.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Self

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.compiler.automata.automaton import (
    FALSE,
    LEAF,
    TRUE,
    Alternating,
    Node,
    Trees,
    Workspace,
)
from qctl.compiler.from_logic.placeholders import Placeholders, unused_numbers
from qctl.compiler.from_logic.stages import Observer
from qctl.compiler.passes.complement import dual
from qctl.frontend.formulas.nnf import Normaliser
from qctl.frontend.formulas.scope import Scope
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, Op, is_ctl_operator, outermost

WORDS = Trees("total", 1)


def is_universal(formula: Formula) -> bool:
    """Whether this is A with a path formula that is beyond CTL."""
    return formula.op is Op.A and formula.operand.is_path and not is_ctl_operator(formula)


class AbstractTranslator(ABC):
    """Translates `root`, its parts and their negations, each once, for one class of trees."""

    def __init__(
        self,
        root: Formula,
        space: Workspace,
        trees: Trees,
        observe: Observer | None = None,
    ) -> None:
        self.space, self.trees, self.observe = space, trees, observe
        self.scope = Scope(root)
        self.negated = Normaliser().negated
        self._simulations = unused_numbers(root)
        self._transitions: dict[Formula, Node] = {}
        self._members: dict[Formula, Node] = {}

    def automaton(self, formula: Formula) -> Alternating:
        """The automaton that accepts the trees whose root satisfies `formula`."""
        return self.starting(run(self.transition(formula), self.space.budget))

    def starting(self, transition: Node) -> Alternating:
        return Alternating(self.space, self.trees, (transition,))

    def transition(self, formula: Formula) -> Recursive[Node]:
        """The transition that holds exactly where `formula` does."""
        if formula not in self._transitions:
            self._transitions[formula] = yield from self._translate(formula)
        return self._transitions[formula]

    def member(self, formula: Formula) -> Recursive[Node]:
        """The state, on no cycle with its user, that accepts exactly where `formula` holds."""
        if formula not in self._members:
            opposite = self._members.get(self.negated(formula))
            self._members[formula] = (
                self.space.entering((yield self.transition(formula)))
                if opposite is None
                else dual(self.space, opposite)
            )
        return self._members[formula]

    def placeholders(self) -> Placeholders:
        return Placeholders(self.negated, next(self._simulations))

    def meanings(self, placeholders: Placeholders) -> Recursive[dict[Formula, Node]]:
        """The transition of each part that has a placeholder."""
        parts = list(placeholders.parts.values())
        return dict(zip(parts, (yield from each(map(self.transition, parts))), strict=True))

    def at_least(self, count: int, member: Node) -> Node:
        """`member` accepts `count` successors or more."""
        space = self.space
        if self.trees.arity is None:
            return space.at_least(count, member)
        if count != 1:
            return FALSE if count else TRUE
        step = space.step(0, member)
        return step if self.trees == WORDS else space.all([space.literal(LEAF, False), step])

    def all_but(self, count: int, member: Node) -> Node:
        """`member` rejects `count` successors or fewer."""
        return dual(self.space, self.at_least(count + 1, dual(self.space, member)))

    def has_universal_paths(self, formula: Formula) -> bool:
        """Whether, outside its quantifiers, it has an A that a simulation would determinise."""
        tops = outermost(formula, lambda part: part.op in QUANTIFIERS or is_universal(part))
        return self.trees == Trees() and any(map(is_universal, tops))

    def on_words(self, path: Formula) -> Self:
        """A translator of an LTL formula, for words, in the same workspace."""
        return type(self)(path, self.space, WORDS)

    @abstractmethod
    def _translate(self, formula: Formula) -> Recursive[Node]:
        """The transition of a formula that has not been met before."""
