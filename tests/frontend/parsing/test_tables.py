"""The stored table is the grammar's. Run as a module, this writes it again."""

import json
from pathlib import Path

from qctl.frontend.parsing.grammars import GRAMMARS
from qctl.frontend.parsing.tables import STORED, states_of


def fresh():
    return "[\n" + ",\n".join(map(json.dumps, states_of(GRAMMARS["qctl"]))) + "\n]\n"


def test_the_stored_table_is_up_to_date():
    assert Path(STORED).read_text() == fresh(), f"run python -m {__name__}"


if __name__ == "__main__":
    Path(STORED).write_text(fresh())
