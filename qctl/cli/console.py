"""Standard output for answers; standard error for notes, errors and progress."""

from __future__ import annotations

import io
import os
import sys

from qctl.frontend.errors import printable

YES, NO, BAD_INPUT, UNKNOWN, BUG = range(5)
_RISING = (YES, NO, UNKNOWN, BAD_INPUT, BUG)
_HEADINGS = {BAD_INPUT: "error", UNKNOWN: "limit", BUG: "internal error"}
_ERASE_LINE = "\r\x1b[K"

_progress_shown = False


def worst(*codes: int) -> int:
    """The exit code of several answers."""
    return max(codes, key=_RISING.index, default=YES)


def prepare() -> None:
    """Spell out the characters that a stream's encoding lacks, rather than fail on them."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """Print lines of an answer. Control characters are spelt out."""
    clear_progress()
    print(_as_text(text), flush=True)


def note(text: str) -> None:
    """Print lines on standard error."""
    clear_progress()
    print(_as_text(text), file=sys.stderr, flush=True)


def error(code: int, message: str) -> None:
    """Print why there is no answer."""
    note(f"{_HEADINGS[code]}: {message}")


def _as_text(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def show_progress(text: str) -> None:
    """Replace the progress line, if standard error is a terminal that can do so."""
    global _progress_shown
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        print(_ERASE_LINE + printable(text)[: width - 1], end="", file=sys.stderr, flush=True)
        _progress_shown = True


def clear_progress() -> None:
    global _progress_shown
    if _progress_shown:
        _progress_shown = False
        print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
