"""Pictures of classical automata: states, moves with their letters, and marks."""

from __future__ import annotations

from qctl.compiler.automaton import Workspace
from qctl.compiler.classical.letters import Letters
from qctl.compiler.classical.moves import table_of
from qctl.frontend.budget import Budget
from qctl.frontend.classical.acceptance import spell_condition, spell_marks
from qctl.frontend.classical.automaton import Classical
from qctl.frontend.classical.states import source_marks
from qctl.frontend.classical.syntax import spell
from qctl.frontend.formats.dot_writing import caption, digraph, statement
from qctl.frontend.syntax import FALSE, TRUE, Formula, Op
from qctl.pictures.picture import Picture


def classical_picture(automaton: Classical, budget: Budget) -> Picture:
    """A move with several sends is a dot, from which an arrow leads to each."""
    table = table_of(automaton, Letters(Workspace(budget), automaton.alphabet))
    own_marks, condition = source_marks(automaton), automaton.condition
    legend = [f"{condition.kind}: {spell_condition(condition, budget)}", "{ }: marks"]
    legend += ["0:, 1:…: directions"] * (automaton.arity > 1)
    nodes = [statement("start", {"shape": "point", "style": "invis"})]
    for state, name in enumerate(automaton.names):
        text = caption(f"{name} {spell_marks(own_marks[state] if own_marks else 0)}".rstrip())
        nodes.append(statement(f"s{state}", {"label": text, "shape": "ellipse", "style": "solid"}))
    edges: list[str] = []

    def arrow(tail: str, head: str, *words: str) -> None:
        edges.append(
            statement(f"{tail} -> {head}", {"label": caption(" ".join(filter(None, words)))})
        )

    def leaf(part: Formula) -> str | None:
        return part.name if part.op is Op.PROP else {TRUE: "true", FALSE: "false"}.get(part)

    for state, row in enumerate([table.initial, *table.rows], -1):
        for move, guard in row.items():
            tail, letters = "start", ""
            if state >= 0:
                tail, letters = f"s{state}", spell(table.letters.label(guard), leaf, budget)
            if len(move) != 1:
                look = {"shape": "point"} if move else {"shape": "plain", "label": "accept"}
                nodes.append(statement(fork := f"m{len(nodes)}", look))
                arrow(tail, fork, letters)
                tail, letters = fork, ""
            for send in move:
                way = f"{send.direction}:" * (automaton.arity > 1 and state >= 0)
                marks = spell_marks(0 if own_marks or state < 0 else send.marks)
                arrow(tail, f"s{send.state}", letters, way, marks)
    lines = list(digraph([statement("graph", {"label": caption(*legend)}), *nodes, *edges]))
    return Picture(lambda: lines, len(nodes), len(edges))
