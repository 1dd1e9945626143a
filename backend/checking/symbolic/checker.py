"""Deciding the specifications of a transition system, one after another.

A specification fails if its negation holds in an initial state from which a fair path starts. An
invariant is about all reachable states instead. The search for those stops at a violation, and
races with a SAT solver, which does not mind wide words or a great many states at a small depth.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import NamedTuple

from qctl.backend.checking.symbolic.cone import cone_of_influence
from qctl.backend.checking.symbolic.encoding import SystemEncoding
from qctl.backend.checking.symbolic.evaluation import Evaluation
from qctl.backend.checking.symbolic.paths import Walk, one_step, shortest_walk
from qctl.backend.checking.symbolic.witnesses import witness
from qctl.base.runtime.budget import Budget, SideBudget
from qctl.base.runtime.scheduler import Race, Steps
from qctl.base.solvers.bdd import Diagram
from qctl.frontend.formulas.syntax import QUANTIFIERS, Formula, Op, flatten, negation
from qctl.frontend.lowering.core import to_core
from qctl.frontend.models.system import Execution, TransitionSystem, signals_in

_SEES_COPIES = QUANTIFIERS | {Op.AT_LEAST, Op.AT_MOST, Op.EXACTLY}
# The whole system gets so much work, about 0.1 s, before a cone takes its place.
_SMALL = 100_000
# Beside 1 for the BDDs, so that an invariant which only they decide takes half as long again.
_SAT_SHARE = 0.5
# A cone with this part of the bits of all the cones gives way to their union. NuSMV's example
# `guidance` otherwise spent two thirds of its time on encoding and exploring similar cones.
_MOST_OF = 2 / 3
_LONGEST_COUNT = 14_000  # bits; Python prints and reads no number of over 4,300 digits


class Outcome(NamedTuple):
    """`counterexample` is None if the specification holds. `encoding` has what was learnt."""

    counterexample: Callable[[], Execution] | None
    encoding: SystemEncoding


class SymbolicChecker:
    """Keeps the BDDs and the reachable states of a system from one specification to the next."""

    def __init__(self, system: TransitionSystem, expected: Iterable[Formula] = ()) -> None:
        """The formulas `expected` will be asked, so it may pay to encode their cones at once."""
        self.system, self._budget = system, Budget()
        self._expected = [signal for each in expected for signal in signals_in(each).values()]
        self._whole: SystemEncoding | None = None
        self._latest: SystemEncoding | None = None
        self._has_tried_whole = False

    def charge(self, budget: Budget) -> None:
        """Let this budget pay for the work from now on."""
        self._budget = budget
        for encoding in filter(None, (self._whole, self._latest)):
            encoding.charge(budget)

    def whole(self) -> SystemEncoding:
        self._whole = self._whole or SystemEncoding(self.system, self._budget)
        return self._whole

    def reachable(self) -> int | None:
        """The number of reachable states, if they have been found and it can be printed."""
        whole = self._whole
        count = whole.count(whole.reachable) if whole and whole.is_explored else None
        return count if count is None or count.bit_length() <= _LONGEST_COUNT else None

    def _encoding(self, signals: Collection[int]) -> SystemEncoding:
        """That of a cone that has the signals. A small system is taken whole, to be counted."""
        if not self._has_tried_whole:
            self._has_tried_whole = True
            with self._budget.attempt(_SMALL):
                self.whole().reaches(self.whole().diagrams.false)
        if self._whole and self._whole.is_explored:
            return self._whole
        cone, latest = cone_of_influence(self.system, signals, self._budget), self._latest
        if latest and latest.is_explored and set(cone.variables) <= set(latest.system.variables):
            return latest
        shared = cone_of_influence(self.system, [*signals, *self._expected], self._budget)
        if cone.width >= _MOST_OF * shared.width:
            cone = shared
        if cone is self.system:
            return self.whole()
        if not latest or cone.variables != latest.system.variables:
            self._budget.note(f"{len(cone.variables):,} variables are in the cone of influence")
            latest = self._latest = SystemEncoding(cone, self._budget)
        return latest

    def check(self, formula: Formula, simplify: bool) -> Outcome:
        """Decide a closed state formula, in which E and A range over the fair paths."""
        sees_copies = formula.uses(_SEES_COPIES)
        encoding = self.whole() if sees_copies else self._encoding(signals_in(formula).values())
        core = to_core(negation(formula), "total", self._budget, simplify=False)
        system, goal = self.system, _eventual(core)
        if goal and goal.is_propositional and system.is_total and not system.has_fairness:
            return self._avoids(encoding, system.signal(goal), on_steps=False)
        encoding.graph.forget()
        evaluation = Evaluation(encoding, core, simplify)
        starts, states = encoding.initial & encoding.graph.states, encoding.graph.states
        for way in flatten(Op.OR, core):
            goal = _eventual(way)  # some initial state reaches each of the `states`
            found = evaluation.states(goal, states) if goal else evaluation.states(way, starts)
            if found.satisfiable():
                walk = partial(witness, evaluation, way, starts if goal else found, starts)
                return Outcome(partial(self._execution, encoding, walk), encoding)
        return Outcome(None, encoding)

    def check_invariant(self, atom: Formula) -> Outcome:
        """Decide whether an atom holds in all reachable states, or in all steps from those."""
        bad = -self.system.signal(atom)
        return self._avoids(self._encoding([bad]), bad, atom.is_path)

    def _avoids(self, encoding: SystemEncoding, bad: int, on_steps: bool) -> Outcome:
        true, side = encoding.diagrams.true, SideBudget(self._budget)

        def search() -> Outcome:
            (goal,) = encoding.functions([bad])
            if not (encoding.reaches(true, goal) if on_steps else encoding.reaches(goal)):
                return Outcome(None, encoding)
            return Outcome(partial(self._execution, encoding, partial(walk, goal)), encoding)

        def walk(goal: Diagram) -> Walk:
            relation = encoding.relation
            sources = relation.predecessors(true, true, goal) if on_steps else goal
            stem = shortest_walk(relation, encoding.initial, true, sources)
            return stem.then(one_step(relation, stem.end, true, goal)) if on_steps else stem

        def unroll() -> Steps[Outcome]:
            from qctl.backend.checking.symbolic.unrolling import shortest_violation

            path = yield from shortest_violation(encoding.system, bad, on_steps, side)
            return Outcome(path and partial(self._completed, encoding.system, path), encoding)

        if encoding.is_explored:
            return search()
        race: Race[Outcome] = Race(side)
        race.enter("bounded model checking and induction", unroll(), _SAT_SHARE)
        return race.against(search)

    def _execution(self, encoding: SystemEncoding, find: Callable[[], Walk]) -> Execution:
        encoding.charge(self._budget)
        with self._budget.during("finding a trace"):
            steps, end, looping = find()
        states = [encoding.bits(state) for state in (steps if looping else [*steps, end])]
        path = Execution(states, len(steps) - looping if looping else None)
        return self._completed(encoding.system, _tightened(path))

    def _completed(self, cone: TransitionSystem, path: Execution) -> Execution:
        if cone is self.system:
            return path
        from qctl.backend.checking.symbolic.unrolling import completed

        with self._budget.during("finding a trace"):
            return completed(self.system, cone, path, self._budget)


def _eventual(formula: Formula) -> Formula | None:
    """The state formula f, if this is `EF f`."""
    if formula.op is Op.E and formula.operand.op is Op.F and not formula.operand.operand.is_path:
        return formula.operand.operand
    return None


def _tightened(path: Execution) -> Execution:
    if path.loop is None:
        return path
    from qctl.backend.evidence.lassos import Trace

    first = {state: at for at, state in enumerate(path.states)}
    numbers = [first[state] for state in path.states]
    prefix, loop = Trace(numbers[: path.loop], numbers[path.loop :]).tightened()
    return Execution([path.states[at] for at in (*prefix, *loop)], len(prefix))
