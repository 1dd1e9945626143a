"""Copying diagrams from one family to another."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qctl.base.runtime.recursion import Recursive, each, run
from qctl.base.solvers.bdd.handles import Diagram


def transferring(images: Mapping[int, Diagram], true: Diagram) -> Callable[[Diagram], Diagram]:
    """The function that rebuilds a diagram in the family of `true`, with `images` for variables."""
    copies: dict[Diagram, Diagram] = {}

    def copy(function: Diagram) -> Recursive[Diagram]:
        if function not in copies:
            variable, cofactors = function.node_var(), function.cofactors()
            if variable is None or cofactors is None:
                return true if function.valid() else ~true
            high, low = yield from each(map(copy, cofactors))
            copies[function] = images[variable].ite(high, low)
        return copies[function]

    return lambda function: run(copy(function))
