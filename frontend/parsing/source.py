"""Parsing a text with a Lark grammar, with errors that name the place and what was expected.

Every reader parses through `Source.parse`, except that of our own formulas: see `lalr.py`.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Protocol

from qctl.base.runtime import notices
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, Place
from qctl.base.runtime.files import write_file
from qctl.base.runtime.wording import one_of

if TYPE_CHECKING:
    from lark import Lark, Token

_SHOWN = 30  # characters of an unexpected token that a message quotes
_LISTED = 8  # alternatives that a message lists


class Syntax(Protocol):
    """A node of a Lark tree. Its rule says which children are tokens and which are nodes."""

    data: str
    children: list[Any]

    @property
    def meta(self) -> Any: ...

    def find_data(self, data: str) -> Iterator[Syntax]: ...


@dataclass(frozen=True, eq=False)
class Grammar:
    """An LALR grammar in Lark's notation, with its start symbols.

    `words` says what messages call terminals, by name or by spelling; terminals with the same
    words are listed once. With `positions`, a node knows its span, at some cost in time.
    """

    rules: str
    starts: tuple[str, ...] = ("start",)
    words: Mapping[str, str] = field(default_factory=dict)
    lexer: Literal["contextual", "basic"] = "contextual"
    positions: bool = False

    @cached_property
    def parser(self) -> Lark:
        """Built once, and then kept beside Python's bytecode if that folder can be written."""
        import hashlib
        import io
        from importlib.util import cache_from_source

        import lark

        key = repr((self.rules, self.starts, self.lexer, self.positions, lark.__version__))
        name = f"lark-{hashlib.sha256(key.encode()).hexdigest()[:20]}.pickle"
        path = os.path.join(os.path.dirname(cache_from_source(__file__)), name)
        with suppress(Exception), open(path, "rb") as file:  # a damaged pickle raises anything
            return lark.Lark.load(file)
        parser = lark.Lark(
            self.rules,
            parser="lalr",
            lexer=self.lexer,
            start=list(self.starts),
            propagate_positions=self.positions,
        )
        saved = io.BytesIO()
        parser.save(saved)
        with suppress(InputError, OSError):
            os.makedirs(os.path.dirname(path), exist_ok=True)
            write_file(path, saved.getvalue())
        return parser

    def describe(self, terminals: set[str]) -> str:
        """The terminals as a message lists them: in words first, and then by their spellings."""
        spelt = {each.name: each.pattern.value for each in self.parser.terminals}
        words = {"$END": "the end", **self.words}

        def word(name: str) -> str:
            spelling = spelt.get(name, name)
            return words.get(name) or words.get(spelling) or f"`{spelling}`"

        listed = sorted(set(map(word, terminals))) or ["nothing more"]
        if len(listed) > _LISTED:
            listed.sort(key=lambda text: text.startswith("`"))
            listed[_LISTED:] = ["the like"]
        return one_of(listed)


@dataclass(frozen=True)
class Source:
    """A text and its name. `shift` is added to the offsets of tokens from a part of it."""

    name: str
    text: str
    budget: Budget
    shift: int = 0

    def place(self, at: Token | Syntax | int) -> Place:
        """Where an offset, a token or a node stands.

        Without `Grammar.positions`, a node stands at the first token that it has kept.
        """
        pending: list[Any] = [at]
        offset = 0
        while pending:
            item = pending.pop()
            if isinstance(item, int | str):
                offset = item if isinstance(item, int) else getattr(item, "start_pos", None) or 0
                break
            if item is not None:
                pending += reversed(item.children) if item.meta.empty else [item.meta.start_pos]
        return Place.at(self.name, self.text, offset + self.shift)

    def error(self, message: str, at: Token | Syntax | int) -> InputError:
        return InputError(message, self.place(at))

    def note(self, message: str, at: Token | Syntax | int) -> None:
        notices.note(message, self.place(at))

    def warn(self, message: str, at: Token | Syntax | int) -> None:
        notices.warn(message, self.place(at))

    def parse(self, grammar: Grammar, start: str | None = None, text: str | None = None) -> Syntax:
        """The tree of the text, from `start` or else the first start symbol. It does not recurse.

        `text` stands in for the source: a part of it, or a copy with blanks for its comments.
        """
        from lark import UnexpectedCharacters, UnexpectedToken

        text = self.text if text is None else text
        parsing: Any = grammar.parser.parse_interactive(text, start or grammar.starts[0])
        try:
            for _ in parsing.iter_parse():
                self.budget.spend()
            tree: Syntax = parsing.feed_eof()
        except (UnexpectedCharacters, UnexpectedToken) as error:
            offset = error.pos_in_stream or 0
            if isinstance(error, UnexpectedCharacters):
                found = f"`{error.char}`"
            elif error.token.type == "$END":
                offset, found = len(text.rstrip()), "the end of the text"
            elif error.token.isspace():
                found = "the end of the line"
            else:
                found = f"`{error.token[:_SHOWN]}`"
            choices = grammar.describe(parsing.accepts())
            raise self.error(f"expected {choices}, but found {found}", offset) from None
        return tree
