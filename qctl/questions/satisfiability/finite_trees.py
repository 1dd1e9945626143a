"""Satisfiability of MSO on finite trees, by minimal deterministic automata."""

from __future__ import annotations

from functools import partial
from itertools import combinations

from qctl.backend.emptiness.engine import Witness
from qctl.backend.emptiness.least_example import least_example
from qctl.base.runtime.budget import Budget
from qctl.compiler.finite.trees.reachability import LetterTree
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import Formula, Op, conjunction, flatten, make, negation
from qctl.frontend.lowering.mso_to_weak import mso_to_weak
from qctl.frontend.models.kripke import Kripke
from qctl.questions.finite_sets import narrowed

_SHAPE_WORK = 150_000  # for all questions about the arity; the usual axiom for 2 takes 40,000


def finite_model(sentence: Formula, budget: Budget) -> Witness | None:
    """A finite tree that satisfies a sentence of MSO, or None if there is none."""
    arity = _arity(sentence, budget)
    budget.note(f"on finite trees of arity {arity or 'any'}")
    example = _example(sentence, arity, budget)
    return example and partial(_model, example, propositions(sentence), arity, budget)


def _example(sentence: Formula, arity: int | None, budget: Budget) -> LetterTree | None:
    return least_example(narrowed(mso_to_weak(sentence, arity, budget), budget, True), budget)


def _arity(sentence: Formula, budget: Budget) -> int | None:
    """1 or 2, if it is quickly seen that a conjunct without propositions bounds the arity so."""
    with budget.attempt(_SHAPE_WORK):
        for part in _conjuncts(sentence):
            if not propositions(part):
                for arity in (1, 2):
                    if _example(conjunction([part, _children(arity + 1)]), None, budget) is None:
                        return arity
    return None


def _conjuncts(sentence: Formula) -> list[Formula]:
    """Those of `!(f -> g)`, which `valid` asks about, include those of `f`."""
    if sentence.op is Op.NOT and sentence.operand.op is Op.IMPLIES:
        premise, conclusion = sentence.operand.operands
        sentence = conjunction([premise, negation(conclusion)])
    parts = flatten(Op.AND, sentence)
    return parts if len(parts) > 1 else []


def _children(count: int) -> Formula:
    """Some node has so many."""
    names = [f"y{number}" for number in range(count)]
    edges = [make(Op.EDGE, data=("x", name)) for name in names]
    distinct = [negation(make(Op.EQUAL, data=pair)) for pair in combinations(names, 2)]
    return make(Op.SOME_NODE, conjunction([*edges, *distinct]), data=("x", *names))


def _model(root: LetterTree, names: tuple[str, ...], arity: int | None, budget: Budget) -> Kripke:
    """A subtree has a state for each side on which it occurs, so that two children stay two."""
    nodes, numbers = [root], {(id(root), 0): 0}
    edges: list[list[tuple[None, int]]] = []
    for node in nodes:
        children = [node.left, node.right] if arity else [node.left]
        while not arity and (last := children[-1]) is not None:
            children.append(last.right)
        edges.append([])
        for side, child in enumerate(budget.each(children)):
            if child is not None:
                state = numbers.setdefault((id(child), side if arity else 0), len(nodes))
                if state == len(nodes):
                    nodes.append(child)
                edges[-1].append((None, state))
    return Kripke.build(names, [[names[v] for v in sorted(n.letter)] for n in nodes], edges)
