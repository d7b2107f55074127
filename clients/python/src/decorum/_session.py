"""One assertion stack in the daemon."""

import copy
from collections import Counter
from collections.abc import Iterable
from contextlib import ContextDecorator, suppress
from typing import Any
from weakref import WeakValueDictionary

from ._arguments import count, flag, milliseconds, optional_text, text, texts
from ._connection import Connection, Json, Pending
from ._datatypes import Constructors, find_constructors
from ._decode import decode, decode_function
from ._errors import DecorumError, DisconnectedError, NoSessionError
from ._results import (
    Check,
    Core,
    OnProgress,
    Run,
    progress_reader,
    read_check,
    read_run,
    script_params,
)
from ._scopes import Scope, Scopes, read_depth
from ._values import Value


class _State:
    """What all the objects of one session on one connection share."""

    def __init__(self, connection: Connection, id: str) -> None:
        self.scopes = Scopes(connection, id)
        # Only its declaration tells a list from another datatype. Those are read back from the
        # daemon when a value is wanted and a script may have declared one since the last time.
        self.declarations = 0
        self.constructors: tuple[int, str, Constructors] = 0, id, {}  # when, from where, and which

    def note_declaration(self) -> None:
        self.declarations += 1


_states: WeakValueDictionary[tuple[Connection, str], _State] = WeakValueDictionary()


class Session:
    """Made by `Client.session`. Terms are SMT-LIB text, and times are in seconds.

    Its requests run in the order in which they were made. One that fails changes nothing.
    """

    def __init__(self, connection: Connection, id: str, known_empty: bool = False) -> None:
        self._connection = connection
        self.id = id
        self._state = _states.setdefault((connection, id), _State(connection, id))
        self._scopes = self._state.scopes
        self._scope = self._scopes.root
        if not known_empty:
            self._state.note_declaration()

    def _call(self, verb: str, **params: Any) -> Json:
        self._connection.refuse_wait_in_callback()
        return self._scopes.start(self._scope, verb, params, lambda result: result).result()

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
        params = script_params(script, timeout, check_timeout, keep_going)
        on_send = self._state.note_declaration if "declare-datatype" in script else None
        return self._scopes.start(
            self._scope, "run", params, read_run, progress_reader(on_progress), on_send
        )

    def add(self, term: str, *, name: str | None = None, timeout: float | None = None) -> None:
        """Asserts a formula. With a name, it can appear in cores."""
        term, name = text("term", term), optional_text("name", name)
        self._call("assert", term=term, name=name, timeoutMs=milliseconds(timeout))

    def push(self, levels: int = 1) -> int:
        """Returns how many levels are open afterwards, as does `pop`."""
        return read_depth(self._call("push", levels=count("levels", levels)))

    def pop(self, levels: int = 1) -> int:
        return read_depth(self._call("pop", levels=count("levels", levels)))

    def scope(self) -> "ScopeBlock":
        """Takes back what the block asserts, declares and pushes, however it ends.

        Meanwhile the session is for the block, for the tasks that it starts, and for any thread
        that has the object after `as`. Other calls and scopes wait for their turn. In a coroutine,
        `async with` waits without blocking.
        """
        return ScopeBlock(self)

    def check(
        self,
        *assumptions: str | Iterable[str],
        timeout: float | None = None,
        max_conflicts: int | None = None,
        rlimit: int | None = None,
    ) -> Check:
        """Decides the assertions together with the assumptions. Out of time, it is unknown."""
        self._connection.refuse_wait_in_callback()
        return self.start_check(
            *assumptions, timeout=timeout, max_conflicts=max_conflicts, rlimit=rlimit
        ).result()

    def start_check(
        self,
        *assumptions: str | Iterable[str],
        timeout: float | None = None,
        max_conflicts: int | None = None,
        rlimit: int | None = None,
        on_progress: OnProgress | None = None,
    ) -> Pending[Check]:
        """As `check`, without waiting. `on_progress` runs on the thread that receives replies."""
        params = {
            "assumptions": texts("assumptions", assumptions),
            "timeoutMs": milliseconds(timeout),
            "maxConflicts": count("max_conflicts", max_conflicts),
            "rlimit": count("rlimit", rlimit),
        }
        return self._scopes.start(
            self._scope, "check", params, read_check, progress_reader(on_progress)
        )

    def _known_constructors(self) -> Constructors:
        state = self._state
        now = state.declarations, self._scopes.current(self._scope).target()
        known = state.constructors
        if state.declarations and known[:2] != now:
            known = state.constructors = *now, find_constructors(self.export())
        return known[2]

    def values(self, *terms: str | Iterable[str], timeout: float | None = None) -> list[Value]:
        """The terms' values in the model of the last check."""
        result = self._call("values", terms=texts("terms", terms), timeoutMs=milliseconds(timeout))
        constructors = self._known_constructors()
        return [decode(value, constructors) for value in result["values"]]

    def value(self, term: str, *, timeout: float | None = None) -> Value:
        return self.values(text("term", term), timeout=timeout)[0]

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
        core = self._call("core", minimal=flag("minimal", minimal), timeoutMs=milliseconds(timeout))
        return Core(core["names"], core["assumptions"], core["minimal"])

    def min_cardinality(self, sort: str, *, timeout: float | None = None) -> int:
        """The fewest elements that a declared sort has in any model."""
        sort = text("sort", sort)
        result = self._call("minCardinality", sort=sort, timeoutMs=milliseconds(timeout))
        return int(result["cardinality"])

    def explain(self, *, timeout: float | None = None) -> dict[str, Any]:
        """How the last check combined its theories, as the protocol gives it."""
        return self._call("explain", timeoutMs=milliseconds(timeout))

    def profile(self, *, timeout: float | None = None) -> dict[str, Any]:
        """Where the work of the last check went, as the protocol gives it."""
        return self._call("profile", timeoutMs=milliseconds(timeout))

    def fork(self, *, durable: bool = False) -> "Session":
        """An independent copy."""
        id = self._call("fork", durable=flag("durable", durable))["session"]
        return Session(self._connection, id, known_empty=not self._state.declarations)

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


class ScopeBlock(ContextDecorator):
    """Made by `Session.scope`, for one `with` or `async with`, or to decorate a function."""

    _scope: Scope

    def __init__(self, session: Session) -> None:
        self._session = session
        self._scopes = session._scopes

    def _recreate_cm(self) -> "ScopeBlock":
        """Each call of a decorated function has a scope of its own."""
        return ScopeBlock(self._session)

    def _open(self) -> Pending[int]:
        if hasattr(self, "_scope"):
            raise RuntimeError("call scope() again for each block")
        self._session._connection.refuse_wait_in_callback()
        self._scope = self._scopes.open(self._session._scope)
        return self._scope.pushed

    def _enter(self) -> Session:
        self._scopes.enter(self._scope)
        inner = copy.copy(self._session)
        inner._scope = self._scope
        return inner

    def _close(self, failed: bool) -> None:
        """The block's own failure matters more than one in taking it back."""
        try:
            self._scopes.close(self._scope)
        except DecorumError:
            if not failed:
                raise

    def __enter__(self) -> Session:
        pushed = self._open()
        try:
            pushed.result()
            return self._enter()
        except BaseException:
            self._close(failed=True)
            raise

    async def __aenter__(self) -> Session:
        pushed = self._open()
        try:
            await pushed
            return self._enter()
        except BaseException:
            self._close(failed=True)
            raise

    def __exit__(self, failure: object, *_: object) -> None:
        self._close(failed=failure is not None)

    async def __aexit__(self, failure: object, *_: object) -> None:
        """Closing blocks, so that cancellation cannot cut it short. By then nothing is running."""
        try:
            with suppress(DecorumError):
                await self._scopes.end(self._scope)
        finally:
            self._close(failed=failure is not None)
