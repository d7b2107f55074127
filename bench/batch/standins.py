"""Stand-ins for more nodes than one machine can run.

Each has its own connection, and sends the broker what a node sends for a job that is new to the
key-value store. It solves nothing, and answers with an error.
"""

import asyncio
import hashlib
import os

PULL = "$JS.API.CONSUMER.MSG.NEXT.decorum_jobs.nodes"
ANSWER = b'{"checks":[],"error":{"message":"a stand-in solves nothing"},"node":"stand-in"}'
DIGEST = hashlib.blake2b(len(ANSWER).to_bytes(8, "little") + ANSWER, digest_size=32).hexdigest()
PARCEL = f"decorum 1 {DIGEST} 0\n".encode() + ANSWER


class StandIn:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.reader, self.writer = reader, writer
        self.inbox = f"_INBOX.{os.urandom(8).hex()}"
        writer.write(b'CONNECT {"verbose":false,"headers":true}\r\n')
        writer.write(f"SUB {self.inbox} 1\r\nSUB decorum.cancel 2\r\n".encode())

    def publish(self, subject: str, data: bytes, reply: str = "") -> None:
        self.writer.write(f"PUB {subject} {reply} {len(data)}\r\n".encode() + data + b"\r\n")

    async def request(self, subject: str, data: bytes) -> list[str]:
        """The words of the reply's first line."""
        self.publish(subject, data, self.inbox)
        while True:
            words = (await self.reader.readuntil(b"\n")).decode().split()
            if words[0] == "PING":
                self.writer.write(b"PONG\r\n")
            elif words[0] in ("MSG", "HMSG"):
                await self.reader.readexactly(int(words[-1]) + 2)
                if words[2] == "1":
                    return words

    async def serve(self) -> None:
        try:
            while True:
                words = await self.request(PULL, b'{"batch":1,"expires":5000000000}')
                if words[1].startswith("decorum.jobs."):
                    entry = f"$KV.decorum_verdicts.{os.urandom(32).hex()}"
                    await self.request(f"$JS.API.DIRECT.GET.KV_decorum_verdicts.{entry}", b"")
                    await self.request(entry, b"." * 77)
                    await self.request(words[1].replace(".jobs.", ".results."), PARCEL)
                    self.publish(words[3], b"+ACK")
        finally:
            self.writer.close()


async def start_stand_ins(port: int, count: int) -> list["asyncio.Task[None]"]:
    """They serve until their tasks are cancelled."""
    links = [await asyncio.open_connection("127.0.0.1", port) for _ in range(count)]
    return [asyncio.create_task(StandIn(*link).serve()) for link in links]
