"""The least fragment that a formula is in, and how hard its two problems are there.

The fragments of QCTL* and MSO and their bounds are those of Laroussinie and Markey,
"Arbitrary-arity Tree Automata and QCTL": section 6.1, Theorems 33 and 36, and Corollary 43.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qctl.base.runtime.recursion import Recursive, descendants, each, fold, run
from qctl.base.runtime.wording import counted
from qctl.frontend.formulas.nnf import nnf
from qctl.frontend.formulas.scope import Scope
from qctl.frontend.formulas.syntax import (
    FIXPOINTS,
    QUANTIFIERS,
    TEMPORAL,
    Formula,
    Op,
    conjunction,
    is_ctl_operator,
    logic_of,
    make,
    outermost,
)
from qctl.frontend.lowering.modal import modal_to_core

_COUNTING = frozenset({Op.AT_LEAST, Op.AT_MOST, Op.EXACTLY, Op.ALL_BUT, Op.ONCE})
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LINEAR = "PTIME-complete, in linear time"


class Fragment(NamedTuple):
    """A fragment, with the complexity of each problem on total trees in the tree semantics."""

    name: str
    satisfiability: str
    model_checking: str


def fragment_of(formula: Formula) -> Fragment:
    """The least fragment that has `formula` as written, without rewriting it.

    A negation between quantifiers turns them round, and a count that CTL cannot state is the block
    of quantifiers that defines it. A bare path formula is taken with `E` or `A` before it.
    """
    logic = logic_of(formula)
    if logic == "mso":
        blocks = mso_alternations(formula)
        name = f"MSO with {counted(blocks, 'quantifier alternation')}"
        return Fragment(name, _exponential(blocks + 1), _exponential(blocks))
    if logic == "pdl":
        repeats = formula.uses([Op.REPEAT])
        return Fragment("PDL-Δ" if repeats else "PDL", _exponential(1), "PTIME-complete")
    if logic == "mu":
        depth = alternation_depth(modal_to_core(formula))  # which has the fixpoints of stars too
        checking = _LINEAR if depth < 2 else f"PTIME-complete, by a game with {depth} priorities"
        if not depth:
            return Fragment("modal logic", "PSPACE-complete", checking)
        return Fragment(f"μ-calculus of alternation depth {depth}", _exponential(1), checking)
    return _temporal_fragment(formula)


def is_ltl(formula: Formula) -> bool:
    """Whether it has only Boolean and temporal operators, of the future or the past."""
    return all(part.is_propositional or part.is_path for part in descendants(formula))


def together(formulas: Sequence[Formula], quantifier: Op) -> Formula:
    """The formulas of a file as one, in which the bare path formulas speak of the same path.

    If all are LTL, so is the result. Otherwise the path formulas go under one `E` or `A`.
    """
    paths = conjunction(formula for formula in formulas if formula.is_path)
    if not paths.is_path or all(map(is_ltl, formulas)):
        return make(Op.AND, *formulas) if len(formulas) > 1 else conjunction(formulas)
    states = [formula for formula in formulas if not formula.is_path]
    return make(Op.AND, *states, make(quantifier, paths)) if states else make(quantifier, paths)


def is_eq2ctl(formula: Formula) -> bool:
    """Whether this is strictly `exists …. forall …. CTL` without counting."""
    return _has_blocks(formula, Op.EXISTS, Op.FORALL)


def is_aq2ctl(formula: Formula) -> bool:
    """Whether this is strictly `forall …. exists …. CTL` without counting."""
    return _has_blocks(formula, Op.FORALL, Op.EXISTS)


def alternates(normal: Formula) -> bool:
    """Whether a negation normal form has an `exists` inside a `forall`, or the other way round."""
    if not normal.uses([Op.FORALL]):
        return False
    tops = outermost(normal, lambda part: part.op in QUANTIFIERS)
    return any(top.uses(QUANTIFIERS - {top.op}) for top in tops)


def _has_blocks(formula: Formula, *blocks: Op) -> bool:
    for op in blocks:
        while formula.op is op:
            formula = formula.operand
    plain = not formula.uses(QUANTIFIERS | _COUNTING)
    return plain and logic_of(formula) == "qctl" and not formula.is_path and not _starred(formula)


def _starred(formula: Formula) -> bool:
    """Whether some `E` or `A` is not a CTL operator."""
    return any(f.op in (Op.E, Op.A) and not is_ctl_operator(f) for f in descendants(formula))


def _exponential(height: int) -> str:
    return "EXPTIME-complete" if height == 1 else f"{height}-EXPTIME-complete"


class _Shape(NamedTuple):
    blocks: int = 0  # the most that are nested
    head: str = ""  # "E" or "A" if it starts with a block of `exists` or of `forall`
    is_prenex: bool = True


def _temporal_fragment(formula: Formula) -> Fragment:
    blocks, head, is_prenex = fold(formula, _shape)
    star = _starred(formula)
    if formula.is_path:
        if is_ltl(formula):
            return Fragment("LTL", "PSPACE-complete", "PSPACE-complete")
        star |= formula.op not in TEMPORAL or any(f.is_path for f in formula.operands)
    if not blocks:
        if star:
            return Fragment("CTL*", _exponential(2), "PSPACE-complete")
        return Fragment("CTL", _exponential(1), _LINEAR)
    head = head if is_prenex else ""
    name = f"{head}Q{str(blocks).translate(_SUPERSCRIPTS)}CTL{'*' * star}"
    height = blocks + star
    return Fragment(name, _exponential(height + (head != "E")), _exponential(height))


def _shape(formula: Formula, operands: list[_Shape]) -> _Shape:
    op = formula.op
    if op is Op.NOT:
        blocks, head, is_prenex = operands[0]
        return _Shape(blocks, {"E": "A", "A": "E", "": ""}[head], is_prenex)
    if op in QUANTIFIERS:
        blocks, head, is_prenex = operands[0]
        own = "E" if op is Op.EXISTS else "A"
        return _Shape(blocks + (head != own), own, is_prenex)
    blocks = max((shape.blocks for shape in operands), default=0)
    heads = _counting_blocks(formula) if op in _COUNTING else ""
    if len(heads) == 1:
        return _Shape(blocks + 1, heads, not blocks)
    blocks += bool(heads)
    return _Shape(blocks, "", not blocks)


def _counting_blocks(formula: Formula) -> str:
    """The blocks that define a count: `exists` for at least, and `forall` for at most."""
    if formula.op is Op.ONCE:
        return "A"
    at_least = formula.op in (Op.AT_LEAST, Op.EXACTLY) and formula.count > 1
    at_most = formula.op is not Op.AT_LEAST and formula.count > 0
    return "E" * at_least + "A" * at_most


def mso_alternations(formula: Formula) -> int:
    """The most blocks of like quantifiers, of either order, that alternate along one nest.

    As in the paper, `exists x. φ` has one. Negations are pushed inward first.
    """

    def blocks(part: Formula, below: list[tuple[int, int]]) -> tuple[int, int]:
        """The longest nests that start with an existential block, and with a universal one."""
        some = max((pair[0] for pair in below), default=0)
        every = max((pair[1] for pair in below), default=0)
        if part.op in (Op.SOME_NODE, Op.SOME_SET):
            return max(some, every + 1), 0
        if part.op in (Op.EVERY_NODE, Op.EVERY_SET):
            return 0, max(every, some + 1)
        if part.op is Op.NOT:
            return every, some
        if part.op is Op.IMPLIES:
            (left_some, left_every), (right_some, right_every) = below
            return max(left_every, right_some), max(left_some, right_every)
        return (max(some, every),) * 2 if part.op in (Op.IFF, Op.XOR) else (some, every)

    return max(fold(formula, blocks))


def alternation_depth(formula: Formula) -> int:
    """The most blocks of `mu` and of `nu` along a nest of fixpoints that each use an outer one."""
    normal = nnf(formula)
    nest = _Nest(Scope(normal))
    run(nest.visit(normal))
    return len(nest.levels)


class _Nest:
    """The fixpoint variables in scope during a walk, as bit masks by alternation depth."""

    def __init__(self, scope: Scope) -> None:
        self.levels: list[dict[Op, int]] = []
        self._scope = scope
        self._homes: dict[str, tuple[int, Op] | None] = {}
        self._bound = 0
        self._closed: set[Formula] = set()  # visited, and the same in every context

    def visit(self, formula: Formula) -> Recursive[None]:
        free = self._scope.free(formula) & self._bound
        if not free:
            if formula in self._closed:
                return
            self._closed.add(formula)
        if formula.op not in FIXPOINTS:
            yield from each(map(self.visit, formula.operands))
            return
        level = self._level(formula.op, free) if free else 0
        if level == len(self.levels):
            self.levels.append({Op.MU: 0, Op.NU: 0})
        shadowed = self._homes.get(formula.name)
        self._move(formula.name, (level, formula.op))
        yield self.visit(formula.operand)
        self._move(formula.name, shadowed)

    def _level(self, op: Op, free: int) -> int:
        """That of the deepest variable in `free`, and one more if that is of the other kind."""
        level = len(self.levels) - 1
        while not any(free & mask for mask in self.levels[level].values()):
            level -= 1
        return level + bool(free & self.levels[level][Op.MU if op is Op.NU else Op.NU])

    def _move(self, name: str, home: tuple[int, Op] | None) -> None:
        bit = self._scope.mask([name])
        for level, op in filter(None, (self._homes.get(name), home)):
            self.levels[level][op] ^= bit
            self._bound ^= bit
        self._homes[name] = home
