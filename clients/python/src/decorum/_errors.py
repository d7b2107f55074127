"""One exception for each error code of the protocol, and one for the connection."""

from typing import Any


class DecorumError(Exception):
    """The base of this package's exceptions."""


class DisconnectedError(DecorumError, ConnectionError):
    """The daemon cannot be reached, or the connection has ended."""


class RequestError(DecorumError):
    """A request failed, and left its session as it was."""

    def __init__(self, message: str, code: int = 0, data: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.data = data or {}


class SmtLibError(RequestError):
    """Bad syntax or sorts."""

    @property
    def line(self) -> int:
        """From 1."""
        return int(self.data.get("line", 1))

    @property
    def column(self) -> int:
        """From 1, in characters."""
        return int(self.data.get("column", 1))

    @property
    def item(self) -> int:
        """Which of several terms is at fault, from 0."""
        return int(self.data.get("item", 0))


class LimitError(RequestError):
    """Over a limit of the daemon, or out of time in anything but a check."""

    @property
    def limit(self) -> str:
        """The daemon's flag for it, such as "--max-time"."""
        return str(self.data.get("limit", ""))


class WrongStateError(RequestError):
    """Such as a model after unsat, or a pop without a push."""


class CancelledError(RequestError):
    """The request was cancelled."""


class NotAuthorisedError(RequestError):
    """The token is missing, unknown or revoked."""


class NoSessionError(RequestError):
    """The session is closed, or was never open on this connection."""


class BusyError(RequestError):
    """The daemon is busy or shutting down. Try again."""


class InternalError(RequestError):
    """The solver crashed outside a check, or a durable session could not be stored."""


CANCELLED = -32800
INVALID_PARAMS = -32602
OVER_LIMIT = 1004

_BY_CODE: dict[int, type[RequestError]] = {
    CANCELLED: CancelledError,
    -32603: InternalError,
    1001: NotAuthorisedError,
    1002: NoSessionError,
    1003: SmtLibError,
    OVER_LIMIT: LimitError,
    1005: BusyError,
    1006: WrongStateError,
}


def read_error(error: dict[str, Any]) -> RequestError:
    kind = _BY_CODE.get(error["code"], RequestError)
    return kind(error["message"], error["code"], error.get("data"))
