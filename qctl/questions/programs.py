"""Satisfiability and validity of a MONA program, with least examples and counter-examples."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from qctl.backend.emptiness.least_example import least_example
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.notices import note
from qctl.compiler.finite.trees.reachability import LetterTree
from qctl.frontend.formulas.program import Program
from qctl.frontend.formulas.weak import BOOLEAN, POSITION, Query
from qctl.frontend.lowering.mona import lower_program
from qctl.frontend.parsing.mona import read_program
from qctl.frontend.rewriting.track_order import reordered
from qctl.questions.finite_sets import narrowed, race_with_general_route

Value: TypeAlias = bool | int | str | list[int] | list[str]
Assignment: TypeAlias = dict[str, Value]

# The general route is the slower one on nearly every program, so it starts late and gets little.
_HEAD_START, _SHARE = 500_000, 1 / 16


class ProgramDecision(NamedTuple):
    """An answer, and how to get the least values of the free variables that show it, if any do."""

    answer: bool
    assignment: Callable[[], Assignment] | None


def given_program(program: object, budget: Budget) -> Program:
    """The program itself, or the one that a text spells."""
    if isinstance(program, str):
        return read_program(program, "<formula>", budget)
    if not isinstance(program, Program):
        raise InputError(
            f"a MONA program is a str, or from qctl.load, not {type(program).__name__}"
        )
    return program


def program_sat(program: Program, budget: Budget, simplify: bool) -> ProgramDecision:
    """Whether some values make the program true."""
    with budget.during("lowering"):
        outcomes = lower_program(program, budget)
    example = _search(program, outcomes.true, budget, simplify)
    return ProgramDecision(example is not None, example)


def program_valid(program: Program, budget: Budget, simplify: bool) -> ProgramDecision:
    """Whether no values make the program false, and some make it true."""
    with budget.during("lowering"):
        outcomes = lower_program(program, budget)
    if example := _search(program, outcomes.false, budget, simplify):
        return ProgramDecision(False, example)
    is_defined = _search(program, outcomes.defined, budget, simplify) is not None
    if not is_defined:
        note("no values meet the restrictions and assertions, so there is no counter-example")
    return ProgramDecision(is_defined, None)


def _search(
    program: Program, query: Query, budget: Budget, simplify: bool
) -> Callable[[], Assignment] | None:
    query = narrowed(query, budget, simplify)
    query, numbers = reordered(query, budget) if simplify else (query, range(len(query.orders)))
    values = partial(_assignment, program, numbers, budget)

    def eagerly() -> Callable[[], Assignment] | None:
        example = least_example(query, budget)
        return example and partial(values, example)

    def once_more() -> Assignment:
        blank = LetterTree(frozenset(), None, None)
        example = least_example(query, budget) if query.formula.variables else blank
        assert example is not None, "the two routes disagree"
        return values(example)

    def lazily(side: Budget) -> Callable[[], Assignment] | None:
        from qctl.frontend.lowering.weak_to_mso import weak_to_mso
        from qctl.questions.satisfiability import by_general_route

        sentence = weak_to_mso(query, side)
        return by_general_route(sentence, "total", side, simplify) and once_more

    return race_with_general_route(eagerly, lazily, budget, _SHARE, _HEAD_START)


def _assignment(
    program: Program, numbers: Sequence[int], budget: Budget, example: LetterTree
) -> Assignment:
    """`numbers` has the variable of each track. A position on which nothing depends has no mark."""
    tracks = _paths(example, budget) if program.on_trees else _depths(example)
    values: Assignment = {}
    for number, track in sorted((number, track) for track, number in enumerate(numbers)):
        variable, found = program.variables[number], tracks.get(track, [])
        if variable.sort == BOOLEAN:
            values[variable.name] = track in example.letter
            continue
        if variable.sort == POSITION:
            found = found[:1] or ["" if program.on_trees else 0]
        if program.on_trees:
            found = [_spelt(program, path) for path in found]
        values[variable.name] = found[0] if variable.sort == POSITION else found
    return values


def _depths(word: LetterTree | None) -> dict[int, list[Any]]:
    tracks: dict[int, list[int]] = {}
    depth = 0
    while word is not None:
        for track in word.letter:
            tracks.setdefault(track, []).append(depth)
        word, depth = word.left, depth + 1
    return tracks


def _paths(tree: LetterTree, budget: Budget) -> dict[int, list[Any]]:
    """The nodes of each track, level by level."""
    tracks: dict[int, list[str]] = {}
    pending = deque([("", tree)])
    while pending:
        path, node = pending.popleft()
        budget.scan(path)  # which is copied for each child
        for track in budget.each(node.letter):
            tracks.setdefault(track, []).append(path)
        sides = ((path + "0", node.left), (path + "1", node.right))
        pending += [(longer, child) for longer, child in sides if child is not None]
    return tracks


def _spelt(program: Program, path: str) -> str:
    """The term of MONA for a node."""
    if len(program.universes) > 1:
        for universe, root in program.universes.items():
            if path.startswith(root):
                return ".".join([f"root({universe.name})", *path[len(root) :]])
    return ".".join(["root", *path])
