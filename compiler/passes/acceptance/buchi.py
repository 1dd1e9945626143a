"""From parity to Büchi and to co-Büchi conditions, which are weaker on trees."""

from __future__ import annotations

from dataclasses import replace

from qctl.base.games.conditions import Condition
from qctl.base.graphs.bitsets import members
from qctl.base.graphs.cycles import Edge, cyclic_parts, layers
from qctl.base.runtime.budget import Budget
from qctl.base.runtime.recursion import fold
from qctl.compiler.automata.automaton import Node, Or, Step, Workspace
from qctl.compiler.automata.stored import Atom, Classical
from qctl.compiler.passes.acceptance.memory import START, Copy, edges_of, with_memory


def to_buchi(parity: Classical, budget: Budget) -> tuple[Classical, bool]:
    """A Büchi automaton within a result of `with_marks`, and whether it surely accepts as much.

    A thread may guess that it will never again see less than some even priority, and will see that
    one infinitely often. The guess binds all the threads that it splits into, until they leave the
    component or see its least priority, if that is even. So trees may be lost, unless no move has
    two atoms that are bound: as on words without alternation, or where nothing is to be guessed.
    """
    home: dict[int, int] = {}  # the component of each state on a cycle
    levels: dict[int, int] = {}  # the priorities on the cycles of its component, as marks
    for number, part in enumerate(cyclic_parts(edges_of(parity), budget)):
        sources = [source for source, _, _ in part]
        home |= dict.fromkeys(sources, number)
        levels |= dict.fromkeys(sources, sum({marks for _, _, marks in part}))

    def guesses(state: int) -> list[int]:
        """The least priority needs none."""
        return [p for p in list(members(levels.get(state, 0)))[1:] if p % 2 == 0]

    def is_best(atom: Atom) -> bool:
        around = levels.get(atom.state, 0)
        return atom.marks == around & -around and atom.marks.bit_length() % 2 == 1

    def binds(state: int, atom: Atom) -> bool:
        return home.get(atom.state) == home[state] and not is_best(atom)

    def update(copy: Copy, atom: Atom) -> list[tuple[int, int]]:
        (state, guessed), priority = copy, atom.marks.bit_length() - 1  # 0 for no guess
        if copy == START:
            return [(0, 0)]
        if guessed and binds(state, atom):
            return [(guessed, int(priority == guessed))] * (priority >= guessed)
        return [(0, int(is_best(atom)))] + [(priority, 1)] * (priority in guesses(atom.state))

    def splits(state: int, transition: Node) -> bool:
        def bound(node: Node, operands: list[int]) -> int:
            if isinstance(node, Step):
                return binds(state, Atom.of(node))
            return max(operands, default=0) if isinstance(node, Or) else sum(operands)

        return fold(transition, bound) > 1

    states = enumerate(parity.transitions.thaw(Workspace(budget))[1:])
    is_exact = not any(guesses(state) and splits(state, each) for state, each in states)
    buchi = replace(parity, condition=Condition.named("buchi", 1))
    return with_memory(buchi, update, budget)[0], is_exact


def to_co_buchi(parity: Classical, budget: Budget) -> Classical | None:
    """A result of `with_marks` under a co-Büchi condition, if new marks are all that it needs.

    That is so unless a rejecting cycle lies within an accepting one. Then a thread rejects exactly
    if it keeps taking edges that are on no accepting cycle, and an odd one is among those.
    """
    edges = [(source, target, marks.bit_length() - 1) for source, target, marks in edges_of(parity)]
    accepting: set[Edge] = set()
    for layer in layers(edges, budget):  # the outer ones first
        if layer.level % 2 == 0:
            accepting.update(layer.edges)
        elif layer.edges[0] in accepting:
            return None

    def update(copy: Copy, atom: Atom) -> list[tuple[int, int]]:
        priority = atom.marks.bit_length() - 1
        return [(0, int(priority % 2 == 1 and (copy[0], atom.state, priority) not in accepting))]

    return with_memory(replace(parity, condition=Condition.named("co-buchi", 1)), update, budget)[0]
