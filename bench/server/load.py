#!/usr/bin/env python3
"""Many connections and sessions, with every answer checked. Then the time of a trivial query, and
how late timeouts are met, while long checks occupy every job slot."""

import argparse
import asyncio
import random
import resource
import time

from harness import Client, Daemon, percentile, require
from problems import hard_problem

SIZE = 6
DECLARATIONS = "(declare-sort U 0)(declare-fun f (U) U)" + "".join(
    f"(declare-const c{n} U)" for n in range(SIZE)
)
TRIVIAL = "(declare-const p Bool)(assert p)(assert (not p))(check-sat)"


class Subject:
    """A session that holds some constants equal, so that mixing up two sessions shows."""

    def __init__(self, client: Client, seed: int) -> None:
        self.client = client
        self.dice = random.Random(seed)
        self.equal = self.dice.sample(range(SIZE), 4)
        self.session = ""

    async def open(self) -> None:
        equal = " ".join(f"c{n}" for n in self.equal)
        self.session = await self.client.open(f"{DECLARATIONS}(assert (= {equal}))")

    async def check(self) -> None:
        left, right = self.dice.sample(range(SIZE), 2)
        differ = f"(distinct (f c{left}) (f c{right}))"
        result = await self.client.call("session.check", session=self.session, assumptions=[differ])
        expected = "unsat" if left in self.equal and right in self.equal else "sat"
        require(result["status"] == expected, f"expected {expected}, got {result}")


async def use(subjects: list[Subject], rounds: int) -> None:
    for _ in range(rounds):
        for subject in subjects:
            await subject.check()


async def time_trivial_queries(groups: list[list[Subject]], count: int) -> None:
    dice = random.Random(0)
    for kind in "solve", "check of a random session":
        times = []
        for _ in range(count):
            subject = dice.choice(dice.choice(groups))
            began = time.perf_counter()
            if kind == "solve":
                result = await subject.client.call("solve", script=TRIVIAL)
                require(result["output"] == "unsat\n", f"expected unsat, got {result}")
            else:
                await subject.check()
            times.append((time.perf_counter() - began) * 1000)
        print(
            f"trivial {kind}: median {percentile(times, 0.5):.2f} ms,"
            f" 99th percentile {percentile(times, 0.99):.2f} ms, worst {max(times):.2f} ms"
        )


async def time_timeouts(client: Client, count: int) -> None:
    session = await client.open(hard_problem())
    late = []
    for _ in range(count):
        began = time.perf_counter()
        result = await client.call("session.check", session=session, timeoutMs=100)
        require(result.get("reason") == "timeout", f"expected a timeout, got {result}")
        late.append((time.perf_counter() - began) * 1000 - 100)
    print(f"timeouts: late by {percentile(late, 0.5):.1f} ms, at worst {max(late):.1f} ms")


async def measure(daemon: Daemon, options: argparse.Namespace) -> None:
    clients = [await daemon.connect() for _ in range(options.connections)]
    each = options.sessions // options.connections
    groups = [[Subject(c, i * each + n) for n in range(each)] for i, c in enumerate(clients)]
    await asyncio.gather(*(subject.open() for group in groups for subject in group))
    began = time.perf_counter()
    await asyncio.gather(*(use(group, options.rounds) for group in groups))
    seconds = time.perf_counter() - began
    stats = await clients[0].call("server.stats")
    print(f"{stats['connections']} connections, {stats['sessions']} sessions", end=": ")
    print(f"{stats['checks']} checks, all right, {stats['checks'] / seconds:.0f} a second")

    jobs = (await clients[0].call("server.hello"))["limits"]["jobs"]
    script = hard_problem() + "(check-sat)"
    long = [asyncio.create_task(c.call("solve", script=script)) for c in clients[: 2 * jobs]]
    await asyncio.sleep(0.5)
    print(f"while {len(long)} long checks share {jobs} job slots:")
    await time_trivial_queries(groups, options.queries)
    await time_timeouts(clients[-1], options.timeouts)
    require(not any(task.done() for task in long), "the long checks ended early")
    print(f"memory: {daemon.resident_mib():.0f} MiB in {1 + len(daemon.workers())} processes")
    for client in clients:
        client.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--connections", type=int, default=500)
    parser.add_argument("--sessions", type=int, default=5000)
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--queries", type=int, default=2000)
    parser.add_argument("--timeouts", type=int, default=20)
    options = parser.parse_args()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with Daemon() as daemon:
        asyncio.run(measure(daemon, options))


if __name__ == "__main__":
    main()
