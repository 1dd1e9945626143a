"""The options that functions and commands share, checked once, and the formulas they apply to."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import NamedTuple

from qctl.frontend.budget import Budget
from qctl.frontend.errors import InputError, LimitExceeded
from qctl.frontend.recursion import descendants
from qctl.frontend.syntax import TEMPORAL, Formula, Op, logic_of

LOGICS = ("qctl", "mso", "mu", "pdl")
TREES = ("total", "any", "finite")
SEMANTICS = ("tree", "structure")
DEADLOCKS = ("error", "loop")

_SEES_SUCCESSORS = TEMPORAL | {Op.AT_LEAST, Op.AT_MOST, Op.EXACTLY, Op.ALL_BUT, Op.ONCE}


class Setting(NamedTuple):
    """How a question is to be read and decided, with the defaults filled in."""

    logic: str
    kind: str  # the class of trees
    simplify: bool


def setting_of(
    *formulas: Formula, logic: str | None, trees: str | None, simplify: bool | None
) -> Setting:
    """Check the options against each other and against the formulas. `None` is the default."""
    choice("logic", logic, LOGICS)
    choice("trees", trees, TREES)
    if simplify not in (None, True, False):
        raise InputError(f"simplify must be True or False, not {simplify!r}")
    written = {logic_of(f) for f in formulas} - {"qctl"}
    temporal = any(map(is_temporal, formulas))
    if temporal:
        written.add("qctl")
    if len(written | ({logic} if logic else set())) > 1:
        logics = " and ".join(sorted(written | ({logic} if logic else set())))
        raise InputError(f"a question is asked in one logic, but this one mixes {logics}")
    logic = logic or next(iter(written), "qctl")
    if temporal and trees not in (None, "total"):
        raise InputError(
            f"temporal formulas are read on total trees only, not with --trees {trees}; "
            "the logics mso, mu and pdl allow leaves"
        )
    kind = trees or ("total" if logic == "qctl" else "any")
    return Setting(logic, kind, simplify is None or simplify)


def is_temporal(formula: Formula) -> bool:
    """Whether it has a temporal or counting operator of QCTL*, and so needs total trees."""
    return any(part.op in _SEES_SUCCESSORS for part in descendants(formula))


def choice(option: str, value: object, allowed: tuple[str, ...]) -> None:
    """Refuse a value that is neither `None` nor allowed."""
    if value is not None and value not in allowed:
        raise InputError(f"{option} must be one of {', '.join(allowed)}, not {value!r}")


def budget_of(timeout: float | None) -> Budget:
    """A budget that starts now."""
    if timeout is None:
        return Budget()
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not timeout > 0:
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
    return Budget(float(timeout))


def formula_of(
    formula: str | Formula, logic: str | None, declared: Collection[str] = ()
) -> Formula:
    """The formula itself, or the one that a text spells. `declared` names are never split."""
    if isinstance(formula, Formula):
        return formula
    if not isinstance(formula, str):
        raise InputError(f"a formula is a str or a Formula, not {type(formula).__name__}")
    from qctl.frontend.parsing import parse

    choice("logic", logic, LOGICS)
    return parse(formula, logic, declared=declared).formula


@contextmanager
def within_memory(budget: Budget) -> Iterator[None]:
    """Turn a `MemoryError` into `LimitExceeded`."""
    try:
        yield
    except MemoryError:
        raise LimitExceeded(f"memory ran out in {budget.stage}") from None
