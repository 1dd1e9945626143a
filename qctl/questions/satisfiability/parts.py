"""Satisfiability of a conjunction by parts, each with the engines that suit it.

One conjunct outside CTL would take the tableau engines away from all the others, and one more E
would move an LTL formula from words to trees. So the conjuncts are divided into a *main part*,
which suits a fast method, and the *rest*. If either has no model, the conjunction has none. If both
have one, two arguments can join the models, on total trees:

- The parts share no proposition. The synchronous product of the two models unwinds to either one
  with some subtrees duplicated, and with none duplicated if the other model is a word. So it
  satisfies both parts, unless one of them bounds a count that the other model multiplies.
- The propositions that only the rest reads can be chosen, on the unwinding of the main part's
  model, so that the rest holds. This is so if it is so for every tree, and else is model checked.

Where neither applies, the search gives up, and the conjunction is decided as a whole.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import product
from typing import NamedTuple

from qctl.backend.checking.explicit.tree_semantics import satisfying_states
from qctl.backend.checking.explicit.witnesses import labelling
from qctl.backend.emptiness.engine import Search, Witness
from qctl.base.graphs.cycles import components
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants
from qctl.base.runtime.scheduler import GaveUp, Race, restarting
from qctl.compiler.automata.automaton import Trees
from qctl.frontend.formulas.nnf import Normaliser
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import (
    FIXPOINTS,
    QUANTIFIERS,
    Formula,
    Op,
    conjunction,
    is_ctl_operator,
    make,
)
from qctl.frontend.models.kripke import Kripke
from qctl.questions.satisfiability.direct import direct_search
from qctl.questions.satisfiability.shapes import (
    allows_copies,
    branches_needed,
    conjuncts,
    needs_one_path,
)


class Division(NamedTuple):
    main: Formula
    rest: Formula


def divided(core: Formula, budget: Budget) -> Division | None:
    """A division of the conjuncts of a core formula, if one promises to help.

    The main part is the heavier of those in CTL and those that need one path. If these are light,
    it is the heaviest group of conjuncts that shared propositions connect.
    """
    weights: dict[Formula, int] = {}
    names: dict[Formula, tuple[str, ...]] = {}
    for part in conjuncts(core):
        weights[part] = sum(1 for _ in budget.each(descendants(part)))
        names[part] = propositions(part)

    def weight(parts: Iterable[Formula]) -> int:
        return sum(map(weights.__getitem__, parts))

    needed = {part: branches_needed(part) for part in weights}
    path = max(
        (part for part in weights if needed[part] == 1), key=weights.__getitem__, default=None
    )
    on_one_path = [part for part in weights if part is path or not needed[part]]
    in_ctl = list(filter(is_ctl, weights))
    if len(in_ctl) == len(weights):
        return None
    main = dict.fromkeys(max(in_ctl, on_one_path, key=weight))
    if 2 * weight(main) < weight(weights):
        main = dict.fromkeys(max(_connected(weights, names, budget), key=weight))
    # A small group that shares propositions with the rest joins it, so that the rest owns them.
    shared = {name for part in weights if part not in main for name in names[part]}
    half = weight(main) / 2
    for group in _connected(main, names, budget):
        if weight(group) < half and any(name in shared for part in group for name in names[part]):
            for part in group:
                del main[part]
    rest = [part for part in weights if part not in main]
    return Division(conjunction(list(main)), conjunction(rest)) if main and rest else None


def is_ctl(core: Formula) -> bool:
    """Whether a core formula is in CTL, where every engine applies."""
    return not any(
        part.op in (*QUANTIFIERS, *FIXPOINTS, Op.ONCE)
        or (part.op in (Op.E, Op.A) and not is_ctl_operator(part))
        or (part.op in (Op.AT_LEAST, Op.ALL_BUT) and part.count > (part.op is Op.AT_LEAST))
        for part in descendants(core)
    )


def _connected(
    parts: Iterable[Formula], names: dict[Formula, tuple[str, ...]], budget: Budget
) -> list[list[Formula]]:
    """The classes of formulas that are connected by shared propositions."""
    neighbours: dict[Formula | str, list[Formula | str]] = {p: list(names[p]) for p in parts}
    for part in list(neighbours):
        for name in neighbours[part]:
            neighbours.setdefault(name, []).append(part)
    groups = components(list(neighbours), neighbours.__getitem__, budget)
    return [[part for part in group if isinstance(part, Formula)] for group in groups]


def search_by_parts(division: Division, kind: str, budget: Budget) -> Search:
    """Decide the conjunction of the two parts, or give up."""
    main, rest = division
    witnesses: dict[Formula, Witness] = {}

    def refute(part: Formula) -> Search:
        if (witness := (yield from direct_search(part, Trees(kind), budget))) is None:
            return None
        witnesses[part] = witness
        raise GaveUp

    race: Race[Witness | None] = Race(budget)
    race.enter("the main part alone", refute(main))
    race.enter("the rest alone", refute(rest))
    try:
        return (yield from race.steps())
    except GaveUp:
        if kind != "total" or not witnesses.keys() >= {main, rest}:
            raise
    theirs, ours = set(propositions(main)), propositions(rest)
    if theirs.isdisjoint(ours) and _survives(main, rest) and _survives(rest, main):
        return lambda: _product(main, witnesses[main](), rest, witnesses[rest](), budget)
    own = [name for name in ours if name not in theirs]
    return (yield from _extension(witnesses[main], rest, own, budget))


def _survives(part: Formula, other: Formula) -> bool:
    """Whether a model of `part` stays one when multiplied by the model found for `other`."""
    return allows_copies(part) or needs_one_path(other)


def _product(main: Formula, first: Kripke, rest: Formula, second: Kripke, budget: Budget) -> Kripke:
    """The synchronous product of two total models, each with the labels that its part reads."""
    names = propositions(main), propositions(rest)
    left, right = (
        [[name for name in letter if name in kept] for letter in model.letters()]
        for model, kept in zip((first, second), map(set, names), strict=True)
    )
    pairs, edges = Numbering([(first.initial[0], second.initial[0])]), []
    for one, other in pairs:
        successors = product(first.successors(one), second.successors(other))
        edges.append([(None, pairs(pair)) for pair in budget.each(successors)])
    return Kripke.build(names[0] + names[1], [left[a] + right[b] for a, b in pairs], edges)


def _extension(witness: Witness, rest: Formula, own: list[str], budget: Budget) -> Search:
    """Label a model by `own` so that `rest` holds too, or give up."""

    possible = make(Op.EXISTS, rest, data=tuple(own)) if own else rest

    def labelled() -> Witness:
        model = witness()
        (root,) = model.initial
        if not satisfying_states(model, possible, "total", budget, [root])[root]:
            raise GaveUp
        return partial(labelling, model, own, rest, root, budget) if own else lambda: model

    def in_every_tree() -> Search:
        impossible = Normaliser().negated(possible)
        if (yield from direct_search(impossible, Trees(), budget)) is not None:
            raise GaveUp
        return lambda: labelled()()

    race: Race[Witness | None] = Race(budget)
    race.enter("a labelling that every tree has", in_every_tree())
    race.enter("a labelling of the main part's model", restarting(labelled, budget))
    return race.steps()
