"""Kripke structures in JSON files (RFC 8259).

Ten million edges do not fit in memory as Python values, so the two outer levels are parsed
piece by piece, each piece by the standard library.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, Place
from qctl.frontend.models.formats.builder import Builder, assemble
from qctl.frontend.models.formats.dictionary import NO_INITIAL, JsonPairs, Streamed, entries, fill
from qctl.frontend.models.formats.model_errors import ModelError
from qctl.frontend.models.kripke import Kripke

_PIECE = 1 << 14  # characters parsed at a time
_BLANK = re.compile(r"[ \t\n\r]*")
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[\w.+-]+')
_CLOSER = {"{": "}", "[": "]"}
_CUTS = {last: re.compile(rf"\{last}[ \t\n\r]*,") for last in '}]"'}
_COMMA = re.compile(",")


def read_json(text: str, source: str, budget: Budget) -> Kripke:
    """The model in a JSON text of either shape."""
    reader = JsonReader(text, source, budget)

    def fill_from_text(builder: Builder) -> None:
        reader.at = 0
        fill(builder, reader.document(), budget)
        if reader.peek():
            raise reader.error("expected the end of the file after the model")

    try:
        return assemble(fill_from_text, budget, NO_INITIAL)
    except ModelError as fault:
        raise InputError(fault.message, Place.at(source, text, reader.locate(fault))) from None


def write_json(model: Kripke) -> Iterator[str]:
    """The lines of a JSON file, one for each state."""
    dump = json.JSONEncoder(ensure_ascii=False).encode
    yield f'{{\n  "propositions": {dump(list(model.labels))},\n'
    yield f'  "initial": {dump([model.names[state] for state in model.initial])},\n  "states": {{'
    for state, (name, entry) in enumerate(entries(model)):
        yield f"{',' if state else ''}\n    {dump(name)}: {dump(entry)}"
    yield "\n  }\n}\n"


class JsonReader:
    """A position in a JSON text."""

    def __init__(self, text: str, source: str, budget: Budget) -> None:
        self.text, self.source, self.budget, self.at = text, source, budget, 0
        self._decode = json.JSONDecoder(object_pairs_hook=JsonPairs).raw_decode

    def peek(self) -> str:
        """The next character that is not blank; nothing at the end."""
        blank = _BLANK.match(self.text, self.at)
        assert blank is not None
        self.at = blank.end()
        return self.text[self.at : self.at + 1]

    def error(self, message: str) -> InputError:
        found = self.text[self.at : self.at + 1]
        if not found:
            message = "the file ends too early: " + message
        elif found in "“”„‘’'":
            message += f'; JSON needs straight double quotes ("), not {found}'
        elif found.isspace() and found not in " \t\n\r":
            message += f"; replace this no-break or special space (U+{ord(found):04X}) by a space"
        elif found in "#/":
            message += "; JSON has no comments"
        elif found in "]}" and self.text[max(0, self.at - 200) : self.at].rstrip().endswith(","):
            message += "; JSON allows no comma after the last item"
        return InputError(f"bad JSON: {message}", Place.at(self.source, self.text, self.at))

    def value(self) -> Any:
        self.peek()
        try:
            value, self.at = self._decode(self.text, self.at)
        except json.JSONDecodeError as error:
            self.at = error.pos
            message = error.msg.removesuffix(" at").removesuffix(" starting")
            raise self.error(message[0].lower() + message[1:]) from None
        except RecursionError:
            raise self.error("this value is nested too deeply") from None
        except ValueError:
            raise self.error("this value has a number that is too long") from None
        return value

    def key(self) -> Any:
        if self.peek() != '"':
            raise self.error("expected a key in double quotes")
        key = self.value()
        if self.peek() != ":":
            raise self.error("expected ':'")
        self.at += 1
        return key

    def slots(self) -> Iterator[None]:
        """Stop before each item of the list or object that opens here. The caller reads it."""
        closer = _CLOSER[self.peek()]
        self.at += 1
        more = self.peek() != closer
        while more:
            self.budget.spend()
            yield
            if self.peek() not in (",", closer):
                raise self.error(f"expected ',' or '{closer}'")
            more = self.peek() == ","
            self.at += more
        self.at += 1

    def document(self) -> Any:
        if self.peek() != "{":
            return self.value()
        return Streamed(True, ((self.key(), self._lazy()) for _ in self.slots()))

    def _lazy(self) -> Any:
        opener = self.peek()
        return Streamed(opener == "{", self._items(opener)) if opener in _CLOSER else self.value()

    def _items(self, opener: str) -> Iterator[Any]:
        """Many items at a time: cut where one seems to end, and keep the piece if it parses."""
        text, slow_until = self.text, 0
        for _ in self.slots():
            start = self.at
            item = (self.key(), self.value()) if opener == "{" else self.value()
            if start >= slow_until:
                cut = _CUTS.get(text[self.at - 1], _COMMA).search(text, self.at + _PIECE)
                end = cut.end() - 1 if cut else len(text)
                if (
                    cut
                    and end - self.at < 64 * _PIECE
                    and (items := self._piece(opener, start, end))
                ):
                    self.at = end
                    yield from self.budget.scan(items)
                    continue
                slow_until = end
            yield item

    def _piece(self, opener: str, start: int, end: int) -> Any:
        piece = opener + self.text[start:end] + _CLOSER[opener]
        try:
            items, used = self._decode(piece)
        except (ValueError, RecursionError):
            return None
        return items if used == len(piece) else None

    def locate(self, fault: ModelError) -> int:
        """The offset of the fault: follow its path, then look for its culprit."""
        self.at = 0
        self.peek()
        start = self.at
        try:
            for depth, step in enumerate(fault.path, 1):
                last = depth == len(fault.path) and step == fault.culprit
                start = self._enter(step, last and fault.message.endswith("twice"))
                if last and (depth < 3 or "key" in fault.message):
                    return start
            inside = self.at
            self.value()
        except InputError:  # a fault of syntax further on
            return start
        culprit = fault.culprit
        if culprit is None or isinstance(culprit, list | dict):
            return inside
        found = [
            token.start()
            for token in _TOKEN.finditer(self.text, inside, self.at)
            if token[0] in (culprit, json.dumps(culprit))
            or (token[0][0] == '"' and json.loads(token[0]) == culprit)
        ]
        return found[:2][-1 if fault.message.endswith("twice") else 0] if found else inside

    def _enter(self, step: str | int, second: bool) -> int:
        """Move to the value of this key or index, and return where its item starts."""
        opener, start = self.peek(), self.at
        for index, _ in enumerate(self.slots() if opener in _CLOSER else ()):
            self.peek()
            start = self.at
            if (self.key() if opener == "{" else index) == step:
                if not second:
                    break
                second = False
            for _item in self._items(self.peek()) if self.peek() in _CLOSER else [self.value()]:
                pass
        self.peek()
        return start
