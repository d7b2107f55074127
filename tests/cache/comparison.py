"""Families of scripts, with one shared cache and without. See docs/testing.md."""

import re
import subprocess
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

from bench.cache import conditions
from tests.cache.mutations import MUTATIONS, Commands, edit_in_place
from tests.random.profiles import generate
from tests.random.solvers import programs

STATS = re.compile(r"^\(:status (\w+)(.*)\)$", re.MULTILINE)
CARDINALITY = re.compile(r"^\d+$", re.MULTILINE)
END = "end of script"
HARDER: list[Callable[[Random], conditions.Condition]] = [
    lambda rng: conditions.coherence(rng.randint(3, 5), rng.randint(2, 4)),
    lambda rng: conditions.allocator(rng.randint(4, 7), rng.randint(2, 5)),
    lambda rng: conditions.swaps(rng.randint(3, 4), 3),
    lambda rng: conditions.routing(rng.randint(4, 7), rng.randint(4, 6), rng),
]


def spell(commands: Commands, cores: bool) -> str:
    option = "(set-option :produce-unsat-cores true)\n" if cores else ""
    return option + "\n".join(commands) + f'\n(echo "{END}")\n(reset)\n'


def with_questions(commands: Commands) -> Commands:
    """What is asked after a hit must not crash."""
    questions = "(get-info :combination) (get-unsat-core) (get-model)"
    return [f"{command} {questions}" if command.startswith("(check-sat") else command
            for command in commands]


def run(scripts: Sequence[str], *flags: str) -> list[str]:
    done = subprocess.run([programs() / "decorum", "--stats", "--timeout", "1000", *flags],
                          input="".join(scripts), text=True, errors="replace", timeout=600,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    *outputs, rest = re.split(f'^"?{END}"?\n', done.stdout, flags=re.MULTILINE)
    assert done.returncode in (0, 1) and len(outputs) == len(scripts) and "Sanitizer" not in rest, (
        rest[-2000:], scripts[len(outputs):][:1])
    return outputs


class Comparison:
    def __init__(self, cache: Path, profiles: Sequence[str]) -> None:
        self.cache = cache
        self.profiles = profiles
        self.counts: Counter[str] = Counter()
        self.failures: list[tuple[str, str]] = []

    def family(self, seed: int, mutants: int) -> list[str]:
        """A script, then mutants of it or of each other."""
        rng = Random(seed)
        members = [generate(self.profiles[seed % len(self.profiles)], seed).commands]
        self.counts["scripts"] += 1
        for _ in range(8 * mutants):
            mutation = rng.choice(MUTATIONS)
            mutant = mutation(rng.choice(members), rng)
            if len(members) <= mutants and mutant not in members:
                members.append(mutant)
                self.counts[f"mutants: {mutation.__name__.replace('_', ' ')}"] += 1
        if rng.random() < 0.1:
            members = [with_questions(member) for member in members]
        return [spell(member, rng.random() < 0.3) for member in members]

    def series(self, seed: int, edits: int) -> list[str]:
        """Edits to a few constraints of a problem that is hard enough to leave learned clauses."""
        rng = Random(seed)
        original = rng.choice(HARDER)(rng).commands + ["(check-sat)"]
        places = rng.sample([i for i, command in enumerate(original) if "(assert" in command], 3)
        members = [original]
        for _ in range(edits):
            place = rng.choice(places)
            members.append(members[-1][:])
            members[-1][place] = edit_in_place(original[place], original, rng)
        self.counts["edits of verification conditions"] += edits
        return [spell(member, False) for member in members]

    def compare(self, plain: str, cached: str) -> str:
        """Returns what is wrong, if anything."""
        expected, got = STATS.findall(plain), STATS.findall(cached)
        if "warning" in cached or len(expected) != len(got):
            return "a warning, or another number of checks"
        for (first, reason), (second, stats) in zip(expected, got):
            self.counts["checks"] += 1
            self.counts[f"checks: cached {second}"] += ":cached true" in stats
            for layer in ("witnesses", "arrangements"):
                self.counts[f"checks: searched with stored {layer}"] += f":cached-{layer}" in stats
            if first != second and "unknown" not in (first, second):
                return f"{second} instead of {first}"
            if first != second:
                self.counts[f"checks: {second} instead of {first}"] += 1
            if first != second == "unknown" and ":reason timeout" not in reason + stats:
                return f"unknown instead of {first}"
        if CARDINALITY.findall(plain) != CARDINALITY.findall(cached):
            return "another cardinality"
        return ""

    def run(self, families: Sequence[Sequence[str]]) -> None:
        scripts = [script for family in families for script in family]
        outputs = zip(run(scripts), run(scripts, "--cache", str(self.cache)))
        for family in families:
            faults = [fault for _ in family if (fault := self.compare(*next(outputs)))]
            if faults:
                self.failures.append((faults[0], "".join(family)))
