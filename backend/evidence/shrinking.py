"""Making a witness small enough to read.

Merging bisimilar states keeps the unwinding's properties, and needs no check. Other edits drop a
label, an edge or a state, or merge two states. Each is kept only if the model checker confirms the
result and it is smaller. So the model is a witness at all times, and the search may stop anywhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from qctl.backend.evidence import editable_models
from qctl.backend.evidence.editable_models import Edit, EditableModel, side_by_side
from qctl.base.runtime.budget import Budget
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.reachability import find_cycle

_EDITING_WORK = 400_000
_LARGEST_EDITED = 5_000  # states and edges
_FIRST_BATCH, _LARGEST_BATCH = 4, 64

Keeps = Callable[[Kripke, Sequence[int]], Sequence[int]]


def shrink(model: Kripke, keeps: Keeps, budget: Budget, kind: str, counting: bool) -> Kripke:
    """A model no larger than `model`, in the class `kind`, that still has the property.

    `keeps(candidates, roots)` gives a 0/1 for each state, right at least on the roots. A property
    that is not `counting` must be invariant under bisimulation. Needs one initial state. A single
    path stays one. The work is linear in the model, plus a constant.
    """
    with budget.during("shrinking the model"):
        shrinker = _Shrinker(model, keeps, budget, kind, counting)
        with budget.attempt(_merging_work(shrinker.best.size)):
            shrinker.best = editable_models.quotient(shrinker.best, counting, budget)
        if shrinker.best.size <= _LARGEST_EDITED:
            with budget.attempt(_EDITING_WORK):
                shrinker.edit()
        return side_by_side([shrinker.best], model.labels)


def merge_copies(labelled: Kripke, model: Kripke, state: int, budget: Budget) -> Kripke:
    """A labelling, with one copy of a state of `model` for each way that the labels go on from it.

    `labelled` unwinds to the tree of `state`, with edges in the model's order, and so does the
    result. Its state 0 is initial, and every other comes after one of its predecessors.
    """
    origins = {0: state}
    for copy in range(len(labelled)):
        origins.update(zip(labelled.successors(copy), model.successors(origins[copy]), strict=True))
    letters, edges = labelled.letters(), [labelled.edges(copy) for copy in range(len(labelled))]
    with budget.attempt(_merging_work(len(labelled) + len(labelled.targets))):
        colours = ((origins[copy], *letter) for copy, letter in enumerate(letters))
        classes = editable_models.bisimilar(colours, edges, False, budget)
        kept = sorted(
            {number: copy for copy, number in reversed(list(enumerate(classes)))}.values()
        )
        return Kripke.build(
            labelled.labels,
            [letters[copy] for copy in kept],
            [[(action, classes[target]) for action, target in edges[copy]] for copy in kept],
            names=[labelled.names[copy] for copy in kept],
        )
    return labelled


def _merging_work(size: int) -> int:
    """Enough for a small model, and for a few rounds over a large one."""
    return 200_000 + 16 * size


class _Shrinker:
    def __init__(
        self, model: Kripke, keeps: Keeps, budget: Budget, kind: str, counting: bool
    ) -> None:
        self._propositions = list(model.labels)
        self._keeps, self._budget, self._kind, self._counting = keeps, budget, kind, counting
        self.best = EditableModel.of(model)
        self._one_path = all(len(row) <= 1 for row in self.best.edges)
        self._tried: set[tuple[object, ...]] = set()

    def edit(self) -> None:
        """Make edits that keep the property, until none does. `best` is a witness throughout."""
        before = None
        while before is not self.best:
            before = self.best
            for edits in editable_models.edits(self._counting):
                passed = 0  # edits that failed before a success would most likely fail again
                while found := self._first_good(islice(enumerate(edits(self.best)), passed, None)):
                    passed, self.best = found
                    self.best = editable_models.quotient(self.best, self._counting, self._budget)

    def _first_good(self, edits: Iterator[tuple[int, Edit]]) -> tuple[int, EditableModel] | None:
        """The number of the first edit that works, and the best result of any in its batch.

        Edits are checked in batches, so that the formula is compiled once for many.
        """
        results = ((number, edit()) for number, edit in edits)
        worthwhile, count = (r for r in results if self._is_worth_checking(r[1])), _FIRST_BATCH
        while batch := dict(islice(worthwhile, count)):
            together = side_by_side(self._budget.each(batch.values()), self._propositions)
            verdicts = self._keeps(together, together.initial)
            good = [n for n, root in zip(batch, together.initial, strict=True) if verdicts[root]]
            self._tried.update(_key(candidate) for n, candidate in batch.items() if n not in good)
            if good:
                return good[0], min((batch[number] for number in good), key=_weight)
            count = min(2 * count, _LARGEST_BATCH)
        return None

    def _is_worth_checking(self, candidate: EditableModel) -> bool:
        for row in self._budget.each(candidate.edges):
            if self._one_path and len(row) > 1:
                return False
        if _weight(candidate) >= _weight(self.best) or _key(candidate) in self._tried:
            return False
        if self._kind == "finite":
            return find_cycle(side_by_side([candidate], self._propositions)) is None
        return self._kind != "total" or all(candidate.edges)


def _weight(candidate: EditableModel) -> tuple[int, int, int]:
    return len(candidate.labels), candidate.size, sum(map(len, candidate.labels))


def _key(candidate: EditableModel) -> tuple[object, ...]:
    return (*candidate.labels, *candidate.edges)
