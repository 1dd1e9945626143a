"""Making an automaton on ranked trees smaller, and minimising a deterministic one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from qctl.base.runtime.budget import Budget
from qctl.compiler.finite.terms.determinization import bottom_up
from qctl.compiler.finite.terms.nfta import Nfta, RankedRule, renumbered
from qctl.compiler.passes.reduce.bisimulation import coarsest


def minimal(nfta: Nfta, budget: Budget) -> Nfta:
    """The least deterministic bottom-up automaton, without its rejecting sink.

    In a deterministic automaton without useless states, two states have the same contexts just if
    they are bisimilar upwards. This is the congruence of Myhill and Nerode.
    """
    with budget.during("the subset construction"):
        nfta = bottom_up(reduced(nfta, budget), budget)
    with budget.during("minimisation"):
        return _merged_upwards(nfta, budget)


def reduced(nfta: Nfta, budget: Budget) -> Nfta:
    """Drop the useless states, and merge those that are bisimilar downwards, then upwards.

    Högberg, Maletti and May, "Backward and forward bisimulation minimization of tree automata".
    """
    return _merged_upwards(_merged_downwards(trimmed(nfta, budget), budget), budget)


def trimmed(nfta: Nfta, budget: Budget) -> Nfta:
    """Keep the states of accepting runs, in linear time. Bienvenu, Theorem 100."""
    missing = [len(rule.children) for rule in nfta.rules]  # those not yet known to have a term
    uses: list[list[int]] = [[] for _ in range(nfta.states)]
    for number, rule in enumerate(budget.each(nfta.rules)):
        for child in rule.children:
            uses[child].append(number)
    below: dict[int, list[int]] = {}  # for each state with a term, the children of its live rules
    live = [rule for rule in nfta.rules if not rule.children]
    for _, children, target in live:
        if target not in below:
            for number in uses[target]:
                missing[number] -= 1
                if not missing[number]:
                    live.append(nfta.rules[number])
        below.setdefault(target, []).extend(children)
    stand_in = [-1] * nfta.states
    stack = [state for state in nfta.final if state in below]
    while stack:
        if stand_in[state := stack.pop()] < 0:
            stand_in[state] = state
            stack += below[state]
    return _quotient(nfta, stand_in, budget)


def _merged_downwards(nfta: Nfta, budget: Budget) -> Nfta:
    """Merge states whose rules have the same symbols, over merged children."""
    rules: list[list[RankedRule]] = [[] for _ in range(nfta.states)]
    parents: list[list[int]] = [[] for _ in range(nfta.states)]
    for rule in nfta.rules:
        rules[rule.target].append(rule)
        for child in rule.children:
            parents[child].append(rule.target)

    def behaviours(blocks: list[int]) -> Callable[[int], Hashable]:
        def behaviour(state: int) -> Hashable:
            block = blocks.__getitem__
            return frozenset(
                (symbol, *map(block, children)) for symbol, children, _ in budget.scan(rules[state])
            )

        return behaviour

    return _quotient(nfta, coarsest(parents, behaviours, budget), budget)


def _merged_upwards(nfta: Nfta, budget: Budget) -> Nfta:
    """Merge states that lead to merged targets under each symbol, beside the very same siblings."""
    contexts: dict[Hashable, int] = {}
    steps: list[list[tuple[int, int]]] = [[] for _ in range(nfta.states)]
    below: list[set[int]] = [set() for _ in range(nfta.states)]
    for symbol, children, target in budget.each(nfta.rules):
        below[target].update(children)
        for position, child in enumerate(children):
            context = symbol, children[:position], children[position + 1 :]
            steps[child].append((contexts.setdefault(context, len(contexts)), target))

    def behaviours(blocks: list[int]) -> Callable[[int], Hashable]:
        def behaviour(state: int) -> Hashable:
            moves = [(context, blocks[target]) for context, target in budget.scan(steps[state])]
            return state in nfta.final, frozenset(moves)

        return behaviour

    return _quotient(nfta, coarsest(list(map(list, below)), behaviours, budget), budget)


def _quotient(nfta: Nfta, stand_in: Sequence[int], budget: Budget) -> Nfta:
    """Replace each state by one that stands for itself, or drop it for -1."""
    kept = [state for state in range(nfta.states) if stand_in[state] == state]
    if len(kept) == nfta.states:
        return nfta
    positions = {state: number for number, state in enumerate(kept)}
    numbers = [positions.get(state, -1) for state in stand_in]
    final = frozenset(numbers[state] for state in nfta.final) - {-1}
    names = tuple(nfta.names[state] for state in kept if nfta.names)
    rules = renumbered(budget.each(nfta.rules), numbers)
    return Nfta(nfta.arities, len(kept), rules, final, names)
