"""A transition system as BDDs: its initial states, its steps, and the states that it reaches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from qctl.backend.checking.symbolic.graph import FairGraph
from qctl.backend.checking.symbolic.order import bit_order
from qctl.backend.checking.symbolic.relation import Relation, Turn, clustered
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.base.solvers.circuit import ON
from qctl.frontend.models.system import Constraint, TransitionSystem

_PATIENCE = 12  # before sifting; with none, NuSMV's example `reactor` took four times as long
_MOST_SHOWN = 2**63 - 1  # states, in a report of progress


class SystemEncoding:
    """Each part is built when first needed, and serves all later questions.

    A limit may stop the work anywhere: the search for reachable states then resumes where it was.
    """

    def __init__(self, system: TransitionSystem, budget: Budget) -> None:
        self.system, self.budget = system, budget
        self.diagrams = Diagrams(0, budget, reordering=True)
        self.diagrams.trust_order(_PATIENCE)
        self.numbers: dict[int, int] = {}  # the BDD variable of each bit
        for block in bit_order(system, budget):
            bits = [bit for v, at in block for bit in (v.now[at], *v.later[at : at + 1])]
            self.numbers.update(zip(bits, self.diagrams.add(len(bits)), strict=True))
        self._bits = {self.numbers[bit]: bit for each in system.variables for bit in each.now}
        self._spare: list[range] = []
        self._search: tuple[Diagram, Diagram] | None = None  # the states so far, and the newest

    def charge(self, budget: Budget) -> None:
        """Let another budget pay from now on."""
        self.budget = budget
        self.diagrams.charge(budget)

    def bits(self, variables: Iterable[int]) -> frozenset[int]:
        """The bits of the state and of the inputs, among some variables of the BDDs."""
        return frozenset(self._bits[each] for each in variables if each in self._bits)

    def spare(self, count: int) -> list[tuple[int, int]]:
        """Variables for further bits of a state and of the next. Each call gives the same ones."""
        while len(self._spare) < count:
            self._spare.append(self.diagrams.add(2))
        return [(now, later) for now, later in self._spare[:count]]

    def functions(self, signals: Sequence[int]) -> list[Diagram]:
        """The BDD of each signal. That of an inner gate is dropped after its last use."""
        net, diagrams = self.system.netlist, self.diagrams
        numbers = sorted(net.cone(signals))
        last_use = {abs(operand): number for number in numbers for operand in net.operands(number)}
        last_use |= dict.fromkeys(map(abs, signals), 0)
        built = {ON: diagrams.true}

        def function(signal: int) -> Diagram:
            return built[signal] if signal > 0 else ~built[-signal]

        for number in self.budget.each(numbers):
            if number not in last_use:  # it is inside a multiplexer
                continue
            operands = net.operands(number)
            parts = [function(operand) for operand in operands]
            if number in net.multiplexers:
                built[number] = parts[0].ite(parts[1], parts[2])
            elif len(parts) == 2:
                built[number] = parts[0] & parts[1]
            else:
                built[number] = diagrams.all(parts) if parts else self._variable(number)
            for operand in map(abs, operands):
                if last_use[operand] == number and operand != ON:
                    built.pop(operand, None)
        return [function(signal) for signal in signals]

    def _variable(self, bit: int) -> Diagram:
        return self.diagrams.variables[self.numbers[bit]]

    def _conjuncts(self, constraints: Iterable[Constraint]) -> list[Diagram]:
        net = self.system.netlist
        return self.functions(list(net.conjuncts(signal for signal, _ in constraints)))

    @cached_property
    def initial(self) -> Diagram:
        return self.diagrams.all(self._conjuncts(self.system.initial))

    @cached_property
    def relation(self) -> Relation:
        numbers, variables = self.numbers, self.system.variables
        pairs = (pair for each in variables for pair in zip(each.now, each.later, strict=False))
        later = {numbers[now]: numbers[then] for now, then in pairs}
        inputs = [numbers[bit] for each in variables if each.is_input for bit in each.now]
        with self.budget.during("encoding the steps"):
            clusters = clustered(self.diagrams, self._conjuncts(self.system.steps), later.values())
            nodes = sum(cluster.node_count() for cluster in clusters)
            self.budget.size(bits=len(later), clusters=len(clusters), nodes=nodes)
        return Relation(self.diagrams, clusters, later, inputs, list(self._turns()))

    def _turns(self) -> Iterator[Turn]:
        system, numbers = self.system, self.numbers
        if system.scheduler is None or system.scheduler not in system.variables:
            return
        bits = [numbers[bit] for bit in system.scheduler.now]
        for process in range(len(system.scheduler.values)):
            chosen = (bit for place, bit in enumerate(bits) if process >> place & 1)
            others = (v for v in system.variables if process not in system.movers.get(v, [process]))
            unchanged = [numbers[bit] for variable in others for bit in variable.now]
            self.budget.spend(len(system.variables))
            yield Turn(self.diagrams.cube(chosen, bits), unchanged)

    @property
    def is_explored(self) -> bool:
        return self._search is not None and not self._search[1].satisfiable()

    def reaches(self, goal: Diagram, steps: Diagram | None = None) -> bool:
        """Whether a state of `goal` is reachable; with `steps`, one that can take such a step."""

        def is_met(states: Diagram) -> bool:
            states &= goal
            if steps is not None:
                states = relation.successors(states, steps)
            return states.satisfiable()

        relation = self.relation
        reached, newest = self._search = self._search or (self.initial, self.initial)
        if is_met(reached):
            return True
        if self.is_explored:
            return False
        with self.budget.during("finding the reachable states"):
            search = relation.spreading(reached, self.diagrams.true, True, newest)
            for rounds, (reached, newest) in enumerate(search, 1):
                self._search = reached, newest
                if rounds.bit_count() == 1 and self.budget.progress is not None:
                    self.budget.states = min(self.count(reached), _MOST_SHOWN)
                if is_met(newest):
                    return True
            self.budget.states = 0
            self.budget.size(rounds=rounds, nodes=reached.node_count())
        return False

    @cached_property
    def reachable(self) -> Diagram:
        self.reaches(self.diagrams.false)
        assert self._search is not None
        return self._search[0]

    def count(self, states: Diagram) -> int:
        return self.diagrams.count(states, self.relation.later)

    @cached_property
    def deadlocks(self) -> Diagram:
        """The reachable states without a successor."""
        if self.system.is_total:
            return self.diagrams.false
        return self.reachable & ~self.relation.predecessors(self.diagrams.true, self.reachable)

    @cached_property
    def graph(self) -> FairGraph:
        """The reachable states in which a fair path starts."""
        system = self.system
        justice = self.functions(system.justice)
        compassion = [(p, q) for p, q in map(self.functions, system.compassion)]
        states = self.reachable
        if justice or compassion or self.deadlocks.satisfiable():
            with self.budget.during("finding the fair states"):
                states = FairGraph(self.relation, states, justice, compassion).always(states)
        return FairGraph(self.relation, states, justice, compassion)
