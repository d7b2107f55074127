"""Two ways to run a script and take its CPU time: reading, solving, and using the cache."""

import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

BIN = Path(os.environ.get("DECORUM_BIN", Path(__file__).resolve().parents[2] / "build/bin"))


@dataclass(frozen=True)
class Run:
    answers: list[str]
    seconds: float
    finished: bool
    cached: int  # checks
    conflicts: int


def outcome(script: Path, text: str, seconds: float, finished: bool) -> Run:
    if "warning:" in text:
        sys.exit(f"{script}: {text[-500:]}")
    answers = [line for line in text.split("\n") if line in ("sat", "unsat", "unknown")]
    conflicts = sum(map(int, re.findall(r":conflicts (\d+)", text)))
    return Run(answers, seconds, finished, text.count(":cached true"), conflicts)


class Apart:
    """A new process for each script, which ends after `seconds` of CPU time."""

    def __init__(self, seconds: int, *flags: str) -> None:
        self.seconds = seconds
        self.flags = flags

    def run(self, script: Path) -> Run:
        with tempfile.TemporaryFile("w+", errors="replace") as output:
            process = subprocess.Popen([BIN / "decorum", "--stats", *self.flags, script],
                                       stdout=output, stderr=output)
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (self.seconds, self.seconds))
            _, process.returncode, usage = os.wait4(process.pid, 0)
            output.seek(0)
            text = output.read()
        if process.returncode not in (0, 1 << 8, signal.SIGKILL):  # status 1: a command failed
            sys.exit(f"{script}: status {process.returncode}: {text[-500:]}")
        return outcome(script, text, usage.ru_utime + usage.ru_stime,
                       process.returncode != signal.SIGKILL)

    def close(self) -> None:
        pass


class Resident:
    """One process for all scripts, like a daemon's worker. It writes when it waits for input."""

    def __init__(self, seconds: int, *flags: str) -> None:
        command = [str(BIN / "decorum"), "--stats", "--timeout", str(10000 * seconds), *flags]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.STDOUT)

    def seconds(self) -> float:
        return int(Path(f"/proc/{self.process.pid}/schedstat").read_text().split()[0]) / 1e9

    def send(self, text: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(text + b'\n(reset)(echo "end of script")\n')
        self.process.stdin.flush()

    def run(self, script: Path) -> Run:
        assert self.process.stdout
        before = self.seconds()
        text = re.sub(rb"\(exit\)\s*$", b"", script.read_bytes())
        sender = threading.Thread(target=self.send, args=(text,))
        sender.start()
        lines = list(takewhile(lambda line: b"end of script" not in line, self.process.stdout))
        sender.join()
        while Path(f"/proc/{self.process.pid}/stat").read_text().split()[2] in "RD":
            time.sleep(0.0002)
        printed = b"".join(lines).decode(errors="replace")
        return outcome(script, printed, self.seconds() - before, True)

    def close(self) -> None:
        self.process.communicate()


RUNNERS: dict[str, type[Apart] | type[Resident]] = {"apart": Apart, "resident": Resident}
