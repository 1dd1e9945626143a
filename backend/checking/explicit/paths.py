"""The paths of a model that satisfy an LTL formula, found without the formula's word automaton.

The model is itself a word automaton. Its intersection with the formula's alternating automaton is
simulated only as far as the emptiness game needs, which wins for a large formula on a small model.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache

from qctl.backend.emptiness.engine import Witness
from qctl.backend.emptiness.on_the_fly.engine import on_the_fly_entries
from qctl.backend.evidence.lassos import Trace
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import finish
from qctl.compiler.automata.automaton import Alternating, Node
from qctl.compiler.from_logic.compiling import translated
from qctl.compiler.from_logic.translator import WORDS
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import RESERVED, Formula
from qctl.frontend.models.kripke import Kripke

_DIGIT = RESERVED + "digit "  # these labels spell the number of a state, so a word names its path


def satisfying_paths(
    path: Formula,
    model: Kripke,
    starts: Sequence[int],
    budget: Budget,
    hidden: Collection[str] = (),
) -> list[Witness | None]:
    """For each start, a path from it that satisfies the core LTL formula, or None.

    Needs a total model. `trace_of` reads a witness. A path may choose the labels `hidden`.
    """
    formula = translated(path, WORDS, budget)
    space = formula.space
    names = (name for name in propositions(path) if name not in hidden)
    holders = {name: frozenset(model.labels.get(name, ())) for name in names}
    digits = range((len(model) - 1).bit_length())

    def transition(state: int) -> Node:
        letter = [space.literal(name, state in states) for name, states in holders.items()]
        letter += (space.literal(f"{_DIGIT}{d}", bool(state >> d & 1)) for d in digits)
        onward = space.any(space.step(0, member(target)) for target in model.successors(state))
        return space.all([space.all(budget.scan(letter)), onward])

    @cache
    def member(state: int) -> Node:
        return space.state(0, lambda: transition(state))

    entries = tuple(space.all([formula.initial, transition(start)]) for start in starts)
    return finish(on_the_fly_entries(Alternating(space, WORDS, entries)))


def trace_of(witness: Witness) -> Trace:
    """The states of the model along a path that `satisfying_paths` has found."""
    word = witness()
    states = [
        sum(1 << int(name.removeprefix(_DIGIT)) for name in letter if name.startswith(_DIGIT))
        for letter in word.letters()
    ]
    (back,) = word.successors(len(word) - 1)
    return Trace(states[:back], states[back:]).tightened()
