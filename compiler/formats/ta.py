"""Reading `.ta` files: classical automata on ranked trees, as a person types them.

tree-automaton 1
arity 2
alphabet a, b
initial seek
acceptance buchi Inf{found}
seek a     -> (seek, true) | (true, seek)
seek b     -> 0:found & 1:found
found *    -> (found, found)
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.compiler.automata.automaton import FALSE, TRUE, Node, Trees
from qctl.compiler.automata.stored import (
    Alphabet,
    Atom,
    Classical,
    Frozen,
    OrderedWorkspace,
    Stored,
)
from qctl.compiler.formats.ta_acceptance import read_acceptance
from qctl.compiler.passes.complement import dual
from qctl.frontend.formulas.syntax import RESERVED
from qctl.frontend.parsing.connectives import connected
from qctl.frontend.parsing.source import Grammar, Source, Syntax

if TYPE_CHECKING:
    from lark import Token

VERSION = "1"
MAX_ARITY = 10_000
KEYWORDS = ("arity", "alphabet", "propositions", "initial", "acceptance", "true", "false")

_GRAMMAR = Grammar(
    r"""
    file: _NL? "tree-automaton" NAME _NL ((header | rule) _NL)*
    header: ARITY NAME
          | (ALPHABET | PROPOSITIONS) names
          | INITIAL demand ("," demand)*
          | ACCEPTANCE acceptance
    rule: _name (letters | label | every) "->" demand
    letters: _name ("," _name)*
    every: "*"
    names: (_name ","?)*
    _name: NAME | STRING

    ?demand: part | part ("|" part)+ -> either
    ?part: piece | piece ("&" piece)+ -> both
    ?piece: atom | NAME ":" atom -> directed | "(" atom ("," atom)+ ")" -> children
          | label | "(" demand ")"
    atom: _name | TRUE | FALSE

    label: "[" expression "]"
    ?expression: term | term ("|" term)+ -> either
    ?term: factor | factor ("&" factor)+ -> both
    ?factor: atom | "!" factor -> negated | "(" expression ")"

    acceptance: KIND condition
              | MULLER (set ","?)*
              | PARITY (MIN | MAX) (EVEN | ODD) (priority ","?)*
    priority: _name ":" NAME
    set: "{" names "}"
    ?condition: clause | clause ("|" clause)+ -> either
    ?clause: test | test ("&" test)+ -> both
    ?test: (TRUE | FALSE) -> atom | (FIN | INF) [NOT] set -> visits | "(" condition ")"

    ARITY: "arity"
    ALPHABET: "alphabet"
    PROPOSITIONS: "propositions"
    INITIAL: "initial"
    ACCEPTANCE: "acceptance"
    TRUE: "true"
    FALSE: "false"
    MIN: "min"
    MAX: "max"
    EVEN: "even"
    ODD: "odd"
    FIN: "Fin"i
    INF: "Inf"i
    NOT: "!"
    MULLER.2: /m[uü]ller\b/i
    PARITY.2: /parity\b/i
    KIND: /\w[\w-]*/
    NAME: /\w[\w.']*/
    STRING: /"(\\.|[^\\"\n])*"/
    _NL: /\n\s*/
    CONTINUED.2: /\n\s*(?=[|&,])/
    %ignore CONTINUED
    %ignore /[^\S\n]+/
    """,
    ("file",),
    {
        **dict.fromkeys(("NAME", "STRING"), "a name"),
        **dict.fromkeys(("KIND", "MULLER", "PARITY"), "a kind of condition"),
        "_NL": "the end of the line",
    },
)
_COMMENT = re.compile(r'("(?:\\.|[^\\"\n])*")|#[^\n]*')
_START = re.compile(r"(?:\s|#[^\n]*)*+tree-automaton\b")


def is_ta(text: str) -> bool:
    """Whether the first word is `tree-automaton`."""
    return _START.match(text) is not None


def read_ta(text: str, name: str, budget: Budget) -> Classical:
    """The automaton of a `.ta` file. States are numbered in the order of their first lines."""
    source = Source(name, text, budget)
    blanked = _COMMENT.sub(lambda found: found[1] or " " * len(found[0]), text)
    version, *lines = source.parse(_GRAMMAR, "file", blanked + "\n").children
    if version != VERSION:
        raise source.error(f"qctl reads version {VERSION} of this format, not {version}", version)
    return _Reader(source, version, lines).read()


class _Reader:
    def __init__(self, source: Source, version: Token, lines: list[Syntax]) -> None:
        self.source, self.space = source, OrderedWorkspace(source.budget)
        self.rules = [line.children for line in lines if line.data == "rule"]
        self.headers: dict[str, list[Any]] = {}
        for keyword, *rest in (line.children for line in lines if line.data == "header"):
            key = "alphabet" if keyword == "propositions" else str(keyword)
            if key in self.headers:
                raise source.error(f"the {key} is given twice", keyword)
            self.headers[key] = [keyword, *rest]
        for key in ("arity", "alphabet", "initial", "acceptance"):
            if key not in self.headers:
                raise source.error(f"the automaton has no `{key}` line", version)
        self.arity = self._number(self.headers["arity"][1], 1, MAX_ARITY, "the arity")
        self.alphabet = self._alphabet(*self.headers["alphabet"])
        self.letters = dict.fromkeys(self.alphabet.names)
        names = dict.fromkeys(self._name(rule[0]) for rule in self.rules)
        self.states = {name: number for number, name in enumerate(names)}

    def read(self) -> Classical:
        acceptance = self.headers["acceptance"][1]
        condition, marks = read_acceptance(self.source, acceptance, list(self.states), self._state)
        starts = [self._boolean(tree, self._start) for tree in self.headers["initial"][1:]]
        options: list[list[Node]] = [[] for _ in self.states]
        for name, label, demand in self.source.budget.each(self.rules):
            state = self._state(name)
            parts = [self._label(label), self._boolean(demand, self._piece(marks[state]))]
            options[state].append(self.space.all(parts))
        transitions = Frozen.of([self.space.any(each) for each in (starts, *options)])
        trees = Trees("total", self.arity)
        return Stored(trees, self.alphabet, condition, transitions, tuple(self.states))

    def _boolean(self, tree: Syntax, leaf: Callable[[Syntax], Node]) -> Node:
        return connected(tree, leaf, self.space.all, self.space.any, partial(dual, self.space))

    def _name(self, token: Token) -> str:
        if token.type != "STRING":
            return str(token)
        try:
            name: str = json.loads(token)
            name.encode()
        except ValueError:
            raise self.source.error("this name is not a valid JSON string", token) from None
        if RESERVED in name or not name:
            raise self.source.error("a name cannot be empty or contain the character NUL", token)
        return name

    def _number(self, token: Token, least: int, most: int, what: str) -> int:
        if not re.fullmatch("[0-9]{1,9}", token) or not least <= int(token) <= most:
            raise self.source.error(f"{what} must be a number from {least} to {most}", token)
        return int(token)

    def _alphabet(self, keyword: Token, listed: Syntax) -> Alphabet:
        names: dict[str, None] = {}
        for token in listed.children:
            if (name := self._name(token)) in names:
                raise self.source.error(f"{mention(name)} is listed twice", token)
            names[name] = None
        if keyword == "alphabet" and not names:
            raise self.source.error("an alphabet needs a letter", keyword)
        return Alphabet(tuple(names), exclusive=keyword == "alphabet")

    def _state(self, token: Token) -> int:
        if (name := self._name(token)) not in self.states:
            hint = did_you_mean(name, self.states) or "; a state without moves has `* -> false`"
            raise self.source.error(
                f"the state {mention(name)} has no line of its own{hint}", token
            )
        return self.states[name]

    def _letter(self, token: Token) -> Node:
        if token.type in ("TRUE", "FALSE"):
            return TRUE if token.type == "TRUE" else FALSE
        if (name := self._name(token)) not in self.letters:
            keyword, hint = self.headers["alphabet"][0], did_you_mean(name, self.letters)
            raise self.source.error(f"{mention(name)} is not in the {keyword}{hint}", token)
        return self.space.literal(name)

    def _label(self, tree: Syntax) -> Node:
        if tree.data == "every":
            return TRUE
        if tree.data == "label":
            return self._boolean(tree.children[0], lambda atom: self._letter(atom.children[0]))
        if not self.alphabet.exclusive:
            message = "over propositions, a label is a formula in brackets, such as [p & !q]"
            raise self.source.error(message, tree.children[0])
        return self.space.any(map(self._letter, tree.children))

    def _atom(self, direction: int, atom: Syntax, marks: int) -> Node:
        (token,) = atom.children
        if token.type in ("TRUE", "FALSE"):
            return self._letter(token)
        return Atom(direction, self._state(token), marks).node(self.space)

    def _start(self, piece: Syntax) -> Node:
        if piece.data != "atom":
            message = "`initial` takes states, joined by `,`, `|` and `&`"
            raise self.source.error(message, self.headers["initial"][0])
        return self._atom(0, piece, 0)

    def _piece(self, marks: int) -> Callable[[Syntax], Node]:
        def leaf(piece: Syntax) -> Node:
            if piece.data == "label":
                return self._label(piece)
            if piece.data == "directed":
                direction = self._number(piece.children[0], 0, self.arity - 1, "a direction")
                return self._atom(direction, piece.children[1], marks)
            atoms = [piece] if piece.data == "atom" else piece.children
            first = atoms[0].children[0]
            if len(atoms) == 1 and first.type in ("TRUE", "FALSE"):
                return self._letter(first)
            if len(atoms) != self.arity:
                raise self.source.error(
                    f"the arity is {self.arity}, but this has {len(atoms)}: give a state for each "
                    f"child, or name directions as in `0:{first}`",
                    first,
                )
            return self.space.all(self._atom(way, atom, marks) for way, atom in enumerate(atoms))

        return leaf
