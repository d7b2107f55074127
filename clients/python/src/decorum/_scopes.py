"""Whose turn it is in a session.

Each request belongs to a scope, or to the root that stands for none. While a scope is open, the
requests and the other scopes of its parent wait, in order.

A call that blocks cannot wait for a scope of its own thread, such as that of another asyncio task.
That scope then *moves*: it goes on in a fork, and the session is popped as if it had ended.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from typing import TypeVar

from ._connection import Connection, Json, Pending
from ._errors import DecorumError

T = TypeVar("T")

_GLANCE_SECONDS = 0.05
_WARNING_SECONDS = 10

# For each root, the innermost scope that the running thread or task is in.
_entered: ContextVar[Mapping["Scope", "Scope"]] = ContextVar("decorum_scopes", default={})


def read_depth(result: Json) -> int:
    return int(result["depth"])


class Scope:
    pushed: Pending[int]  # the depth inside; a root has none

    def __init__(self, parent: "Scope | None", session: str | None = None) -> None:
        self.parent = parent
        self.session = session  # of a root, and of a scope that has moved
        self.thread = threading.current_thread()
        self.child: Scope | None = None
        self.waiting: deque[Callable[[], None]] = deque()
        self.ended = False

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def nearest_open(self) -> "Scope":
        """What a block left running belongs to the scope around it, once it has ended."""
        return next(scope for scope in self.outwards() if not scope.ended)

    def target(self) -> str:
        return next(scope.session for scope in self.outwards() if scope.session)

    def needs_this_thread(self) -> bool:
        scope: Scope | None = self
        while scope and scope.thread is not threading.current_thread():
            scope = scope.child
        return scope is not None


class Scopes:
    def __init__(self, connection: Connection, session: str) -> None:
        self.root = Scope(None, session)
        self._connection = connection
        self._lock = threading.RLock()  # guards all scopes; never held while a reply is awaited
        self._moving = False  # nothing is sent meanwhile, since its target is not known
        self._stalled: set[Scope] = set()  # those that had something to send meanwhile

    def current(self, own: Scope) -> Scope:
        """The scope of a call that is made now, through a session object that belongs to `own`."""
        own = own.nearest_open()
        inner = _entered.get().get(self.root, own).nearest_open()
        return inner if own in inner.outwards() else own

    def start(
        self,
        own: Scope,
        verb: str,
        params: Json,
        read: Callable[[Json], T],
        on_progress: Callable[[Json], None] | None = None,
        on_send: Callable[[], None] | None = None,
    ) -> Pending[T]:
        """`on_send` runs before any other request is sent."""
        with self._lock:
            return self._enqueue(self.current(own), verb, params, read, on_progress, on_send)

    def _enqueue(
        self,
        scope: Scope,
        verb: str,
        params: Json,
        read: Callable[[Json], T],
        on_progress: Callable[[Json], None] | None = None,
        on_send: Callable[[], None] | None = None,
    ) -> Pending[T]:
        params = {"session": self.root.session, **params}
        pending = self._connection.prepare(f"session.{verb}", params, read, on_progress)

        def send() -> None:
            target = self.root.target() if verb == "close" else scope.target()
            if self._connection.send(pending, session=target) and on_send:
                on_send()

        with self._lock:
            scope.waiting.append(send)
            self._advance(scope)
            if scope.waiting:
                pending._before_blocking = lambda: self._wait_for_turn(scope, pending)
        return pending

    def _advance(self, scope: Scope) -> None:
        if self._moving:
            self._stalled.add(scope)
        while scope.waiting and not scope.child and not self._moving:
            scope.waiting.popleft()()

    def _wait_for_turn(self, scope: Scope, pending: Pending[T]) -> None:
        warn_at: float | None = time.monotonic() + _WARNING_SECONDS
        while pending._unsent and not pending.done():
            if not self._move_child(scope):
                pending._wait(_GLANCE_SECONDS)
            if warn_at and time.monotonic() > warn_at and pending._unsent:
                warn_at = None
                logging.getLogger("decorum").warning(
                    "a call is waiting for another thread's scope to end; a thread that works for"
                    " that scope must use the object from `with session.scope() as inner`"
                )

    def _move_child(self, parent: Scope) -> bool:
        with self._lock:
            scope = parent.child
            if self._moving or not scope or not scope.needs_this_thread():
                return False
            self._moving = True
        try:
            if (outer := _outer_depth(scope)) is not None:
                scope.session = self._fork_and_pop(scope.target(), outer)
            parent.child = None
        finally:
            with self._lock:
                self._moving = False
                stalled, self._stalled = self._stalled, set()
                for each in stalled | {parent}:
                    self._advance(each)
        return True

    def _fork_and_pop(self, target: str, outer: int) -> str:
        def call(verb: str, session: str = target, **params: int) -> Json:
            return self._connection.call(f"session.{verb}", {"session": session, **params})

        fork = str(call("fork")["session"])
        try:
            call("pop", levels=max(read_depth(call("pop", levels=0)) - outer, 0))
        except BaseException:
            with suppress(DecorumError):
                call("close", fork)
            raise
        return fork

    def open(self, own: Scope) -> Scope:
        """Asks for a turn, which the scope has once `pushed` is done. It must be closed anyway."""
        with self._lock:
            parent = self.current(own)
            scope = Scope(parent)
            scope.pushed = self._enqueue(
                parent, "push", {}, read_depth, on_send=lambda: setattr(parent, "child", scope)
            )
        return scope

    def enter(self, scope: Scope) -> None:
        """From here on, the calls of this thread or task belong to the scope."""
        others = {root: s for root, s in _entered.get().items() if s.nearest_open() is not root}
        _entered.set({**others, self.root: scope})

    def end(self, scope: Scope) -> Pending[int]:
        """Admits no more calls. Gives the depth after those that were made."""
        with self._lock:
            scope.ended = True
            return self._enqueue(scope, "pop", {"levels": 0}, read_depth)

    def close(self, scope: Scope) -> None:
        """Takes back what the scope did, and passes the turn on."""
        try:
            scope.pushed.cancel()
            outer = _outer_depth(scope)
            if outer is None:
                return
            levels = max(self.end(scope).result() - outer, 0)
            if not scope.session:
                self._enqueue(scope, "pop", {"levels": levels}, read_depth).result()
        finally:
            with self._lock:
                scope.ended = True
                if scope.parent and scope.parent.child is scope:
                    scope.parent.child = None
                    self._advance(scope.parent)
            if scope.session:
                self._connection.start("session.close", {"session": scope.session}, bool)


def _outer_depth(scope: Scope) -> int | None:
    """None if its push failed, so that there is nothing to take back."""
    scope.pushed._wait(None)
    try:
        return scope.pushed.result() - 1
    except DecorumError:
        return None
