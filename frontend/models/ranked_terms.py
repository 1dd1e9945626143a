"""Finite ranked trees, as values, as text and as Kripke structures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, LimitExceeded
from qctl.base.runtime.recursion import descendants
from qctl.base.runtime.suggestions import mention
from qctl.frontend.models.kripke import Kripke

SYMBOL = r"(?:[^\s(),\-]|-(?!>))++"  # the names of symbols, and of states in Timbuk's files
MOST_NODES = 1_000_000  # of a term that is written out


class RankedTerm:
    """A symbol applied to terms. They may be shared, so `size` may be exponential."""

    __slots__ = ("operands", "size", "symbol")

    def __init__(self, symbol: str, operands: Sequence[RankedTerm]) -> None:
        self.symbol, self.operands = symbol, operands
        self.size: int = 1 + sum(operand.size for operand in operands)

    def __str__(self) -> str:
        """The text that `parse_term` reads."""
        if self.size > MOST_NODES:
            raise LimitExceeded(f"the term has more than {MOST_NODES:,} nodes")
        pieces: list[str] = []
        stack: list[str | RankedTerm] = [self]
        while stack:
            item = stack.pop()
            pieces.append(item if isinstance(item, str) else item.symbol)
            if isinstance(item, RankedTerm) and item.operands:
                stack.append(")")
                for operand in reversed(item.operands):
                    stack += [operand, ", "]
                stack[-1] = "("
        return "".join(pieces)

    def model(self, symbols: Iterable[str]) -> Kripke:
        """A state for each shared subterm, with the positions of its children as actions."""
        numbers = {term: number for number, term in enumerate(descendants(self))}
        edges = [
            [(str(position), numbers[child]) for position, child in enumerate(term.operands)]
            for term in numbers
        ]
        return Kripke.build(symbols, [[term.symbol] for term in numbers], edges)


def term_at(model: Kripke, root: int, budget: Budget) -> RankedTerm:
    """The term at a state of a model that is as `RankedTerm.model` makes it."""
    labels = model.letters()
    terms: dict[int, RankedTerm] = {}
    for state, *others in components([root], model.successors, budget):
        name, edges = mention(model.names[state]), model.edges(state)
        if others or state in model.successors(state):
            raise InputError(f"the automaton reads finite trees, but the state {name} is on a loop")
        if len(labels[state]) != 1:
            raise InputError(f"the state {name} needs exactly one label: its symbol")
        children = {action or "0": target for action, target in edges}
        positions = list(map(str, range(len(edges))))
        if children.keys() != set(positions):
            raise InputError(f"the edges of the state {name} need the actions 0, 1… in turn")
        terms[state] = RankedTerm(labels[state][0], [terms[children[p]] for p in positions])
    return terms[root]
