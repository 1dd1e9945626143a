"""A DOT graph as a Kripke structure: what its labels and its arrows from nowhere mean."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import unescape
from itertools import compress

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, Place
from qctl.base.runtime.notices import Notice, tell
from qctl.base.runtime.suggestions import mention
from qctl.frontend.models.formats.builder import Builder, assemble
from qctl.frontend.models.formats.dot_labels import EXPECTED, read_label, words_of
from qctl.frontend.models.formats.dot_syntax import Digraph, parse_dot
from qctl.frontend.models.formats.dot_tokens import Attributes, DotId
from qctl.frontend.models.formats.model_errors import ModelError
from qctl.frontend.models.formats.text import read_names
from qctl.frontend.models.kripke import Kripke

_NO_INITIAL = "mark one with [initial=true], or with an arrow from a node with [shape=point]"
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_OTHER_LABELS = ("xlabel", "headlabel", "taillabel", "texlbl")
_START = ("", "start", "init", "initial")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


def read_dot(text: str, source: str, budget: Budget) -> Kripke:
    """The model that a DOT text draws.

    The attributes `state`, `labels`, `action` and `propositions` hold names as the text form
    spells them. Where they are missing, a node's name and the `label`s are read instead.
    """
    reading = _Reading(parse_dot(text, source, budget), budget)
    try:
        model = assemble(reading.fill, budget, _NO_INITIAL)
    except ModelError as fault:
        raise InputError(fault.message, Place.at(source, text, reading.offset)) from None
    for kind, (message, offset) in reading.remarks.items():
        tell(Notice(message, Place.at(source, text, offset), is_warning=kind not in EXPECTED))
    return model


def _text(attributes: Attributes, key: str) -> str:
    return attributes[key].text if key in attributes else ""


def _shown(label: DotId, node: str) -> str:
    """The text that Graphviz would show."""
    if "\\" not in label.text and "&" not in label.text:
        return label.text.strip()
    escapes = {"n": "\n", "l": "\n", "r": "\n", "N": node}
    text = _ESCAPE.sub(lambda escape: escapes.get(escape[1], escape[1]), label.text)
    return re.sub(r"&#?\w{1,8};", lambda entity: unescape(entity[0]), text).strip()


def _is_faint(name: str, attributes: Attributes) -> bool:
    """Whether a node is drawn as a dot, as nothing, or as the bare word `start`."""
    shape = _text(attributes, "shape")
    if shape == "point" or "invis" in _text(attributes, "style"):
        return True
    if shape not in ("none", "plain", "plaintext") and _text(attributes, "peripheries") != "0":
        return False
    label = _shown(attributes["label"], name) if "label" in attributes else name.strip()
    return label.lower() in _START


class _Reading:
    def __init__(self, graph: Digraph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self.offset = 0  # of the word being read
        self._visible = bytes("invis" not in _text(style, "style") for style in graph.styles)
        self._lists: dict[str, list[str]] = {}  # of names, by their text
        self.remarks: dict[str, tuple[str, int]] = {}  # the first of each kind, and its offset
        self._headings: list[tuple[str, dict[str, bool], DotId]] = []
        self._mentioned: set[str] = set()
        faint = {name for name, attributes in graph.nodes.items() if _is_faint(name, attributes)}
        self._markers = faint.difference(
            (end for tail, head, _ in self._edges() if head in faint for end in (tail, head)),
            (name for name in faint if _text(graph.nodes[name], "initial")),
        )

    def _edges(self) -> Iterator[tuple[str, str, Attributes]]:
        graph = self._graph
        return compress(zip(graph.tails, graph.heads, graph.styles, strict=True), self._visible)

    def fill(self, builder: Builder) -> None:
        declared = self._graph.attributes.get("propositions")
        if declared is not None:
            builder.declare(self._names(declared))
        renamed = {}
        for node, attributes in self._budget.each(self._graph.nodes.items()):
            if node in self._markers:
                continue
            self.offset = attributes[""].offset
            if (name := self._name(attributes, "state", node)) != node:
                renamed[node] = name
            state = builder.define(name)
            literals = self._literals(node, attributes)
            if declared is None:
                builder.declare(literals)
            builder.label(state, [label for label, holds in literals.items() if holds])
            if self._is_initial(attributes):
                builder.start_at([name])
        for tail, head, attributes in self._budget.each(self._edges()):
            if tail in self._markers:
                builder.start_at([renamed.get(head, head)])
            else:
                action = self._action(attributes) if attributes else None
                source = builder.number(renamed.get(tail, tail))
                builder.connect(source, [(action, renamed.get(head, head))])
        self._note_lost_labels()
        self.offset = 0

    def _names(self, word: DotId) -> list[str]:
        self.offset = word.offset
        if word.text not in self._lists:
            try:
                self._lists[word.text] = read_names(word.text, self._budget)
            except InputError as error:
                raise ModelError(f"in this list of names: {error.message}") from None
        return self._lists[word.text]

    def _name(self, attributes: Attributes, key: str, default: str | None) -> str | None:
        if not _text(attributes, key):
            return default
        names = self._names(attributes[key])
        if len(names) != 1:
            raise ModelError(f"expected one name as the {key}")
        return names[0]

    def _is_initial(self, attributes: Attributes) -> bool:
        value = _text(attributes, "initial").lower()
        if value not in _TRUTH:
            self.offset = attributes["initial"].offset
            raise ModelError("expected true or false")
        return _TRUTH[value]

    def _label(self, attributes: Attributes, node: str, exact: str) -> str:
        if "label" not in attributes:
            return ""
        self.offset = attributes["label"].offset
        if attributes["label"].is_html:
            raise ModelError(f'an HTML label is not read; add the attribute {exact}="..."')
        return _shown(attributes["label"], node)

    def _action(self, attributes: Attributes) -> str | None:
        if _text(attributes, "dir") not in ("", "forward"):
            self.offset = attributes["dir"].offset
            raise ModelError("'dir' leaves the direction in doubt; write each edge as 'from -> to'")
        if "action" in attributes:
            return self._name(attributes, "action", None)
        if not attributes.keys().isdisjoint(_OTHER_LABELS):
            self._expect_only_label(attributes, "an action")
        return self._label(attributes, "", "action") or None

    def _literals(self, node: str, attributes: Attributes) -> dict[str, bool]:
        """The propositions that a node mentions, and whether each holds."""
        if "labels" in attributes:
            return dict.fromkeys(self._names(attributes["labels"]), True)
        text = self._label(attributes, node, "labels")
        label = read_label(text, node, is_record=_text(attributes, "shape").endswith("record"))
        if label.remark is not None:
            self._remark(*label.remark, attributes["label"])
        if label.heading:
            self._headings.append((label.heading, label.literals, attributes["label"]))
        self._mentioned.update(label.literals)
        self._expect_only_label(attributes, "propositions")
        return label.literals

    def _remark(self, kind: str, message: str, word: DotId) -> None:
        self.remarks.setdefault(kind, (message, word.offset))

    def _expect_only_label(self, attributes: Attributes, meaning: str) -> None:
        for key in _OTHER_LABELS:
            if _text(attributes, key).strip() not in ("", _text(attributes, "label").strip()):
                message = f"{key} is ignored, here and elsewhere: only `label` gives {meaning}"
                self._remark(f"{key} for {meaning}", message, attributes[key])

    def _note_lost_labels(self) -> None:
        graph = self._graph
        for tail, attributes, visible in zip(graph.tails, graph.styles, self._visible, strict=True):
            if (not visible or tail in self._markers) and _text(attributes, "label").strip():
                why = "only marks an initial state" if visible else "is invisible"
                if attributes["label"].text.lower() not in _START:
                    self._remark(why, f"this label is ignored: its edge {why}", attributes["label"])
        for word in graph.replaced[:1]:
            message = "this label is lost: a `strict` graph merges its edge with a later one"
            self._remark("strict", message, word)
        for heading, literals, word in self._headings:
            for name in words_of(heading):
                if name in self._mentioned and name not in literals:
                    message = f"{mention(name)} is read as this state's name, so the proposition"
                    self._remark("name", f"{message} is false here; put it in braces", word)
