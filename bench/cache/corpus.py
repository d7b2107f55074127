"""Runs a folder of scripts with no cache, with one that starts empty, and with that one again.

The first two runs of a script follow each other, and all times are CPU times, so a busy machine
changes little. A script that is not solved in time without a cache is not run with one.
"""

import argparse
import csv
import os
import resource
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

BIN = Path(os.environ.get("DECORUM_BIN", Path(__file__).resolve().parents[2] / "build/bin"))


@dataclass(frozen=True)
class Run:
    answers: list[str]
    seconds: float
    finished: bool
    cached: int


def run(script: Path, seconds: int, *flags: str) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([BIN / "decorum", "--stats", *flags, script], stdout=output,
                                   stderr=output)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds, seconds))
        _, process.returncode, usage = os.wait4(process.pid, 0)
        output.seek(0)
        text = output.read()
    spent = usage.ru_utime + usage.ru_stime
    if "warning:" in text or process.returncode not in (0, signal.SIGKILL):
        sys.exit(f"{script} {' '.join(flags)}: status {process.returncode}: {text[-500:]}")
    answers = [line for line in text.split("\n") if line in ("sat", "unsat", "unknown")]
    return Run(answers, spent, not process.returncode, text.count(":cached true"))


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
    parser.add_argument("--list", action="store_true", help="print the milliseconds of each")
    options = parser.parse_args()
    scripts = sorted(options.folder.rglob("*.smt2"))[::options.every]
    known = known_answers(options.folder)
    runs: dict[Path, list[Run]] = {}
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--cache", f"{folder}/cache"]
        for script in scripts:
            if (plain := run(script, options.timeout)).finished:
                runs[script] = [plain, run(script, 4 * options.timeout, *flags)]
        for script, three in runs.items():
            three.append(run(script, 4 * options.timeout, *flags))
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
