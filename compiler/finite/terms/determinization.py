"""The subset construction on ranked trees, from the leaves up and from the root down."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from qctl.base.graphs.bitsets import mask, members
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.compiler.finite.terms.nfta import Nfta, RankedRule


class SubsetSteps:
    """The rules of one symbol, applied to sets of states. Sets are bit masks.

    The tuples of children that the symbol has rules for are numbered. A set at one position
    *enables* those that have one of its members there. The tuples that apply at a node are enabled
    at every position, so a step is one intersection for each child.
    """

    def __init__(self, arity: int, budget: Budget) -> None:
        self.budget = budget
        self.every = 0  # the mask of all tuples
        self._holding: list[dict[int, int]] = [{} for _ in range(arity)]
        self._targets: list[int] = []
        self._enabled: list[dict[int, int]] = [{} for _ in range(arity)]
        self._images: dict[int, int] = {}

    def add(self, children: Sequence[int], targets: int) -> None:
        """Enter a tuple, before any step is taken."""
        bit = 1 << len(self._targets)
        self.every |= bit
        self._targets.append(targets)
        self.budget.spend()
        for holding, child in zip(self._holding, children, strict=True):
            holding[child] = holding.get(child, 0) | bit

    def enabled(self, position: int, states: int) -> int:
        """The tuples that have one of these states at a position."""
        known = self._enabled[position]
        if states not in known:
            tuples, holding = 0, self._holding[position]
            for state in self.budget.scan(list(members(states))):
                tuples |= holding.get(state, 0)
            known[states] = tuples
        return known[states]

    def image(self, tuples: int) -> int:
        """The targets of these tuples."""
        if tuples not in self._images:
            states = 0
            for number in self.budget.scan(list(members(tuples))):
                states |= self._targets[number]
            self._images[tuples] = states
        return self._images[tuples]


def subset_steps(nfta: Nfta, arities: dict[str, int], budget: Budget) -> dict[str, SubsetSteps]:
    """The steps of each symbol of `arities`, which include the automaton's."""
    steps = {symbol: SubsetSteps(arity, budget) for symbol, arity in arities.items()}
    for (symbol, children), targets in nfta.targets().items():
        steps[symbol].add(children, mask(targets))
    return steps


def bottom_up(nfta: Nfta, budget: Budget) -> Nfta:
    """The deterministic automaton of the reachable sets, without the empty one.

    Each new set is tried at each position beside the older ones. Sets that enable the same tuples
    there are tried together. Up to 2ⁿ states. Bienvenu, Theorem 89.
    """
    if len(nfta.targets()) == len(nfta.rules):
        return nfta
    used = {rule.symbol: len(rule.children) for rule in nfta.rules}
    steps = subset_steps(nfta, used, budget)
    # For each symbol and position, the sets so far, by the tuples that they enable.
    alike = {symbol: [dict[int, list[int]]() for _ in range(n)] for symbol, n in used.items()}
    subsets: Numbering[int] = Numbering()
    rules: list[RankedRule] = []

    def add(symbol: str, choices: Sequence[dict[int, list[int]]]) -> None:
        for tuples, columns in _combinations(steps[symbol].every, choices, budget):
            target = subsets(steps[symbol].image(tuples))
            rules.extend(RankedRule(symbol, row, target) for row in budget.each(product(*columns)))

    for symbol in used:
        if not used[symbol]:
            add(symbol, [])
    for number, subset in enumerate(subsets):
        budget.states = number
        for symbol, columns in alike.items():
            for position, column in enumerate(columns):
                if tuples := steps[symbol].enabled(position, subset):
                    column.setdefault(tuples, []).append(number)
                    add(symbol, [*columns[:position], {tuples: [number]}, *columns[position + 1 :]])
    final = mask(nfta.final)
    finals = frozenset(number for number, subset in enumerate(subsets) if subset & final)
    return Nfta(nfta.arities, len(subsets), tuple(rules), finals)


def _combinations(
    every: int, choices: Sequence[dict[int, list[int]]], budget: Budget
) -> list[tuple[int, tuple[list[int], ...]]]:
    """The ways to choose an entry at each position so that some tuple stays enabled."""
    partial: list[tuple[int, tuple[list[int], ...]]] = [(every, ())]
    for column in choices:
        partial = [
            (both, (*chosen, sets))
            for tuples, chosen in partial
            for enabled, sets in budget.scan(column.items())
            if (both := tuples & enabled)
        ]
    return partial


def top_down(nfta: Nfta, budget: Budget) -> Nfta:
    """The deterministic top-down automaton that sends to each child all the states it could get.

    Needs an automaton without useless states. The result accepts the trees each of whose paths is
    a path of some accepted tree. No deterministic top-down automaton can reject such a tree and
    accept the language, so if this one accepts too much, they all do. Bienvenu, Theorem 99.
    """
    sources = nfta.sources()
    subsets = Numbering([nfta.final] if nfta.final else [])
    rules = []
    for target, subset in enumerate(subsets):
        budget.states = target
        choices: dict[str, list[tuple[int, ...]]] = {}
        for state in sorted(subset):
            for symbol, tuples in sources[state].items():
                choices.setdefault(symbol, []).extend(budget.scan(tuples))
        for symbol, tuples in choices.items():
            children = [frozenset(column) for column in zip(*tuples, strict=True)]
            rules.append(RankedRule(symbol, tuple(map(subsets, children)), target))
    return Nfta(nfta.arities, len(subsets), tuple(rules), frozenset([0] if subsets else []))
