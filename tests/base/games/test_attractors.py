"""The attractor against its definition as a least fixpoint."""

import random

from qctl.base.games.arena import NO_MOVE, Arena
from qctl.base.games.attractors import Attractors
from qctl.base.runtime.budget import Budget
from tests.base.games.arenas import random_vertices


def by_definition(vertices, player, goals, subgame):
    found = set(goals)
    for _ in subgame:
        for vertex in subgame:
            owner, _, successors = vertices[vertex]
            forced = any if owner == player else all
            if forced(target in found for target in successors if target in subgame):
                found.add(vertex)
    return found


def test_attractors_in_turn_agree_with_the_definition():
    rng = random.Random(1)
    for _ in range(500):
        size = rng.randint(1, 14)
        vertices = random_vertices(rng, size, 2)
        game = Attractors(Arena.build(vertices), Budget())
        front = game.attract(1, 0, game.attract(0, 0, 0, size), size)  # the dead ends go
        assert game.attract(0, front, front, size) == front
        while front < size:
            player, subgame = rng.randrange(2), game.region(front, size)
            goals = dict.fromkeys(rng.choices(list(subgame), k=2), NO_MOVE)
            start, middle = front, game.take(player, goals, front)
            if rng.random() < 0.5:
                front = game.spread(player, start, middle, size)
            else:
                front = game.attract(player, start, middle, size)
            assert set(game.region(start, front)) == by_definition(vertices, player, goals, subgame)
            for vertex, move in game.region(middle, front).items():
                owner, _, successors = vertices[vertex]
                assert game.solution.winners[vertex] == player
                if owner == player:
                    assert move in successors
                    assert start <= game.place_of(move) < game.place_of(vertex)
                else:
                    assert move == NO_MOVE
