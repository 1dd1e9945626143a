"""The DOT language of Graphviz: from a text to its nodes and edges, with their attributes.

Statements take effect as they are read, since a parse tree of millions of edges would not fit.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.recursion import Recursive, run
from qctl.frontend.models.formats.dot_tokens import KEYWORDS, WORDS, Attributes, DotId, Tokens

MAX_EDGES = 20_000_000  # `{a b} -> {c d}` can make very many from a short text

# Most statements of a large file are one edge on a line, and need no tokens.
_NAME = rf'"[^"\\]*+"|[0-9]++|(?!(?i:{"|".join(sorted(KEYWORDS))})\b)[a-zA-Z_]\w*+'
_PLAIN_EDGE = re.compile(
    rf"""\s*+({_NAME})\ *+->\ *+({_NAME})\ *+
    (\[(?:[\w =,.]++|"(?:[^"\\]|\\.)*+")*+\])?+ (?:;|\n(?=\s*+[\w"}}]))""",
    re.ASCII | re.VERBOSE,
)


class Edge(NamedTuple):
    tail: str
    head: str
    attributes: Attributes


@dataclass
class Digraph:
    """Nodes are in the order of first mention, which their attribute `""` points at.

    Edges are kept as three columns, in which names and equal attributes are shared.
    """

    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    styles: list[Attributes] = field(default_factory=list)
    replaced: list[DotId] = field(default_factory=list)  # labels lost as `strict` merged edges

    @property
    def edges(self) -> list[Edge]:
        return list(map(Edge, self.tails, self.heads, self.styles))


def parse_dot(text: str, source: str, budget: Budget) -> Digraph:
    """The one directed graph in `text`, with defaults applied and subgraphs dissolved."""
    tokens = Tokens(text, source, budget)
    strict = tokens.take("strict")
    if tokens.kind == "graph":
        raise tokens.error("the edges of a model are directed: write 'digraph'")
    tokens.require("digraph")
    if tokens.kind in WORDS:
        tokens.word()
    parser = _Parser(tokens, strict, budget)
    run(parser.body(parser.root, {"node": {}, "edge": {}}))
    if tokens.kind:
        raise tokens.expected("the end of the file")
    return parser.graph


@dataclass
class _Scope:
    """A subgraph, which may be opened again by its name."""

    members: list[str | _Scope] = field(default_factory=list)
    named: dict[str, _Scope] = field(default_factory=dict)
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})


class _Parser:
    def __init__(self, tokens: Tokens, strict: bool, budget: Budget) -> None:
        self.graph, self.root = Digraph(), _Scope()
        self._tokens, self._strict, self._budget = tokens, strict, budget
        self._merged: dict[tuple[str, str], Attributes] = {}
        self._made = 0
        self._lists: dict[str | None, Attributes] = {None: {}}  # of plain edges, by their text
        self._styles: dict[str | None, Attributes] = {}  # the same over the present defaults

    def body(self, scope: _Scope, inherited: dict[str, Attributes]) -> Recursive[None]:
        """Read `{ ... }`. `inherited` has the defaults for `node` and for `edge`."""
        tokens = self._tokens
        active = {kind: inherited[kind] | own for kind, own in scope.defaults.items()}
        tokens.require("{")
        while True:
            if scope is self.root and not self._strict:
                self._plain_edges(active)
            if tokens.take("}"):
                return
            self._budget.scan(active["node"])  # a new node copies them
            if tokens.kind in ("graph", "node", "edge"):
                self._defaults(scope, active)
            elif tokens.kind in ("subgraph", "{"):
                yield from self._chain(None, scope, active)
            else:
                word = tokens.word("a name or '}'")
                if not tokens.take("="):
                    yield from self._chain(word, scope, active)
                elif (value := tokens.word()) and scope is self.root:
                    self.graph.attributes[word.text] = value
            tokens.take(";")

    def _defaults(self, scope: _Scope, active: dict[str, Attributes]) -> None:
        tokens, kind = self._tokens, self._tokens.kind
        tokens.take(kind)
        if tokens.kind != "[":
            raise tokens.expected("attributes in [ ]")
        attributes = tokens.attributes()
        if kind != "graph":
            scope.defaults[kind] |= attributes
            active[kind] = active[kind] | attributes
            self._styles = {}
        elif scope is self.root:
            self.graph.attributes |= attributes

    def _chain(
        self, first: DotId | None, scope: _Scope, active: dict[str, Attributes]
    ) -> Recursive[None]:
        """Read nodes or subgraphs with arrows between them. The `first` word may have been read."""
        tokens = self._tokens
        ends: list[list[str] | _Scope] = []
        while not ends or tokens.take("->"):
            if first is None and tokens.kind in ("subgraph", "{"):
                named = tokens.take("subgraph") and tokens.kind in WORDS
                ends.append(inner := self._open(scope, tokens.word().text if named else None))
                yield self.body(inner, active)
            else:
                ends.append(nodes := self._listed(first or tokens.word(), active["node"]))
                scope.members += nodes if scope is not self.root else ()
                first = None
        given = tokens.attributes()
        if len(ends) == 1 and isinstance(ends[0], list):
            for node in ends[0]:
                self.graph.nodes[node] |= given
        for tails, heads in pairwise(ends):
            self._connect(self._nodes(tails), self._nodes(heads), active["edge"], given)

    def _listed(self, word: DotId, defaults: Attributes) -> list[str]:
        """Read `a, b:port, c:port:side`, from after its first word."""
        tokens, nodes = self._tokens, []
        while True:
            nodes.append(self._node(word.text, word.offset, defaults))
            for _ in range(2):
                if tokens.take(":"):
                    tokens.word()
            if not tokens.take(","):
                return nodes
            word = tokens.word()

    def _plain_edges(self, active: dict[str, Attributes]) -> None:
        tokens, graph, defaults = self._tokens, self.graph, active["node"]
        at = start = tokens.start
        while edge := _PLAIN_EDGE.match(tokens.text, at):
            tail, head, listed = edge.groups()
            if listed not in self._styles:
                if listed not in self._lists:
                    tokens.move_to(edge.start(3))
                    self._lists[listed] = tokens.attributes()
                self._styles[listed] = active["edge"] | self._lists[listed]
            graph.tails.append(self._node(tail.strip('"'), edge.start(1), defaults))
            graph.heads.append(self._node(head.strip('"'), edge.start(2), defaults))
            graph.styles.append(self._styles[listed])
            self._count(1)
            at = edge.end()
        if at != start:
            tokens.move_to(at)

    def _open(self, scope: _Scope, name: str | None) -> _Scope:
        if name in scope.named:
            return scope.named[name]
        inner = _Scope()
        scope.members.append(inner)
        return inner if name is None else scope.named.setdefault(name, inner)

    def _node(self, name: str, offset: int, defaults: Attributes) -> str:
        """The one copy of a node's name."""
        if (known := self.graph.nodes.get(name)) is not None:
            return known[""].text
        self.graph.nodes[name] = defaults | {"": DotId(name, offset)}
        return name

    def _nodes(self, end: list[str] | _Scope) -> list[str]:
        def found() -> Iterator[str]:
            stack: list[str | _Scope] = [end] if isinstance(end, _Scope) else [*reversed(end)]
            for member in self._budget.drain(stack):
                if isinstance(member, str):
                    yield member
                else:
                    stack += reversed(member.members)

        return list(dict.fromkeys(found()))

    def _count(self, edges: int) -> None:
        self._made += edges
        if self._made > MAX_EDGES:
            source = self._tokens.source
            raise InputError(f"{source} has more edges than DOT's limit of {MAX_EDGES:,}")
        self._budget.spend()

    def _connect(
        self, tails: list[str], heads: list[str], defaults: Attributes, given: Attributes
    ) -> None:
        self._count(len(tails) * len(heads))
        graph, attributes = self.graph, defaults | given
        for tail in tails:
            for head in self._budget.scan(heads):
                if (tail, head) in self._merged:
                    old = self._merged[tail, head].get("label")
                    if old and old.text != given.get("label", old).text:
                        graph.replaced.append(old)
                    self._merged[tail, head] |= given
                    continue
                if self._strict:
                    attributes = self._merged[tail, head] = defaults | given
                graph.tails.append(tail)
                graph.heads.append(head)
                graph.styles.append(attributes)
