"""Paths, components and lassos against their definitions, on random graphs."""

import random
from itertools import pairwise

import pytest

from qctl.backend.evidence.lassos import Trace, find_lasso
from qctl.base.graphs.search import Graph, reversed_graph, shortest_path
from qctl.base.graphs.tarjan import cyclic_components
from qctl.base.runtime.budget import Budget
from tests.oracles.generators import random_model


def cases(count):
    rng = random.Random(1)
    for _ in range(count):
        model = random_model(rng, size=9, kind="any", degree=2)
        sets = [bytes(rng.random() < share for _ in model.names) for share in (0.85, 0.3, 0.4)]
        starts = rng.choices(range(len(model)), k=2)
        yield model, Graph(model.offsets, model.targets), starts, sets


def distances(model, starts, through):
    found = dict.fromkeys(starts, 0)
    for step in range(len(model)):
        for state in [s for s, distance in found.items() if distance == step and through[s]]:
            for target in model.successors(state):
                found.setdefault(target, step + 1)
    return found


def component(model, state, allowed):
    def after(source):
        return distances(model, model.successors(source) if allowed[source] else [], allowed)

    return {other for other in after(state) if state in after(other)}


def is_path(model, states):
    return all(b in model.successors(a) for a, b in pairwise(states))


def test_paths_are_shortest():
    for model, graph, starts, (through, goal, _) in cases(400):
        path = shortest_path(graph, starts, through, goal, Budget())
        lengths = [d for state, d in distances(model, starts, through).items() if goal[state]]
        assert (path and len(path) - 1) == min(lengths, default=None)
        if path:
            assert path[0] in starts and goal[path[-1]] and is_path(model, path)
            assert all(through[state] for state in path[:-1])


def test_components_are_the_states_that_reach_each_other():
    for model, graph, _, (allowed, _, _) in cases(400):
        names = cyclic_components(*graph, allowed, Budget())
        for state, name in enumerate(names):
            same = {other for other, its in enumerate(names) if its == name != -1}
            assert same == (component(model, state, allowed) if allowed[state] else set())


def test_a_lasso_is_found_exactly_if_there_is_one():
    found = 0
    for model, graph, starts, (allowed, *recurring) in cases(600):
        lasso = find_lasso(graph, starts, allowed, recurring, Budget())
        ways = [
            distance
            for state, distance in distances(model, starts, allowed).items()
            if all(any(mask[s] for s in component(model, state, allowed)) for mask in recurring)
        ]
        assert (lasso and len(lasso.prefix)) == min(ways, default=None)
        if lasso:
            found += 1
            states = lasso.prefix + lasso.loop * 2
            assert states[0] in starts and is_path(model, states)
            assert all(allowed[state] for state in states)
            assert all(any(mask[state] for state in lasso.loop) for mask in recurring)
    assert found > 30


@pytest.mark.parametrize(
    ("loose", "tight"),
    [
        (([0, 1], []), ([0, 1], [])),
        (([0, 1, 1], [1, 1]), ([0], [1])),
        (([5, 2, 3, 1, 2, 3], [1, 2, 3, 1, 2, 3]), ([5], [2, 3, 1])),
        (([1], [1, 2, 1]), ([], [1, 1, 2])),
    ],
)
def test_a_tightened_lasso_is_the_same_path(loose, tight):
    assert Trace(*loose).tightened() == tight


def test_the_reversed_graph_lists_each_edge_at_its_target():
    for model, graph, _, _ in cases(100):
        offsets, sources = reversed_graph(graph, Budget())
        states = range(len(model))
        assert [list(sources[first:end]) for first, end in pairwise(offsets)] == [
            [s for s in states for t in model.successors(s) if t == target] for target in states
        ]
