"""From a non-alternating automaton to MSO (Laroussinie and Markey, Theorem 44)."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.automata.table import ACCEPT, Choice, Nonalternating
from qctl.compiler.to_logic.factoring import all_of, any_of, factored
from qctl.compiler.to_logic.run_labels import Recurrence, RunLabels, fresh_names
from qctl.frontend.formulas.syntax import FALSE, TRUE, Formula, Op, make, negation, rebuild


def to_mso(table: Nonalternating) -> Formula:
    """A closed formula that holds on a tree of the table's class if the table accepts it.

    It uses `Edge` and neither `<` nor `sub`. Its quantifiers fit the blocks ∃ ∀ ∃ ∀, and those
    over sets the blocks ∃ ∀ ∃. Linear in the table, and quadratic in the successors that a pair
    counts, guards apart.
    """
    return _Writer(table).formula()


class _Writer:
    def __init__(self, table: Nonalternating) -> None:
        self._budget = table.space.budget
        self._labels = labels = RunLabels(table)
        # The root's row needs no set unless the run comes back to it.
        self._rows = dict(labels.rows)
        if labels.entry in labels.transient:
            del self._rows[labels.entry]
        numbers = [label for own in self._rows.values() for label in own]
        self._sets = dict(zip(numbers, fresh_names("Q", len(numbers), ()), strict=True))

    def formula(self) -> Formula:
        labels = self._labels
        own = self._rows.get(labels.entry)
        start = self._among("x", own[:1]) if own else self._moves(labels.entry)
        if start in (TRUE, FALSE):
            return start
        is_root = _bind(Op.EVERY_NODE, ["y"], negation(_edge("y", "x")))
        run = [_implies(self._among("x", own), self._moves(r)) for r, own in self._rows.items()]
        acceptance = [self._never(recurrence) for recurrence in labels.recurrences]
        if labels.trapped:
            acceptance.insert(0, negation(_endless(self._among("x", labels.trapped))))
        body = [
            _bind(Op.SOME_NODE, ["x"], all_of([is_root, start])),
            _bind(Op.EVERY_NODE, ["x"], all_of(run)),
            _bind(Op.EVERY_SET, ["B"], all_of(acceptance)),
        ]
        return _bind(Op.SOME_SET, list(self._sets.values()), all_of(body))

    def _among(self, node: str, labels: Iterable[int]) -> Formula:
        return any_of(_in(node, self._sets[label]) for label in labels)

    def _member(self, node: str, member: Choice) -> Formula:
        return TRUE if ACCEPT in member else self._among(node, self._labels.choices(member))

    def _moves(self, row: int) -> Formula:
        """The node x takes a move of the row."""
        moves = self._labels.moves(row)
        alternatives = (all_of([fold(guard, _at_x), self._pair(pair)]) for guard, pair in moves)
        return factored(alternatives, self._budget)

    def _pair(self, pair: Pair[Choice]) -> Formula:
        """A variable for each slot. That of an optional slot need not be a successor."""
        members = [m for m, count in pair.required + pair.optional for _ in range(count)]
        slots = list(zip(fresh_names("y", len(members), ()), members, strict=True))
        cut = sum(count for _, count in pair.required)
        required, optional = slots[:cut], slots[cut:]
        placed = any_of(
            [
                *(_equal("z", y) for y, _ in required),
                *(
                    all_of([_equal("z", y), self._member("z", m)])
                    for y, m in self._budget.each(optional)
                ),
                self._member("z", pair.rest),
            ]
        )
        distinct = self._budget.each(combinations(required, 2))
        conditions = [
            *(all_of([_edge("x", y), self._member(y, member)]) for y, member in required),
            *(negation(_equal(y, other)) for (y, _), (other, _) in distinct),
            _bind(Op.EVERY_NODE, ["z"], _implies(_edge("x", "z"), placed)),
        ]
        return _bind(Op.SOME_NODE, [y for y, _ in slots], all_of(conditions))

    def _never(self, recurrence: Recurrence) -> Formula:
        """If B is endless, then from some of its nodes, C, no recurring one is reached within B."""
        within = TRUE if recurrence.within is None else self._among("x", recurrence.within)
        step = all_of([_edge("x", "y"), _in("y", "B")])
        kept = [
            _in("x", "B"),
            negation(self._among("x", recurrence.recurring)),
            _bind(Op.EVERY_NODE, ["y"], _implies(step, _in("y", "C"))),
        ]
        return _implies(_endless(within), _bind(Op.SOME_SET, ["C"], _filled("C", all_of(kept))))


def _endless(condition: Formula) -> Formula:
    """B is not empty, and each x in it meets the condition and has a successor in it."""
    goes_on = _bind(Op.SOME_NODE, ["y"], all_of([_edge("x", "y"), _in("y", "B")]))
    return _filled("B", all_of([condition, goes_on]))


def _filled(nodes: str, condition: Formula) -> Formula:
    """The set is not empty, and each x in it meets the condition."""
    each = _bind(Op.EVERY_NODE, ["x"], _implies(_in("x", nodes), condition))
    return all_of([_bind(Op.SOME_NODE, ["x"], _in("x", nodes)), each])


def _at_x(formula: Formula, operands: list[Formula]) -> Formula:
    if formula.op is Op.PROP:
        return make(Op.LABELLED, data=(formula.name, "x"))
    return rebuild(formula, operands)


def _bind(op: Op, names: list[str], body: Formula) -> Formula:
    return make(op, body, data=tuple(names)) if names and body not in (TRUE, FALSE) else body


def _implies(premise: Formula, conclusion: Formula) -> Formula:
    if conclusion in (TRUE, FALSE):
        return TRUE if conclusion is TRUE else negation(premise)
    return make(Op.IMPLIES, premise, conclusion)


def _edge(parent: str, child: str) -> Formula:
    return make(Op.EDGE, data=(parent, child))


def _equal(first: str, second: str) -> Formula:
    return make(Op.EQUAL, data=(first, second))


def _in(node: str, nodes: str) -> Formula:
    return make(Op.IN, data=(node, nodes))
