"""What a script has declared so far. Names count the live declarations, so a pop frees them to be
declared again with another meaning."""

from dataclasses import dataclass, field
from random import Random

from tests.random import sorts
from tests.random.sorts import BOOL, INT, REAL, Sort


@dataclass(frozen=True)
class Recipe:
    """`bases` and `layers` name kinds of sorts; repeating one makes it likelier."""

    bases: str
    layers: str = ""
    features: str = ""
    density: float = 1.0  # tuned so that about half of the checks are satisfiable
    depth: tuple[int, int] = (1, 2)  # how many layers

    def has(self, feature: str) -> bool:
        return feature in self.features.split()


@dataclass(frozen=True)
class Function:
    name: str
    parameters: tuple[Sort, ...]
    result: Sort


@dataclass
class Scope:
    sorts: list[Sort] = field(default_factory=lambda: [BOOL])
    focus: list[Sort] = field(default_factory=list)  # the sorts that atoms are about
    constants: list[tuple[str, Sort]] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)
    terms: list[tuple[str, Sort]] = field(default_factory=list)  # to be used again
    orders: list[tuple[str, Sort]] = field(default_factory=list)
    lattices: list[Sort] = field(default_factory=list)
    named: int = 0

    def copy(self) -> "Scope":
        return Scope(self.sorts[:], self.focus[:], self.constants[:], self.functions[:],
                     self.terms[:], self.orders[:], self.lattices[:], self.named)


def at_most(sort: Sort, size: int, rng: Random) -> str:
    """The cardinality literal, or one of the axioms that say the same."""
    if rng.random() < 0.8:
        return f"(_ fmf.card {sort.text} {size})"
    names = [f"e{i}" for i in range(size + 1)]
    variables = " ".join(f"({name} {sort.text})" for name in names)
    if rng.random() < 0.3:
        return f"(forall ({variables}) (not (distinct {' '.join(names)})))"
    pairs = [f"(= {a} {b})" for i, a in enumerate(names) for b in names[:i]]
    body = pairs[0] if size == 1 else f"(or {' '.join(pairs)})"
    return f"(forall ({variables}) {body})"


class Declarer:
    """Writes declarations into `commands`."""

    def __init__(self, recipe: Recipe, rng: Random) -> None:
        self.recipe = recipe
        self.rng = rng
        self.scope = Scope()
        self.commands: list[str] = []
        self.large = recipe.has("large")  # judged by peers, so sorts need not be listable

    def known(self, sort: Sort) -> Sort:
        for other in self.scope.sorts:
            if other.text == sort.text:
                return other
        self.scope.sorts.append(sort)
        return sort

    def fresh(self, prefix: str) -> str:
        return f"{prefix}{len(self.scope.sorts)}"

    def declare_constant(self, sort: Sort) -> None:
        name = f"c{len(self.scope.constants)}"
        self.scope.constants.append((name, sort))
        self.commands.append(f"(declare-const {name} {sort.text})" if self.rng.random() < 0.7
                             else f"(declare-fun {name} () {sort.text})")

    def declare_function(self, parameters: tuple[Sort, ...], result: Sort) -> None:
        name = f"f{len(self.scope.functions)}"
        self.scope.functions.append(Function(name, parameters, result))
        domain = " ".join(sort.text for sort in parameters)
        self.commands.append(f"(declare-fun {name} ({domain}) {result.text})")

    def declare_sort(self, bounded: bool) -> Sort:
        sort = Sort("declared", self.fresh("U"), self.rng.choice([1, 2, 2, 3, 3, 3, 4, 4]),
                    bounded=bounded)
        self.commands.append(f"(declare-sort {sort.text} 0)")
        if bounded:
            self.commands.append(f"(assert {at_most(sort, int(sort.size), self.rng)})")
        return sort

    def declare_datatype(self, shapes: list[list[Sort | None]], parameter: Sort | None) -> Sort:
        sort = sorts.datatype(self.fresh("D"), shapes)
        if parameter and any(parameter in shape for shape in shapes) and self.rng.random() < 0.3:
            self.commands.append(sorts.parametrise(sort, parameter))
        else:
            self.commands.append(sorts.declare_datatypes([sort], self.rng))
        return sort

    def base_sort(self, kind: str) -> Sort:
        rng = self.rng
        if kind in ("declared", "bounded"):
            return self.declare_sort(kind == "bounded")
        if kind == "enum":
            return self.declare_datatype([[]] * rng.choice([1, 2, 2, 3, 3, 3, 4]), None)
        if kind == "bitvec":
            return sorts.bitvec(rng.choice([1, 2, 2, 3, 3, 4, 4, 5, 8] if self.large else [1, 2]))
        if kind == "word":
            return sorts.bitvec(rng.choice([16, 32, 33, 64, 65]))
        return {"bool": BOOL, "int": INT, "real": REAL}[kind]

    def part(self, listable: bool = False) -> Sort:
        """A sort to build on, preferably the newest."""
        candidates = self.scope.focus[-1:] + self.scope.focus * 2 + [BOOL]
        if listable and not self.large:
            candidates = [sort for sort in candidates if sort.size <= 4]
        elif listable and self.rng.random() < 0.9:  # cvc5 refuses arrays as indices
            candidates = [sort for sort in candidates if sort.kind != "array"]
        return self.rng.choice(candidates)

    def layer_sort(self, kind: str) -> Sort:
        if kind == "array":
            return sorts.array(self.part(listable=True), self.part())
        if kind == "set":
            return sorts.set_of(self.part(listable=True))
        if kind == "bag":
            self.known(INT)
            return sorts.bag_of(self.part(listable=True))
        element = self.part()
        generic = [sort for sort in self.scope.sorts if sort.constructors and sort.arguments]
        if generic and self.rng.random() < 0.4:
            return sorts.another_instance(generic[0], element)
        if kind == "record":
            shapes = sorts.finite_shapes(element, self.part(), self.rng)
            return self.declare_datatype(shapes, element)
        if kind == "inductive":
            return self.declare_datatype(sorts.inductive_shapes(element, self.rng), element)
        pair = sorts.mutual_pair(self.fresh("D"), element, self.rng)
        self.commands.append(sorts.declare_datatypes(pair, self.rng))
        self.populate(pair[1])
        return pair[0]

    def populate(self, sort: Sort) -> None:
        sort = self.known(sort)
        scope, rng = self.scope, self.rng
        again = sort in scope.focus
        scope.focus.append(sort)
        for _ in range(1 if again else rng.randint(2, 5 if self.recipe.has("wide") else 3)):
            self.declare_constant(sort)
        if self.recipe.has("orders") and (not scope.orders or rng.random() < 0.5):
            for _ in range(rng.choice([1, 1, 2])):
                order = f"(_ {rng.choice(['partial', 'linear'])}-order {len(scope.orders)})"
                scope.orders.append((order, sort))
        if self.recipe.has("lattices") and sort.kind == "declared":
            scope.lattices.append(sort)

    def add_layer(self) -> None:
        if self.recipe.layers:
            self.populate(self.layer_sort(self.rng.choice(self.recipe.layers.split())))

    def add_function(self) -> None:
        """Functions under quantifiers are decided over finite sorts only."""
        parameters = tuple(self.part() for _ in range(self.rng.choice([1, 1, 1, 2])))
        result = BOOL if self.rng.random() < 0.3 else self.part()
        self.declare_function(parameters, BOOL if self.recipe.has("relational") else result)

    def declare_signature(self) -> None:
        rng = self.rng
        self.declare_constant(BOOL)
        for _ in range(rng.choice([1, 1, 2])):
            self.populate(self.base_sort(rng.choice(self.recipe.bases.split())))
        for _ in range(rng.randint(*self.recipe.depth)):
            self.add_layer()
        for _ in range(rng.choice([1, 2, 2, 3] if self.recipe.has("functions") else [0, 0, 1])):
            self.add_function()
