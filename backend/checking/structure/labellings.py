"""Model checking in the structure semantics: a race between SAT and BDDs on one membership game.

SAT copes with graphs of any shape. BDDs need a model that is small or narrow, but do not mind
alternation: `forall p. exists q. AG(p <-> q)` takes a counterexample for each of its labellings,
and a BDD that is linear in the model.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

from qctl.backend.checking.explicit import tree_semantics
from qctl.backend.checking.structure import symbolic
from qctl.backend.checking.structure.bodies import Bodies
from qctl.backend.checking.structure.refinement import Instance, Labelling, Refinement
from qctl.base.graphs import masks
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError
from qctl.base.runtime.recursion import run_in_steps
from qctl.base.runtime.scheduler import Race, restarting
from qctl.frontend.formulas.nnf import nnf
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, Op, block, logic_of, make
from qctl.frontend.lowering.core import to_core
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.reachability import reachable

_Witnesses: TypeAlias = dict[int, Labelling]

_BDD_SHARE = 1 / 16  # BDDs win rarely, and then by orders of magnitude; 1/4 took 40% of the time
_HEAD_START = 100_000  # units of work in which SAT answers most questions alone


def holds_in_structure(
    model: Kripke,
    formula: Formula,
    budget: Budget,
    wanted: Iterable[int] | None = None,
    simplify: bool = True,
) -> bytearray:
    """Whether a QCTL* formula holds, right on the `wanted` states: by default the reachable ones.

    Needs a state formula, declared propositions, and no deadlock that a wanted state reaches.
    The problem is PSPACE-complete.
    """
    states = list(masks.members(reachable(model)) if wanted is None else wanted)
    core = _normal(formula)
    if not core.uses(QUANTIFIERS):
        core = to_core(core, "total", budget, simplify)  # the two semantics agree on it
        return tree_semantics.satisfying_states(model, core, "total", budget, states)
    return bytearray(
        masks.mask_of(_witnesses(model, core, [], core, states, budget, simplify), len(model))
    )


def labelling(model: Kripke, formula: Formula, state: int, budget: Budget) -> Kripke | None:
    """The model, relabelled so that the body of an outer `exists` holds in `state`.

    None if the formula fails there, or if its negation normal form does not start with `exists`.
    """
    core = _normal(formula)
    if core.op is not Op.EXISTS:
        return None
    return relabelled(model, *block(core), state, budget)


def relabelled(
    model: Kripke, names: list[str], body: Formula, state: int, budget: Budget, kind: str = "total"
) -> Kripke | None:
    """The model with labels for `names` that make a core formula hold in `state`, if any do."""
    root = make(Op.EXISTS, body, data=tuple(names)) if names else body
    found = _witnesses(model, root, names, body, [state], budget, True, kind)
    if not found:
        return None
    chosen = {name: array("i", masks.members(mask)) for name, mask in found[state].items()}
    return replace(model, labels={**model.labels, **chosen})


def _witnesses(
    model: Kripke,
    root: Formula,
    names: Sequence[str],
    body: Formula,
    states: Sequence[int],
    budget: Budget,
    simplify: bool,
    kind: str = "total",
) -> _Witnesses:
    """For those of `states` where there is one, a labelling by `names` that satisfies `body`."""
    with budget.during("the structure semantics"):
        bodies = Bodies(root, budget, simplify, kind)
        body = bodies.miniscoped(body) if simplify else body
        by_sat = Refinement(model, bodies, budget).witnesses(names, Instance(body, ()), states)
        by_bdds = restarting(
            lambda: symbolic.witnesses(model, bodies, names, body, states, budget), budget
        )
        race: Race[_Witnesses] = Race(budget)
        race.enter("SAT with refinement", run_in_steps(by_sat))
        race.enter("BDDs of labellings", by_bdds, _BDD_SHARE, _HEAD_START)
        return race.run()


def _normal(formula: Formula) -> Formula:
    if logic_of(formula) != "qctl":
        raise InputError("the structure semantics is defined for QCTL and QCTL* only")
    return nnf(formula)
