"""The order of the bits with which the BDDs of a system start. Sifting improves it later.

Variables that occur in one constraint stay near each other. Those that occur in very many, such as
a scheduler or a program counter, come first: once they are known, the rest falls apart.

To copy, add or compare two numbers takes a BDD of linear size if their bits alternate, and of
exponential size if one comes after the other. Sifting moves one bit at a time, and is slow to find
that out. So wide numbers that meet in such an operation are interleaved, below all the others.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from qctl.base.graphs.bitsets import members
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import finish
from qctl.base.solvers.order import arrange
from qctl.frontend.models.system import TransitionSystem, Variable

Bit: TypeAlias = tuple[Variable, int]  # with its place, from the least significant

_WIDE = 4  # bits; narrower numbers cost at most a factor of 8 if they stay apart
_VERY_MANY = 0.4  # of the constraints: far more than a shared variable of two components is in


def bit_order(system: TransitionSystem, budget: Budget) -> list[list[Bit]]:
    """All the bits, in blocks that sifting is to keep together."""
    variables = _variable_order(system, budget)
    rank = {variable: place for place, variable in enumerate(variables)}
    partners: dict[Variable, list[Variable]] = defaultdict(list)
    for first, second in system.related:
        if min(len(first.now), len(second.now)) >= _WIDE:
            partners[first].append(second)
            partners[second].append(first)
    narrow = (each for each in variables if each.now and each not in partners)
    blocks = [[(each, place) for place in reversed(range(len(each.now)))] for each in narrow]
    for family in components(sorted(partners, key=rank.__getitem__), partners.__getitem__, budget):
        family.sort(key=rank.__getitem__)
        for place in reversed(range(max(len(each.now) for each in family))):
            blocks += ([(each, place)] for each in family if place < len(each.now))
    return blocks


def _variable_order(system: TransitionSystem, budget: Budget) -> list[Variable]:
    groups = list(_supports(system, budget))
    uses = Counter(number for group in groups for number in group)
    hubs = {n: None for n, count in uses.most_common() if count >= max(3, _VERY_MANY * len(groups))}
    groups = [[number for number in group if number not in hubs] for group in groups]
    order = hubs | dict.fromkeys(finish(arrange(len(system.variables), groups, budget)))
    variables = [system.variables[number] for number in order]
    return sorted(variables, key=lambda variable: variable is not system.scheduler)


def _supports(system: TransitionSystem, budget: Budget) -> Iterator[list[int]]:
    """The different sets of two or more variables, by number, that one conjunct of a step reads."""
    net, numbered = system.netlist, enumerate(system.variables)
    masks = {bit: 1 << number for number, each in numbered for bit in (*each.now, *each.later)}
    signals = list(net.conjuncts(signal for signal, _ in system.steps))
    for number in budget.each(sorted(net.cone(signals))):
        if (gate := net.gates.get(number)) is not None:
            mask = 0
            for operand in gate.operands:
                mask |= masks[abs(operand)]
            masks[number] = mask
    for mask in dict.fromkeys(masks.get(abs(signal), 0) for signal in signals):
        if mask.bit_count() > 1:
            yield budget.scan(list(members(mask)))
