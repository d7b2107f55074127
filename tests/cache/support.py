import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tests.random.solvers import programs


@dataclass
class Result:
    output: str
    checks: list[dict[str, str]]  # the --stats of each, by name
    warnings: list[str]

    @property
    def cached(self) -> list[bool]:
        return ["cached" in check for check in self.checks]


class Cache:
    """Each script is a new process on one file."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def command(self, *flags: str) -> list[str | Path]:
        return [programs() / "decorum", "--stats", "--cache", self.path, *flags]

    def run(self, script: str, *flags: str, **options: Any) -> Result:
        done = subprocess.run(self.command(*flags), input=script, text=True, capture_output=True,
                              timeout=120, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        lines = done.stderr.splitlines()
        checks = [dict(re.findall(r":([\w-]+) ([\w.]+)", line)) for line in lines if line[0] == "("]
        return Result(done.stdout, checks, [line for line in lines if line[0] != "("])

    def check(self, script: str, *flags: str) -> str:
        """The answer, with a star if it was cached."""
        result = self.run(script + "(check-sat)", *flags)
        assert not result.warnings
        return result.output.strip() + "*" * result.cached[0]
