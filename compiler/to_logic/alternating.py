"""From an alternating automaton to EQ²CTL in polynomial size, without a simulation.

The membership game is a parity game, so the automaton wins with a positional strategy if at all.
The `exists` writes such a strategy on the tree: a node has a label for each state that is sent to
it, and the labels of its successors satisfy that state's transition. Where a thread could reject,
the label also names the state that sent it, so that threads can be followed. The `forall` then
says that none rejects: no probe marks a thread whose least recurring priority is odd.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from itertools import count

from qctl.base.graphs.cycles import components
from qctl.base.runtime.recursion import descendants, fold
from qctl.compiler.automata.automaton import Alternating, And, Branch, Literal, Node, State
from qctl.compiler.to_logic.factoring import all_of, any_of
from qctl.compiler.to_logic.fresh_labels import (
    PROBE,
    STATE,
    UNIQUE,
    at_most_one,
    binary,
    implies,
    label,
    quantified,
    step,
)
from qctl.compiler.to_logic.run_labels import counted
from qctl.frontend.formulas.syntax import TRUE, Formula, Op, ctl, negation, prop


def alternating_to_eq2ctl(automaton: Alternating, taken: Collection[str]) -> Formula:
    """A formula `exists …. forall …. CTL` that holds on the total trees that `automaton` accepts.

    It binds no name in `taken`, which must have the automaton's propositions. As a graph, it is
    linear in the transitions, with their counts in unary, times the number of states.
    """
    return quantified(_Writer(automaton).matrix(), taken)


class _Writer:
    def __init__(self, automaton: Alternating) -> None:
        self._initial, self._budget = automaton.initial, automaton.space.budget
        self._successors = {
            state: [node for node in descendants(state.transition) if isinstance(node, State)]
            for state in automaton.states()
        }
        odd = sorted({state.priority for state in self._successors if state.priority % 2})
        self._rejecting = [(least, loop) for least in odd for loop in self._loops(least)]
        self._followed = {
            (source, target)
            for _, loop in self._rejecting
            for source in loop
            for target in self._successors[source]
            if target in loop
        }
        self._labels: dict[State, dict[State | None, Formula]] = {s: {} for s in self._successors}
        self._numbers = count()
        self._slots: dict[Branch, list[Formula]] = {}
        self._unique: list[Formula] = []  # no two siblings meet one of these

    def matrix(self) -> Formula:
        """The CTL formula, over reserved names."""
        start = fold(self._initial, partial(self._written, None))
        bodies = {s: fold(s.transition, partial(self._written, s)) for s in self._successors}
        run = [implies(any_of(self._labels[s].values()), body) for s, body in bodies.items()]
        always = all_of([*run, *map(at_most_one, self._unique)])
        accepting = (self._no_thread(least, loop) for least, loop in self._rejecting)
        return all_of([start, always if always is TRUE else ctl(Op.A, Op.G, always), *accepting])

    def _loops(self, least: int) -> list[dict[State, None]]:
        """The largest strongly connected sets of states whose least priority is `least`."""
        inside = {
            state: [target for target in targets if target.priority >= least]
            for state, targets in self._successors.items()
            if state.priority >= least
        }
        return [
            dict.fromkeys(loop)
            for loop in components(inside, inside.__getitem__, self._budget)
            if (len(loop) > 1 or loop[0] in inside[loop[0]])
            and any(state.priority == least for state in loop)
        ]

    def _sent(self, source: State | None, target: State) -> Formula:
        """The label of a node to which its parent's `source` sends `target`."""
        sender = source if (source, target) in self._followed else None
        if sender not in self._labels[target]:
            self._labels[target][sender] = label(STATE, next(self._numbers))
        return self._labels[target][sender]

    def _written(self, source: State | None, node: Node, operands: list[Formula]) -> Formula:
        """A part of the transition of `source`."""
        self._budget.spend()
        if isinstance(node, State):
            return self._sent(source, node)
        if isinstance(node, Literal):
            return prop(node.name) if node.positive else negation(prop(node.name))
        if not isinstance(node, Branch):
            return all_of(operands) if isinstance(node, And) else any_of(operands)
        *members, rest = operands
        counts = [count for _, count in node.pair.required + node.pair.optional]
        slots = self._slots_of(node, exact=rest is not TRUE)
        fillers = (m for m, count in zip(members, counts, strict=True) for _ in range(count))
        filled = list(map(all_of, zip(slots, fillers, strict=True)))
        required = filled[: sum(count for _, count in node.pair.required)]
        return all_of([*(step(Op.E, f) for f in required), step(Op.A, any_of([*filled, rest]))])

    def _slots_of(self, branch: Branch, exact: bool) -> list[Formula]:
        """Exclusive conditions, one for each slot. If `exact`, no two siblings meet the same."""
        if branch not in self._slots:
            numbers = range(exact, counted(branch.pair) + exact)
            width = max(numbers, default=0).bit_length()
            bits = [label(UNIQUE, next(self._numbers)) for _ in range(width)]
            self._slots[branch] = [binary(number, bits) for number in self._budget.each(numbers)]
            self._unique += self._slots[branch] * exact
        return self._slots[branch]

    def _no_thread(self, least: int, loop: dict[State, None]) -> Formula:
        """No probe marks a thread that stays in `loop` and meets `least` again and again."""
        probes = {state: label(PROBE, number) for number, state in enumerate(loop)}
        conditions = []
        for source, probe in probes.items():
            targets = [target for target in self._successors[source] if target in loop]
            onward = any_of(all_of([self._sent(source, t), probes[t]]) for t in targets)
            conditions.append(implies(probe, step(Op.E, onward)))
        if waiting := [probe for state, probe in probes.items() if state.priority > least]:
            conditions.append(ctl(Op.A, Op.F, negation(any_of(waiting))))
        marked = ctl(Op.E, Op.F, any_of(probes.values()))
        return negation(all_of([marked, ctl(Op.A, Op.G, all_of(conditions))]))
