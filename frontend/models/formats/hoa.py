"""Reading the Hanoi Omega-Automata format, versions 1 and 1.1 (Babiak and others).

A file is read into a `Hoa`, from which `hoa_automaton` makes an automaton and `hoa_model` a
Kripke structure. Nothing is allocated on the word of a header.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from qctl.base.games.conditions import (
    ALWAYS,
    NEVER,
    Acceptance,
    Condition,
    all_of,
    any_of,
    fin,
    inf,
)
from qctl.base.runtime.budget import Budget
from qctl.frontend.formulas.syntax import (
    FALSE,
    RESERVED,
    TRUE,
    Formula,
    conjunction,
    disjunction,
    negation,
    prop,
)
from qctl.frontend.models.formats.hoa_syntax import GRAMMAR, comment_end, unquoted, without_comments
from qctl.frontend.parsing.connectives import connected
from qctl.frontend.parsing.source import Source, Syntax

if TYPE_CHECKING:
    from lark import Token

_SPACE = re.compile(r"\s*")


class HoaEdge(NamedTuple):
    label: Formula | None
    targets: tuple[int, ...]
    marks: int  # those of its state too


class HoaState(NamedTuple):
    """Its edges have labels, implicit ones included, exactly if it has none itself."""

    name: str | None
    label: Formula | None
    edges: list[HoaEdge]
    offset: int


class Hoa(NamedTuple):
    """A checked file. Its marks are those that the condition tests, with `!i` a mark of its own."""

    source: Source
    propositions: tuple[str, ...]
    initial: list[tuple[int, ...]]
    condition: Condition
    states: list[HoaState]
    offsets: dict[str, int]  # of the first header of each name, and of `--BODY--`


def is_hoa(text: str) -> bool:
    """Whether the first token is `HOA:`."""
    offset: int | None = 0
    while offset is not None:
        space = _SPACE.match(text, offset)
        assert space is not None
        if not text.startswith("/*", space.end()):
            return text.startswith("HOA:", space.end())
        offset = comment_end(text, space.end())
    return False


def parse_hoa(text: str, name: str, budget: Budget) -> Hoa:
    """Read the one automaton of a file. Linear in its length."""
    source = Source(name, text, budget)
    first, *others = source.parse(GRAMMAR, "file", without_comments(source)).children
    if others:
        raise source.error(
            "a second automaton starts here; give each a file", others[0].children[0]
        )
    _, version, header, start, body = first.children
    if not re.fullmatch(r"v1(\.[0-9]+)?", version):  # a minor version only adds headers
        raise source.error(f"qctl reads HOA v1 and v1.1, not {version}", version)
    return _Reader(source, header.children, start).read(body.children)


def _number(source: Source, token: Token, bound: int = 1 << 31, what: str = "") -> int:
    """A number below `bound`, which is how many of `what` the header declares."""
    if len(token) > 10 or (value := int(token)) >= 1 << 31:
        raise source.error("a number in a HOA file must be less than 2³¹", token)
    if token[0] == "0" and len(token) > 1:
        raise source.error("a number in a HOA file cannot start with 0", token)
    if value >= bound:
        raise source.error(f"there is no {what} {value}: the header declares {bound}", token)
    return value


class _Reader:
    def __init__(self, source: Source, items: list[Syntax], body: Token) -> None:
        self.source = source
        self.headers = self._sorted(items)
        self.offsets = {name: found[0][0].start_pos for name, found in self.headers.items()}
        self.offsets["--BODY--"] = body.start_pos
        if "Acceptance:" not in self.headers:
            raise source.error("the header has no `Acceptance:`", body)
        self.count = 1 << 31  # of states
        for _, count in self.headers.get("States:", []):
            self.count = _number(source, count)
        self.propositions = self._propositions()
        self.aliases: dict[str, Formula] = {}
        for _, alias, expression in self.headers.get("Alias:", []):
            if alias in self.aliases:
                raise source.error(f"the alias {alias} is defined twice", alias)
            self.aliases[alias] = self._expression(source, expression)
        self.labels: dict[str, Formula] = {}
        self.letters: list[Formula] = []
        self.mentions: dict[int, int] = {}  # where each state is first used
        self.plain: dict[tuple[str, int], HoaEdge] = {}
        self._read_condition(*self.headers["Acceptance:"][0][1:])

    def _sorted(self, items: list[Syntax]) -> dict[str, list[list[Any]]]:
        headers: dict[str, list[list[Any]]] = {}
        for item in items:
            name = item.children[0]
            if name.type == "HEADERNAME" and name[0].isupper():
                problem = f"the header `{name}` is unknown, and its capital says that it matters"
                if name in ("HOA:", "State:"):
                    problem = f"expected `--BODY--` before `{name}`"
                elif name == "Alphabet:":
                    problem = "the `Alphabet:` of HOA 1.1 is not supported; use `AP:`"
                raise self.source.error(problem, name)
            if name in headers and name.type in ("STATES", "AP", "ACCEPTANCE"):
                raise self.source.error(f"the header `{name}` is given twice", name)
            headers.setdefault(str(name), []).append(item.children)
        return headers

    def _propositions(self) -> tuple[str, ...]:
        names: dict[str, None] = {}
        for _, count, *strings in self.headers.get("AP:", []):
            if _number(self.source, count) != len(strings):
                message = f"`AP:` declares {count} propositions and names {len(strings)}"
                raise self.source.error(message, count)
            for token in strings:
                name = unquoted(token)
                if name in names:
                    raise self.source.error(f"the proposition {token} is named twice", token)
                if RESERVED in name or not name:
                    message = "a proposition cannot be empty or contain the character NUL"
                    raise self.source.error(message, token)
                names[name] = None
        return tuple(names)

    def _read_condition(self, count: Token, tree: Syntax) -> None:
        self.sets = _number(self.source, count)

        def tested(test: Syntax) -> tuple[int, bool]:
            _, outside, number = test.children
            return _number(self.source, number, self.sets, "acceptance set"), outside is not None

        found = sorted(set(map(tested, tree.find_data("visits"))))
        self.marks = {key: mark for mark, key in enumerate(found)}
        self.unmarked = sum(1 << mark for (_, outside), mark in self.marks.items() if outside)

        def leaf(test: Syntax) -> Acceptance:
            if test.data == "atom":
                return ALWAYS if test.children[0] == "t" else NEVER
            return (inf if test.children[0] == "Inf" else fin)(self.marks[tested(test)])

        self.condition = Condition.of(len(found), connected(tree, leaf, all_of, any_of))

    def _expression(self, source: Source, tree: Syntax) -> Formula:
        def leaf(atom: Syntax) -> Formula:
            (token,) = atom.children
            if token.type == "BOOLEAN":
                return TRUE if token == "t" else FALSE
            if token.type == "INT":
                names = self.propositions
                return prop(names[_number(source, token, len(names), "proposition")])
            if token not in self.aliases:
                raise source.error(f"the alias {token} is not defined before its use", token)
            return self.aliases[token]

        return connected(tree, leaf, conjunction, disjunction, negation)

    def _label(self, token: Token | None) -> Formula | None:
        if token is None:
            return None
        if token not in self.labels:
            source = replace(self.source, shift=token.start_pos or 0)
            (tree,) = source.parse(GRAMMAR, "label", str(token)).children
            self.labels[token] = self._expression(source, tree)
        return self.labels[token]

    def _target(self, token: Token) -> int:
        state = _number(self.source, token, self.count, "state")
        self.mentions.setdefault(state, token.start_pos or 0)
        return state

    def _marked(self, marks: int, signature: Syntax | None) -> int:
        for token in signature.children if signature else ():
            number = _number(self.source, token, self.sets, "acceptance set")
            if (number, False) in self.marks:
                marks |= 1 << self.marks[number, False]
            if (number, True) in self.marks:
                marks &= ~(1 << self.marks[number, True])
        return marks

    def _run(self, run: Token, marks: int) -> list[HoaEdge]:
        """The edges of a run of plain successors. Equal ones are shared."""
        edges = []
        for found in re.finditer("[0-9]+", run):
            edge = self.plain.get((found[0], marks))
            if edge is None:
                token = type(run)("INT", found[0], (run.start_pos or 0) + found.start())
                edge = self.plain[found[0], marks] = HoaEdge(None, (self._target(token),), marks)
            edges.append(edge)
        return edges

    def _state(self, tree: Syntax) -> HoaState:
        label, number, name, signature, *listed = tree.children
        marks = self._marked(self.unmarked, signature)
        edges: list[HoaEdge] = []
        for item in self.source.budget.each(listed):
            if isinstance(item, str):
                edges += self._run(item, marks)  # type: ignore[arg-type]
                continue
            own, targets, signature = item.children
            if own is not None and label is not None:
                raise self.source.error("the state has a label, so its edges can have none", own)
            states = tuple(dict.fromkeys(map(self._target, targets.children)))
            edges.append(HoaEdge(self._label(own), states, self._marked(marks, signature)))
        if label is None and any(edge.label is None for edge in edges):
            edges = self._implicit(edges, number)
        if name and RESERVED in unquoted(name):
            raise self.source.error("a name cannot contain the character NUL", name)
        return HoaState(name and unquoted(name), self._label(label), edges, number.start_pos)

    def _implicit(self, edges: list[HoaEdge], state: Token) -> list[HoaEdge]:
        if any(edge.label is not None for edge in edges):
            raise self.source.error(f"only some edges of state {state} have labels", state)
        if len(edges) != 1 << len(self.propositions):
            raise self.source.error(
                f"state {state} has no labels, so it needs an edge for each of the "
                f"2^{len(self.propositions)} letters, but it has {len(edges)}",
                state,
            )
        if not self.letters:
            literals = [(negation(prop(name)), prop(name)) for name in self.propositions]
            self.letters = [
                conjunction(pair[letter >> bit & 1] for bit, pair in enumerate(literals))
                for letter in range(len(edges))
            ]
        return [edge._replace(label=label) for edge, label in zip(edges, self.letters, strict=True)]

    def read(self, body: list[Syntax]) -> Hoa:
        starts = self.headers.get("Start:", [])
        initial = [tuple(dict.fromkeys(map(self._target, tree.children))) for _, tree in starts]
        states: dict[int, HoaState] = {}
        for tree in body:
            number = self._target(tree.children[1])
            if number in states:
                raise self.source.error(f"state {number} is defined twice", tree.children[1])
            states[number] = self._state(tree)
        declared = "States:" in self.headers
        for number in range(self.count if declared else max(self.mentions, default=-1) + 1):
            if number not in states:
                at = self.mentions.get(number, self.offsets["States:" if declared else "--BODY--"])
                raise self.source.error(f"state {number} is not listed in the body", at)
        ordered = [states[number] for number in range(len(states))]
        return Hoa(self.source, self.propositions, initial, self.condition, ordered, self.offsets)
