"""Laws that remove a name from a block of existential quantifiers."""

from __future__ import annotations

from qctl.frontend.formulas.syntax import (
    FALSE,
    RESERVED,
    TRUE,
    Formula,
    Op,
    conjunction,
    disjunction,
    make,
    negation,
    prop,
)
from qctl.frontend.rewriting.blocks import Block, assembled
from qctl.frontend.rewriting.boolean import Codes
from qctl.frontend.rewriting.occurrences import joined


def one_polarity(block: Block) -> Formula | None:
    """`exists p. f` is f with true for p if p is only positive, and with false if only negative."""
    values = dict.fromkeys(block.named(~block.reads.negative), TRUE)
    values |= dict.fromkeys(block.named(~block.reads.positive), FALSE)
    return block.over(block.occurrences.substituted(block.body, values)) if values else None


def expansion(block: Block) -> Formula | None:
    """`exists p. f` is `f[true] | f[false]` if f reads p only *now*. Applied where f is small."""
    occurrences = block.occurrences
    for name in block.named(~block.reads.far):
        bit = occurrences.bit(name)
        reading = [f for f in block.others if occurrences.free(f) & bit]
        if block.cheap_to_split(reading, name):
            cases = disjunction(_cofactors(conjunction(reading), name, block))
            rest = [f for f in block.others if not occurrences.free(f) & bit]
            return block.over(assembled(block.invariants, [*rest, cases]))
    return None


def _cofactors(formula: Formula, name: str, block: Block) -> list[Formula]:
    """What is left of `formula` at a node where `name` is true, and at one where it is false."""
    substituted = block.occurrences.substituted
    return [substituted(formula, {name: value}, only_now=True) for value in (TRUE, FALSE)]


def definition(block: Block, codes: Codes) -> Formula | None:
    """`exists p. AG(p <-> f) & g` is g with f for p, if p is not free in f.

    The equivalence may be spelt in any way whose cases for p and for !p are f and !f, or as two
    invariants.
    """
    occurrences = block.occurrences
    reads = [occurrences.reads(f) for f in block.invariants]
    both = joined(reads)
    for name in block.named(both.positive_now & both.negative_now):
        bit = occurrences.bit(name)
        cases = [
            _cofactors(invariant, name, block)
            for invariant, read in zip(
                block.invariants, occurrences.budget.scan(reads), strict=True
            )
            if read.now & ~read.far & bit
        ]
        if_false = {codes.of(case) for _, case in cases}
        for if_true, _ in cases:
            if -codes.of(if_true) in if_false:
                return block.over(occurrences.substituted(block.body, {name: if_true}))
    return None


def greatest_solution(block: Block) -> Formula | None:
    """`exists p. AG(p -> f) & g` is g with `nu p. f` for p, if p is positive in f and g.

    This is Ackermann's lemma if p is not free in f, and Knaster and Tarski's theorem if g is p.
    It applies to !p as it does to p. In f, p must occur only where a fixpoint variable may.
    """
    occurrences = block.occurrences
    always = joined(map(occurrences.reads, block.invariants))
    others = joined(map(occurrences.reads, block.others))
    for positive, bounded in (
        (True, ~(always.negative_far | others.negative)),
        (False, ~(always.positive_far | others.positive)),
    ):
        for name in block.named(bounded):
            if (solved := _solved(block, name, positive)) is not None:
                return solved
    return None


def _solved(block: Block, name: str, positive: bool) -> Formula | None:
    occurrences, variable = block.occurrences, prop(name)
    bit, literal = occurrences.bit(name), variable if positive else negation(variable)
    bounds, kept = [], []
    for invariant in block.invariants:
        reads = occurrences.reads(invariant)
        if not (reads.negative if positive else reads.positive) & bit:
            kept.append(invariant)
            continue
        if not block.cheap_to_split([invariant], name):
            return None
        holds, fails = _cofactors(invariant, name, block)[:: 1 if positive else -1]
        bounds.append(holds)
        kept.append(disjunction([literal, fails]))
    greatest = conjunction(bounds)
    if occurrences.reads(greatest).sealed & bit:
        return None
    if occurrences.free(greatest) & bit:
        # No other fixpoint's variable is free under a quantifier, so this name captures nothing.
        inner = prop(f"{RESERVED}fixpoint {name}")
        occurrences.mask([inner.name])
        body = occurrences.substituted(greatest, {name: inner if positive else negation(inner)})
        greatest = make(Op.NU, body, data=inner.name)
    value = greatest if positive else occurrences.negated(greatest)
    return block.over(occurrences.substituted(assembled(kept, block.others), {name: value}))
