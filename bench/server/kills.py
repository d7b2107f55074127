#!/usr/bin/env python3
"""Kills workers and the daemon at random under load. No answer may be wrong, no request may hang,
and no acknowledged command of a durable session may be lost."""

import argparse
import asyncio
import os
import random
import signal
from collections import Counter
from contextlib import suppress

from harness import Client, Daemon, Refused, require
from problems import hard_problem

VARIABLES = 10
DECLARATIONS = [f"(declare-const p{n} Bool)" for n in range(VARIABLES)]

Clause = list[tuple[int, bool]]
Levels = list[list[Clause]]


def text_of(clause: Clause) -> str:
    literals = (f"p{n}" if sign else f"(not p{n})" for n, sign in clause)
    return f"(assert (or {' '.join(literals)}))"


def script_of(levels: Levels) -> list[str]:
    lines = list(DECLARATIONS)
    for depth, level in enumerate(levels):
        lines += ["(push 1)"] * (depth > 0) + [text_of(clause) for clause in level]
    return lines


def status_of(levels: Levels) -> str:
    models = list(range(1 << VARIABLES))
    for level in levels:
        for clause in level:
            models = [m for m in models if any((m >> n & 1) == sign for n, sign in clause)]
    return "sat" if models else "unsat"


class User:
    """Works in one durable session, and knows what it must hold."""

    def __init__(self, daemon: Daemon, session: str, seed: int, tally: Counter[str]) -> None:
        self.daemon, self.session, self.tally = daemon, session, tally
        self.dice = random.Random(seed)
        self.levels: Levels = [[]]
        self.unanswered = self.levels  # the session, if the request under way took effect

    def clause(self) -> Clause:
        return [(n, self.dice.random() < 0.5) for n in self.dice.sample(range(VARIABLES), 2)]

    async def take_step(self, client: Client) -> None:
        if len(self.levels) > 1 and self.dice.random() < len(self.levels) / 10:
            self.unanswered, script = self.levels[:-1], "(pop 1)"
        else:
            level = [self.clause() for _ in range(4)]
            self.unanswered = [*self.levels, level]
            script = "(push 1)(check-sat)" + "".join(map(text_of, level))
        await client.call("session.run", session=self.session, script=script)
        self.levels = self.unanswered
        self.tally["acknowledged changes"] += 1
        result = await client.call("session.check", session=self.session)
        crashed = result.get("reason") == "crash"
        require(crashed or result["status"] == status_of(self.levels), f"wrong answer: {result}")
        self.tally["crash" if crashed else result["status"]] += 1

    async def take_up(self, client: Client) -> None:
        await client.call("session.attach", session=self.session)
        lines = (await client.call("session.export", session=self.session))["script"].splitlines()
        if lines == script_of(self.unanswered):
            self.levels = self.unanswered
        require(lines == script_of(self.levels), "an acknowledged command was lost")
        self.tally["sessions verified"] += 1

    async def work(self, client: Client, over: asyncio.Event) -> None:
        await self.take_up(client)
        while not over.is_set():
            try:
                await self.take_step(client)
            except Refused as error:
                require(error.code == -32603, f"unexpected error: {error}")
                self.tally["requests refused"] += 1
                self.unanswered = self.levels
                await self.take_up(client)
        await self.take_up(client)

    async def run(self, over: asyncio.Event) -> None:
        while True:
            with suppress(ConnectionError):
                client = await self.daemon.connect()
                await self.work(client, over)
                client.close()
                return
            await asyncio.sleep(0.01)


async def keep_slot_busy(daemon: Daemon, over: asyncio.Event, tally: Counter[str]) -> None:
    script = hard_problem() + "(check-sat)(assert false)(check-sat)"
    while not over.is_set():
        with suppress(ConnectionError):
            client = await daemon.connect()
            result = await client.call("solve", script=script, checkTimeoutMs=200)
            first, last = result["checks"]
            right = last["status"] == "unsat" or last["reason"] in ("crash", "timeout")
            require(first["status"] == "unknown" and right, f"wrong answer: {result}")
            tally[f"long scripts with {first['reason']}"] += 1
            client.close()


async def wreck(daemon: Daemon, options: argparse.Namespace, over: asyncio.Event) -> None:
    dice = random.Random(options.seed)
    victims = ["worker"] * options.workers + ["daemon"] * options.daemons
    dice.shuffle(victims)
    for victim in victims:
        await asyncio.sleep(dice.uniform(0.02, 0.15))
        if victim == "daemon":
            daemon.kill_and_restart()
            continue
        with suppress(ProcessLookupError, IndexError):
            os.kill(dice.choice(daemon.workers()), signal.SIGKILL)
    over.set()


async def measure(daemon: Daemon, options: argparse.Namespace) -> None:
    tally: Counter[str] = Counter()
    over = asyncio.Event()
    client = await daemon.connect()
    sessions = [await client.open("".join(DECLARATIONS), True) for _ in range(options.users)]
    client.close()
    users = [User(daemon, s, options.seed + n, tally) for n, s in enumerate(sessions)]
    await asyncio.gather(
        wreck(daemon, options, over),
        keep_slot_busy(daemon, over, tally),
        *(user.run(over) for user in users),
    )
    print(f"{options.workers} kills of workers and {options.daemons} of the daemon: nothing lost")
    for name, count in sorted(tally.items()):
        print(f"{count:8} {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=200, help="kills of workers")
    parser.add_argument("--daemons", type=int, default=20, help="kills of the daemon")
    parser.add_argument("--users", type=int, default=8)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with Daemon("--jobs", "2", "--max-workers", "6") as daemon:
        asyncio.run(measure(daemon, options))


if __name__ == "__main__":
    main()
