"""Replays small edits to verifiers' goals, with no cache and with one that has seen the original.

It takes the scripts with one check that are proved, in more than the least time. Each run is a
process of its own. Edits that a stored verdict answers are left out.
"""

import argparse
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from .goal_edits import read_script, series
from .runs import Apart, Run


@dataclass(frozen=True)
class Pair:
    kind: str
    plain: Run
    cached: Run


def answer(run: Run) -> str:
    return run.answers[0] if run.answers else "timeout"


def replay(path: Path, cache: Path, options: argparse.Namespace) -> Iterator[Pair]:
    script = read_script(path.read_text(errors="replace"))
    if not script:
        return
    plain = Apart(options.timeout)
    cached = Apart(options.timeout, "--cache", str(cache))
    first = plain.run(path)
    if answer(first) != "unsat" or 1000 * first.seconds <= options.least_ms:
        return
    yield Pair("original", first, cached.run(path))
    edited = cache.with_name("edited.smt2")
    for kind, text in series(script, Random(options.seed)):
        edited.write_text(text)
        yield Pair(kind, plain.run(edited), cached.run(edited))


def groups_of(pair: Pair, least_ms: float) -> list[str]:
    if pair.kind == "original":
        return ["the original"]
    if pair.cached.cached:
        return []
    if answer(pair.plain) != "unsat":
        return ["proved only with the cache" if answer(pair.cached) == "unsat" else "not proved"]
    if 1000 * pair.plain.seconds <= least_ms:
        return ["edited, and now quick"]
    return ["edited", f"edited: {pair.kind}"]


def summarise(groups: dict[str, list[Pair]]) -> None:
    print(f"\n{'':28}{'queries':>8}{'no cache':>10}{'cache':>10}  times faster: in total, "
          "geometric mean, median, least")
    for name, pairs in sorted(groups.items()):
        plain = sum(pair.plain.seconds for pair in pairs)
        cached = sum(pair.cached.seconds for pair in pairs)
        gains = [pair.plain.seconds / pair.cached.seconds for pair in pairs]
        figures = plain / cached, statistics.geometric_mean(gains), statistics.median(gains)
        print(f"{name:28}{len(pairs):8}{plain:9.1f}s{cached:9.1f}s"
              + "".join(f"{figure:8.2f}" for figure in (*figures, min(gains))))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.cache.goals", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="scripts, or folders of them")
    parser.add_argument("--timeout", type=int, default=2, help="seconds of CPU time for a run")
    parser.add_argument("--least-ms", type=float, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    scripts = [script for path in options.paths
               for script in (sorted(path.rglob("*.smt2")) if path.is_dir() else [path])]
    groups: dict[str, list[Pair]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for path in scripts:
            cells = []
            for pair in replay(path, Path(folder) / "cache", options):
                answers = answer(pair.plain), answer(pair.cached)
                if set(answers) == {"sat", "unsat"}:
                    sys.exit(f"{path}, {pair.kind}: the cache changed the answer")
                note = "*" * pair.cached.cached if set(answers) == {"unsat"} else \
                    " " + "/".join(answers)
                cells.append(f"{1000 * pair.plain.seconds:.0f}/{1000 * pair.cached.seconds:.0f}"
                             + note)
                for group in groups_of(pair, options.least_ms):
                    groups[group].append(pair)
            if cells:
                print(f"{path.stem[-40:]:41}" + "".join(f" {cell:>10}" for cell in cells),
                      flush=True)
    summarise(groups)


if __name__ == "__main__":
    main()
