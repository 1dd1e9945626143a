"""Deeply nested formulas. Each is satisfiable, and holds in a small ring."""

from __future__ import annotations

from functools import partial

from benchmarks.cases import Case, Family, Group
from benchmarks.families.graphs import written

# `p` holds everywhere and `q` in one state. Each shape repeats its layers around its core.
_RING = "initial a\na {p} -> b\nb {p} -> c\nc {p, q} -> a\n"
_SHAPES: dict[str, tuple[list[tuple[str, str]], str]] = {
    "ex": ([("EX ", "")], "p"),
    "ag-ef": ([("AG ", ""), ("EF ", "")], "q"),
    "until": ([("E[p U ", "]"), ("A[!q U ", "]")], "q"),
    "boolean": ([("(p & ", ")"), ("(q | ", ")")], "EX p"),
    "boolean-ex": ([("(p & EX ", ")"), ("(q | AX ", ")")], "p"),
    "quantifiers": (
        [("exists z#. (z# & EX(!z# & ", "))"), ("forall z#. (EX z# -> EF(z# & ", "))")],
        "p",
    ),
    "ltl-next": ([("X ", "")], "p"),
    "mu": ([("mu Z#. (<>Z# | <>(", "))"), ("nu Z#. ([]Z# & <>(", "))")], "p"),
}


def nested(shape: str, depth: int) -> str:
    """`depth` layers of the shape. A # in a layer is its number."""
    layers, core = _SHAPES[shape]
    chosen = [layers[level % len(layers)] for level in range(depth)]
    opening = (before.replace("#", str(level)) for level, (before, _) in enumerate(chosen))
    return "".join([*opening, core, *(after for _, after in reversed(chosen))])


def _case(task: str, shape: str, depth: int) -> Case:
    file = written("ring.kripke", lambda: [_RING]) if task == "check" else None
    return Case(task, nested(shape, depth), True, {"logic": "mu"} if shape == "mu" else {}, file)


GROUP = Group(
    "depth",
    "Deep formulas",
    "The size is the number of layers. From the text to the answer, without start-up.",
    [
        Family(f"{task}-{shape}", partial(_case, task, shape), [10, 1000, 10_000])
        for task in ("sat", "check")
        for shape in _SHAPES
    ],
    linear=True,
)
