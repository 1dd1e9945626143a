"""The Zielonka tree of an acceptance condition, built only where it is visited.

A node is a set of marks. Its children are its maximal subsets on which the condition has the other
value. Zielonka, "Infinite games on finitely coloured graphs".
"""

from __future__ import annotations

from typing import TypeAlias

from qctl.base.games.conditions import Acceptance, Condition, Connective, inf
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold

# A leaf, as the child taken at each level, without the zeros at its end.
Leaf: TypeAlias = tuple[int, ...]
# Sets of marks, one of which must go entirely before a formula can hold. None: it holds already.
_Repairs: TypeAlias = list[int] | None


class ZielonkaTree:
    """Any set of marks may serve as the root. Subsets that lack a mark in `kept` are left out."""

    def __init__(self, condition: Condition, budget: Budget, kept: int = 0) -> None:
        self._budget, self._kept = budget, kept
        self._parts: list[tuple[Connective, int, list[int]]] = []  # the formula, operands first
        self._nodes: dict[int, tuple[bool, list[int]]] = {}
        fold(condition.formula, self._add_part)

    def _add_part(self, part: Acceptance, operands: list[int]) -> int:
        self._parts.append((part.op, 1 << part.mark, operands))
        return len(self._parts) - 1

    def node(self, marks: int) -> tuple[bool, list[int]]:
        """Whether the set accepts, and its children."""
        if marks not in self._nodes:
            accepting = self._repairs(marks, True) is None
            self._nodes[marks] = accepting, self._largest(marks, not accepting)
        return self._nodes[marks]

    def branch(self, root: int, leaf: Leaf) -> list[int]:
        """The nodes from the root down to a leaf."""
        nodes = [root]
        while children := self.node(nodes[-1])[1]:
            nodes.append(children[leaf[len(nodes) - 1] if len(nodes) <= len(leaf) else 0])
        return nodes

    def step(self, root: int, leaf: Leaf, marks: int) -> tuple[Leaf, int]:
        """The move of the tree's deterministic parity automaton: the next leaf, and a priority.

        The deepest node above `leaf` that has all of `marks` passes on to its next child. It shows
        its own priority once in each round, which keeps the number of states down.
        """
        accepting, children = self.node(root)
        depth = 0
        while children:
            self._budget.spend()
            taken = leaf[depth] if depth < len(leaf) else 0
            if marks & ~children[taken]:
                path = [*leaf[:depth], *[0] * (depth - len(leaf)), (taken + 1) % len(children)]
                depth += path[-1] != 0
                while path and not path[-1]:
                    path.pop()
                leaf = tuple(path)
                break
            children = self.node(children[taken])[1]
            depth += 1
        return leaf, depth + (not accepting)

    def _largest(self, marks: int, value: bool) -> list[int]:
        """The maximal subsets of `marks` on which the condition is `value`."""
        found, seen, stack = [], {marks}, [marks]
        while stack:
            subset = stack.pop()
            repairs = self._repairs(subset, value)
            if repairs is None:
                found.append(subset)
            for smaller in (subset & ~dropped for dropped in repairs or ()):
                if smaller not in seen:
                    seen.add(smaller)
                    stack.append(smaller)
        largest: list[int] = []
        for subset in sorted(found, key=lambda subset: (-subset.bit_count(), -subset)):
            if all(subset & ~other for other in self._budget.scan(largest)):
                largest.append(subset)
        return largest

    def _repairs(self, marks: int, value: bool) -> _Repairs:
        """The repairs that give the condition `value`."""
        self._budget.spend(len(self._parts))
        results: list[_Repairs] = []
        for op, mark, operands in self._parts:
            if op in ("inf", "fin"):
                if bool(marks & mark) == ((op == "inf") == value):
                    results.append(None)
                else:
                    results.append([mark] if marks & mark & ~self._kept else [])
                continue
            needed = [repairs for i in operands if (repairs := results[i]) is not None]
            if (op == "and") == value:
                results.append(_repair_all(needed) if needed else None)
            elif len(needed) < len(operands):
                results.append(None)
            else:
                results.append([dropped for repairs in needed for dropped in repairs])
        return results[-1]


def satisfiable(condition: Condition, budget: Budget) -> tuple[Condition, int]:
    """The condition and a set of marks that it accepts. If it accepts none, it gets a new mark."""
    everything = (1 << condition.count) - 1
    for marks in (everything & 1, 0, everything):
        if condition.accepts(marks):
            return condition, marks
    for marks in ZielonkaTree(condition, budget).node(everything)[1]:
        return condition, marks
    return Condition.of(condition.count + 1, inf(condition.count)), everything + 1


def _repair_all(needed: list[list[int]]) -> list[int]:
    """Make all the repairs that leave no choice, or else branch where the choice is least."""
    fewest = min(needed, key=len)
    if len(fewest) != 1:
        return fewest
    forced = 0
    for repairs in needed:
        if len(repairs) == 1:
            forced |= repairs[0]
    return [forced]
