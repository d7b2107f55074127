"""JSON-RPC over one socket. Any thread may send; one thread receives, and settles the requests."""

import itertools
import json
import logging
import socket
import threading
from collections.abc import Callable, Generator
from concurrent import futures
from contextlib import suppress
from typing import Any, Generic, TypeVar

from ._arguments import seconds
from ._errors import (
    CANCELLED,
    OVER_LIMIT,
    CancelledError,
    DisconnectedError,
    LimitError,
    read_error,
)

T = TypeVar("T")
Json = dict[str, Any]


class Pending(Generic[T]):
    """A request that is under way. It can be awaited, and cancelling the task cancels it."""

    def __init__(
        self,
        connection: "Connection",
        id: int,
        read: Callable[[Json], T],
        on_progress: Callable[[Json], None] | None,
    ) -> None:
        self._connection = connection
        self._id = id
        self._read = read
        self._on_progress = on_progress
        self._unsent: tuple[Json, bytes] | None = None  # the message, and its encoding
        self._before_blocking: Callable[[], None] | None = None
        self._reply: futures.Future[Json] = futures.Future()
        # Only a reply or the end of the connection settles it.
        self._reply.set_running_or_notify_cancel()

    def done(self) -> bool:
        return self._reply.done()

    def cancel(self) -> None:
        """Makes the request fail with `CancelledError`, unless it finishes first."""
        if not self.done():
            self._connection.cancel(self)

    def _wait(self, timeout: float | None) -> None:
        futures.wait([self._reply], timeout)

    def result(self, timeout: float | None = None) -> T:
        """Waits. After `timeout` seconds it raises `TimeoutError`, and the request goes on.

        An interruption of the wait, such as by Ctrl-C, cancels the request.
        """
        seconds("timeout", timeout)
        if not self.done():
            self._connection.refuse_wait_in_callback()
        try:
            if self._before_blocking and timeout is None:
                self._before_blocking()
            reply = self._reply.result(timeout)
        except futures.TimeoutError:
            raise TimeoutError("the request is still under way") from None
        except BaseException:
            self.cancel()
            raise
        return self._read(reply)

    def __await__(self) -> Generator[Any, None, T]:
        import asyncio  # slow to load, and already there for whoever awaits

        try:
            reply = yield from asyncio.wrap_future(self._reply).__await__()
        except asyncio.CancelledError:
            self.cancel()
            raise
        return self._read(reply)


def _encode(message: Json) -> bytes:
    return json.dumps({"jsonrpc": "2.0", **message}, ensure_ascii=False).encode() + b"\n"


class Connection:
    def __init__(self, stream: socket.socket) -> None:
        self.max_message: int | None = None
        self._socket = stream
        self._ids = itertools.count(1)
        self._sending = threading.RLock()
        self._state = threading.Lock()  # guards the next two, and what is unsent
        self._pending: dict[int, Pending[Any]] = {}
        self._ended: str | None = None
        self._receiver = threading.Thread(target=self._receive, name="decorum", daemon=True)
        self._receiver.start()

    def start(
        self,
        method: str,
        params: Json,
        read: Callable[[Json], T],
        on_progress: Callable[[Json], None] | None = None,
    ) -> Pending[T]:
        pending = self.prepare(method, params, read, on_progress)
        self.send(pending)
        return pending

    def prepare(
        self,
        method: str,
        params: Json,
        read: Callable[[Json], T],
        on_progress: Callable[[Json], None] | None = None,
    ) -> Pending[T]:
        """Before it is sent, too, a request can be cancelled or lose its daemon."""
        id = next(self._ids)
        if on_progress:
            params = {**params, "progressToken": id}
        message = {"id": id, "method": method, "params": params}
        encoded = _encode(message)
        # The daemon would drop it without saying which request it was.
        if self.max_message and len(encoded) > self.max_message:
            raise LimitError(
                f"the request is longer than the daemon's --max-message of {self.max_message}",
                OVER_LIMIT,
                {"limit": "--max-message"},
            )
        pending = Pending(self, id, read, on_progress)
        pending._unsent = message, encoded
        with self._state:
            if self._ended:
                raise DisconnectedError(self._ended)
            self._pending[id] = pending
        return pending

    def send(self, pending: Pending[T], **changes: str) -> bool:
        """With `changes` to its parameters. False if it has been cancelled."""
        with self._sending:  # so that a cancellation cannot overtake it
            with self._state:
                unsent, pending._unsent = pending._unsent, None
            if not unsent:
                return False
            message, encoded = unsent
            params = {**message["params"], **changes}
            self._send(
                encoded if params == message["params"] else _encode({**message, "params": params})
            )
        return True

    def refuse_wait_in_callback(self) -> None:
        """The thread that runs callbacks would wait for a reply that only it can receive."""
        if threading.current_thread() is self._receiver:
            raise RuntimeError("a progress callback cannot wait for a request")

    def call(self, method: str, params: Json) -> Json:
        self.refuse_wait_in_callback()
        return self.start(method, params, lambda result: result).result()

    def cancel(self, pending: Pending[T]) -> None:
        with self._state:
            unsent, pending._unsent = pending._unsent, None
            dropped = unsent and self._pending.pop(pending._id, None)
        if dropped:
            pending._reply.set_exception(CancelledError("cancelled before it was sent", CANCELLED))
        else:
            self._send(_encode({"method": "$/cancelRequest", "params": {"id": pending._id}}))

    def close(self) -> None:
        self._end("the client was closed")
        if threading.current_thread() is not self._receiver:
            self._receiver.join()

    def _send(self, message: bytes) -> None:
        try:
            with self._sending:
                self._socket.sendall(message)
        except OSError as error:
            self._end(f"the connection to the daemon failed: {error}")
        except BaseException:
            self._end("the connection was given up in the middle of a message")
            raise

    def _end(self, cause: str) -> None:
        with self._state:
            if self._ended:
                return
            self._ended = cause
            pending, self._pending = self._pending, {}
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
        for request in pending.values():
            request._reply.set_exception(DisconnectedError(cause))

    def _receive(self) -> None:
        cause = "the daemon closed the connection"
        try:
            with self._socket.makefile("rb") as lines:
                for line in lines:
                    if line.endswith(b"\n"):
                        self._take(json.loads(line))
        except OSError as error:
            cause = f"the connection to the daemon failed: {error}"
        except (ValueError, LookupError, TypeError, AttributeError):
            cause = "the reply is not JSON-RPC; is this the address of a decorumd?"
        finally:
            self._end(cause)
            with self._sending:
                self._socket.close()

    def _take(self, message: Json) -> None:
        if "method" in message:
            if message["method"] == "$/progress":
                self._report_progress(message["params"])
            return
        error = read_error(message["error"]) if "error" in message else None
        result = {} if error else message["result"]
        with self._state:
            request = self._pending.pop(message["id"], None)
        if request and error:
            request._reply.set_exception(error)
        elif request:
            request._reply.set_result(result)
        elif error and message["id"] is None:
            # Some request will never be answered, and there is no telling which.
            self._end(f"the daemon refused a message: {error}")

    def _report_progress(self, params: Json) -> None:
        request = self._pending.get(params["token"])
        try:
            if request and request._on_progress:
                request._on_progress(params["value"])
        except Exception:
            logging.getLogger("decorum").exception("a progress callback failed")
