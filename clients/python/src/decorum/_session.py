"""One assertion stack in the daemon."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ._connection import Connection, Json, Pending
from ._datatypes import Constructors, find_constructors
from ._decode import decode, decode_function
from ._errors import DecorumError, DisconnectedError, NoSessionError
from ._results import (
    Check,
    Core,
    OnProgress,
    Run,
    milliseconds,
    progress_reader,
    read_check,
    read_run,
    script_params,
)
from ._values import Value


class Session:
    """Made by `Client.session`. Terms are SMT-LIB text, and times are in seconds.

    Its requests run in the order in which they were made. One that fails changes nothing.
    """

    def __init__(self, connection: Connection, id: str, known_empty: bool = False) -> None:
        self._connection = connection
        self.id = id
        # Only its declaration tells a list from another datatype. Those are read back from the
        # daemon when a value is wanted and a script may have declared one since the last time.
        self._constructors: Constructors = {}
        self._declarations = 0 if known_empty else 1
        self._declarations_read = 0

    def _call(self, verb: str, **params: Any) -> Json:
        return self._connection.call(f"session.{verb}", {"session": self.id, **params})

    def run(
        self,
        script: str,
        *,
        timeout: float | None = None,
        check_timeout: float | None = None,
        keep_going: bool = False,
    ) -> Run:
        """Runs commands. With `keep_going`, a bad one only prints an error."""
        self._connection.refuse_wait_in_callback()
        return self.start_run(
            script, timeout=timeout, check_timeout=check_timeout, keep_going=keep_going
        ).result()

    def start_run(
        self,
        script: str,
        *,
        timeout: float | None = None,
        check_timeout: float | None = None,
        keep_going: bool = False,
        on_progress: OnProgress | None = None,
    ) -> Pending[Run]:
        """As `run`, without waiting."""
        params = {"session": self.id, **script_params(script, timeout, check_timeout, keep_going)}
        pending = self._connection.start(
            "session.run", params, read_run, progress_reader(on_progress)
        )
        self._declarations += "declare-datatype" in script
        return pending

    def add(self, term: str, *, name: str | None = None, timeout: float | None = None) -> None:
        """Asserts a formula. With a name, it can appear in cores."""
        self._call("assert", term=term, name=name, timeoutMs=milliseconds(timeout))

    def push(self, levels: int = 1) -> int:
        """Returns how many levels are open afterwards, as does `pop`."""
        return int(self._call("push", levels=levels)["depth"])

    def pop(self, levels: int = 1) -> int:
        return int(self._call("pop", levels=levels)["depth"])

    @contextmanager
    def scope(self) -> Iterator["Session"]:
        """Takes back what the block asserts, declares and pushes, however it ends."""
        outer = self.push() - 1
        try:
            yield self
        except BaseException:
            with suppress(DecorumError):
                self._pop_to(outer)
            raise
        self._pop_to(outer)

    def _pop_to(self, depth: int) -> None:
        self.pop(max(self.pop(0) - depth, 0))

    def check(
        self, *assumptions: str, timeout: float | None = None, max_conflicts: int | None = None
    ) -> Check:
        """Decides the assertions together with the assumptions. Out of time, it is unknown."""
        self._connection.refuse_wait_in_callback()
        return self.start_check(*assumptions, timeout=timeout, max_conflicts=max_conflicts).result()

    def start_check(
        self,
        *assumptions: str,
        timeout: float | None = None,
        max_conflicts: int | None = None,
        on_progress: OnProgress | None = None,
    ) -> Pending[Check]:
        """As `check`, without waiting. `on_progress` runs on the thread that receives replies."""
        params = {
            "session": self.id,
            "assumptions": assumptions,
            "timeoutMs": milliseconds(timeout),
            "maxConflicts": max_conflicts,
        }
        return self._connection.start(
            "session.check", params, read_check, progress_reader(on_progress)
        )

    def _known_constructors(self) -> Constructors:
        declarations = self._declarations
        if declarations != self._declarations_read:
            self._constructors = find_constructors(self.export())
            self._declarations_read = declarations
        return self._constructors

    def values(self, *terms: str, timeout: float | None = None) -> list[Value]:
        """The terms' values in the model of the last check."""
        texts = self._call("values", terms=terms, timeoutMs=milliseconds(timeout))["values"]
        constructors = self._known_constructors()
        return [decode(text, constructors) for text in texts]

    def value(self, term: str, *, timeout: float | None = None) -> Value:
        return self.values(term, timeout=timeout)[0]

    def model(self, *, timeout: float | None = None) -> dict[str, Value]:
        """Every declared constant and function by name; an overloaded one as "f (Int) Bool"."""
        entries = self._call("model", timeoutMs=milliseconds(timeout))["model"]
        constructors = self._known_constructors()
        uses = Counter(entry["name"] for entry in entries)
        model: dict[str, Value] = {}
        for entry in entries:
            name, params = entry["name"], entry["params"]
            if uses[name] > 1:
                name += f" ({' '.join(param['sort'] for param in params)}) {entry['sort']}"
            model[name] = (decode_function if params else decode)(entry["value"], constructors)
        return model

    def core(self, *, minimal: bool = False, timeout: float | None = None) -> Core:
        """Why the last check said unsat."""
        core = self._call("core", minimal=minimal, timeoutMs=milliseconds(timeout))
        return Core(core["names"], core["assumptions"], core["minimal"])

    def min_cardinality(self, sort: str, *, timeout: float | None = None) -> int:
        """The fewest elements that a declared sort has in any model."""
        result = self._call("minCardinality", sort=sort, timeoutMs=milliseconds(timeout))
        return int(result["cardinality"])

    def explain(self, *, timeout: float | None = None) -> dict[str, Any]:
        """How the last check combined its theories, as the protocol gives it."""
        return self._call("explain", timeoutMs=milliseconds(timeout))

    def fork(self, *, durable: bool = False) -> "Session":
        """An independent copy."""
        id = self._call("fork", durable=durable)["session"]
        return Session(self._connection, id, known_empty=not self._declarations)

    def export(self) -> str:
        """A script that rebuilds the session."""
        return str(self._call("export")["script"])

    def close(self) -> None:
        """Ends the session, durable or not. Closing it again does nothing."""
        with suppress(NoSessionError, DisconnectedError):
            self._call("close")

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
