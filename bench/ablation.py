"""Shows what each setting changes: on which scripts, and at what cost. See docs/performance.md."""

import argparse
import os
import re
import resource
import shlex
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

STATISTICS = re.compile(r"^\(:status (\w+) :milliseconds \S+(.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Run:
    checks: list[tuple[str, str]]  # the answer and the counters of each
    seconds: float
    finished: bool

    def answers(self) -> int:
        return sum(answer != "unknown" for answer, _ in self.checks)


@dataclass(frozen=True)
class Experiment:
    command: list[str]
    limit: int

    def run(self, script: Path, settings: Sequence[str] = ()) -> Run:
        def restrict() -> None:
            resource.setrlimit(resource.RLIMIT_CPU, (self.limit, self.limit))

        flags = [f"--set={each}" for setting in settings for each in setting.split(",")]
        with subprocess.Popen([*self.command, "--stats", *flags, str(script)], text=True,
                              errors="replace", stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              preexec_fn=restrict) as process:
            assert process.stderr
            checks = STATISTICS.findall(process.stderr.read())
            _, status, usage = os.wait4(process.pid, 0)
        return Run(checks, usage.ru_utime + usage.ru_stime, os.WIFEXITED(status))

    def effects(self, script: Path, default: Run, settings: list[str]) -> Iterator[tuple[str, Run]]:
        """Most settings change nothing on most scripts, so they are tried together, then halved."""
        changed = self.run(script, settings)
        if changed.finished and changed.checks == default.checks:
            return
        if len(settings) == 1:
            yield settings[0], changed
            return
        # Halving would meet the setting that runs into the limit again at every level.
        size = (len(settings) + 1) // 2 if changed.finished else 1
        for start in range(0, len(settings), size):
            yield from self.effects(script, default, settings[start:start + size])


def family(script: Path) -> str:
    """The folder, and what comes before `--` in the name."""
    prefix, separator, _ = script.name.partition("--")
    return f"{script.parent.name}/{prefix}" if separator else script.parent.name


def summary(setting: str, rows: list[tuple[Path, Run, Run]]) -> str:
    lost = sum(changed.answers() < default.answers() for _, default, changed in rows)
    return (f"{setting}: {len(rows)} scripts of {len({family(row[0]) for row in rows})} families, "
            f"{sum(row[1].seconds for row in rows):.2f} s by default, "
            f"{sum(row[2].seconds for row in rows):.2f} s with it, {lost} lost")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.ablation", description=__doc__)
    option = parser.add_argument
    option("paths", nargs="+", type=Path, help="scripts, or folders of them")
    option("--set", action="append", required=True, metavar="NAME=VALUE,...", dest="settings",
           help="one setting to compare with the defaults; may be repeated")
    option("--solver", default="build/bin/decorum", help="a command")
    option("--limit", type=int, default=2, help="CPU seconds for each run")
    arguments = parser.parse_args()
    experiment = Experiment(shlex.split(arguments.solver), arguments.limit)
    results: dict[str, list[tuple[Path, Run, Run]]] = {each: [] for each in arguments.settings}
    for path in arguments.paths:
        for script in sorted(path.rglob("*.smt2")) if path.is_dir() else [path]:
            default = experiment.run(script)
            # Near the limit, noise alone could stop a run.
            if not default.finished or default.seconds > 0.75 * experiment.limit:
                print(f"skipped\t{script}", flush=True)
                continue
            for setting, changed in experiment.effects(script, default, arguments.settings):
                results[setting].append((script, default, changed))
                mark = "\tlost" if changed.answers() < default.answers() else ""
                print(f"{setting}\t{script}\t{default.seconds:.3f}\t{changed.seconds:.3f}{mark}",
                      flush=True)
    for setting, rows in results.items():
        print(summary(setting, rows))


if __name__ == "__main__":
    main()
