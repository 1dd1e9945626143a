import gzip
from pathlib import Path

import pytest

GAME = 'parity 9;\nstart 9;\n4 1 0 7,9 "a\x1b[2J";\n7 2 1 4;\n9 3 0 9;\n'
SOLUTION = "paritysol 9;\n4 0 7;\n7 0;\n9 1;\n"


@pytest.fixture(autouse=True)
def files(qctl):
    Path("g.pg").write_text(GAME)
    Path("g.pg.gz").write_bytes(gzip.compress(GAME.encode()))


@pytest.mark.parametrize("name", ["g.pg", "g.pg.gz"])
def test_solve_then_verify(qctl, name):
    code, out, err = qctl("game", "solve", name, "-o", "g.sol")
    assert (code, err) == (0, "")
    assert out.splitlines() == [
        "Odd wins from vertex 9",
        "Even (0) wins 2 and Odd (1) wins 1 of 3 vertices",
        '  4 "a\\x1b[2J"  Even, by moving to 7',
        "  7             Even",
        "  9             Odd",
    ]
    assert Path("g.sol").read_text() == SOLUTION
    assert qctl("game", "verify", name, "g.sol") == (0, "correct\n", "")


def test_json(qctl):
    (found,) = qctl("game", "solve", "g.pg", "--json").objects
    del found["seconds"]
    assert found == {"answer": True, "even": [4, 7], "odd": [9], "strategy": {"4": 7}}


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("9 1;", "", "vertex 9 has no winner"),
        ("9 1;", "9 0 9;", "the cycle 9 -> 9"),
        ("4 0 7;", "4 0 4;", "whose move to 4 is not an edge"),
    ],
)
def test_a_wrong_solution_is_a_no(qctl, old, new, fault):
    Path("g.sol").write_text(SOLUTION.replace(old, new))
    code, out, _ = qctl("game", "verify", "g.pg", "g.sol")
    assert code == 1 and out.startswith("wrong: ") and fault in out
    (found,) = qctl("game", "verify", "g.pg", "g.sol", "--json").objects
    assert found["answer"] is False and fault in found["fault"]


def test_a_picture(qctl):
    assert qctl("game", "solve", "g.pg", "-o", "g.dot").code == 0
    assert "digraph" in Path("g.dot").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "server.kripke", "-o", "g.pg"], "server.kripke:1:1: expected a vertex"),
        (["solve", "absent.pg"], "no such file"),
        (["solve", "g.pg", "-o", "g.pg"], "would replace the input"),
        (["solve", "g.pg", "-o", "-", "--json"], "both write to standard output"),
        (["verify", "g.pg", "g.pg"], "this is a game"),
        (["verify", "-", "-"], "only once"),
        ([], "OPERATION"),
    ],
)
def test_bad_input_changes_nothing(qctl, arguments, message):
    code, out, err = qctl("game", *arguments)
    assert (code, out) == (2, "") and message in err
    assert Path("g.pg").read_text() == GAME
