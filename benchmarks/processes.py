"""Run one command under limits on time and resident memory, and measure both."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_STOPWATCH = [sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py"))]
_POLL = 0.2


class Limits(NamedTuple):
    seconds: float
    memory: int


class Finished(NamedTuple):
    code: int
    seconds: float
    peak: int
    output: str
    errors: str


class OverLimit(Exception):
    """Its argument is `timeout` or `memory`."""


def run(command: Sequence[str], limits: Limits, folder: Path) -> Finished:
    """Wait for the command, or raise `OverLimit`. Nothing that it started outlives the call."""
    report = folder / "stopwatch.txt"
    report.unlink(missing_ok=True)
    with subprocess.Popen(
        [*_STOPWATCH, str(report), *command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            output, errors = _watch(process, limits)
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
    if not report.exists():
        raise OSError(f"could not run {command[0]}: {errors.strip()}")
    code, seconds, peak = report.read_text().split()
    if float(seconds) > limits.seconds:
        raise OverLimit("timeout")
    if int(peak) > limits.memory:
        raise OverLimit("memory")
    return Finished(int(code), float(seconds), int(peak), output, errors)


def _watch(process: subprocess.Popen[str], limits: Limits) -> tuple[str, str]:
    deadline = time.monotonic() + limits.seconds + _POLL
    while time.monotonic() < deadline:
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=_POLL)
        with suppress(psutil.Error):  # one of them has just ended
            for child in psutil.Process(process.pid).children(recursive=True):
                if child.memory_info().rss > limits.memory:
                    raise OverLimit("memory")
    raise OverLimit("timeout")
