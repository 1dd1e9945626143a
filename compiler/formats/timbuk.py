"""Timbuk's files of automata on ranked trees, as libvata reads and writes them.

    Ops a:0 f:2
    Automaton A
    States p q
    Final States q
    Transitions
    a -> p
    f(p, p) -> q

With `Initial States` in place of `Final States` the automaton is top-down, and each rule is written
the other way round. A rule between two states is an ε-rule.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.suggestions import did_you_mean, mention
from qctl.compiler.finite.terms.nfta import Nfta, RankedRule
from qctl.frontend.models.ranked_terms import SYMBOL
from qctl.frontend.parsing.source import Source
from qctl.frontend.parsing.words import wrong_arity

MOST_ARITY = 10_000
_COMMENT = re.compile(r"\(\*(?=\s).*?(?:\*\)|\Z)", re.DOTALL)
_TOKEN = re.compile(rf"{SYMBOL}|\S")
_NAME = re.compile(SYMBOL)
_DECLARATION = re.compile(r"(\S+?)\s*:\s*([0-9]+)(?!\S)|\S+")
_TERM = rf"(?P<symbol>{SYMBOL})\s*(?:\(\s*(?P<children>{SYMBOL}(?:\s*,\s*{SYMBOL})*+)?\s*\))?"
_RULES = {
    "Final": re.compile(rf"\s*{_TERM}\s*->\s*(?P<state>{SYMBOL})"),
    "Initial": re.compile(rf"\s*(?P<state>{SYMBOL})\s*->\s*{_TERM}"),
}
_EXAMPLES = {"Final": "f(q1, q2) -> q", "Initial": "q -> f(q1, q2)"}
_SECTIONS = {
    "Ops": r"Ops",
    "Automaton": r"Automaton",
    "States": r"States",
    "Final States": r"(Final|Initial)\s+States",
    "Transitions": r"Transitions",
}
_OTHER_PARTS = re.compile(r"(?<!\S)(?:Vars|TRS|Set|Patterns|Equations|Automaton|Ops)(?!\S)")


def read_timbuk(text: str, name: str, budget: Budget) -> Nfta:
    """The automaton of a file. Symbols and states that were not declared are added."""
    return _Reader(Source(name, text, budget)).read()


def write_timbuk(nfta: Nfta, budget: Budget) -> str:
    """The text of the file, with rules from the bottom up."""
    names = nfta.state_names()
    lines = [
        " ".join(["Ops", *(f"{symbol}:{arity}" for symbol, arity in nfta.arities.items())]),
        "Automaton A",
        " ".join(["States", *map(_declared, names)]),
        " ".join(["Final States", *(_declared(names[state]) for state in sorted(nfta.final))]),
        "Transitions",
    ]
    states = set(names)
    for symbol, children, target in budget.each(nfta.rules):
        listed = ",".join([names[child] for child in children])
        left = f"{symbol}({listed})" if children or symbol in states else symbol
        lines.append(f"{left} -> {names[target]}")
    return "\n".join([*lines, ""])


def _declared(state: str) -> str:
    """With `:0` where the name alone would be taken for something else."""
    is_keyword = re.fullmatch("|".join([*_SECTIONS.values(), "Final|Initial"]), state)
    return f"{state}:0" if ":" in state or is_keyword else state


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = _COMMENT.sub(lambda found: " " * len(found[0]), source.text)
        self.arities: dict[str, int] = {}
        self.states: dict[str, int] = {}
        self.lists: dict[str, list[str]] = {}  # the declared symbols, and the declared states

    def read(self) -> Nfta:
        ops, title, states, final, rules = self._headings()
        if stray := _TOKEN.search(self.text, 0, ops.start()):
            raise self.source.error("expected `Ops`, or a comment in (* *)", stray.start())
        for symbol, arity, at in self._declarations(ops.end(), title.start()):
            if arity is None:
                self._refuse_other_part(at)
                raise self.source.error("expected a symbol with its arity, as in f:2", at)
            self._use(symbol, arity, at)
        for state, arity, at in self._declarations(states.end(), final.start()):
            if arity:
                raise self.source.error("a state has arity 0", at)
            self.states.setdefault(state, len(self.states))
        lists = {"symbol": list(self.arities), "state": list(self.states)}
        self.lists = {kind: names for kind, names in lists.items() if names}
        finals = [self._state(q, at) for q, _, at in self._declarations(final.end(), rules.start())]
        listed = self._rules(rules.end(), final[1])
        return Nfta(self.arities, len(self.states), listed, frozenset(finals), tuple(self.states))

    def _headings(self) -> Iterator[re.Match[str]]:
        at = 0
        for heading, pattern in _SECTIONS.items():
            found = re.compile(rf"(?<!\S){pattern}(?!\S)").search(self.text, at)
            if found is None or (heading == "States" and _follows_final(self.text, found.start())):
                where = len(self.text.rstrip()) if found is None else found.start()
                raise self.source.error(f"expected the section `{heading}` before this", where)
            yield found
            at = found.end()

    def _declarations(self, start: int, end: int) -> Iterator[tuple[str, int | None, int]]:
        for found in self.source.budget.each(_DECLARATION.finditer(self.text, start, end)):
            name, digits = found[1] or found[0], found[2]
            if not _NAME.fullmatch(name):
                message = "names are separated by spaces, and have no `(`, `)`, `,` or `->`"
                raise self.source.error(message, found.start())
            if digits and (len(digits) > 9 or int(digits) > MOST_ARITY):
                raise self.source.error(f"an arity is at most {MOST_ARITY:,}", found.start(2))
            yield name, int(digits) if digits else None, found.start()

    def _use(self, symbol: str, arity: int, at: int) -> None:
        if self.arities.setdefault(symbol, arity) != arity:
            raise self.source.error(wrong_arity(symbol, self.arities[symbol], arity), at)

    def _state(self, name: str, at: int) -> int:
        if name not in self.states:
            self._undeclared("state", name, at)
        return self.states.setdefault(name, len(self.states))

    def _undeclared(self, kind: str, name: str, at: int) -> None:
        """A note for the first name of its kind that is missing from a list that has others."""
        if kind in self.lists:
            hint = did_you_mean(name, self.lists.pop(kind))
            self.source.note(f"the {kind} {mention(name)} is not declared{hint}", at)

    def _rules(self, at: int, direction: str) -> tuple[RankedRule, ...]:
        rules: list[RankedRule] = []
        onward: dict[int, list[int]] = {}  # the ε-rules
        while found := _RULES[direction].match(self.text, at):
            self.source.budget.spend()
            at, symbol, start = found.end(), found["symbol"], found.start("symbol")
            names = _NAME.findall(found["children"] or "")
            is_bare = "(" not in found[0]
            children = tuple([self._state(name, start) for name in names])
            if is_bare and symbol in self.states and symbol not in self.arities:
                target = self._state(found["state"], found.start("state"))
                onward.setdefault(self.states[symbol], []).append(target)
                continue
            if symbol not in self.arities:
                self._undeclared("symbol", symbol, start)
            self._use(symbol, len(children), start)
            target = self._state(found["state"], found.start("state"))
            rules.append(RankedRule(symbol, children, target))
        if token := _TOKEN.search(self.text, at):
            self._refuse_other_part(token.start())
            raise self._malformed(token.start(), direction)
        for rule in rules[: len(rules) * bool(onward)]:
            for part in components([rule.target], lambda q: onward.get(q, ()), self.source.budget):
                rules += [rule._replace(target=state) for state in part]
        return tuple(dict.fromkeys(rules))

    def _refuse_other_part(self, at: int) -> None:
        if found := _OTHER_PARTS.match(self.text, at):
            message = f"qctl reads a file with one automaton and nothing else, but found {found[0]}"
            raise self.source.error(message, at)

    def _malformed(self, at: int, direction: str) -> InputError:
        message = f"expected a rule, such as {_EXAMPLES[direction]}"
        if direction == "Final":
            message += "; rules from the top down need `Initial States`" * (self.text[at] == "(")
        return self.source.error(message, at)


def _follows_final(text: str, at: int) -> bool:
    return text[:at].rstrip().endswith(("\nFinal", "\nInitial", " Final", " Initial"))
