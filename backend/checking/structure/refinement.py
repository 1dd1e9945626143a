"""Alternating quantifiers in the structure semantics, by counterexample-guided expansion.

To decide `exists p. f`, each state gets a variable for p, and a SAT solver looks for values under
which the automaton of f wins its membership game. A quantified subformula of f, at a state, starts
as an *assumption*: a signal that the solver may set as it likes. Since the game is monotone in
these, finding no model is final. When there is a model, each assumption that its winning strategy
relies on is decided by recursion, with the model's labels as constants. If all hold, so does f.

An assumption that fails is refined. `exists q. g` must from now on imply g, over new variables.
`forall q. g` must imply g with the counterexample for q. Both follow from the subformula, so no
solution is lost. The innermost assumption that fails has not had this refinement before, and there
are finitely many, so the search ends. Janota, Klieber, Marques-Silva and Clarke, "Solving QBF with
counterexample guided refinement"; the reduction to QBF is Hossain and Laroussinie's.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from qctl.backend.checking.structure.bodies import Bodies
from qctl.backend.checking.structure.grounding import Grounding, ModelComponents
from qctl.backend.checking.structure.loop_formulas import Assignment, CyclicCircuit
from qctl.backend.checking.structure.separation import Separation, at_two_places, separation
from qctl.base.graphs import masks
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive
from qctl.base.solvers.circuit import OFF, ON
from qctl.base.solvers.sat import Cadical
from qctl.compiler.automata.automaton import Literal
from qctl.frontend.formulas.syntax import Formula, Op, block
from qctl.frontend.models.kripke import Kripke
from qctl.frontend.models.reachability import reachable

# The states that have a label: a variable for each state, or a mask.
Column: TypeAlias = range | bytes
Labelling: TypeAlias = dict[str, bytes]


class Instance(NamedTuple):
    """A formula, with a column for each of its free names that a quantifier binds."""

    formula: Formula
    columns: tuple[tuple[str, Column], ...]


class Refinement:
    """Decides the parts of one formula on one model."""

    def __init__(self, model: Kripke, bodies: Bodies, budget: Budget) -> None:
        self.model, self.bodies, self.budget = model, bodies, budget
        self.regions = ModelComponents(model, budget)
        self._masks: dict[str, bytes] = {}
        self._closed: dict[Formula, dict[int, Labelling | None]] = {}

    def mask(self, name: str) -> bytes:
        """The states that have a label of the model's own."""
        if name not in self._masks:
            self._masks[name] = bytes(masks.mask_of(self.model.labels[name], len(self.model)))
        return self._masks[name]

    def witnesses(
        self, names: Sequence[str], body: Instance, states: Sequence[int]
    ) -> Recursive[dict[int, Labelling]]:
        """For those of `states` where there is one, a labelling by `names` that satisfies `body`.

        Needs masks for columns. It pauses often.
        """
        with Cadical(self.budget) as solver:
            return (yield from _Query(self, solver).witnesses(names, body, states))

    def opposed(
        self, quantified: Instance, states: Sequence[int]
    ) -> Recursive[dict[int, Labelling | None]]:
        """For each state, the witness of an `exists`, or the counterexample to a `forall`."""
        formula, columns = quantified
        if formula.op is Op.FORALL:
            formula = self.bodies.negated(formula)
        known = {} if columns else self._closed.setdefault(formula, {})
        if missing := [state for state in states if state not in known]:
            names, body = block(formula)
            found = yield self.witnesses(names, Instance(body, columns), missing)
            known |= {state: found.get(state) for state in missing}
        return known


class _Query:
    """One SAT problem, which grows as its assumptions are refined."""

    def __init__(self, owner: Refinement, solver: Cadical) -> None:
        self._owner, self._solver = owner, solver
        self._model, self._bodies, self._budget = owner.model, owner.bodies, owner.budget
        self._circuit = CyclicCircuit(solver, self._budget)
        self._groundings: dict[Instance, Grounding] = {}
        self._assumptions: dict[tuple[Instance, int], int] = {}
        self._meanings: dict[int, tuple[Instance, int]] = {}  # of the assumptions not yet exact

    def witnesses(
        self, names: Sequence[str], body: Instance, states: Sequence[int]
    ) -> Recursive[dict[int, Labelling]]:
        chosen = self._unknowns(names)
        signals = self._signals(body.formula, dict(body.columns) | chosen, states)
        goals = dict(zip(states, signals, strict=True))
        self._circuit.encode(signals)
        found: dict[int, Labelling] = {}
        while goals:
            yield from self._settle()
            assignment = yield from self._circuit.satisfy(list(goals.values()))
            if assignment is None:
                break
            if (yield from self._confirm(assignment)):
                labelling = {name: self._value(c, assignment) for name, c in chosen.items()}
                won = set(assignment.won)
                self._budget.spend(len(goals))
                found |= {state: labelling for state, goal in goals.items() if goal in won}
                goals = {state: goal for state, goal in goals.items() if goal not in won}
            yield None
        return found

    def _unknowns(self, names: Sequence[str]) -> dict[str, Column]:
        return {name: self._circuit.variables(len(self._model)) for name in names}

    def _value(self, column: Column, assignment: Assignment) -> bytes:
        if isinstance(column, bytes):
            return column
        return bytes(variable in assignment.true for variable in self._budget.scan(column))

    def _instance(self, formula: Formula, columns: dict[str, Column]) -> Instance:
        free = self._bodies.free(sorted(columns), formula)
        return Instance(formula, tuple((name, columns[name]) for name in free))

    def _signals(
        self, formula: Formula, columns: dict[str, Column], states: Sequence[int]
    ) -> list[int]:
        """For each state, the signal that says that `formula` holds there."""
        instance, entry = self._instance(formula, columns), self._bodies.entry(formula)
        if instance not in self._groundings:
            read = partial(self._read, dict(instance.columns))
            regions = self._owner.regions
            self._groundings[instance] = Grounding(self._circuit, regions, read, self._budget)
        return list(map(partial(self._groundings[instance].signal, entry), states))

    def _read(self, columns: dict[str, Column], literal: Literal, state: int) -> int:
        inner = self._bodies.inner.get(literal.name)
        if inner is None:
            column = columns.get(literal.name) or self._owner.mask(literal.name)
            signal = column[state] if isinstance(column, range) else ON if column[state] else OFF
            return signal if literal.positive else -signal
        formula = inner if literal.positive else self._bodies.negated(inner)
        meaning = self._instance(formula, columns), state
        if meaning not in self._assumptions:
            self._assumptions[meaning] = signal = self._circuit.assumption()
            self._meanings[signal] = meaning
        return self._assumptions[meaning]

    def _grouped(self, assumptions: Sequence[int]) -> dict[Instance, list[int]]:
        """The states at which each subformula is assumed, and not yet defined exactly."""
        groups: dict[Instance, list[int]] = {}
        for instance, state in filter(None, map(self._meanings.get, assumptions)):
            groups.setdefault(instance, []).append(state)
        return groups

    def _settle(self) -> Recursive[None]:
        """Define at once the new assumptions that depend on no variable, or take a single copy."""
        while self._circuit.met:
            met, self._circuit.met = self._circuit.met, []
            for instance, states in self._grouped(met).items():
                if all(isinstance(column, bytes) for _, column in instance.columns):
                    opposed = yield self._owner.opposed(instance, states)
                    for state in states:
                        holds = (opposed[state] is None) == (instance.formula.op is Op.FORALL)
                        self._define(instance, state, ON if holds else OFF)
                elif len(states) == 1:
                    self._expand(instance, states[0])
                yield None

    def _define(self, instance: Instance, state: int, signal: int) -> None:
        assumption = self._assumptions[instance, state]
        del self._meanings[assumption]
        self._circuit.constrain(assumption, signal)

    def _expand(self, instance: Instance, state: int) -> bool:
        """Define an assumption exactly, if that is possible without a universal quantifier."""
        formula, columns = instance.formula, dict(instance.columns)
        universal = formula.op is Op.FORALL
        parts = separation(self._bodies.negated(formula) if universal else formula, self._bodies)
        if parts is not None:
            self._define(instance, state, self._separated(parts, columns, state, universal))
        elif not universal:
            names, body = block(formula)
            (signal,) = self._signals(body, columns | self._unknowns(names), [state])
            self._define(instance, state, signal)
        return parts is not None or not universal

    def _separated(
        self, parts: Separation, columns: dict[str, Column], state: int, negated: bool
    ) -> int:
        states = list(masks.members(reachable(self._model, [state])))
        formulas = map(self._bodies.negated, parts) if negated else parts
        first, second, both = (self._signals(part, columns, states) for part in formulas)
        apart = at_two_places(self._circuit, first, second, negated)
        return self._circuit.gate(negated, [apart, *both])

    def _confirm(self, assignment: Assignment) -> Recursive[bool]:
        """Whether all that a model assumes is true. Refines each assumption that is not."""
        confirmed = True
        for instance, states in self._grouped(assignment.assumed).items():
            formula, columns = instance
            fixed = tuple((name, self._value(column, assignment)) for name, column in columns)
            opposed = yield self._owner.opposed(Instance(formula, fixed), states)
            for state in states:
                labelling = opposed[state]
                if (labelling is None) == (formula.op is Op.FORALL):
                    continue
                confirmed = False
                if not self._expand(instance, state):
                    _, body = block(formula)
                    (signal,) = self._signals(body, dict(columns) | labelling, [state])
                    self._circuit.constrain(self._assumptions[instance, state], signal)
        return confirmed
