"""Cases solved against time, with a panel for each group."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from benchmarks.running import FASTEST, OURS, Results

_COLUMNS = 3
_OUR_COLOURS = dict(zip(OURS, ["#0072b2", "#56b4e9"], strict=True))
_PEER_COLOURS = ["#d55e00", "#009e73", "#cc79a7", "#e69f00"]


def plot(everything: Sequence[Results], path: Path) -> None:
    columns = min(_COLUMNS, len(everything))
    rows = math.ceil(len(everything) / columns)
    figure = Figure(figsize=(4.4 * columns, 3.2 * rows), layout="constrained")
    for place, results in enumerate(everything, 1):
        axes = figure.add_subplot(rows, columns, place)
        limit, total = results.limits.seconds, len(results.rows)
        peers = 0
        for name, times in results.times().items():
            peers += name not in OURS
            axes.step(
                [FASTEST, *(max(seconds, FASTEST) for seconds in times), limit],
                [*range(len(times) + 1), len(times)],
                where="post",
                color=_OUR_COLOURS.get(name, _PEER_COLOURS[(peers - 1) % len(_PEER_COLOURS)]),
                linestyle="-" if name in results.measured() else "--",
                label=f"{name}: {len(times)}".replace("$", r"\$"),
            )
        axes.set_title(f"{results.group.name} ({total} cases)", parse_math=False)
        axes.set(xscale="log", xlim=(FASTEST, max(limit, 10 * FASTEST)), ylim=(0, 1.05 * total))
        axes.set(xlabel="seconds for a case", ylabel="cases solved")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=120)
