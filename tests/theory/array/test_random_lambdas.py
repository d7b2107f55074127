"""Random scripts with lambdas, maps and several indices.

Over small index sorts the judge is Z3 on a translation that lists every cell, so it sees none of
these constructs. Over Int it is Z3 on the same script, wherever that has an answer.
"""

import itertools
import random
import subprocess
from dataclasses import dataclass

import pytest

from tests.clients.command import run
from tests.theory.peer import in_scopes, numeral, script_count, some_under_relevancy

LIMITED_CHECK = "(set-option :rlimit 50000)(check-sat)(set-option :rlimit 0)"
WORD = "(_ BitVec 2)"
VALUES = {"Bool": ["false", "true"], "Colour": ["red", "green", "blue"],
          "Bounded": ["one", "two", "three"], WORD: ["#b00", "#b01", "#b10", "#b11"],
          "Int": ["0", "1", "2", "(- 1)"]}
MAPPED = {"Bool": ["and Bool Bool", "or Bool Bool", "not Bool", "<= Int Int"],
          "Int": ["+ Int Int", "ite Bool Int Int", "g Int"]}


@dataclass
class Both:
    """A term as Decorum gets it, and as the judge does."""

    written: str
    listed: str


BOUNDED = Both("""(declare-sort Bounded 0)(assert (_ fmf.card Bounded 3))
               (declare-const one Bounded)(declare-const two Bounded)(declare-const three Bounded)
               (assert (distinct one two three))""",
               "(declare-datatypes ((Bounded 0)) (((one) (two) (three))))")


def same(text):
    return Both(text, text)


def call(head, *args):
    return Both(f"({head} {' '.join(arg.written for arg in args)})",
                f"({head} {' '.join(arg.listed for arg in args)})")


class Generator:
    """All arrays of a script have the same indices, and cells of Bool or Int."""

    def __init__(self, seed, indices, pointwise=False):
        self.dice, self.indices, self.pointwise = random.Random(seed), indices, pointwise
        self.finite = "Int" not in indices
        self.names = itertools.count()

    def sort(self, cell):
        written = f"(Array {' '.join(self.indices)} {cell})"
        return Both(written, f"(Array Key {cell})" if self.finite else written)

    def key(self, index):
        text = " ".join(part.listed for part in index)
        return Both(text, f"(key {text})" if self.finite else text)

    def index(self, bound):
        return [self.component(position, bound) for position in range(len(self.indices))]

    def component(self, position, bound):
        dice, sort = self.dice, self.indices[position]
        if bound and dice.random() < 0.7:
            variable = dice.choice(bound)[position]
            if sort in ("Int", WORD) and dice.random() < 0.2:
                return same(f"(+ {variable} 1)" if sort == "Int" else f"(bvadd {variable} #b01)")
            return same(variable)
        return same(dice.choice([f"k{position}", f"l{position}", dice.choice(VALUES[sort])]))

    def cell(self, sort, depth, bound):
        dice = self.dice
        kind = dice.randrange(7) if depth else 0
        if kind == 0:
            numbers = ["m", "n", numeral(dice.randint(-1, 2))]
            return same(dice.choice(["p", "q", "true"] if sort == "Bool" else numbers))
        if kind <= 3:
            return call("select", self.array(sort, depth - 1, bound), self.key(self.index(bound)))
        if kind == 4:
            parts = ("Bool", sort, sort)
            return call("ite", *(self.cell(part, depth - 1, bound) for part in parts))
        if sort == "Int":
            if kind == 5 and not self.pointwise:
                return call("f", *self.index(bound))
            return call("+", self.cell("Int", depth - 1, bound), self.cell("Int", depth - 1, bound))
        if kind == 5:
            position = dice.randrange(len(self.indices))
            relation = dice.choice(["=", "<="]) if self.indices[position] == "Int" else "="
            return call(relation, self.component(position, bound), self.component(position, []))
        return call(dice.choice("=<"), *(self.cell("Int", depth - 1, bound) for _ in range(2)))

    def cells(self, variables, body):
        for point in itertools.product(*(VALUES[sort] for sort in self.indices)):
            bindings = "".join(f"({name} {value})" for name, value in zip(variables, point))
            yield f"(key {' '.join(point)})", f"(let ({bindings}) {body})"

    def abstraction(self, cell, variables, written, body):
        if not self.finite:
            return same(written)
        listed = f"any{cell}"
        for key, value in self.cells(variables, body):
            listed = f"(store {listed} {key} {value})"
        return Both(written, listed)

    def array(self, cell, depth, bound):
        dice = self.dice
        kind = dice.randrange(9) if depth else 0
        variables = [f"x{next(self.names)}" for _ in self.indices]
        key = self.key([same(name) for name in variables])
        if kind <= 1:
            return same(dice.choice("abc") + cell)
        if kind == 2:
            return call("store", self.array(cell, depth - 1, bound), self.key(self.index(bound)),
                        self.cell(cell, depth - 1, bound))
        if kind == 3:
            value = dice.choice(VALUES[cell])
            written = f"((as const {self.sort(cell).written}) {value})"
            return self.abstraction(cell, variables, written, value)
        if kind == 4 and cell == "Int" and not self.pointwise:
            return self.abstraction(cell, variables, "(_ as-array f)", f"(f {' '.join(variables)})")
        if kind <= 6 or self.pointwise:
            name, *domain = dice.choice(MAPPED[cell]).split()
            args = [self.array(part, depth - 1, bound) for part in domain]
            head = f"(_ map ({name} ({' '.join(domain)}) {cell}))"
            body = call(name, *(call("select", arg, key) for arg in args))
            if not self.finite:
                return call(head, *args)
            return self.abstraction(cell, variables, call(head, *args).written, body.listed)
        body = self.cell(cell, depth, [*bound, variables])
        written = f"(lambda ({self.binder(variables)}) {body.written})"
        return self.abstraction(cell, variables, written, body.listed)

    def binder(self, variables):
        return "".join(f"({name} {sort})" for name, sort in zip(variables, self.indices))

    def quantifier(self):
        variables = [f"y{next(self.names)}" for _ in self.indices]
        body = self.cell("Bool", 3, [variables])
        return Both(f"(forall ({self.binder(variables)}) {body.written})",
                    f"(and {' '.join(cell for _, cell in self.cells(variables, body.listed))})")

    def formula(self):
        dice = self.dice
        cell = dice.choice(["Bool", "Int"])
        kind = dice.randrange(6 if self.finite else 5)
        if kind <= 1:
            atom = call("=", self.array(cell, dice.randrange(2), []), self.array(cell, 2, []))
        elif kind == 2:
            atom = call("=", call(f"size{cell}", self.array(cell, 1, [])), self.cell("Int", 0, []))
        elif kind == 5:
            atom = self.quantifier()
        else:
            atom = self.cell("Bool", 3, [])
        if dice.random() < 0.2:
            return call("or", atom, self.formula())
        return call("not", atom) if dice.random() < 0.3 else atom

    def declarations(self, side):
        text = ["(declare-datatypes ((Colour 0)) (((red) (green) (blue))))",
                getattr(BOUNDED, side) if "Bounded" in self.indices else "",
                "(declare-const p Bool)(declare-const q Bool)",
                "(declare-const m Int)(declare-const n Int)",
                f"(declare-fun f ({' '.join(self.indices)}) Int)(declare-fun g (Int) Int)"]
        if side == "listed" and self.finite:
            fields = "".join(f"(part{at} {sort})" for at, sort in enumerate(self.indices))
            text.append(f"(declare-datatypes ((Key 0)) (((key {fields}))))")
        for position, sort in enumerate(self.indices):
            text.append(f"(declare-const k{position} {sort})(declare-const l{position} {sort})")
        for cell in ("Bool", "Int"):
            sort = getattr(self.sort(cell), side)
            text += [f"(declare-const {name}{cell} {sort})" for name in ("a", "b", "c", "any")]
            text.append(f"(declare-fun size{cell} ({sort}) Int)")
        return "\n".join(text) + "\n"

    def script(self):
        batches = [[self.formula() for _ in range(self.dice.randint(1, 3))] for _ in range(4)]
        seed = self.dice.random()
        return Both(*(self.declarations(side) + in_scopes(
            random.Random(seed), [[getattr(item, side) for item in batch] for batch in batches])
            for side in ("written", "listed")))


def answers(generators):
    """Triples of a seed, Decorum's answer and the judge's."""
    scripts = [generator.script() for generator in generators]
    ours = run(some_under_relevancy(script.written for script in scripts)).stdout.split("\n")[:-1]
    listed = "\n".join(script.listed for script in scripts).replace("(check-sat)", LIMITED_CHECK)
    judged = subprocess.check_output(["z3", "-in"], input=listed, text=True).split()
    assert len(ours) == len(judged) == 4 * len(scripts)
    assert {"sat", "unsat"} <= set(judged)
    return [(number // 4, *pair) for number, pair in enumerate(zip(ours, judged))
            if pair[1] != "unknown"]


@pytest.mark.parametrize("indices", [["Bool"], [WORD], ["Bounded"], ["Bool", "Colour"]],
                         ids=" ".join)
def test_small_index_sorts_are_decided(indices):
    found = answers(Generator(seed, indices) for seed in range(script_count(30)))
    assert not [triple for triple in found if triple[1] != triple[2]]


@pytest.mark.parametrize("indices", [["Int"], ["Int", "Int"]], ids=" ".join)
def test_maps_are_decided(indices):
    found = answers(Generator(seed, indices, pointwise=True) for seed in range(script_count(30)))
    assert not [triple for triple in found if triple[1] != triple[2]]


@pytest.mark.parametrize("indices", [["Int"], ["Int", "Bool"]], ids=" ".join)
def test_lambdas_over_integers_are_never_wrong_and_mostly_decided(indices):
    found = answers(Generator(seed, indices) for seed in range(script_count(30)))
    assert not [triple for triple in found if triple[1] not in (triple[2], "unknown")]
    assert sum(triple[1] == "unknown" for triple in found) < len(found) / 5


@pytest.mark.parametrize("indices", [["Int"], ["Bool", "Colour"]], ids=" ".join)
def test_a_cache_turns_no_answer_around(indices, tmp_path):
    text = "\n".join(Generator(seed, indices).script().written for seed in range(script_count(20)))
    plain = run(text).stdout.split()
    for _ in range(2):
        cached = run(text, "--cache", tmp_path / "cache").stdout.split()
        assert len(cached) == len(plain) and {"sat", "unsat"} <= set(cached)
        assert not [pair for pair in zip(plain, cached) if len(set(pair) - {"unknown"}) > 1]
