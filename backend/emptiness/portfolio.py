"""Deciding emptiness with all the engines at once, taking turns by the work that they have done."""

from __future__ import annotations

from qctl.backend.emptiness.engine import Witness, finish
from qctl.backend.emptiness.guided import guided
from qctl.compiler.automaton import Automaton


def find_tree(automaton: Automaton) -> Witness | None:
    """A witness, or None if the automaton accepts no tree of its class."""
    with automaton.space.budget.during("the emptiness game"):
        witness = finish(guided(automaton))
    return witness
