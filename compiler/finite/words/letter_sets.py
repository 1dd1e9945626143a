"""Sets of letters as Boolean diagrams, for alphabets of names and alphabets of bits alike.

Over bits, variable i is the i-th proposition. Over names, a letter is its position in binary, with
the highest digit first, and the codes that are left over all mean the last letter. So in both cases
every assignment is a letter, and the complement of a set is its negation.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from typing import TypeAlias

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.recursion import Recursive, fold, run
from qctl.base.solvers.mtbdd import FALSE, TRUE, Compose, Manager
from qctl.compiler.automata.stored import Alphabet
from qctl.frontend.formulas import syntax
from qctl.frontend.formulas.syntax import Formula, Op, conjunction, disjunction, negation, prop
from qctl.frontend.models.words import Letter

Nodes: TypeAlias = tuple[tuple[int, int, int], ...]  # a manager's table, as a plain value


def alphabet_of(names: Iterable[str], exclusive: bool) -> Alphabet:
    """Letters are sorted, with 9 before 10. Propositions keep their order, as variables do."""

    def natural(name: str) -> tuple[str, str]:
        return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name), name

    distinct = dict.fromkeys(names)
    return Alphabet(tuple(sorted(distinct, key=natural) if exclusive else distinct), exclusive)


def joint_alphabet(first: Alphabet, second: Alphabet) -> Alphabet:
    """The letters of both. A proposition that only one has is free in the other.

    An alphabet without names suits either kind.
    """
    if first.exclusive != second.exclusive and not (first.names and second.names):
        return alphabet_of(*max(first, second, key=lambda each: (each.names, not each.exclusive)))
    if first.exclusive != second.exclusive:
        kinds = ["sets of propositions (bits)", "the letters of an alphabet"]
        raise InputError(
            f"the first automaton reads {kinds[first.exclusive]} and the second "
            f"{kinds[second.exclusive]}, but an operation needs one alphabet"
        )
    return alphabet_of(first.names + second.names, first.exclusive)


class LetterSets:
    """The sets of letters, or guards, of one alphabet. They are diagrams of `manager`."""

    def __init__(self, alphabet: Alphabet, budget: Budget, nodes: Nodes = ()) -> None:
        """With the `nodes` of other letter sets, guards are the same integers as there."""
        self.alphabet, self.budget, self.manager = alphabet, budget, Manager(budget)
        for node in nodes:
            self.manager.node(*node)
        self.every = FALSE if alphabet.exclusive and not alphabet.names else TRUE
        self._digits = max(len(alphabet.names) - 1, 0).bit_length()
        self._named: dict[str, int] = {}
        self._guards: dict[Formula, int] = {}
        self._formulas = {FALSE: syntax.FALSE, TRUE: syntax.TRUE}

    @cached_property
    def positions(self) -> dict[str, int]:
        """Where each name stands in the alphabet."""
        return {name: position for position, name in enumerate(self.alphabet.names)}

    def nodes(self) -> Nodes:
        """All that is needed to read these guards later."""
        return tuple(map(self.manager.nodes.row, range(len(self.manager))))

    def named(self, name: str) -> int:
        """The letter itself, or the sets that have the proposition."""
        if name not in self._named:
            manager, position = self.manager, self.positions[name]
            guard = TRUE if self.alphabet.exclusive else manager.variable(position)
            above = TRUE if position == len(self.positions) - 1 else FALSE
            for var in reversed(range(self._digits * self.alphabet.exclusive)):
                halves = (FALSE, guard) if position & 1 else (guard, above)
                guard, position = manager.node(var, *halves), position >> 1
            self._named[name] = guard
        return self._named[name]

    def union(self, guards: Iterable[int]) -> int:
        result = FALSE
        for guard in guards:
            result = self.manager.disjoin(result, guard)
        return result

    def satisfying(self, formula: Formula) -> int:
        """The guard of a propositional formula over the names."""
        manager = self.manager

        def guard(part: Formula, operands: list[int]) -> int:
            if part.op in (Op.PROP, Op.NOT):
                return manager.negate(*operands) if operands else self.named(part.name)
            if part.op in (Op.OR, Op.FALSE):
                return self.union(operands)
            result = TRUE
            for operand in sorted(operands, key=manager.var, reverse=True):  # a cube is linear
                result = manager.conjoin(result, operand)
            return result

        return manager.conjoin(self.every, fold(formula, guard, self._guards))

    def translation(self, source: LetterSets) -> Callable[[int], int]:
        """From the guards of `source` to ours. We have every name that they depend on."""
        names = source.alphabet.names
        if self.alphabet.exclusive and names and self.alphabet != source.alphabet:
            return cache(lambda guard: self.union(map(self.named, source.letters(guard))))
        if self.alphabet.exclusive:
            return Compose(self.manager, lambda _: None, source.manager)
        return Compose(self.manager, lambda var: self.named(names[var]), source.manager)

    def letters(self, guard: int) -> list[str]:
        """The members of a guard over an alphabet of names, in order."""
        manager, names = self.manager, self.alphabet.names
        found: list[str] = []
        stack = [(guard, 0, 0)]
        while stack:
            node, var, code = stack.pop()
            if node == TRUE:
                free = self._digits - var
                found += names[code << free : (code + 1) << free]
            elif node != FALSE:
                tested = manager.var(node) == var
                stack.append((manager.high(node) if tested else node, var + 1, 2 * code + 1))
                stack.append((manager.low(node) if tested else node, var + 1, 2 * code))
        return self.budget.scan(found)

    def least(self, guard: int) -> Letter:
        """The first member of a guard that has one."""
        manager, names = self.manager, self.alphabet.names
        true = []
        while guard != TRUE:
            if manager.low(guard) == FALSE:
                true.append(manager.var(guard))
            guard = manager.low(guard) or manager.high(guard)
        if self.alphabet.exclusive:
            return names[sum(1 << (self._digits - 1 - var) for var in true)]
        return tuple(names[var] for var in true)

    def assignment(self, letter: Letter) -> frozenset[int] | None:
        """The variables that are true in a letter; None if the alphabet lacks it."""
        if not isinstance(letter, str):
            return frozenset(self.positions[name] for name in letter if name in self.positions)
        if letter not in self.positions:
            return None
        code, last = self.positions[letter], self._digits - 1
        return frozenset(var for var in range(self._digits) if code >> (last - var) & 1)

    def formula(self, guard: int) -> Formula:
        """A formula over the names that just the members of the guard satisfy."""
        if self.alphabet.exclusive:
            return disjunction(map(prop, self.letters(guard)))
        return run(self._expand(guard))

    def _expand(self, guard: int) -> Recursive[Formula]:
        if guard not in self._formulas:
            manager = self.manager
            name = prop(self.alphabet.names[manager.var(guard)])
            absent, present = manager.low(guard), manager.high(guard)
            low, high = (yield self._expand(absent)), (yield self._expand(present))
            # Where the guard is monotone in the name, one of the two tests is not needed.
            either = manager.disjoin(absent, present)
            if either != present:
                low = conjunction([negation(name), low])
            if either != absent:
                high = conjunction([name, high])
            self._formulas[guard] = disjunction([high, low] if either == present else [low, high])
        return self._formulas[guard]
