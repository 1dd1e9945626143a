"""Strongly connected Kripke structures of any size, written to files without qctl's help.

State 0 is initial and `goal` holds in the last state alone. `p` and `q` each hold in three states
of four, at random, and `p` holds in state 0. In every shape but the ring, state 0 has a loop.
"""

from __future__ import annotations

import json
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

Shape = Callable[[int], Iterator[list[int]]]  # the successors of each state


def ring(states: int) -> Iterator[list[int]]:
    """One cycle: the longest distances."""
    for state in range(states):
        yield [(state + 1) % states]


def tree(states: int) -> Iterator[list[int]]:
    """A binary tree whose leaves lead back to the root."""
    yield [0, 1, 2]
    for state in range(1, states):
        yield [child for child in (2 * state + 1, 2 * state + 2) if child < states] or [0]


def scattered(states: int, degree: int = 3) -> Iterator[list[int]]:
    """A ring with random chords. Each state has exactly `degree` successors."""
    draw, width = random.Random(0).random, states // degree
    starts = range(1 + width, 1 + degree * width, width)
    yield [0, 1, *starts[:-1]]
    for state in range(1, states):
        chords = [(state + start + int(draw() * width)) % states for start in starts]
        yield [(state + 1) % states, *chords]


SHAPES: dict[str, Shape] = {
    "ring": ring,
    "tree": tree,
    "random": scattered,
    "dense": partial(scattered, degree=10),
}


def _labelled(shape: str, states: int) -> Iterator[tuple[int, list[str], list[int]]]:
    draw = random.Random(1).random
    for state, successors in enumerate(SHAPES[shape](states)):
        labels = ["p"] * (draw() < 0.75 or state == 0) + ["q"] * (draw() < 0.75)
        yield state, labels + ["goal"] * (state == states - 1), successors


def _json(shape: str, states: int) -> Iterator[str]:
    yield '{"propositions": ["p", "q", "goal"], "initial": ["s0"], "states": {'
    for state, labels, successors in _labelled(shape, states):
        entry = {"labels": labels, "next": [f"s{target}" for target in successors]}
        yield f'{"," * (state > 0)}\n"s{state}": {json.dumps(entry)}'
    yield "}}\n"


def _text(shape: str, states: int) -> Iterator[str]:
    yield "propositions p, q, goal\ninitial s0\n"
    for state, labels, successors in _labelled(shape, states):
        yield f"s{state} {{{', '.join(labels)}}} -> s{', s'.join(map(str, successors))}\n"


def _aldebaran(shape: str, states: int) -> Iterator[str]:
    """The format has no propositions, so `goal` is the action of the edges that enter it."""
    yield f"des (0, {sum(map(len, SHAPES[shape](states)))}, {states})\n"
    for state, successors in enumerate(SHAPES[shape](states)):
        for target in successors:
            yield f'({state}, "{"goal" if target == states - 1 else "step"}", {target})\n'


def written(name: str, pieces: Callable[[], Iterable[str]]) -> Callable[[Path], Path]:
    """A `Case.file` that writes the pieces once, however many cases and tools ask."""

    def file(folder: Path) -> Path:
        path = folder / name
        if not path.exists():
            with path.open("w", encoding="utf-8") as stream:
                stream.writelines(pieces())
        return path

    return file


def model_file(shape: str, states: int, extension: str = "json") -> Callable[[Path], Path]:
    write = {"json": _json, "kripke": _text, "aut": _aldebaran}[extension]
    return written(f"{shape}-{states}.{extension}", partial(write, shape, states))
