"""Formulas to text that parses back to the same formula."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from typing import TypeAlias

from qctl.base.runtime.errors import LimitExceeded
from qctl.base.runtime.recursion import fold
from qctl.frontend.formulas.scope import FreshNames
from qctl.frontend.formulas.spellings import MAX_COUNT, is_bare_name, is_set_variable
from qctl.frontend.formulas.terms import (
    ACTION_SETS,
    FIXPOINTS,
    LOGIC_OF,
    MSO_ATOMS,
    MSO_QUANTIFIERS,
    PAST,
    PROGRAMS,
    RESERVED,
    Op,
    Term,
    is_ctl_operator,
    logic_of,
)

MAX_TEXT = 100_000_000  # characters: a formula is a graph, and its text may be exponential in it


class _Gap(Enum):
    SPACE = " "  # a space, or a line end where the formula does not fit


_Piece: TypeAlias = str | Term | _Gap

# Binary operators, with the operators that stand under each without brackets.
_UNTILS = {Op.U: "U", Op.R: "R", Op.W: "W", Op.S: "S", Op.T: "T"}
_INFIX = {Op.AND: "&", Op.OR: "|", Op.XOR: "^", Op.IMPLIES: "->", Op.IFF: "<->", **_UNTILS}
_INFIX |= {Op.SEQUENCE: ";", Op.CHOICE: "+"}
_MCRL2 = _INFIX | {Op.AND: "&&", Op.OR: "||", Op.IMPLIES: "=>", Op.SEQUENCE: "."}
_UNDER = {Op.IMPLIES: (Op.AND, Op.OR), Op.IFF: (Op.AND, Op.OR), Op.CHOICE: (Op.SEQUENCE,)}
_BINDERS = dict.fromkeys((Op.EXISTS, Op.SOME_NODE, Op.SOME_SET), "exists")
_BINDERS |= dict.fromkeys((Op.FORALL, Op.EVERY_NODE, Op.EVERY_SET), "forall")
_BINDERS |= {Op.MU: "mu", Op.NU: "nu"}
_RELATIONS = {Op.ANCESTOR: "<", Op.EQUAL: "=", Op.IN: "in", Op.SUBSET: "sub"}
_COUNTS = {Op.AT_LEAST: ">=", Op.AT_MOST: "<=", Op.EXACTLY: "="}
_PREFIXES = {Op.NOT, Op.E, Op.A, Op.X, Op.F, Op.G, Op.Y, Op.Z, Op.O, Op.H, Op.ALL_BUT, *_COUNTS}


def show(formula: Term) -> str:
    """`formula` on one line, bracketed so that SMV's reading and the table's agree.

    Internal operators are spelt out and internal names replaced by fresh ones. Linear in the text.
    """
    return _Printer(formula).text(None)


def indented(formula: Term, width: int = 100) -> str:
    """`formula` in lines of about `width` characters, which a formula file reads as one formula."""
    return _Printer(formula).text(width)


def quoted(name: str) -> str:
    """`name` in double quotes, with nothing in it that a terminal would obey."""
    return '"' + "".join(map(_escaped, name)) + '"'


def _escaped(character: str) -> str:
    if character.isprintable():
        return "\\" + character if character in '"\\' else character
    code = ord(character)
    return f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


class _Layout:
    """The pieces that print one formula. As a graph for `fold`, it leads to those of its parts."""

    __slots__ = ("operands", "pieces")

    def __init__(self) -> None:
        self.pieces: list[str | _Gap | _Layout] = []
        self.operands: list[_Layout] = []


class _Printer:
    def __init__(self, root: Term) -> None:
        self._root = root
        # A propositional formula belongs to three logics, so its names must be safe in each.
        self._logics = ("qctl", "mu", "pdl") if root.is_propositional else (logic_of(root),)
        self._is_mcrl2 = self._logics == ("mu",) and root.uses(ACTION_SETS)
        self._fresh = FreshNames(root)
        self._spelt: dict[tuple[str, str], str] = {}

    def text(self, width: int | None) -> str:
        root = self._layout()
        lengths: dict[_Layout, int] = {}
        if fold(root, _length, lengths) > MAX_TEXT:
            raise LimitExceeded(f"the limit of {MAX_TEXT:,} characters was reached in printing")
        output: list[str] = []
        column = 0
        # With each piece goes the indentation after a line end, or None inside a part that fits.
        stack: list[tuple[str | _Gap | _Layout, int | None]] = [(root, width and 0)]
        while stack:
            piece, indent = stack.pop()
            if isinstance(piece, _Layout):
                if indent is None or width is None or column + lengths[piece] <= width:
                    indent = None
                elif _Gap.SPACE in piece.pieces:
                    indent = min(indent + 2, width // 2)
                stack += [(part, indent) for part in reversed(piece.pieces)]
            elif isinstance(piece, _Gap) and indent is not None:
                output.append("\n" + " " * indent)
                column = indent
            else:
                output.append(" " if isinstance(piece, _Gap) else piece)
                column += len(output[-1])
        return "".join(output)

    def _layout(self) -> _Layout:
        layouts = {self._root: _Layout()}
        pending = [self._root]
        for formula in pending:
            layout = layouts[formula]
            for piece in self._pieces(formula):
                if not isinstance(piece, Term):
                    layout.pieces.append(piece)
                    continue
                if piece not in layouts:
                    layouts[piece] = _Layout()
                    pending.append(piece)
                layout.pieces.append(layouts[piece])
                layout.operands.append(layouts[piece])
        return layouts[self._root]

    def _pieces(self, formula: Term) -> list[_Piece]:
        op, operands = formula.op, formula.operands
        if op is Op.PROP or op is Op.ACTION:
            return [self._name(formula.name)]
        if op is Op.TRUE or op is Op.FALSE:
            return [op.name.lower()]
        if op in _INFIX:
            return _infix(formula, _MCRL2 if self._is_mcrl2 else _INFIX)
        if op in _BINDERS:
            body = operands[0]
            names = ", ".join(self._bound_names(formula))
            return [f"{_BINDERS[op]} {names}.", _Gap.SPACE, *_bracketed(body, body.op in _INFIX)]
        if op is Op.NOT:
            if operands[0].op is Op.EQUAL:
                return [" != ".join(self._variable(name, False) for name in operands[0].names)]
            return ["!", *_tight(operands[0])]
        if op not in LOGIC_OF and op not in PROGRAMS:
            return self._temporal(formula)
        return [self._atom(formula)] if op in MSO_ATOMS else self._modal(formula)

    def _temporal(self, formula: Term) -> list[_Piece]:
        op, operand = formula.op, formula.operand
        if op is Op.E or op is Op.A:
            if not is_ctl_operator(formula):
                return [f"{op.name}(", operand, ")"]
            if operand.op in _UNTILS:
                return [f"{op.name}[", operand, "]"]
            return _prefixed(op.name + operand.op.name, operand.operand)
        if op is Op.ALL_BUT:
            counting = f"EX{{<={formula.count}}}"
            if operand.op is Op.NOT:
                return _prefixed(counting, operand.operand)
            return [counting + " ", *_negated(operand)]
        if op is Op.ONCE:
            return _unique(operand, self._fresh.new("y"))
        if op is Op.AT_LEAST and formula.count == MAX_COUNT + 1:
            return _prefixed(f"EX{{>{MAX_COUNT}}}", operand)
        if op in _COUNTS:
            return _prefixed(f"EX{{{_COUNTS[op]}{formula.count}}}", operand)
        return _prefixed(op.name, operand)

    def _modal(self, formula: Term) -> list[_Piece]:
        if formula.op in ACTION_SETS:
            return [_action_set(formula)]
        op, operand = formula.op, formula.operand
        opener, closer = "<>" if op in (Op.DIAMOND, Op.POSSIBLY, Op.MAY) else "[]"
        if op is Op.DIAMOND or op is Op.BOX:
            action = "" if formula.data is None else self._name(formula.name)
            return [opener + action + closer, *_tight(operand)]
        if op is Op.REPEAT:
            return ["delta(", operand, ")"]
        if op is Op.STAR or op is Op.PLUS:
            return [*_tight(operand), "*" if op is Op.STAR else "+"]
        if op is Op.TEST:
            atom = operand.operand if operand.op is Op.NOT else operand
            return [*_bracketed(operand, bool(atom.operands)), "?"]
        return [opener, formula.operands[0], closer, *_tight(operand)]

    def _atom(self, formula: Term) -> str:
        op, (first, second) = formula.op, formula.names
        right = self._variable(second, op in (Op.IN, Op.SUBSET))
        if op is Op.LABELLED:
            predicate = f"P_{first}"
            if is_bare_name(predicate, "mso") and predicate not in self._fresh.taken:
                return f"{predicate}({right})"
            return f"{self._name(first) if RESERVED in first else quoted(first)}({right})"
        left = self._variable(first, op is Op.SUBSET)
        return f"Edge({left}, {right})" if op is Op.EDGE else f"{left} {_RELATIONS[op]} {right}"

    def _bound_names(self, binder: Term) -> Iterable[str]:
        if binder.op not in MSO_QUANTIFIERS:
            names = (binder.name,) if binder.op in FIXPOINTS else binder.names
            return (quoted(n) if "." in n and RESERVED not in n else self._name(n) for n in names)
        return (self._variable(n, binder.op in (Op.SOME_SET, Op.EVERY_SET)) for n in binder.names)

    def _name(self, name: str) -> str:
        """The spelling of a proposition, a fixpoint variable or an action."""
        key = "name", name
        if key not in self._spelt:
            if RESERVED in name:
                self._spelt[key] = self._fresh.new("v")
            else:
                bare = self._is_mcrl2 or all(is_bare_name(name, logic) for logic in self._logics)
                self._spelt[key] = name if bare else quoted(name)
        return self._spelt[key]

    def _variable(self, name: str, is_set: bool) -> str:
        """The spelling of an MSO variable: its own, if that reads as a variable of its sort."""
        key = "X" if is_set else "x", name
        if key not in self._spelt:
            fits = is_bare_name(name, "mso") and "." not in name and is_set_variable(name) == is_set
            self._spelt[key] = name if fits else self._fresh.new(key[0])
        return self._spelt[key]


def _action_set(actions: Term) -> str:
    listed = " || ".join(actions.names)
    if not listed:
        return "true" if actions.op is Op.EXCEPT else "false"
    return "!" * (actions.op is Op.EXCEPT) + (f"({listed})" if "|" in listed else listed)


def _negated(formula: Term) -> list[_Piece]:
    """The negation of `formula`, as the operand of a unary operator."""
    if formula.op in (Op.TRUE, Op.FALSE):
        return ["false" if formula.op is Op.TRUE else "true"]
    return ["!", *_tight(formula)]


def _unique(formula: Term, spare: str) -> list[_Piece]:
    """Exactly one node of the subtree satisfies `formula`, in which `spare` is not free."""
    it = _tight(formula)
    at_most_one = [f"forall {spare}. (EF(", *it, f" & {spare}) -> AG(", *it, f" -> {spare}))"]
    return ["(", *_prefixed("EF", formula), " & (", *at_most_one, "))"]


def _length(layout: _Layout, operands: list[int]) -> int:
    own = (len(p) if isinstance(p, str) else isinstance(p, _Gap) for p in layout.pieces)
    return min(sum(own) + sum(operands), MAX_TEXT + 1)


def _bracketed(formula: Term, needed: bool) -> list[_Piece]:
    return ["(", formula, ")"] if needed else [formula]


def _is_loose(formula: Term) -> bool:
    return formula.op in _INFIX or formula.op in _BINDERS


def _tight(formula: Term) -> list[_Piece]:
    """`formula` as the operand of a unary operator."""
    compares = formula.op in _RELATIONS or (formula.op is Op.NOT and formula.operand.op is Op.EQUAL)
    return _bracketed(formula, _is_loose(formula) or compares)


def _prefixed(operator: str, operand: Term) -> list[_Piece]:
    return [operator + "(", operand, ")"] if _is_loose(operand) else [operator + " ", operand]


def _infix(formula: Term, signs: dict[Op, str]) -> list[_Piece]:
    op, operands = formula.op, formula.operands
    chained = 0 if op in (Op.IFF, Op.XOR) else 1 if op is Op.IMPLIES or op in _UNTILS else None
    pieces: list[_Piece] = []
    for index, operand in enumerate(operands):
        plain = operand.op in _UNDER.get(op, ()) or (index == chained and operand.op is op)
        if index:  # a line of a file that starts with `S` or `T` starts with a name
            pieces += [" " if op in PAST else _Gap.SPACE, signs[op] + " "]
        elif op in _UNTILS and _ends_in_idle_quantifier(operand):
            pieces += ["(", operand, ")"]
            continue
        pieces += _bracketed(operand, _is_loose(operand) and not plain)
    return pieces


def _ends_in_idle_quantifier(formula: Term) -> bool:
    """Whether a `U` after this would give the forbidden shape `E p U q`."""
    while formula.op in _PREFIXES:
        if formula.op in (Op.E, Op.A) and not formula.operand.is_path:
            return True
        formula = formula.operand
    return False
