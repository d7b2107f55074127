"""Runs count_work, which measures a script in basic blocks."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.clients.command import DECORUM

BUILD = Path(DECORUM).parents[1]
COUNT_WORK = BUILD / "bin/count_work"

SANITIZED = "DECORUM_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()

needs_counts = pytest.mark.skipif(SANITIZED, reason="builds with sanitizers have no count_work")


@dataclass
class Count:
    lines: list
    blocks: int
    megabytes: float
    deadlines: int
    faults: list


def describe(fault):
    kind, amount, *addresses = fault.split()
    names = subprocess.run(["addr2line", "-f", "-e", COUNT_WORK, *addresses], text=True,
                           stdin=subprocess.DEVNULL, capture_output=True).stdout.splitlines()[::2]
    return f"{kind} {amount}: {' < '.join(names)}"


def count(script, most_work, *deadlines):
    # From a file, reads have the same lengths in every run.
    with tempfile.TemporaryFile("w+") as file:
        file.write(script)
        file.seek(0)
        done = subprocess.run([COUNT_WORK, *map(str, (most_work, *deadlines))], stdin=file,
                              text=True, capture_output=True)
    report = done.stderr.splitlines()
    assert done.returncode == 0, (done.returncode, [describe(line) for line in report[-3:]])
    blocks, kilobytes, copies = map(int, report.pop().split()[1:])
    return Count(done.stdout.splitlines(), blocks, kilobytes / 1024, copies,
                 [describe(line) for line in report])
