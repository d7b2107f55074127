"""Sorts as the generators see them, and random datatype declarations."""

import math
from dataclasses import dataclass, field
from random import Random


@dataclass(eq=False)
class Constructor:
    name: str
    fields: list[tuple[str, "Sort"]]
    ambiguous: bool = False  # its fields do not tell which instance of a datatype it builds


@dataclass(eq=False)
class Sort:
    """`size` counts the values. For a declared sort it is the size that the script aims at."""

    kind: str
    text: str
    size: float
    arguments: tuple["Sort", ...] = ()
    width: int = 0
    constructors: list[Constructor] = field(default_factory=list)
    bounded: bool = True  # whether every model has finitely many values


BOOL = Sort("bool", "Bool", 2)
INT = Sort("int", "Int", math.inf, bounded=False)
REAL = Sort("real", "Real", math.inf, bounded=False)


def power(base: float, exponent: float) -> float:
    return math.inf if base > 1 and exponent * math.log2(base) > 60 else math.pow(base, exponent)


def bitvec(width: int) -> Sort:
    return Sort("bitvec", f"(_ BitVec {width})", power(2, width), width=width)


def array(index: Sort, element: Sort) -> Sort:
    return Sort("array", f"(Array {index.text} {element.text})", power(element.size, index.size),
                (index, element), bounded=index.bounded and element.bounded)


def set_of(member: Sort) -> Sort:
    return Sort("set", f"(Set {member.text})", power(2, member.size), (member,),
                bounded=member.bounded)


def bag_of(member: Sort) -> Sort:
    return Sort("bag", f"(Bag {member.text})", math.inf, (member,), bounded=False)


def datatype(name: str, shapes: list[list[Sort | None]]) -> Sort:
    """Each shape lists the fields of one constructor; None is the datatype itself."""
    sort = Sort("datatype", name, 0)
    for number, shape in enumerate(shapes):
        constructor = f"{name.lower()}{'abcdefghijklmnopqrstuvwxyz'[number]}"
        fields = [(f"{constructor}.{i}", part or sort) for i, part in enumerate(shape)]
        sort.constructors.append(Constructor(constructor, fields))
    sort.size = sum(math.prod(part.size if part else math.inf for part in shape)
                    for shape in shapes)
    sort.bounded = all(part is not None and part.bounded for shape in shapes for part in shape)
    return sort


def constructor_list(sort: Sort, names: dict[Sort, str]) -> str:
    def spell(constructor: Constructor) -> str:
        fields = "".join(f" ({selector} {names.get(part, part.text)})"
                         for selector, part in constructor.fields)
        return f"({constructor.name}{fields})"

    return f"({' '.join(map(spell, sort.constructors))})"


def declare_datatypes(sorts: list[Sort], rng: Random) -> str:
    if len(sorts) == 1 and rng.random() < 0.5:
        return f"(declare-datatype {sorts[0].text} {constructor_list(sorts[0], {})})"
    heads = " ".join(f"({sort.text} 0)" for sort in sorts)
    bodies = " ".join(constructor_list(sort, {}) for sort in sorts)
    return f"(declare-datatypes ({heads}) ({bodies}))"


def parametrise(sort: Sort, argument: Sort) -> str:
    """Turns `sort` into the instance at `argument` of a datatype, and declares that datatype."""
    for constructor in sort.constructors:
        constructor.ambiguous = all(part not in (sort, argument) for _, part in constructor.fields)
    name = sort.text
    body = constructor_list(sort, {argument: "X", sort: f"({name} X)"})
    sort.text = f"({name} {argument.text})"
    sort.arguments = (argument,)
    return f"(declare-datatypes (({name} 1)) ((par (X) {body})))"


def another_instance(sort: Sort, argument: Sort) -> Sort:
    name = sort.text[1:].split()[0]
    replaced = {sort: None, sort.arguments[0]: argument}
    instance = datatype(name, [[replaced.get(part, part) for _, part in constructor.fields]
                               for constructor in sort.constructors])
    instance.text = f"({name} {argument.text})"
    instance.arguments = (argument,)
    for constructor, original in zip(instance.constructors, sort.constructors):
        constructor.ambiguous = original.ambiguous
    return instance


def mutual_pair(name: str, element: Sort, rng: Random) -> list[Sort]:
    """Rose trees and forests, or lists of even and of odd length."""
    first = Sort("datatype", name, math.inf, bounded=False)
    second = datatype(name + "M", rng.choice([[[], [first, None]], [[], [first]]]))
    first.constructors = datatype(name, rng.choice([
        [[element, second]], [[element], [second]], [[second, element], []]])).constructors
    return [first, second]


def inductive_shapes(element: Sort, rng: Random) -> list[list[Sort | None]]:
    choices: list[list[list[Sort | None]]] = [
        [[], [element, None]], [[], [element, None]], [[], [None]], [[element], [None]],
        [[], [None, None]], [[], [None, element, None]], [[element], [None, None]],
        [[], [], [None, element]]]
    shapes = rng.choice(choices)
    rng.shuffle(shapes)
    return shapes


def finite_shapes(a: Sort, b: Sort, rng: Random) -> list[list[Sort | None]]:
    choices: list[list[list[Sort | None]]] = [
        [[a, b]], [[a, b]], [[a]], [[], [a]], [[a], [b]], [[], [a, b]], [[a], [], [b]]]
    return rng.choice(choices)
