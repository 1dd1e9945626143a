"""What sat, valid, equiv, check and draw print, save and exit with."""

import os
import shutil
from pathlib import Path

import pytest

from qctl import Kripke, check, load

RESPONSE = "AG(request -> AF grant)"


@pytest.mark.parametrize(
    ("argv", "code", "first_line"),
    [
        (["sat", "EX p"], 0, "satisfiable"),
        (["sat", "AG p & EF !p"], 1, "unsatisfiable"),
        (["sat", "--no-simplify", "exists p. (EX p & EX !p)"], 0, "satisfiable"),
        (["sat", "--logic", "mu", "--trees", "finite", "nu Z. <>Z"], 1, "unsatisfiable"),
        (["valid", "AG p -> AF p"], 0, "valid"),
        (["valid", "G F p -> F G p"], 1, "not valid"),
        (["equiv", "F G F p", "G F p"], 0, "equivalent"),
        (["equiv", "AF AG p", "A(F G p)"], 1, "not equivalent"),
        (["check", "server.kripke", "AG EF grant"], 0, "holds"),
        (["check", "server.kripke", RESPONSE], 1, "fails"),
        (["check", "server.kripke", "--fair", "!request", RESPONSE], 0, "holds"),
    ],
)
def test_the_answer_comes_first_and_sets_the_exit_code(qctl, argv, code, first_line):
    outcome = qctl(*argv)
    assert (outcome.code, outcome.out.splitlines()[0], outcome.err) == (code, first_line, "")


def test_json_has_a_line_for_each_formula_in_order(qctl):
    Path("specs").write_text("SPEC EX p\n# a comment\nEX &;\nAX false; EF q\n")
    outcome = qctl("sat", "-f", "specs", "--json", "-j", "3", "AG r")
    rows = outcome.objects
    assert [row["answer"] for row in rows] == [True, None, False, True, True]
    assert [rows[i]["formula"] for i in (0, 2, 3, 4)] == ["EX p", "AX false", "EF q", "AG r"]
    assert all(row["seconds"] >= 0 for row in rows)
    assert "specs:3:4" in rows[1]["reason"] and "specs:3:4" in outcome.err
    assert check(Kripke.from_dict(rows[3]["model"]), "EF q")
    assert outcome.code == 2


def test_several_answers_name_their_formulas(qctl):
    outcome = qctl("valid", "p | !p", "AX\n true")
    assert outcome.out.splitlines() == ["valid: p | !p", "valid: AX true"]


def test_equiv_says_which_holds_in_the_order_given(qctl):
    Path("weak").write_text("EF p")
    assert qctl("equiv", "-f", "weak", "AF p", "--json").objects[0]["holds"] == "first"
    assert qctl("equiv", "AF p", "-f", "weak", "--json").objects[0]["holds"] == "second"
    assert "only the second holds" in qctl("equiv", "AF p", "EF p").out


def test_check_gives_states_and_trace(qctl):
    (row,) = qctl("check", "server.kripke", RESPONSE, "--json").objects
    assert row["trace"] == {"prefix": ["idle"], "loop": ["waiting"]}
    assert (row["answer"], row["states"], row["failing"]) == (False, [], ["idle"])


def test_check_prints_the_tree_of_reasons(qctl):
    assert qctl("check", "server.kripke", RESPONSE).out.splitlines()[2:] == [
        "trace: idle -> loop(waiting)",
        "why:",
        "  AG(request -> AF grant) fails in idle, by idle -> waiting",
        "    request -> AF grant fails in waiting",
        "      request holds in waiting",
        "      AF grant fails in waiting, by loop(waiting)",
        "        grant fails in waiting",
    ]


def test_check_names_the_failing_initial_states(qctl):
    Path("m").write_text("initial a, b, c\na {p} -> a\nb -> a\nc -> c\n")
    assert "fails in 2 of 3 initial states: b, c" in qctl("check", "m", "p").out


def test_check_warns_of_an_initial_state_with_no_fair_path(qctl):
    outcome = qctl("check", "server.kripke", "AG false", "--fair", "false")
    assert outcome.code == 0
    assert "warning: no fair path starts in the initial state 'idle'" in outcome.err


def test_a_large_model_is_given_by_size_and_can_be_saved(qctl):
    assert "save it with -o FILE" in qctl("sat", "EX{>=40} p").out
    assert qctl("sat", "EX{>=40} p", "-o", "wide.json").code == 0
    assert check(load("wide.json"), "EX{>=40} p")


def test_a_labelling_is_saved(qctl):
    assert qctl("check", "server.kripke", "exists z. EX z & EX !z", "-o", "z.kripke").code == 0
    assert check(load("z.kripke"), "EX z & EX !z")


def test_a_picture_marks_the_trace(qctl):
    qctl("check", "server.kripke", RESPONSE, "-o", "trace.dot")
    assert "dashed" in Path("trace.dot").read_text()


@pytest.mark.parametrize(
    "text", ["initial a\na {p} -> a\n", "parity 1;\n0 0 0 1;\n1 1 1 0;\n", None]
)
def test_draw_tells_files_apart_by_content(qctl, text):
    if text is None:
        qctl("compile", "AG EF p", "-o", "a.json")
        text = Path("a.json").read_text()
    Path("input").write_text(text)
    assert qctl("draw", "input", "-o", "out.dot") == (0, "", "")
    assert "digraph" in Path("out.dot").read_text()


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_a_model_is_saved_as_svg(qctl):
    assert qctl("sat", "EX p", "-o", "m.svg").code == 0
    assert "<svg" in Path("m.svg").read_text()


def test_missing_graphviz_is_reported_before_the_work(qctl, monkeypatch):
    monkeypatch.setenv("PATH", "")
    outcome = qctl("sat", "EX p", "-o", "m.svg")
    assert (outcome.code, outcome.out) == (2, "") and "Graphviz" in outcome.err


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        (["sat"], "no formula"),
        (["sat", "EX (p"], "<formula>:1:"),
        (["sat", "-f", "absent"], "no such file"),
        (["sat", "-f", os.devnull], "no formula in it"),
        (["sat", "-f", "-", "-f", "-"], "only once"),
        (["sat", "./server.kripke"], "put -f before it"),
        (["sat", "p", "-o", "m.xyz"], "must end in"),
        (["sat", "p", "-o", "absent/m.json"], "no folder"),
        (["sat", "p", "q", "-o", "m.json"], "2 formulas"),
        (["sat", "p", "--timeout", "0"], "positive number"),
        (["sat", "p", "--timeout", "nan"], "positive number"),
        (["sat", "p", "--max-memory", "12"], "1M or more"),
        (["sat", "p", "-j", "0"], "from 1 up"),
        (["sat", "p", "--time", "1"], "unrecognized"),
        (["sat", "EX p", "--trees", "finite"], "total trees only"),
        (["equiv", "p"], "2 formulas"),
        (["equiv", "G p", "AG p"], "A(...) or E(...)"),
        (["check", "server.kripke", "AG reqest"], "did you mean 'request'"),
        (["check", "server.kripke", "true", "--fair", "G F grant"], "state formula"),
        (["check", "server.kripke", "true", "-o", "server.kripke"], "replace the input"),
        (["draw", "server.kripke", "-o", "m.json"], "must end in"),
        (["chek"], "did you mean check"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(qctl, argv, cause):
    before = Path("server.kripke").read_text()
    outcome = qctl(*argv)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err and "Traceback" not in outcome.err
    assert os.listdir() == ["server.kripke"] and Path("server.kripke").read_text() == before


def test_no_model_leaves_the_old_file(qctl):
    Path("m.json").write_text("old")
    outcome = qctl("sat", "false", "-o", "m.json")
    assert outcome.code == 1 and "not written" in outcome.err
    assert Path("m.json").read_text() == "old"


def test_names_stay_text_on_a_terminal(qctl):
    name = "\x1b[2J\nholds"
    model = {"initial": [name], "states": {name: {"labels": [], "next": [name]}}}
    Kripke.from_dict(model).save("odd.json")
    out = qctl("check", "odd.json", "EX true").out
    assert "\x1b" not in out and out.splitlines().count("holds") == 1


def test_a_model_is_not_saved_as_hoa(qctl):
    outcome = qctl("sat", "EX p", "-o", "model.hoa")
    assert (outcome.code, outcome.out) == (2, "")


def test_version_says_whether_it_is_compiled(qctl):
    assert qctl("--version").out.split()[-1] in ("(compiled)", "(interpreted)")
