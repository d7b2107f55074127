"""Incremental scripts: a base of assertions, then rounds that push, declare, assert, check, pop."""

from dataclasses import dataclass, field
from random import Random

from tests.random.scope import Function, Recipe, Scope
from tests.random.sorts import BOOL
from tests.random.terms import Terms, form


@dataclass
class Script:
    """`expected` holds the answers where the generator can work them out itself."""

    commands: list[str]
    expected: list[str] = field(default_factory=list)
    options: list[str] = field(default_factory=list)  # commands that the judges do not get


class Writer(Terms):
    def __init__(self, recipe: Recipe, rng: Random) -> None:
        super().__init__(recipe, rng)
        self.levels: list[Scope] = []
        self.names = 0.5 if self.chance(0.4) else 0.0

    def push(self) -> None:
        count = 2 if self.chance(0.1) else 1
        self.levels += [self.scope.copy() for _ in range(count)]
        self.commands.append(f"(push {count})")

    def pop_to(self, level: int) -> None:
        while len(self.levels) > level:
            count = self.rng.randint(1, len(self.levels) - level)
            self.scope = self.levels[-count]
            del self.levels[-count:]
            self.commands.append(f"(pop {count})")

    def define_function(self) -> None:
        parameters = self.variables([self.part() for _ in range(self.rng.choice([0, 1, 1, 2]))])
        result = self.part()
        with self.binding(parameters):
            body = self.compound(result, 1)
        name = f"f{len(self.scope.functions)}"
        head = " ".join(f"({variable} {sort.text})" for variable, sort in parameters)
        self.commands.append(f"(define-fun {name} ({head}) {result.text} {body})")
        self.scope.functions.append(Function(name, tuple(sort for _, sort in parameters), result))

    def definition(self) -> str:
        """What a preprocessor would substitute, cycles included."""
        name, sort = self.rng.choice(self.scope.constants)
        sides = [name, self.compound(sort, self.rng.randint(0, 1))]
        self.rng.shuffle(sides)
        return form("=", *sides)

    def relational_axiom(self) -> str:
        """Universal, without functions, over a sort that has no bound."""
        bound = self.variables(self.rng.choices(self.scope.focus, k=self.rng.randint(1, 3)))
        with self.binding(bound):
            clause = form("or", *(self.literal(0) for _ in range(self.rng.randint(2, 3))))
        return f"(forall ({' '.join(f'({name} {sort.text})' for name, sort in bound)}) {clause})"

    def assertion(self) -> str:
        roll = self.rng.random()
        depth = self.rng.choice([1, 1, 2, 2])
        if self.recipe.has("relational"):
            return self.relational_axiom() if roll < 0.4 else self.literal(0)
        if roll < 0.15:
            return self.definition()
        return self.literal(depth) if roll < 0.55 else self.formula(depth)

    def add_assertions(self, share: float) -> None:
        mean = share * self.recipe.density * len(self.scope.constants)
        for _ in range(max(1, round(mean * self.rng.uniform(0.6, 1.4)))):
            text = self.assertion()
            if self.chance(self.names):
                text = f"(! {text} :named n{self.scope.named})"
                self.scope.named += 1
            self.commands.append(f"(assert {text})")

    def check(self) -> None:
        if self.chance(0.75):
            self.commands.append("(check-sat)")
            return
        assumptions = []
        for _ in range(self.rng.randint(1, 3)):
            guarded = self.assertion()
            self.declare_constant(BOOL)
            guard = self.scope.constants[-1][0]
            guard = f"(not {guard})" if self.chance(0.3) else guard
            self.commands.append(f"(assert (=> {guard} {guarded}))")
            assumptions.append(guard)
        self.commands.append(f"(check-sat-assuming ({' '.join(assumptions)}))")

    def declare_more(self) -> None:
        roll = self.rng.random()
        if roll < 0.25:
            self.declare_constant(self.part())
        elif roll < 0.33:
            self.add_function()
        elif roll < 0.45 and not self.recipe.has("relational"):
            self.define_function()
        elif roll < 0.52:
            self.add_layer()

    def round(self, nesting: int) -> None:
        level = len(self.levels)
        self.push()
        self.declare_more()
        self.add_assertions(0.3 if nesting else 0.5)
        self.check()
        if nesting < 2 and self.chance(0.3):
            self.round(nesting + 1)
        elif self.chance(0.15):
            self.add_assertions(0.2)
            self.check()
        self.pop_to(level)

    def session(self) -> None:
        self.declare_signature()
        self.declare_more()
        self.add_assertions(0.3)
        if self.chance(0.15):
            self.check()
        for _ in range(self.rng.choice([0, 1, 2, 2, 2, 3, 3])):
            self.round(0)
            if self.chance(0.3):
                self.add_assertions(0.05)
        self.add_assertions(0.5)
        self.check()

    def script(self) -> Script:
        self.session()
        if self.chance(0.06):
            if self.chance(0.5):
                self.push()
            self.commands.append("(reset-assertions)")
            self.scope, self.levels = Scope(), []
            self.session()
        return Script(self.commands)
