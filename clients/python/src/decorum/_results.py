"""What requests return, and the options that several of them share. Times are in seconds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ._connection import Json


@dataclass(frozen=True)
class Check:
    """The answer to a check. Only an unknown has a `reason`, and only an incomplete a `detail`."""

    status: Literal["sat", "unsat", "unknown"]
    reason: Literal["timeout", "memout", "budget", "incomplete", "crash"] | None
    detail: str | None
    cached: bool
    time: float
    stats: dict[str, int]

    def __bool__(self) -> bool:
        raise TypeError("a check has three outcomes: compare its status")


@dataclass(frozen=True)
class Run:
    """What a script printed, and the answer to each of its checks."""

    output: str
    checks: list[Check]
    errors: int
    interrupted: Literal["timeout", "memout", "crash"] | None


@dataclass(frozen=True)
class Core:
    """Named assertions and assumptions that conflict, given the unnamed assertions."""

    names: list[str]
    assumptions: list[str]
    minimal: bool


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
    )


def read_run(run: Json) -> Run:
    checks = [read_check(check) for check in run["checks"]]
    return Run(run["output"], checks, run["errors"], run.get("interrupted"))


def progress_reader(listener: OnProgress | None) -> Callable[[Json], None] | None:
    def read(value: Json) -> None:
        assert listener
        listener(Progress(value["phase"], value["timeMs"] / 1000, value.get("stats", {})))

    return read if listener else None


def milliseconds(seconds: float | None) -> int | None:
    """To the daemon zero is no limit, so time that is used up becomes the least there can be."""
    if seconds is None or seconds == math.inf:
        return None
    return math.ceil(min(max(seconds * 1000, 1), 2**53 - 1))


def script_params(
    script: str, timeout: float | None, check_timeout: float | None, keep_going: bool
) -> Json:
    return {
        "script": script,
        "timeoutMs": milliseconds(timeout),
        "checkTimeoutMs": milliseconds(check_timeout),
        "keepGoing": keep_going,
    }
