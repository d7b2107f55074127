"""Which constructors a script declares, and which of them make lists.

A list is a datatype of two constructors: one without fields, and one with an element and then the
datatype itself. The names do not matter.
"""

from collections.abc import Iterator

from ._sexp import Sexp, head, name_of, parse_all

# For each constructor, the datatypes that have it, and whether they are lists. Its key has the
# number of fields, which tells a constructor that is called `store` from the operator.
Constructors = dict[tuple[str, int], dict[str, bool]]


def _without_parameters(body: Sexp) -> list[Sexp]:
    return list(body[2] if head(body) == "par" else body)


def _datatypes(command: Sexp) -> Iterator[tuple[Sexp, list[Sexp]]]:
    verb = name_of(head(command))
    if verb == "declare-datatype":
        yield command[1], _without_parameters(command[2])
    elif verb == "declare-datatypes" and command[1] and isinstance(command[1][0], list):
        for header, body in zip(command[1], command[2]):
            yield header[0], _without_parameters(body)
    elif verb == "declare-datatypes":  # as it was before SMT-LIB 2.6
        for body in command[2]:
            yield body[0], list(body[1:])


def _fields(constructor: Sexp) -> list[Sexp]:
    return constructor[1:] if isinstance(constructor, list) else []


def _is_list(name: str, constructors: list[Sexp]) -> bool:
    fields = sorted(map(_fields, constructors), key=len)
    if [len(each) for each in fields] != [0, 2]:
        return False
    return [name_of(head(field[1])) == name for field in fields[1]] == [False, True]


def find_constructors(script: str) -> Constructors:
    found: Constructors = {}
    for command in parse_all(script) if "declare-datatype" in script else ():
        for datatype, constructors in _datatypes(command):
            name = name_of(datatype)
            is_list = _is_list(name, constructors)
            for constructor in constructors:
                key = name_of(head(constructor)), len(_fields(constructor))
                found.setdefault(key, {})[name] = is_list
    return found
