"""Prints the CPU time and peak memory of decorum on scripts that try its limits.

    python3 -m bench.limits [--decorum PROGRAM] [FILE...]

The status is 1 if a first size or a file takes more than 1 s or 200 MB, or if ten times the first
size of a linear family costs more than twelve times as much.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from .families import EXPLOSIVE, LINEAR


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run_once(decorum: str, file: Path) -> Cost:
    """A child's peak memory starts from its parent's, so a small program stands in between."""
    with tempfile.NamedTemporaryFile("r") as report:
        process = subprocess.Popen(["time", "-q", "-f%M", f"-o{report.name}", decorum, str(file)],
                                   stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            sys.exit(f"{file}: status {process.returncode}")
        return Cost(usage.ru_utime + usage.ru_stime, int(report.read()) / 1024)


def measure(decorum: str, name: str, script: str, runs: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "script.smt2"
        file.write_text(script)
        costs = [run_once(decorum, file) for _ in range(runs)]
    cost = Cost(*(statistics.median(column) for column in zip(*costs)))
    print(f"{name:36} {1000 * cost.seconds:9.1f} ms {cost.megabytes:7.1f} MB", flush=True)
    return cost


def is_small(cost: Cost) -> bool:
    return cost.seconds <= 1 and cost.megabytes <= 200


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--decorum", default="build/bin/decorum")
    parser.add_argument("--runs", type=int, default=5, help="each figure is the median of these")
    parser.add_argument("files", nargs="*", type=Path)
    options = parser.parse_args()
    scripts = {file.name: file.read_text() for file in options.files}
    scripts |= {f"{family.__name__} {size}": family(size) for family, size in EXPLOSIVE.items()}
    verdicts = [is_small(measure(options.decorum, name, script, options.runs))
                for name, script in scripts.items()]
    for family, size in LINEAR.items():
        costs = [measure(options.decorum, f"{family.__name__} {n}", family(n), options.runs)
                 for n in (size, 10 * size)]
        time, memory = (large / small for small, large in zip(*costs))
        print(f"    {time:.1f} times the time, {memory:.1f} times the memory")
        verdicts += [is_small(costs[0]), max(time, memory) <= 12]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
