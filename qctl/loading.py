"""Telling a model's file from an automaton's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qctl.frontend.budget import Budget
from qctl.frontend.formats import read_model
from qctl.frontend.formats.hoa import is_hoa
from qctl.frontend.formats.hoa_model import is_hoa_model
from qctl.frontend.kripke import Kripke
from qctl.machines.reading import is_automaton, read_machine

if TYPE_CHECKING:
    from qctl.automaton import Automaton


def read_content(text: str, source: str, budget: Budget) -> Kripke | Automaton:
    """HOA is a model if each state's label is one letter and every run accepts."""
    if not is_automaton(text) or (is_hoa(text) and is_hoa_model(text)):
        return read_model(text, source, budget)
    from qctl.automaton import Automaton

    return Automaton(read_machine(text, source))
