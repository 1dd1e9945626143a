"""The minimal automaton of a MONA program, as a public automaton on finite words or trees."""

from __future__ import annotations

from itertools import product

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.compiler.automata.stored import Alphabet
from qctl.compiler.finite.terms.nfta import Nfta, RankedRule
from qctl.compiler.finite.trees.dta import Dta
from qctl.compiler.finite.words.determinization import from_dfa
from qctl.compiler.finite.words.dfa import ACCEPT, rename
from qctl.compiler.from_logic.weak.exact import exact_automaton
from qctl.frontend.formulas.program import Program
from qctl.frontend.formulas.weak import SET
from qctl.frontend.lowering.mona import lower_program
from qctl.questions.automata.acceptor import Acceptor
from qctl.questions.automata.finite_trees import FiniteTrees
from qctl.questions.automata.finite_words import FiniteWords
from qctl.questions.finite_sets import narrowed

_MOST_RULES = 5_000_000  # at about 150 bytes each


def program_automaton(program: Program, budget: Budget, simplify: bool) -> Acceptor:
    """It accepts the values that make the program true. The set of `allpos` needs no track."""
    with budget.during("lowering"):
        query = lower_program(program, budget).true
    extent = program.extent if program.extent and program.extent.sort == SET else None
    tracks = {v: each.name for v, each in enumerate(program.variables) if each is not extent}
    query = narrowed(query, budget, simplify)
    with budget.during("building deterministic automata"):
        found = exact_automaton(query, program.variables.index(extent) if extent else None, budget)
    if isinstance(found, Dta):
        return FiniteTrees(_listed(found, list(tracks), budget))
    found = rename(found, {v: rank for rank, v in enumerate(tracks)}, budget)
    return FiniteWords(from_dfa(found, Alphabet(tuple(tracks.values())), budget))


def _listed(dta: Dta, tracks: list[int], budget: Budget) -> Nfta:
    """The empty tree is `nil`, and a letter is `n` with a bit for each track."""
    dropped = [sink for sink in dta.sinks() if dta.statuses[sink] != ACCEPT]
    numbers = {q: n for n, q in enumerate(q for q in range(dta.states) if q not in dropped)}
    if max(len(numbers), 1) ** 2 << len(tracks) > _MOST_RULES:
        raise LimitExceeded(
            f"the automaton has {len(numbers):,} states and 2^{len(tracks)} letters, "
            f"so a list of its rules could be longer than {_MOST_RULES:,}"
        )
    arities, rules = {"nil": 0}, [RankedRule("nil", (), 0)] if numbers else []
    for bits in product("01", repeat=len(tracks)):
        symbol = "".join(("n", *bits))
        letter = frozenset(track for track, bit in zip(tracks, bits, strict=True) if bit == "1")
        arities[symbol] = 2
        for left, right in budget.each(product(numbers, repeat=2)):
            state = dta.manager.evaluate(dta.transition(left, right), letter)
            if state in numbers:
                rules.append(RankedRule(symbol, (numbers[left], numbers[right]), numbers[state]))
    final = frozenset(n for q, n in numbers.items() if dta.statuses[q] == ACCEPT)
    return Nfta(arities, len(numbers), tuple(rules), final)
