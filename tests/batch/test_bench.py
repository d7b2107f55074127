"""Small runs of the benchmarks, which check every outcome."""

import subprocess
import sys

import pytest

from tests.server.support import BIN, ROOT


@pytest.mark.parametrize(
    "words, claim",
    [
        ("small_files.py --files 4", "xargs decorum"),
        ("broker_cost.py --jobs 20 --stand-ins 5 --idle 0.1 --no-takeover", "job, 5 stand-ins"),
    ],
)
def test_benchmark(words, claim):
    if "broker" in words and not (BIN / "decorum-node").exists():
        pytest.skip("built without libnats")
    script, *flags = words.split()
    command = [sys.executable, ROOT / "bench/batch" / script, *flags]
    assert claim in subprocess.check_output(command, text=True, timeout=300)
