"""Quantifiers that choose single successors, removed by cases on what those successors satisfy.

This is quantifier elimination for monadic first-order logic, whose domain is the successors.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from qctl.frontend.formulas.syntax import (
    FALSE,
    TRUE,
    Formula,
    Op,
    conjunction,
    ctl,
    disjunction,
    make,
    negation,
    prop,
)
from qctl.frontend.rewriting.blocks import Block
from qctl.frontend.rewriting.shapes import as_count, is_step
from qctl.frontend.rewriting.skeleton import leaves, with_leaves

_MOST_NAMES = 3
_MOST_TEST_BITS = 8  # names times tests
_MOST_CASES = 32  # in the result

# The names that choose a successor, and a bit for each test that it passes.
_Successor: TypeAlias = tuple[tuple[str, ...], int]


def successors(block: Block) -> Formula | None:
    """`exists P. f`, where f says that each name holds at exactly one successor.

    f must read P only through `&` and `|` directly under one counting or next-step operator. Its
    parts without P there are the *tests*. There is a case for each way in which the names can
    share successors and those can pass tests: it needs so many successors of each sort, and in it
    f's counts are corrected for the chosen ones. Applied where the cases are few.
    """
    if len(block.names) > _MOST_NAMES or block.invariants:
        return None
    uniqueness = []
    for variable in map(prop, block.names):
        once, at_most_one = make(Op.ONCE, variable), make(Op.ALL_BUT, negation(variable), data=1)
        unique = once if once in block.others else at_most_one
        if unique not in block.others or ctl(Op.E, Op.X, variable) not in block.others:
            return None
        uniqueness.append(unique)
    body = conjunction(f for f in block.others if f not in uniqueness)
    tests = _tests(body, block)
    if tests is None or len(tests) * len(block.names) > _MOST_TEST_BITS:
        return None
    cases = _Cases(block, tests)
    found = dict.fromkeys(cases.of(body, choice) for choice in cases.choices(block.names))
    return disjunction(found) if len(found) <= _MOST_CASES else None


def _tests(body: Formula, block: Block) -> list[Formula] | None:
    """The tests, without their negations; None if the block's names are read in another way."""
    occurrences, tests = block.occurrences, dict[Formula, None]()
    for step in leaves(occurrences, body, block.mask):
        if not occurrences.free(step) & block.mask:
            continue
        if not is_step(step):
            return None
        _, counted = as_count(step if _is_lower_bound(step) else occurrences.negated(step))
        for part in leaves(occurrences, counted, block.mask):
            if not occurrences.free(part) & block.mask:
                if occurrences.negated(part) not in tests:
                    tests[part] = None
            elif not part.is_propositional:
                return None
    return list(tests)


def _is_lower_bound(step: Formula) -> bool:
    return step.op in (Op.E, Op.AT_LEAST)


class _Cases:
    def __init__(self, block: Block, tests: list[Formula]) -> None:
        self._block, self._occurrences, self._tests = block, block.occurrences, tests
        self._meets: dict[tuple[Formula, _Successor], bool] = {}
        self._unnamed: dict[Formula, Formula] = {}  # with every name false

    def choices(self, names: tuple[str, ...]) -> Iterator[list[_Successor]]:
        """The ways to choose a successor for each name."""
        if not names:
            yield []
            return
        for rest in self.choices(names[1:]):
            for index, (sharing, passed) in enumerate(rest):
                yield [*rest[:index], ((names[0], *sharing), passed), *rest[index + 1 :]]
            yield from ([*rest, (names[:1], passed)] for passed in range(1 << len(self._tests)))

    def of(self, body: Formula, choice: list[_Successor]) -> Formula:
        """That this choice is possible and satisfies `body`."""
        value = with_leaves(
            self._occurrences, body, self._block.mask, lambda step: self._corrected(step, choice)
        )
        if value is FALSE:
            return value
        needed = Counter(sorted(passed for _, passed in choice))
        enough = (make(Op.AT_LEAST, conjunction(self._sort(p)), data=n) for p, n in needed.items())
        return conjunction([*enough, value])

    def _sort(self, passed: int) -> list[Formula]:
        """What holds at a successor that passes just these tests."""
        negated = self._occurrences.negated
        return [f if passed >> index & 1 else negated(f) for index, f in enumerate(self._tests)]

    def _corrected(self, step: Formula, choice: list[_Successor]) -> Formula:
        """`step` for this choice, as a count in which no successor has a name."""
        occurrences = self._occurrences
        if not occurrences.free(step) & self._block.mask:
            return step
        if not _is_lower_bound(step):
            return occurrences.negated(self._corrected(occurrences.negated(step), choice))
        count, counted = as_count(step)
        for names, passed in choice:
            count += self._met(counted, ((), passed)) - self._met(counted, (names, passed))
        if count <= 0:
            return TRUE
        if (unnamed := self._unnamed.get(counted)) is None:
            nowhere = dict.fromkeys(self._block.names, FALSE)
            unnamed = self._unnamed[counted] = occurrences.substituted(counted, nowhere)
        return FALSE if unnamed is FALSE else make(Op.AT_LEAST, unnamed, data=count)

    def _met(self, counted: Formula, successor: _Successor) -> bool:
        if (counted, successor) not in self._meets:
            names, passed = successor
            literals = (prop(n) if n in names else negation(prop(n)) for n in self._block.names)
            true = {*literals, *self._sort(passed)}
            value = with_leaves(
                self._occurrences, counted, self._block.mask, lambda f: TRUE if f in true else FALSE
            )
            self._meets[counted, successor] = value is TRUE
        return self._meets[counted, successor]
