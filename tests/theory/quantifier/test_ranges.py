"""Quantifiers over Int and wide words whose guards leave a few values, against Z3 on the cases."""

import random
import subprocess

import pytest

from tests.clients.command import run
from tests.theory.peer import declare, in_scopes, script_count

VALUES = range(4)
QUANTIFIERS = [("forall", "=>", "and"), ("exists", "and", "or")]


class Integers:
    sort, add, less, at_most = "Int", "+", "<", "<="
    number = str


class Words:
    sort, add, less, at_most = "(_ BitVec 32)", "bvadd", "bvult", "bvule"
    number = "(_ bv{} 32)".format


class Writer:
    """A formula is a pair of texts: with its quantifiers, and with their cases written out."""

    def __init__(self, dice, domain):
        self.dice, self.domain = dice, domain

    def term(self, variables, depth):
        kind = self.dice.randrange(7 if depth else 4)
        if kind < 2 and variables:
            return self.dice.choice(variables)
        if kind < 4:
            return self.dice.choice(["c", "n", self.domain.number(self.dice.choice(VALUES))])
        inner = self.term(variables, depth - 1)
        shifted = f"({self.domain.add} {inner} {self.domain.number(1)})"
        return [f"(f {inner})", f"(select a {inner})", shifted][kind - 4]

    def quantified(self, variables, depth):
        domain, name = self.domain, f"i{len(variables)}"
        limit = self.dice.choice(["n", domain.number(3), *variables])
        relation = self.dice.choice([domain.less, domain.at_most])
        low = domain.number(self.dice.randrange(2))
        guard = f"(and ({domain.at_most} {low} {name}) ({relation} {name} {limit}))"
        binder, link, junction = self.dice.choice(QUANTIFIERS)
        body, plain = self.formula([*variables, name], depth - 1)
        cases = (f"(let (({name} {domain.number(v)})) ({link} {guard} {plain}))" for v in VALUES)
        return (f"({binder} (({name} {domain.sort})) ({link} {guard} {body}))",
                f"({junction} {' '.join(cases)})")

    def formula(self, variables, depth):
        kind = self.dice.randrange(4) if depth else 0
        if kind == 1:
            return self.quantified(variables, depth)
        if kind == 2:
            connective = self.dice.choice(["and", "or", "=>", "="])
            parts = zip(*(self.formula(variables, depth - 1) for _ in range(2)))
            return tuple(f"({connective} {left} {right})" for left, right in parts)
        relation = self.dice.choice(["=", "distinct", self.domain.less, self.domain.at_most])
        return (f"({relation} {self.term(variables, 2)} {self.term(variables, 2)})",) * 2


def scripts(domain, seed):
    writer, sort = Writer(random.Random(seed), domain), domain.sort
    header = f"{declare(sort, 'cn')}(declare-fun f ({sort}) {sort})"
    header += f"(declare-const a (Array {sort} {sort}))"
    header += f"(assert ({domain.at_most} n {domain.number(VALUES[-1])}))"
    batches = [[writer.quantified([], 3) for _ in range(2)] for _ in range(4)]
    return [
        header + in_scopes(random.Random(seed), [[pair[side] for pair in b] for b in batches])
        for side in range(2)
    ]


@pytest.mark.parametrize("domain", [Integers, Words])
def test_agrees_with_the_cases(domain):
    quantified, plain = zip(*(scripts(domain, seed) for seed in range(script_count(15))))
    expected = subprocess.check_output(["z3", "-in"], input="\n".join(plain), text=True).split()
    answers = run("\n".join(quantified), "--timeout", "1000").stdout.split()
    assert len(answers) == len(expected) == 4 * len(plain)
    wrong = [i // 4 for i, answer in enumerate(answers) if answer not in (expected[i], "unknown")]
    assert wrong == []
    assert {"sat", "unsat"} <= set(answers)
