"""Ranked trees as Kripke structures: a letter on each state, and directions as actions."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import replace

from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.reachability import reachable
from qctl.frontend.models.requirements import require_declared

_MERGING_WORK = 300_000


def as_shown(
    witness: Kripke, arity: int, names: tuple[str, ...], exclusive: bool, budget: Budget
) -> Kripke:
    """The structure that users see. States with equal subtrees are merged, if that is cheap.

    Where the names are `exclusive`, a state keeps the first that it has, or gets the last of all.
    """
    labels = [[name for name in names if name in letter] for letter in map(set, witness.letters())]
    if exclusive:
        labels = [letter[:1] or [names[-1]] for letter in labels]
    children, classes = _in_directions(witness, arity), list(range(len(labels)))
    with budget.attempt(_MERGING_WORK):
        classes = _equal_subtrees(labels, children, budget)
    member = {kind: state for state, kind in enumerate(classes)}
    found = Numbering([classes[witness.initial[0]]])
    actions = [str(way) if arity > 1 else None for way in range(arity)]
    edges = [
        [(actions[way], found(classes[child])) for way, child in enumerate(children[member[kind]])]
        for kind in found
    ]
    return Kripke.build(names, [labels[member[kind]] for kind in found], edges)


def _equal_subtrees(
    labels: Sequence[list[str]], children: Sequence[Sequence[int]], budget: Budget
) -> list[int]:
    """Moore's refinement."""
    classes, count = [0] * len(labels), 1
    while True:
        numbers: dict[tuple[object, ...], int] = {}
        classes = [
            numbers.setdefault((*letter, *(classes[child] for child in row)), len(numbers))
            for letter, row in budget.each(zip(labels, children, strict=True))
        ]
        if len(numbers) == count:
            return classes
        count = len(numbers)


def _in_directions(model: Kripke, arity: int) -> list[list[int]]:
    """The children of each state by direction; a state that is never reached is its own child."""
    directions = {str(direction): direction for direction in range(arity)}
    children = [[state] * arity for state in range(len(model))]
    for state, is_reached in enumerate(reachable(model)):
        if is_reached:
            edges = model.edges(state)
            if arity == 1 and len(edges) == 1:
                children[state][0] = edges[0][1]
                continue
            if len(edges) != arity or {action for action, _ in edges} != directions.keys():
                raise InputError(_not_ranked(model, state, arity))
            for action, target in edges:
                children[state][directions[action or ""]] = target
    return children


def _not_ranked(model: Kripke, state: int, arity: int) -> str:
    name, edges = mention(model.names[state]), model.edges(state)
    if arity == 1:
        return f"the automaton reads words, but the state {name} has {len(edges)} successors, not 1"
    actions = ["none" if action is None else mention(action) for action, _ in edges[:8]]
    found = f"edges with the actions {', '.join(actions)}" if edges else "no edge"
    return (
        f"the automaton reads trees of arity {arity}, so each state needs one edge for each of the "
        f"actions 0 to {arity - 1}, but the state {name} has {found}"
    )


def checked(model: Kripke, arity: int, names: tuple[str, ...], exclusive: bool) -> Kripke:
    """The model with each state's edges in the order of their directions, as automata need them.

    One that is not a tree of this arity over these names is an error.
    """
    children = _in_directions(model, arity)
    if exclusive:
        _require_letters(model, names)
    else:
        require_declared(model, names)
    targets = array("i", (child for row in children for child in row))
    offsets = array("i", range(0, len(targets) + 1, arity))
    labels = {name: model.labels.get(name, array("i")) for name in names}
    return replace(
        model, labels=labels, offsets=offsets, targets=targets, action_names=(), actions=None
    )


def _require_letters(model: Kripke, alphabet: tuple[str, ...]) -> None:
    known = set(alphabet)
    for name, letter, is_reached in zip(
        model.names, model.letters(), reachable(model), strict=True
    ):
        if is_reached and len(letter) != 1:
            raise InputError(
                f"the state {mention(name)} has {len(letter)} labels, "
                "but needs exactly one: its letter"
            )
        if is_reached and letter[0] not in known:
            raise InputError(
                f"the label {mention(letter[0])} of the state {mention(name)} is not in the "
                f"automaton's alphabet{did_you_mean(letter[0], alphabet)}"
            )
