#!/usr/bin/env python3
"""Rounds of push, declare, assert, check and pop with fresh terms in one session. Time and memory
should not grow. The last tenth of the rounds takes turns with the first tenth in a second daemon,
so that the machine's load is the same for both. Time is the CPU time of a daemon and its worker."""

import argparse
import asyncio
import os
import random

from harness import Client, Daemon, require

BASE = """(declare-sort U 0)(declare-fun f (U) U)(declare-const base U)
(declare-const memory (Array U U))(assert (= (select memory base) (f base)))"""
AT_ONCE = 50


async def run_round(client: Client, session: str, number: int) -> None:
    """Some rounds are five requests, and the others one."""
    x, y = f"x{number}", f"y{number}"
    declarations = f"(declare-const {x} U)(declare-const {y} U)"
    apart = f"(distinct (select (store memory {y} {x}) {x}) (f base))"
    relation = "distinct" if number % 2 else "="
    term = f"(and (= {x} base) ({relation} {x} {y}) {apart})"
    if number % 5:
        script = f"(push){declarations}(assert {term})(check-sat)(pop)"
        check = (await client.call("session.run", session=session, script=script))["checks"][0]
    else:
        _, _, _, check, _ = await asyncio.gather(
            client.call("session.push", session=session),
            client.call("session.run", session=session, script=declarations),
            client.call("session.assert", session=session, term=term),
            client.call("session.check", session=session),
            client.call("session.pop", session=session),
        )
    require(check["status"] == ("unsat" if number % 2 else "sat"), f"round {number}: got {check}")


class Run:
    def __init__(self, daemon: Daemon, client: Client, session: str) -> None:
        self.daemon, self.client, self.session = daemon, client, session
        self.rounds = 0

    async def advance(self) -> None:
        numbers = range(self.rounds, self.rounds + AT_ONCE)
        await asyncio.gather(*(run_round(self.client, self.session, n) for n in numbers))
        self.rounds += AT_ONCE


async def measure(daemons: list[Daemon], rounds: int) -> None:
    clients = [await daemon.connect() for daemon in daemons]
    young, old = runs = [Run(d, c, await c.open(BASE)) for d, c in zip(daemons, clients)]
    while old.rounds < rounds * 0.9:
        await old.advance()
    began = [daemon.cpu_seconds() for daemon in daemons]
    peaks = [0.0, 0.0]
    while old.rounds < rounds:
        for run in random.sample(runs, 2):
            await run.advance()
        peaks = [max(peak, daemon.resident_mib()) for peak, daemon in zip(peaks, daemons)]
    times = [(d.cpu_seconds() - before) / young.rounds * 1e6 for d, before in zip(daemons, began)]
    print(" round  microseconds  peak MiB")
    for run, time, peak in zip(runs, times, peaks):
        require((await run.client.call("server.stats"))["replays"] == 0, "a session was rebuilt")
        print(f"{run.rounds:6} {time:13.1f} {peak:9.1f}")
        run.client.close()
    print(f"last over first: time {times[1] / times[0]:.2f}, memory {peaks[1] / peaks[0]:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=200000)
    rounds = parser.parse_args().rounds
    # On one core, no time goes to waking another, whose cost varies.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with Daemon() as young, Daemon() as old:
        asyncio.run(measure([young, old], rounds))


if __name__ == "__main__":
    main()
