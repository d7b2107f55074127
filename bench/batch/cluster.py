"""A broker on loopback, its nodes, and runs of decorum-batch, for the benchmarks."""

import json
import os
import random
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

BIN = Path(os.environ.get("DECORUM_BIN", Path(__file__).resolve().parents[2] / "build/bin"))
SERVER = shutil.which("nats-server", path=os.environ["PATH"] + ":/usr/sbin") or "nats-server"
PATIENCE = 600  # seconds until a wait counts as a hang

Json = dict[str, Any]


def require(holds: object, claim: str) -> None:
    if not holds:
        raise AssertionError(claim)


def wait_until(condition: Callable[[], object], pause: float = 0.01) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        require(time.monotonic() < deadline, "it never happened")
        time.sleep(pause)


def free_port() -> int:
    """Below those that the system hands out, so that it stays free over a restart."""
    for port in random.sample(range(15000, 30000), 100):
        try:
            socket.create_server(("127.0.0.1", port)).close()
            return port
        except OSError:
            pass
    raise OSError("no port is free")


def write_small_files(folder: Path, count: int, padding: int = 0) -> Path:
    """Each differs from the others, and takes next to no solving."""
    folder.mkdir()
    for n in range(count):
        (folder / f"{n}.smt2").write_text(
            f"(set-info :source |{'.' * padding}|)(set-info :status {'sat' if n % 2 else 'unsat'})"
            f"(declare-const x Int)(assert (< {n} x {n + 1 + n % 2}))(check-sat)"
        )
    return folder


class Process:
    def __init__(self, folder: Path, *words: object) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        with open(self.folder / "log", "w") as log:
            self.process = subprocess.Popen(
                [str(word) for word in words],
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env={**os.environ, "TMPDIR": str(folder)},
            )

    def log(self) -> str:
        return (self.folder / "log").read_text()

    def await_text(self, text: str) -> None:
        wait_until(lambda: text in self.log() or self.process.poll() is not None)
        require(text in self.log(), self.log())

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def results(self) -> list[Json]:
        """Of a run of decorum-batch, so far."""
        path = self.folder / "report"
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        return [json.loads(line) for line in lines]

    def finish(self) -> list[Json]:
        self.process.wait(PATIENCE)
        return self.results()


class Cluster:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="decorum-", dir="/tmp"))
        self.processes: list[Process] = []
        self.port, self.monitor_port = free_port(), free_port()
        self.url = f"nats://127.0.0.1:{self.port}"

    def start(self, *words: object) -> Process:
        self.processes.append(Process(self.folder, *words))
        return self.processes[-1]

    def broker(self) -> Process:
        ports = ["-a", "127.0.0.1", "-p", self.port, "-m", self.monitor_port]
        broker = self.start(SERVER, *ports, "-js", "-sd", self.folder / "store")
        broker.await_text("Server is ready")
        return broker

    def node(self, *flags: object) -> Process:
        node = self.start(BIN.resolve() / "decorum-node", "--nats", self.url, "--jobs", 1, *flags)
        node.await_text('"ready"')
        return node

    def batch(self, *words: object) -> Process:
        return self.start(BIN.resolve() / "decorum-batch", "--quiet", "--jsonl", "report", *words)

    def counters(self) -> Json:
        connection = HTTPConnection("127.0.0.1", self.monitor_port)
        connection.request("GET", "/varz")
        counters: Json = json.load(connection.getresponse())
        connection.close()
        return counters

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, *_: object) -> None:
        for each in reversed(self.processes):
            each.process.terminate()
        for each in self.processes:
            each.process.wait(PATIENCE)
        shutil.rmtree(self.folder)
