"""The cone of influence: the part of a system on which some signals depend.

Only constraints with a subject are ever dropped. Those cannot block a step, so each path of the
cone extends to a path of the system, and the two are bisimilar as far as the signals can tell.
Counting and quantifiers can tell more, and need the whole system.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from qctl.base.runtime.budget import Budget
from qctl.frontend.models.system import TransitionSystem, Variable


def cone_of_influence(
    system: TransitionSystem, signals: Iterable[int], budget: Budget
) -> TransitionSystem:
    """The variables that the signals, fairness or a blocking constraint depend on. Linear."""
    owners = {bit: each for each in system.variables for bit in (*each.now, *each.later)}
    rules: dict[Variable | None, list[int]] = defaultdict(list)
    for signal, subject in (*system.initial, *system.steps):
        rules[subject].append(signal)
    pending = [*signals, *system.justice, *rules[None]]
    pending += (signal for pair in system.compassion for signal in pair)
    seen: set[int] = set()
    kept: set[Variable | None] = {None}
    for number in map(abs, budget.drain(pending)):
        if number not in seen:
            seen.add(number)
            pending += system.netlist.operands(number)
            if (owner := owners.get(number)) not in kept:
                kept.add(owner)
                pending += rules[owner]
    if all(variable in kept for variable in system.variables):
        return system
    return replace(
        system,
        variables=tuple(variable for variable in system.variables if variable in kept),
        initial=tuple(each for each in system.initial if each.subject in kept),
        steps=tuple(each for each in system.steps if each.subject in kept),
        related=[pair for pair in system.related if kept.issuperset(pair)],
    )
