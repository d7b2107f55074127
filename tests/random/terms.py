"""Random terms and formulas over a scope. Terms are often used again, because formulas that share
nothing are trivially satisfiable."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tests.random import numeric
from tests.random.scope import Declarer, Function, at_most
from tests.random.sorts import BOOL, INT, Constructor, Sort

SET_OPERATORS = ["set.union", "set.inter", "set.minus"]
BAG_OPERATORS = ["bag.union_max", "bag.union_disjoint", "bag.inter_min",
                 "bag.difference_subtract", "bag.difference_remove"]


def form(head: str, *arguments: str) -> str:
    return f"({head} {' '.join(arguments)})" if arguments else head


def construct(sort: Sort, constructor: Constructor, *fields: str) -> str:
    if constructor.ambiguous:
        return form(f"(as {constructor.name} {sort.text})", *fields)
    return form(constructor.name, *fields)


class Terms(Declarer):
    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    @contextmanager
    def binding(self, variables: Sequence[tuple[str, Sort]]) -> Iterator[None]:
        """A name may be bound again only at the same sort, so that capture keeps terms sorted."""
        outer = self.scope
        self.scope = outer.copy()
        self.scope.constants += list(variables) * 3
        yield
        self.scope = outer

    def variables(self, sorts: Sequence[Sort]) -> list[tuple[str, Sort]]:
        return [(f"v{len(self.scope.constants)}.{i}", sort) for i, sort in enumerate(sorts)]

    def term(self, sort: Sort, depth: int) -> str:
        if depth <= 0 or self.chance(0.3):
            return self.leaf(sort)
        if self.chance(0.35):
            earlier = [text for text, other in self.scope.terms if other is sort]
            if earlier:
                return self.rng.choice(earlier)
        text = self.compound(sort, depth - 1)
        self.scope.terms.append((text, sort))
        return text

    def terms(self, sort: Sort, count: int, depth: int) -> list[str]:
        """Different texts, unless the sort has too few."""
        found: list[str] = []
        for attempt in range(4 * count):
            text = self.term(sort, depth)
            if text not in found or attempt >= 3 * count:
                found.append(text)
            if len(found) == count:
                break
        return found

    def leaf(self, sort: Sort) -> str:
        names = [name for name, other in self.scope.constants if other is sort]
        if names and self.chance(0.85):
            return self.rng.choice(names)
        return self.value(sort) or self.rng.choice(names)

    def value(self, sort: Sort) -> str | None:
        if sort is BOOL:
            return self.rng.choice(["true", "false"])
        if sort.kind in ("int", "real", "bitvec"):
            return numeric.literal(self.rng, sort, self.large)
        if sort.kind in ("set", "bag"):
            return f"(as {sort.kind}.empty {sort.text})"
        if sort in self.scope.lattices:
            return f"(as lattice.{self.rng.choice(['top', 'bottom'])} {sort.text})"
        plain = [constructor for constructor in sort.constructors if not constructor.fields]
        return construct(sort, self.rng.choice(plain)) if plain else None

    def compound(self, sort: Sort, depth: int) -> str:
        roll = self.rng.random()
        if roll < 0.06:
            return form("ite", self.literal(depth), *self.terms(sort, 2, depth))
        if roll < 0.08:
            return self.let(sort, depth)
        if roll < 0.12 and self.recipe.has("match"):
            return self.match(sort, depth)
        if roll < 0.55:
            return self.read(sort, depth) or self.build(sort, depth) or self.leaf(sort)
        return self.build(sort, depth) or self.read(sort, depth) or self.leaf(sort)

    def let(self, sort: Sort, depth: int) -> str:
        """Binds in parallel, and sometimes hides a constant."""
        fresh = self.variables([self.part()])
        bound = fresh + [self.rng.choice(self.scope.constants)] * self.chance(0.5)
        pairs = " ".join(f"({name} {self.term(other, depth)})" for name, other in bound)
        with self.binding(fresh):
            return f"(let ({pairs}) {self.compound(sort, depth - 1)})"

    def match(self, sort: Sort, depth: int) -> str:
        datatypes = [other for other in self.scope.focus if other.constructors]
        if not datatypes:
            return self.leaf(sort)
        subject = self.rng.choice(datatypes)
        constructors = self.rng.sample(subject.constructors, len(subject.constructors))
        cases = []
        for number, constructor in enumerate(constructors):
            rest = number > 0 and self.chance(0.3)
            bound = self.variables([part for _, part in constructor.fields])
            if rest:  # cvc5 misreads a pattern that hides another variable
                bound = [(f"w{self.rng.getrandbits(20)}", subject)]
            names = [name for name, _ in bound]
            with self.binding(bound):
                pattern = names[0] if rest else form(constructor.name, *names)
                cases.append(f"({pattern} {self.term(sort, depth)})")
            if rest:
                break
        return f"(match {self.term(subject, depth)} ({' '.join(cases)}))"

    def read(self, sort: Sort, depth: int) -> str | None:
        """An application, a cell, a field or a count that has this sort."""
        readers = [function for function in self.scope.functions if function.result is sort]
        for other in self.scope.focus:
            if other.kind == "array" and other.arguments[1] is sort:
                readers += [Function("select", (other, other.arguments[0]), sort)] * 2
            elif other.kind == "bag" and sort is INT:
                readers += [Function("bag.count", (other.arguments[0], other), sort)] * 2
            readers += [Function(selector, (other,), sort) for constructor in other.constructors
                        for selector, part in constructor.fields if part is sort]
        if not readers:
            return None
        reader = self.rng.choice(readers)
        return form(reader.name, *(self.term(other, depth) for other in reader.parameters))

    def build(self, sort: Sort, depth: int) -> str | None:
        """An operator of the sort's own theory."""
        if sort is BOOL:
            return self.formula(depth)
        if sort.kind in ("int", "real", "bitvec"):
            return numeric.Numbers(self.rng, self.term, self.scope.focus, self.large).build(
                sort, depth)
        if sort.kind == "array":
            return self.build_array(sort, depth)
        if sort.kind in ("set", "bag"):
            return self.build_collection(sort, depth)
        if sort in self.scope.lattices:
            operator = self.rng.choice(["lattice.join", "lattice.meet"])
            return form(operator, *self.terms(sort, 2, depth))
        if not sort.constructors:
            return None
        constructor = self.rng.choice(sort.constructors)
        return construct(sort, constructor,
                         *(self.term(part, depth) for _, part in constructor.fields))

    def build_array(self, sort: Sort, depth: int) -> str:
        index, element = sort.arguments
        if self.chance(0.25):
            # The peers are reliable only on a value, over an infinite index sort.
            if not self.large:
                return f"((as const {sort.text}) {self.term(element, depth)})"
            if index is INT and element.kind in ("bool", "bitvec"):
                return f"((as const {sort.text}) {self.value(element)})"
        return form("store", self.term(sort, depth + self.chance(0.4)), self.term(index, depth),
                    self.term(element, depth))

    def build_collection(self, sort: Sort, depth: int) -> str:
        member = sort.arguments[0]
        if self.chance(0.6):
            operator = self.rng.choice(SET_OPERATORS if sort.kind == "set" else BAG_OPERATORS)
            return form(operator, *self.terms(sort, 2, depth))
        if sort.kind == "bag":
            return form("bag", self.term(member, depth), self.term(INT, depth))
        if self.chance(0.5):
            return form("set.singleton", self.term(member, depth))
        return form("set.insert", *self.terms(member, self.rng.randint(1, 2), depth),
                    self.term(sort, depth))

    def predicate(self, sort: Sort, depth: int) -> str | None:
        """An atom of the sort's own theory, other than equality."""
        if sort.kind in ("int", "real", "bitvec"):
            return numeric.Numbers(self.rng, self.term, self.scope.focus, self.large).compare(
                sort, depth)
        if sort.kind == "bag" and self.chance(0.4):
            count = form("bag.count", self.term(sort.arguments[0], 0), self.term(sort, depth))
            return form(self.rng.choice(["=", "<", ">"]), count, self.term(INT, depth))
        if sort.kind in ("set", "bag"):
            if self.chance(0.4):
                subset = "set.subset" if sort.kind == "set" else "bag.subbag"
                return form(subset, *self.terms(sort, 2, depth))
            return form(f"{sort.kind}.member", self.term(sort.arguments[0], depth - 1),
                        self.term(sort, depth))
        if len(sort.constructors) > 1 and self.chance(0.5):
            return f"((_ is {self.rng.choice(sort.constructors).name}) {self.term(sort, depth)})"
        return None

    def quantified(self, depth: int) -> str | None:
        ranges = [sort for sort in self.scope.focus if sort.bounded and sort.size <= 4]
        if not ranges:
            return None
        bound = self.variables(self.rng.choices(ranges, k=self.rng.choice([1, 1, 2])))
        with self.binding(bound):
            body = self.formula(depth) if self.chance(0.6) else self.literal(depth + 1)
        variables = " ".join(f"({name} {sort.text})" for name, sort in bound)
        return f"({self.rng.choice(['forall', 'forall', 'exists'])} ({variables}) {body})"

    def special_atom(self, depth: int) -> str | None:
        scope, rng = self.scope, self.rng
        if self.recipe.has("cardinality") and self.chance(0.15):
            declared = [sort for sort in scope.focus if sort.kind == "declared"]
            return at_most(rng.choice(declared), rng.randint(1, 4), rng) if declared else None
        if self.recipe.has("axioms") and depth > 0 and self.chance(0.25):
            return self.quantified(depth - 1)
        if scope.orders and self.chance(0.25 if self.recipe.layers else 0.7):
            order, sort = rng.choice(scope.orders)
            return form(order, *self.terms(sort, 2, depth - 1))
        if self.chance(0.6 if self.recipe.has("relational") else 0.15):
            return self.read(BOOL, depth - 1)
        return None

    def atom(self, depth: int) -> str:
        special = self.special_atom(depth)
        if special:
            return special
        sort = self.rng.choice(self.scope.focus + self.scope.focus[-1:])
        own = self.predicate(sort, depth) if self.chance(0.6) else None
        if own:
            return own
        if sort.size > 2 and self.chance(0.1):
            count = self.rng.randint(3, int(min(4, sort.size)))
            return form("distinct", *self.terms(sort, count, depth))
        return form("=", *self.terms(sort, 3 if self.chance(0.03) else 2, depth))

    def literal(self, depth: int) -> str:
        atom = self.leaf(BOOL) if self.chance(0.05) else self.atom(depth)
        return f"(not {atom})" if self.chance(0.4) else atom

    def formula(self, depth: int) -> str:
        operator = self.rng.choice(["or"] * 6 + ["=>", "=>", "and", "xor", "=", "ite", "distinct"])
        count = 3 if operator == "ite" or (operator != "distinct" and self.chance(0.2)) else 2
        return form(operator, *(self.formula(depth - 1) if depth > 0 and self.chance(0.1)
                                else self.literal(depth) for _ in range(count)))
