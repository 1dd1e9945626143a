"""Boolean operations and projection on automata on ranked trees. Bienvenu, Theorems 92 to 94."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import product

from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.compiler.finite.terms.nfta import Nfta, RankedRule, all_terms, joint_arities, renumbered
from qctl.compiler.finite.terms.reduction import minimal, trimmed

_MOST_COMPLETE = 10_000  # rules in a complement that is made deterministic


def union(first: Nfta, second: Nfta, budget: Budget) -> Nfta:
    """The states of both, side by side."""
    numbers = range(first.states, first.states + second.states)
    final = first.final | {numbers[state] for state in second.final}
    rules = first.rules + renumbered(budget.each(second.rules), numbers)
    return Nfta(joint_arities(first, second), numbers.stop, rules, final)


def intersection(first: Nfta, second: Nfta, budget: Budget) -> Nfta:
    """The useful pairs of states, found from the top down."""
    arities = joint_arities(first, second)
    mine, theirs = first.sources(), second.sources()
    pairs = Numbering(budget.pairs(sorted(first.final), sorted(second.final)))
    final = frozenset(range(len(pairs)))
    rules = []
    for target, (left, right) in enumerate(pairs):
        budget.states = target
        for symbol, tuples in mine[left].items():
            for both in budget.each(product(tuples, theirs[right].get(symbol, ()))):
                children = tuple(map(pairs, zip(*both, strict=True)))
                rules.append(RankedRule(symbol, children, target))
    return trimmed(Nfta(arities, len(pairs), tuple(rules), final), budget)


def complement(nfta: Nfta, budget: Budget) -> Nfta:
    """The minimal automaton with a sink, and the other final states.

    Completing a symbol of arity k takes nᵏ rules. Where that is too many, the result is not
    deterministic: a child that cannot save its node from the sink gets a state for any term.
    """
    nfta = minimal(nfta, budget)
    sink, anything = nfta.states, nfta.states + 1
    rules = list(nfta.rules)
    is_small = sum(anything ** min(n, 64) for n in nfta.arities.values()) <= _MOST_COMPLETE
    rest = range(anything) if is_small else [anything]
    for symbol, prefix in _dead_prefixes(nfta, budget):
        for suffix in product(rest, repeat=nfta.arities[symbol] - len(prefix)):
            rules.append(RankedRule(symbol, prefix + suffix, sink))  # noqa: PERF401
    if not is_small:
        rules += renumbered(all_terms(nfta.arities).rules, [anything])
    final = frozenset(range(anything)) - nfta.final
    return trimmed(Nfta(nfta.arities, anything + 1, tuple(rules), final), budget)


def _dead_prefixes(nfta: Nfta, budget: Budget) -> Iterator[tuple[str, tuple[int, ...]]]:
    """The shortest lists of first children that no rule has. The sink counts as a state."""
    live = dict.fromkeys(
        (symbol, children[:length])
        for symbol, children, _ in nfta.rules
        for length in range(len(children) + 1)
    )
    yield from ((symbol, ()) for symbol in nfta.arities if (symbol, ()) not in live)
    for symbol, prefix in live:
        if len(prefix) < nfta.arities[symbol]:
            longer = ((symbol, (*prefix, state)) for state in range(nfta.states + 1))
            yield from (entry for entry in budget.each(longer) if entry not in live)


def projection(nfta: Nfta, hidden: Collection[str], budget: Budget) -> Nfta:
    """Make the hidden symbols interchangeable. They need one arity. Adds no states."""
    if len({nfta.arities[symbol] for symbol in hidden}) > 1:
        raise InputError("hidden symbols stand in for each other, so they need the same arity")
    rules = dict.fromkeys(
        rule._replace(symbol=symbol)
        for rule in nfta.rules
        for symbol in budget.each(hidden if rule.symbol in hidden else [rule.symbol])
    )
    return replace(nfta, rules=tuple(rules))
