"""The options that functions and commands share, checked once, and the formulas they apply to."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Set
from contextlib import contextmanager
from numbers import Real
from typing import NamedTuple

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, LimitExceeded, Place
from qctl.base.runtime.garbage_collection import rare_collections
from qctl.compiler.automata.automaton import TREES as TREES
from qctl.frontend.formulas.syntax import (
    MSO_QUANTIFIERS,
    PAST,
    QUANTIFIERS,
    RESERVED,
    TEMPORAL,
    Formula,
    Op,
    logic_of,
)

LOGICS = ("qctl", "mso", "mu", "pdl", "mcf")
LANGUAGES = (*LOGICS, "mona")  # what --logic names
SEMANTICS = ("tree", "structure")
DEADLOCKS = ("error", "loop")

_COUNTING = {Op.AT_LEAST, Op.AT_MOST, Op.EXACTLY, Op.ALL_BUT, Op.ONCE}
_SEES_SUCCESSORS = TEMPORAL | PAST | _COUNTING
_SEES_COPIES = QUANTIFIERS | _COUNTING | MSO_QUANTIFIERS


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
    logic = "mu" if logic == "mcf" else logic  # the same logic in another syntax
    temporal = any(map(is_temporal, formulas))
    logics = {logic_of(f) for f in formulas} - {"qctl"}  # Boolean formulas belong to every logic
    logics |= {name for name in (logic, temporal and "qctl") if name}
    if len(logics) > 1:
        raise InputError(f"a question has one logic, but this mixes {' and '.join(sorted(logics))}")
    logic = min(logics, default="qctl")
    if temporal and trees not in (None, "total"):
        raise InputError(
            f"temporal formulas are read on total trees only, not with --trees {trees}; "
            "the logics mso, mu and pdl allow leaves"
        )
    kind = trees or ("total" if logic == "qctl" else "any")
    return Setting(logic, kind, simplify is None or simplify)


def program_simplifies(
    logic: str | None, trees: str | None, simplify: bool | None, arity: int | None = None
) -> bool:
    """Check the options for a MONA program, and say whether it is to be rewritten."""
    choice("logic", logic, ("mona",))
    if trees is not None or arity is not None:
        flag = "--trees" if arity is None else "--arity"
        raise InputError(f"a MONA program's header says what it is about, so it takes no {flag}")
    return setting_of(logic=None, trees=None, simplify=simplify).simplify


def is_temporal(formula: Formula) -> bool:
    """Whether it has a temporal or counting operator of QCTL*, and so needs total trees."""
    return formula.uses(_SEES_SUCCESSORS)


def sees_copies(formula: Formula) -> bool:
    """Whether it counts or quantifies, and so can tell bisimilar models apart."""
    return formula.uses(_SEES_COPIES)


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
    return Budget(float(min(timeout, sys.float_info.max)))


def signal_names(names: str | Iterable[str]) -> list[str]:
    """The names themselves, or those that a text lists with commas, in double quotes if need be."""
    if isinstance(names, str):
        words = re.findall(r'"((?:[^"\\]|\\.)+)"|([^,\s]+)', names)
        names = [bare or re.sub(r'\\(["\\])', r"\1", quoted) for quoted, bare in words]
    listed = list(names) if isinstance(names, Iterable) else [names]
    for name in listed:
        if not isinstance(name, str) or not name or RESERVED in name:
            raise InputError(f"{name!r} is not the name of a signal")
    return sorted(listed) if isinstance(names, Set) else listed  # the same order on every run


class Given(NamedTuple):
    """A formula, and where in the user's text each of its propositions, or it itself, stands."""

    formula: Formula
    place: Callable[[str | None], Place | None] = lambda _: None


def given(
    formula: str | Formula,
    logic: str | None,
    declared: Collection[str] = (),
    budget: Budget | None = None,
    source: str = "<formula>",
) -> Given:
    """The formula itself, or the one that a text spells. `declared` names are never split."""
    choice("logic", logic, LOGICS)
    if isinstance(formula, Formula):
        return Given(formula)
    if not isinstance(formula, str):
        raise InputError(f"a formula is a str or a Formula, not {type(formula).__name__}")
    from qctl.frontend.parsing import parse

    parsed = parse(formula, logic, declared=declared, source=source, budget=budget)
    parsed.announce()
    return Given(parsed.formula, parsed.place)


@contextmanager
def within_limits(budget: Budget) -> Iterator[None]:
    """Watch the deadline, and turn a `MemoryError` into `LimitExceeded`."""
    try:
        with budget.watching(), rare_collections():
            yield
    except MemoryError:
        raise LimitExceeded(f"memory ran out in {budget.stage}") from None
