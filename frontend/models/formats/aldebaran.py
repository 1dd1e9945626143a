# cython: language_level=3
"""Aldebaran's `.aut` files, as the AUT manual page of CADP and the mCRL2 manual define them."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator

import cython

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import InputError, Place
from qctl.frontend.models.formats.edges import group_edges
from qctl.frontend.models.formats.model_errors import is_writable
from qctl.frontend.models.formats.text import lines
from qctl.frontend.models.kripke import NO_ACTION, Kripke

MAX_ISOLATED = 1_000_000  # states beyond those that the transitions could mention
_PIECE = 1 << 16  # states named at a time
_HEADER = re.compile(r"\s*des\s*\(\s*([0-9]+)\s*,\s*([0-9]+)\s*,\s*([0-9]+)\s*\)[^\S\n]*(?:\n|\Z)")
_EDGE = re.compile(r"\s*+\(\s*+([0-9]++)\s*+,(.*),\s*+([0-9]++)\s*+\)\s*+")
_NEXT = re.compile(r'(?:\A[^"(]*|"\s*+),\s*+[0-9]++\s*+\)\s*+\(')  # inside what seems one action
_DISTRIBUTION = re.compile(r"[(,]\s*+[0-9]++\s++([0-9]++\s*/\s*[0-9]++)[\s0-9/]*+[,)]")
_PARTS = (
    (r"\s*\(", "'(', which starts a transition such as (0, \"a\", 1)"),
    (r"\s*[0-9]+", "the number of a state"),
    (r"\s*,", "','"),
    (r".*,", "an action, then ',' and the number of a state"),
    (r"\s*[0-9]+", "the number of a state"),
    (r"\s*\)", "')'"),
    (r"\s*\Z", "the end of the line"),
)


def read_aldebaran(text: str, source: str, budget: Budget) -> Kripke:
    """The model whose states are named 0, 1…, with an action on each edge and no propositions."""
    header = _HEADER.match(text)
    if header is None:
        place = Place.at(source, text, len(text) - len(text.lstrip()))
        _refuse_probabilities(place)
        raise InputError("expected the line 'des (initial state, transitions, states)'", place)
    initial, promised, count = [_number(digits) for digits in header.groups()]
    places = [Place.at(source, text, header.start(group)) for group in (1, 2, 3)]
    if promised > len(text):
        raise InputError("the file is too short to have so many transitions", places[1])
    if count > 2 * promised + MAX_ISOLATED:
        message = f"too many states: the limit is {MAX_ISOLATED:,} and two for each transition"
        raise InputError(message, places[2])
    if initial >= count:
        raise InputError(_no_such_state(count), places[0])

    sources, targets, actions = array("i"), array("i"), array("i")
    numbers: dict[str, int] = {}
    spellings: dict[str, int] = {}
    bound: cython.longlong = count
    row: cython.long = 0
    skipped: cython.long = header[0].rstrip().count("\n") + 1
    line: str
    for line in lines(text, budget):
        row += 1
        if row <= skipped:
            continue
        first: cython.Py_ssize_t = line.find(",")
        last: cython.Py_ssize_t = line.rfind(",")
        origin: cython.longlong = -1
        target: cython.longlong = -1
        if first < last and line[0] == "(" and line[-1] == ")":
            origin, target = _plain(line, 1, first), _plain(line, last + 1, len(line) - 1)
        if not (0 <= origin < bound and 0 <= target < bound):
            if not line.strip():
                continue
            origin, target = _ends(Place(source, row, 1, line), count)
        label = line[first + 1 : last]
        action = spellings.get(label)
        if action is None:
            name = _action(label, Place(source, row, first + 2, line))
            action = spellings[label] = numbers.setdefault(name, len(numbers))
        sources.append(origin)
        targets.append(target)
        actions.append(action)
    if len(sources) != promised:
        message = f"the header promises {promised} transitions, but the file has {len(sources)}"
        raise InputError(message, places[1])
    offsets, targets, kept = group_edges(count, sources, targets, actions, budget)
    del sources, actions
    names: list[str] = []
    while len(names) < count:
        piece = range(len(names), min(count, len(names) + _PIECE))
        names += map(str, budget.scan(piece))
    return Kripke(tuple(names), (initial,), {}, offsets, targets, tuple(numbers), kept)


@cython.cfunc
def _plain(line: str, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.longlong:
    """The number that fills this part of the line, after at most one space; or else -1."""
    start += line[start] == " "
    if not 0 < end - start < 12:
        return -1
    value: cython.longlong = 0
    at: cython.Py_ssize_t
    for at in range(start, end):
        digit: cython.long = ord(line[at])
        if not 48 <= digit < 58:
            return -1
        value = 10 * value + digit - 48
    return value


def _ends(line: Place, count: int) -> tuple[int, int]:
    """The states of a transition, however it is spaced."""
    edge = _EDGE.fullmatch(line.line_text)
    if edge is None:
        _refuse_probabilities(line)
        raise _malformed(line)
    for group in 1, 3:
        if _number(edge[group]) >= count:
            raise InputError(_no_such_state(count), line._replace(column=edge.start(group) + 1))
    return _number(edge[1]), _number(edge[3])


def _refuse_probabilities(line: Place) -> None:
    """mCRL2 writes a distribution, such as `0 1/3 1`, in place of a state."""
    if found := _DISTRIBUTION.search(line.line_text):
        message = "this is a probabilistic .aut file, and qctl has no probabilities"
        raise InputError(message, line._replace(column=found.start(1) + 1))


def _number(digits: str) -> int:
    """The value, or for one too large for any file, another such."""
    return int(digits.lstrip("0")[:19] or "0")


def _no_such_state(count: int) -> str:
    return f"there is no such state: the header promises {count}, numbered from 0"


def _malformed(line: Place) -> InputError:
    at = 0
    for pattern, expected in _PARTS:
        part = re.compile(pattern).match(line.line_text, at)
        if part is None:
            return InputError(f"expected {expected}", line._replace(column=at + 1))
        at = part.end()
    return InputError("expected a transition", line)


def _action(label: str, place: Place) -> str:
    """Quotes are optional, and there are no escapes."""
    label = label.strip()
    if not label or not is_writable(label):
        raise InputError("expected an action", place)
    if _NEXT.search(label):
        raise InputError("each transition needs a line of its own", place)
    if label[0] not in '"“„':
        return label
    if len(label) < 2 or label[-1] not in '"”“':
        raise InputError("the quote of this action is not closed", place)
    return label[1:-1]


def write_aldebaran(model: Kripke) -> Iterator[str]:
    """The lines of the file. Refuses a model that it could not give back."""
    if loss := _loss(model):
        raise InputError(f"an .aut file cannot hold {loss}; save as .json or .kripke instead")
    yield f"des ({model.initial[0]}, {len(model.targets)}, {len(model)})\n"
    for state in range(len(model)):
        yield "".join([f'({state}, "{action}", {to})\n' for action, to in model.edges(state)])


def _loss(model: Kripke) -> str | None:
    if model.labels:
        return "propositions"
    if len(model.initial) > 1:
        return "several initial states"
    if model.targets and (model.actions is None or NO_ACTION in model.actions):
        return "an edge without an action"
    if not all(name.isprintable() and '"' not in name for name in model.action_names):
        return "an action with a quote or a control character in its name"
    if any(name.removeprefix("s") != str(state) for state, name in enumerate(model.names)):
        return "the names of states, unless they are 0, 1... or s0, s1..."
    if len(model) > 2 * len(model.targets) + MAX_ISOLATED:
        return "so many states without edges"
    return None
