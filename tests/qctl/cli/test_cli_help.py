import re
import shlex
import shutil
from pathlib import Path

import pytest

from qctl.cli import _COMMANDS
from qctl.cli.automaton import _OPERATIONS

EXAMPLES = Path(__file__).parents[3] / "examples"
PAGES = ["", *_COMMANDS, "game solve", *(f"automaton {name}" for name in _OPERATIONS)]


@pytest.mark.parametrize("page", PAGES)
def test_help_shows_examples_that_run_in_a_checkout(qctl, page):
    Path("examples").symlink_to(EXAMPLES)
    Path("old.ctl").write_text("AG p")
    Path("new.ctl").write_text("!EF !p")
    outcome = qctl(*page.split(), "--help")
    assert outcome.code == 0 and "examples:\n  qctl " in outcome.out
    for line in re.findall(r"^  qctl .*", outcome.out, re.MULTILINE):
        if " | qctl" in line or (re.search(r"\.(svg|png)", line) and not shutil.which("dot")):
            continue
        for command in re.sub(r"  +\(.*", "", line).split(" && "):
            assert qctl(*shlex.split(command)[1:]).code in (0, 1), command
