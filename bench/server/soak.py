#!/usr/bin/env python3
"""Greedy tenants of every kind beside a modest one. The daemon's memory must stay under its stated
bound, nothing acknowledged may be lost through a final `kill -9`, and the modest tenant must never
be refused, nor its checks take more than --slowdown times as long as alone. The seed fixes the
problems and the order of the kinds; how they interleave depends on the machine."""

import argparse
import asyncio
import multiprocessing
import os
import random
import resource
import subprocess
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean, median

from greed import Ledger, be_greedy
from harness import BIN, Client, Daemon, percentile, require
from problems import hard_problem

MIB = 1 << 20
CONNECTIONS = 400
PROBLEMS = 4
CONFLICTS = 2000  # of each check, so that it is the same work every time


class Modest:
    """Checks a problem, notes it in a durable session, and rests for as long as that took alone."""

    def __init__(self, client: Client, session: str, seed: int) -> None:
        self.client, self.session = client, session
        self.dice = random.Random(seed)
        self.scripts = [hard_problem(seed + n) + "(check-sat)" for n in range(PROBLEMS)]
        self.ledger = {session: ""}
        self.notes = 0

    async def check(self, problem: int) -> float:
        began = time.perf_counter()
        result = await self.client.call("solve", script=self.scripts[problem],
                                        maxConflicts=CONFLICTS)
        seconds = time.perf_counter() - began
        check, = result["checks"]
        require(check.get("reason") == "budget", f"the modest tenant got {check}")
        return seconds

    async def note(self) -> None:
        self.notes += 1
        line = f"(declare-const p{self.notes} Bool)\n"
        await self.client.call("session.run", session=self.session, script=line)
        self.ledger[self.session] += line

    async def ask(self) -> float:
        began = time.perf_counter()
        result = await self.client.call("session.check", session=self.session,
                                        assumptions=["p1", "(not p1)"])
        require(result["status"] == "unsat", f"the modest tenant got {result}")
        return time.perf_counter() - began


class Cores:
    """Who used the machine meanwhile. The slowdown says little if other programs did."""

    def __init__(self, daemon: Daemon) -> None:
        self.daemon = daemon
        self.began = time.monotonic()
        self.before = self.seconds()

    def seconds(self) -> list[float]:
        tick = os.sysconf("SC_CLK_TCK")
        user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
        stat = Path(f"/proc/{self.daemon.process.pid}/stat").read_text().split()
        daemon = (int(stat[13]) + int(stat[14])) / tick
        workers = self.daemon.cpu_seconds() + (int(stat[15]) + int(stat[16])) / tick
        workers -= int(Path(f"/proc/{stat[0]}/schedstat").read_text().split()[0]) / 1e9
        clients = sum(os.times()[:4])
        own = [daemon, workers, clients]
        return [*own, (user + nice + system) / tick - sum(own)]

    def report(self) -> None:
        elapsed = time.monotonic() - self.began
        used = [max(0, now - then) / elapsed for now, then in zip(self.seconds(), self.before)]
        print("cores used: daemon %.2f, workers %.2f, clients %.2f, other programs %.2f"
              % tuple(used))


def make_tokens(path: Path, count: int) -> list[str]:
    words = [str(BIN / "decorumd"), "token", "add"]
    return [subprocess.check_output([*words, f"t{n}", "--tokens", str(path)], text=True).strip()
            for n in range(count)]


async def connect(daemon: Daemon, token: str) -> Client:
    client = await daemon.connect()
    await client.call("server.hello", token=token)
    return client


async def verify(daemon: Daemon, token: str, ledger: Ledger) -> None:
    client = await connect(daemon, token)
    listed = (await client.call("session.list"))["sessions"]
    require(sorted(listed) == sorted(ledger), f"{len(listed)} sessions in place of {len(ledger)}")
    for session, script in ledger.items():
        await client.call("session.attach", session=session)
        exported = await client.call("session.export", session=session)
        require(exported["script"] == script, "a durable session differs from what was answered")
    client.close()


async def report_refusals(daemon: Daemon, tokens: list[str]) -> None:
    refusals: Counter[str] = Counter()
    for token in tokens:
        client = await connect(daemon, token)
        refusals.update((await client.call("server.stats"))["tenant"]["refusals"])
        client.close()
    print("refusals:", ", ".join(f"{flag} {count}" for flag, count in sorted(refusals.items())))


def report_times(name: str, times: list[float], scale: float, unit: str) -> None:
    figures = mean(times), median(times), percentile(times, 0.99), max(times)
    print(f"{name}: mean %.2f, median %.2f, 99th percentile %.2f, worst %.2f {unit}"
          % tuple(figure * scale for figure in figures))


async def soak(daemon: Daemon, tokens: list[str], options: argparse.Namespace) -> None:
    client = await connect(daemon, tokens[0])
    modest = Modest(client, await client.open("", durable=True), options.seed)
    await modest.note()
    alone = [median([await modest.check(n) for _ in range(3)]) for n in range(PROBLEMS)]
    print(f"alone, a check takes {mean(alone) * 1000:.0f} ms")

    slowdowns, quick = [], []
    held = solvers = 0
    cores = Cores(daemon)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        greed = pool.submit(be_greedy, daemon.path, tokens[1:], options.seed, options.seconds,
                            options.spell)
        while not greed.done():
            problem = modest.dice.randrange(PROBLEMS)
            slowdowns.append(await modest.check(problem) / alone[problem])
            await modest.note()
            quick.append(await modest.ask())
            stats = await client.call("server.stats")
            held, solvers = max(held, stats["heldBytes"]), max(solvers, stats["solverBytes"])
            await asyncio.sleep(alone[problem])
        ledgers, spells = greed.result()
    cores.report()
    print("spells of greed:", ", ".join(f"{kind} {n}" for kind, n in sorted(spells.items())))
    await report_refusals(daemon, tokens[1:])
    report_times(f"{len(slowdowns)} checks", slowdowns, 1, "times as long as alone")
    report_times("trivial checks", quick, 1000, "ms")

    peak = daemon.peak_mib()
    bound = options.memory * 5 / 4 + 32 + CONNECTIONS / 32
    print(f"the daemon's process: at most {peak:.0f} MiB, with a bound of {bound:.0f}")
    print(f"seen in its account: at most {held / MIB:.0f} MiB held, {solvers / MIB:.0f} in solvers")
    client.close()
    daemon.kill_and_restart()
    ledgers.insert(0, modest.ledger)
    for token, ledger in zip(tokens, ledgers):
        await verify(daemon, token, ledger)
    print(f"{sum(map(len, ledgers))} durable sessions, nothing lost")
    require(options.any_memory or peak <= bound, "the daemon's memory passed its bound")
    require(mean(slowdowns) <= options.slowdown, "the modest tenant was slowed too much")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tenants", type=int, default=4, help="greedy ones at a time")
    parser.add_argument("--spell", type=float, default=5, help="seconds of one kind of greed")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--memory", type=int, default=256, help="the daemon's own, in MB")
    parser.add_argument("--slowdown", type=float, default=3, help="the most, for the mean check")
    parser.add_argument("--any-memory", action="store_true", help="for builds with sanitizers")
    options = parser.parse_args()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    limits = {"jobs": options.jobs, "max-daemon-memory": options.memory,
              "max-total-memory": options.memory + 1024, "max-connections": CONNECTIONS,
              "max-sessions": 4000, "max-journals": 64 * MIB, "max-disk": 96,
              "max-reply": 8000000}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tokens")
        tokens = make_tokens(path, 1 + options.tenants)
        with Daemon("--tokens", str(path), *(f"--{k}={v}" for k, v in limits.items())) as daemon:
            asyncio.run(soak(daemon, tokens, options))


if __name__ == "__main__":
    main()
