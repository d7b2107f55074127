"""Runs random scripts and near misses of them against one cache, and compares with no cache."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from tests.cache.comparison import Comparison
from tests.random.profiles import PROFILES


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m tests.cache", description=__doc__)
    parser.add_argument("--profile", action="append", choices=PROFILES, help="default: all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000, help="scripts, besides their mutants")
    parser.add_argument("--mutants", type=int, default=3, help="of each script")
    parser.add_argument("--series", type=int, default=20, help="of ten edits to a harder problem")
    parser.add_argument("--out", type=Path, default=Path("build/random"), help="for failures")
    parser.add_argument("--cache", type=Path, help="to share with other runs; by default a new one")
    parser.add_argument("--seconds", type=float, default=1e9, help="start nothing new after this")
    arguments = parser.parse_args()
    deadline = time.monotonic() + arguments.seconds
    with tempfile.TemporaryDirectory() as folder:
        comparison = Comparison(arguments.cache or Path(folder) / "cache",
                                arguments.profile or list(PROFILES))
        for seed in range(arguments.series):
            comparison.run([comparison.series(arguments.seed + seed, 10)])
        for start in range(0, arguments.count, 100):
            seeds = range(start, min(start + 100, arguments.count))
            if time.monotonic() < deadline:
                comparison.run([comparison.family(arguments.seed + seed, arguments.mutants)
                                for seed in seeds])
    arguments.out.mkdir(parents=True, exist_ok=True)
    for number, (fault, text) in enumerate(comparison.failures):
        path = arguments.out / f"cache-{number}.smt2"
        path.write_text(text)
        print(f"{path}: {fault}")
    for name, count in sorted(comparison.counts.items()):
        print(f"{count:9} {name}")
    return int(bool(comparison.failures))


if __name__ == "__main__":
    sys.exit(main())
