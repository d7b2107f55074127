"""From the text of a value to a Python value.

A value can be nested far deeper than Python's stack. So a step of decoding is a generator that
yields the parts it needs, and `_Decoder.run` keeps the stack.
"""

from collections.abc import Generator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._datatypes import Constructors
from ._sexp import Sexp, head, name_of, parse_all, unparse
from ._values import BitVec, Data, Element, Lambda, Table, Value

# Yields a part and whether it must be hashable, and is sent its value.
Step = Generator[tuple[Sexp, bool], Any, Value]

# The daemon ascribes a sort to a constructor with such a name and number of fields.
_OPERATORS = {
    ("-", 1),
    ("/", 2),
    ("store", 3),
    ("set.singleton", 1),
    ("set.union", 2),
    ("bag", 2),
    ("bag.union_disjoint", 2),
}


def _number(text: str) -> Value:
    """By way of Decimal, since `int` refuses more than 4,300 digits."""
    if text.startswith("#"):
        bits = 1 if text[1] == "b" else 4
        return BitVec(int(text[2:], 1 << bits), bits * (len(text) - 2))
    return Fraction(Decimal(text)) if "." in text else int(Decimal(text))


class _Decoder:
    def __init__(self, text: str, constructors: Constructors) -> None:
        self.constructors = constructors
        self.aliases: dict[str, Sexp] = {}
        self.root = next(parse_all(text))
        # The daemon puts every let around the whole value, and uses no name twice.
        while head(self.root) == "let":
            self.aliases.update((name_of(pair[0]), pair[1]) for pair in self.root[1])
            self.root = self.root[2]

    def run(self, step: Step) -> Value:
        shared: dict[tuple[str, bool], Value] = {}
        stack: list[tuple[Step, tuple[str, bool] | None]] = [(step, None)]
        value: Any = None
        while stack:
            try:
                part, frozen = stack[-1][0].send(value)
            except StopIteration as finished:
                value = finished.value
                if key := stack.pop()[1]:
                    shared[key] = value
                continue
            key = (part, frozen) if isinstance(part, str) and part in self.aliases else None
            if key and key in shared:
                value = shared[key]
            else:
                stack.append((self.value(part, frozen), key))
                value = None
        result: Value = value
        return result

    def split(self, node: Sexp) -> tuple[str, Sexp | None, list[Sexp]]:
        """The function, the sort that is ascribed to it, and the arguments."""
        if isinstance(node, str):
            node = self.aliases.get(node, node)
        if isinstance(node, str):
            return node, None, []
        function, arguments = (node, []) if node[0] == "as" else (node[0], node[1:])
        if isinstance(function, str):
            return function, None, arguments
        return unparse(function[1]), function[2], arguments

    def makes_list(self, function: str, sort: Sexp | None, fields: int) -> bool | None:
        """None unless it is a constructor. One without an ascribed sort is not overloaded."""
        if not sort and (function, fields) in _OPERATORS:
            return None
        datatypes = self.constructors.get((name_of(function), fields), {})
        return datatypes.get(name_of(head(sort))) if sort else next(iter(datatypes.values()), None)

    def value(self, node: Sexp, frozen: bool) -> Step:
        function, sort, arguments = self.split(node)
        if function in ("true", "false"):
            return function == "true"
        if function[0] in "#0123456789":
            return _number(function)
        makes_list = self.makes_list(function, sort, len(arguments))
        if makes_list:
            return (yield from self.chain(arguments, frozen))
        if makes_list is None:
            if function in ("set.empty", "set.singleton", "set.union"):
                return frozenset((yield from self.members(node)))
            if function in ("bag.empty", "bag", "bag.union_disjoint"):
                return Table((yield from self.members(node)), 0)
            if function in ("const", "store", "lambda"):
                return (yield from self.array(node, frozen))
            if function.startswith("@") and sort:
                return Element(function, unparse(sort))
        fields = []
        for argument in arguments:
            fields.append((yield argument, frozen))
        if makes_list is None and function in ("-", "/"):
            number: Value = -fields[0] if function == "-" else Fraction(*fields)
            return number
        return Data(name_of(function), tuple(fields))

    def chain(self, cell: list[Sexp], frozen: bool) -> Step:
        elements = []
        while cell:
            elements.append((yield cell[0], frozen))
            cell = self.split(cell[1])[2]
        return tuple(elements) if frozen else elements

    def members(self, node: Sexp) -> Generator[tuple[Sexp, bool], Any, dict[Value, Value]]:
        counts: dict[Value, Value] = {}
        unread = [node]
        while unread:
            function, _, arguments = self.split(unread.pop())
            if function in ("set.singleton", "bag"):
                member = yield arguments[0], True
                counts[member] = (yield arguments[1], True) if function == "bag" else 1
            else:
                unread += reversed(arguments)
        return counts

    def array(self, node: Sexp, frozen: bool) -> Step:
        stores = []
        function, _, arguments = self.split(node)
        while function == "store":
            stores.append(arguments)
            function, _, arguments = self.split(arguments[0])
        if function == "lambda":
            for name, shared in reversed(self.aliases.items()):
                node = ["let", [[name, shared]], node]
            return Lambda(unparse(node))
        entries = {}
        for _, *indices, cell in reversed(stores):
            key = []
            for index in indices:
                key.append((yield index, True))
            entries[key[0] if len(key) == 1 else tuple(key)] = yield cell, frozen
        return Table(entries, (yield arguments[0], frozen))

    def function(self, node: Sexp) -> Step:
        """(ite (and (= x!0 a) (= x!1 b)) result ...), with no `and` for one parameter."""
        entries = {}
        while (branch := self.split(node))[0] == "ite":
            condition, result, node = branch[2]
            connective, _, tests = self.split(condition)
            point = []
            for test in tests if connective == "and" else [condition]:
                point.append((yield self.split(test)[2][1], True))
            entries[tuple(point) if connective == "and" else point[0]] = yield result, False
        return Table(entries, (yield node, False))


def decode(text: str, constructors: Constructors) -> Value:
    decoder = _Decoder(text, constructors)
    return decoder.run(decoder.value(decoder.root, False))


def decode_function(text: str, constructors: Constructors) -> Value:
    decoder = _Decoder(text, constructors)
    return decoder.run(decoder.function(decoder.root))
