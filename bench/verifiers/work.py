"""Compares the work that Decorum and Z3 report on the goals that both prove, to scale --rlimit.

Each script runs without its own limits. A ratio of 1 means that both need the same limit."""

import argparse
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import median

CHECK = re.compile(r"^\(check-sat\)", re.M)
LIMIT = re.compile(r"\(set-option :(rlimit|timeout) \d+\)", re.I)
PROOF = re.compile(r"^\(:rlimit (\d+)\)\n(sat|unsat|unknown)\n\(:rlimit (\d+)\)", re.M)


def work_of_proofs(solver: str, script: str, seconds: float) -> dict[int, int]:
    """By the number of the check."""
    asking = CHECK.sub("(get-info :rlimit)(check-sat)(get-info :rlimit)", LIMIT.sub("", script))
    try:
        output = subprocess.run([solver, "-in"], input=asking.encode(), timeout=seconds,
                                capture_output=True).stdout
    except subprocess.TimeoutExpired as expired:
        output = expired.stdout or b""
    checks = PROOF.findall(output.decode(errors="replace"))
    return {number: int(after) - int(before)
            for number, (before, answer, after) in enumerate(checks) if answer == "unsat"}


def describe(name: str, ratios: list[float]) -> str:
    ratios = sorted(ratios)
    within = sum(ratio <= 1 for ratio in ratios) / len(ratios)
    return (f"{name:10} {len(ratios):6} {median(ratios):8.2f}"
            f" {ratios[len(ratios) * 9 // 10]:8.2f} {within:10.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.verifiers.work", description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="of SMT-LIB scripts, with a folder for each suite")
    add("--solver", default="build/bin/decorum", help="the program to measure (%(default)s)")
    add("--peer", default="z3", help="the Z3 to compare with (%(default)s)")
    add("--timeout", type=float, default=2, help="seconds for each script (%(default)s)")
    add("--every", type=int, default=1, help="take only one script in so many")
    arguments = parser.parse_args()
    suites = defaultdict(list)
    for path in sorted(arguments.folder.rglob("*.smt2"))[::arguments.every]:
        script = path.read_text(errors="replace")
        ours = work_of_proofs(arguments.solver, script, arguments.timeout)
        theirs = work_of_proofs(arguments.peer, script, arguments.timeout) if ours else {}
        # A script counts once, however many checks it has: by the limit that all of them need.
        if both := ours.keys() & theirs.keys():
            suites[path.parent.name].append(max(ours[check] for check in both) /
                                            max(1, *(theirs[check] for check in both)))
    print(f"{'suite':10} {'files':>6} {'median':>8} {'90%':>8} {'at most 1':>10}")
    for name, ratios in suites.items():
        print(describe(name, ratios))
    if suites:
        print(describe("all", [ratio for ratios in suites.values() for ratio in ratios]))


if __name__ == "__main__":
    main()
