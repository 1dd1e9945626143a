# cython: boundscheck=False, wraparound=False
"""From names, met in any order, to a checked Kripke structure. Every reader ends here."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterable
from itertools import repeat
from typing import Any, TypeAlias

import cython

from qctl.frontend.budget import Budget
from qctl.frontend.kripke import NO_ACTION, Kripke
from qctl.frontend.suggestions import did_you_mean, mention

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore

_UNWRITABLE = re.compile("[\0\ud800-\udfff]")
_STRETCH = 1 << 18  # edges between two looks at the budget


class Misfit(Exception):
    """A fault in a model. The reader that catches it knows the place.

    `culprit` is the value to point at, and `path` the keys that lead to it in a JSON value.
    """

    def __init__(self, message: str, culprit: object = None, path: tuple[Any, ...] = ()) -> None:
        super().__init__(message)
        self.message, self.culprit, self.path = message, culprit, path


def describe(value: object) -> str:
    """A JSON value, as a message shows it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"the string {mention(value)}"
    if isinstance(value, float) or (isinstance(value, int) and value.bit_length() < 200):
        return f"the number {value}"
    kinds = {"list": "a list", "tuple": "a list", "dict": "an object", "Members": "an object"}
    return kinds.get(type(value).__name__, f"a value of type {type(value).__name__}")


def is_writable(name: str) -> bool:
    """Whether a name is valid Unicode without NUL, which marks the names that qctl makes."""
    return not _UNWRITABLE.search(name)


def _name(value: Any, role: str) -> str:
    """A state or an action may be named by a whole number."""
    if isinstance(value, str):
        return str.__str__(value)
    if hasattr(value, "__index__") and not isinstance(value, bool) and abs(value) < 10**100:
        return str(int(value))
    raise Misfit(f"expected the name of {role}, found {describe(value)}", value)


@cython.cclass
class Builder:
    """Collects states and edges. Until `finish`, states are numbered by their first mention."""

    _numbers: dict[str, int]
    _defined: bytearray
    _order: array[int]
    _initial: list[int]
    _declared: dict[str, None] | None
    _holders: dict[str, array[int]]
    _action_numbers: dict[str, int]
    _sources: array[int]
    _targets: array[int]
    _actions: array[int]  # stops after the last edge that has an action
    _faults: dict[tuple[str, str], str]

    def __init__(self, faults: dict[tuple[str, str], str]) -> None:
        """`faults` has a message to raise at the first mention of a (role, name)."""
        self._numbers, self._holders, self._action_numbers = {}, {}, {}
        self._defined, self._order, self._initial = bytearray(), array("i"), []
        self._sources, self._targets, self._actions = array("i"), array("i"), array("i")
        self._declared, self._faults = None, faults

    def _vet(self, role: str, name: str) -> None:
        if (role, name) in self._faults:
            raise Misfit(self._faults[role, name], name)
        if not is_writable(name):
            what = "a NUL character" if "\0" in name else "half of a surrogate pair"
            raise Misfit(f"the name {mention(name)} contains {what}", name)

    @cython.ccall
    def number(self, state: Any) -> Any:
        """The number of a state, which may be defined later."""
        name: str = state if type(state) is str else _name(state, "a state")
        number = self._numbers.get(name)
        if number is None:
            if self._faults or not name.isprintable():
                self._vet("state", name)
            number = self._numbers[name] = len(self._numbers)
            self._defined.append(0)
        return number

    @cython.ccall
    def define(self, state: Any) -> Any:
        """Give a state the next place in the model's order, and return its number."""
        number = self.number(state)
        if self._defined[number]:
            name = _name(state, "a state")
            raise Misfit(f"the state {mention(name)} is defined twice", name)
        self._defined[number] = 1
        self._order.append(number)
        return number

    def start_at(self, states: Iterable[Any]) -> None:
        for state in states:
            self._initial.append(self.number(state))

    def declare(self, propositions: Iterable[Any]) -> None:
        if self._declared is None:
            self._declared = {}
        for name in propositions:
            self._declared[self._proposition(name, "declared")] = None

    def _proposition(self, name: Any, role: str) -> str:
        if not isinstance(name, str):
            raise Misfit(f"expected the name of a proposition, found {describe(name)}", name)
        self._vet(role, name)
        return str.__str__(name)

    @cython.ccall
    def label(self, number: Any, propositions: Any) -> Any:
        for name in propositions:
            holders = self._holders.get(name) if type(name) is str else None
            if holders is None:
                holders = self._holders.setdefault(self._proposition(name, "label"), array("i"))
            holders.append(number)

    @cython.ccall
    def connect(self, number: Any, successors: Any) -> Any:
        """Add edges. A successor is a state, or a list or tuple of an action and a state."""
        for successor in successors:
            if type(successor) is list or type(successor) is tuple:
                if len(successor) != 2:
                    raise Misfit('expected a successor with an action, ["action", "state"]')
                if successor[0] is not None:
                    self._act(successor[0])
                successor = successor[1]
            self._targets.append(self.number(successor))
            self._sources.append(number)

    @cython.ccall
    def _act(self, action: Any) -> Any:
        name: str = action if type(action) is str else _name(action, "an action")
        number = self._action_numbers.get(name)
        if number is None:
            self._vet("action", name)
            number = self._action_numbers[name] = len(self._action_numbers)
        if len(self._actions) < len(self._targets):
            self._actions.extend(repeat(NO_ACTION, len(self._targets) - len(self._actions)))
        self._actions.append(number)

    def unresolved(self) -> dict[tuple[str, str], str]:
        """A message for the first state never defined, or else the first label never declared."""
        if 0 in self._defined:
            names = list(self._numbers)
            name = names[self._defined.index(0)]
            hint = did_you_mean(name, map(names.__getitem__, self._order))
            return {("state", name): f"the state {mention(name)} is not defined{hint}"}
        for name in self._holders:
            if self._declared is not None and name not in self._declared:
                hint = did_you_mean(name, self._declared)
                return {("label", name): f"the proposition {mention(name)} is not declared{hint}"}
        return {}

    def finish(self, budget: Budget, no_initial: str) -> Kripke:
        if not self._initial:
            raise Misfit(f"the model has no initial state; {no_initial}")
        mentioned = list(self._numbers)
        self._numbers = {}
        budget.spend(len(mentioned) >> 4)
        names = tuple(map(mentioned.__getitem__, self._order))
        rank = _inverse(self._order)
        labels = {}
        for name in self._holders if self._declared is None else self._declared:
            holders = _renumber(self._holders.get(name, array("i")), rank)
            labels[name] = _increasing(holders)
            budget.spend(1 + (len(holders) >> 4))
        actions = self._actions if self._action_numbers else None
        if actions is not None:
            actions.extend(repeat(NO_ACTION, len(self._targets) - len(actions)))
        sources, targets = _renumber(self._sources, rank), _renumber(self._targets, rank)
        offsets, targets, actions = group_edges(len(names), sources, targets, actions, budget)
        initial = tuple(dict.fromkeys(_renumber(array("i", self._initial), rank)))
        return Kripke(
            names, initial, labels, offsets, targets, tuple(self._action_numbers), actions
        )


def assemble(fill: Callable[[Builder], None], budget: Budget, no_initial: str) -> Kripke:
    """The model that `fill` describes; `no_initial` tells a user how to mark an initial state.

    No positions are kept. A name that stays unresolved is found again by a second run of `fill`,
    in which its first mention raises the `Misfit`.
    """
    builder = Builder({})
    fill(builder)
    faults = builder.unresolved()
    if faults:
        builder = Builder(faults)
        fill(builder)
        raise Misfit(next(iter(faults.values())))  # reached if `fill` read from an iterator
    return builder.finish(budget, no_initial)


def _inverse(permutation: array[int]) -> array[int]:
    result = array("i", permutation)
    forward: Ints = permutation
    backward: Ints = result
    at: cython.int
    for at in range(len(permutation)):
        backward[forward[at]] = at
    return result


def _renumber(states: array[int], rank: array[int]) -> array[int]:
    """Replace each state by its rank, in place."""
    view: Ints = states
    ranks: Ints = rank
    at: cython.int
    for at in range(len(states)):
        view[at] = ranks[view[at]]
    return states


def _increasing(states: array[int]) -> array[int]:
    view: Ints = states
    at: cython.int
    for at in range(1, len(states)):
        if view[at - 1] >= view[at]:
            return array("i", sorted(set(states)))
    return states


def group_edges(
    count: int, sources: array[int], targets: array[int], actions: array[int] | None, budget: Budget
) -> tuple[array[int], array[int], array[int] | None]:
    """The offsets, targets and actions of a `Kripke` with `count` states, from a list of edges.

    A stable counting sort by source, which then drops repeated edges. Linear.
    """
    size: cython.int = len(sources)
    offsets = array("i", [0]) * (count + 2)
    new_targets = array("i", [0]) * size
    new_actions = None if actions is None else array("i", [0]) * size
    source: Ints = sources
    start: Ints = offsets
    edge: cython.int
    at: cython.int
    for edge in range(size):
        start[source[edge] + 2] += 1
    for at in range(count):
        start[at + 2] += start[at + 1]
    acting: cython.bint = actions is not None
    old_target: Ints = targets
    old_action: Ints = actions or targets
    target: Ints = new_targets
    action: Ints = new_actions or new_targets
    stretch: cython.int = _STRETCH
    for edge in range(size):
        if not edge % stretch:
            budget.spend(min(stretch, size) >> 4)
        at = start[source[edge] + 1]
        start[source[edge] + 1] = at + 1
        target[at] = old_target[edge]
        if acting:
            action[at] = old_action[edge]
    kept = _drop_repeats(count, offsets, new_targets, new_actions, budget)
    return offsets[: count + 1], new_targets[:kept], new_actions[:kept] if new_actions else None


def _drop_repeats(
    count: int, offsets: array[int], targets: array[int], actions: array[int] | None, budget: Budget
) -> int:
    """Move the first copy of each edge to the front, in place, and return their number."""
    start: Ints = offsets
    target: Ints = targets
    action: Ints = actions or targets
    first: Ints = array("i", [-1]) * count  # an edge kept to a target
    stretch: cython.int = _STRETCH
    kept: cython.int = 0
    state: cython.int
    edge: cython.int
    begin: cython.int
    parallel: set[tuple[int, int]] = set()  # this state's further edges to the same target
    for state in range(count):
        begin, start[state] = start[state], kept
        if parallel:
            parallel = set()
        for edge in range(begin, start[state + 1]):
            if not (edge + 1) % stretch:
                budget.spend(stretch >> 4)
            if first[target[edge]] < start[state]:
                first[target[edge]] = kept
            elif (
                action[first[target[edge]]] == action[edge]
                or (action[edge], target[edge]) in parallel
            ):
                continue
            else:
                parallel.add((action[edge], target[edge]))
            target[kept], action[kept] = target[edge], action[edge]
            kept += 1
    start[count] = kept
    return kept
