"""From a non-alternating automaton to EQ²CTL (Laroussinie and Markey, Theorem 37)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.pairs import Pair
from qctl.compiler.automata.table import ACCEPT, Choice, Nonalternating, Target
from qctl.compiler.passes.reduce.choices import Choices
from qctl.compiler.passes.reduce.dominance import dominators
from qctl.compiler.to_logic.factoring import all_of, any_of, factored
from qctl.compiler.to_logic.fresh_labels import (
    COLOUR,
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
from qctl.compiler.to_logic.run_labels import Recurrence, RunLabels
from qctl.frontend.formulas.syntax import (
    TRUE,
    Formula,
    Op,
    ctl,
    negation,
    rebuild,
)

_DOMINANCE_WORK = 1_000_000  # after which no row is taken to dominate another
_SHORT = 4  # a condition on labels with so many symbols is as short as a proposition for it


def to_eq2ctl(
    table: Nonalternating, taken: Collection[str], order: Sequence[Target] = ()
) -> Formula:
    """A formula `exists …. forall …. CTL` that holds on the total trees that `table` accepts.

    It binds no name in `taken`, which must have the table's propositions. There is no `forall`
    unless some pair bounds a number of successors from above, or acceptance is beyond Büchi's.
    Linear in the table and in the successors that it counts, guards apart. The propositions for
    states are numbered in the `order`, if one is given.
    """
    return quantified(_Writer(table, order).matrix(), taken)


class _Writer:
    def __init__(self, table: Nonalternating, order: Sequence[Target]) -> None:
        self._table, self._budget = table, table.space.budget
        self._labels = RunLabels(table, order)
        self._letters: dict[Choice, Guard] = {}
        self._moves = {row: list(self._labels.moves(row)) for row in self._labels.rows}
        pairs = dict.fromkeys(pair for moves in self._moves.values() for _, pair in moves)
        self._numbers = max((len(self._bounded(pair)) for pair in pairs), default=0)
        self._pairs = {pair: self._pair(pair) for pair in pairs}

    def matrix(self) -> Formula:
        """The CTL formula, over reserved names."""
        labels = self._labels
        bodies = {
            row: factored(
                (all_of([guard, self._pairs[pair]]) for guard, pair in moves), self._budget
            )
            for row, moves in self._moves.items()
        }
        start = label(STATE, labels.rows[labels.entry][0])
        uses = _occurrences([start, *bodies.values()])
        written: dict[Formula, Formula] = {}
        for row in labels.transient:  # write it in its place, where that is no longer
            name, body = label(STATE, labels.rows[row][0]), bodies[row]
            if uses[name] == 1 or (body.is_propositional and _is_short(body)):
                written[name] = fold(bodies.pop(row), _rebuilt, written)
        run = [
            implies(_states(labels.rows[row]), fold(body, _rebuilt, written))
            for row, body in bodies.items()
        ]
        unique = [at_most_one(self._number(n)) for n in range(1, self._numbers + 1)]
        escapes = ctl(Op.A, Op.F, negation(_states(labels.trapped))) if labels.trapped else TRUE
        always = all_of([*run, *unique, escapes])
        return all_of(
            [
                written.get(start, start),
                always if always is TRUE else ctl(Op.A, Op.G, always),
                *map(_never, labels.recurrences),
            ]
        )

    @cached_property
    def _dominance(self) -> Choices:
        with self._budget.attempt(_DOMINANCE_WORK):
            above = dominators(self._table)
            return Choices(self._table, lambda row, other: other in above[row])
        return Choices(self._table)

    def _bounded(self, pair: Pair[Choice]) -> list[tuple[Choice, bool]]:
        """The slots that need a successor's own number, and whether each is required.

        A member that the rest dominates needs none: any number of successors may take it, as the
        rest copies their runs with priorities that are no worse. Inclusion of languages would not
        do, since infinitely many replacements along a branch could spoil its acceptance.
        """
        return [
            (member, is_required)
            for slots, is_required in ((pair.required, True), (pair.optional, False))
            for member, count in slots
            if ACCEPT not in pair.rest and not self._dominance.implies(member, pair.rest)
            for _ in range(count)
        ]

    def _pair(self, pair: Pair[Choice]) -> Formula:
        """An `EX` for each required slot, and one `AX` for the rest, even if there is no slot."""
        bounded = self._bounded(pair)
        numbered = {member for member, _ in bounded}
        some, every = [], []
        for index, (member, is_required) in enumerate(bounded, 1):
            filled = all_of([self._number(index), self._member(member)])
            some += [filled] * is_required
            every.append(self._number(index) if is_required else filled)
        unnumbered = self._number(0) if some else TRUE
        spare = [m for m, count in pair.required if m not in numbered for _ in range(count)]
        for member, colour in zip(spare, self._colours(spare), strict=True):
            some.append(all_of([unnumbered, colour, self._member(member)]))
        free = (target for m in pair.members() if m not in numbered for target in m)
        rest = any_of([*every, self._member(tuple(dict.fromkeys((*free, *pair.rest))))])
        return all_of([*(step(Op.E, formula) for formula in some), step(Op.A, rest)])

    def _member(self, member: Choice) -> Formula:
        return TRUE if ACCEPT in member else _states(self._labels.choices(member))

    def _number(self, number: int) -> Formula:
        return binary(number, [label(UNIQUE, bit) for bit in range(self._numbers.bit_length())])

    def _colours(self, members: list[Choice]) -> list[Formula]:
        """Conditions that exclude each other, but where the members' letters already do."""
        classes: list[Guard] = []  # the letters of the slots that have each colour
        last: dict[Choice, int] = {}
        colours = []
        for member in members:
            letters = self._first_letters(member)
            candidates = range(last.get(member, -1) + 1, len(classes))
            free = (c for c in candidates if not (classes[c] & letters).satisfiable())
            colour = last[member] = next(free, len(classes))
            if colour == len(classes):
                classes.append(letters)
            classes[colour] |= letters
            colours.append(colour)
        return [_code(colour, len(classes)) for colour in colours]

    def _first_letters(self, member: Choice) -> Guard:
        if member not in self._letters:
            guards = self._table.space.guards
            letters = guards.true if ACCEPT in member else guards.false
            for row, _ in member:
                for guard in self._table.rows[row].values():
                    letters |= guard
            self._letters[member] = letters
        return self._letters[member]


def _code(colour: int, colours: int) -> Formula:
    """One of so many conditions that exclude each other, found by halving."""
    bits: list[Formula] = []
    while colours > 1:
        bit = label(COLOUR, len(bits))
        bits.append(negation(bit) if colour % 2 else bit)
        colour, colours = colour // 2, (colours + 1 - colour % 2) // 2
    return all_of(bits)


def _states(labels: Iterable[int]) -> Formula:
    return any_of(label(STATE, number) for number in labels)


def _never(recurrence: Recurrence) -> Formula:
    """The probe cannot mark recurring nodes so that each of them leads on to another."""
    probe = label(PROBE)
    if recurrence.within is None:
        again = ctl(Op.E, Op.F, probe)
    else:
        again = ctl(Op.E, Op.U, _states(recurrence.within), probe)
    leads_on = implies(probe, all_of([_states(recurrence.recurring), step(Op.E, again)]))
    return negation(all_of([ctl(Op.E, Op.F, probe), ctl(Op.A, Op.G, leads_on)]))


def _is_short(formula: Formula) -> bool:
    return fold(formula, lambda _, sizes: 1 + sum(sizes)) <= _SHORT


def _occurrences(roots: list[Formula]) -> Counter[Formula]:
    """How often each subformula is in the text of the roots."""
    order: dict[Formula, None] = {}
    for root in roots:
        fold(root, lambda *_: None, order)
    counts = Counter(roots)
    for formula in reversed(order):
        for operand in formula.operands:
            counts[operand] += counts[formula]
    return counts


def _rebuilt(formula: Formula, operands: list[Formula]) -> Formula:
    if formula.op is Op.AND:
        return all_of(operands)
    return any_of(operands) if formula.op is Op.OR else rebuild(formula, operands)
