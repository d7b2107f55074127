"""Checks of arguments, so that a wrong type is a TypeError and never a request that means less."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, SupportsIndex


def wrong_type(name: str, wanted: str, found: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(found).__name__}")


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a str", value)
    return value


def optional_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def texts(name: str, values: Iterable[object]) -> list[str]:
    """A list of terms stands for its terms."""
    return [
        text(f"each of the {name}", item)
        for value in values
        for item in (value if isinstance(value, Iterable) and not _is_text(value) else [value])
    ]


def _is_text(value: object) -> bool:
    return isinstance(value, (str, bytes))


def flag(name: str, value: object) -> bool:
    if value is not None and not isinstance(value, bool):
        raise wrong_type(name, "a bool", value)
    return bool(value)


def count(name: str, value: object) -> int | None:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, SupportsIndex) and not isinstance(value, bool):
        return int(value)
    if value is not None:
        raise wrong_type(name, "an int", value)
    return None


def option_values(options: object) -> dict[str, bool | int | str | None]:
    if not isinstance(options, Mapping):
        raise wrong_type("options", "a mapping of names to values", options)
    return {
        text("an option's name", name): (
            value if isinstance(value, (bool, str)) else count(f"the option {name}", value)
        )
        for name, value in options.items()
    }


def seconds(name: str, value: Any) -> None:
    if value is not None and (isinstance(value, bool) or not isinstance(value, (Real, Decimal))):
        raise wrong_type(name, "a number of seconds", value)
    if value != value:
        raise ValueError(f"{name} must be a number of seconds, not NaN")


def milliseconds(timeout: float | None, name: str = "timeout") -> int | None:
    """To the daemon zero is no limit, so time that is used up becomes the least there can be."""
    seconds(name, timeout)
    if timeout is None or timeout == math.inf:
        return None
    return math.ceil(min(max(timeout * 1000, 1), 2**53 - 1))
