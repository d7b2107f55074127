"""Runs program verifiers with Decorum and with Z3, and compares their verdicts and error lines.

A file's ending picks its tool: .bpl Boogie, .dfy Dafny, .mlw Why3, .c Frama-C's WP.
Exits with 1 if any program's results differ."""

import argparse
import json
import shutil
import sys
from collections import Counter, defaultdict
from dataclasses import asdict
from pathlib import Path

from .tools import BY_SUFFIX, TOOLS, Report, Setup, is_installed, set_up

COLUMNS = ("programs", "same", "goals", "decorum", "z3", "only decorum", "only z3")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bench.verifiers", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="programs, and folders of them")
    add("--solver", default="build/bin/decorum", help="the program to measure (%(default)s)")
    add("--peer", default="z3", help="the Z3 to compare with (%(default)s)")
    add("--timeout", type=int, default=5, help="seconds for each goal (%(default)s)")
    add("--patience", type=int, default=300, help="seconds for each program (%(default)s)")
    add("--boogie2", action="store_true", help="use Boogie 2.4 instead of Boogie 3")
    add("--reuse", action="store_true", help="keep Z3's results from an earlier run")
    add("--out", type=Path, default=Path("build/verifiers"),
        help="each run's output, and the queries of programs that differ (%(default)s)")
    arguments = parser.parse_args()
    for program in (arguments.solver, arguments.peer):
        if not shutil.which(program):
            parser.error(f"no program {program!r}")
    for path in arguments.paths:
        if not path.exists():
            parser.error(f"no file or folder {str(path)!r}")
    return arguments


def find_programs(paths: list[Path]) -> list[Path]:
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
    return sorted(file.resolve() for file in files if file.suffix in BY_SUFFIX)


def name_of(tool: str, program: Path) -> str:
    return f"{tool}-{program.parent.name}-{program.stem}"


def verify(tool: str, setup: Setup, program: Path, reuse: bool, queries: Path | None) -> Report:
    kept = setup.folder / f"{name_of(tool, program)}.json"
    if reuse and kept.exists():
        return Report(**json.loads(kept.read_text()))
    report = TOOLS[tool](setup, program, queries)
    kept.write_text(json.dumps(asdict(report)))
    return report


def proved(report: Report) -> set[str]:
    return {goal for goal, holds in report.goals.items() if holds}


def differences(ours: Report, theirs: Report) -> list[str]:
    found = [f"only Z3 proves {goal}" for goal in sorted(proved(theirs) - proved(ours))]
    found += [f"only Decorum proves {goal}" for goal in sorted(proved(ours) - proved(theirs))]
    if ours.error_lines != theirs.error_lines:
        found.append(f"errors at lines {ours.error_lines}, and with Z3 at {theirs.error_lines}")
    if not ours.goals and not theirs.goals:
        found.append("the tool reported no goal")
    return found + sorted(set(ours.complaints) - set(theirs.complaints))[:3]


def main() -> int:
    arguments = parse_arguments()
    out = arguments.out.resolve()
    decorum, z3 = (set_up(out / name, Path(shutil.which(program) or program), arguments.timeout,
                          arguments.patience)
                   for name, program in (("decorum", arguments.solver), ("peer", arguments.peer)))
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for program in find_programs(arguments.paths):
        tool = BY_SUFFIX[program.suffix]
        tool = "boogie2" if tool == "boogie" and arguments.boogie2 else tool
        if not is_installed(tool):
            sys.exit(f"{tool} is not installed; see docs/verifiers.md")
        queries = out / "queries" / name_of(tool, program)
        queries.mkdir(parents=True, exist_ok=True)
        ours = verify(tool, decorum, program, False, queries)
        theirs = verify(tool, z3, program, arguments.reuse, None)
        found = differences(ours, theirs)
        if not found:
            shutil.rmtree(queries)
        print(f"{name_of(tool, program)}: {len(proved(ours))} proved, Z3 {len(proved(theirs))}",
              *found, sep="\n  ", flush=True)
        row = (1, not found, len(ours.goals | theirs.goals), len(proved(ours)), len(proved(theirs)),
               len(proved(ours) - proved(theirs)), len(proved(theirs) - proved(ours)))
        counts[tool].update(dict(zip(COLUMNS, row)))
    print(f"\n{'':8}", *(f"{column:>12}" for column in COLUMNS))
    for tool, count in counts.items():
        print(f"{tool:8}", *(f"{count[column]:12}" for column in COLUMNS))
    return int(any(count["same"] != count["programs"] for count in counts.values()))


if __name__ == "__main__":
    sys.exit(main())
