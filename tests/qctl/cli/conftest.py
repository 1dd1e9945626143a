import gc
import json
from typing import NamedTuple

import pytest

from qctl.cli import main

SERVER = """\
initial idle
idle              -> idle, waiting
waiting {request} -> waiting, served
served  {grant}   -> idle
"""


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture(autouse=True, scope="package")
def small_heap():
    """Each worker collects the garbage that it inherits, which is slow in all of pytest's heap."""
    gc.collect()
    gc.freeze()
    yield
    gc.unfreeze()


@pytest.fixture
def qctl(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder that has `server.kripke`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "server.kripke").write_text(SERVER)

    def run(*argv):
        code = main(argv)
        return Outcome(code, *capsys.readouterr())

    return run
