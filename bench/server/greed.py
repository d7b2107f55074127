"""The greedy tenants of soak.py. Each kind of greed keeps what it has got until a deadline."""

import asyncio
import json
import random
import time
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Optional

from harness import PATIENCE, Client, Json, Refused, require
from problems import hard_problem

WIDE = "(declare-const x (_ BitVec 1000000))(check-sat)"
VALUES = WIDE + 4 * "(get-value (x))"
HARD = hard_problem() + "(check-sat)"
HUGE = """(declare-const x (_ BitVec 4096))(declare-const y (_ BitVec 4096))
(assert (= (bvmul x y x) (bvudiv (bvnot y) x) (_ bv1234567 4096)))(check-sat)"""

Ledger = dict[str, str]  # what each durable session must hold


def call_of(id: int, method: str, **params: Any) -> Json:
    return {"jsonrpc": "2.0", "id": id, "method": method, "params": params}


def line_of(message: object) -> bytes:
    return json.dumps(message).encode() + b"\n"


class Greedy:
    def __init__(self, path: str, token: str, seed: int) -> None:
        self.path, self.token = path, token
        self.dice = random.Random(seed)
        self.deadline = 0.0
        self.ledger: Ledger = {}
        self.hoard: list[str] = []
        self.writers: list[asyncio.StreamWriter] = []
        self.clients: list[Client] = []
        self.owner: Optional[Client] = None

    def goes_on(self) -> bool:
        return time.monotonic() < self.deadline

    async def wait(self) -> None:
        await asyncio.sleep(max(0, self.deadline - time.monotonic()))

    async def stream(self) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        """It stops taking bytes from the socket soon after its reader does."""
        reader, writer = await asyncio.open_unix_connection(self.path)
        self.writers.append(writer)
        writer.write(line_of(call_of(0, "server.hello", token=self.token)))
        line = await asyncio.wait_for(reader.readline(), PATIENCE)
        if not line:
            raise ConnectionError("the daemon closed the connection")
        if "error" in (reply := json.loads(line)):
            raise Refused(reply["error"])
        return reader, writer

    async def client(self) -> Client:
        client = Client(*await asyncio.open_unix_connection(self.path, limit=1 << 28))
        self.clients.append(client)
        await client.call("server.hello", token=self.token)
        return client

    async def exchange(self, message: bytes, count: int) -> None:
        """Sends the message over and over, and reads `count` lines for each."""
        reader, writer = await self.stream()
        while self.goes_on():
            writer.write(message)
            due = count
            while due > 0 and self.goes_on():
                with suppress(asyncio.TimeoutError):
                    piece = await asyncio.wait_for(reader.read(1 << 20), 0.5)
                    due -= piece.count(b"\n") if piece else due
            await asyncio.sleep(0.02)

    async def large_batches(self) -> None:
        batch = line_of([call_of(n, "solve", script=VALUES) for n in range(400)])
        await asyncio.gather(*(self.exchange(batch, 1) for _ in range(8)))

    async def flood(self) -> None:
        requests = line_of(call_of(1, "rpc.discover")) * 500
        await asyncio.gather(*(self.exchange(requests, 500) for _ in range(4)))

    async def forks(self) -> None:
        client = await self.client()
        session = await client.open(WIDE)
        await client.call("session.model", session=session)
        while self.goes_on():
            try:
                await client.call("session.fork", session=session)
            except Refused:
                await asyncio.sleep(0.05)

    async def deafness(self) -> None:
        while self.goes_on():
            _, writer = await self.stream()
            writer.write(line_of(call_of(1, "solve", script=VALUES)) * 3)
            await asyncio.sleep(0.03)

    async def half_messages(self) -> None:
        half = b'"' + b"x" * 8000000
        for _ in range(24):
            _, writer = await self.stream()
            writer.write(half)
            await writer.drain()

    async def cores(self) -> None:
        for _ in range(40):
            _, writer = await self.stream()
            writer.write(line_of(call_of(1, "solve", script=HARD)))

    async def solver_memory(self) -> None:
        await asyncio.gather(*(self.exchange(line_of(call_of(1, "solve", script=HUGE)), 1)
                               for _ in range(3)))

    async def connections(self) -> None:
        while self.goes_on():
            try:
                await self.stream()
            except Refused:
                self.writers.pop().close()
                await asyncio.sleep(0.02)

    async def cancellations(self) -> None:
        reader, writer = await self.stream()
        writer.write(line_of(call_of(0, "session.open")))
        if "error" in (reply := json.loads(await reader.readline())):
            raise Refused(reply["error"])
        session = reply["result"]["session"]
        ids = range(1, 16001)
        writer.write(line_of(call_of(0, "session.run", session=session, script=HARD)))
        checks = b"".join(line_of(call_of(n, "session.check", session=session)) for n in ids)
        cancel = b'{"jsonrpc":"2.0","method":"$/cancelRequest","params":{"id":%d}}\n'
        cancels = b"".join(cancel % n for n in reversed(ids))
        while self.goes_on():
            writer.write(checks + cancels)
            due = len(ids)
            while due > 0:
                piece = await asyncio.wait_for(reader.read(1 << 20), PATIENCE)
                due -= piece.count(b"\n") if piece else due
            await asyncio.sleep(0.2)

    async def start_hoard(self) -> Client:
        """Closes the last one, which has kept its share taken until now."""
        assert self.owner
        owner = self.owner

        async def close(session: str) -> None:
            with suppress(Refused):
                await owner.call("session.close", session=session)
                del self.ledger[session]

        await asyncio.gather(*map(close, self.hoard))
        self.hoard = [session for session in self.hoard if session in self.ledger]
        return owner

    async def add_to_hoard(self, owner: Client, source: Optional[str] = None) -> str:
        method = "session.fork" if source else "session.open"
        session: str = (await owner.call(method, session=source, durable=True))["session"]
        self.hoard.append(session)
        self.ledger[session] = self.ledger[source] if source else ""
        return session

    async def durable_sessions(self) -> None:
        owner = await self.start_hoard()
        while self.goes_on():
            for outcome in await asyncio.gather(*(self.add_to_hoard(owner) for _ in range(100)),
                                                return_exceptions=True):
                if isinstance(outcome, BaseException):
                    raise outcome

    async def journals(self) -> None:
        """A long message that is refused as it arrives has no id, so the forks make the bulk."""
        owner = await self.start_hoard()
        session = await self.add_to_hoard(owner)
        script = f'(assert (or{" true" * self.dice.randrange(1000, 1500)}))\n'
        for _ in range(40):
            await owner.call("session.run", session=session, script=script)
            self.ledger[session] += script
        while self.goes_on():
            await self.add_to_hoard(owner, session)

    async def run(self, deck: list["Kind"], seconds: float, spell: float) -> Counter[str]:
        """Draws one kind after another from the deck, which all tenants share."""
        self.owner = await self.client()
        self.clients.clear()
        end = time.monotonic() + seconds
        spells: Counter[str] = Counter()
        while time.monotonic() < end:
            if not deck:
                deck += self.dice.sample(KINDS, len(KINDS))
            kind = deck.pop()
            spells[kind.__name__] += 1
            self.deadline = min(end, time.monotonic() + spell * self.dice.uniform(0.5, 1.5))
            try:
                await kind(self)
            except Refused as refusal:
                require(refusal.code in (1004, 1005), f"{kind.__name__}: {refusal}")
            except ConnectionError:
                require(not self.owner.listener.done(), "the daemon closed a client that reads")
            await self.wait()
            while self.writers:
                self.writers.pop().transport.abort()
            while self.clients:
                self.clients.pop().close()
        self.owner.close()
        return spells


Kind = Callable[[Greedy], Awaitable[None]]
KINDS: list[Kind] = [
    Greedy.large_batches, Greedy.flood, Greedy.forks, Greedy.deafness, Greedy.half_messages,
    Greedy.cores, Greedy.solver_memory, Greedy.connections, Greedy.cancellations,
    Greedy.durable_sessions, Greedy.journals,
]


def be_greedy(
    path: str, tokens: list[str], seed: int, seconds: float, spell: float
) -> tuple[list[Ledger], Counter[str]]:
    """Returns each tenant's ledger, and how often each kind was tried."""
    tenants = [Greedy(path, token, seed * 1000 + n) for n, token in enumerate(tokens)]
    deck: list[Kind] = []

    async def run_all() -> list[Counter[str]]:
        return await asyncio.gather(*(tenant.run(deck, seconds, spell) for tenant in tenants))

    spells = sum(asyncio.run(run_all()), Counter[str]())
    return [tenant.ledger for tenant in tenants], spells
