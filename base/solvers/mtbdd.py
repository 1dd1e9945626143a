# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Shared multi-terminal binary decision diagrams: functions from letters to natural numbers.

A diagram is an integer. A leaf is its own value, below 2³¹, so the Boolean diagrams are those over
0 and 1. An inner node is negative: `~n` is row `n` of its manager's table, and its children are
older than it. Variables are natural numbers, the least at the top. Diagrams are reduced and shared,
so two diagrams of one manager are the same function only if they are the same integer.

Every operation is one memoised descent through up to three diagrams, `Operation.run`, which keeps
its own stack. No node is ever freed. Instead an operation may write its result in another manager
than that of its operands, and the old manager is dropped whole. Bryant, "Graph-based algorithms for
Boolean function manipulation"; Klarlund, Møller and Schwartzbach, "MONA implementation secrets".

A compiled module reaches the C methods of mtbdd.pxd by a `cimport` in a .pxd file of its own.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping

import cython

from qctl.base.runtime.budget import Budget
from qctl.base.solvers.mtbdd_tables import UNSET, Triples, Vector

FALSE, TRUE = 0, 1
LEAF_LEVEL = 2**31 - 1  # the variable of a leaf: below every real one
_LEAF_LEVEL = cython.declare(cython.int, LEAF_LEVEL)
_UNSET = cython.declare(cython.int, UNSET)
_STEPS_PER_UNIT = cython.declare(cython.int, 16)  # a step takes about 60 ns
_START = 30  # units of work for a new table, with the operation that is set up to fill it
_STEPS_PER_CHARGE = cython.declare(cython.int, 2048)  # makes the call to the budget negligible
_FRAME = cython.declare(cython.int, 6)  # a memo row, a variable, three operands, the low result


class Manager:
    """A table of nodes. The operations that write in it spend from its `budget`."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.nodes = Triples()
        self.choice: Operation | None = None
        self.steps = 0
        budget.spend(_START)

    def __len__(self) -> int:
        """The number of inner nodes."""
        return self.nodes.size

    def var(self, node: cython.int) -> cython.int:
        """The variable that a node tests; `LEAF_LEVEL` for a leaf."""
        return _LEAF_LEVEL if node >= 0 else self.nodes.rows[self.row(node)]

    def low(self, node: cython.int) -> cython.int:
        """The child of an inner node where its variable is false."""
        return self.nodes.rows[self.row(node) + 1]

    def high(self, node: cython.int) -> cython.int:
        """The child of an inner node where its variable is true."""
        return self.nodes.rows[self.row(node) + 2]

    def node(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """`high` where `var` holds, and `low` elsewhere. Both test only greater variables."""
        if not 0 <= var < min(self.var(low), self.var(high)):
            raise ValueError(f"variable {var} is out of order")
        return self.make(var, low, high)

    def branch(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """As `node`, whatever variables `low` and `high` test."""
        if 0 <= var < min(self.var(low), self.var(high)):
            return self.make(var, low, high)
        return self.ite(self.node(var, 0, 1), high, low)

    def variable(self, var: int) -> int:
        """The Boolean diagram that is true where `var` is."""
        return self.node(var, 0, 1)

    def ite(self, condition: cython.int, then: cython.int, otherwise: cython.int) -> cython.int:
        """`otherwise` where `condition` is 0, and `then` elsewhere."""
        self.var(min(condition, then, otherwise))
        if self.choice is None:
            self.choice = _IfThenElse(self)
        return self.choice.run(condition, then, otherwise)

    def negate(self, f: cython.int) -> int:
        """Boolean negation."""
        return self.ite(f, 0, 1)

    def conjoin(self, f: cython.int, g: cython.int) -> int:
        """The conjunction of two Boolean diagrams."""
        return self.ite(min(f, g), max(f, g), 0)

    def disjoin(self, f: cython.int, g: cython.int) -> int:
        """The disjunction of two Boolean diagrams."""
        return self.ite(min(f, g), 1, max(f, g))

    def restrict(self, f: int, values: Mapping[int, bool]) -> int:
        """`f` with some variables fixed. `Compose` keeps its memo."""
        return Compose(self, values.get, last=max(values, default=-1))(f)

    def evaluate(self, f: cython.int, true: Iterable[int]) -> int:
        """The value of `f` on the letter in which just these variables are true."""
        letter = frozenset(true)
        while f < 0:
            f = self.high(f) if self.var(f) in letter else self.low(f)
        return f

    def leaves(self, root: int) -> list[int]:
        """The values of a diagram, each once, in the order of the least letters that give them."""
        border: Vector = Vector()
        self.walk(root, LEAF_LEVEL, Triples(), Vector(), border)
        return border.to_array().tolist()

    def unseen(
        self, root: int, seen: Triples, level: int = LEAF_LEVEL
    ) -> tuple[array[int], array[int], array[int], array[int], array[int]]:
        """List what lies under `root` and was not yet listed with `seen`, a `Triples()` at first.

        Gives the nodes that test a variable less than `level`, children first; their variables;
        their low children; their high children; and the new members of the cut at `level`.
        """
        inner: Vector = Vector()
        border: Vector = Vector()
        self.walk(root, level, seen, inner, border)
        columns = []
        for field in range(3):
            offset: cython.int = field
            column: Vector = Vector(inner.size)
            at: cython.Py_ssize_t
            for at in range(inner.size):
                column.items[at] = self.nodes.rows[4 * ~inner.items[at] + offset]
            columns.append(column.to_array())
        return inner.to_array(), columns[0], columns[1], columns[2], border.to_array()

    def make(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """As `node`, without a check. Like those below, it is for compiled callers only."""
        return low if low == high else ~self.nodes.number(var, low, high)

    def charge(self, steps: cython.int) -> cython.int:
        """Count steps of about one table look-up each."""
        self.steps += steps
        if self.steps >= _STEPS_PER_CHARGE:
            steps, self.steps = self.steps, 0
            self.budget.spend(steps // _STEPS_PER_UNIT)
        return 0

    def row(self, node: cython.int) -> cython.Py_ssize_t:
        """Where an inner node starts in `nodes.rows`."""
        if not 0 <= ~node < self.nodes.size:
            raise ValueError(f"{node} is not an inner node of this manager")
        return 4 * ~node

    def walk(
        self, root: cython.int, level: cython.int, seen: Triples, inner: Vector, border: Vector
    ) -> cython.int:
        """Append the unseen nodes above `level` to `inner`, and those of the cut to `border`."""
        stack: Vector = Vector()
        stack.push(root)
        while stack.size:
            stack.size -= 1
            node: cython.int = stack.items[stack.size]
            if node == _UNSET:  # the children of the node beneath are done
                stack.size -= 1
                inner.push(stack.items[stack.size])
                continue
            known: cython.Py_ssize_t = seen.size
            if seen.number(node, 0, 0) < known:
                continue
            self.charge(1)
            if self.var(node) >= level:
                border.push(node)
            else:
                stack.push(node)
                stack.push(_UNSET)
                stack.push(self.high(node))
                stack.push(self.low(node))
        return 0


class Operation:
    """A function of diagrams, with a memo that lasts as long as it does.

    The first operand lives in `left`, the others in `right`, and the result in `target`. A subclass
    says what happens at the leaves, and may also answer early or join the halves in its own way.
    """

    def __init__(
        self, target: Manager, left: Manager | None = None, right: Manager | None = None
    ) -> None:
        self.target = target
        self.left = target if left is None else left
        self.right = target if right is None else right
        self.memo = Triples()
        self.stack = Vector()

    def __call__(self, f: cython.int, g: cython.int = 0) -> int:
        self.left.var(f)
        self.right.var(g)
        return self.run(f, g, 0)

    def shortcut(self, f: cython.int, g: cython.int, h: cython.int) -> cython.int:
        """The result if it is too cheap to be worth remembering, and otherwise `UNSET`."""
        return _UNSET

    def settle(self, f: cython.int, g: cython.int) -> cython.int:
        """The result on two leaves, for which there was no shortcut. It is remembered."""
        return f

    def join(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """The result, given those where `var` is false and where it is true."""
        return self.target.make(var, low, high)

    def run(self, f: cython.int, g: cython.int, h: cython.int) -> cython.int:
        """Descend through the operands together, low half first. The hooks may call it again."""
        stack: Vector = self.stack
        memo: Triples = self.memo
        left: Triples = self.left.nodes
        right: Triples = self.right.nodes
        bottom: cython.Py_ssize_t = stack.size
        top: cython.Py_ssize_t = bottom
        entry: cython.Py_ssize_t
        while True:
            result: cython.int = self.shortcut(f, g, h)
            if result == _UNSET:
                entry = 4 * memo.number(f, g, h) + 3
                result = memo.rows[entry]
                if result == _UNSET and f >= 0 and g >= 0 and h >= 0:
                    result = self.settle(f, g)
                    memo.rows[entry] = result
                elif result == _UNSET:
                    self.target.charge(2)
                    f_var: cython.int = _LEAF_LEVEL if f >= 0 else left.rows[4 * ~f]
                    g_var: cython.int = _LEAF_LEVEL if g >= 0 else right.rows[4 * ~g]
                    h_var: cython.int = _LEAF_LEVEL if h >= 0 else right.rows[4 * ~h]
                    var: cython.int = min(f_var, g_var, h_var)
                    if top + _FRAME > len(stack.items):
                        stack.reserve(top + _FRAME)
                    stack.items[top], stack.items[top + 1] = entry, var
                    stack.items[top + 2] = left.rows[4 * ~f + 2] if f_var == var else f
                    stack.items[top + 3] = right.rows[4 * ~g + 2] if g_var == var else g
                    stack.items[top + 4] = right.rows[4 * ~h + 2] if h_var == var else h
                    stack.items[top + 5] = _UNSET
                    stack.size = top = top + _FRAME
                    f = left.rows[4 * ~f + 1] if f_var == var else f
                    g = right.rows[4 * ~g + 1] if g_var == var else g
                    h = right.rows[4 * ~h + 1] if h_var == var else h
                    continue
            while top > bottom and stack.items[top - 1] != _UNSET:
                result = self.join(stack.items[top - 5], stack.items[top - 1], result)
                stack.size = top = top - _FRAME
                memo.rows[stack.items[top]] = result
            if top == bottom:
                return result
            stack.items[top - 1] = result
            f, g, h = stack.items[top - 4], stack.items[top - 3], stack.items[top - 2]


@cython.cclass
class _IfThenElse(Operation):
    @cython.cfunc
    def shortcut(self, f: cython.int, g: cython.int, h: cython.int) -> cython.int:
        if f >= 0:
            return g if f else h
        return g if g == h else _UNSET


@cython.cclass
class Apply(Operation):
    """`Apply(manager, function)(f, g)` combines two diagrams leaf by leaf.

    `function` is called once for each pair of values, and may return any diagram of `target`.
    """

    function: Callable[[int, int], int]

    def __init__(
        self,
        target: Manager,
        function: Callable[[int, int], int],
        left: Manager | None = None,
        right: Manager | None = None,
    ) -> None:
        Operation.__init__(self, target, left, right)
        self.function = function

    @cython.cfunc
    def settle(self, f: cython.int, g: cython.int) -> cython.int:
        result: cython.int = self.function(f, g)
        self.target.var(result)
        return result

    @cython.cfunc
    def join(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        return self.target.branch(var, low, high)


@cython.cclass
class Compose(Operation):
    """`Compose(manager, substitute)(f)` replaces variables by Boolean diagrams, all at once.

    `substitute` gives the diagram of `target` for a variable, or `None` to keep it. It is asked
    once for each variable met. Within one manager, those greater than `last` are kept unasked.
    """

    substitute: Callable[[int], int | None]
    images: Triples
    last: cython.int

    def __init__(
        self,
        target: Manager,
        substitute: Callable[[int], int | None],
        source: Manager | None = None,
        last: int = LEAF_LEVEL - 1,
    ) -> None:
        Operation.__init__(self, target, source)
        self.substitute, self.images = substitute, Triples()
        self.last = last if self.left is target else LEAF_LEVEL - 1

    @cython.cfunc
    def shortcut(self, f: cython.int, g: cython.int, h: cython.int) -> cython.int:
        return f if self.left.var(f) > self.last else _UNSET

    @cython.cfunc
    def join(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        target: Manager = self.target
        entry: cython.Py_ssize_t = 4 * self.images.number(var, 0, 0) + 3
        image: cython.int = self.images.rows[entry]
        if image == _UNSET:
            given = self.substitute(var)
            image = target.make(var, 0, 1) if given is None else given
            self.images.rows[entry] = image
        if image < 0 and target.low(image) == 0 and target.high(image) == 1:
            return target.branch(target.var(image), low, high)
        return target.ite(image, high, low)


@cython.cclass
class Abstract(Operation):
    """`Abstract(manager, variables, merge)(f)` merges the two halves of `f` at each variable.

    `merge` is an operation within `manager`, such as an `Apply`, that is associative, commutative
    and idempotent. Without one it is Boolean disjunction, and this is existential quantification.
    """

    variables: frozenset[int]
    merge: Operation
    last: cython.int

    def __init__(
        self, manager: Manager, variables: Iterable[int], merge: Operation | None = None
    ) -> None:
        Operation.__init__(self, manager)
        self.variables = frozenset(variables)
        self.merge = _Disjunction(manager) if merge is None else merge
        self.last = max(self.variables, default=-1)

    @cython.cfunc
    def shortcut(self, f: cython.int, g: cython.int, h: cython.int) -> cython.int:
        return f if self.left.var(f) > self.last else _UNSET

    @cython.cfunc
    def join(self, var: cython.int, low: cython.int, high: cython.int) -> cython.int:
        if low != high and var in self.variables:
            return self.merge.run(min(low, high), max(low, high), 0)
        return self.target.branch(var, low, high)


@cython.cclass
class _Disjunction(Operation):
    @cython.cfunc
    def shortcut(self, f: cython.int, g: cython.int, h: cython.int) -> cython.int:
        if f > 0 or g > 0:
            return 1
        return f if g in (0, f) else g if f == 0 else _UNSET
