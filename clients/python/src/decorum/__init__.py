"""A client for the Decorum SMT solver server. Start with `connect`."""

from ._client import Client, connect
from ._connection import Pending
from ._errors import (
    BusyError,
    CancelledError,
    DecorumError,
    DisconnectedError,
    InternalError,
    LimitError,
    NoSessionError,
    NotAuthorisedError,
    RequestError,
    SmtLibError,
    WrongStateError,
)
from ._results import Check, Core, Progress, Run
from ._session import Session
from ._values import BitVec, Data, Element, Lambda, Table, Value, literal, symbol

__all__ = [
    "BitVec",
    "BusyError",
    "CancelledError",
    "Check",
    "Client",
    "Core",
    "Data",
    "DecorumError",
    "DisconnectedError",
    "Element",
    "Lambda",
    "InternalError",
    "LimitError",
    "NoSessionError",
    "NotAuthorisedError",
    "Pending",
    "Progress",
    "RequestError",
    "Run",
    "Session",
    "SmtLibError",
    "Table",
    "Value",
    "WrongStateError",
    "connect",
    "literal",
    "symbol",
]
