"""What `.ta` files, HOA files and pictures share: Boolean formulas written with `&` and `|`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from qctl.base.games.conditions import Acceptance, Condition
from qctl.base.graphs.bitsets import members
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import And, Literal, Node

T = TypeVar("T", Node, Acceptance)


def spell(
    root: T, leaf: Callable[[T], str | None], constants: tuple[str, str], budget: Budget
) -> str:
    """`leaf` spells a part, or gives None to have it entered. `constants` are false and true."""
    pieces: list[str] = []
    stack: list[str | tuple[T, bool]] = [(root, False)]  # a part, and whether it is a conjunct
    for item in budget.drain(stack):
        if isinstance(item, str):
            pieces.append(item)
            continue
        part, is_conjunct = item
        is_and = part.op == "and" if isinstance(part, Acceptance) else isinstance(part, And)
        if (text := leaf(part)) is not None or not part.operands:
            pieces.append(constants[is_and] if text is None else text)
            continue
        bracket = is_conjunct and not is_and
        stack.append(")" * bracket)
        for operand in reversed(part.operands):
            stack += [(operand, is_and), " & " if is_and else " | "]
        stack[-1] = "(" * bracket
    return "".join(pieces)


def spell_literal(node: Node, word: Callable[[str], str]) -> str | None:
    return "!" * (not node.positive) + word(node.name) if isinstance(node, Literal) else None


def spell_condition(
    condition: Condition,
    budget: Budget,
    marked: Callable[[int], str] = "({})".format,
    constants: tuple[str, str] = ("f", "t"),
) -> str:
    """The formula, by default as the HOA format writes it. `marked` follows `Inf` and `Fin`."""

    def leaf(part: Acceptance) -> str | None:
        return part.op.title() + marked(part.mark) if part.op in ("inf", "fin") else None

    return spell(condition.formula, leaf, constants, budget)


def spell_marks(marks: int) -> str:
    """`{0 2}`, or nothing for no marks."""
    return f"{{{' '.join(map(str, members(marks)))}}}" if marks else ""
