"""Emptiness on trees with one successor to a node, then up to two, four and so on.

With directions, the SAT solver shares the pairs' slots out among the successors, and the product
of pairs is never built. That wins where many pairs bound a number of successors from above, as
those for "exactly one node" do.

A tree found at some arity is accepted. Finding none shows emptiness in two cases: the pairs have so
few required slots that further successors could be cut off, or a few small invariants of the
automaton already forbid a wider node, as a definition of binary trees does.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from qctl.backend.emptiness.engine import Search, Witness
from qctl.backend.emptiness.on_the_fly.engine import on_the_fly
from qctl.base.graphs.numbering import Numbering
from qctl.base.runtime.scheduler import GaveUp, finish
from qctl.compiler.automata.automaton import TRUE, Alternating, And, Branch, Node, State
from qctl.compiler.passes.directions import missing, with_arity
from qctl.frontend.models.kripke import Kripke

_WIDEST = 16
_SMALL = 100  # nodes in the automaton of an invariant; a definition of binary trees has about 20
_SHAPE_WORK = 100_000  # the most that is spent on asking whether the invariants allow a wide node


def bounded_branching(automaton: Alternating) -> Search:
    """Gives up at once if no pair has an upper bound, and so on ranked trees, which have none."""
    pairs = [node.pair for node in automaton.nodes() if isinstance(node, Branch)]
    if all(pair.rest is TRUE or not (pair.required or pair.optional) for pair in pairs):
        raise GaveUp
    enough = max(1, sum(count for pair in pairs for _, count in pair.required))
    arity = 1
    while arity <= _WIDEST:
        witness = yield from on_the_fly(with_arity(automaton, arity))
        if witness is not None:
            return partial(_unranked, witness, arity)
        if arity == enough or _forbids_more_than(arity, automaton):
            return None
        arity = min(2 * arity, enough)
    raise GaveUp


def _forbids_more_than(arity: int, automaton: Alternating) -> bool:
    """Whether it is quickly seen that no node of an accepted tree has more successors."""
    space = automaton.space

    def starting(transition: Node) -> Alternating:
        return Alternating(space, automaton.trees, (transition,))

    with space.budget.attempt(_SHAPE_WORK):
        invariants = []
        for conjunct in _invariants(automaton.initial):
            nodes = space.budget.scan(list(islice(starting(conjunct).nodes(), _SMALL)))
            invariants += [conjunct] * (len(nodes) < _SMALL)
        wide = space.at_least(arity + 1, TRUE)
        somewhere = space.loop(1, lambda state: space.any([wide, space.at_least(1, state)]))
        return finish(on_the_fly(starting(space.all([somewhere, *invariants])))) is None
    return False


def _invariants(transition: Node) -> Iterator[Node]:
    """The conjuncts that hand themselves down to all successors, as the transition of AG f does."""
    conjuncts = Numbering([transition])
    for conjunct in conjuncts:
        for part in conjunct.operands if isinstance(conjunct, And) else ():
            conjuncts(part)
            rest = part.pair.rest if isinstance(part, Branch) else None
            if isinstance(rest, State) and rest.transition is conjunct:
                yield conjunct


def _unranked(witness: Witness, arity: int) -> Kripke:
    """The ranked witness without its directions, and without the successors that are missing."""
    ranked, marks = witness(), [missing(direction) for direction in range(arity)]
    letters, copies, edges = ranked.letters(), Numbering([(0, 0)]), []
    for state, _ in copies:
        ways = zip(marks, ranked.successors(state), strict=False)
        targets = [target for mark, target in ways if mark not in letters[state]]
        # Two directions that lead to one state need two copies of it.
        edges.append([(None, copies((to, targets[:i].count(to)))) for i, to in enumerate(targets)])
    kept = [[name for name in letters[state] if name not in marks] for state, _ in copies]
    return Kripke.build((name for name in ranked.labels if name not in marks), kept, edges)
