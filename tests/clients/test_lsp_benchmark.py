"""A small run of the language server's benchmark, which checks every verdict."""

import subprocess
import sys

from tests.server.support import ROOT


def test_benchmark():
    flags = "--lines 100 --edits 4 --pause 0".split()
    words = [sys.executable, ROOT / "bench/lsp/edits.py", *flags]
    rows = subprocess.check_output(words, text=True, timeout=300).splitlines()[2:]
    assert [row.split()[0] for row in rows] == ["trace", "rules", "goals"]
