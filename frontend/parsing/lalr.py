"""A loop that runs an LALR table over tokens, without recursion.

Lark's own loop makes an object for each token and a call for each level of precedence. This one
does neither, which matters on specifications of a megabyte.
"""

from __future__ import annotations

from typing import Any

from qctl.base.runtime.budget import Budget
from qctl.frontend.parsing.lexer import FormulaTokens
from qctl.frontend.parsing.tables import ParseTable

MAX_PENDING = 200_000  # operators, operands and brackets that wait for what follows them
_BATCH = 4096


class Unexpected(Exception):
    """The grammar allows only the kinds in `expected` at `token`."""

    def __init__(self, token: int, expected: frozenset[str]) -> None:
        self.token = token
        self.expected = expected


def run_table(
    table: ParseTable, tokens: FormulaTokens, builder: object | None, budget: Budget
) -> Any:
    """What `builder` makes of the tokens; without a builder, only the syntax is checked.

    A rule calls the method that its alias names, with a value for each symbol. A terminal's value
    is its token. Raises `Unexpected`. Linear time.
    """
    methods = {name: getattr(builder, name) if builder else _ignore for name in table.methods}
    rows = table.rows
    row = rows[0]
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
            budget.spend(_BATCH)
            if len(values) > MAX_PENDING:
                limit = f"the limit is {MAX_PENDING:,} symbols left open at once"
                raise tokens.error(token, f"the formula is nested too deeply: {limit}")
    return values[0]


def _ignore(*values: object) -> None:
    pass
