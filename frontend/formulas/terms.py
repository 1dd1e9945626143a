"""The operators of every logic, and what can be read off a formula without building one.

Printing needs no more than this, so `syntax.Formula` can print itself. Other modules take these
names from `syntax`.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import Self, TypeAlias

from qctl.base.runtime.recursion import descendants

# No proposition that a user writes contains this character, so names that start with it are ours.
RESERVED = "\0"
ACTION = RESERVED + "action "  # + its name: the label of a node entered by that action


class Op(IntEnum):
    """Operators. A comment gives the `data` that the operator carries."""

    TRUE = auto()
    FALSE = auto()
    PROP = auto()  # name: a proposition, or a variable bound by a quantifier or a fixpoint
    NOT = auto()
    AND = auto()  # two or more operands
    OR = auto()  # two or more operands
    XOR = auto()
    IMPLIES = auto()
    IFF = auto()
    # QCTL*. CTL's `EX p` is E(X(p)).
    E = auto()
    A = auto()
    X = auto()
    F = auto()
    G = auto()
    U = auto()
    R = auto()
    W = auto()
    Y = auto()  # yesterday
    Z = auto()  # weak yesterday, which is true at the first step
    O = auto()  # once  # noqa: E741
    H = auto()  # historically
    S = auto()  # since
    T = auto()  # trigger, the dual of since
    EXISTS = auto()  # names
    FORALL = auto()  # names
    AT_LEAST = auto()  # count
    AT_MOST = auto()  # count
    EXACTLY = auto()  # count
    # Made by normal forms and translations, and never parsed.
    ALL_BUT = auto()  # count: at most so many successors fail the operand
    ONCE = auto()  # exactly one node of the subtree satisfies the operand
    # MSO
    SOME_NODE = auto()  # names
    EVERY_NODE = auto()  # names
    SOME_SET = auto()  # names
    EVERY_SET = auto()  # names
    EDGE = auto()  # names: parent, child
    ANCESTOR = auto()  # names: a node, a node strictly below it
    EQUAL = auto()  # names: two nodes
    IN = auto()  # names: node, set
    SUBSET = auto()  # names: two sets
    LABELLED = auto()  # names: proposition, node
    # The modal mu-calculus
    MU = auto()  # name
    NU = auto()  # name
    DIAMOND = auto()  # the action's name, or None for any edge
    BOX = auto()  # the action's name, or None for any edge
    # PDL
    POSSIBLY = auto()  # operands: program, formula
    NECESSARILY = auto()  # operands: program, formula
    REPEAT = auto()  # operand: program
    ACTION = auto()  # name
    SEQUENCE = auto()
    CHOICE = auto()
    STAR = auto()
    TEST = auto()
    # mCRL2's regular modalities, whose programs are built from sets of actions
    MAY = auto()  # operands: program, formula
    MUST = auto()  # operands: program, formula
    AMONG = auto()  # names: an edge with one of these actions
    EXCEPT = auto()  # names: any other edge
    PLUS = auto()  # once or more


BOOLEAN = frozenset({Op.NOT, Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF})
TEMPORAL = frozenset({Op.X, Op.F, Op.G, Op.U, Op.R, Op.W})  # those of the future
PAST = frozenset({Op.Y, Op.Z, Op.O, Op.H, Op.S, Op.T})
QUANTIFIERS = frozenset({Op.EXISTS, Op.FORALL})
FIXPOINTS = frozenset({Op.MU, Op.NU})
MSO_QUANTIFIERS = frozenset({Op.SOME_NODE, Op.EVERY_NODE, Op.SOME_SET, Op.EVERY_SET})
MSO_ATOMS = frozenset({Op.EDGE, Op.ANCESTOR, Op.EQUAL, Op.IN, Op.SUBSET, Op.LABELLED})
ACTION_SETS = frozenset({Op.AMONG, Op.EXCEPT})
PROGRAMS = ACTION_SETS | {Op.ACTION, Op.SEQUENCE, Op.CHOICE, Op.STAR, Op.PLUS, Op.TEST}

# The operators that belong to one logic other than QCTL*. A program stands under one of them.
LOGIC_OF = {
    **dict.fromkeys(MSO_QUANTIFIERS | MSO_ATOMS, "mso"),
    **dict.fromkeys(FIXPOINTS | {Op.DIAMOND, Op.BOX, Op.MAY, Op.MUST}, "mu"),
    **dict.fromkeys({Op.POSSIBLY, Op.NECESSARILY, Op.REPEAT}, "pdl"),
}

Data: TypeAlias = str | int | tuple[str, ...] | None


class Term:
    """An operator with its operands and data: a formula, to one who only reads it."""

    __slots__ = ("__weakref__", "data", "is_path", "is_propositional", "op", "operands", "used")
    op: Op
    operands: tuple[Self, ...]
    data: Data
    is_path: bool  # some temporal operator is outside every E and A
    is_propositional: bool
    used: int  # a bit for each operator that occurs in it

    def uses(self, ops: Iterable[Op]) -> bool:
        """Whether one of these operators occurs in it. It takes no walk."""
        return any(self.used >> op & 1 for op in ops)

    @property
    def operand(self) -> Self:
        """The last operand: the only one, or the body."""
        return self.operands[-1]

    @property
    def name(self) -> str:
        assert isinstance(self.data, str)
        return self.data

    @property
    def names(self) -> tuple[str, ...]:
        assert isinstance(self.data, tuple)
        return self.data

    @property
    def count(self) -> int:
        assert isinstance(self.data, int)
        return self.data


def is_ctl_operator(formula: Term) -> bool:
    """Whether this is E or A, then one temporal operator, then state formulas."""
    if formula.op not in (Op.E, Op.A):
        return False
    path = formula.operand
    return path.op in TEMPORAL and not any(f.is_path for f in path.operands)


def logic_of(formula: Term) -> str:
    """The logic whose operators it uses: `mso`, `mu`, `pdl`, or else `qctl`."""
    if not formula.uses(LOGIC_OF):
        return "qctl"
    return next(LOGIC_OF[f.op] for f in descendants(formula) if f.op in LOGIC_OF)
