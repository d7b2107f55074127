"""Generates scripts in batches, has them judged, and saves those that fail."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tests.random import audit
from tests.random.judge import Judge, Trial
from tests.random.profiles import generate
from tests.random.scripts import Script
from tests.random.shrink import shrink
from tests.random.solvers import OPTIONS
from tests.random.variation import variation

BATCH = 200
HEADLINE = ("scripts", "checks", "sat", "unsat", "unknown", "failures", "unjudged")


def summary(counts: Counter[str]) -> str:
    headline = ", ".join(f"{counts[key]} {key}" for key in HEADLINE)
    rest = ", ".join(f"{counts[key]} {key}" for key in sorted(+counts) if key not in HEADLINE)
    return f"{headline} ({rest})"


def save(judge: Judge, trial: Trial, path: Path) -> None:
    lines = [f"; {line}" for line in f"{trial.failure}: {trial.detail}".splitlines()]
    commands = trial.commands
    if trial.answers and ("model" in trial.failure or "core" in trial.failure):
        lines.append(OPTIONS.strip())
        commands = audit.with_requests(commands, trial.answers)
    commands = judge.for_solver(commands)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*lines, "(set-logic ALL)", *trial.options, *commands, ""]))


@dataclass
class Campaign:
    profile: str
    judge: Judge
    out: Path
    audit_every: int
    shrink_seconds: float
    ignored: tuple[str, ...] = ()  # kinds of failure that are only counted
    varied: bool = True  # whether the solver's seed and options vary with the script's seed

    def script(self, seed: int) -> Script:
        options = variation(self.judge.solver, self.profile, seed) if self.varied else []
        return replace(generate(self.profile, seed), options=options)

    def run(self, seeds: range, max_failures: int) -> Iterator[str]:
        """Yields a line for each failure that it saves."""
        for start in range(0, len(seeds), BATCH):
            batch = seeds[start:start + BATCH]
            scripts = [self.script(seed) for seed in batch]
            audited = [self.audit_every > 0 and seed % self.audit_every == 0 for seed in batch]
            for seed, trial in zip(batch, self.judge.run(scripts, audited)):
                if trial.failure and not trial.failure.startswith(self.ignored):
                    yield self.report(seed, trial)
                    max_failures -= 1
                    if max_failures <= 0:
                        return

    def report(self, seed: int, trial: Trial) -> str:
        path = self.out / f"{self.profile}-{seed}.smt2"
        save(self.judge, trial, path)
        if self.shrink_seconds:
            trial = shrink(self.judge, trial, self.shrink_seconds)
            path = path.with_suffix(".small.smt2")
            save(self.judge, trial, path)
        return f"{path}: {trial.failure}: {' '.join(trial.detail.split())[:200]}"
