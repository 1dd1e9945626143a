"""Laws that move an existential quantifier inward. Those through temporal operators need trees.

P stands for the names of the block.
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations

from qctl.frontend.rewriting.blocks import Block, assembled
from qctl.frontend.rewriting.occurrences import COUNTING
from qctl.frontend.rewriting.temporal import is_ctl, operands_of
from qctl.frontend.syntax import (
    Formula,
    Op,
    conjunction,
    ctl,
    disjunction,
    is_ctl_operator,
    make,
    negation,
    prop,
    rebuild,
)

_MOST_GOALS = 3  # Hall's condition has a conjunct for each set of distinct goals


def unused_names(block: Block) -> Formula | None:
    """`exists p. f` is f if p is not free in f."""
    return block.over(block.body) if block.mask & ~block.reads.free else None


def over_disjuncts(block: Block) -> Formula | None:
    """`exists P. f | g` is `(exists P. f) | (exists P. g)`."""
    return disjunction(map(block.over, block.body.operands)) if block.body.op is Op.OR else None


def over_independent_conjuncts(block: Block) -> Formula | None:
    """`exists P. f & g` is `(exists P. f) & (exists P. g)` if f and g share no name of P.

    `AG(f & g)` counts as two conjuncts.
    """
    pieces = [*block.invariants, *block.others]
    masks = [block.occurrences.free(piece) & block.mask for piece in pieces]
    groups: list[int] = []
    covered = 0
    for mask in filter(None, masks):
        if mask & covered:
            block.occurrences.budget.spend(len(groups) // 4)
            mask |= sum(group for group in groups if group & mask)
            groups = [group for group in groups if not group & mask]
        groups.append(mask)
        covered |= mask
    if len(groups) == 1 and all(masks):
        return None
    group_of = {
        position: index for index, group in enumerate(groups, 1) for position in _positions(group)
    }
    sorted_out: list[tuple[list[Formula], list[Formula]]] = [([], []) for _ in (0, *groups)]
    for index, (piece, mask) in enumerate(zip(pieces, masks, strict=True)):
        group = group_of.get(mask.bit_length(), 0)
        sorted_out[group][index >= len(block.invariants)].append(piece)
    return conjunction(block.over(assembled(*parts)) for parts in sorted_out)


def _positions(mask: int) -> list[int]:
    positions = []
    while mask:
        positions.append(mask.bit_length())
        mask ^= 1 << positions[-1] - 1
    return positions


def now_apart_from_below(block: Block) -> Formula | None:
    """A name's value at this node is a name of its own, if no occurrence reads both."""
    names = block.named(block.reads.now & block.reads.far & ~block.reads.spread)
    if not names:
        return None
    fresh = {name: block.occurrences.fresh("now") for name in names}
    values = {name: prop(new) for name, new in fresh.items()}
    body = block.occurrences.substituted(block.body, values, only_now=True)
    return make(Op.EXISTS, body, data=(*fresh.values(), *block.names))


def through_operator(block: Block) -> Formula | None:
    """The quantifier crosses an operator that needs its operand on disjoint subtrees only.

    It crosses EX, AX, counting, EF and AF. `exists P. Q[f U g]` is `Q[exists P. f U exists P. g]`
    if f reads P only *now*, and `exists P. Q[f R g]` is `Q[exists P. (f & g) R exists P. g]` if g
    does. So too for `QG g`.
    """
    body = block.body
    if body.op in COUNTING:
        return rebuild(body, [block.over(body.operand)])
    if not is_ctl_operator(body):
        return None
    path = body.operand
    operands = list(path.operands)
    if path.op not in (Op.X, Op.F):
        repeated = block.occurrences.reads(operands[0 if path.op is Op.U else -1])
        if repeated.far & block.mask:
            return None
        if path.op is Op.R and repeated.now & block.mask:
            operands[0] = conjunction(operands)
    return ctl(body.op, path.op, *map(block.over, operands))


def among_successors(block: Block) -> Formula | None:
    """`exists P. AX g & EX f1 & … & EX fn`, where no node can satisfy two of the fi.

    It says `AX exists P. g`, and that n distinct successors meet the goals `exists P. (fi & g)`.
    By Hall's theorem, that is: for any k of the goals, at least k successors meet one of them.
    Where g would be copied, P must be read at the successors only.
    """
    boxes = [f.operand.operand for f in block.others if is_ctl(f, Op.A, Op.X)]
    diamonds = [f.operand.operand for f in block.others if is_ctl(f, Op.E, Op.X)]
    if block.invariants or len(boxes) + len(diamonds) < len(block.others):
        return None
    if (boxes and diamonds and block.reads.deep & block.mask) or not _exclusive(diamonds, block):
        return None
    goals = Counter(_goal(conjunction([f, *boxes]), block) for f in diamonds)
    if len(goals) > _MOST_GOALS:
        return None
    conditions = [
        make(Op.AT_LEAST, disjunction(chosen), data=sum(goals[goal] for goal in chosen))
        for size in range(len(goals))
        for chosen in combinations(goals, size + 1)
    ]
    return conjunction([ctl(Op.A, Op.X, block.over(conjunction(boxes))), *conditions])


def among_descendants(block: Block) -> Formula | None:
    """`exists P. EF f & EF g`, where no node can satisfy both, and both read P only *now*.

    It says that each goal is met, and that two nodes meet a goal: one above the other, or below
    two successors of one node. The paper's "at most one node" is the negation of this.
    """
    goals = [f.operand.operand for f in block.others if is_ctl(f, Op.E, Op.F)]
    if block.invariants or not len(goals) == len(block.others) == 2:
        return None
    if any(block.occurrences.reads(f).far & block.mask for f in goals):
        return None
    if not _exclusive(goals, block):
        return None
    goals = [_goal(f, block) for f in goals]
    either = disjunction(goals)
    met = ctl(Op.E, Op.F, either)
    twice = [conjunction([either, ctl(Op.E, Op.X, met)]), make(Op.AT_LEAST, met, data=2)]
    each_met = [ctl(Op.E, Op.F, f) for f in goals if f is not either]
    return conjunction([*each_met, ctl(Op.E, Op.F, disjunction(twice))])


def _exclusive(formulas: list[Formula], block: Block) -> bool:
    """Whether any two have complementary literals as conjuncts."""
    literals = [
        [f for f in operands_of(Op.AND, formula) if f.op in (Op.PROP, Op.NOT)]
        for formula in formulas
    ]
    having: dict[Formula, int] = {}
    for index, some in enumerate(literals):
        block.occurrences.budget.spend(4 * len(some))
        for literal in some:
            having[literal] = having.get(literal, 0) | 1 << index
    for index, some in enumerate(literals):
        excluded = 1 << index
        for literal in some:
            excluded |= having.get(negation(literal), 0)
        if excluded.bit_count() < len(formulas):
            return False
    return True


def _goal(formula: Formula, block: Block) -> Formula:
    """`exists P. formula`, with no quantifier if P occurs only in a consistent set of literals."""
    parts = operands_of(Op.AND, formula)
    bound = dict.fromkeys(f for f in parts if block.occurrences.free(f) & block.mask)
    literals = all(f.is_propositional and f.op in (Op.PROP, Op.NOT) for f in bound)
    if literals and not any(negation(f) in bound for f in bound):
        return conjunction(f for f in parts if f not in bound)
    return block.over(formula)
