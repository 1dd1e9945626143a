"""Lark's LALR tables, and a loop that runs them over tokens without recursion.

Lark's own loop makes an object for each token and a call for each level of precedence. This one
does neither, which matters on specifications of a megabyte.
"""

from __future__ import annotations

import re
from functools import cache
from typing import Any, NamedTuple

from qctl.frontend.budget import Budget
from qctl.frontend.parsing.grammars import GRAMMARS
from qctl.frontend.parsing.lexer import Tokens

MAX_PENDING = 200_000  # operators, operands and brackets that wait for what follows them
_BATCH = 4096


class Unexpected(Exception):
    """The grammar allows only the kinds in `expected` at `token`."""

    def __init__(self, token: int, expected: frozenset[str]) -> None:
        self.token = token
        self.expected = expected


class Table(NamedTuple):
    """For each state and symbol: the next state, or a rule as (symbol, length, method)."""

    rows: list[dict[str, Any]]
    start: int
    methods: tuple[str, ...]


@cache
def table_of(logic: str) -> Table:
    """The table of one logic, built when it is first needed."""
    from lark import Lark
    from lark.lexer import Lexer

    class NoLexer(Lexer):
        def __init__(self, configuration: object) -> None:
            pass

        def lex(self, *arguments: Any) -> Any:
            return iter(())

    grammar = GRAMMARS[logic]
    terminals = dict.fromkeys(re.findall(r"[A-Z][A-Z_]*", grammar))
    parser = Lark(f"{grammar}%declare {' '.join(terminals)}\n", parser="lalr", lexer=NoLexer)
    configuration = parser.parse_interactive("").parser_state.parse_conf

    def entry(target: Any) -> Any:
        if isinstance(target, int):
            return target
        return str(target.origin.name), len(target.expansion), target.alias and str(target.alias)

    rows = [
        {str(symbol): entry(target) for symbol, (_, target) in configuration.states[state].items()}
        for state in range(len(configuration.states))
    ]
    rows[configuration.end_state]["$END"] = None
    methods = dict.fromkeys(str(rule.alias) for rule in parser.rules if rule.alias)
    return Table(rows, configuration.start_state, tuple(methods))


def run_table(table: Table, tokens: Tokens, builder: object | None, budget: Budget) -> Any:
    """What `builder` makes of the tokens; without a builder, only the syntax is checked.

    A rule calls the method that its alias names, with a value for each symbol. A terminal's value
    is its token. Raises `Unexpected`. Linear time.
    """
    methods = {name: getattr(builder, name) if builder else _ignore for name in table.methods}
    rows = table.rows
    row = rows[table.start]
    below: list[dict[str, Any]] = []  # the row that was current before each value
    values: list[Any] = []
    for token, kind in enumerate(tokens.kinds):
        move = row.get(kind, False)
        while type(move) is tuple:
            symbol, length, method = move
            if length > 1:
                values[-length:] = (methods[method](*values[-length:]),)
                del below[1 - length :]
            elif method:
                values[-1] = methods[method](values[-1])
            row = rows[below[-1][symbol]]
            move = row.get(kind, False)
        if move is None:
            break
        if move is False:
            raise Unexpected(token, frozenset(row))
        below.append(row)
        values.append(token)
        row = rows[move]
        if not token % _BATCH and token:
            budget.spend(2 * _BATCH)
            if len(values) > MAX_PENDING:
                limit = f"the limit is {MAX_PENDING:,} symbols left open at once"
                raise tokens.error(token, f"the formula is nested too deeply: {limit}")
    return values[0]


def _ignore(*values: object) -> None:
    pass
