"""A path that satisfies a CTL* path formula, from the product of the model and a word automaton."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from qctl.backend.checking.explicit.paths import satisfying_paths, trace_of
from qctl.backend.evidence.lassos import Trace, accepting_lasso
from qctl.backend.evidence.truths import Truths, letters_of, over_labels
from qctl.base.graphs.masks import members
from qctl.base.graphs.numbering import Numbering
from qctl.base.graphs.search import Graph, product
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import EDGE_WORK, quickest
from qctl.compiler.automata.automaton import Workspace
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.table import ACCEPT, Target, targets
from qctl.compiler.from_logic.formulas import Translator
from qctl.compiler.from_logic.paths import word_automaton
from qctl.compiler.from_logic.translator import WORDS
from qctl.frontend.formulas.nnf import nnf
from qctl.frontend.formulas.syntax import Formula, Op, conjunction, make, prop
from qctl.frontend.lowering.fairness import constraint_label
from qctl.frontend.lowering.past import with_testers

_PATIENCE = 500_000  # units of work for the automaton alone, since its traces are shorter


def path_satisfying(
    path: Formula,
    starts: Sequence[int],
    truths: Truths,
    live: bytes,
    fairness: Sequence[bytes],
    budget: Budget,
) -> Trace:
    """A fair path from one of the distinct `starts` on which `path` holds. Needs one to exist.

    It is a shortest finite path after which the automaton accepts anything, if there is such a
    path among the `live` states, and otherwise a lasso. Linear in the model. Where the automaton is
    too large to build, it is whichever lasso a search on the fly meets first.
    """
    model = truths.model
    reader = quickest(
        budget,
        (0, lambda: _Reader(path, truths, budget)),
        (
            _PATIENCE + EDGE_WORK * len(model.targets),
            lambda: _on_the_fly(path, starts, truths, fairness, budget),
        ),
    )
    if isinstance(reader, Trace):
        return reader
    graph = Graph(model.offsets, model.targets)
    pairs = product(graph, starts, live, reader.letters, cache(reader.moves), budget)
    if pairs.way_out is not None:
        return Trace(pairs.way_out, [])
    priorities = [priority for _, priority in reader.places]
    lasso = accepting_lasso(pairs, len(starts), priorities, fairness, budget)
    assert lasso is not None, "the checker found a path that is not there"
    return lasso


def _on_the_fly(
    path: Formula, starts: Sequence[int], truths: Truths, fairness: Sequence[bytes], budget: Budget
) -> _Reader | Trace:
    linear, parts = over_labels(path)
    recurring = {constraint_label(number): mask for number, mask in enumerate(fairness)}
    masks = {name: truths.of(part) for name, part in parts.items()} | recurring
    model = replace(truths.model, labels={n: array("i", members(m)) for n, m in masks.items()})
    fair = (make(Op.G, make(Op.F, prop(name))) for name in recurring)
    future, hidden = with_testers(nnf(conjunction([linear, *fair])))
    witnesses = satisfying_paths(future, model, starts, budget, hidden)
    return trace_of(next(filter(None, witnesses)))


class _Reader:
    """The parity automaton of a path formula, over the letters that the model's states show."""

    def __init__(self, path: Formula, truths: Truths, budget: Budget) -> None:
        linear, parts = over_labels(path)
        path, hidden = with_testers(nnf(linear))
        self._table = word_automaton(Translator(path, Workspace(budget), WORDS), path, hidden)
        self._masks = {name: truths.of(part) for name, part in parts.items()}
        self.places: Numbering[Target] = Numbering([(self._table.entries[0], 1)])
        self.letters = letters_of(list(self._masks.values()), len(truths.model))

    def moves(self, place: int, letter: int) -> list[int] | None:
        """The places that may come next, or None if the automaton then accepts anything."""
        row = self._table.rows[self.places.keys[place][0]]
        options = self._table.space.budget.each(row.items())
        demands = (demand for demand, guard in options if self._allows(guard, letter))
        found = [target for demand in demands for target in targets(demand) or [ACCEPT]]
        return None if ACCEPT in found else list(map(self.places, found))

    def _allows(self, guard: Guard, letter: int) -> bool:
        guards = self._table.space.guards
        while guard not in (guards.true, guards.false):
            name, present, absent = guards.split(guard)
            guard = present if self._masks[name][letter] else absent
        return guard == guards.true
