"""The DOT language of Graphviz: from a text to its nodes and edges, with their attributes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from qctl.frontend.budget import Budget
from qctl.frontend.errors import InputError, Place
from qctl.frontend.recursion import Recursive, run
from qctl.frontend.suggestions import mention

MAX_EDGES = 20_000_000  # `{a b} -> {c d}` can make very many from a short text

_GRAMMAR = r"""
start: [STRICT] (DIGRAPH | GRAPH) [word] body
body: "{" (_statement ";"?)* "}"
_statement: defaults | setting | chain
defaults: (GRAPH | NODE | EDGE) attributes
setting: word "=" word
chain: _end (ARROW _end)* [attributes]
_end: nodes | subgraph
nodes: node ("," node)*
node: word (":" word (":" word)?)?
subgraph: ("subgraph"i word?)? body
attributes: ("[" (setting (";" | ",")?)* "]")+
word: NAME | NUMERAL | HTML | QUOTED ("+" QUOTED)*

STRICT: "strict"i
DIGRAPH: "digraph"i
GRAPH: "graph"i
NODE: "node"i
EDGE: "edge"i
ARROW: "->"
NAME: /[a-zA-Z_](?:[0-9a-zA-Z_]|[^\x00-\x7f\s“”„])*+|[^\x00-\x7f\s“”„](?:\w|[^\x00-\x7f\s“”„])*+/
NUMERAL: /-?(?:\.[0-9]++|[0-9]++(?:\.[0-9]*+)?+)(?![\w.])/
QUOTED: /"(?:[^"\\]++|\\.)*+"/s
HTML: /<(?:[^<>]|<[^<>]*+>)*+>/
%ignore /\s+|(?:\/\/|#)[^\n]*/
%ignore /\/\*.*?\*\//s
"""
_EXPECTED = {"NAME": "a name", "ARROW": "'->'", "EQUAL": "'='", "LBRACE": "'{'"}
_EXPECTED |= {"RSQB": "']'", "RBRACE": "'}'", "QUOTED": "a name", "$END": "the end of the file"}
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class Word(NamedTuple):
    """What DOT calls an ID."""

    text: str
    offset: int
    is_html: bool = False


Attributes: TypeAlias = dict[str, Word]


class Edge(NamedTuple):
    tail: str
    head: str
    attributes: Attributes


@dataclass
class Digraph:
    """Nodes are in the order of first mention, which their attribute `""` points at."""

    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)


class _Subgraph(NamedTuple):
    name: str | None
    statements: list[tuple[Any, ...]]


class _Statements(Transformer[Token, Any]):
    """A statement becomes its subject (graph, node, edge, or a chain) and its attributes."""

    def body(self, parts: list[Any]) -> list[Any]:
        return parts

    start = nodes = body

    def word(self, tokens: list[Token]) -> Word:
        first = tokens[0]
        text = first[1:-1] if first.type == "HTML" else str(first)
        if first.type == "QUOTED":
            text = "".join(_ESCAPE.sub(_unescape, token[1:-1]) for token in tokens)
        return Word(text, first.start_pos or 0, first.type == "HTML")

    def setting(self, words: list[Word]) -> tuple[str, Attributes]:
        return "graph", {words[0].text: words[1]}

    def attributes(self, settings: list[tuple[str, Attributes]]) -> Attributes:
        return {key: word for _, setting in settings for key, word in setting.items() if key}

    def defaults(self, parts: list[Any]) -> tuple[str, Attributes]:
        return parts[0].lower(), parts[1]

    def node(self, words: list[Word]) -> Word:
        return words[0]

    def subgraph(self, parts: list[Any]) -> _Subgraph:
        return _Subgraph(parts[0].text if len(parts) > 1 else None, parts[-1])

    def chain(self, parts: list[Any]) -> tuple[list[Any], Attributes]:
        return parts[:-1:2], parts[-1] or {}


def _unescape(escape: re.Match[str]) -> str:
    """Only a quote and a line end are escaped here. Labels have more escapes of their own."""
    return {'"': '"', "\n": ""}.get(escape[1], escape[0])


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Statements())


def parse_dot(text: str, source: str, budget: Budget) -> Digraph:
    """The one directed graph in `text`, with defaults applied and subgraphs dissolved."""
    parser = _parser().parse_interactive(text)
    try:
        for token in parser.iter_parse():
            budget.spend(10)
            if token.type == "GRAPH" and len(parser.parser_state.value_stack) < 2:
                place = Place.at(source, text, token.start_pos or 0)
                raise InputError("the edges of a model are directed: write 'digraph'", place)
        strict, _, _, statements = parser.feed_eof()  # type: ignore[no-untyped-call]
    except UnexpectedCharacters as error:
        at = error.pos_in_stream or 0
        raise InputError(_stray(text[at : at + 2]), Place.at(source, text, at)) from None
    except UnexpectedToken as error:
        ended = error.token.type == "$END"
        found = "the end of the file" if ended else mention(str(error.token))
        wanted = dict.fromkeys(said for kind, said in _EXPECTED.items() if kind in error.expected)
        place = Place.at(source, text, len(text.rstrip()) if ended else error.token.start_pos or 0)
        message = f"expected {' or '.join(wanted) or 'attributes in [ ]'}, found {found}"
        raise InputError(message, place) from None
    walk = _Walk(strict is not None, source, budget)
    run(walk.body(statements, _Scope(), {}, {}))
    return walk.graph


def _stray(text: str) -> str:
    if text[0] in "“”„'":
        return f'DOT needs straight double quotes ("), not {text[0]}'
    if text == "--":
        return "the edges of a model are directed: write '->'"
    if text[0] in '"<' or text == "/*":
        return f"this {text if text == '/*' else text[0]} is not closed"
    return f"unexpected {mention(text[0])}; a name that is not a word or a number goes in quotes"


@dataclass
class _Scope:
    """A subgraph, which may be opened again by its name."""

    members: list[str | _Scope] = field(default_factory=list)
    named: dict[str, _Scope] = field(default_factory=dict)
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})


class _Walk:
    def __init__(self, strict: bool, source: str, budget: Budget) -> None:
        self.graph = Digraph()
        self._strict, self._source, self._budget = strict, source, budget
        self._merged: dict[tuple[str, str], Attributes] = {}
        self._depth = self._made = 0

    def body(
        self, statements: list[tuple[Any, ...]], scope: _Scope, node: Attributes, edge: Attributes
    ) -> Recursive[None]:
        """`node` and `edge` are the defaults that the subgraph inherits."""
        self._depth += 1
        active = {"node": node | scope.defaults["node"], "edge": edge | scope.defaults["edge"]}
        for subject, attributes in statements:
            self._budget.spend(5 + len(active["node"]) // 8)
            if subject == "graph":
                self.graph.attributes |= attributes if self._depth == 1 else {}
            elif isinstance(subject, str):
                scope.defaults[subject] |= attributes
                active[subject] = active[subject] | attributes
            else:
                ends = []
                for end in subject:
                    if isinstance(end, _Subgraph):
                        inner = self._open(scope, end.name)
                        yield self.body(end.statements, inner, active["node"], active["edge"])
                        ends.append(inner)
                    else:
                        given = attributes if len(subject) == 1 else {}
                        ends.append(_Scope([self._node(w, active["node"], given) for w in end]))
                        scope.members += ends[-1].members
                for tails, heads in zip(ends, ends[1:], strict=False):  # noqa: RUF007
                    self._connect(
                        self._nodes(tails), self._nodes(heads), active["edge"], attributes
                    )
        self._depth -= 1

    def _open(self, scope: _Scope, name: str | None) -> _Scope:
        if name in scope.named:
            return scope.named[name]
        inner = _Scope()
        scope.members.append(inner)
        return inner if name is None else scope.named.setdefault(name, inner)

    def _node(self, word: Word, defaults: Attributes, given: Attributes) -> str:
        if word.text not in self.graph.nodes:
            self.graph.nodes[word.text] = defaults | {"": word}
        self.graph.nodes[word.text] |= given
        return word.text

    def _nodes(self, scope: _Scope) -> list[str]:
        def found() -> Iterator[str]:
            stack: list[str | _Scope] = [scope]
            while stack:
                self._budget.spend()
                if isinstance(member := stack.pop(), str):
                    yield member
                else:
                    stack += reversed(member.members)

        return list(dict.fromkeys(found()))

    def _connect(
        self, tails: list[str], heads: list[str], defaults: Attributes, given: Attributes
    ) -> None:
        self._made += len(tails) * len(heads)
        if self._made > MAX_EDGES:
            raise InputError(f"{self._source} has more edges than DOT's limit of {MAX_EDGES:,}")
        attributes = defaults | given
        for tail in tails:
            self._budget.spend(len(heads))
            for head in heads:
                if (tail, head) in self._merged:
                    self._merged[tail, head] |= given
                    continue
                if self._strict:
                    attributes = self._merged[tail, head] = defaults | given
                self.graph.edges.append(Edge(tail, head, attributes))
