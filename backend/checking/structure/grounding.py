"""The membership game of an automaton as a circuit, whose inputs are the labels of the states.

`EF f` and `AG f` have one value on each strongly connected component of the model, since a player
can walk to any state of it. So they get one signal for each component, and no cycle.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

from qctl.backend.checking.structure.loop_formulas import CyclicCircuit
from qctl.backend.checking.structure.matching import matching
from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import descendants
from qctl.base.solvers.circuit import OFF, ON
from qctl.compiler.automata.automaton import TRUE, And, Branch, Literal, Node, Or, State
from qctl.compiler.automata.pairs import Pair
from qctl.frontend.models.kripke import Kripke

_SHALLOW = 8  # steps that are written in place, so that constants fold; each costs Python's stack


class ModelComponents:
    """The strongly connected components of a model."""

    def __init__(self, model: Kripke, budget: Budget) -> None:
        self.model, self._budget = model, budget

    @cached_property
    def of(self) -> dict[int, tuple[list[int], list[int]]]:
        """For each state, the states of its component, and their successors outside it."""
        regions: dict[int, tuple[list[int], list[int]]] = {}
        for states in components(range(len(self.model)), self.model.successors, self._budget):
            exits = {t: None for s in states for t in self.model.successors(s) if t in regions}
            regions |= dict.fromkeys(states, (states, list(exits)))
        return regions


class Grounding:
    """A signal for each position of the game: a node of an automaton, and a state of the model."""

    def __init__(
        self,
        circuit: CyclicCircuit,
        regions: ModelComponents,
        read: Callable[[Literal, int], int],
        budget: Budget,
    ) -> None:
        """`read(literal, state)` is the signal that says that the literal holds in the state."""
        self._circuit, self._read, self._budget = circuit, read, budget
        self._model, self._regions = regions.model, regions
        self._signals: dict[tuple[Node, int], int] = {}
        self._shallow: dict[tuple[State, int], bool] = {}
        self._all, self._any = partial(circuit.gate, True), partial(circuit.gate, False)

    def signal(self, root: Node, state: int) -> int:
        """The signal that holds if the automaton wins from this position."""
        signals = self._signals
        stack = [root]
        while stack:
            node = stack[-1]
            if (node, state) in signals:
                stack.pop()
                continue
            self._budget.spend()
            if isinstance(node, State):
                value = self._entering(node, state)
            elif isinstance(node, Literal):
                value = self._read(node, state)
            elif isinstance(node, Branch):
                successors = self._budget.scan(self._model.successors(state))
                value = matching(node.pair, successors, self.signal, self._all, self._any)
            else:
                is_and = isinstance(node, And)
                known = [
                    self._read(o, state) if isinstance(o, Literal) else signals.get((o, state), 0)
                    for o in node.operands
                ]
                if (OFF if is_and else ON) not in known and 0 in known:
                    stack += [o for o, s in zip(node.operands, known, strict=True) if not s]
                    continue
                value = self._circuit.gate(is_and, filter(None, known))
            signals[node, state] = value
        return signals[root, state]

    def _entering(self, node: State, state: int) -> int:
        if self._is_shallow(node, _SHALLOW):
            return self.signal(node.transition, state)
        here = _beside_loop(node)
        if here is None:
            return self._circuit.delayed(
                node.priority, partial(self.signal, node.transition, state)
            )
        states, exits = self._regions.of[state]

        def definition() -> int:
            inside = [self.signal(part, there) for there in states for part in here]
            beyond = [self.signal(node, there) for there in exits]
            return self._circuit.gate(node.priority % 2 == 0, inside + beyond)

        signal = self._circuit.delayed(node.priority, definition)
        self._signals |= {(node, there): signal for there in states}
        return signal

    def _is_shallow(self, state: State, depth: int) -> bool:
        """Whether every thread from `state` ends within `depth` steps."""
        if (state, depth) not in self._shallow:
            below = (node for node in descendants(state.transition) if isinstance(node, State))
            self._shallow[state, depth] = all(
                depth and self._is_shallow(node, depth - 1) for node in below
            )
        return self._shallow[state, depth]


def _beside_loop(state: State) -> list[Node] | None:
    """The other operands, if the transition is `… | EX state`, odd, or `… & AX state`, even."""
    odd, transition = state.priority % 2, state.transition
    loop = Pair(((state, 1),), (), TRUE) if odd else Pair((), (), state)
    others = [o for o in transition.operands if not (isinstance(o, Branch) and o.pair == loop)]
    is_loop = isinstance(transition, Or if odd else And) and len(others) < len(transition.operands)
    return others if is_loop else None
