"""Laws that move an existential quantifier inward. Those through temporal operators need trees.

P stands for the names of the block.
"""

from __future__ import annotations

from qctl.frontend.formulas.nnf import COUNTING
from qctl.frontend.formulas.syntax import (
    Formula,
    Op,
    conjunction,
    ctl,
    disjunction,
    is_ctl_operator,
    make,
    prop,
    rebuild,
)
from qctl.frontend.rewriting.blocks import Block, assembled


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
            mask |= sum(group for group in block.occurrences.budget.scan(groups) if group & mask)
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
