"""Small runs of the server's benchmarks, which check every answer."""

import subprocess
import sys

import pytest

from tests.server.support import ROOT


@pytest.mark.parametrize(
    "words, claim",
    [
        ("kills.py --workers 12 --daemons 3", "nothing lost"),
        ("growth.py --clients 2 20 --rounds 5", "     20 "),
        ("latency.py --rounds 50", "the daemon adds"),
        ("load.py --connections 20 --sessions 100 --queries 20 --timeouts 1", "400 checks"),
        ("soak.py --seconds 2 --spell 0.4 --slowdown inf --any-memory", "nothing lost"),
        ("rounds.py --rounds 500", "last over first"),
    ],
)
def test_benchmark(words, claim):
    script, *flags = words.split()
    command = [sys.executable, ROOT / "bench/server" / script, *flags]
    assert claim in subprocess.check_output(command, text=True, timeout=300)
