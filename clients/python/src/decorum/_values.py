"""The values of a model that Python has no type for, and the way from Python to SMT-LIB text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any, Union

from ._arguments import wrong_type


@dataclass(frozen=True)
class BitVec:
    """`value` is the unsigned reading, and it equals that int."""

    value: int
    width: int

    def __post_init__(self) -> None:
        if self.width < 1 or self.value >> self.width:
            raise ValueError("a bit-vector's value must be from 0 to 2**width - 1")

    @property
    def signed(self) -> int:
        return self.value - (self.value >> (self.width - 1) << self.width)

    def __index__(self) -> int:
        return self.value

    def __eq__(self, other: object) -> bool:
        if isinstance(other, BitVec):
            return (self.value, self.width) == (other.value, other.width)
        if isinstance(other, int):
            return self.value == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.value)


@dataclass(frozen=True)
class Element:
    """An element of a declared sort. `str` makes a term of it."""

    name: str
    sort: str

    def __str__(self) -> str:
        return f"(as {self.name} {self.sort})"


@dataclass(frozen=True)
class Lambda:
    """An array that no table can hold. `term` is its text in SMT-LIB."""

    term: str


@dataclass(frozen=True)
class Data:
    """A value of a datatype that is not a list. Without fields, it equals its name."""

    constructor: str
    fields: tuple["Value", ...] = ()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Data):
            return (self.constructor, self.fields) == (other.constructor, other.fields)
        if isinstance(other, str):
            return not self.fields and self.constructor == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash((self.constructor, self.fields) if self.fields else self.constructor)


def _as_key(key: Any, known: "Value") -> Any:
    """`key` in the form of `known`. One that could stand for no value of its sort is refused."""
    if isinstance(known, BitVec) and isinstance(key, int):
        return key % (1 << known.width)
    if isinstance(known, tuple) and isinstance(key, (list, tuple)):
        return (*map(_as_key, key, known), *key[len(known):])
    if isinstance(known, frozenset) and isinstance(key, set):
        return frozenset(key)
    kinds = (Number,), (Data, str), (type(known),)
    if not any(isinstance(known, kind) and isinstance(key, kind) for kind in kinds):
        raise wrong_type("the key", f"a {type(known).__name__}", key)
    return key


@dataclass(frozen=True)
class Table:
    """An array, a function or a bag: `default` everywhere but at the keys of `entries`.

    A function of several arguments has tuples as keys. A bag's cells are its counts.
    """

    entries: Mapping["Value", "Value"]
    default: "Value"

    def __getitem__(self, key: "Value | str") -> "Value":
        for known in self.entries:
            return self.entries.get(_as_key(key, known), self.default)
        return self.default

    # Otherwise Python would iterate by asking for the keys 0, 1, 2 and so on, for ever.
    __iter__ = None

    def __hash__(self) -> int:
        return hash((frozenset(self.entries.items()), self.default))


# A list is a tuple wherever it has to be hashable: inside a set's member, or a table's key.
Value = Union[
    bool,
    int,
    Fraction,
    BitVec,
    Element,
    Lambda,
    Data,
    Table,
    frozenset["Value"],
    list["Value"],
    tuple["Value", ...],
]

_SIMPLE_SYMBOL = re.compile(r"[A-Za-z~!@$%^&*_+=<>.?/-][0-9A-Za-z~!@$%^&*_+=<>.?/-]*")
_RESERVED = {"!", "_", "as", "exists", "forall", "let", "match", "par"}


def symbol(name: str) -> str:
    """Any name as an SMT-LIB symbol, with bars if it needs them."""
    if re.search(r"[|\\\0]", name):
        raise ValueError(f"an SMT-LIB symbol cannot hold |, \\ or NUL: {name!r}")
    return name if _SIMPLE_SYMBOL.fullmatch(name) and name not in _RESERVED else f"|{name}|"


def _digits(number: int) -> str:
    """`str` refuses more than 4,300 digits."""
    return str(Decimal(abs(number)))


def literal(value: bool | int | Fraction | BitVec | Element) -> str:
    """A value as an SMT-LIB term: -3 is "(- 3)"."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, BitVec):
        return f"#b{value.value:0{value.width}b}"
    if isinstance(value, Element):
        return str(value)
    if isinstance(value, int):
        text = _digits(value)
    elif isinstance(value, Fraction):
        text = f"(/ {_digits(value.numerator)}.0 {_digits(value.denominator)}.0)"
    else:
        raise TypeError(f"no SMT-LIB literal stands for a {type(value).__name__}")
    return f"(- {text})" if value < 0 else text
