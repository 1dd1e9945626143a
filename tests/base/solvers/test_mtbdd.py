"""The MTBDD kernel against truth tables."""

import itertools
import random

import pytest

from qctl.base.runtime.budget import Budget
from qctl.base.runtime.errors import LimitExceeded
from qctl.base.solvers.mtbdd import Abstract, Apply, Compose, Manager, Operation
from qctl.base.solvers.mtbdd_tables import Triples

VARIABLES = (0, 3, 4, 70, 10**9)
LETTERS = [
    frozenset(itertools.compress(VARIABLES, bits))
    for bits in itertools.product((0, 1), repeat=len(VARIABLES))
]


def build(manager, function, variables=VARIABLES, letter=frozenset()):
    if not variables:
        return function(letter)
    low = build(manager, function, variables[1:], letter)
    high = build(manager, function, variables[1:], letter | {variables[0]})
    return manager.node(variables[0], low, high)


def table(rng, values):
    read = frozenset(rng.sample(VARIABLES, rng.randint(0, 5)))
    drawn = {letter: rng.randrange(values) for letter in LETTERS}
    return lambda letter: drawn[letter & read]


@pytest.mark.parametrize("seed", range(40))
def test_operations_agree_with_truth_tables(seed):
    rng, m, other = random.Random(seed), Manager(Budget()), Manager(Budget())
    p, q, s, t = table(rng, 2), table(rng, 2), table(rng, 5), table(rng, 5)
    f, g, u, v = (build(m, function) for function in (p, q, s, t))
    hidden = frozenset(rng.sample(VARIABLES, 2))
    x, y = hidden

    def variants(letter):
        return [letter - hidden | (each & hidden) for each in LETTERS]

    def composed(letter):
        return s(letter - hidden | ({x} if p(letter) else set()) | ({y} if q(letter) else set()))

    for result, expected in [
        (m.ite(f, u, v), lambda a: s(a) if p(a) else t(a)),
        (m.conjoin(f, g), lambda a: p(a) & q(a)),
        (m.disjoin(f, m.negate(g)), lambda a: p(a) | 1 - q(a)),
        (Abstract(m, hidden)(f), lambda a: max(map(p, variants(a)))),
        (Abstract(m, hidden, Apply(m, min))(u), lambda a: min(map(s, variants(a)))),
        (m.restrict(u, {x: True, y: False}), lambda a: s(a - {y} | {x})),
        (Compose(m, {x: f, y: g}.get)(u), composed),
        (Apply(m, lambda i, j: 7 * i + j)(u, v), lambda a: 7 * s(a) + t(a)),
        (Apply(m, lambda i, _: v if i else f)(u), lambda a: t(a) if s(a) else p(a)),
    ]:
        assert result == build(m, expected)
    assert Operation(other, m)(u) == build(other, s)
    assert [m.evaluate(u, letter) for letter in LETTERS] == list(map(s, LETTERS))
    assert m.leaves(u) == list(dict.fromkeys(map(s, LETTERS)))
    halves = [m.restrict(u, {0: i, 3: j}) for i in (False, True) for j in (False, True)]
    assert list(m.unseen(u, Triples(), 4)[4]) == list(dict.fromkeys(halves))


def test_unseen_nodes_are_listed_once_and_children_first():
    m, seen = Manager(Budget()), Triples()
    f = m.node(2, 5, 6)
    g = m.node(1, f, 7)
    h = m.node(0, g, f)
    assert [list(column) for column in m.unseen(g, seen)] == [
        [f, g],
        [2, 1],
        [5, f],
        [6, 7],
        [5, 6, 7],
    ]
    assert [list(column) for column in m.unseen(h, seen)] == [[h], [0], [g], [f], []]


def test_a_callback_may_call_its_own_operation():
    m = Manager(Budget())
    inner = m.node(5, 1, 2)
    double = Apply(m, lambda value, _: double(inner) if value == 9 else 2 * value)
    assert double(m.node(0, 9, m.node(1, 3, 9))) == m.ite(
        m.node(0, 0, m.node(1, 1, 0)), 6, m.node(5, 2, 4)
    )


def test_deep_diagrams_need_no_recursion():
    m, cube = Manager(Budget()), 1
    for var in reversed(range(30_000)):
        cube = m.node(var, 0, cube)
    assert m.negate(m.negate(cube)) == cube
    assert Abstract(m, range(1, 30_000))(cube) == m.variable(0)


def test_the_deadline_stops_an_operation_and_leaves_the_manager_usable():
    m = Manager(Budget())
    m.budget = Budget(timeout=-1)

    def equal_halves():
        result = 1
        for var in range(11):
            right = m.variable(var + 20)
            result = m.conjoin(result, m.ite(m.variable(var), right, m.negate(right)))
        return result

    with pytest.raises(LimitExceeded):
        equal_halves()
    m.budget = Budget()
    assert len(m.unseen(equal_halves(), Triples(), 20)[4]) == 2**11
    assert m.budget.work > 0


def test_foreign_nodes_and_disorder_are_refused():
    m = Manager(Budget())
    for misuse in (lambda: m.low(3), lambda: m.negate(-9), lambda: m.node(1, m.variable(0), 0)):
        with pytest.raises(ValueError):
            misuse()
