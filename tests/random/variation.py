"""Varies the solver's seed, and those of its options that may change nothing but its speed."""

import functools
import random
import re
import subprocess
from dataclasses import dataclass

from tests.random.solvers import ROOT, Solver


@dataclass(frozen=True)
class Option:
    name: str
    default: str
    limits: str

    def other_value(self, rng: random.Random) -> str:
        """Small scripts reach a threshold only if it is low, so low values are the most likely."""
        if self.limits == "false..true":
            return "false" if self.default == "true" else "true"
        least, most = map(int, self.limits.split(".."))
        nearby = int(int(self.default) * 2 ** rng.uniform(-8, 3))
        return str(max(least, min(most, rng.choice([least, least + rng.randrange(4), nearby,
                                                    nearby, most]))))


@functools.cache
def speed_options(solver: Solver) -> list[Option]:
    """The list has the ranges, and the catalog says which options are about speed alone."""
    catalog = "".join(path.read_text() for path in (ROOT / "core").rglob("*.def"))
    names = re.findall(r"^(?:OPTION|SWITCH)\((\w+),[^\"]* SPEED,", catalog, re.MULTILINE)
    varied = {name.replace("_", "-") for name in names} - {"check-invariants", "random-seed"}
    listing = subprocess.run([*solver.command, "--options"], capture_output=True, text=True,
                             stdin=subprocess.DEVNULL, check=True).stdout
    return [Option(*line.split()[:3]) for line in listing.splitlines() if line.split()[0] in varied]


def variation(solver: Solver, profile: str, seed: int) -> list[str]:
    """Commands for the start of a script. One script in five gets none, and so the defaults."""
    rng = random.Random(f"options {profile} {seed}")
    if rng.random() < 0.2:
        return []
    share = rng.choice([0, 0.1, 0.3, 0.6])
    values = {"random-seed": str(rng.randrange(1, 1 << 32))}
    for option in speed_options(solver):
        if rng.random() < share:
            values[option.name] = option.other_value(rng)
    if rng.random() < 0.5:
        values["hard-conflicts"] = str(rng.randrange(1, 4))
    return [f"(set-option :{name} {value})" for name, value in values.items()]
