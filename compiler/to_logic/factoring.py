"""Write a disjunction of conjunctions with its common parts taken out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, run
from qctl.frontend.formulas.syntax import (
    FALSE,
    TRUE,
    Formula,
    Op,
    conjunction,
    disjunction,
    flatten,
)


def all_of(parts: Iterable[Formula]) -> Formula:
    """The conjunction, with no conjunction among its operands."""
    return conjunction(operand for part in parts for operand in flatten(Op.AND, part))


def any_of(parts: Iterable[Formula]) -> Formula:
    """The disjunction, with no disjunction among its operands."""
    return disjunction(operand for part in parts for operand in flatten(Op.OR, part))


def factored(alternatives: Iterable[Formula], budget: Budget) -> Formula:
    """Their disjunction. The conjunct that most of them share is taken out first."""
    terms = [flatten(Op.AND, term) for term in alternatives if term is not FALSE]
    return run(_factored([[part for part in term if part is not TRUE] for term in terms], budget))


def _factored(terms: list[list[Formula]], budget: Budget) -> Recursive[Formula]:
    if not all(terms):
        return TRUE
    groups = []
    while terms:
        counts = Counter(part for term in budget.each(terms) for part in term)
        ((common, most),) = counts.most_common(1)
        if most == 1:
            break
        sharing = [term for term in terms if common in term]
        terms = [term for term in terms if common not in term]
        counts = Counter(part for term in sharing for part in term)
        outside = [part for part in sharing[0] if counts[part] == most]
        inside = [[part for part in term if counts[part] < most] for term in sharing]
        groups.append(all_of([*outside, (yield _factored(inside, budget))]))
    return any_of([*map(conjunction, terms), *groups])
