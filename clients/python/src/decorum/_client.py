"""A connection to the daemon, and what can be done without a session."""

import os
from collections.abc import Mapping
from typing import Any

from ._address import open_socket
from ._arguments import count, flag, option_values, optional_text, seconds, text
from ._connection import Connection, Json, Pending
from ._errors import INVALID_PARAMS, DisconnectedError, RequestError
from ._results import OnProgress, Run, progress_reader, read_run, script_params
from ._session import Session

SolverOptions = Mapping[str, bool | int | str]


def connect(
    address: str | None = None, *, token: str | None = None, timeout: float = 30
) -> "Client":
    """Connects to `unix:PATH` or `tcp:HOST:PORT`, by default DECORUM_ADDR.

    With neither, or with "default", it is the user's own daemon, which is started if it is not
    running. `token` defaults to DECORUM_TOKEN, and `timeout` is for connecting alone.
    """
    seconds("timeout", timeout)
    token = optional_text("token", token)
    connection = Connection(open_socket(optional_text("address", address), timeout))
    try:
        params = {"token": token or os.environ.get("DECORUM_TOKEN") or None}
        hello = connection.start("server.hello", params, lambda result: result).result(timeout)
        return Client(connection, hello["version"], hello["limits"])
    except BaseException as error:
        connection.close()
        if isinstance(error, TimeoutError):
            raise DisconnectedError(f"the daemon did not answer in {timeout} s") from None
        raise


class Client:
    """Made by `connect`. Threads may share it. Closing it ends its sessions and requests."""

    def __init__(self, connection: Connection, version: str, limits: dict[str, int]) -> None:
        self._connection = connection
        self.version = version
        self.limits = limits
        connection.max_message = limits["maxMessage"]
        self._takes_options = False

    def _option_params(self, options: SolverOptions | None) -> Json:
        """A daemon passes over a parameter that it does not know, so it is asked first."""
        values = {} if options is None else option_values(options)
        if values and not self._takes_options:
            if "options" not in self.request("rpc.discover")["components"]["contentDescriptors"]:
                raise RequestError("the daemon is too old to take options", INVALID_PARAMS)
            self._takes_options = True
        return {"options": values} if values else {}

    def session(
        self,
        *,
        durable: bool = False,
        memory_mb: int | None = None,
        options: SolverOptions | None = None,
    ) -> Session:
        """Opens a session. A durable one outlives the connection and the daemon.

        `options` has the names that `decorum --options` lists.
        """
        params = {"durable": flag("durable", durable), "memoryMb": count("memory_mb", memory_mb)}
        id = self.request("session.open", **params, **self._option_params(options))["session"]
        return Session(self._connection, id, known_empty=True)

    def attach(self, id: str) -> Session:
        """Takes up a durable session."""
        self.request("session.attach", session=text("id", id))
        return Session(self._connection, id)

    def sessions(self) -> list[str]:
        """The ids of this connection's sessions, and of durable ones that it could attach."""
        return list(self.request("session.list")["sessions"])

    def solve(
        self,
        script: str,
        *,
        timeout: float | None = None,
        check_timeout: float | None = None,
        keep_going: bool = False,
        options: SolverOptions | None = None,
    ) -> Run:
        """Runs a script by itself. With `keep_going`, a bad command only prints an error."""
        params = script_params(script, timeout, check_timeout, keep_going)
        params |= self._option_params(options)
        return read_run(self._connection.call("solve", params))

    def start_solve(
        self,
        script: str,
        *,
        timeout: float | None = None,
        check_timeout: float | None = None,
        keep_going: bool = False,
        options: SolverOptions | None = None,
        on_progress: OnProgress | None = None,
    ) -> Pending[Run]:
        """As `solve`, without waiting."""
        params = script_params(script, timeout, check_timeout, keep_going)
        params |= self._option_params(options)
        return self._connection.start("solve", params, read_run, progress_reader(on_progress))

    def request(self, method: str, /, **params: Any) -> dict[str, Any]:
        """Calls any method of the protocol, without waiting for any scope."""
        return self._connection.call(text("method", method), params)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
