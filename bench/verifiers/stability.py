"""Counts the goals whose proof depends on the order of assertions or on the names of symbols.

Each script runs as it is and as several mutants. A goal is unstable if only some runs prove it."""

import argparse
import subprocess
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .mutants import mutate, parse


def proved_checks(solver: str, script: str, seconds: float) -> set[int]:
    with tempfile.NamedTemporaryFile("w", suffix=".smt2", encoding="latin-1") as file:
        file.write(script)
        file.flush()
        try:
            output = subprocess.run([solver, file.name], timeout=seconds,
                                    capture_output=True).stdout
        except subprocess.TimeoutExpired as expired:
            output = expired.stdout or b""
    answers = [line for line in output.splitlines() if line in (b"sat", b"unsat", b"unknown")]
    return {number for number, answer in enumerate(answers) if answer == b"unsat"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.verifiers.stability",
                                     description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="of SMT-LIB scripts, with a folder for each suite")
    add("--solver", default="build/bin/decorum", help="the program to measure (%(default)s)")
    add("--mutants", type=int, default=3, help="for each script (%(default)s)")
    add("--timeout", type=float, default=5, help="seconds for each run (%(default)s)")
    add("--jobs", type=int, default=1, help="scripts at a time (%(default)s)")
    arguments = parser.parse_args()

    def runs_of(path: Path) -> list[set[int]]:
        text = path.read_text(encoding="latin-1")
        commands = parse(text)
        scripts = [text, *(mutate(commands, seed) for seed in range(arguments.mutants))]
        return [proved_checks(arguments.solver, script, arguments.timeout) for script in scripts]

    paths = sorted(arguments.folder.rglob("*.smt2"))
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for path, runs in zip(paths, pool.map(runs_of, paths)):
            ever, always = set.union(*runs), set.intersection(*runs)
            if ever != always:
                print(f"{path.parent.name}/{path.name}: proves", *map(len, runs), flush=True)
            for suite in (path.parent.name, "all"):
                counts[suite].update(ever=len(ever), unstable=len(ever - always))
    print(f"{'suite':10} {'ever proved':>12} {'unstable':>9}")
    for suite, count in sorted(counts.items(), key=lambda item: item[0] == "all"):
        share = count["unstable"] / max(1, count["ever"])
        print(f"{suite:10} {count['ever']:12} {count['unstable']:9} {share:7.2%}")


if __name__ == "__main__":
    main()
