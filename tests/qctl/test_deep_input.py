"""Python's stack does not grow with the depth of the input."""

import inspect
import sys

import pytest

import qctl

DEPTH = 200
LASSO = "initial a\na -> b\nb {p} -> b\n"


@pytest.fixture(autouse=True)
def _short_stack():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 300)
    yield
    sys.setrecursionlimit(before)


def loaded(path, text):
    path.write_text(text)
    return qctl.load(path)


@pytest.mark.parametrize(("binder", "answer"), [("mu", False), ("nu", True)])
def test_fixpoints_with_nothing_between_them(binder, answer, tmp_path):
    prefix = "".join(f"{binder} Z{i}. " for i in range(DEPTH))
    formula = prefix + "<>(" + " & ".join(f"Z{i}" for i in range(DEPTH)) + ")"
    assert qctl.sat(formula, logic="mu", simplify=False).answer is answer
    model = loaded(tmp_path / "lasso.kripke", LASSO)
    assert qctl.check(model, formula, logic="mu", simplify=False).answer is answer


def arrays(use, dimensions):
    kind = "array 0..0 of " * dimensions + "boolean"
    table = "[" * dimensions + "p" + "]" * dimensions
    return f"MODULE main VAR p : boolean;\n{use}".format(kind=kind, table=table)


@pytest.mark.parametrize(
    "use",
    [
        "a : {kind}; b : {kind}; ASSIGN a := b; INVARSPEC a = b",
        "a : {kind}; b : {kind}; INVARSPEC p -> (p ? a : b) = a",
        "DEFINE t := {table}; INVARSPEC t = t",
    ],
)
def test_an_smv_array_has_at_most_32_dimensions(use, tmp_path):
    system = loaded(tmp_path / "m.smv", arrays(use, 32))
    assert qctl.check(system, system.specifications[0]).answer is True
    for dimensions in (33, DEPTH):
        with pytest.raises(qctl.InputError, match=r"m\.smv:2:\d+: .* more than 32 dimensions"):
            loaded(tmp_path / "m.smv", arrays(use, dimensions))
