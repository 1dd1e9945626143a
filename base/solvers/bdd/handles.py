# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""`Diagram`, which holds an edge for Python, so that the garbage collection spares its nodes."""

from __future__ import annotations

import cython
from cython import int as Int

from qctl.base.solvers.bdd.operations import AND, COMPOSE, ITE, PRODUCT, RESTRICT, Kernel

_TRUE = cython.declare(cython.int, 0)
_FALSE = cython.declare(cython.int, 1)
_AND = cython.declare(cython.int, AND)
_RESTRICT = cython.declare(cython.int, RESTRICT)
_ITE = cython.declare(cython.int, ITE)
_PRODUCT = cython.declare(cython.int, PRODUCT)
_COMPOSE = cython.declare(cython.int, COMPOSE)


@cython.final
@cython.no_gc
@cython.cclass
class Diagram:
    """A Boolean function. Only diagrams of one `Diagrams` may be combined."""

    store: Kernel
    edge: Int

    def __del__(self) -> None:
        self.store.held[self.edge >> 1] -= 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Diagram):
            return False
        that: Diagram = other
        return self.edge == that.edge and self.store is that.store

    def __hash__(self) -> int:
        return self.edge

    @cython.cfunc
    @cython.inline
    def _apply(self, operation: Int, f: Int, g: Int, h: Int, sign: Int) -> Diagram:
        return _diagram(self.store, self.store._apply(operation, f, g, h) ^ sign)

    @cython.cfunc
    @cython.inline
    def _own(self, other: Diagram) -> Int:
        if other.store is not self.store:
            raise ValueError("the diagrams have different variables")
        return other.edge

    def __invert__(self) -> Diagram:
        return _diagram(self.store, self.edge ^ 1)

    def __and__(self, other: Diagram) -> Diagram:
        return self._apply(_AND, self.edge, self._own(other), 0, 0)

    def __or__(self, other: Diagram) -> Diagram:
        return self._apply(_AND, self.edge ^ 1, self._own(other) ^ 1, 0, 1)

    def __xor__(self, other: Diagram) -> Diagram:
        return self._apply(_ITE, self.edge, self._own(other) ^ 1, other.edge, 0)

    def equiv(self, other: Diagram) -> Diagram:
        return self._apply(_ITE, self.edge, self._own(other) ^ 1, other.edge, 1)

    def imp(self, other: Diagram) -> Diagram:
        return self._apply(_AND, self.edge, self._own(other) ^ 1, 0, 1)

    def imp_strict(self, other: Diagram) -> Diagram:
        """`~self & other`."""
        return self._apply(_AND, self.edge ^ 1, self._own(other), 0, 0)

    def ite(self, then: Diagram, otherwise: Diagram) -> Diagram:
        return self._apply(_ITE, self.edge, self._own(then), self._own(otherwise), 0)

    def exists(self, cube: Diagram) -> Diagram:
        """Quantify the variables of `cube`, a conjunction without negations."""
        return self._apply(_PRODUCT, self.edge, _TRUE, self._own(cube), 0)

    def forall(self, cube: Diagram) -> Diagram:
        return self._apply(_PRODUCT, self.edge ^ 1, _TRUE, self._own(cube), 1)

    def and_exists(self, other: Diagram, cube: Diagram) -> Diagram:
        """`(self & other).exists(cube)`, without building the conjunction."""
        return self._apply(_PRODUCT, self.edge, self._own(other), self._own(cube), 0)

    def restrict(self, care: Diagram) -> Diagram:
        """A function, mostly smaller, that agrees with this one on `care` (Coudert and Madre).

        If `care` is a conjunction of literals, it is the cofactor, which tests none of them.
        """
        return self._apply(_RESTRICT, self.edge, self._own(care), 0, 0)

    def satisfiable(self) -> bool:
        return self.edge != _FALSE

    def valid(self) -> bool:
        return self.edge == _TRUE

    def node_var(self) -> int | None:
        """The first variable that is tested; None for a constant."""
        return None if self.edge <= _FALSE else self.store.order[self.store._level(self.edge)]

    def cofactors(self) -> tuple[Diagram, Diagram] | None:
        """The functions left if `node_var` is true and if it is false; None for a constant."""
        if self.edge <= _FALSE:
            return None
        top: Int = self.store._level(self.edge)
        high = _diagram(self.store, self.store._cofactor(self.edge, top, 1))
        return high, _diagram(self.store, self.store._cofactor(self.edge, top, 0))

    def node_count(self) -> int:
        """The number of nodes, with the constant."""
        return self.store._list(self.edge)

    def support(self) -> set[int]:
        """The variables on which the function depends."""
        store: Kernel = self.store
        levels = set()
        at: Int
        for at in range(store._list(self.edge)):
            if store.queue[at]:
                levels.add(store.nodes[4 * store.queue[at]])
        return {store.order[level] for level in levels}


@cython.final
@cython.cclass
class Composition:
    """The function that replaces variables by diagrams, all at once. Its results are cached."""

    store: Kernel
    diagrams: list[Diagram]  # which hold the edges of `images`
    images: dict[int, int]
    operation: Int
    order: list[int] | None  # the one in which `deepest` was found
    deepest: Int

    def __init__(self, store: Kernel, images: dict[int, Diagram]) -> None:
        own: Diagram = constant(store, True)
        self.store, self.diagrams, self.order = store, list(images.values()), None
        self.images = {variable: own._own(image) for variable, image in images.items()}
        self.operation = _COMPOSE - store.compositions
        store.compositions += 1

    def __call__(self, diagram: Diagram) -> Diagram:
        store: Kernel = self.store
        if diagram.store is not store:
            raise ValueError("the diagrams have different variables")
        if self.order is not store.order:
            self.order = store.order
            self.deepest = max([store.levels[variable] for variable in self.images], default=-1)
        store.images, store.deepest = self.images, self.deepest
        return diagram._apply(self.operation, diagram.edge, 0, 0, 0)


def constant(store: Kernel, value: bool) -> Diagram:
    return _diagram(store, _TRUE if value else _FALSE)


def new_variables(store: Kernel, count: int) -> list[Diagram]:
    """Those of `Kernel.add`."""
    return [_diagram(store, edge) for edge in store.add(count)]


@cython.cfunc
def _diagram(store: Kernel, edge: Int) -> Diagram:
    diagram: Diagram = Diagram.__new__(Diagram)
    diagram.store, diagram.edge = store, edge
    store.held[edge >> 1] += 1
    return diagram
