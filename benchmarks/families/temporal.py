"""Satisfiability families in CTL, LTL, CTL*, the μ-calculus and QCTL."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from benchmarks.cases import Group
from benchmarks.families.text import (
    Sentence,
    at_most_one,
    every,
    increment,
    names,
    satisfiability,
    some,
)


def ctl_counter(n: int) -> Sentence:
    """Every path counts in n bits, so a model has 2^n states."""
    bits = names("b", n)
    return (
        f"{every(f'!{bit}' for bit in bits)} & AG {increment(bits, 'AX')} & AF {every(bits)}",
        True,
    )


def ctl_induction(n: int) -> Sentence:
    """A token goes round a ring of n places, yet some path never brings it back."""
    ring = names("p", n)
    passes = every(f"{a} -> AX {b}" for a, b in pairwise([*ring, "p0"]))
    return f"p0 & AG {passes} & EF EG !p0", False


def ctl_response(n: int) -> Sentence:
    """Each of n events leads to the next, yet the last can be avoided."""
    events = names("p", n)
    chain = every(f"AG({a} -> AF {b})" for a, b in pairwise(events))
    return f"p0 & {chain} & EG !{events[-1]}", False


def ctl_scheduler(n: int) -> Sentence:
    """n processes can always ask, are always served in the end, and are served one at a time."""
    rules = every(f"EX r{i} & EX !r{i} & (r{i} -> AF g{i})" for i in range(n))
    return f"AG {rules} & AG {at_most_one(names('g', n))}", True


def ltl_counter(n: int) -> Sentence:
    """A counter of n bits that never shows all ones."""
    bits = names("b", n)
    return (
        f"{every(f'!{bit}' for bit in bits)} & G {increment(bits, 'X')} & G !{every(bits)}",
        False,
    )


def ltl_fairness(n: int) -> Sentence:
    """n events recur, one at a time."""
    events = names("p", n)
    return f"{every(f'G F {event}' for event in events)} & G {at_most_one(events)}", True


def ltl_response(n: int) -> Sentence:
    """Each of n events leads to the next; the first recurs, and the last stops."""
    events = names("p", n)
    chain = every(f"G({a} -> F {b})" for a, b in pairwise(events))
    return f"G F p0 & {chain} & F G !{events[-1]}", False


def _streett(n: int) -> str:
    return every(f"G F {a} -> G F {b}" for a, b in pairwise(names("p", n)))


def ltl_streett(n: int) -> Sentence:
    """The same, with strong fairness in place of response."""
    return f"G F p0 & {_streett(n)} & F G !p{n - 1}", False


def ltl_delay(n: int) -> Sentence:
    """q repeats p after n steps; p recurs, and q stops."""
    return f"G(p <-> {'X ' * n}q) & G F p & F G !q", False


def ltl_untils(n: int) -> Sentence:
    """n untils, nested to the left."""
    return "(" * n + "p0" + "".join(f" U p{i + 1})" for i in range(n)) + " & G !p0", True


def ltl_pigeons(n: int) -> Sentence:
    """n + 1 events happen in n steps, one at a time."""
    events = names("p", n + 1)
    soon = every(some("X " * step + event for step in range(n)) for event in events)
    return f"{soon} & G {at_most_one(events)}", False


def star_streett(n: int) -> Sentence:
    """All paths obey a chain of n strong fairness conditions, and one breaks its consequence."""
    return f"A{_streett(n)} & EF E(G F p0 & F G !p{n - 1})", False


def star_limit(n: int) -> Sentence:
    """n events always stay possible, yet no path has them all recur: paths are limit-closed."""
    events = names("p", n)
    stops = some(f"F G !{event}" for event in events)
    return f"{every(f'AG EF {event}' for event in events)} & A{stops}", False


def star_choices(n: int) -> Sentence:
    """Each of n events recurs on some path, and on every path one of them stops."""
    events = names("p", n)
    stops = some(f"F G !{event}" for event in events)
    return f"{every(f'E(G F {event})' for event in events)} & A{stops}", True


def _parity(priorities: list[str], modality: str) -> str:
    """The highest of these propositions that recurs has an even place in the list."""
    binders = "".join(f"{'mu' if i % 2 else 'nu'} Z{i}. " for i in reversed(range(len(priorities))))
    return f"({binders}{some(f'{name} & {modality}Z{i}' for i, name in enumerate(priorities))})"


def mu_parity(n: int) -> Sentence:
    """All paths meet a parity condition of n priorities, and each priority occurs."""
    priorities = names("p", n)
    occur = every(f"mu Y. {name} | <>Y" for name in priorities)
    always = f"(nu W. {at_most_one(priorities)} & <>true & []W)"
    return f"{_parity(priorities, '[]')} & {occur} & {always}", True


def mu_monotone(n: int) -> Sentence:
    """n alternating fixpoints hold, and fail when their propositions are weakened."""
    weaker = f"(nu W. {every(f'p{i} -> q{i}' for i in range(n))} & []W)"
    return f"{_parity(names('p', n), '<>')} & {weaker} & !{_parity(names('q', n), '<>')}", False


def qctl_successors(n: int) -> Sentence:
    """n successors can be told apart, yet there are fewer."""
    marks = names("q", n)
    apart = f"{every(f'EX {mark}' for mark in marks)} & AX {at_most_one(marks)}"
    return f"(exists {', '.join(marks)}. {apart}) & EX{{<{n}}} true", False


def qctl_unique(n: int) -> Sentence:
    """Each of n propositions holds in exactly one descendant, and in the order of their numbers."""
    events = names("p", n)
    unique = every(f"forall q. EF({event} & q) -> AG({event} -> q)" for event in events)
    order = every(f"EF({a} & EX EF {b})" for a, b in pairwise(events))
    return f"{unique} & {order}", True


def qctl_clocks(n: int) -> Sentence:
    """p holds at every n-th level, but not at every 2n-th."""

    def periodic(period: int) -> str:
        phases = names("c", period)
        ticks = every(f"{a} -> AX {b}" for a, b in pairwise([*phases, "c0"]))
        return f"(exists {', '.join(phases)}. c0 & AG({ticks} & (c0 -> p)))"

    return f"{periodic(n)} & !{periodic(2 * n)}", False


def qctl_alternation(n: int) -> Sentence:
    """n alternating quantifiers each define EX of the last, which is EX n times; it is denied."""
    text = f"(q{n} <-> {'EX ' * n}q0)"
    for i in range(n, 0, -1):
        defined = f"AG(q{i} <-> EX q{i - 1})"
        text = (
            f"(exists q{i}. {defined} & {text})" if i % 2 else f"(forall q{i}. {defined} -> {text})"
        )
    return f"!{text}", False


def qctl_fixpoints(n: int) -> Sentence:
    """n nested least fixpoints, written with quantifiers, differ from n nested EF."""
    quantified = plain = "p0"
    for i in range(1, n + 1):
        quantified = f"(forall z{i}. AG(((p{i} & {quantified}) | EX z{i}) -> z{i}) -> z{i})"
        plain = f"EF(p{i} & {plain})"
    return f"{quantified} ^ {plain}", False


_TIMED = "From the text to the answer, without start-up, for every tool."
_beside_spot = partial(satisfiability, peers=["spot"])

CTL = Group(
    "ctl",
    "CTL satisfiability",
    _TIMED,
    [
        satisfiability(ctl_counter, 3, 8, 12),
        satisfiability(ctl_induction, 4, 32, 256),
        satisfiability(ctl_response, 4, 32, 256),
        satisfiability(ctl_scheduler, 2, 6, 12),
    ],
)
LTL = Group(
    "ltl",
    "LTL satisfiability",
    _TIMED,
    [
        _beside_spot(ltl_counter, 3, 8, 12),
        _beside_spot(ltl_fairness, 4, 16, 30),
        _beside_spot(ltl_response, 4, 9, 20),
        _beside_spot(ltl_streett, 3, 8, 14),
        _beside_spot(ltl_delay, 4, 12, 20),
        _beside_spot(ltl_untils, 4, 10, 20),
        _beside_spot(ltl_pigeons, 3, 6, 8),
    ],
)
FIXPOINT = Group(
    "fixpoint",
    "CTL* and μ-calculus satisfiability",
    _TIMED,
    [
        satisfiability(star_streett, 2, 4, 8),
        satisfiability(star_limit, 2, 4, 6),
        satisfiability(star_choices, 2, 4, 6),
        satisfiability(mu_parity, 2, 4, 8, logic="mu"),
        satisfiability(mu_monotone, 2, 3, 4, logic="mu"),
    ],
)
QCTL = Group(
    "qctl",
    "QCTL satisfiability",
    _TIMED,
    [
        satisfiability(qctl_successors, 2, 5, 8),
        satisfiability(qctl_unique, 2, 4, 8),
        satisfiability(qctl_clocks, 2, 4, 8),
        satisfiability(qctl_alternation, 1, 3, 5),
        satisfiability(qctl_fixpoints, 1, 3, 6),
    ],
)
