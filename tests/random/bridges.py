"""Length, size and height over one to three elements, each written in a random style."""

from collections.abc import Callable
from random import Random

from tests.random import sorts
from tests.random.scope import Function, at_most
from tests.random.scripts import Writer
from tests.random.sorts import BOOL, INT, Constructor, Sort
from tests.random.terms import construct, form

# Gives a constructor's measure from the measures of its inductive fields.
Rule = Callable[[list[str]], str]

HELPERS = ["(define-fun larger ((m Int) (n Int)) Int (ite (< m n) n m))",
           "(define-fun next ((n Int)) Int (+ n 1))",
           "(define-fun one () Int 1)"]


def successor(parts: list[str], rng: Random) -> str:
    roll = rng.random()
    if roll < 0.2:
        return form("next", parts[0] if len(parts) == 1 else form("+", *parts))
    terms = [*parts, "one" if roll < 0.35 else "1"]
    rng.shuffle(terms)
    return form("+", *terms)


def maximum(parts: list[str], rng: Random) -> str:
    if len(parts) == 1:
        return parts[0]
    a, b = rng.sample(parts, 2)
    return rng.choice([f"(larger {a} {b})", f"(ite (>= {a} {b}) {a} {b})",
                       f"(let ((p {a}) (q {b})) (ite (< p q) q p))"])


def size_rule(base: int, rng: Random) -> Rule:
    return lambda parts: successor(parts, rng) if parts else str(base)


def height_rule(base: int, rng: Random) -> Rule:
    return lambda parts: successor([maximum(parts, rng)], rng) if parts else str(base)


def weighted_rule(rng: Random) -> Rule:
    """A sum or a maximum with any small weights, such as the number of leaves."""
    base, weight = rng.choice(["0", "1", "2", "(- 1)"]), str(rng.choice([1, 1, 2, 3]))
    tallest = rng.random() < 0.4

    def rule(parts: list[str]) -> str:
        if not parts:
            return base
        if tallest:
            return maximum([form("+", part, rng.choice(["1", weight])) for part in parts], rng)
        return form("+", weight if len(parts) == 1 or base[0] not in "12" else "0", *parts)

    return rule


class BridgeWriter(Writer):
    measures: list[Function]

    def element_sort(self) -> Sort:
        size = self.rng.randint(1, 3)
        if size == 2 and self.chance(0.5):
            return self.rng.choice([BOOL, sorts.bitvec(1)])
        if self.chance(0.5):
            return self.declare_datatype([[]] * size, None)
        sort = Sort("declared", self.fresh("U"), size)
        self.commands += [f"(declare-sort {sort.text} 0)",
                          f"(assert {at_most(sort, size, self.rng)})"]
        return sort

    def family(self, element: Sort) -> list[Sort]:
        if self.chance(0.12):
            pair = sorts.mutual_pair(self.fresh("D"), element, self.rng)
            self.commands.append(sorts.declare_datatypes(pair, self.rng))
            return pair
        choices: list[list[list[Sort | None]]] = [
            [[], [element, None]], [[], [element, None]], [[], [None, element]],
            [[element], [element, None]], [[], [None, element, None]], [[], [None, None]],
            [[element], [None, None]]]
        shapes = self.rng.choice(choices)
        self.rng.shuffle(shapes)
        return [self.declare_datatype(shapes, element)]

    def condition(self, sort: Sort, constructor: Constructor) -> str:
        if not constructor.fields and self.chance(0.5):
            return form("=", *self.rng.sample(["x", construct(sort, constructor)], 2))
        if self.chance(0.2):
            name = f"test{len(self.commands)}"
            self.commands.append(
                f"(define-fun {name} ((y {sort.text})) Bool ((_ is {constructor.name}) y))")
            return f"({name} x)"
        tester = "is-{}" if self.chance(0.2) else "(_ is {})"
        return form(tester.format(constructor.name), "x")

    def body(self, sort: Sort, names: dict[Sort, str], rule: Rule) -> str:
        def branch(constructor: Constructor, spell: str) -> str:
            return rule([form(names[part], spell.format(selector))
                         for selector, part in constructor.fields if part in names])

        constructors = self.rng.sample(sort.constructors, len(sort.constructors))
        if self.chance(0.4):
            cases = []
            for constructor in constructors:
                pattern = form(constructor.name, *(f"_{name}" for name, _ in constructor.fields))
                if constructor is constructors[-1] and self.chance(0.25):
                    cases.append(f"(other {branch(constructor, '({} other)')})")
                else:
                    cases.append(f"({pattern} {branch(constructor, '_{}')})")
            return f"(match x ({' '.join(cases)}))"
        text = branch(constructors[0], "({} x)")
        for constructor in constructors[1:]:
            condition, case = self.condition(sort, constructor), branch(constructor, "({} x)")
            text = (f"(ite (not {condition}) {text} {case})" if self.chance(0.25)
                    else f"(ite {condition} {case} {text})")
        return text

    def define_measure(self, name: str, family: list[Sort], rule: Rule) -> None:
        names = {sort: f"{name}{number}" for number, sort in enumerate(family)}
        heads = [f"{names[sort]} ((x {sort.text})) Int" for sort in family]
        bodies = [self.body(sort, names, rule) for sort in family]
        if len(family) == 1 and self.chance(0.85):
            self.commands.append(f"(define-fun-rec {heads[0]} {bodies[0]})")
        else:
            self.commands.append(f"(define-funs-rec (({') ('.join(heads)})) ({' '.join(bodies)}))")
        self.measures += [Function(names[sort], (sort,), INT) for sort in family]

    def declare_signature(self) -> None:
        self.commands += HELPERS
        self.declare_constant(BOOL)
        element = self.known(self.element_sort())
        self.declare_constant(element)
        self.scope.focus.append(element)
        family = self.family(element)
        for sort in family:
            self.populate(sort)
        self.declare_constant(family[0])
        self.measures = []
        self.define_measures(family)
        if self.chance(0.2):
            self.declare_constant(INT)

    def define_measures(self, family: list[Sort]) -> None:
        kinds = self.rng.choice([["size"], ["size"], ["height"], ["size", "height"]])
        for kind in kinds:
            rule = size_rule if kind == "size" else height_rule
            self.define_measure(kind, family, rule(self.rng.choice([0, 0, 0, 1]), self.rng))

    def declare_more(self) -> None:
        if self.chance(0.2):
            self.declare_constant(self.scope.focus[-1])

    def measured(self) -> str:
        function = self.rng.choice(self.measures)
        return form(function.name, self.term(function.parameters[0], int(self.chance(0.4))))

    def crowd(self) -> str:
        """Different values of one measure, which counting has to decide."""
        function = self.rng.choice(self.measures)
        members = self.terms(function.parameters[0], self.rng.randint(2, 4), 0)
        values = [form(function.name, member) for member in members]
        limit = str(self.rng.randint(0, 3))
        bound = self.rng.choice([form("=", *values), form("=", limit, *values),
                                 form("and", *(f"(<= {value} {limit})" for value in values))])
        return f"(and {form('distinct', *members)} {bound})"

    def special_atom(self, depth: int) -> str | None:
        if self.chance(0.4):
            return None
        left = form("+", self.measured(), self.measured()) if self.chance(0.2) else self.measured()
        right = self.rng.choice([self.measured(), self.leaf(INT), self.leaf(INT),
                                 form("+", self.measured(), str(self.rng.randint(1, 2)))])
        return form(self.rng.choice(["=", "=", "=", "<", "<=", ">"]), left, right)

    def assertion(self) -> str:
        roll = self.rng.random()
        if roll < 0.12:
            return self.crowd()
        return self.literal(1) if roll < 0.7 else self.formula(1)


class WeightWriter(BridgeWriter):
    def define_measures(self, family: list[Sort]) -> None:
        self.define_measure("mass", family, weighted_rule(self.rng))
