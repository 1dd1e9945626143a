"""The labelling that shows why `exists names. body` holds. It is Even's strategy in whichever game
is solved first: on BDDs, of the automaton for all trees, or of the product with the model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from qctl.backend.checking.explicit.runs import accepted_labels
from qctl.backend.checking.explicit.tree_semantics import TreeChecker
from qctl.backend.emptiness.portfolio import find_tree
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import run
from qctl.base.runtime.scheduler import EDGE_WORK, Race, restarting
from qctl.compiler.automata.automaton import Trees
from qctl.compiler.automata.table import Nonalternating
from qctl.compiler.from_logic.quantifiers import projection
from qctl.frontend.formulas.syntax import Formula, Op, make
from qctl.frontend.models.kripke import Kripke

PRODUCT, RUN = "the product with the model", "a run of the automaton for all trees"
_LEAST_RUN = 40_000  # units of work for the automaton, at the first try


def labelling(
    model: Kripke, names: list[str], body: Formula, state: int, budget: Budget, kind: str = "total"
) -> Kripke:
    """The witness of the core formula `exists names. body`, which holds at `state`.

    It unwinds to the same tree as that state, with labels for the bound names that make the body
    true. Its states are copies of the model's, and are named after them.
    """
    core = make(Op.EXISTS, body, data=tuple(names))
    checker = TreeChecker(replace(model, initial=(state,)), core, kind, budget)
    body = run(checker.labelled(names, body))
    by_automata = partial(_from_automata, names, body)
    guide = checker.beside_game(names, body, True, lambda game: game.labels(), by_automata)
    order, edges = Numbering([(0, state)], budget), []
    for node, source in order:
        steps = zip(model.edges(source), guide.successors(node), strict=False)
        edges.append([(action, order((child, target))) for (action, target), child in steps])
    own, chosen = model.letters(), guide.letters()
    letters = [[*(n for n in own[s] if n not in names), *chosen[node]] for node, s in order]
    titles = _copies(model.names, [source for _, source in order])
    return Kripke.build(dict.fromkeys([*model.labels, *names]), letters, edges, names=titles)


def _from_automata(names: list[str], body: Formula, checker: TreeChecker) -> Kripke:
    """The labels at the one initial state, as a tree whose i-th child is on the i-th edge."""
    model, translator, budget = checker.model, checker.translator, checker.translator.space.budget
    (start,) = model.initial

    @cache
    def table() -> Nonalternating:
        return run(projection(translator, body, []), translator.space.budget)

    def by_run() -> Kripke:
        return accepted_labels(table(), names, model, start)

    def by_product() -> Kripke:
        witness = find_tree(checker.product(names, body, [start]))
        assert witness is not None, "the formula does not hold"
        return witness()

    least = EDGE_WORK * len(model.targets)
    race: Race[Kripke] = Race(budget)
    race.enter(PRODUCT, restarting(by_product, budget), wait=max(0, least - _LEAST_RUN))
    if translator.trees == Trees():
        race.enter(RUN, restarting(by_run, budget, least + _LEAST_RUN, growth=4), share=4)
    return race.run()


def _copies(names: Sequence[str], states: list[int]) -> list[str]:
    """Distinct names: a state's own for its first copy, and then numbered."""
    taken, counts, titles = set(names), Counter[int](), []
    for state in states:
        title = names[state]
        while counts[state] and title in taken:
            counts[state] += 1
            title = f"{names[state]}_{counts[state]}"
        counts[state] = counts[state] or 1
        taken.add(title)
        titles.append(title)
    return titles
