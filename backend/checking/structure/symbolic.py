"""The structure semantics with a BDD variable for each quantified proposition and each state.

The membership game of a quantifier's body gives the labellings that satisfy it, and the quantifier
is then one on BDDs.
"""

from __future__ import annotations

from collections.abc import Sequence

from qctl.backend.checking.structure.bodies import Bodies
from qctl.backend.checking.structure.symbolic_game import Labellings, StructureGame
from qctl.base.graphs.masks import mask_of
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, descendants, run
from qctl.base.runtime.scheduler import GaveUp
from qctl.base.solvers.bdd import Diagrams, Overflow
from qctl.compiler.automata.automaton import Literal
from qctl.frontend.formulas.scope import bound_by
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, Op, block
from qctl.frontend.models.kripke import Kripke

_IN_SCOPE = 20_000  # variables at once; operations on BDDs recurse on them
_VARIABLES = 200_000
_NODES = 10_000_000  # leaves most of the memory to the SAT solver


def witnesses(
    model: Kripke,
    bodies: Bodies,
    names: Sequence[str],
    body: Formula,
    states: Sequence[int],
    budget: Budget,
) -> dict[int, dict[str, bytes]]:
    """For those of `states` where there is one, a labelling by `names` that satisfies `body`.

    Raises `GaveUp` if the BDDs would be too large.
    """
    try:
        checker = _Checker(model, bodies, names, body, states, budget)
        values = run(checker.values(body, bodies.scope.mask(names), states))
    except Overflow:
        raise GaveUp from None
    return {
        state: checker.choose(value, names)
        for state, value in zip(states, values, strict=True)
        if value.satisfiable()
    }


class _Checker:
    """Values of the parts of one formula. `bound` is a mask of the names that are in scope."""

    def __init__(
        self,
        model: Kripke,
        bodies: Bodies,
        names: Sequence[str],
        root: Formula,
        roots: Sequence[int],
        budget: Budget,
    ) -> None:
        self._model, self._bodies, self._budget = model, bodies, budget
        self._scope = bodies.scope
        parts = list(budget.each(descendants(root)))
        quantified = dict.fromkeys([*names, *(name for part in parts for name in bound_by(part))])
        self._columns = {name: column for column, name in enumerate(quantified)}
        self._rows = _breadth_first_ranks(model, roots, budget)
        in_scope = max(self._scope.free(part).bit_count() for part in parts)
        count = len(self._rows)
        if in_scope * count > _IN_SCOPE or len(self._columns) * count > _VARIABLES:
            raise GaveUp
        self._diagrams = Diagrams(len(self._columns) * count, budget, _NODES)
        self._holders: dict[str, set[int]] = {}
        self._games: dict[tuple[Formula, int], StructureGame] = {}
        self._quantified: dict[tuple[Formula, int], dict[int, Labellings]] = {}

    def _variable(self, name: str, state: int) -> int:
        return self._rows[state] * len(self._columns) + self._columns[name]

    def values(
        self, formula: Formula, bound: int, states: Sequence[int]
    ) -> Recursive[list[Labellings]]:
        """For each of `states`, the labellings by the `bound` names under which it satisfies."""
        bound &= self._scope.free(formula)
        if formula.op in QUANTIFIERS:
            return (yield from self._quantify(formula, bound, states))
        if (formula, bound) not in self._games:
            self._games[formula, bound] = StructureGame(self._model, self._diagrams, self._budget)
        entry, game = self._bodies.entry(formula), self._games[formula, bound]
        parts = game.unsolved((entry, state) for state in states)
        needed: dict[str, dict[int, None]] = {}
        for (node, state), *_ in parts:
            if isinstance(node, Literal) and node.name in self._bodies.inner:
                needed.setdefault(node.name, {})[state] = None
        inner = {}
        for name, where in needed.items():
            found = yield self.values(self._bodies.inner[name], bound, list(where))
            inner[name] = dict(zip(where, found, strict=True))

        def label(name: str, state: int) -> Labellings:
            return inner[name][state] if name in inner else self._label(name, state, bound)

        game.solve(parts, label)
        return [game.values[entry, state] for state in states]

    def _label(self, name: str, state: int, bound: int) -> Labellings:
        if name in self._columns and self._scope.mask([name]) & bound:
            return self._diagrams.variables[self._variable(name, state)]
        if name not in self._holders:
            self._holders[name] = set(self._model.labels[name])
        return self._diagrams.true if state in self._holders[name] else self._diagrams.false

    def _quantify(
        self, formula: Formula, bound: int, states: Sequence[int]
    ) -> Recursive[list[Labellings]]:
        known = self._quantified.setdefault((formula, bound), {})
        if missing := [state for state in states if state not in known]:
            names, body = block(formula)
            found = yield self.values(body, bound | self._scope.mask(names), missing)
            used = self._bodies.free(names, body)
            diagrams = self._diagrams
            cube = diagrams.cube(
                self._variable(name, state) for name in used for state in self._rows
            )
            for state, value in zip(missing, found, strict=True):
                if formula.op is Op.EXISTS:
                    known[state] = diagrams.product(value, diagrams.true, cube)
                else:
                    known[state] = ~diagrams.product(~value, diagrams.true, cube)
        return [known[state] for state in states]

    def choose(self, value: Labellings, names: Sequence[str]) -> dict[str, bytes]:
        """One of these labellings, with few labels."""
        chosen = self._diagrams.pick(value)
        return {
            name: mask_of(
                (state for state in self._rows if self._variable(name, state) in chosen),
                len(self._model),
            )
            for name in names
        }


def _breadth_first_ranks(model: Kripke, roots: Sequence[int], budget: Budget) -> dict[int, int]:
    """A rank for each state that `roots` reach. Neighbours stay close, which keeps BDDs small."""
    ranks: dict[int, int] = {}
    for root in roots:
        queue = [] if root in ranks else [root]
        ranks.setdefault(root, len(ranks))
        for state in budget.each(queue):
            for successor in model.successors(state):
                if successor not in ranks:
                    ranks[successor] = len(ranks)
                    queue.append(successor)
    return ranks
