"""Pictures of Kripke structures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from qctl.frontend.kripke import Kripke
from qctl.pictures.picture import PALE_BLUE, RED, Picture


def model_picture(
    model: Kripke,
    *,
    marked: Iterable[int] = (),
    prefix: Sequence[int] = (),
    loop: Sequence[int] = (),
) -> Picture:
    """The model, with `marked` states filled and a trace in bold. Its DOT reads back as it."""
    filled, visited = set(marked), {*prefix, *loop}
    leading = set(pairwise([*prefix, *loop[:1]]))
    looping = set(pairwise([*loop, *loop[:1]]))
    bold = {"color": RED, "penwidth": "2.2"}
    legend = ["filled: the formula holds"] * bool(filled)
    legend += ["bold: the trace" + "; dashed: its loop" * bool(loop)] * bool(visited)

    def state_style(state: int) -> dict[str, str]:
        fill = {"style": "rounded,filled", "fillcolor": PALE_BLUE} if state in filled else {}
        return fill | (bold if state in visited else {})

    def edge_style(state: int, target: int) -> dict[str, str]:
        if (state, target) in looping:
            return bold | {"style": "dashed"}
        return bold if (state, target) in leading else {}

    def lines(shown: Kripke = model) -> Iterable[str]:
        from qctl.frontend.formats.dot_writing import write_dot

        return write_dot(shown, state_style, edge_style, legend)

    return Picture(lines, len(model), len(model.targets), lambda: lines(_bundled(model)))


def _bundled(model: Kripke) -> Kripke:
    """Parallel edges as one that lists their actions: Graphviz overprints the labels of loops."""
    edges = []
    for state in range(len(model)):
        bundles: dict[tuple[int, bool], list[str]] = {}
        for action, target in model.edges(state):
            bundles.setdefault((target, action is None), []).append(action or "")
        edges.append(
            [(None if bare else ", ".join(names), to) for (to, bare), names in bundles.items()]
        )
    return Kripke.build(model.labels, model.letters(), edges, model.initial, model.names)
