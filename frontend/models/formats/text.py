"""The text form of a Kripke structure: a line for each state, `name {labels} -> successors`."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, Place
from qctl.base.runtime.notices import Notice, tell
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.frontend.models.formats.builder import Builder, assemble
from qctl.frontend.models.formats.model_errors import ModelError
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.parsing.comments import misread_comment

_KEYWORDS = ("initial", "propositions", "version")
_PIECE = 1 << 16  # characters split into lines at a time
_COLUMN = 24  # the widest name or label set that the others are aligned with

_WARNINGS = 5  # for one file

_SWALLOWED = re.compile(r"--[^>→]*+[>→]")
_LETTER = r"[\w.'\u0300-\u036f\u0900-\u0dff′]"  # with the marks that \w leaves out
_BARE = re.compile(rf"{_LETTER}++(?:-{_LETTER}++)*+")
_TOKEN = re.compile(
    rf"""[\s\u200b\ufeff]*+(?:
        (?P<arrow>--?>|→)
      | (?P<end>\#|//|--|$)
      | (?P<bare>-?{_BARE.pattern})
      | (?P<quoted>"(?:[^"\\]|\\.)*+")
      | [“„](?P<curly>[^“”]*)[”“]
      | (?P<mark>.))""",
    re.VERBOSE,
)
# Most lines of a large file are this plain, and need no tokens.
_WORD, _SUCCESSOR = r"[\w.]++", r"[\w.]++(?::[\w.]++)?+"
_PLAIN = re.compile(
    rf"\s*+({_WORD})\s*+(?:\{{((?:{_WORD}(?:, ?{_WORD})*+)?)\}}\s*+)?->\s*+"
    rf"({_SUCCESSOR}(?:, ?{_SUCCESSOR})*+)(?:\s++#.*|\s*+)",
    re.ASCII,
)


class _Token(NamedTuple):
    kind: str  # `name`, `arrow`, `end`, or a punctuation mark
    value: str
    column: int
    bare: bool = False


def read_text_form(text: str, source: str, budget: Budget) -> Kripke:
    """The model in a text of this form."""

    misread: dict[int, Notice] = {}  # by line, since `fill` may run twice

    def fill(builder: Builder) -> None:
        for number, line in enumerate(lines(text, budget), 1):
            try:
                if plain := _PLAIN.fullmatch(line):
                    name, labels, successors = plain.groups()
                    state = builder.define(name)
                    if labels:
                        builder.label(state, labels.replace(",", " ").split())
                    words = successors.replace(",", " ").split()
                    if ":" in successors:
                        words = [word.split(":") if ":" in word else word for word in words]
                    builder.connect(state, words)
                elif line:
                    tokens = _Line(line, source, number, budget)
                    if len(misread) < _WARNINGS and (warning := tokens.misread_comment()):
                        misread[number] = warning
                    tokens.read(builder)
            except ModelError as fault:
                raise _Line(line, source, number, budget).blame(fault) from None

    try:
        return assemble(fill, budget, "add a line such as 'initial idle'")
    except ModelError as fault:
        raise InputError(fault.message, Place.at(source, text, 0)) from None
    finally:  # a lost edge may be the cause of an error too
        for warning in misread.values():
            tell(warning)


def lines(text: str, budget: Budget) -> Iterator[str]:
    """The lines of a text, without holding them all."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE)
        end = len(text) if end < 0 else end
        yield from budget.scan(text[start:end]).split("\n")
        start = end + 1


def read_names(text: str, budget: Budget) -> list[str]:
    """The names in a list such as `p, "x > 0"`."""
    line = _Line(text, "", 1, budget)
    names = line.names()
    line.expect("end", "a name")
    return names


class _Line:
    """One line, as tokens."""

    def __init__(self, text: str, source: str, number: int, budget: Budget) -> None:
        self._text, self._source, self._number, self._at = text, source, number, 0
        self._tokens: list[_Token] = []
        for match in budget.each(_TOKEN.finditer(text)):
            self._tokens.append(self._token(match))
            if match.lastgroup == "end" or (match["mark"] or ",") not in "{},:":
                break

    def _token(self, match: re.Match[str]) -> _Token:
        kind = str(match.lastgroup)
        value, column = match[kind], match.start(kind) + (kind != "curly")
        if kind == "quoted":
            try:
                value = json.loads(value, strict=False)
            except json.JSONDecodeError as error:
                message = "unknown escape; in quotes, a backslash is written \\\\"
                raise self._error(message, column + error.pos) from None
        if kind in ("bare", "quoted", "curly"):
            return _Token("name", value, column, kind == "bare")
        return _Token(value if kind == "mark" else kind, value, column)

    def _error(self, message: str, column: int) -> InputError:
        return InputError(message, Place(self._source, self._number, column, self._text))

    def blame(self, fault: ModelError) -> InputError:
        """The error for a fault that the builder found on this line."""
        about_label = fault.message.startswith("the proposition")
        in_braces, columns = False, []
        for token in self._tokens:
            in_braces = token.kind == "{" or (in_braces and token.kind != "}")
            if token.kind == "name" and token.value == fault.culprit:
                columns.append((in_braces != about_label, token.column))
        return self._error(fault.message, min(columns, default=(False, 1))[1])

    def misread_comment(self) -> Notice | None:
        """A warning if the line's comment looks like an edge, or like the rest of a name."""
        *others, last = self._tokens
        if not others or last.kind != "end" or not last.value:
            return None
        start = last.column - 1
        message = misread_comment(self._text, start)
        is_state = others[0].value not in _KEYWORDS and all(t.kind != "arrow" for t in others)
        if not message and is_state and _SWALLOWED.match(self._text, start):
            message = "the rest of this line is read as a comment, so the state has no successors"
        if not message:
            return None
        if _SWALLOWED.match(self._text, start):
            message += "\nAn edge with an action is written `state -> action:successor`."
        return Notice(message, Place(self._source, self._number, last.column, self._text), True)

    def _take(self, kind: str) -> bool:
        taken = self._tokens[self._at].kind == kind
        self._at += taken
        return taken

    def expect(self, kind: str, expected: str) -> str:
        token = self._tokens[self._at]
        if self._take(kind):
            return token.value
        found = "the end of the line" if token.kind == "end" else mention(token.value)
        if token.kind in '"“”„':
            found = "a quote that is not closed"
        elif len(token.kind) == 1 and token.kind not in "{},:;":
            found += "; a name with such a character goes in double quotes"
        raise self._error(f"expected {expected}, found {found}", token.column)

    def _more(self, first: bool) -> bool:
        """Whether a list goes on. Commas may be left out."""
        return (not first and self._take(",")) or self._tokens[self._at].kind == "name"

    def names(self) -> list[str]:
        names: list[str] = []
        while self._more(not names):
            names.append(self.expect("name", "a name"))
        return names

    def read(self, builder: Builder) -> None:
        if self._take("end"):
            return
        first = self._tokens[0]
        name = self.expect("name", "a state, 'initial' or 'propositions'")
        following = self._tokens[1].kind
        if first.bare and name in _KEYWORDS and following not in ("{", "arrow"):
            self._declaration(name, builder)
            return
        alike = [keyword for keyword in _KEYWORDS if keyword[0] == name[:1].lower()]
        if following in ("name", ":") and (hint := did_you_mean(name, alike)):
            raise self._error(f"{mention(name)} is not a keyword{hint}", first.column)
        labels: list[str] = []
        successors: list[str | tuple[str, str]] = []
        expected = "'{' or '->'"
        if self._take("{"):
            labels, expected = self.names(), "'->'"
            self.expect("}", "a proposition or '}'")
        if self._take("arrow"):
            expected = "a successor or the end of the line"
            while self._more(not successors):
                word = self.expect("name", "a successor")
                acts = self._take(":")
                successors.append((word, self.expect("name", "a successor")) if acts else word)
        self.expect("end", expected)
        state = builder.define(name)
        builder.label(state, labels)
        builder.connect(state, successors)

    def _declaration(self, keyword: str, builder: Builder) -> None:
        self._take(":")
        column = self._tokens[self._at].column
        names = self.names()
        self.expect("end", "a name or the end of the line")
        if keyword == "propositions":
            builder.declare(names)
        elif keyword == "initial":
            builder.start_at(names)
        elif names != ["1"]:
            raise self._error("this qctl reads only version 1 of the format", column)


def spell(name: str) -> str:
    """A name as the text form writes it: bare, or as a JSON string with nothing unprintable."""
    if _BARE.fullmatch(name) and name.isprintable():
        return name
    inner = (c if c.isprintable() and c not in '"\\' else json.dumps(c)[1:-1] for c in name)
    return '"' + "".join(inner).replace("\x7f", "\\u007f") + '"'


def write_text_form(model: Kripke) -> Iterator[str]:
    """The lines of the text form. `propositions` is written only if the labels do not say it."""
    names = [f'"{name}"' if name in _KEYWORDS else spell(name) for name in model.names]
    letters = model.letters()
    if list(dict.fromkeys(name for letter in letters for name in letter)) != list(model.labels):
        yield f"propositions {', '.join(map(spell, model.labels))}\n"
    yield f"initial {', '.join(names[state] for state in model.initial)}\n"
    sets = {
        letter: f" {{{', '.join(map(spell, letter))}}}" if letter else ""
        for letter in dict.fromkeys(map(tuple, letters))
    }
    name_width = min(_COLUMN, max(map(len, names), default=0))
    set_width = min(_COLUMN, max(map(len, sets.values()), default=0))
    prefix = {None: ""} | {action: f"{spell(action)}:" for action in model.action_names}
    for state, name in enumerate(names):
        successors = ", ".join([prefix[action] + names[to] for action, to in model.edges(state)])
        line = f"{name:{name_width}}{sets[tuple(letters[state])]:{set_width}} -> {successors}"
        yield line.rstrip() + "\n"
