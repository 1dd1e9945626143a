"""The tokens of Graphviz's DOT language, and the words and attribute lists that they make."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, Place
from qctl.base.runtime.suggestions import mention

KEYWORDS = frozenset({"strict", "digraph", "graph", "subgraph", "node", "edge"})
WORDS = frozenset({"name", "quoted", "html"})

_TOKEN = re.compile(
    r"""(?:\s++|(?://|\#)[^\n]*+|/\*.*?\*/)*+(?:
        (?P<mark>->|[][{}=;,:+]|\Z)
      | (?P<name>(?:[a-zA-Z_]|[^\x00-\x7f\s“”„])(?:\w++|[^\x00-\x7f\s“”„])*+
                | -?(?:\.[0-9]++|[0-9]++(?:\.[0-9]*+)?+)(?![\w.]))
      | (?P<quoted>"(?:[^"\\]++|\\.)*+")
      | (?P<html><(?:[^<>]|<[^<>]*+>)*+>)
      | (?P<stray>.))""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class DotId(NamedTuple):
    """What DOT calls an ID."""

    text: str
    offset: int
    is_html: bool = False


Attributes: TypeAlias = dict[str, DotId]


class Tokens:
    """A cursor on one token. Its `kind` is one of `WORDS`, a keyword, a mark, or "" at the end."""

    def __init__(self, text: str, source: str, budget: Budget) -> None:
        self.text, self.source, self._budget = text, source, budget
        self.move_to(0)

    def move_to(self, offset: int) -> None:
        """Go to the first token from `offset` on."""
        match = _TOKEN.match(self.text, offset)
        assert match is not None and match.lastgroup is not None
        kind = match.lastgroup
        self._spelling = spelling = match[kind]
        self.start, self._end = match.span(kind)
        if kind == "stray":
            raise self.error(_stray(self.text[self.start : self.start + 2]))
        if kind == "mark" or (kind == "name" and spelling.lower() in KEYWORDS):
            kind = spelling.lower()
        self.kind: str = kind

    def take(self, kind: str) -> bool:
        """Pass the token if it is of this kind."""
        if self.kind != kind:
            return False
        self.move_to(self._end)
        return True

    def require(self, kind: str) -> None:
        if not self.take(kind):
            raise self.expected(f"'{kind}'")

    def word(self, wanted: str = "a name") -> DotId:
        kind, start, text = self.kind, self.start, self._spelling
        if kind not in WORDS:
            raise self.expected(wanted)
        self._budget.spend()
        self.move_to(self._end)
        if kind == "name":
            return DotId(text, start)
        if kind == "html":
            return DotId(text[1:-1], start, True)
        pieces = [_unquoted(text)]
        while self.take("+"):
            pieces.append(_unquoted(self._spelling))
            if not self.take("quoted"):
                raise self.expected("a name in quotes")
        return DotId("".join(pieces), start)

    def attributes(self) -> Attributes:
        """The settings in any number of lists `[key=value, ...]`."""
        found = {}
        while self.take("["):
            while not self.take("]"):
                key = self.word("a name or ']'").text
                self.require("=")
                found[key] = self.word()
                if not self.take(","):
                    self.take(";")
        found.pop("", None)
        return found

    def error(self, message: str) -> InputError:
        at = self.start if self.start < len(self.text) else len(self.text.rstrip())
        return InputError(message, Place.at(self.source, self.text, at))

    def expected(self, wanted: str) -> InputError:
        found = mention(self._spelling) if self.kind else "the end of the file"
        return self.error(f"expected {wanted}, found {found}")


def _unquoted(token: str) -> str:
    """Only a quote and a line end are escaped here. Labels have more escapes of their own."""
    if "\\" not in token:
        return token[1:-1]
    return _ESCAPE.sub(lambda escape: {'"': '"', "\n": ""}.get(escape[1], escape[0]), token[1:-1])


def _stray(text: str) -> str:
    if text[0] in "“”„'":
        return f'DOT needs straight double quotes ("), not {text[0]}'
    if text == "--":
        return "the edges of a model are directed: write '->'"
    if text[0] in '"<' or text == "/*":
        return f"this {text if text == '/*' else text[0]} is not closed"
    return f"unexpected {mention(text[0])}; a name that is not a word or a number goes in quotes"
