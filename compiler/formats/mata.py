"""Reading `.mata` files: word automata over letters (`@NFA-explicit`) or bits (`@NFA-bits`).

@NFA-bits
%Initial q0
%Final q1
q0 (a1 & !a2) q1
"""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

from qctl.base.graphs.cycles import components
from qctl.base.graphs.masks import mask_of
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold
from qctl.base.runtime.suggestions import mention, nearest
from qctl.compiler.finite.words.edges import grouped
from qctl.compiler.finite.words.letter_sets import LetterSets, alphabet_of
from qctl.compiler.finite.words.nfa import Nfa, nfa_of
from qctl.compiler.formats.mata_lines import TransitionLines
from qctl.frontend.formulas.syntax import (
    FALSE,
    RESERVED,
    TRUE,
    Formula,
    Op,
    conjunction,
    disjunction,
    negation,
    prop,
)
from qctl.frontend.parsing.connectives import connected
from qctl.frontend.parsing.source import Grammar, Source, Syntax

STRING = r'"(?:\\.|[^\\"\n])*"'
NAME = r'[^\s"()&|!]+'
CONSTANTS = {"\\true": TRUE, "true": TRUE, "\\false": FALSE, "false": FALSE}
_FORMULA = Grammar(
    rf"""
    ?start: term | term ("|" term)+ -> either
    ?term: factor | factor ("&" factor)+ -> both
    ?factor: (NAME | STRING) -> atom | "!" factor -> negated | "(" start ")"
    NAME: /{NAME}/
    STRING: /{STRING}/
    %ignore /\s+/
    """,
    words=dict.fromkeys(("NAME", "STRING"), "a name"),
)
_WORD = re.compile(rf'{STRING}|[^\s"]+|"')
_LINE = re.compile(r"(?:[^\\\n]++|\\[^\S\n]*\n|\\)*+")
_CONTINUATION = re.compile(r"\\[^\S\n]*\n")
_COMMENT = re.compile(rf"({STRING})|(?<!\S)#.*")
_ATOM = rf"(?:{STRING}|{NAME})"
_TARGETS = re.compile(rf"(?:\(\s*{_ATOM}(?:\s*\|\s*{_ATOM})*\s*\)|{_ATOM})$")
_FLAT_DISJUNCTION = re.compile(r'\s*\([^()"|]*\)\s*(?:\|\s*\([^()"|]*\)\s*)++')
_SECTIONS = {"@NFA-explicit": True, "@NFA": True, "@NFA-bits": False}
_LISTS = ("%Initial", "%Final", "%Alphabet-enum", "%States-enum", "%Epsilon")
_OLD_KEYS = {"%Alphabet": "%Alphabet-enum", "%States": "%States-enum"}
_IDLE_KEYS = re.compile(r"%(Name|(Alphabet|States)-(auto|marked|markers|numbers|chars|utf))")


def read_mata(text: str, name: str, budget: Budget) -> Nfa:
    """The automaton of a file. States are numbered as the transitions name them."""
    return _Reader(Source(name, text, budget)).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.lines = source, TransitionLines(len(source.text))
        self.exclusive: bool | None = None
        self.values: dict[str, list[tuple[str, int]]] = {key: [] for key in _LISTS}  # with offsets
        self.names: dict[str, int] = {}  # in the labels, each with the offset of a use
        self.formulas: dict[str, Formula] = {}

    def read(self) -> Nfa:
        source, lines, at = self.source, self.lines, 0
        while self.exclusive is None:
            at = self._line(at)
        lines.scan(source.text, at, self._line, source.budget)
        for state, _ in self._listed("%States-enum"):
            lines.state(state)
        silent = {name for name, _ in self._listed("%Epsilon")}
        if silent and not self.exclusive:
            raise source.error("qctl reads %Epsilon in @NFA-explicit only", self._at("%Epsilon"))
        labels = list(map(self._label, lines.labels, lines.first_uses))
        sets = LetterSets(alphabet_of(self._alphabet(silent), self.exclusive), source.budget)
        is_silent = [label is None or (self.exclusive and label.name in silent) for label in labels]
        guards = [
            0 if label is None or skip else sets.satisfying(label)
            for label, skip in zip(labels, is_silent, strict=True)
        ]
        formulas = [self._state_formula(key) for key in ("%Initial", "%Final")]
        initial, final = (self._satisfying(*formula) for formula in formulas)
        names = tuple(lines.names)
        edges = grouped(sets.manager, len(names), lines.guarded(guards))
        initial = list(dict.fromkeys(initial))
        nfa = Nfa(
            sets.alphabet, sets.nodes(), edges, tuple(initial), mask_of(final, len(names)), names
        )
        return self._closed(nfa, sets, is_silent) if any(is_silent) else nfa

    def _line(self, at: int) -> int:
        """Read any line, and give the offset of the next."""
        source = self.source
        found = _LINE.match(source.text, at)
        assert found is not None
        line = _CONTINUATION.sub(lambda joint: " " * len(joint[0]), found[0])
        line = (_COMMENT.sub(lambda part: part[1] or "", line) if "#" in line else line).rstrip()
        source.budget.spend()
        first = _WORD.search(line)
        if first is None:
            if self.exclusive is None and found.end() == len(source.text):
                raise source.error("expected @NFA-explicit or @NFA-bits", found.end())
        elif self.exclusive is None or first[0].startswith("@"):
            self._section(first[0], at + first.start())
        elif first[0].startswith("%"):
            self._key(first[0], line[first.end() :], at + first.end())
        else:
            self._transition(line, first, at)
        return found.end() + 1

    def _section(self, word: str, at: int) -> None:
        if self.exclusive is not None:
            raise self.source.error("qctl reads one automaton from a file; this is a second", at)
        if word not in _SECTIONS:
            message = f"qctl reads @NFA-explicit and @NFA-bits, but not {mention(word)}"
            raise self.source.error(message, at)
        self.exclusive = _SECTIONS[word]

    def _key(self, key: str, value: str, at: int) -> None:
        if (known := _OLD_KEYS.get(key, key)) in self.values:
            self.values[known].append((value, at))
        elif not _IDLE_KEYS.fullmatch(key):
            meant = nearest(key, _LISTS)
            if meant and meant[:4].lower() == key[:4].lower():
                message = f"there is no key {mention(key)}; did you mean {mention(meant)}?"
                raise self.source.error(message, at - len(key))
            self.source.note(f"the key {mention(key)} is ignored", at - len(key))

    def _transition(self, line: str, first: re.Match[str], at: int) -> None:
        start = line.rfind("(") if line.endswith(")") else len(line) - len(_WORD.findall(line)[-1])
        if self.exclusive and len(words := list(_WORD.finditer(line))) == 3:
            start, targets = words[2].start(), [words[2][0]]
        elif last := _TARGETS.search(line, max(start, first.end())):
            start, targets = last.start(), re.findall(_ATOM, last[0])
        else:
            start = 0
        if not line[first.end() : start].strip():
            raise self.source.error("expected a transition: a state, a label and a state", at)
        source, label = self._unquoted(first[0], at), line[first.end() : start]
        for target in targets:
            self.lines.add(source, label, self._unquoted(target, at + start), at + first.end())

    def _unquoted(self, word: str, at: int) -> str:
        if word in ('"', '""') or RESERVED in word:
            raise self.source.error("a name in quotes is not empty, and ends on its line", at)
        return re.sub(r"\\(.)", r"\1", word[1:-1]) if word.startswith('"') else word

    def _at(self, key: str) -> int:
        return self.values[key][0][1]

    def _listed(self, key: str) -> list[tuple[str, int]]:
        return [
            (self._unquoted(word[0], at + word.start()), at + word.start())
            for value, at in self.values[key]
            for word in _WORD.finditer(value)
        ]

    def _label(self, text: str, at: int) -> Formula | None:
        """The formula of a label; None for `()`, which is ε."""
        if self.exclusive:
            word, *more = _WORD.finditer(text) if text.strip() else [None]
            if word is None or more:
                raise self.source.error("expected one letter between two states", at)
            if word[0] == "()":
                return None
            self.names.setdefault(name := self._unquoted(word[0], at), at + word.start())
            return prop(name)
        if not _FLAT_DISJUNCTION.fullmatch(text):
            return self._formula(text, at, self.names)
        parts = []  # few cubes make up many labels, so each is parsed once
        for cube in re.finditer(r"\(.*?\)", text):
            if cube[0] not in self.formulas:
                self.formulas[cube[0]] = self._formula(cube[0], at + cube.start(), self.names)
            parts.append(self.formulas[cube[0]])
        return disjunction(parts)

    def _formula(self, text: str, at: int, names: dict[str, int]) -> Formula:
        def atom(leaf: Syntax) -> Formula:
            (token,) = leaf.children
            if token in CONSTANTS:
                return CONSTANTS[token]
            names.setdefault(name := self._unquoted(str(token), at), at + token.start_pos)
            return prop(name)

        tree = replace(self.source, shift=at).parse(_FORMULA, text=text)
        return connected(tree, atom, conjunction, disjunction, negation)

    def _alphabet(self, silent: set[str]) -> list[str]:
        declared = dict(self._listed("%Alphabet-enum"))
        for name, at in self.names.items():
            if self.values["%Alphabet-enum"] and name not in declared and name not in silent:
                raise self.source.error(f"{mention(name)} is not in the declared alphabet", at)
        return [name for name in declared or self.names if name not in silent]

    def _state_formula(self, key: str) -> tuple[list[int], list[Formula]]:
        """The states that a key lists, and its formulas. Both may name new states."""
        listed: list[int] = []
        formulas, state = [], self.lines.state
        for value, at in self.values[key]:
            bare = re.sub(STRING, "", value)
            if any(sign in bare for sign in ("!", "&", "|", "(", "\\true", "\\false")):
                names: dict[str, int] = {}
                formulas.append(self._formula(value, at, names))
                if len(names) > 1 and "&" in bare and "!" not in bare:
                    raise self.source.error("a run is in one state at a time: use `|`", at)
                for name in names:
                    state(name)
            elif '"' in value:
                listed += (state(self._unquoted(word, at)) for word in _WORD.findall(value))
            else:
                listed += map(state, value.split())
        return listed, formulas

    def _satisfying(self, listed: list[int], formulas: list[Formula]) -> list[int]:
        """Those states, and the ones for which a formula holds if just their own name is true."""

        def value(part: Formula, operands: list[tuple[bool, set[int]]]) -> tuple[bool, set[int]]:
            """Whether it holds by default, and the states that are exceptions."""
            if part.op is Op.PROP:
                return False, {self.lines.state(part.name)}
            if part.op is Op.NOT:
                return not operands[0][0], operands[0][1]
            decisive = part.op in (Op.OR, Op.FALSE)
            odd = set().union(*(others for usual, others in operands if usual != decisive))
            if firm := [others for usual, others in operands if usual == decisive]:
                return decisive, set.intersection(*firm) - odd
            return not decisive, odd

        usual, odd = fold(disjunction(formulas), value)
        chosen = [n for n in range(len(self.lines.names)) if n not in odd] if usual else sorted(odd)
        return listed + chosen

    def _closed(self, nfa: Nfa, sets: LetterSets, is_silent: list[bool]) -> Nfa:
        """Give each state the edges and the finality of those that ε-edges lead it to."""
        onward: dict[int, list[int]] = {}
        flat = self.lines.guarded(is_silent)
        for source, silent, target in zip(flat[::3], flat[1::3], flat[2::3], strict=True):
            onward.setdefault(source, []).extend([target] * silent)

        @cache
        def closure(state: int) -> list[int]:
            parts = components([state], lambda q: onward.get(q, ()), sets.budget)
            return [q for part in parts for q in part]

        states = range(nfa.states)
        triples = ((q, *edge) for q in states for other in closure(q) for edge in nfa.row(other))
        final = [any(nfa.final[other] for other in closure(q)) for q in states]
        return nfa_of(sets, triples, nfa.initial, final, nfa.names)
