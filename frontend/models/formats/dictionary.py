# cython: language_level=3
"""Kripke structures as JSON values, in both shapes: `states`, and `S`, `S0`, `R`, `L`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.frontend.models.formats.builder import Builder, assemble
from qctl.frontend.models.formats.model_errors import ModelError, describe
from qctl.frontend.models.kripke import Kripke

NO_INITIAL = 'list one under "initial" (or "S0")'
_BY_STATE = ("states", "initial")
_BY_RELATION = ("S", "S0", "R", "L")
_KEYS = (*_BY_STATE, *_BY_RELATION, "propositions", "version")


class JsonPairs(list[tuple[str, Any]]):
    """A JSON object as its pairs, so that a key given twice can be seen."""


class Streamed:
    """A JSON object or list that is parsed while it is iterated over."""

    def __init__(self, is_object: bool, items: Iterator[Any]) -> None:
        self.is_object, self.items = is_object, items


def from_dict(data: object) -> Kripke:
    """The model that a JSON value describes. Errors name the keys that lead to the fault."""
    budget = Budget()
    try:
        return assemble(lambda builder: fill(builder, data, budget), budget, NO_INITIAL)
    except ModelError as fault:
        where = "".join([f"[{key!r}]" for key in fault.path if isinstance(key, str | int)])
        raise InputError(f"at {where}: " * bool(where) + fault.message) from None


def to_dict(model: Kripke) -> dict[str, Any]:
    """The JSON value, in the shape with `states`."""
    names = model.names
    return {
        "propositions": list(model.labels),
        "initial": [names[state] for state in model.initial],
        "states": dict(entries(model)),
    }


def entries(model: Kripke) -> Iterator[tuple[str, dict[str, Any]]]:
    """The members of `states`."""
    names = model.names
    for state, letter in enumerate(model.letters()):
        following = [
            names[target] if action is None else [action, names[target]]
            for action, target in model.edges(state)
        ]
        yield names[state], {"labels": letter, "next": following}


def fill(builder: Builder, data: object, budget: Budget) -> None:
    """Give the builder all that `data` says, in one pass and in the order that it is written."""
    seen: list[str] = []
    for key, value in _members(data, 'a model: an object with "initial" and "states"'):
        try:
            _check_key(key, seen)
            seen.append(key)
            if key == "states":
                _add_states(builder, value, budget)
            elif key in ("initial", "S0"):
                alone = isinstance(value, str | int)
                builder.start_at([value] if alone else _items(value, "a list of states"))
            elif key == "propositions":
                builder.declare(_items(value, "a list of propositions"))
            elif key == "S":
                for name in budget.each(_items(value, "a list of states")):
                    builder.define(name)
            elif key == "R":
                _add_edges(builder, value, budget)
            elif key == "L":
                _add_labels(builder, value, budget)
            elif value != 1:
                raise ModelError("this qctl reads only version 1 of the format")
        except ModelError as fault:
            fault.path = (key, *fault.path)
            raise
    if "states" not in seen and not ("S" in seen and "R" in seen):
        raise ModelError('a model needs the key "states", or the keys "S" and "R"')


def _check_key(key: Any, seen: list[str]) -> None:
    if key not in _KEYS:
        raise _unknown_key(key, _KEYS)
    if key in seen:
        raise ModelError(f'the key "{key}" is given twice', key)
    for ours, others in (_BY_STATE, _BY_RELATION), (_BY_RELATION, _BY_STATE):
        for other in seen:
            if key in ours and other in others:
                raise ModelError(f'"{key}" and "{other}" belong to different shapes of model', key)


def _unknown_key(key: Any, known: tuple[str, ...]) -> ModelError:
    if not isinstance(key, str):
        return ModelError(f"expected a key, found {describe(key)}")
    hint = did_you_mean(key, known) or f"; expected one of {', '.join(known)}"
    return ModelError(f"unknown key {mention(key)}{hint}", key)


def _members(value: Any, expected: str) -> Iterable[tuple[Any, Any]]:
    if type(value) is JsonPairs:
        return value
    if type(value) is dict or isinstance(value, Mapping):
        return value.items()
    if isinstance(value, Streamed) and value.is_object:
        return value.items
    raise _unexpected(value, expected)


def _items(value: Any, expected: str) -> Iterable[Any]:
    if type(value) is list or isinstance(value, tuple | range):
        return value
    if isinstance(value, Streamed) and not value.is_object:
        return value.items
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    raise _unexpected(value, expected)


def _unexpected(value: Any, expected: str) -> ModelError:
    if isinstance(value, Streamed):
        value = {} if value.is_object else []
    return ModelError(f"expected {expected}, found {describe(value)}", value)


def _add_states(builder: Builder, states: Any, budget: Budget) -> None:
    work = 0
    for name, entry in _members(states, "an object with a key for each state"):
        key = previous = None
        try:
            number = builder.define(name)
            given = 0
            for key, value in _members(entry, 'an object with "labels" and "next"'):
                if key == "next":
                    builder.connect(number, _items(value, "a list of successors"))
                    work += 2 + len(value)
                elif key == "labels":
                    builder.label(number, _items(value, "a list of propositions"))
                else:
                    raise _unknown_key(key, ("labels", "next"))
                if key == previous or given == 2:
                    raise ModelError(f'the key "{key}" is given twice', key)
                previous, given = key, given + 1
        except ModelError as fault:
            fault.path = (name,) if key is None else (name, key)
            raise
        work += 1
        if work > 1000:
            budget.spend(work)
            work = 0


def _add_edges(builder: Builder, edges: Any, budget: Budget) -> None:
    for index, edge in enumerate(budget.each(_items(edges, "a list of pairs of states"))):
        try:
            if (type(edge) is not list and type(edge) is not tuple) or len(edge) != 2:
                raise ModelError('expected a pair of states, ["from", "to"]')
            builder.connect(builder.number(edge[0]), edge[1:])
        except ModelError as fault:
            fault.path = (index,)
            raise


def _add_labels(builder: Builder, labels: Any, budget: Budget) -> None:
    labelled = set()
    for name, letter in budget.each(_members(labels, "an object with the labels of each state")):
        try:
            number = builder.number(name)
            if number in labelled:
                raise ModelError(f"the labels of {mention(str(name))} are given twice", name)
            labelled.add(number)
            builder.label(number, _items(letter, "a list of propositions"))
        except ModelError as fault:
            fault.path = (name,)
            raise
