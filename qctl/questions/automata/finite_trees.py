"""The family of automata on finite ranked trees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from qctl.backend.emptiness.finite import terms as search
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.compiler.automata.automaton import Trees
from qctl.compiler.automata.sizes import Size
from qctl.compiler.finite.terms import boolean, determinization, reduction
from qctl.compiler.finite.terms.nfta import Nfta
from qctl.compiler.formats.timbuk import write_timbuk
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.ranked_terms import RankedTerm, term_at
from qctl.frontend.parsing.words import parse_term
from qctl.questions.automata.acceptor import Written
from qctl.questions.automata.finite import FiniteAcceptor

if TYPE_CHECKING:
    from qctl.pictures import Picture

_MOST_QUOTED = 200  # nodes of a term in a message


@dataclass(frozen=True, repr=False)
class FiniteTrees(FiniteAcceptor):
    """Its class is the terms over its symbols. Two automata meet over the union of theirs."""

    nfta: Nfta
    trees = Trees("finite")
    reads = "finite ranked trees"

    def __post_init__(self) -> None:
        object.__setattr__(self, "propositions", tuple(self.nfta.arities))

    def union(self, other: Self, budget: Budget) -> Self:
        return type(self)(boolean.union(self.nfta, other.nfta, budget))

    def intersect(self, other: Self, budget: Budget) -> Self:
        with budget.during("intersection"):
            return type(self)(boolean.intersection(self.nfta, other.nfta, budget))

    def complement(self, budget: Budget) -> Self:
        with budget.during("complementation"):
            return type(self)(boolean.complement(self.nfta, budget))

    def reduce(self, budget: Budget) -> Self:
        return type(self)(reduction.reduced(self.nfta, budget))

    def project(self, hidden: Sequence[str], budget: Budget) -> Self:
        return type(self)(boolean.projection(self.nfta, hidden, budget))

    def determinize(self, budget: Budget) -> Self:
        with budget.during("the subset construction"):
            return type(self)(determinization.bottom_up(self.nfta, budget))

    def determinize_top_down(self, budget: Budget) -> Self:
        with budget.during("the subset construction"):
            result = determinization.top_down(reduction.trimmed(self.nfta, budget), budget)
        if find := search.find_missing(self.nfta, result, budget):
            term = find()
            shown = term if term.size <= _MOST_QUOTED else "a large term"
            raise InputError(
                f"no deterministic top-down automaton has this language: it lacks {shown}, "
                "though each path of that is a path of some accepted term"
            )
        return type(self)(result)

    def minimize(self, budget: Budget) -> Self:
        return type(self)(reduction.minimal(self.nfta, budget))

    def find_tree(self, budget: Budget) -> Callable[[], Written] | None:
        return self._written(search.find_term(self.nfta, budget))

    def find_rejected(self, budget: Budget) -> Callable[[], Written] | None:
        return self._written(search.find_rejected(self.nfta, budget))

    def find_missing(self, other: Self, budget: Budget) -> Callable[[], Written] | None:
        return other._written(search.find_missing(self.nfta, other.nfta, budget))

    def _written(self, find: Callable[[], RankedTerm] | None) -> Callable[[], Written] | None:
        def written() -> Written:
            assert find is not None
            term = find()
            return Written("term", term.size, term.__str__, lambda: term.model(self.propositions))

        return find and written

    def accepts(self, model: Kripke, budget: Budget) -> bool:
        terms = [term_at(model, state, budget) for state in model.initial]
        return all(search.accepts(self.nfta, term, budget) for term in terms)

    def accepts_text(self, text: str, kind: str | None, budget: Budget) -> bool:
        if kind == "word":
            return super().accepts_text(text, kind, budget)
        return search.accepts(self.nfta, parse_term(text, self.nfta.arities, budget), budget)

    def size(self, budget: Budget) -> Size:
        """`boolean` is the most rules for one state, and `existential` the most children."""
        rules = self.nfta.rules
        most = max(Counter(rule.target for rule in rules).values(), default=0)
        widest = max((len(rule.children) for rule in rules), default=0)
        return Size(self.nfta.states, most, widest, 0, 1)

    def text(self, extension: str | None, budget: Budget) -> str:
        if extension not in (None, "", ".timbuk"):
            raise InputError(
                "an automaton on finite ranked trees is saved as .timbuk, .svg, .png or .dot"
            )
        with budget.during("writing"):
            return write_timbuk(self.nfta, budget)

    def picture(self, budget: Budget) -> Picture:
        from qctl.pictures.finite import tree_picture

        return tree_picture(self.nfta, budget)
