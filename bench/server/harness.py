"""A private daemon on a Unix socket, and a client that pipelines, for the server's benchmarks."""

import asyncio
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

BIN = Path(os.environ.get("DECORUM_BIN", Path(__file__).resolve().parents[2] / "build/bin"))
PATIENCE = 60  # seconds until a request counts as hung

Json = dict[str, Any]


class Refused(Exception):
    def __init__(self, error: Json) -> None:
        super().__init__(error["message"])
        self.code: int = error["code"]


class Client:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.writer = writer
        self.last_id = 0
        self.waiting: dict[int, asyncio.Future[Json]] = {}
        self.listener = asyncio.create_task(self.listen(reader))

    async def listen(self, reader: asyncio.StreamReader) -> None:
        try:
            while (line := await reader.readline()).endswith(b"\n"):
                reply = json.loads(line)
                self.waiting.pop(reply["id"]).set_result(reply)
        except ConnectionError:
            pass
        for future in self.waiting.values():
            future.set_exception(ConnectionError("the daemon closed the connection"))

    async def call(self, method: str, **params: Any) -> Json:
        if self.listener.done():
            raise ConnectionError("the daemon closed the connection")
        self.last_id += 1
        future = self.waiting[self.last_id] = asyncio.get_running_loop().create_future()
        request = {"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}
        self.writer.write(json.dumps(request).encode() + b"\n")
        reply = await asyncio.wait_for(future, PATIENCE)
        if "error" in reply:
            raise Refused(reply["error"])
        result: Json = reply["result"]
        return result

    async def open(self, script: str, durable: bool = False) -> str:
        session: str = (await self.call("session.open", durable=durable))["session"]
        await self.call("session.run", session=session, script=script)
        return session

    def close(self) -> None:
        self.listener.cancel()
        self.writer.close()


class Daemon:
    def __init__(self, *flags: str, cached: bool = False) -> None:
        self.directory = tempfile.TemporaryDirectory(prefix="decorum-", dir="/tmp")
        self.path = f"{self.directory.name}/socket"
        self.flags = ["--listen", f"unix:{self.path}", "--state-dir", self.directory.name,
                      *([] if cached else ["--no-cache"]), *flags]
        self.process = self.start()

    def start(self) -> "subprocess.Popen[bytes]":
        log = Path(self.directory.name, "log")
        with log.open("w") as file:
            process = subprocess.Popen([str(BIN / "decorumd"), *self.flags], stderr=file)
        while '"ready"' not in log.read_text():
            if process.poll() is not None:
                raise RuntimeError(log.read_text())
            time.sleep(0.005)
        return process

    def kill_and_restart(self) -> None:
        self.process.kill()
        self.process.wait()
        self.process = self.start()

    async def connect(self) -> Client:
        return Client(*await asyncio.open_unix_connection(self.path, limit=1 << 28))

    def workers(self) -> list[int]:
        pid = self.process.pid
        return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]

    def total(self, name: str, column: int) -> int:
        """Adds up a number from a file under /proc over the daemon and its workers."""
        total = 0
        for pid in self.process.pid, *self.workers():
            try:
                total += int(Path(f"/proc/{pid}/{name}").read_text().split()[column])
            except OSError:
                pass
        return total

    def resident_mib(self) -> float:
        """Shared pages count once for each process."""
        return self.total("statm", 1) * os.sysconf("SC_PAGE_SIZE") / (1 << 20)

    def peak_mib(self) -> float:
        """The most that has been resident in the daemon's own process."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024

    def proportional_mib(self) -> float:
        """Shared pages are divided among the processes that have them."""
        return self.total("smaps_rollup", 10) / 1024

    def cpu_seconds(self) -> float:
        return self.total("schedstat", 0) / 1e9

    def __enter__(self) -> "Daemon":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        status = self.process.wait(PATIENCE)
        log = Path(self.directory.name, "log").read_text()
        self.directory.cleanup()
        if status:
            raise RuntimeError(f"the daemon exited with {status}:\n{log[-4000:]}")


def percentile(samples: list[float], share: float) -> float:
    return sorted(samples)[min(len(samples) - 1, int(len(samples) * share))]


def require(holds: bool, claim: str) -> None:
    if not holds:
        raise AssertionError(claim)
