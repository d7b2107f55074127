"""Runs a folder of scripts with no cache, with one that starts empty, and with that one again.

The first two runs of a script follow each other, and all times are CPU times, so a busy machine
changes little. A script that is not solved in time without a cache is not run with one.
"""

import argparse
import csv
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

BIN = Path(os.environ.get("DECORUM_BIN", Path(__file__).resolve().parents[2] / "build/bin"))


@dataclass(frozen=True)
class Run:
    answers: list[str]
    seconds: float
    finished: bool
    cached: int


def outcome(text: str, seconds: float, finished: bool) -> Run:
    answers = [line for line in text.split("\n") if line in ("sat", "unsat", "unknown")]
    return Run(answers, seconds, finished, text.count(":cached true"))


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
    return outcome(text, spent, not process.returncode)


class Resident:
    """One process for all scripts, like a daemon's worker. It writes when it waits for input."""

    def __init__(self, *flags: str) -> None:
        self.process = subprocess.Popen([BIN / "decorum", "--stats", *flags], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def seconds(self) -> float:
        return int(Path(f"/proc/{self.process.pid}/schedstat").read_text().split()[0]) / 1e9

    def send(self, text: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(text + b'\n(reset)(echo "end of script")\n')
        self.process.stdin.flush()

    def exchange(self, text: bytes) -> str:
        assert self.process.stdout
        sender = threading.Thread(target=self.send, args=(text,))
        sender.start()
        lines = list(takewhile(lambda line: b"end of script" not in line, self.process.stdout))
        sender.join()
        return b"".join(lines).decode(errors="replace")

    def run(self, script: Path) -> Run:
        before = self.seconds()
        text = self.exchange(re.sub(rb"\(exit\)\s*$", b"", script.read_bytes()))
        while Path(f"/proc/{self.process.pid}/stat").read_text().split()[2] in "RD":
            time.sleep(0.0002)
        return outcome(text, self.seconds() - before, True)


def run_apart(scripts: list[Path], seconds: int, flags: list[str]) -> dict[Path, list[Run]]:
    runs = {script: [plain, run(script, 4 * seconds, *flags)]
            for script in scripts if (plain := run(script, seconds)).finished}
    return {script: [*two, run(script, 4 * seconds, *flags)] for script, two in runs.items()}


def run_resident(scripts: list[Path], seconds: int, flags: list[str]) -> dict[Path, list[Run]]:
    plain, cached = Resident(), Resident(*flags)
    with plain.process, cached.process:
        runs = {script: [plain.run(script), cached.run(script)]
                for script in scripts if run(script, seconds).finished}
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
    parser.add_argument("--resident", action="store_true",
                        help="one process for all scripts, instead of one for each")
    parser.add_argument("--list", action="store_true", help="print the milliseconds of each")
    options = parser.parse_args()
    scripts = sorted(options.folder.rglob("*.smt2"))[::options.every]
    known = known_answers(options.folder)
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--cache", f"{folder}/cache"]
        runs = (run_resident if options.resident else run_apart)(scripts, options.timeout, flags)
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
