#!/usr/bin/env python3
"""Rounds of push, declare, assert, check and pop with fresh terms in one session. Time and memory
should not grow. Time is the CPU time of the daemon and its worker."""

import argparse
import asyncio

from harness import Client, Daemon, require

BASE = """(declare-sort U 0)(declare-fun f (U) U)(declare-const base U)
(declare-const memory (Array U U))(assert (= (select memory base) (f base)))"""
AT_ONCE = 100


async def run_round(client: Client, session: str, number: int) -> None:
    x, y = f"x{number}", f"y{number}"
    apart = f"(distinct (select (store memory {y} {x}) {x}) (f base))"
    relation = "distinct" if number % 2 else "="
    term = f"(and (= {x} base) ({relation} {x} {y}) {apart})"
    replies = await asyncio.gather(
        client.call("session.push", session=session),
        client.call(
            "session.run", session=session, script=f"(declare-const {x} U)(declare-const {y} U)"
        ),
        client.call("session.assert", session=session, term=term),
        client.call("session.check", session=session),
        client.call("session.pop", session=session),
    )
    expected = "unsat" if number % 2 else "sat"
    require(replies[3]["status"] == expected, f"round {number}: got {replies[3]}")


async def measure(daemon: Daemon, rounds: int) -> None:
    client = await daemon.connect()
    session = await client.open(BASE)
    step = rounds // 10
    figures = []
    print("round  microseconds  peak MiB")
    for start in range(0, rounds, step):
        began, peak = daemon.cpu_seconds(), 0.0
        for first in range(start, start + step, AT_ONCE):
            numbers = range(first, min(first + AT_ONCE, start + step))
            await asyncio.gather(*(run_round(client, session, number) for number in numbers))
            peak = max(peak, daemon.resident_mib())
        figures.append(((daemon.cpu_seconds() - began) / step * 1e6, peak))
        print(f"{start + step:6} {figures[-1][0]:12.1f} {peak:9.1f}", flush=True)
    first_time, first_memory = figures[0]
    last_time, last_memory = figures[-1]
    print(f"last over first: time {last_time / first_time:.2f}", end=", ")
    print(f"memory {last_memory / first_memory:.2f}")
    client.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=200000)
    rounds = parser.parse_args().rounds
    with Daemon("--spin-time=0") as daemon:  # polling would count as CPU time
        asyncio.run(measure(daemon, rounds))


if __name__ == "__main__":
    main()
