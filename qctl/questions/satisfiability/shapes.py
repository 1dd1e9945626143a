"""What a core formula asks of the shape of its models. Words are far cheaper than trees."""

from __future__ import annotations

from qctl.backend.emptiness.portfolio import find_tree
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants, fold
from qctl.compiler.automata.automaton import Trees
from qctl.compiler.from_logic.compiling import translated
from qctl.frontend.formulas.scope import propositions
from qctl.frontend.formulas.syntax import (
    QUANTIFIERS,
    TRUE,
    Formula,
    Op,
    conjunction,
    ctl,
    flatten,
    is_ctl_operator,
    make,
)

_BRANCHING = ctl(Op.E, Op.F, make(Op.AT_LEAST, TRUE, data=2))
_SHAPE_WORK = 300_000  # the most that is spent on asking whether a conjunct allows branching
_MANY = 2  # branches
_COUNTING = QUANTIFIERS | {Op.AT_LEAST, Op.ALL_BUT, Op.ONCE}


def conjuncts(core: Formula) -> list[Formula]:
    """The conjuncts of a formula, where `AG(f & g)` counts as `AG f & AG g`."""
    found: list[Formula] = []
    for part in flatten(Op.AND, core):
        if part.op is Op.A and is_ctl_operator(part) and part.operand.op is Op.G:
            found += (ctl(Op.A, Op.G, f) for f in flatten(Op.AND, part.operand.operand))
        else:
            found.append(part)
    return found


def branches_needed(core: Formula) -> int:
    """How many branches of a total model are enough to keep it one: 0, 1, or 2 for more.

    With 0 the formula is universal: it asks for no successor, and stays true on any branch.
    """
    return fold(core, _branches)


def _branches(formula: Formula, operands: list[int]) -> int:
    op = formula.op
    if op in (Op.AND, Op.OR, Op.EXISTS):
        return min(_MANY, sum(operands) if op is Op.AND else max(operands, default=0))
    if op in (Op.X, Op.F, Op.U) and not any(operands[:-1]):
        return operands[-1]  # a finite way to the goal, and from there the goal's own branch
    if op is Op.E and (not operands[0] or is_ctl_operator(formula)):
        return max(1, operands[0])
    return _MANY if any(operands) or op in (Op.AT_LEAST, Op.ONCE) else 0


def needs_one_path(core: Formula) -> bool:
    """Whether some branch of each total model is a model, so that words are enough."""
    return branches_needed(core) < _MANY


def allows_copies(core: Formula) -> bool:
    """Whether it stays true when subtrees are duplicated, as nothing bounds a count from above."""
    return not any(
        part.op in (Op.FORALL, Op.ONCE) or (part.op is Op.ALL_BUT and part.count > 0)
        for part in descendants(core)
    )


def forbids_branching(core: Formula, kind: str, budget: Budget) -> bool:
    """Whether it is quickly seen that a conjunct without propositions allows only words."""
    parts = conjuncts(core)
    if len(parts) < 2 or not core.uses(_COUNTING):
        return False
    with budget.attempt(_SHAPE_WORK):
        for part in (part for part in budget.each(parts) if part.uses(_COUNTING)):
            budget.scan(list(descendants(part)))
            if not propositions(part):
                branching = translated(conjunction([part, _BRANCHING]), Trees(kind), budget)
                if find_tree(branching) is None:
                    return True
    return False
