"""From an expression to an automaton, by partial derivatives.

A state is a continuation: the list of the expressions that the rest of the word must match in turn.
Unfolding its first expression until that is a letter gives its edges, and it is final if unfolding
can use the list up. Each target is what follows some occurrence of a letter, so there are no more
states than those, and one. Antimirov, "Partial derivatives of regular expressions and finite
automaton constructions".

The continuation `W^w` is where a round of W starts, and unfolds to `W` followed by itself. It is a
state of its own, and the accepting one. Every edge after which a round may end has a copy into it,
so that a run visits it once for each round that is not empty. Bienvenu, Lemmas 47 and 48.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.stored import Alphabet
from qctl.compiler.finite.words.letter_sets import LetterSets, alphabet_of
from qctl.compiler.finite.words.nfa import Nfa, explore_nfa
from qctl.compiler.finite.words.reduction import trimmed
from qctl.frontend.formulas.regex import EPSILON, Form, Regex, expression

_END = 0  # the empty continuation


def from_regex(regex: Regex, alphabet: Alphabet, budget: Budget) -> Nfa:
    """The automaton of an expression. If that is infinite, it is to be read as Büchi's."""
    sets = LetterSets(alphabet_of(*alphabet), budget)
    lists = _Continuations(sets)
    unfold = cache(lists.unfold)

    def entered(continuation: int) -> list[int]:
        ends = [] if lists.is_end(continuation) else unfold(continuation)[1]
        return [continuation, *(end for end in ends if end != _END)]

    def row(continuation: int) -> Iterator[tuple[int, int]]:
        for guard, rest in unfold(continuation)[0]:
            yield from ((guard, target) for target in entered(rest))

    def is_final(continuation: int) -> bool:
        return lists.is_end(continuation) if regex.infinite else _END in unfold(continuation)[1]

    nfa = explore_nfa(sets, entered(lists.push(regex, _END)), row, is_final)
    return trimmed(nfa, budget, regex.infinite)


class _Continuations:
    """Numbered linked lists of expressions, none of which is a concatenation."""

    def __init__(self, sets: LetterSets) -> None:
        self.sets = sets
        self.cells = [(EPSILON, _END)]
        self.numbers: dict[tuple[Regex, int], int] = {}

    def push(self, regex: Regex, rest: int) -> int:
        stack = [regex]
        for head in self.sets.budget.drain(stack):
            if head.form is Form.CONCATENATION:
                stack += head.operands
                continue
            if (head, rest) not in self.numbers:
                self.numbers[head, rest] = len(self.cells)
                self.cells.append((head, rest))
            rest = self.numbers[head, rest]
        return rest

    def is_end(self, continuation: int) -> bool:
        """Whether it is the end of the word, or of a round."""
        return continuation == _END or self.cells[continuation][0].form is Form.OMEGA

    def unfold(self, start: int) -> tuple[list[tuple[int, int]], list[int]]:
        """The edges of a continuation, and the ends that it reaches without a letter."""
        head = self.cells[start][0]
        stack = [self.push(head.operands[0], start) if head.form is Form.OMEGA else start]
        edges, ends, seen = [], [], set()
        for continuation in self.sets.budget.drain(stack):
            if continuation in seen:
                continue
            seen.add(continuation)
            head, rest = self.cells[continuation]
            if self.is_end(continuation):
                ends.append(continuation)
            elif head.form is Form.LETTER:
                sets, letter = self.sets, head.letter
                guard = sets.named(letter) if isinstance(letter, str) else sets.satisfying(letter)
                edges.append((guard, rest))
            else:
                if head.form in (Form.STAR, Form.OPTION):
                    stack.append(rest)
                if head.form in (Form.STAR, Form.PLUS):
                    rest = self.push(expression(Form.STAR, *head.operands), rest)
                stack += [self.push(operand, rest) for operand in reversed(head.operands)]
        return edges, ends
