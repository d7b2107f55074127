#!/usr/bin/env python3
"""How time and memory grow with ten times the clients. Each client has a connection and a session
with the context of latency.py, and sends its rounds one at a time. All clients work at once."""

import argparse
import asyncio
import random
import resource
import time

from harness import Client, Daemon, require
from problems import context, make_round


async def work(client: Client, scripts: list[str]) -> list[str]:
    session = await client.open(context())
    results = [await client.call("session.run", session=session, script=s) for s in scripts]
    return [result["output"] for result in results]


async def measure(daemon: Daemon, count: int, scripts: list[str]) -> list[float]:
    began, cpu_before = time.perf_counter(), daemon.cpu_seconds()
    clients = [await daemon.connect() for _ in range(count)]
    outputs = await asyncio.gather(*(work(client, scripts) for client in clients))
    seconds = time.perf_counter() - began
    figures = [seconds, daemon.cpu_seconds() - cpu_before, daemon.proportional_mib()]
    require(set(outputs[0]) <= {"sat\n", "unsat\n"}, f"answers: {set(outputs[0])}")
    require(all(output == outputs[0] for output in outputs), "the clients' answers differ")
    for client in clients:
        client.close()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, nargs="+", default=[5, 50, 500])
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument("--flag", action="append", default=[], help="for the daemon")
    options = parser.parse_args()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    dice = random.Random(1)
    scripts = [make_round(dice) for _ in range(options.rounds)]
    print("clients  seconds      CPU      MiB  over the row before")
    before: list[float] = []
    for clients in options.clients:
        with Daemon(*options.flag) as daemon:
            figures = asyncio.run(measure(daemon, clients, scripts))
        ratios = " ".join(f"{new / old:5.1f}" for new, old in zip(figures, before))
        print(f"{clients:7}" + "".join(f"{figure:9.2f}" for figure in figures), "", ratios)
        before = figures


if __name__ == "__main__":
    main()
