"""Races Decorum against the solvers on PATH, checks the answers, and draws plots.

Exits with 1 if Decorum is wrong, crashes, or contradicts a peer where no answer is known."""

import argparse
import csv
import shutil
import sys
from pathlib import Path
from statistics import geometric_mean

from . import plots
from .cases import Case, find_cases
from .families import generate
from .runner import Outcome, mark_disputes, peak_mib, run
from .summary import table

PEERS = ("yices-smt2", "z3", "cvc5")
FAULTS = ("wrong", "crash", "disputed")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bench.race", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, help="files and folders (the generated families)")
    add("--solver", default="build/bin/decorum", help="the program to measure (%(default)s)")
    add("--peer", action="append", help=f"a program to race (those of {', '.join(PEERS)} found)")
    add("--timeout", type=float, default=10, help="seconds for each script (%(default)s)")
    add("--memory", action="store_true", help="also compare peak memory, with GNU time")
    add("--out", type=Path, default=Path("build/race"), help="results and plots (%(default)s)")
    arguments = parser.parse_args()
    arguments.solvers = [arguments.solver, *(arguments.peer or filter(shutil.which, PEERS))]
    for program in arguments.solvers + ["time"] * arguments.memory:
        if not shutil.which(program):
            parser.error(f"no program {program!r}")
    for path in arguments.paths:
        if not path.exists():
            parser.error(f"no file or folder {str(path)!r}")
    return arguments


def race(solvers: list[str], cases: list[Case], limit: float, results: Path) -> list[list[Outcome]]:
    rows = []
    with open(results, "w", newline="", errors="surrogateescape") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        for case in cases:
            row = mark_disputes([run(solver, case, limit) for solver in solvers])
            rows.append(row)
            cells = [cell for o in row for cell in (o.verdict, f"{o.seconds:.4f}")]
            writer.writerow([f"{case.group}/{case.path.name}", *cells])
            file.flush()
            for solver, outcome in zip(solvers, row):
                if outcome.verdict in FAULTS:
                    print(f"{outcome.verdict}: {solver} on {str(case.path)!r}", flush=True)
    return rows


def compare_memory(solvers: list[str], cases: list[Case], rows: list[list[Outcome]]) -> None:
    solved = [(case, row) for case, row in zip(cases, rows) if row[0].verdict == "right"]
    ours = {case: peak_mib(solvers[0], case) for case, _ in solved}
    for column, peer in enumerate(solvers[1:], 1):
        both = [case for case, row in solved if row[column].verdict == "right"]
        shares = [ours[case] / peak_mib(peer, case) for case in both]
        if shares:
            lower = f"lower on {sum(share < 1 for share in shares)} of {len(shares)}"
            print(f"peak memory over {peer}'s: typical {geometric_mean(shares):.2f}, {lower}")


def main() -> int:
    arguments = parse_arguments()
    solvers, limit, out = arguments.solvers, arguments.timeout, arguments.out
    cases = [case for path in arguments.paths for case in find_cases(path)]
    if arguments.paths and not cases:
        sys.exit("no .smt2 file there")
    out.mkdir(parents=True, exist_ok=True)
    cases = cases or generate(out / "generated")
    rows = race(solvers, cases, limit, out / "results.tsv")
    names = [Path(solver).name for solver in solvers]
    groups: dict[str, list[list[Outcome]]] = {}
    for case, row in zip(cases, rows):
        groups.setdefault(case.group, []).append(row)
    print(*table(names, groups, limit), sep="\n", flush=True)
    plots.draw_cactus(out / "cactus.png", names, rows, limit)
    if len(solvers) > 1:
        plots.draw_scatter(out / "scatter.png", names, groups, limit)
    if arguments.memory:
        compare_memory(solvers, cases, rows)
    return int(any(row[0].verdict in FAULTS for row in rows))


if __name__ == "__main__":
    sys.exit(main())
