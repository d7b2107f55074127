#!/usr/bin/env python3
"""The median time of a round of push, assert, check and pop: through the daemon in one request,
and over a pipe to `decorum` and to each peer on PATH. The context has 50 integers and an array.
All solvers get the same rounds, in turns, from one blocking client, and must agree."""

import argparse
import json
import os
import random
import select
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

from harness import BIN, Daemon, percentile, require
from problems import context, make_round

TURN = 100  # rounds that one solver runs before the next
PEERS = [["yices-smt2", "--incremental"], ["z3", "-in"], ["cvc5", "--incremental"]]


class Solver:
    """Only the write and the wait for a line are timed."""

    def __init__(self, name: str, sink: int, source: int, pids: list[int]) -> None:
        self.name, self.sink, self.source, self.pids = name, sink, source, pids
        self.times: list[float] = []
        self.answers: list[str] = []

    def encode(self, script: str) -> bytes:
        return script.encode()

    def decode(self, line: bytes) -> str:
        return line.decode().strip()

    def wait(self) -> None:
        pass

    def exchange(self, message: bytes) -> bytes:
        require(os.write(self.sink, message) == len(message), "a write was cut short")
        line = b""
        while not line.endswith(b"\n"):
            self.wait()
            piece = os.read(self.source, 4096)
            require(piece != b"", f"{self.name} has ended")
            line += piece
        return line

    def run(self, scripts: list[str]) -> None:
        lines = []
        for message in [self.encode(script) for script in scripts]:
            began = time.perf_counter()
            lines.append(self.exchange(message))
            self.times.append((time.perf_counter() - began) * 1e6)
        self.answers += map(self.decode, lines)

    def cpu_microseconds(self) -> float:
        files = (Path(f"/proc/{pid}/schedstat") for pid in self.pids)
        return sum(int(file.read_text().split()[0]) for file in files) / 1000


class Served(Solver):
    def __init__(self, daemon: Daemon, connection: socket.socket) -> None:
        connection.connect(daemon.path)
        super().__init__("decorumd", connection.fileno(), connection.fileno(), [])
        self.readable = select.poll()
        self.readable.register(connection, select.POLLIN)
        reply = self.exchange(b'{"jsonrpc":"2.0","id":1,"method":"session.open"}\n')
        self.session = json.loads(reply)["result"]["session"]
        self.pids = [daemon.process.pid, *daemon.workers()]

    def wait(self) -> None:
        """A blocking read of a Unix socket would also wake when the request is read."""
        self.readable.poll()

    def encode(self, script: str) -> bytes:
        params = {"session": self.session, "script": script}
        request = {"jsonrpc": "2.0", "id": 1, "method": "session.run", "params": params}
        return json.dumps(request).encode() + b"\n"

    def decode(self, line: bytes) -> str:
        output: str = json.loads(line)["result"]["output"]
        return output.strip()


def start_piped(stack: ExitStack, words: list[str]) -> Solver:
    environment = {k: v for k, v in os.environ.items() if k != "DECORUM_ADDR"}
    process = stack.enter_context(
        subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    )
    assert process.stdin and process.stdout
    pipes = process.stdin.fileno(), process.stdout.fileno()
    return Solver(Path(words[0]).name, *pipes, [process.pid])


def race(solvers: list[Solver], scripts: list[str]) -> None:
    for solver in solvers:
        require(solver.decode(solver.exchange(solver.encode(context()))) == "sat", "bad context")
    cpu = [solver.cpu_microseconds() for solver in solvers]
    for first in range(0, len(scripts), TURN):
        for solver in solvers:
            solver.run(scripts[first:][:TURN])
    answers = solvers[0].answers
    require(set(answers) <= {"sat", "unsat"}, f"answers: {set(answers)}")
    print(f"{len(answers)} rounds, {answers.count('sat')} sat; microseconds a round")
    print(f"{'':12}{'median':>9}{'99th':>9}{'mean CPU':>10}")
    for solver, before in zip(solvers, cpu):
        require(solver.answers == answers, f"{solver.name} disagrees")
        median, slow = (percentile(solver.times, share) for share in (0.5, 0.99))
        used = (solver.cpu_microseconds() - before) / len(scripts)
        print(f"{solver.name:12}{median:9.0f}{slow:9.0f}{used:10.0f}")
    served, piped, *peers = (percentile(solver.times, 0.5) for solver in solvers)
    print(f"the daemon adds {served - piped:.0f} microseconds to decorum over a pipe")
    if peers:
        print(f"decorumd over the fastest peer: {served / min(peers):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2000)
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--empty", action="store_true", help="rounds that need no solving")
    parser.add_argument("--cache", action="store_true", help="leave the daemon's cache on")
    parser.add_argument("--flag", action="append", default=[], help="for the daemon")
    parser.add_argument("--script", action="store_true", help="only print the SMT-LIB script")
    options = parser.parse_args()
    dice = random.Random(1)
    scripts = [make_round(dice) for _ in range(options.rounds)]
    if options.empty:
        scripts = ["(push 1)(assert false)(check-sat)(pop 1)\n"] * options.rounds
    if options.script:
        print(context(), *scripts, sep="", end="")
        return
    peers = [] if options.no_peers else [words for words in PEERS if shutil.which(words[0])]
    with ExitStack() as stack:
        daemon = stack.enter_context(Daemon(*options.flag, cached=options.cache))
        served = Served(daemon, stack.enter_context(socket.socket(socket.AF_UNIX)))
        piped = [start_piped(stack, words) for words in [[str(BIN / "decorum")], *peers]]
        race([served, *piped], scripts)


if __name__ == "__main__":
    main()
