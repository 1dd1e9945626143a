"""Making a forked process, such as a worker of `ProcessPoolExecutor`, safe for the BDD library.

Each BDD manager has a sleeping thread, which the library lists in a table of its own. A fork copies
the table but not the thread, and the child's next thread reuses the memory that the table points
to. Freeing a manager takes its thread off the table, so a child first frees those that it inherits.
"""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable
from weakref import WeakSet

from qctl.frontend.kripke import Kripke


class PendingModel:
    """Builds a model from the automata of a decision. A forked child decides `again` instead."""

    def __init__(self, build: Callable[[], Kripke], again: Callable[[], Kripke]) -> None:
        self._build, self._again = build, again
        _pending.add(self)

    def __call__(self) -> Kripke:
        return self._build()

    def release(self) -> None:
        self._build = self._again


_pending: WeakSet[PendingModel] = WeakSet()


def _free_inherited_managers() -> None:
    if "oxidd" not in sys.modules:
        return
    for model in _pending:
        model.release()
    if guards := sys.modules.get("qctl.compiler.guards"):
        guards._manager.cache_clear()
    gc.collect()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_free_inherited_managers)
