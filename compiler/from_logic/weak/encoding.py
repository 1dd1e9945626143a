"""The operations of logic on deterministic automata, whether these read words or trees."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd import Manager
from qctl.compiler.finite.trees.dta import Dta
from qctl.compiler.finite.words.dfa import ACCEPT, DONT_CARE, REJECT, Dfa, renamed_nodes
from qctl.frontend.formulas.weak import POSITION, TRUE, Kind, Shape, Weak

A = TypeVar("A", Dfa, Dta)
S = TypeVar("S", bound=Hashable)

# How many of an atom's arguments, from the first on, are positions.
POSITIONS = {Kind.IN: 1, Kind.AT: 1, Kind.EQUAL: 2, Kind.LESS: 2, Kind.STEP: 2}
# A subset construction that takes longer starts again with pruning. On real programs that costs
# about a tenth more where it does not help, and saves a factor of 3 to 60 where it does.
_WORK_UNPRUNED = 2000


class Encoding(ABC, Generic[A]):
    """Each variable is a track of the letters. A Boolean is read at the first letter, or the root.

    Unless the word or tree `is_finite`, it stands for an infinite one whose other letters are all
    false. Then no automaton may tell it from one that is padded with such letters.
    """

    def __init__(self, is_finite: bool, budget: Budget) -> None:
        self.is_finite, self.budget = is_finite, budget
        self.true: A = self.atom(TRUE.shape)
        self.false: A = self.true.negated()
        self._position: A = self.position()

    @abstractmethod
    def atom(self, shape: Shape) -> A:
        """The automaton of an atomic formula, or of `true`."""

    @abstractmethod
    def position(self) -> A:
        """The automaton that accepts where track 0 encodes a position."""

    @abstractmethod
    def product(self, first: A, second: A, combine: Callable[[int, int], int]) -> A: ...

    @abstractmethod
    def project(self, automaton: A, variable: int, pruned: bool) -> A: ...

    @abstractmethod
    def minimize(self, automaton: A) -> A: ...

    def both(self, first: A, second: A) -> A:
        """The conjunction. Like the next four, it does not minimise its result."""
        return self.product(first, second, _both)

    def alike(self, first: A, second: A) -> A:
        """The equivalence."""
        return self.product(first, second, _alike)

    def ranging(self, automaton: A, variable: int, order: int) -> A:
        """The automaton, accepting only where the variable's track encodes a value of its order."""
        if order != POSITION or DONT_CARE in self._position.statuses:
            return automaton
        return self.both(automaton, self.renamed(self._position, [0], [variable]))

    def with_ranges(self, automaton: A, formula: Weak, orders: Sequence[int]) -> A:
        """The same for all the free variables of a formula."""
        for variable in formula.variables:
            automaton = self.ranging(automaton, variable, orders[variable])
        return automaton

    def exists(self, automaton: A, variable: int, order: int) -> A:
        """The existential quantification."""
        body = self.ranging(automaton, variable, order)
        if body is not automaton:
            body = self.reduced(body)

        with self.budget.attempt(_WORK_UNPRUNED + size(body) // 2):
            return self.project(body, variable, pruned=False)
        return self.project(body, variable, pruned=True)

    def reduced(self, automaton: A) -> A:
        """The minimal automaton; one without tracks if it is constant wherever it cares."""
        self.budget.states = automaton.states
        if REJECT not in automaton.statuses:
            return self.true
        return self.minimize(automaton) if ACCEPT in automaton.statuses else self.false

    def renamed(self, automaton: A, old: Iterable[int], new: Iterable[int]) -> A:
        """With the tracks `new` for the tracks `old`, which are all that it has. Both increase."""
        names = dict(zip(old, new, strict=True))
        if list(names) == list(names.values()) or not len(automaton.manager):
            return automaton
        return automaton._replace(manager=renamed_nodes(automaton.manager, names, self.budget))


def size(automaton: Dfa | Dta) -> int:
    """Its diagrams and their nodes."""
    return len(automaton.roots) + len(automaton.manager)


def _both(first: int, second: int) -> int:
    return DONT_CARE if DONT_CARE in (first, second) else min(first, second)


def _alike(first: int, second: int) -> int:
    return DONT_CARE if DONT_CARE in (first, second) else int(first == second)


class StateNumbers(Generic[S]):
    """Makes the diagrams of an automaton that is given by a function on states and letters."""

    def __init__(self, initial: S, tracks: Sequence[int], budget: Budget) -> None:
        self.states, self._numbers = [initial], {initial: 0}
        self._tracks, self.manager = tracks, Manager(budget)

    def diagram(self, successor: Callable[[int], S]) -> int:
        """`successor` takes a letter as a number, in which bit `i` is the value of `tracks[i]`."""
        level = []
        for letter in self.manager.budget.each(range(1 << len(self._tracks))):
            state = successor(letter)
            level.append(self._numbers.setdefault(state, len(self.states)))
            if level[-1] == len(self.states):
                self.states.append(state)
        for track in self._tracks:
            halves = zip(level[::2], level[1::2], strict=True)
            level = [self.manager.branch(track, low, high) for low, high in halves]
        return level[0]
