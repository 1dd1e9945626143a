"""The SAT solver CaDiCaL, which charges its work to a budget and leaves Ctrl-C to Python.

In the main thread, PySAT answers an interrupt by jumping out of the solver. It raises an error of
its own, and leaves the signal blocked for the rest of the process. It has no public way to turn
that off, and its classes take a twentieth of our start-up to import. So this module alone calls its
extension directly, and pyproject.toml pins the version.
"""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from typing import Self

import pysolvers

from qctl.base.runtime.address_space import require_room
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import finish

_CONFLICTS = 1500  # between two pauses
# Units of work, that is, about the microseconds that each takes when called from Python.
_START, _CALL, _CLAUSE, _CONFLICT = 200, 15, 2, 20
_LITERALS_IN_A_UNIT = 8  # propagated, assumed or read from a model
_PROPAGATIONS = 1_500_000  # in one slice: about a quarter of a second
_LEAST_SLICE = 10  # conflicts
_LARGE = 1 << 15  # clauses; a smaller formula is not solved in slices
_ROOM_EVERY = 1024  # clauses added between two looks at the address space
_VARIABLE_BYTES, _CLAUSE_BYTES = 400, 100
_ANSWERS = {1: True, -1: False, 0: None}


class Cadical:
    """An incremental solver. An interrupt or a deadline takes effect when a slice ends."""

    def __init__(self, budget: Budget) -> None:
        self._native = pysolvers.cadical195_new()
        self.status: bool | None = None  # the last call's answer
        self._assumptions: Sequence[int] = ()
        self._budget = budget
        self._added = 0  # clauses
        self._slice = 0  # conflicts in a call of the extension; 0 until one has used all of them
        self._conflicts = self._propagations = 0  # so far
        budget.spend(_START)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free the solver's memory now."""
        if self._native:
            pysolvers.cadical195_del(self._native, None)
            self._native = None

    __del__ = delete

    @property
    def _solver(self) -> object:
        assert self._native, "the solver has been deleted"
        return self._native

    def configure(self, options: Mapping[str, int]) -> None:
        """Set some of CaDiCaL's options."""
        for name, value in options.items():
            pysolvers.cadical195_set(self._solver, name, value)

    def set_phases(self, literals: Sequence[int]) -> None:
        """Try these values first."""
        self.configure({"lucky": 0})  # or it would try constant models
        pysolvers.cadical195_setphases(self._solver, literals)

    def add_clause(self, clause: Sequence[int]) -> None:
        self.add_clauses((clause,))

    def add_clauses(self, clauses: Sequence[Sequence[int]]) -> None:
        solver = self._solver
        for clause in clauses:
            self._added += 1
            if not self._added % _ROOM_EVERY:
                self._require_room()
            pysolvers.cadical195_add_cl(solver, clause)
        self._budget.spend(_CLAUSE * len(clauses))

    def attempt(self, assumptions: Sequence[int] = (), conflicts: int = _CONFLICTS) -> bool | None:
        """Whether the clauses have a model in which `assumptions` hold; None if it is too hard.

        In a large formula one conflict takes long. So they are met in slices of about equal
        numbers of propagations.
        """
        if self._added < _LARGE:
            return self._solve_within(conflicts, assumptions)
        while conflicts > 0:
            self._require_room()
            allowed = min(conflicts, self._slice or 1 + _PROPAGATIONS // max(1, self._variables()))
            before = self._propagations
            if (answer := self._solve_within(allowed, assumptions)) is not None:
                return answer
            done = self._propagations - before
            self._slice = max(_LEAST_SLICE, allowed * _PROPAGATIONS // (1 + done))
            conflicts -= allowed
        return None

    def deciding(self, assumptions: Sequence[int] = ()) -> Generator[None, None, bool]:
        """The answer, however long it takes, with a pause after each attempt."""
        while (answer := self.attempt(assumptions)) is None:
            yield
        return answer

    def decide(self) -> bool:
        """Whether the clauses have a model."""
        return finish(self.deciding())

    def get_model(self) -> list[int]:
        """After a success, the true literal of each variable."""
        assert self.status, "the last call found no model"
        model: list[int] = pysolvers.cadical195_model(self._solver) or []
        self._budget.spend(len(model) // _LITERALS_IN_A_UNIT)
        return model

    def get_core(self) -> list[int]:
        """After a failure, assumptions that are enough to cause it."""
        assert self.status is False, "the last call did not fail"
        return pysolvers.cadical195_core(self._solver, self._assumptions) or []

    def _variables(self) -> int:
        return int(pysolvers.cadical195_nof_vars(self._solver))

    def _solve_within(self, conflicts: int, assumptions: Sequence[int]) -> bool | None:
        pysolvers.cadical195_cbudget(self._solver, conflicts)
        handles_interrupts = 0
        outcome = pysolvers.cadical195_solve_lim(self._solver, assumptions, handles_interrupts)
        self.status, self._assumptions = _ANSWERS[outcome], assumptions
        counts = pysolvers.cadical195_acc_stats(self._solver)
        met = counts["conflicts"] - self._conflicts
        literals = len(assumptions) + counts["propagations"] - self._propagations
        self._conflicts, self._propagations = counts["conflicts"], counts["propagations"]
        self._budget.spend(_CALL + _CONFLICT * met + literals // _LITERALS_IN_A_UNIT)
        return self.status

    def _require_room(self) -> None:
        """CaDiCaL aborts the process if it cannot double its tables, or copy its clauses."""
        require_room(_VARIABLE_BYTES * self._variables() + _CLAUSE_BYTES * self._added)
