import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.random.solvers import programs


@dataclass
class Result:
    output: str
    checks: list  # the --stats of each, by name
    warnings: list

    @property
    def cached(self):
        return ["cached" in check for check in self.checks]


class Cache:
    """Each script is a new process on one file."""

    def __init__(self, path: Path):
        self.path = path

    def command(self, *flags):
        return [programs() / "decorum", "--stats", "--cache", self.path, *flags]

    def run(self, script, *flags, **options):
        done = subprocess.run(self.command(*flags), input=script, text=True, capture_output=True,
                              timeout=120, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        lines = done.stderr.splitlines()
        checks = [dict(re.findall(r":([\w-]+) ([\w.]+)", line)) for line in lines if line[0] == "("]
        return Result(done.stdout, checks, [line for line in lines if line[0] != "("])

    def check(self, script, *flags):
        """The answer, with a star if it was cached."""
        result = self.run(script + "(check-sat)", *flags)
        assert not result.warnings
        return result.output.strip() + "*" * result.cached[0]
