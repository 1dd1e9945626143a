"""Macro-states: the obligations at a node, and the automaton that looks for a rejecting thread.

States with one transition are alike, so a *thread* is a sequence of transitions, each named by its
index, with the priorities on the steps between them. That graph falls into nested *layers*: its
strongly connected components, those that remain inside when the least priorities are taken out,
and so on. A thread rejects just if it ends up in a layer whose least priority is odd, and takes
that layer's *bad* edges, those in no deeper layer, infinitely often. Guessing the layer and the
thread is a Büchi automaton, and the tracker is the complement of its determinisation.

In general that takes Safra trees. But where all edges of a layer are bad, a thread rejects just by
staying. Then it is enough to take the threads that are in the layer now, wait until all have left,
and start again: if one stays for ever, some wait never ends, and by König's lemma the converse
holds too (Miyano and Hayashi's *breakpoint*). One breakpoint serves all such layers in turn, which
for CTL is one eventuality in focus.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from qctl.base.graphs.cycles import components, layers
from qctl.base.runtime.recursion import descendants, fold
from qctl.compiler.automata.automaton import TRUE, Alternating, And, Node, State
from qctl.compiler.passes.simulate.safra import ROOT, Arrival, Forest, SafraNode, advance

# What a successor inherits: the indices of the conjuncts that it must meet, and of marks.
Tags: TypeAlias = frozenset[int]


class Macro(NamedTuple):
    """A macro-state. It accepts the trees that meet all its conjuncts, whatever its forest."""

    conjuncts: Tags
    forest: Forest


NOTHING = Macro(frozenset(), ())


class _Layer(NamedTuple):
    edges: dict[int, dict[State, bool]]  # for each thread, its ways on, and whether each is bad
    is_breakpoint: bool


class Tracker:
    """The deterministic automaton that checks all threads along a branch (§4.4.2).

    It reads *marks*: states that accept everything, put beside the states that a watched thread
    enters, to say where the thread came from. Fewer tags are never worse: they leave fewer threads.
    """

    def __init__(self, automaton: Alternating) -> None:
        self._space = automaton.space
        self.nodes = {node.index: node for node in self._space.budget.each(automaton.nodes())}
        self._layers = [] if automaton.trees.kind == "finite" else self._find_layers()
        self._layers_of: dict[int, list[int]] = {}
        for number, layer in enumerate(self._layers):
            for thread in layer.edges:
                self._layers_of.setdefault(thread, []).append(number)
        self.marks: dict[int, Arrival] = {}
        self._mark_states: dict[Arrival, State] = {}
        self._marked: dict[tuple[int, tuple[tuple[int, int], ...]], dict[int, Node]] = {}

    def tags(self, nodes: Iterable[Node]) -> Tags:
        """The tags of a conjunction of transitions, states and marks."""
        found: set[int] = set()
        passed: set[int] = set()
        stack = list(nodes)
        while stack:
            node = stack.pop()
            if type(node) is And:
                if node.index not in passed:
                    passed.add(node.index)
                    stack += node.operands
            elif type(node) is State and node.index not in self.marks:
                stack.append(node.transition)
            else:
                found.add(node.index)
        return frozenset(self._space.budget.scan(found) | (passed & self._layers_of.keys()))

    def admit(self, guard: Node) -> Tags:
        """The tags of a transition that only reads the letter, and need not be the automaton's."""
        self.nodes |= {node.index: node for node in descendants(guard)}
        return self.tags([guard])

    def follow(self, forest: Forest, tags: Tags) -> tuple[Macro, int]:
        """The macro-state of a successor that inherits `tags`, and the priority of the step."""
        marks = tags & self.marks.keys()
        conjuncts = tags - marks
        if not conjuncts:
            return NOTHING, 0
        arrivals = (self.marks[mark] for mark in self._space.budget.each(marks))
        after, priority = advance(forest, arrivals)
        return Macro(conjuncts, after + self._newcomers(conjuncts, forest, after)), priority

    def obligations(self, macro: Macro) -> list[Node]:
        """Transitions whose conjunction is the macro-state's, with marks on watched threads."""
        watchers: dict[int, list[tuple[int, int]]] = {}
        for position, watch in enumerate(macro.forest):
            for thread in watch.threads:
                watchers.setdefault(thread, []).append((position, watch.layer))
        marked = [self._with_marks(thread, tuple(by)) for thread, by in watchers.items()]
        rest = sorted(macro.conjuncts.difference(*marked))
        plain = [node for node in map(self.nodes.__getitem__, rest) if type(node) is not And]
        return plain + [node for changed in marked for node in changed.values()]

    def ways_on(self, thread: int) -> list[State]:
        """The states by which a thread takes a bad edge."""
        own = (self._layers[layer] for layer in self._layers_of.get(thread, ()))
        return [state for layer in own for state, bad in layer.edges[thread].items() if bad]

    def threads(self, conjuncts: Tags) -> list[int]:
        """Those of the conjuncts that are in some layer."""
        return sorted(conjuncts & self._layers_of.keys())

    def _newcomers(self, conjuncts: Tags, before: Forest, after: Forest) -> Forest:
        """New roots: one for each unwatched thread, and a breakpoint if the last has run out."""
        each = self._space.budget.each
        watched = {(watch.layer, thread) for watch in each(after) for thread in watch.threads}
        roots = []
        waiting: dict[int, list[int]] = {}
        for thread in each(self.threads(conjuncts)):
            for layer in self._layers_of[thread]:
                if self._layers[layer].is_breakpoint:
                    waiting.setdefault(layer, []).append(thread)
                elif (layer, thread) not in watched:
                    roots.append(SafraNode(layer, ROOT, (thread,)))
        roots.sort()
        if waiting and not self.breakpoint(after):
            last, order = self.breakpoint(before), sorted(waiting)
            layer = order[bisect_right(order, last[0].layer) % len(order) if last else 0]
            roots.append(SafraNode(layer, ROOT, tuple(waiting[layer])))
        return tuple(roots)

    def breakpoint(self, forest: Forest) -> Forest:
        """The forest's breakpoint alone, or nothing."""
        return tuple([watch for watch in forest if self._layers[watch.layer].is_breakpoint])

    def _with_marks(self, thread: int, watchers: tuple[tuple[int, int], ...]) -> dict[int, Node]:
        """The conjuncts of a thread's transition that get marks, by index, with the marks in."""
        if (thread, watchers) not in self._marked:
            marks: dict[Node, list[Node]] = {}
            for position, layer in watchers:
                for state, bad in self._layers[layer].edges[thread].items():
                    # Where there are good edges, a bad one gets both marks, and so asks for more.
                    alone = not bad or self._layers[layer].is_breakpoint
                    marks.setdefault(state, []).extend(
                        self.mark(Arrival(position, kind, state.transition.index))
                        for kind in ([bad] if alone else [False, True])
                    )
            changes = {state: self._space.all([state, *extra]) for state, extra in marks.items()}
            conjuncts = [self.nodes[i] for i in sorted(self.tags([self.nodes[thread]]))]
            conjuncts = [node for node in conjuncts if type(node) is not And]
            marked = zip(conjuncts, self._space.replace(conjuncts, changes), strict=True)
            self._marked[thread, watchers] = {a.index: b for a, b in marked if a is not b}
        return self._marked[thread, watchers]

    def node(self, tag: int) -> Node:
        """The conjunct or the mark that a tag stands for."""
        return self.mark(self.marks[tag]) if tag in self.marks else self.nodes[tag]

    def mark(self, arrival: Arrival) -> State:
        if arrival not in self._mark_states:
            state = self._mark_states[arrival] = self._space.state(0, TRUE)
            self.marks[state.index] = arrival
        return self._mark_states[arrival]

    def _find_layers(self) -> list[_Layer]:
        found: list[_Layer] = []
        for component in components(self.nodes.values(), _next_nodes, self._space.budget):
            states = [node for node in component if isinstance(node, State)]
            if len(component) > 1 and any(state.priority % 2 for state in states):
                found += self._layers_in(component, states)
        return found

    def _layers_in(self, component: list[Node], states: list[State]) -> Iterable[_Layer]:
        inside, budget = set(component), self._space.budget
        mentioned: dict[Node, tuple[State, ...]] = {state: (state,) for state in states}
        for node in component:
            mentioned |= {part: () for part in node.operands if part not in inside}

        def gather(_: Node, parts: list[tuple[State, ...]]) -> tuple[State, ...]:
            return tuple(dict.fromkeys(budget.scan([state for part in parts for state in part])))

        ways: dict[tuple[int, int, int], list[State]] = {}
        for source in dict.fromkeys(state.transition for state in states):
            for state in fold(source, gather, mentioned):
                edge = source.index, state.transition.index, state.priority
                ways.setdefault(edge, []).append(state)
        nest = list(layers(list(ways), budget))
        innermost = {edge: layer.level for layer in nest for edge in layer.edges}
        for level, edges in nest:
            if level % 2:
                table: dict[int, dict[State, bool]] = {}
                for edge in edges:
                    bad = innermost[edge] == level
                    table.setdefault(edge[0], {}).update(dict.fromkeys(ways[edge], bad))
                yield _Layer(table, all(innermost[edge] == level for edge in edges))


def _next_nodes(node: Node) -> tuple[Node, ...]:
    return (node.transition,) if isinstance(node, State) else node.operands
