"""Runs each NAME.smt2 below this folder, and compares what it prints with NAME.out.

The script is read from standard input, so errors say <stdin>. A first line `; flags: ...` gives
flags for the command. The exit status must be 1 if an error is expected, and otherwise 0.
"""

import os
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
DECORUM = Path(os.environ.get("DECORUM_BIN", HERE.parents[1] / "build/bin")) / "decorum"
SCRIPTS = sorted(HERE.rglob("*.smt2"))


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: str(path.relative_to(HERE)))
def test_prints_the_expected_output(path):
    script = path.read_bytes()
    first = script.partition(b"\n")[0].decode(errors="replace")
    flags = first.split()[2:] if first.startswith("; flags:") else []
    expected = path.with_suffix(".out").read_text(encoding="utf-8")
    done = subprocess.run([DECORUM, *flags], input=script, capture_output=True, timeout=120)
    assert done.stderr.decode() == ""
    assert done.stdout.decode() == expected
    assert done.returncode == int("(error " in expected)


def test_every_output_has_its_script():
    assert [path for path in HERE.rglob("*.out") if not path.with_suffix(".smt2").exists()] == []
