"""Pictures of automata on finite words and on finite ranked trees."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import cache
from typing import TYPE_CHECKING

from qctl.base.runtime.budget import Budget
from qctl.frontend.formulas.regex import spell_guard, spell_proposition
from qctl.frontend.models.formats.dot_writing import caption, digraph, start_arrow, statement
from qctl.pictures.picture import Picture

if TYPE_CHECKING:
    from qctl.compiler.finite.terms.nfta import Nfta
    from qctl.compiler.finite.words.nfa import Nfa

_FINAL = "double ring: final"


def word_picture(nfa: Nfa, budget: Budget) -> Picture:
    """An arrow has all the letters that lead from one state to another."""
    sets = nfa.letter_sets(budget)

    @cache
    def label(guard: int) -> str:
        if nfa.alphabet.exclusive:
            return caption(", ".join(sets.letters(guard)))
        return caption(spell_guard(sets.formula(guard), spell_proposition))

    lines = _states(nfa.state_names(), set(nfa.finals()), [_FINAL], budget)
    for number, state in enumerate(nfa.initial):
        lines += start_arrow(f"s{state}", number)
    for source, guard, target in budget.each(nfa.triples()):
        lines.append(statement(f"s{source} -> s{target}", {"label": label(guard)}))
    return Picture(lambda: digraph(lines), nfa.states, len(nfa.edges.targets))


def tree_picture(nfta: Nfta, budget: Budget) -> Picture:
    """A box has the symbols of the rules with the same children and the same target."""
    symbols: dict[tuple[tuple[int, ...], int], list[str]] = {}
    for symbol, children, target in nfta.rules:
        symbols.setdefault((children, target), []).append(symbol)
    legend = [_FINAL, "box: a rule, from the states of children 0, 1… to that of their parent"]
    lines = _states(nfta.state_names(), nfta.final, legend, budget)
    heading = len(lines)
    for number, ((children, target), names) in enumerate(budget.each(symbols.items())):
        look = {"label": caption(", ".join(names)), "style": "solid", "height": "0", "width": "0"}
        lines += [statement(f"r{number}", look), statement(f"r{number} -> s{target}", {})]
        for child in dict.fromkeys(children):
            positions = ", ".join(str(at) for at, each in enumerate(children) if each == child)
            look = {"arrowhead": "none", "label": positions if len(children) > 1 else ""}
            lines.append(statement(f"s{child} -> r{number}", look))
    edges = len(lines) - heading - len(symbols)
    return Picture(lambda: digraph(lines), nfta.states + len(symbols), edges)


def _states(
    names: Sequence[str], final: Container[int], legend: list[str], budget: Budget
) -> list[str]:
    lines = [statement("graph", {"label": caption(*legend) if names else "no states"})]
    for state, name in enumerate(budget.each(names)):
        look = {"label": caption(name), "shape": "ellipse", "style": "solid"}
        lines.append(
            statement(f"s{state}", look | ({"peripheries": "2"} if state in final else {}))
        )
    return lines
