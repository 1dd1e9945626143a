"""`exists names. A path` on a model, as a game on BDDs in which the automaton is never listed.

The deterministic automaton of the path formula is non-alternating on trees, so the quantifier only
lets Even pick its letter (Laroussinie and Markey, Proposition 4 and Theorem 10). In a round of the
membership game, Odd then picks a successor, and Even labels it. All that matters of a state are its
labels and its *class*, which is its set of successors. So Odd's move is those two in bits, and some
more latches keep the class for the next round.
"""

from __future__ import annotations

from collections.abc import Sequence

from qctl.base.games.arena import EVEN, ODD
from qctl.base.games.symbolic import SymbolicGame, solve
from qctl.base.graphs.bitsets import mask, members
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.budget import Budget
from qctl.base.solvers.bdd import Diagram, Diagrams
from qctl.compiler.from_logic.deterministic.monitors import deterministic
from qctl.frontend.formulas.syntax import Formula
from qctl.frontend.models.kripke import Kripke


class LabellingGame:
    """The game from each of the `starts` of a total model, solved.

    Even sets the propositions `names`, and the `auxiliary` ones, which are no part of the evidence.
    """

    def __init__(
        self,
        names: list[str],
        auxiliary: list[str],
        path: Formula,
        model: Kripke,
        starts: Sequence[int],
        budget: Budget,
    ) -> None:
        self._names, self._model, self._starts, self._budget = names, model, starts, budget
        hidden = dict.fromkeys([*names, *auxiliary])
        classes = Numbering([frozenset(starts)], budget)  # first, that of a root above the starts
        class_of: dict[int, int] = {}
        for successors in classes:
            for state in sorted(budget.scan(successors) - class_of.keys()):
                class_of[state] = classes(frozenset(model.successors(state)))
        bdd = self._bdd = Diagrams(0, budget, reordering=True)
        bits = [bdd.add(2) for _ in range((len(classes) - 1).bit_length())]
        kept, picked = [pair[0] for pair in bits], [pair[1] for pair in bits]
        automaton = deterministic(path, bdd, budget, hidden)
        self._signals = automaton.signals
        read = {n: variable for n, variable in automaton.signals.items() if n not in hidden}
        true = {state: [picked[at] for at in members(c)] for state, c in class_of.items()}
        for name, variable in read.items():
            for state in filter(true.__contains__, model.labels.get(name, ())):
                true[state].append(variable)
        choices = [*picked, *read.values()], [automaton.signals[name] for name in hidden]
        self._picks = {state: bdd.cube(variables, choices[0]) for state, variables in true.items()}
        moves = bdd.any(
            bdd.cube((kept[at] for at in members(number)), kept)
            & bdd.any(self._picks[state] for state in sorted(successors))
            for number, successors in enumerate(classes)
        )
        updates = automaton.updates | {latch: bdd.variables[bit] for latch, bit in bits}
        self._game = SymbolicGame(
            bdd, updates, ODD, choices, moves, automaton.marks, automaton.condition
        )
        self._regions = solve(self._game, budget, everywhere=True)

    def values(self) -> bytearray:
        """For each state, 1 if it is a start at which the formula holds."""
        game, values = self._game, bytearray(len(self._model))
        won = game.into(self._regions.states[EVEN]).restrict(game.start).exists(game.second)
        for state in self._starts:
            values[state] = self._picks[state].imp(won).valid()
        return values

    def labels(self) -> Kripke:
        """Even's strategy from the one start, as a tree whose i-th child is on the i-th edge."""
        from qctl.base.games.symbolic_strategy import strategy
        from qctl.compiler.automata.machines import SymbolicMachine

        chosen, updates = strategy(self._game, self._regions, EVEN, self._budget)
        outputs = {name: chosen[self._signals[name]] for name in self._names}
        machine = SymbolicMachine(self._bdd, {}, outputs, updates, chosen).trimmed()
        nodes: Numbering[tuple[int, int]] = (
            Numbering()
        )  # a state, and what the functions gave there
        residues: dict[int, list[Diagram]] = {}
        children: dict[tuple[int, int], int] = {}

        def child(memory: int, state: int) -> int:
            if memory not in residues:
                residues[memory] = machine.functions(machine.state(memory))
            if (memory, state) not in children:
                values = (residue.restrict(self._picks[state]) for residue in residues[memory])
                outcome = mask(at for at, value in enumerate(values) if value.valid())
                children[memory, state] = nodes((state, outcome))
            return children[memory, state]

        (start,) = self._starts
        child(0, start)
        letters, edges = [], []
        for state, outcome in nodes:
            successors = self._budget.each(self._model.successors(state))
            letters.append([name for at, name in enumerate(self._names) if outcome >> at & 1])
            memory = outcome >> len(outputs)
            edges.append([(str(way), child(memory, to)) for way, to in enumerate(successors)])
        return Kripke.build(self._names, letters, edges)
