"""Replays edits to verification conditions, with each layer of the cache on and off."""

import argparse
import re
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from random import Random

from .conditions import CONDITIONS, Condition
from .runs import RUNNERS, Run

PATIENCE = 30  # seconds

# The layers that each setting goes without.
SETTINGS: dict[str, list[str]] = {
    "all": [],
    "verdicts": ["witnesses", "arrangements"],
    "no witnesses": ["witnesses"],
    "no arrangements": ["arrangements"],
    "no verdicts": ["verdicts"],
}
UNRELATED = ["(declare-const retries Int)", "(declare-const seen (Set Bool))",
             "(assert (and (< 0 retries 5) (set.member (> retries 2) seen)))"]


@dataclass(frozen=True)
class Query:
    kind: str
    commands: list[str]


def reworded(commands: list[str]) -> list[str]:
    """Other names for all that is declared, and the assertions in another order."""
    rng = Random(0)
    declarations = [command for command in commands if command.startswith("(declare")]
    names = {word for command in declarations
             for word in re.findall(r"\w+", command.split(None, 1)[1])} - {"Array", "Set", "0"}
    others = dict(zip(sorted(names), (f"x{n}" for n in rng.sample(range(len(names)), len(names)))))
    assertions = [command for command in commands if command not in declarations]
    rng.shuffle(assertions)
    return [re.sub(r"(?<![\w.-])\w+", lambda word: others.get(word[0], word[0]), command)
            for command in declarations + assertions]


def series(condition: Condition) -> Iterator[Query]:
    """Each edit builds on the one before."""
    commands = condition.commands
    yield Query("first", commands)
    yield Query("unchanged", commands)
    yield Query("renamed", reworded(commands))
    yield Query("unrelated", commands + UNRELATED)
    for place, wordings in condition.edits.items():
        for number, wording in enumerate(wordings):
            commands = [*commands[:place], wording, *commands[place + 1:]]
            yield Query("edited again" if number else "edited", commands)


def replay(condition: Condition, way: str,
           settings: list[str]) -> Iterator[tuple[str, dict[str, Run]]]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        flags: dict[str, list[str]] = {"no cache": []}
        flags |= {
            setting: ["--cache", f"{folder}/{setting}",
                      *(f"--cache-without={layer}" for layer in SETTINGS[setting])]
            for setting in settings}
        runners = {name: RUNNERS[way](PATIENCE, *own) for name, own in flags.items()}
        for runner in runners.values():
            stack.enter_context(closing(runner))
        script = Path(folder) / "query.smt2"
        for query in series(condition):
            script.write_text("\n".join(query.commands) + "\n(check-sat)\n")
            runs = {name: runner.run(script) for name, runner in runners.items()}
            if {tuple(run.answers) for run in runs.values()} not in ({("sat",)}, {("unsat",)}):
                sys.exit(f"{condition.name}, {query.kind}: not one answer: {runs}")
            yield query.kind, runs


def groups_of(kind: str, runs: dict[str, Run]) -> list[str]:
    if not kind.startswith("edited"):
        return [kind]
    if runs["all"].cached:
        return ["edited, a verdict matches"]
    return ["edited, no verdict matches", f"  {runs['all'].answers[0]}, {kind}"]


def summarise(groups: dict[str, list[dict[str, Run]]], settings: list[str]) -> None:
    print("\nTimes faster than no cache (and times fewer conflicts), in the geometric mean")
    print(f"{'':28}{'queries':>8}{'least':>7}" + "".join(f"{name:>18}" for name in settings))
    for name, members in sorted(groups.items(), key=lambda group: group[0].startswith(" ")):
        cells = []
        for setting in settings:
            time = statistics.geometric_mean(
                runs["no cache"].seconds / runs[setting].seconds for runs in members)
            conflicts = statistics.geometric_mean(
                (runs["no cache"].conflicts + 1) / (runs[setting].conflicts + 1)
                for runs in members)
            cells.append(f"{time:.1f} ({conflicts:.1f})")
        least = min(runs["no cache"].seconds / runs["all"].seconds for runs in members)
        print(f"{name:28}{len(members):8}{least:7.1f}" + "".join(f"{cell:>18}" for cell in cells))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.cache.edits", description=__doc__)
    parser.add_argument("--condition", action="append", choices=CONDITIONS, help="default: all")
    parser.add_argument("--quick", action="store_true", help="only with all layers, and with none")
    parser.add_argument("--way", choices=RUNNERS, default="resident",
                        help="a process for each query, or one for all (the default)")
    parser.add_argument("--least-ms", type=float, default=100,
                        help="the summary is of the queries that take longer without a cache")
    options = parser.parse_args()
    settings = ["all"] if options.quick else list(SETTINGS)
    groups: dict[str, list[dict[str, Run]]] = defaultdict(list)
    print(f"{'ms / conflicts; * is cached':34}"
          + "".join(f"{name:>16}" for name in ["no cache", *settings]))
    for name in options.condition or CONDITIONS:
        for kind, runs in replay(CONDITIONS[name](), options.way, settings):
            cells = (f"{1000 * r.seconds:.1f} / {'*' if r.cached else r.conflicts}"
                     for r in runs.values())
            print(f"{name:14}{kind:14}{runs['all'].answers[0]:6}"
                  + "".join(f"{cell:>16}" for cell in cells), flush=True)
            if 1000 * runs["no cache"].seconds > options.least_ms:
                for group in groups_of(kind, runs):
                    groups[group].append(runs)
    summarise(groups, settings)


if __name__ == "__main__":
    main()
