"""Model checking on the structures of `graphs`, in memory and from files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from benchmarks.cases import Case, Family, Group
from benchmarks.families.graphs import model_file

# Each property has its formula, and its answer on each shape. The number of states is even.
Properties = Mapping[str, tuple[str, Mapping[str, bool | None]]]

_CTL: Properties = {
    "reset": ("AG EF goal", {"ring": True, "tree": True, "random": True}),
    "response": ("AG(p -> AF goal)", {"ring": True, "tree": False, "random": False}),
    "nested": (  # no A[… U …], which minictl 0.1.9 evaluates as a weak until
        "E[p U (AX q & EG p)] | AF(!p & EX !q)",
        {"ring": None, "tree": None, "random": None},
    ),
}
_QCTL: Properties = {
    "avoid": ("exists z. z & AG(z -> !goal & EX z)", {"ring": False, "random": True}),
    "reset": ("AG forall z. AG(goal | EX z -> z) -> z", {"ring": True, "random": True}),
    "branching": ("AG exists z. EX z & EX !z", {"ring": False, "random": True}),
    "even": (
        "exists z. z & AG((z -> !goal & AX !z) & (!z -> AX z))",
        {"ring": True, "random": False},
    ),
    "twice": (
        "exists y, z. EF(goal & y) & EF(goal & z) & AG(!y | !z)",
        {"ring": True, "random": True},
    ),
}


def _check(formula: str, expect: bool | None, shape: str, states: int) -> Case:
    return Case("check", formula, expect, file=model_file(shape, states))


def _families(properties: Properties, sizes: Sequence[int], *peers: str) -> list[Family]:
    return [
        Family(f"{name}-{shape}", partial(_check, formula, expect, shape), sizes, peers)
        for name, (formula, answers) in properties.items()
        for shape, expect in answers.items()
    ]


def _load(extension: str, edges: int) -> Case:
    question = ["AG EF goal"]
    if extension == "aut":
        question = ["nu Z. (mu Y. <goal>true | <>Y) & []Z", "--logic", "mu"]
    file = model_file("dense", edges // 10, extension)
    return Case("command", expect=True, file=file, arguments=["check", "FILE", *question])


_TIMED = (
    "The size is the number of states. From the formula's text to the names of all states where "
    "it holds, without start-up or loading the model, for every tool."
)

CTL = Group(
    "check-ctl",
    "CTL model checking",
    _TIMED,
    _families(_CTL, [10**3, 10**5, 10**6], "minictl"),
    linear=True,
)
QCTL = Group(
    "check-qctl",
    "QCTL model checking with one block of quantifiers",
    _TIMED,
    _families(_QCTL, [10**3, 10**4, 10**5]),
    linear=True,
)
LOAD = Group(
    "load",
    "Loading a file and checking it",
    "The size is the number of edges, ten to a state. The whole `qctl check` process.",
    [
        Family(f"load-{extension}", partial(_load, extension), [10**4, 10**6, 10**7])
        for extension in ("json", "kripke", "aut")
    ],
    seconds=60,
    linear=True,
)
