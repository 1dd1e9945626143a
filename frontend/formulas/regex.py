"""Regular and ω-regular expressions, and their printing."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from enum import Enum
from weakref import WeakValueDictionary

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.base.runtime.recursion import fold
from qctl.frontend.formulas.syntax import TRUE, Formula, Op

RESERVED_CHARACTERS = "|*+?()[]{}^$.\\\"'εϵ∅ω"  # as letters, they are written in quotes
MOST_CHARACTERS = 10_000_000  # of an expression that is written out


class TooLong(LimitExceeded):
    """An expression has more than `MOST_CHARACTERS`."""

    def __init__(self, *_: object) -> None:
        super().__init__(f"the expression has more than {MOST_CHARACTERS:,} characters")


class Form(Enum):
    """The outermost operator of an expression."""

    LETTER = "letter"
    UNION = "|"
    CONCATENATION = ""
    STAR = "*"
    PLUS = "+"
    OPTION = "?"
    OMEGA = "^w"


class Regex:
    """An expression, from `expression`. Equal ones are one object.

    A letter is a name, or a formula that stands for the sets of propositions that satisfy it.
    """

    __slots__ = ("__weakref__", "form", "infinite", "letter", "nullable", "operands", "size")

    def __init__(self, form: Form, operands: tuple[Regex, ...], letter: str | Formula) -> None:
        self.form, self.operands, self.letter = form, operands, letter
        self.size: int = sum(part.size for part in operands) + (form is not Form.CONCATENATION)
        self.infinite: bool = form is Form.OMEGA or any(part.infinite for part in operands)
        parts = (part.nullable for part in operands)
        self.nullable: bool = (
            all(parts)
            if form in (Form.CONCATENATION, Form.PLUS)
            else form in (Form.STAR, Form.OPTION) or (form is Form.UNION and any(parts))
        )


_known: WeakValueDictionary[object, Regex] = WeakValueDictionary()


def expression(form: Form, *operands: Regex, letter: str | Formula = "") -> Regex:
    """The expression as it is given, with no simplification."""
    key = (form, *map(id, operands), letter)  # an expression keeps its operands alive
    return _known.get(key) or _known.setdefault(key, Regex(form, operands, letter))


EPSILON, NOTHING = expression(Form.CONCATENATION), expression(Form.UNION)


def quoted(name: str) -> str:
    """A name as a JSON string that a terminal can show."""
    return json.dumps(name, ensure_ascii=not name.isprintable())


def spell_letter(name: str) -> str:
    """A letter as expressions and words have it."""
    plain = len(name) == 1 and name.isprintable() and name not in RESERVED_CHARACTERS + " "
    return name if plain else quoted(name)


def spell_proposition(name: str) -> str:
    """A proposition as it stands between `[ ]` or `{ }`."""
    plain = re.fullmatch(r"\w+", name) and name not in ("true", "false")
    return name if plain else quoted(name)


def spell_guard(
    guard: Formula, word: Callable[[str], str], constants: tuple[str, str] = ("false", "true")
) -> str:
    """A formula in negation normal form, without brackets around it. `word` spells a name."""

    def spelt(part: Formula, operands: list[str]) -> str:
        if part.op is Op.PROP:
            return word(part.name)
        if len(operands) < 2:
            return f"!{operands[0]}" if operands else constants[part is TRUE]
        if sum(map(len, operands)) > MOST_CHARACTERS:
            raise LimitExceeded(f"a label has more than {MOST_CHARACTERS:,} characters")
        if part.op is Op.OR:
            return " | ".join(operands)
        pairs = zip(part.operands, operands, strict=True)
        return " & ".join(f"({text})" if inner.op is Op.OR else text for inner, text in pairs)

    return fold(guard, spelt)


def write_regex(regex: Regex, budget: Budget) -> str:
    """The text that `parse_regex` reads as an expression with the same language."""
    if regex.size > MOST_CHARACTERS:
        raise TooLong
    pieces: list[str] = []
    stack: list[str | Regex] = [regex]
    for item in budget.drain(stack):
        if isinstance(item, str):
            pieces.append(item)
        elif item.form is Form.LETTER:
            pieces.append(_leaf(item.letter))
        elif not item.operands:
            pieces.append("ε" if item is EPSILON else "∅")
        else:
            stack += reversed(_layout(item))
    return "".join(pieces)


def _leaf(letter: str | Formula) -> str:
    if isinstance(letter, str):
        return spell_letter(letter)
    if letter.op is Op.PROP and len(letter.name) > 1:  # [ab] would look like a or b
        return f"[{quoted(letter.name)}]"
    return f"[{spell_guard(letter, spell_proposition)}]"


def _layout(regex: Regex) -> list[str | Regex]:
    """The operands, with the signs and the brackets between them."""
    operands = regex.operands
    if regex.form is Form.UNION:
        return [piece for part in operands for piece in ("|", part)][1:]
    if regex.form is not Form.CONCATENATION:
        (part,) = operands
        return [*(("(", part, ")") if part.operands else (part,)), regex.form.value]
    pieces: list[str | Regex] = []
    for after, part in enumerate(operands, 1 - len(operands)):
        if after and part.form is Form.PLUS and part.operands[0].form is Form.LETTER:
            pieces += [*part.operands * 2, "*"]  # reads better than (a+)b
        elif part.operands and (
            part.form in (Form.UNION, Form.CONCATENATION) or (after and part.form is Form.PLUS)
        ):
            pieces += ["(", part, ")"]
        else:
            pieces.append(part)
    return pieces
