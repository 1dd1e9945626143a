"""Actions as labels: inside the compiler, an action labels the node that its edge enters."""

from __future__ import annotations

from array import array

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants, fold
from qctl.frontend.formulas.spellings import multi_action
from qctl.frontend.formulas.syntax import (
    ACTION,
    ACTION_SETS,
    TRUE,
    Formula,
    Op,
    conjunction,
    ctl,
    disjunction,
    make,
    negation,
    prop,
    rebuild,
)
from qctl.frontend.models.kripke import Kripke


def action_labels(core: Formula) -> list[str]:
    """The labels in a core formula that stand for actions, in reading order."""
    return [f.name for f in descendants(core) if f.op is Op.PROP and f.name.startswith(ACTION)]


def with_model_spellings(formula: Formula, model: Kripke) -> Formula:
    """`formula` with each of its mCRL2 multi-actions spelt in all the ways that `model` does."""
    if not formula.uses(ACTION_SETS):
        return formula
    spellings: dict[str, list[str]] = {}
    for label in model.action_names:
        spellings.setdefault(multi_action(label), []).append(label)

    def respell(part: Formula, operands: list[Formula]) -> Formula:
        if part.op not in ACTION_SETS:
            return rebuild(part, operands)
        labels = (label for name in part.names for label in spellings.get(name, [name]))
        return make(part.op, data=tuple(labels))

    return fold(formula, respell)


def one_action_each(core: Formula) -> Formula:
    """No node is entered by two of the actions in `core`. Linear as a graph, and in NNF."""
    # For each group of labels: none of them holds, and at most one does.
    groups = [(negation(prop(label)), TRUE) for label in action_labels(core)]
    if len(groups) < 2:
        return TRUE
    while len(groups) > 1:
        pairs = zip(groups[::2], groups[1::2], strict=False)
        groups = [
            (
                conjunction([none, no_other]),
                disjunction([conjunction([one, no_other]), conjunction([none, another])]),
            )
            for (none, one), (no_other, another) in pairs
        ] + groups[len(groups) // 2 * 2 :]
    return ctl(Op.A, Op.G, groups[0][1])


def split_by_action(
    model: Kripke, core: Formula | None = None, budget: Budget | None = None
) -> Kripke:
    """`model` without actions: a copy of a state for each action that enters it has that label.

    The first `len(model)` states are the originals, which edges without an action enter. Given
    `core`, exactly its actions are declared and the others count as none, which it cannot tell.
    """
    budget = budget or Budget()
    own = [ACTION + name for name in model.action_names]
    holders = {label: array("i") for label in (own if core is None else action_labels(core))}
    if model.actions is None or not holders:
        labels = {**model.labels, **holders}
        return Kripke(model.names, model.initial, labels, model.offsets, model.targets)

    entered_by = [*(holders.get(label) for label in own), None]  # NO_ACTION indexes the last
    originals = list(range(len(model)))
    copies: dict[int, int] = {}
    offsets, targets = array("i", [0]), array("i")
    for state in range(len(model)):
        edges = slice(model.offsets[state], model.offsets[state + 1])
        successors: dict[int, None] = {}
        for action, target in zip(model.actions[edges], model.targets[edges], strict=True):
            if (entered := entered_by[action]) is None:
                successors[target] = None
                continue
            copy = copies.setdefault(action * len(model) + target, len(originals))
            if copy == len(originals):
                originals.append(target)
                entered.append(copy)
            successors[copy] = None
        targets.extend(budget.scan(successors))
        offsets.append(len(targets))

    copies_of: dict[int, list[int]] = {}
    for copy in budget.each(range(len(model), len(originals))):
        state = originals[copy]
        copies_of.setdefault(state, []).append(copy)
        targets += targets[offsets[state] : offsets[state + 1]]
        offsets.append(len(targets))
    labels = {}
    for name, states in model.labels.items():
        copied = (copy for state in budget.scan(states) for copy in copies_of.get(state, ()))
        labels[name] = states + array("i", sorted(copied))
    names = [model.names[state] for state in originals]
    return Kripke(names, model.initial, labels | holders, offsets, targets)


def actions_from_labels(witness: Kripke) -> Kripke:
    """`witness` with each action label moved to the edges that enter its state.

    Needs at most one such label on each state that an edge enters.
    """
    moved = [label for label in witness.labels if label.startswith(ACTION)]
    if not moved:
        return witness
    action = {s: label.removeprefix(ACTION) for label in moved for s in witness.labels[label]}
    return Kripke.build(
        (name for name in witness.labels if not name.startswith(ACTION)),
        [[name for name in letter if not name.startswith(ACTION)] for letter in witness.letters()],
        [[(action.get(t), t) for t in witness.successors(s)] for s in range(len(witness))],
        witness.initial,
        witness.names,
    )
