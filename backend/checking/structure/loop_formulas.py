"""Satisfiability of monotone circuits with cycles, whose meaning is a parity game.

Once the inputs have values, the circuit is a game: Even chooses at a disjunction, Odd at a
conjunction, and a signal holds if Even wins from it. The clauses say only that a true signal has
the true operands that it needs. That is enough where all cycles accept. Elsewhere a model may be
circular, as when `EF p` holds all along a loop without p.

So each model is checked by solving the game on its true signals. Suppose that Odd wins, and let L
be a strongly connected set of signals under Odd's strategy. Whatever the inputs are, Even can win
from L only by leaving it at a disjunction. That is a clause, the *loop formula* of L, and the model
breaks it if L is a bottom component. So no solution is lost, and no model comes twice. For least
fixpoints this is Lin and Zhao's method ("ASSAT: computing answer sets of a logic program by SAT
solvers"); fixing Odd's strategy extends it to any priorities. Where they keep coming, a linear
fixpoint is encoded exactly instead (`simple_paths`).
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from qctl.backend.checking.structure.simple_paths import simple_path
from qctl.base.games.arena import EVEN, LATE, ODD, Arena
from qctl.base.games.zielonka import solve
from qctl.base.graphs.cycles import components
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.circuit import ON, Circuit
from qctl.base.solvers.sat import Cadical

_Vertex: TypeAlias = tuple[int, int, Sequence[int]]  # owner, priority, operands


class Assignment(NamedTuple):
    """Values of the inputs under which the signals `won` hold, provided that the `assumed` do."""

    true: set[int]
    won: list[int]
    assumed: list[int]


@dataclass(eq=False)
class _Linear:
    """A rejecting component in which each conjunction has one operand inside."""

    choices: dict[int, Sequence[int]]
    users: list[tuple[int, Sequence[int]]] = field(default_factory=list)  # each with its choices
    failures: int = 0  # models that were circular in it, since the last `simple_path`


class CyclicCircuit(Circuit):
    """A circuit that is built and encoded only as far as the goals reach."""

    def __init__(self, solver: Cadical, budget: Budget) -> None:
        super().__init__()
        self._solver, self._budget = solver, budget
        self._delayed: dict[int, tuple[int, Callable[[], int]]] = {}
        self._consequences: dict[int, list[int]] = {}
        self._encoded: set[int] = set()
        self._checked: dict[int, _Vertex] = {}  # what reaches a rejecting cycle or an assumption
        self._linear: dict[int, _Linear] = {}  # by signal
        self.met: list[int] = []  # the assumptions, as the encoding reaches them
        solver.configure(
            {"stabilizeonly": 1}
        )  # with rare restarts, long paths come 3 times as soon
        solver.add_clause([ON])

    def delayed(self, priority: int, definition: Callable[[], int]) -> int:
        """A signal that equals `definition()`, which may mention it."""
        signal = self.variable()
        self._delayed[signal] = priority, definition
        return signal

    def assumption(self) -> int:
        """A signal whose meaning the caller checks, and narrows down by `constrain`."""
        signal = self.variable()
        self._consequences[signal] = []
        return signal

    def constrain(self, assumption: int, consequence: int) -> None:
        """The assumption, which has been `met`, may hold only if `consequence` does."""
        self.encode([consequence])
        self._consequences[assumption].append(consequence)
        self._require(assumption, [consequence])

    def encode(self, signals: Iterable[int]) -> None:
        """Give the solver the clauses of all that `signals` reach."""
        vertices: dict[int, _Vertex] = {}

        def new_operands(signal: int) -> list[int]:
            vertices[signal] = vertex = self._vertex(signal)
            return list(filter(self._is_new, self._budget.each(vertex[2])))

        for component in components(filter(self._is_new, signals), new_operands, self._budget):
            self._encode_component({signal: vertices.pop(signal) for signal in component})

    def _is_new(self, signal: int) -> bool:
        return signal not in self._encoded and (
            signal in self.gates or signal in self._delayed or signal in self._consequences
        )

    def _vertex(self, signal: int) -> _Vertex:
        if signal in self._delayed:
            priority, definition = self._delayed[signal]
            return EVEN, priority, (definition(),)
        if signal in self._consequences:
            self.met.append(signal)
            self._checked[signal] = ODD, LATE, self._consequences[signal]
            return self._checked[signal]
        is_and, operands = self.gates[signal]
        return ODD if is_and else EVEN, LATE, operands

    def _encode_component(self, vertices: dict[int, _Vertex]) -> None:
        self._encoded.update(vertices)
        first = next(iter(vertices))
        doubtful = False
        if len(vertices) > 1 or first in vertices[first][2]:
            parities = {p % 2 for _, p, _ in vertices.values() if p != LATE}
            doubtful = 1 in parities
            if parities == {1} and all(owner == EVEN for owner, _, _ in vertices.values()):
                # Plain reachability: Even wins everywhere in the component if some exit is won.
                exits = [s for _, _, ways in vertices.values() for s in ways if s not in vertices]
                vertices = dict.fromkeys(vertices, (EVEN, LATE, (first,)))
                vertices[first], doubtful = (EVEN, LATE, list(dict.fromkeys(exits))), False
            elif parities == {1}:
                self._note_if_linear(vertices)
        checked = self._checked.keys()
        for signal, (owner, _, operands) in vertices.items():
            doubtful = doubtful or not checked.isdisjoint(operands)
            for choices in (operands,) if owner == EVEN else zip(operands):
                self._require(signal, choices)
        if doubtful:
            self._checked |= vertices

    def _note_if_linear(self, vertices: dict[int, _Vertex]) -> None:
        linear = _Linear({})
        for signal, (owner, _, operands) in vertices.items():
            linear.choices[signal] = [o for o in operands if owner == EVEN or o in vertices]
            if owner == ODD and len(linear.choices[signal]) > 1:
                return
        self._linear |= dict.fromkeys(vertices, linear)

    def _require(self, signal: int, choices: Sequence[int]) -> None:
        """Add the clause that `signal` needs one of `choices`."""
        self._solver.add_clause([-signal, *choices])
        if self._linear:
            for linear in dict.fromkeys(filter(None, map(self._linear.get, choices))):
                if signal not in linear.choices:
                    linear.users.append((signal, choices))

    def satisfy(self, goals: Sequence[int]) -> Generator[None, None, Assignment | None]:
        """Inputs under which some of the encoded `goals` hold, or None. It pauses often."""
        wanted = self.variable()
        self._require(wanted, goals)
        while (yield from self._solver.deciding([wanted])):
            true = set(self._solver.get_model())
            if assignment := self._check([goal for goal in goals if goal in true], true):
                self._solver.add_clause([-wanted])
                return assignment
            yield
        return None

    def _check(self, goals: list[int], true: set[int]) -> Assignment | None:
        """Solve the game on the true signals, and add loop formulas where Odd wins."""
        checked = self._checked
        numbers = Numbering((goal for goal in goals if goal in checked), self._budget)
        signals = numbers.keys
        vertices: list[_Vertex] = []
        for signal in self._budget.each(signals):  # it grows
            owner, priority, operands = checked[signal]
            ways = [operand for operand in self._budget.scan(operands) if operand in true]
            if owner == EVEN and not all(way in checked for way in ways):
                owner, ways = ODD, []  # Even has a move that needs no check
            vertices.append((owner, priority, [numbers(way) for way in ways if way in checked]))
        solution = solve(Arena.build(vertices), self._budget)
        winners, strategy = solution.winners, solution.strategy

        def moves(vertex: int) -> Sequence[int]:
            owner, _, ways = vertices[vertex]
            return (strategy[vertex],) if owner == winners[vertex] else ways

        circular: dict[_Linear | None, None] = {}
        lost = (vertex for vertex, winner in enumerate(winners) if winner == ODD)
        for loop in components(lost, moves, self._budget):
            if len(loop) > 1 or loop[0] in moves(loop[0]):
                self._add_loop_formula([signals[vertex] for vertex in loop])
                circular[self._linear.get(signals[loop[0]])] = None
        for linear in filter(None, circular):
            self._count_failure(linear)
        won = [goal for goal in goals if goal not in checked or winners[numbers(goal)] == EVEN]
        played = components((numbers(goal) for goal in won if goal in checked), moves, self._budget)
        reached = (signals[vertex] for component in played for vertex in component)
        assumed = [signal for signal in reached if signal in self._consequences]
        return Assignment(true, won, assumed) if won else None

    def _count_failure(self, linear: _Linear) -> None:
        """Encode the component exactly, once that costs no more than its failures have."""
        linear.failures += 1
        if linear.failures > len(linear.users):
            first = self.variable()
            for user, choices in linear.users:
                for clause in simple_path(user, choices, linear.choices, self.variable):
                    self._solver.add_clause(clause)
            # A solver that sets these at will is busy with loops far from the path.
            self._solver.set_phases([-new for new in range(first + 1, self.variable())])
            linear.users, linear.failures = [], 0

    def _add_loop_formula(self, loop: list[int]) -> None:
        inside, entered = set(loop), self.variable()
        exits: dict[int, None] = {}
        for signal in loop:
            owner, _, operands = self._checked[signal]
            self._solver.add_clause([-signal, entered])
            if owner == EVEN:
                exits |= {way: None for way in self._budget.scan(operands) if way not in inside}
        self._solver.add_clause([-entered, *exits])
