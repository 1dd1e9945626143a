# cython: boundscheck=False, wraparound=False
"""From names, met in any order, to a checked Kripke structure. Every reader ends here."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import cython

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.frontend.models.formats.edges import group_edges, increasing, inverse, renumber
from qctl.frontend.models.formats.model_errors import ModelError, describe, is_writable, name_of
from qctl.frontend.models.kripke import NO_ACTION, Kripke

Ints: TypeAlias = cython.typedef(cython.int[::1])  # type: ignore
Longs: TypeAlias = cython.typedef(cython.longlong[::1])  # type: ignore


@cython.final
@cython.cclass
class _Column:
    """A list of numbers that grows without calls into Python."""

    data: Any
    view: Ints
    size: cython.Py_ssize_t

    def __init__(self) -> None:
        self.view = self.data = array("i", [0]) * 16
        self.size = 0

    @cython.cfunc
    def append(self, value: cython.int) -> None:
        if self.size == len(self.view):
            self.view = self.data = self.data * 2
        self.view[self.size] = value
        self.size += 1

    @cython.cfunc
    def take(self) -> Any:
        """The array, which leaves the column empty."""
        taken = self.data[: self.size]
        self.view = self.data = self.data[:16]
        self.size = 0
        return taken


@cython.final
@cython.cclass
class _Numbering:
    """Numbers names in the order in which they are met.

    With millions of names a `dict` waits on memory four times for each look-up. This table waits
    once for a name of up to nine ASCII characters, which is its own key.
    """

    names: list[str]
    slots: Longs  # pairs of a key and 1 + a number, by open addressing
    bits: cython.int

    def __init__(self) -> None:
        self.names, self.bits = [], 4
        self.slots = array("q", [0]) * (2 << self.bits)

    @cython.cfunc
    def number(self, name: str) -> cython.int:
        key: cython.longlong = _packed(name) if cython.compiled else -1
        exact: cython.bint = key >= 0
        if not exact:
            key = -1 - abs(hash(name) >> 1)
        at: cython.Py_ssize_t = self._home(key)
        while self.slots[at + 1]:
            if self.slots[at] == key and (exact or self.names[self.slots[at + 1] - 1] == name):
                return self.slots[at + 1] - 1  # type: ignore[no-any-return]
            at = (at + 2) & (len(self.slots) - 1)
        self.names.append(name)
        self.slots[at], self.slots[at + 1] = key, len(self.names)
        if 3 * len(self.names) > len(self.slots):
            self._grow()
        return len(self.names) - 1

    @cython.cfunc
    def _home(self, key: cython.longlong) -> cython.Py_ssize_t:
        """Multiplicative hashing, by the golden ratio."""
        mixed: cython.ulonglong = key
        golden: cython.ulonglong = 0x9E3779B97F4A7C15
        mixed = ((mixed ^ (mixed >> 29)) * golden) >> (64 - self.bits)
        return (2 * mixed) & (len(self.slots) - 1)

    @cython.cfunc
    def _grow(self) -> None:
        old: Longs = self.slots
        self.bits += 1
        self.slots = array("q", [0]) * (2 * len(old))
        slot: cython.Py_ssize_t
        for slot in range(0, len(old), 2):
            if old[slot + 1]:
                at: cython.Py_ssize_t = self._home(old[slot])
                while self.slots[at + 1]:
                    at = (at + 2) & (len(self.slots) - 1)
                self.slots[at], self.slots[at + 1] = old[slot], old[slot + 1]


@cython.cfunc
def _packed(name: str) -> cython.longlong:
    """The characters of a short ASCII name, seven bits each, or else -1."""
    key: cython.longlong = 0
    character: cython.Py_UCS4
    if len(name) > 9:
        return -1
    for character in name:
        if not 0 < ord(character) < 128:
            return -1
        key = key << 7 | ord(character)
    return key


@cython.final
@cython.cclass
class Builder:
    """Collects states and edges. Until `finish`, states are numbered by their first mention."""

    _states: _Numbering
    _defined: bytearray
    _order: _Column
    _initial: list[int]
    _declared: dict[str, bool] | None
    _holders: dict[str, array[int]]
    _action_numbers: dict[str, int]
    _sources: _Column
    _targets: _Column
    _actions: _Column  # stops after the last edge that has an action
    _faults: dict[tuple[str, str], str]

    def __init__(self, faults: dict[tuple[str, str], str]) -> None:
        """`faults` has a message to raise at the first mention of a (role, name)."""
        self._states, self._holders, self._action_numbers = _Numbering(), {}, {}
        self._defined, self._order, self._initial = bytearray(), _Column(), []
        self._sources, self._targets, self._actions = _Column(), _Column(), _Column()
        self._declared, self._faults = None, faults

    def _vet(self, role: str, name: str) -> None:
        if (role, name) in self._faults:
            raise ModelError(self._faults[role, name], name)
        if not is_writable(name):
            what = "a NUL character" if "\0" in name else "half of a surrogate pair"
            raise ModelError(f"the name {mention(name)} contains {what}", name)

    @cython.ccall
    def number(self, state: Any) -> cython.int:
        """The number of a state, which may be defined later."""
        if type(state) is int and abs(state) < 1 << 30:  # the usual name beside a string
            state = str(state)
        name: str = state if type(state) is str else name_of(state, "a state")
        number: cython.int = self._states.number(name)
        if number == len(self._defined):
            if self._faults or not name.isprintable():
                self._vet("state", name)
            self._defined.append(0)
        return number

    @cython.ccall
    def define(self, state: Any) -> cython.int:
        """Give a state the next place in the model's order, and return its number."""
        number: cython.int = self.number(state)
        if self._defined[number]:
            name = name_of(state, "a state")
            raise ModelError(f"the state {mention(name)} is defined twice", name)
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
            self._declared[self._proposition(name, "declared")] = True

    def _proposition(self, name: Any, role: str) -> str:
        if not isinstance(name, str):
            raise ModelError(f"expected the name of a proposition, found {describe(name)}", name)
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
    def connect(self, number: cython.int, successors: Any) -> Any:
        """Add edges. A successor is a state, or a list or tuple of an action and a state."""
        for successor in successors:
            if type(successor) is list or type(successor) is tuple:
                if len(successor) != 2:
                    raise ModelError('expected a successor with an action, ["action", "state"]')
                if successor[0] is not None:
                    self._act(successor[0])
                successor = successor[1]
            self._targets.append(self.number(successor))
            self._sources.append(number)

    @cython.ccall
    def _act(self, action: Any) -> Any:
        name: str = action if type(action) is str else name_of(action, "an action")
        number = self._action_numbers.get(name)
        if number is None:
            self._vet("action", name)
            number = self._action_numbers[name] = len(self._action_numbers)
        self._pad_actions()
        self._actions.append(number)

    @cython.cfunc
    def _pad_actions(self) -> None:
        while self._actions.size < self._targets.size:
            self._actions.append(NO_ACTION)

    def unresolved(self) -> dict[tuple[str, str], str]:
        """A message for the first state never defined, or else the first label never declared."""
        if 0 in self._defined:
            names = self._states.names
            name = names[self._defined.index(0)]
            hint = did_you_mean(name, map(names.__getitem__, self._order.take()))
            return {("state", name): f"the state {mention(name)} is not defined{hint}"}
        for name in self._holders:
            if self._declared is not None and name not in self._declared:
                hint = did_you_mean(name, self._declared)
                return {("label", name): f"the proposition {mention(name)} is not declared{hint}"}
        return {}

    def finish(self, budget: Budget, no_initial: str) -> Kripke:
        if not self._initial:
            raise ModelError(f"the model has no initial state; {no_initial}")
        mentioned, order = self._states.names, self._order.take()
        self._states = _Numbering()
        budget.compiled(len(mentioned))
        names = tuple(map(mentioned.__getitem__, order))
        rank = inverse(order)
        labels = {}
        for name in self._holders if self._declared is None else self._declared:
            holders = renumber(self._holders.get(name, array("i")), rank)
            labels[name] = increasing(holders)
            budget.compiled(len(holders))
        if self._action_numbers:
            self._pad_actions()
        actions = self._actions.take() or None
        sources = renumber(self._sources.take(), rank)
        targets = renumber(self._targets.take(), rank)
        offsets, targets, actions = group_edges(len(names), sources, targets, actions, budget)
        initial = tuple(dict.fromkeys(renumber(array("i", self._initial), rank)))
        return Kripke(
            names, initial, labels, offsets, targets, tuple(self._action_numbers), actions
        )


def assemble(fill: Callable[[Builder], None], budget: Budget, no_initial: str) -> Kripke:
    """The model that `fill` describes; `no_initial` tells a user how to mark an initial state.

    No positions are kept. A name that stays unresolved is found again by a second run of `fill`,
    in which its first mention raises the `ModelError`.
    """
    builder = Builder({})
    fill(builder)
    faults = builder.unresolved()
    if faults:
        builder = Builder(faults)
        fill(builder)
        raise ModelError(next(iter(faults.values())))  # reached if `fill` read from an iterator
    return builder.finish(budget, no_initial)
