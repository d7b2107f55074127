"""Runs a folder of scripts with no cache, with one that starts empty, and with that one again.

The first two runs of a script follow each other, and all times are CPU times, so a busy machine
changes little. A script that is not solved in time without a cache is not run with one.
"""

import argparse
import csv
import os
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from .runs import RUNNERS, Apart, Run


def run_passes(scripts: list[Path], way: str, seconds: int, cache: str) -> dict[Path, list[Run]]:
    runs: dict[Path, list[Run]] = {}
    with (closing(RUNNERS[way](seconds)) as plain,
          closing(RUNNERS[way](4 * seconds, "--cache", cache)) as cached):
        for script in scripts:
            if (first := Apart(seconds).run(script)).finished:
                runs[script] = [first if way == "apart" else plain.run(script), cached.run(script)]
        return {script: [*two, cached.run(script)] for script, two in runs.items()}


def known_answers(folder: Path) -> dict[Path, list[str]]:
    """From the columns `file` and `answers` of answers.tsv, if there is one."""
    if not (folder / "answers.tsv").exists():
        return {}
    with open(folder / "answers.tsv") as table:
        return {folder / row["file"]: row["answers"].replace(",", " ").split()
                for row in csv.DictReader(table, delimiter="\t")}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m bench.cache.corpus", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=int, default=1, help="CPU seconds for a script")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth script")
    parser.add_argument("--way", choices=RUNNERS, default="resident",
                        help="a process for each script, or one for all (the default)")
    parser.add_argument("--list", action="store_true", help="print the milliseconds of each")
    options = parser.parse_args()
    scripts = sorted(options.folder.rglob("*.smt2"))[::options.every]
    known = known_answers(options.folder)
    with tempfile.TemporaryDirectory() as folder:
        runs = run_passes(scripts, options.way, options.timeout, f"{folder}/cache")
        megabytes = os.path.getsize(f"{folder}/cache") / 2**20

    different = wrong = 0
    for script, three in runs.items():
        differs = any(other.answers != three[0].answers for other in three)
        is_wrong = any({*pair} == {"sat", "unsat"} for one in three
                       for pair in zip(one.answers, known.get(script, [])))
        different += differs
        wrong += is_wrong
        if options.list or differs or is_wrong:
            print(script, *(f"{1000 * one.seconds:.1f}" for one in three),
                  "WRONG" if is_wrong else "DIFFERENT" if differs else "")
    unsolved = (len(scripts) - len(runs)) * options.timeout
    print(f"{len(runs)} of {len(scripts)} scripts solved; {different} with different answers,"
          f" {wrong} wrong, {sum(script in known for script in runs)} known; {megabytes:.1f} MB")
    base = sum(three[0].seconds for three in runs.values())
    for place, name in enumerate(["no cache", "cold", "warm"]):
        total = sum(three[place].seconds for three in runs.values())
        cached = sum(three[place].cached for three in runs.values())
        checks = sum(len(three[place].answers) for three in runs.values())
        print(f"{name:9}{total:7.2f} s, {total / base - 1:+7.1%};"
              f" with the unsolved at their timeout {(total - base) / (base + unsolved):+7.1%};"
              f" {cached} of {checks} checks cached")
    return int(different + wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
