"""The gates of an automaton in the order of their evaluation, as flat arrays."""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise

from qctl.backend.checking.explicit.gates import Gates
from qctl.base.graphs import cycles
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import Alternating

# How a component is decided.
GREATEST = 0  # every cycle accepts
LEAST = 1  # every cycle rejects
ACYCLIC = 2
MIXED = 3


@dataclass(frozen=True)
class LayeredCircuit:
    """Gates numbered by component, bottom first. Component c is `bounds[c]` to `bounds[c + 1]`.

    A gate's values, one for each state, are kept in a row that is reused once nothing needs it.
    The rows of a component's gates differ from each other and from those of their operands.
    """

    bounds: array[int]
    modes: array[int]
    kinds: array[int]
    numbers: array[int]
    priorities: array[int]  # in MIXED components; a gate that is no state has the greatest
    rows: array[int]
    operand_offsets: array[int]
    operands: array[int]
    reader_offsets: array[int]
    readers: array[int]  # the gates of the same component that have this one as an operand
    entries: tuple[int, ...]
    names: tuple[str, ...]
    row_count: int
    widest: int  # the most gates in a component
    degree: int  # it is right for models with at most this many edges from a state


def circuit_of(automaton: Alternating, degree: int) -> LayeredCircuit:
    """The circuit for models with at most `degree` edges from a state. Builds all lazy states."""
    budget = automaton.space.budget
    gates = Gates(automaton, degree)
    components = _tallest_first(gates, budget)
    order = list(chain.from_iterable(components))
    number = {gate: index for index, gate in enumerate(order)}
    operands = [[number[operand] for operand in gates.operands[gate]] for gate in order]
    bounds = array("i", accumulate(map(len, components), initial=0))
    entries = tuple(number[entry] for entry in gates.entries)
    readers: list[list[int]] = [[] for _ in order]
    modes, priorities = array("i"), array("i")
    for first, component in zip(bounds, components, strict=False):
        for gate in budget.each(range(first, first + len(component))):
            for operand in operands[gate]:
                if operand >= first:
                    readers[operand].append(gate)
        if readers[first]:
            ranks = _ranks([gates.priorities.get(gate) for gate in component])
            mixed = min(ranks) < max(ranks) and automaton.trees.kind != "finite"
            modes.append(MIXED if mixed else LEAST if ranks[0] % 2 else GREATEST)
            priorities.extend(ranks)
        else:
            modes.append(ACYCLIC)
            priorities.append(0)
    rows = _rows(bounds, operands, entries)
    return LayeredCircuit(
        bounds,
        modes,
        array("i", [gates.kinds[gate] for gate in order]),
        array("i", [gates.numbers[gate] for gate in order]),
        priorities,
        rows,
        *_flat(operands),
        *_flat(readers),
        entries=entries,
        names=tuple(gates.names),
        row_count=max(rows, default=-1) + 1,
        widest=max(map(len, components), default=0),
        degree=gates.degree,
    )


def _flat(lists: list[list[int]]) -> tuple[array[int], array[int]]:
    offsets = array("i", accumulate(map(len, lists), initial=0))
    return offsets, array("i", chain.from_iterable(lists))


def _ranks(priorities: list[int | None]) -> list[int]:
    """The least priorities that decide each cycle as these do; the greatest of them for None."""
    ranks: dict[int | None, int] = {}
    rank = 0
    for priority in sorted({p for p in priorities if p is not None}):
        rank = ranks[priority] = rank + (priority - rank) % 2
    return [ranks.get(priority, rank) for priority in priorities]


def _tallest_first(gates: Gates, budget: Budget) -> list[list[int]]:
    """The components, bottom first and so that few results wait: a tall one before its siblings."""
    components = list(cycles.components(gates.entries, gates.operands.__getitem__, budget))
    owner = {gate: index for index, component in enumerate(components) for gate in component}
    heights: list[int] = []
    below: list[list[int]] = []
    for index, component in enumerate(budget.each(components)):
        inputs = {owner[operand] for gate in component for operand in gates.operands[gate]}
        inputs.discard(index)
        below.append(sorted(inputs, key=heights.__getitem__))
        heights.append(heights[below[-1][-1]] + 1 if inputs else 0)
    order: list[list[int]] = []
    met = bytearray(len(components))
    tasks = [owner[entry] for entry in gates.entries]
    while tasks:
        index = tasks.pop()
        if index < 0:
            order.append(components[~index])
        elif not met[index]:
            met[index] = 1
            tasks += (~index, *below[index])
    return order


def _rows(bounds: array[int], operands: list[list[int]], entries: tuple[int, ...]) -> array[int]:
    """A row for each gate, taken from the gates that are no longer read."""
    last_read = list(range(len(operands)))
    for gate, inputs in enumerate(operands):
        for operand in inputs:
            last_read[operand] = max(last_read[operand], gate)
    kept = set(entries)
    expiring: list[list[int]] = [[] for _ in operands]
    for gate, last in enumerate(last_read):
        if gate not in kept:
            expiring[last].append(gate)
    rows, used = array("i"), 0
    free: list[int] = []
    for first, end in pairwise(bounds):
        for _ in range(first, end):
            rows.append(free.pop() if free else used)
            used = max(used, rows[-1] + 1)
        for gate in range(first, end):
            free += [rows[expired] for expired in expiring[gate]]
    return rows
