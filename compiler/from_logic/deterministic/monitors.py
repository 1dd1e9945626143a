"""From LTL to a deterministic Emerson–Lei automaton, as a product of small monitors.

The formula is normalised into a Boolean combination of recurrence and persistence formulas. That
combination becomes the acceptance condition, and each part gets a monitor; a part and its negation
share one. A monitor is the subset construction on the part's universal automaton (clauses.py),
with a latch for each clause, so the subsets are never listed.

A recurrence formula holds if no thread of clauses reaches `false`, and none stays for ever among
the clauses that have only guarantee formulas. (A thread that avoids those keeps some G or R for
ever, and so satisfies it.) A latch remembers the first kind of failure. For the second, each
component of such clauses has a mark, shown whenever all the threads that were in it have left
(Miyano and Hayashi). `F G f`, for a safety formula f, is monitored as `G f` that starts again after
each violation: it holds exactly if the violations come to an end.
"""

from __future__ import annotations

from collections.abc import Iterable

from qctl.base.games.conditions import (
    ALWAYS,
    NEVER,
    Acceptance,
    Condition,
    all_of,
    inf,
)
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import Recursive, descendants, each, fold, run
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.compiler.automata.latched import Latched
from qctl.compiler.from_logic.deterministic.clauses import Clause, ClauseTransitions, Owed
from qctl.compiler.from_logic.deterministic.lookback import looking_back
from qctl.frontend.formulas.hierarchy import Hierarchy, is_limit
from qctl.frontend.formulas.syntax import PAST, Formula, Op, conjunction, flatten


def has_monitors(path: Formula, budget: Budget) -> bool:
    """Whether `deterministic` takes an LTL formula: no future operator is below a past one."""
    level = Hierarchy(budget).level
    return all(level(part).present for part in descendants(path) if part.op in PAST)


def deterministic(
    path: Formula, bdd: Diagrams, budget: Budget, signals: Iterable[str] = ()
) -> Latched:
    """The deterministic automaton of an LTL formula in negation normal form.

    Needs `has_monitors`. It reads the formula's propositions and `signals`, as new variables of
    `bdd`. There may be exponentially many latches, as there must be; for the usual specifications
    there is about one for each temporal operator.
    """
    with budget.during("determinisation"):
        monitors = _Monitors(bdd, budget)
        for name in (*(part.name for part in descendants(path) if part.op is Op.PROP), *signals):
            if name not in monitors.signals:
                (monitors.signals[name],) = bdd.add(1)
        acceptance = run(monitors.acceptance(monitors.hierarchy.normal(path)))
        marks = tuple(monitors.marks)
        budget.size(latches=len(monitors.updates), marks=len(marks))
    condition = Condition("emerson-lei", len(marks), acceptance)
    return Latched(bdd, monitors.signals, monitors.updates, marks, condition, monitors.lasting)


class _Monitors:
    def __init__(self, bdd: Diagrams, budget: Budget) -> None:
        self._bdd = bdd
        self.hierarchy, self._budget = Hierarchy(budget), budget
        self._clauses = ClauseTransitions(bdd, self.hierarchy, self._letters, budget)
        self.signals: dict[str, int] = {}
        self.updates: dict[int, Diagram] = {}
        self.marks: dict[Diagram, int] = {}
        self.lasting: dict[int, int] = {}
        self._meanings: dict[Formula, Diagram] = {}
        self._delayed: dict[Diagram, Diagram] = {bdd.false: bdd.false}
        self._acceptances: dict[Formula, Acceptance] = {}
        self._recurrences: dict[frozenset[Formula], Acceptance] = {}

    def acceptance(self, formula: Formula) -> Recursive[Acceptance]:
        """The condition that holds where a normal formula does. It adds the monitors needed."""
        if formula not in self._acceptances:
            if self._is_direct(formula):
                result = self._recurrence(flatten(Op.AND, formula))
            elif formula.op is Op.AND:
                parts = flatten(Op.AND, formula)
                direct = [part for part in parts if self._is_direct(part)]
                others = (part for part in parts if not self._is_direct(part))
                rest = yield from each(map(self.acceptance, others))
                result = all_of([self._recurrence(direct), *rest])
            elif is_limit(formula) and formula.op is Op.F:
                result = self._stabilising(looking_back(formula).operand)
            else:
                result = ~(yield self.acceptance(self.hierarchy.negated(formula)))
            self._acceptances[formula] = result
        return self._acceptances[formula]

    def _is_direct(self, formula: Formula) -> bool:
        """Whether to monitor a part itself, rather than its negation or its operands."""
        level = self.hierarchy.level(formula)
        if level.guarantee:
            return level.safety
        return level.recurrence and formula.op not in (Op.AND, Op.OR) and not is_limit(formula)

    def _recurrence(self, conjuncts: list[Formula]) -> Acceptance:
        key = frozenset(conjuncts)
        if key not in self._recurrences:
            formula = conjunction(map(looking_back, conjuncts))
            graph, active, violation = self._subsets(formula, restart=False)
            tests = [~self._ever(violation)]
            owing = dict.fromkeys(clause for clause in graph if self._is_guarantee(clause))
            for component in components(
                owing, lambda c: filter(owing.__contains__, graph[c]), self._budget
            ):
                if len(component) > 1 or component[0] in graph[component[0]]:
                    left = self._all_left(component, graph, active)
                    tests.append(self._often(left))
            self._recurrences[key] = all_of(tests)
        return self._recurrences[key]

    def _stabilising(self, always: Formula) -> Acceptance:
        """The condition of `F always`."""
        return ~self._often(self._subsets(always, restart=True)[2])

    def _is_guarantee(self, clause: Clause) -> bool:
        return all(self.hierarchy.level(part).guarantee for part in self._clauses.members(clause))

    def _subsets(
        self, formula: Formula, restart: bool
    ) -> tuple[dict[Clause, Owed], dict[Clause, Diagram], Diagram]:
        """Add a latch for each clause that the formula can come to owe.

        Gives their transitions, when each is owed, and the steps that violate one. With
        `restart`, for a formula `G f`, such a step drops all that is owed.
        """
        bdd, false = self._bdd, self._clauses.false
        initial = self._clauses.of(formula)
        graph: dict[Clause, Owed] = {}
        arriving: dict[Clause, list[tuple[Clause, Diagram]]] = {}
        pending = initial[::-1]
        while pending:
            if (clause := pending.pop()) not in graph:
                graph[clause] = self._clauses.transition(clause)
                for target, guard in graph[clause].items():
                    arriving.setdefault(target, []).append((clause, guard))
                pending += (target for target in reversed(graph[clause]) if target != false)
        always = {c for c in initial if restart or graph[c].get(c) == bdd.true}
        latches = {c: self._latch() for c in arriving if c != false and c not in always}
        active = {c: bdd.variables[latches[c]] if c in latches else bdd.false for c in graph}
        for clause in initial:
            active[clause] |= bdd.true if clause in always else ~self._delay(bdd.true)

        def owed(clause: Clause) -> Diagram:
            return bdd.any(active[source] & guard for source, guard in arriving.get(clause, ()))

        violation = owed(false)
        for clause, latch in latches.items():
            self.updates[latch] = owed(clause) & ~violation if restart else owed(clause)
        return graph, active, violation

    def _all_left(
        self, component: list[Clause], graph: dict[Clause, Owed], active: dict[Clause, Diagram]
    ) -> Diagram:
        """Steps that recur exactly if every thread leaves a component of clauses."""
        bdd = self._bdd
        if len(component) == 1:
            (clause,) = component
            return ~(active[clause] & graph[clause][clause])

        def staying(threads: dict[Clause, Diagram], target: Clause) -> Diagram:
            return bdd.any(threads[c] & graph[c][target] for c in component if target in graph[c])

        latches = {clause: self._latch() for clause in component}
        watched = {clause: bdd.variables[latch] for clause, latch in latches.items()}
        remaining = {clause: staying(watched, clause) for clause in component}
        gone = ~bdd.any(remaining.values())
        for clause, latch in latches.items():
            self.updates[latch] = remaining[clause] | (gone & staying(active, clause))
        return gone

    def _letters(self, formula: Formula) -> Diagram:
        """Where a formula without future operators holds. A past operator takes a latch."""
        return fold(formula, self._combine, self._meanings)

    def _combine(self, formula: Formula, operands: list[Diagram]) -> Diagram:
        bdd, op = self._bdd, formula.op
        if op is Op.PROP:
            return bdd.variables[self.signals[formula.name]]
        if op is Op.NOT:
            return ~operands[0]
        if op not in PAST:
            return bdd.all(operands) if op in (Op.AND, Op.TRUE) else bdd.any(operands)
        if op in (Op.Y, Op.O, Op.S):
            return self._past(op is Op.Y, operands)
        return ~self._past(op is Op.Z, [~operand for operand in operands])

    def _past(self, one_step: bool, operands: list[Diagram]) -> Diagram:
        """Y of the operand, or else O or S of the operands."""
        *first, last = operands
        if one_step:
            return self._delay(last)
        latch = self._latch()
        self.updates[latch] = last | self._bdd.all([*first, self._bdd.variables[latch]])
        return self.updates[latch]

    def _latch(self) -> int:
        (latch,) = self._bdd.add(1)
        return latch

    def _delay(self, value: Diagram) -> Diagram:
        """The value one step ago, and false at the start."""
        if value not in self._delayed:
            latch = self._latch()
            self.updates[latch], self._delayed[value] = value, self._bdd.variables[latch]
        return self._delayed[value]

    def _often(self, steps: Diagram) -> Acceptance:
        """The condition that such steps are taken infinitely often."""
        if steps.valid() or not steps.satisfiable():
            return ALWAYS if steps.valid() else NEVER
        return inf(self.marks.setdefault(steps, len(self.marks)))

    def _ever(self, steps: Diagram) -> Acceptance:
        """The condition that such a step is taken."""
        if not steps.satisfiable():
            return NEVER
        latch = self._latch()
        self.updates[latch] = self._bdd.variables[latch] | steps
        self.lasting[len(self.marks)] = latch
        return self._often(self._bdd.variables[latch])
