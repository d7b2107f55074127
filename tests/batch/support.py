"""Runs of decorum-batch, and scripts with known answers."""

import json
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from tests.server.support import BIN, CHECK_HARD, HARD, PATIENCE, SIGNS_OF_FAULTS, eventually

ENDLESS = HARD + "\n" + CHECK_HARD


def between(low, high, status=None):
    """Is there an integer strictly between the two? The check is on line 4."""
    stated = f"(set-info :status {status})" if status else ""
    return f"{stated}\n(declare-const x Int)\n(assert (< {low} x {high}))\n(check-sat)\n"


def large_script(size):
    """Unsatisfiable only if all of it arrives, in order."""
    count = size // 2000
    names = [f"link{n}{'_' * 660}" for n in range(count + 1)]
    lines = ["(set-info :status unsat)", f"(declare-const {names[0]} Bool)(assert {names[0]})"]
    for last, name in zip(names, names[1:]):
        lines.append(f"(declare-const {name} Bool)(assert (=> {last} {name}))")
    text = "\n".join([*lines, f"(assert (not {names[-1]}))", "(check-sat)"])
    assert len(text) >= size
    return text


def write(folder, **scripts):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in scripts.items():
        (folder / f"{name}.smt2").write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


class Run:
    """A run with both reports. It is under way until `wait`."""

    def __init__(self, scratch, environment, *words):
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        reports = ["--jsonl", self.folder / "jsonl", "--junit", self.folder / "xml"]
        with open(self.folder / "out", "w") as out, open(self.folder / "err", "w") as err:
            command = [BIN / "decorum-batch", *reports, *map(str, words)]
            self.process = subprocess.Popen(command, stdout=out, stderr=err, env=environment)

    def wait(self):
        self.status = self.process.wait(4 * PATIENCE)
        assert not any(sign in self.errors for sign in SIGNS_OF_FAULTS), self.errors
        return self

    def wait_for_files(self, count):
        eventually(lambda: len(self.lines) >= count)

    @property
    def output(self):
        return (self.folder / "out").read_bytes().decode()

    @property
    def errors(self):
        return (self.folder / "err").read_bytes().decode()

    @property
    def lines(self):
        path = self.folder / "jsonl"
        data = path.read_bytes() if path.exists() else b""
        return [json.loads(line) for line in data[: data.rfind(b"\n") + 1].decode().splitlines()]

    @property
    def files(self):
        """By the file's name without folder and extension. Each must have been reported once."""
        lines = self.lines
        files = {Path(line["file"]).stem: line for line in lines}
        assert len(files) == len(lines)
        return files

    @property
    def outcomes(self):
        return {name: line["outcome"] for name, line in self.files.items()}

    @property
    def suite(self):
        (suite,) = ElementTree.parse(self.folder / "xml").getroot()
        return suite


def statuses(line):
    return [check["status"] for check in line["checks"]]
