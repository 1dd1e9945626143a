"""The emptiness game (Laroussinie and Markey, Theorem 28), whole or built piece by piece.

At a position, which is a state of a non-alternating automaton, Even picks a letter and a move, and
Odd picks one of the successors that the move asks for. A play is thus one branch of a run, and Even
wins it if it is accepting. Her winning strategy, read as a Kripke structure, is an accepted tree.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from qctl.base.games import emerson_lei
from qctl.base.games.arena import EVEN, LATE, ODD, Arena, Solution
from qctl.base.games.conditions import Condition
from qctl.base.games.emerson_lei import Memory
from qctl.base.games.rabin import plan_from
from qctl.base.games.zielonka import solve
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.compiler.automata.automaton import LEAF, Trees
from qctl.compiler.automata.guards import Guard
from qctl.compiler.automata.table import ACCEPT, Choice, Nonalternating, SuccessorTuple, targets
from qctl.frontend.models.kripke import Kripke

# A choice among (position, colour), and the number of distinct successors that must make it.
Children: TypeAlias = tuple[Choice, int]
# A move's letter. Few moves end up in a witness, so it may be a function that finds one.
_Letter: TypeAlias = Sequence[str] | Callable[[], Sequence[str]]
# From a vertex and Even's memory, the next vertex if it is hers to choose, and the next memory.
_Strategy: TypeAlias = Callable[[int, Memory], tuple[int, Memory]]


class _Move(NamedTuple):
    letter: _Letter
    children: tuple[tuple[int, int], ...]  # a vertex for each choice, and its count
    directions: Sequence[int]


class EmptinessGame:
    """Positions are numbers. One is `unfinished` while it may have moves yet to be added.

    As in a table, a vertex's colour is a priority, or under a `condition` a set of marks.
    """

    def __init__(self, trees: Trees, budget: Budget, condition: Condition | None = None) -> None:
        self._trees, self._budget, self._condition = trees, budget, condition
        self._colourless = LATE if condition is None else 0
        self.unfinished: set[int] = set()
        self.vertices: list[tuple[int, int, list[int]]] = []  # owner, colour, successors
        self._positions: dict[int, dict[int, _Move]] = {}  # the moves, by the vertex they lead to
        self._challenges: dict[tuple[tuple[int, int], ...], int] = {}
        self._choices: dict[Choice, int] = {}

    @classmethod
    def of(
        cls, table: Nonalternating, letter: Callable[[Guard], Sequence[str]] | None = None
    ) -> EmptinessGame:
        """The whole game, whose positions are the rows. `letter` picks a letter from a guard."""
        guards, trees = table.space.guards, table.trees
        letter, total = letter or guards.letter, trees.kind == "total"
        game = cls(trees, table.space.budget, table.condition)
        for _ in table.rows:
            game.add_position()
        for position, row in enumerate(table.rows):
            for demand, guard in row.items():
                steps: dict[int, tuple[int, int]] = {}
                if not isinstance(demand, SuccessorTuple):  # a total tree needs one successor
                    is_free = total and not demand.required
                    children = [(tuple(targets(demand)), 1)] if is_free else list(demand.required)
                else:
                    if total:
                        steps = dict(demand.steps)
                    elif (last := guard & guards.variable(LEAF)).satisfiable():
                        guard = last
                    else:
                        steps = dict.fromkeys(range(trees.arity or 0), ACCEPT) | dict(demand.steps)
                    children = [((target,), 1) for target in steps.values()]
                game.add_move(position, partial(letter, guard), children, tuple(steps))
        return game

    def __len__(self) -> int:
        return len(self.vertices)

    def add_position(self) -> int:
        position = self._vertex(EVEN, [])
        self._positions[position] = {}
        self.unfinished.add(position)
        return position

    def add_move(
        self,
        position: int,
        letter: _Letter,
        children: Sequence[Children],
        directions: Sequence[int] = (),
    ) -> None:
        """On ranked trees, `children` has one successor for each direction, or each listed one."""
        counted = tuple(
            [(self.choice(choice), count) for choice, count in self._budget.each(children)]
        )
        if counted not in self._challenges:
            ways = [vertex for vertex, _ in counted]  # Odd needs no vertex to pick the only one
            self._challenges[counted] = ways[0] if len(ways) == 1 else self._vertex(ODD, ways)
        vertex, moves = self._challenges[counted], self._positions[position]
        if vertex not in moves:
            moves[vertex] = _Move(letter, counted, directions or range(len(counted)))
            self.vertices[position][2].append(vertex)

    def lose(self, position: int) -> None:
        """Take all moves from a position that is known to be lost."""
        self.unfinished.discard(position)
        self.vertices[position][2].clear()

    def _vertex(self, owner: int, successors: list[int], colour: int | None = None) -> int:
        self.vertices.append((owner, self._colourless if colour is None else colour, successors))
        return len(self.vertices) - 1

    def choice(self, choice: Choice) -> int:
        """The vertex at which Even picks one of these positions, and its colour is shown."""
        if choice not in self._choices:
            if len(choice) == 1:
                position, colour = choice[0]
                finite = self._trees.kind == "finite"  # so that Even must end every play
                vertex = self._vertex(EVEN, [position], 1 if finite else colour)
            else:
                vertex = self._vertex(EVEN, [self.choice((one,)) for one in choice])
            self._choices[choice] = vertex
        return self._choices[choice]

    def solve(self, hopeful: bool = False) -> Solution:
        """The parity game so far; if `hopeful`, Even also wins at every unfinished position."""
        assert self._condition is None
        vertices = list(self.vertices)
        for position in self.unfinished if hopeful else ():
            vertices[position] = ODD, LATE, []
        return solve(Arena.build(self._budget.scan(vertices)), self._budget)

    def won(self) -> list[bool]:
        """For each vertex, whether Even wins from it."""
        if self._condition is None:
            return [winner == EVEN for winner in self.solve().winners]
        plan = emerson_lei.winning_plan(self._marked(), self._condition, self._budget)
        return [vertex in plan for vertex in range(len(self))]

    def find_tree(self, root: int) -> Callable[[], Kripke] | None:
        """A function that builds a witness, or None if Even loses from the vertex `root`."""
        if self._condition is None:
            solution = self.solve()
            return partial(self.witness, root, solution) if solution.winners[root] == EVEN else None
        plan = plan_from(root, self._marked(), self._condition, self._budget)
        return plan and (lambda: self._tree(root, partial(emerson_lei.follow, plan())))

    def _marked(self) -> list[emerson_lei.Vertex]:
        return [emerson_lei.Vertex(*vertex) for vertex in self.vertices]

    def in_doubt(self, roots: list[int], sure: Solution, hoped: Solution) -> dict[int, bool]:
        """The undecided positions that `roots` depend on, and whether each has a move with hope."""
        found = {}
        seen = {root for root in roots if sure.winners[root] != hoped.winners[root]}
        stack = sorted(seen)
        for vertex in self._budget.drain(stack):
            ways = [way for way in self.vertices[vertex][2] if hoped.winners[way] == EVEN]
            if vertex in self._positions:
                found[vertex] = bool(ways)
            stack += (way for way in ways if way not in seen and sure.winners[way] != EVEN)
            seen.update(ways)
        return found

    def witness(self, root: int, solution: Solution) -> Kripke:
        """The structure that follows Even's strategy from a vertex that she wins."""
        return self._tree(root, lambda vertex, memory: (solution.strategy[vertex], memory))

    def _tree(self, root: int, follow: _Strategy) -> Kripke:
        """A state for each position and memory, copied as often as one node needs it."""

        def entered(vertex: int, memory: Memory) -> tuple[int, Memory]:
            while vertex not in self._positions:
                vertex, memory = follow(vertex, memory)
            return vertex, memory

        arity = self._trees.arity or 0
        states, letters, edges = Numbering([(entered(root, ()), 0)], self._budget), [], []
        for number, ((position, memory), _) in enumerate(states):
            challenge, memory = follow(position, memory)
            letter, children, directions = self._positions[position][challenge]
            if len(children) != 1:
                memory = follow(challenge, memory)[1]
            letters.append([n for n in (letter() if callable(letter) else letter) if n != LEAF])
            copies: Counter[tuple[int, Memory]] = Counter()
            successors: list[int] = []
            for vertex, count in children:
                child = entered(vertex, memory)
                successors += [states((child, copies[child] + copy)) for copy in range(count)]
                copies[child] += 0 if arity else count
            if arity and self._trees.kind == "total":  # where no state is sent, any subtree will do
                sent = dict(zip(directions, successors, strict=True))
                successors = [sent.get(direction, number) for direction in range(arity)]
            edges.append([(str(way) if arity > 1 else None, s) for way, s in enumerate(successors)])
        return Kripke.build(dict.fromkeys(n for letter in letters for n in letter), letters, edges)
