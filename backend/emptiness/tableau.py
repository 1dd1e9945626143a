"""The tableau of a very weak automaton, as one circuit.

A node of a tree gets a letter and a set of next-step *obligations*: the diamonds, boxes or steps
that its transitions rely on. A tree is accepted exactly when its nodes can be given obligations so
that the root meets the initial conditions, the successors meet every obligation, and no eventuality
is put off for ever. For in a very weak automaton, each infinite thread ends up in one state, and it
rejects if that state is odd. This is the emptiness game, with a set of threads as an assignment.

The boxes that the root makes and that renew themselves hold everywhere. They get no variable, and
what they imply becomes an invariant.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qctl.base.graphs.cycles import components
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.scheduler import Steps
from qctl.base.solvers.circuit import OFF, ON, Circuit
from qctl.compiler.automata.automaton import (
    FALSE,
    TRUE,
    Alternating,
    And,
    Branch,
    Literal,
    Node,
    State,
    Step,
    Trees,
)


class Obligation(NamedTuple):
    """Where `literal` is true, `member` holds at some successor, or at all."""

    literal: int
    member: int
    is_diamond: bool


class Eventuality(NamedTuple):
    """Where `literal` is true, `done` holds further down some branch, or down each.

    Until then the obligation with that literal is renewed. The literal may be `ON`.
    """

    literal: int
    done: int
    is_diamond: bool


@dataclass(frozen=True)
class Tableau:
    """Conditions on the letters and obligations of a tree's nodes, as signals of `circuit`."""

    budget: Budget
    trees: Trees
    circuit: Circuit
    names: dict[int, str]  # the variables that stand for labels; the others stand for obligations
    initial: list[int]  # true at the root
    invariants: list[int]  # true at every other node
    obligations: list[Obligation]  # on words, two may have opposite literals
    eventualities: list[Eventuality]

    def signals(self) -> list[int]:
        """Every signal that the conditions mention."""
        kept = [signal for part in (*self.obligations, *self.eventualities) for signal in part[:2]]
        return self.invariants + self.initial + kept


def tableau_of(automaton: Alternating) -> Steps[Tableau | None]:
    """The obligations of an automaton, or None if it has no such form. Linear time.

    Needs infinite words or trees, no pairs but diamonds and boxes, and that a component with an odd
    state has no even one and loops through one obligation. CTL and LTL give such automata.
    """
    trees, budget = automaton.trees, automaton.space.budget
    if trees != Trees("total", 1) and (trees.arity is not None or trees.kind == "finite"):
        return None
    for node in budget.each(automaton.nodes()):
        if isinstance(node, Branch) and not _is_plain(node):
            return None
        if isinstance(node, State):
            yield
    reader = _Reader(automaton)
    root = reader.signal(automaton.initial)
    obligations = []
    for literal, atom in reader.atoms:  # the list grows meanwhile
        obligations.append(Obligation(literal, reader.signal(_member(atom)), _is_diamond(atom)))
        yield
    eventualities = []
    for component in components([automaton.initial], _next, budget):
        if len(component) > 1 and any(isinstance(n, State) and n.priority % 2 for n in component):
            eventuality = reader.eventuality(component)
            if eventuality is None:
                return None
            eventualities.append(eventuality)
    circuit = reader.circuit
    initial = circuit.flatten(True, [root])
    lasting = _lasting(circuit, initial, obligations)
    settled = circuit.assuming(
        literal
        for literal, member, is_diamond in obligations
        if member in lasting and not is_diamond
    )
    eventualities = [Eventuality(settled(e[0]), settled(e[1]), e[2]) for e in eventualities]
    return Tableau(
        budget,
        trees,
        circuit,
        reader.names,
        circuit.flatten(True, map(settled, initial)),
        circuit.flatten(True, map(settled, lasting)),
        [
            p._replace(member=settled(p.member))
            for p in obligations
            if abs(settled(p.literal)) != ON
        ],
        [e for e in dict.fromkeys(eventualities) if e.literal != OFF and e.done != ON],
    )


def _is_diamond(atom: Node) -> bool:
    return isinstance(atom, Branch) and bool(atom.pair.required)


def _member(atom: Node) -> Node:
    return atom.operands[0]


def _is_plain(branch: Branch) -> bool:
    required, optional, rest = branch.pair
    return not optional and (not required or (rest is TRUE and [n for _, n in required] == [1]))


def _next(node: Node) -> Sequence[Node]:
    return (node.transition,) if isinstance(node, State) else node.operands


class _Reader:
    """Turns the nodes of an automaton into signals. A state stands for its transition."""

    def __init__(self, automaton: Alternating) -> None:
        self.circuit = Circuit()
        self.names: dict[int, str] = {}
        self.atoms: list[
            tuple[int, Node]
        ] = []  # each obligation's literal, and a node that makes it
        self._space = automaton.space
        self._signals: dict[Node, int] = {TRUE: ON, FALSE: OFF}
        self._labels: dict[str, int] = {}
        self._obligations: dict[tuple[bool, Node], int] = {}

    def signal(self, root: Node, signals: dict[Node, int] | None = None) -> int:
        """The signal of a node, with `signals` in place of the usual table if given."""
        signals = self._signals if signals is None else signals
        stack = [root]
        while stack:
            node = stack[-1]
            if node in signals:
                pass
            elif isinstance(node, Literal):
                signals[node] = self._label(node.name) * (1 if node.positive else -1)
            elif isinstance(node, Branch | Step):
                signals[node] = self._obligation(node)
            elif missing := [part for part in _next(node) if part not in signals]:
                stack += reversed(missing)
                continue
            else:
                operands = [signals[part] for part in self._space.budget.each(_next(node))]
                signals[node] = self.circuit.gate(isinstance(node, And), operands)
            stack.pop()
        return signals[root]

    def _label(self, name: str) -> int:
        if name not in self._labels:
            self._labels[name] = self.circuit.variable()
            self.names[self._labels[name]] = name
        return self._labels[name]

    def _obligation(self, atom: Node) -> int:
        """One literal for all atoms that ask the same; on words, its negation for the opposite."""
        asked = _member(atom)
        asked = asked.transition if isinstance(asked, State) else asked
        key = (_is_diamond(atom), asked)
        if key not in self._obligations:
            opposite = self._space.opposite(asked) if isinstance(atom, Step) else None
            shared = self._obligations.get((False, opposite)) if opposite else None
            self._obligations[key] = -shared if shared and shared > 0 else self.circuit.variable()
            self.atoms.append((self._obligations[key], atom))
        return self._obligations[key]

    def eventuality(self, component: list[Node]) -> Eventuality | None:
        """What lets threads leave a component, if all its cycles reject and pass one obligation."""
        atoms = [node for node in component if isinstance(node, Branch | Step)]
        literal = self.signal(atoms[0])
        if any(self.signal(atom) != literal for atom in atoms):
            return None
        if any(isinstance(node, State) and node.priority % 2 == 0 for node in component):
            return None
        inside = set(component)
        signals = {p: self.signal(p) for n in component for p in _next(n) if p not in inside}
        signals |= dict.fromkeys(atoms, OFF)
        return Eventuality(literal, self.signal(_member(atoms[0]), signals), _is_diamond(atoms[0]))


def _lasting(
    circuit: Circuit, initial: list[int], obligations: list[Obligation]
) -> dict[int, None]:
    """Signals that hold at every node below the root: what its self-renewing boxes imply."""
    given = set(initial)
    boxes = {p.literal: p.member for p in obligations if not p.is_diamond and p.literal in given}

    def implied(signal: int) -> Sequence[int]:
        gate = circuit.gates.get(signal)
        if gate is not None:
            return gate.operands if gate.is_and else ()
        return (boxes[signal],) if signal in boxes else ()

    reasons: Counter[int] = Counter()
    found: dict[int, None] = {}
    stack = list(boxes)[::-1]
    while stack:
        signal = stack.pop()
        if signal not in found:
            found[signal] = None
            reasons.update(implied(signal))
            stack += implied(signal)[::-1]
    stack = [signal for signal in found if not reasons[signal]]
    while stack:
        signal = stack.pop()
        del found[signal]
        for part in implied(signal):
            reasons[part] -= 1
            if not reasons[part]:
                stack.append(part)
    return found
