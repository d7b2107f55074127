"""What requests return, and the options that several of them share. Times are in seconds."""

from collections.abc import Callable
from contextvars import copy_context
from dataclasses import dataclass
from typing import Literal

from ._arguments import flag, milliseconds, text, wrong_type
from ._connection import Json


@dataclass(frozen=True)
class Check:
    """The answer to a check. Only an unknown has a `reason`, and only an incomplete a `detail`.

    It equals its `status`.
    """

    status: Literal["sat", "unsat", "unknown"]
    reason: Literal["timeout", "memout", "budget", "incomplete", "crash"] | None
    detail: str | None
    cached: bool
    time: float
    stats: dict[str, int]
    rlimit: int = 0  # the work done
    candidate: bool = False  # an incomplete check has a model to read, which may be a wrong one

    def __bool__(self) -> bool:
        raise TypeError("a check has three outcomes: compare its status")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, bool):
            return bool(self)
        if isinstance(other, str):
            return self.status == other
        if isinstance(other, Check):
            return vars(self) == vars(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.status)


@dataclass(frozen=True)
class Run:
    """What a script printed, and the answer to each of its checks."""

    output: str
    checks: list[Check]
    errors: int
    interrupted: Literal["timeout", "memout", "crash"] | None

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (str, bool)):
            raise TypeError("a run has any number of answers: compare its output or its checks")
        if isinstance(other, Run):
            return vars(self) == vars(other)
        return NotImplemented


@dataclass(frozen=True)
class Core:
    """Named assertions and assumptions that conflict, given the unnamed assertions."""

    names: list[str]
    assumptions: list[str]
    minimal: bool

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (list, tuple, set, frozenset)):
            raise TypeError("a core has two parts: compare its names or its assumptions")
        if isinstance(other, Core):
            return vars(self) == vars(other)
        return NotImplemented


@dataclass(frozen=True)
class Progress:
    phase: Literal["rebuilding", "running", "solving"]
    time: float
    stats: dict[str, int]


OnProgress = Callable[[Progress], object]


def read_check(check: Json) -> Check:
    return Check(
        check["status"],
        check.get("reason"),
        check.get("detail"),
        check["cached"],
        check["timeMs"] / 1000,
        check["stats"],
        check.get("rlimit", 0),
        check.get("candidate", False),
    )


def read_run(run: Json) -> Run:
    checks = [read_check(check) for check in run["checks"]]
    return Run(run["output"], checks, run["errors"], run.get("interrupted"))


def progress_reader(listener: OnProgress | None) -> Callable[[Json], None] | None:
    """The listener runs in the caller's context, and so in the caller's scopes."""
    if listener is None:
        return None
    if not callable(listener):
        raise wrong_type("on_progress", "callable", listener)
    context = copy_context()

    def read(value: Json) -> None:
        assert listener is not None
        progress = Progress(value["phase"], value["timeMs"] / 1000, value.get("stats", {}))
        context.run(listener, progress)

    return read


def script_params(
    script: str, timeout: float | None, check_timeout: float | None, keep_going: bool
) -> Json:
    return {
        "script": text("script", script),
        "timeoutMs": milliseconds(timeout),
        "checkTimeoutMs": milliseconds(check_timeout, "check_timeout"),
        "keepGoing": flag("keep_going", keep_going),
    }
