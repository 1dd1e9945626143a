"""The manual is true: its commands print what it shows, its samples load and its links resolve.

`python -m tests.test_docs [PAGE...]` puts the present output into the `console` blocks.
A block is left alone if the line above it is `<!-- not run: the reason -->`.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from difflib import unified_diff
from pathlib import Path
from typing import NamedTuple

import pytest

import qctl

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "examples" / "README.md"]
SAMPLES = ("json", "kripke", "dot", "aut", "hoa", "ta")  # blocks that `qctl.load` must read
BLOCK = re.compile(r"^(<!-- not run: .+ -->\n)?```(\w*)\n((?:.*\n)*?)```$", re.MULTILINE)
COMMAND = r"((?:.*\\\n)*.+)\n"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


class Block(NamedTuple):
    language: str
    text: str
    start: int


def blocks(text: str) -> list[Block]:
    return [Block(m[2], m[3], m.start(3)) for m in BLOCK.finditer(text) if not m[1]]


class Shell:
    """A folder with a copy of the examples, where `qctl` and `./run` are the code under test."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.status = folder, 0
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "bin").mkdir()
        launchers = {"run": "-m qctl", "bin/qctl": "-m qctl", "bin/python": "", "bin/python3": ""}
        for name, arguments in launchers.items():
            script = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n'
            (folder / name).write_text(script)
            (folder / name).chmod(0o755)
        self.environment = os.environ | {
            "PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT),
            "PYTHONUTF8": "1",
            "PYTHONDONTWRITEBYTECODE": "",  # compiling would be most of the time
            "PYTHONPYCACHEPREFIX": str(folder.parent / "bytecode"),
        }

    def run(self, command: str) -> str:
        """What a terminal would show. `$?` is the status of the command before."""
        done = subprocess.run(
            ["sh", "-c", f"(exit {self.status}); {command}"],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=120,
        )
        self.status = done.returncode
        return done.stdout

    def succeed(self, command: str) -> None:
        output = self.run(command)
        assert self.status == 0, f"$ {command}\n{output}"


def lacks_graphviz(command: str) -> bool:
    return bool(re.search(r"\.(svg|png)\b", command)) and not shutil.which("dot")


def untimed(output: str) -> str:
    return re.sub(r'"seconds": [\d.e-]+', '"seconds": 0', output)


def replayed(session: str, shell: Shell) -> str:
    """A `console` block with the output that its commands give now."""
    before, *parts = re.split(rf"^\$ {COMMAND}", session, flags=re.MULTILINE)
    assert parts and not before, f"a console block starts with a command:\n{session}"
    text = ""
    for command, shown in zip(parts[::2], parts[1::2], strict=True):
        output = shown if lacks_graphviz(command) else shell.run(command)
        text += f"$ {command}\n{shown if untimed(output) == untimed(shown) else output}"
    return text


def refreshed(text: str, shell: Shell) -> str:
    """Run the blocks of a page in order. Gives the page with the present output."""
    result, copied = "", 0
    for block in blocks(text):
        if block.language == "console":
            result += text[copied : block.start] + replayed(block.text, shell)
            copied = block.start + len(block.text)
        elif block.language == "sh":
            for command in re.findall(COMMAND, block.text):
                if not lacks_graphviz(command):
                    shell.succeed(command)
        elif block.language == "python":
            shell.succeed(f"python -c {shlex.quote(block.text)}")
        elif block.language in SAMPLES:
            (shell.folder / "sample").write_text(block.text, encoding="utf-8")
            qctl.load(shell.folder / "sample")
    return result + text[copied:]


@each_page
def test_commands_print_what_is_shown(page, tmp_path):
    text, shell = page.read_text(encoding="utf-8"), Shell(tmp_path)
    if (actual := refreshed(text, shell)) != text:
        lines = unified_diff(text.splitlines(), actual.splitlines(), "shown", "now", lineterm="")
        pytest.fail("\n".join([*lines, "`python -m tests.test_docs` rewrites it"]), pytrace=False)
    if sessions := [block.text for block in blocks(text) if block.language == "pycon"]:
        (tmp_path / "sessions.txt").write_text("\n".join(sessions), encoding="utf-8")
        shell.succeed("python -m doctest sessions.txt")


def test_a_false_page_is_noticed(tmp_path):
    shell = Shell(tmp_path)
    page = "```console\n$ qctl valid 'AX false' >/dev/null\nvalid\n$ echo $?\n0\n```\n"
    assert refreshed(page, shell) == page.replace("\nvalid\n", "\n").replace("0", "1")
    for block in "sh\nfalse", "python\nassert False":
        with pytest.raises(AssertionError):
            refreshed(f"```{block}\n```\n", shell)


def prose(page: Path) -> str:
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\(([^)\s:]+)\)", re.sub(r"`[^`\n]*`", "code", prose(page)))
    parts = (target.partition("#") for target in targets)
    return [((page.parent / name).resolve() if name else page, anchor) for name, _, anchor in parts]


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_resolve(page):
    dead = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert not dead


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {path for path, _ in links(PAGES[0])}


def test_every_example_is_mentioned():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    files = [*ROOT.glob("examples/*.kripke"), *ROOT.glob("examples/*/*.*")]
    assert [path.name for path in files if path.name not in manual] == []


def rewrite(page: Path, folder: Path) -> None:
    text = page.read_text(encoding="utf-8")
    actual = refreshed(text, Shell(folder))
    if actual != text and page.read_text(encoding="utf-8") == text:  # not edited meanwhile
        page.write_text(actual, encoding="utf-8")
        print("rewrote", page)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for number, name in enumerate(sys.argv[1:] or PAGES):
            rewrite(Path(name), Path(scratch, str(number)))
