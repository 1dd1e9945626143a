"""Finite paths, and infinite ones that end in a loop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qctl.base.graphs.masks import intersection, mask_of
from qctl.base.graphs.search import (
    Graph,
    Product,
    components_meeting,
    shortest_path,
)
from qctl.base.graphs.tarjan import cyclic_components
from qctl.base.runtime.budget import Budget


class Trace(NamedTuple):
    """The path `prefix`, then `loop` for ever. A finite path has no loop."""

    prefix: list[int]
    loop: list[int]

    @property
    def start(self) -> int:
        return (self.prefix or self.loop)[0]

    def tightened(self) -> Trace:
        """The same path, written with the shortest prefix and loop."""
        prefix, loop = self
        if not loop:
            return self
        divisors = (n for n in range(1, len(loop) + 1) if len(loop) % n == 0)
        period = next(n for n in divisors if loop[n:] == loop[: len(loop) - n])
        kept = len(prefix)
        while kept and prefix[kept - 1] == loop[(kept - 1 - len(prefix)) % period]:
            kept -= 1
        turn = (kept - len(prefix)) % period
        return Trace(prefix[:kept], loop[turn:period] + loop[:turn])


def find_lasso(
    graph: Graph,
    starts: Sequence[int],
    allowed: bytes,
    recurring: Sequence[bytes],
    budget: Budget,
    looping: bytes | None = None,
) -> Trace | None:
    """An infinite path from a start, within `allowed`, whose loop meets each of `recurring`.

    The loop also stays within `looping`, a part of `allowed`, if that is given.
    The prefix is a shortest way to a component with such a loop, and the loop takes shortest ways
    from set to set. Linear in the graph for each set.
    """
    names = cyclic_components(*graph, looping or allowed, budget)
    good = intersection(*(components_meeting(names, mask) for mask in recurring or [allowed]))
    way_in = shortest_path(graph, starts, allowed, good, budget)
    if way_in is None:
        return None
    entry = mask_of(way_in[-1:], len(allowed))
    inside = components_meeting(names, entry)

    def towards(goal: bytes, sources: Sequence[int]) -> list[int]:
        path = shortest_path(graph, sources, inside, intersection(inside, goal), budget)
        assert path is not None, "a component is strongly connected"
        return path

    loop = [way_in.pop()]
    for mask in recurring:
        if not any(mask[vertex] for vertex in loop):
            loop += towards(mask, loop[-1:])[1:]
    last = loop[-1]
    loop += towards(entry, graph.targets[graph.offsets[last] : graph.offsets[last + 1]])[:-1]
    return Trace(way_in, loop)


def accepting_lasso(
    pairs: Product,
    starts: int,
    priorities: list[int],
    fairness: Sequence[bytes],
    budget: Budget,
) -> Trace | None:
    """The states on a lasso of the product whose loop is fair, and has an even least priority."""

    def at_places(wanted: list[bool]) -> bytes:
        return bytes(map(wanted.__getitem__, budget.scan(pairs.places)))

    fair = [bytes(map(mask.__getitem__, pairs.vertices)) for mask in fairness]
    anywhere, lassos = b"\1" * len(pairs.places), []
    for least in sorted({priority for priority in priorities if priority % 2 == 0}):
        recurring = [at_places([priority == least for priority in priorities]), *fair]
        looping = at_places([priority >= least for priority in priorities])
        lassos.append(find_lasso(pairs.graph, range(starts), anywhere, recurring, budget, looping))
    best = min(filter(None, lassos), key=lambda found: sum(map(len, found)), default=None)
    return best and Trace(*([pairs.vertices[pair] for pair in part] for part in best)).tightened()
