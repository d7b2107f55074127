"""Memories that are read first and defined later, under push and pop, against Z3."""

import random

import pytest

from tests.theory.peer import agree_with_z3, script_count

NAMES = range(5)


class Script:
    def __init__(self, seed, width):
        self.random = random.Random(seed)
        self.width = width

    def word(self, depth):
        kind = self.random.randrange(7 if depth else 2)
        if kind == 0:
            return f"(_ bv{self.random.randrange(3)} {self.width})"
        if kind == 1:
            return f"x{self.random.choice(NAMES)}"
        if kind == 2:
            return f"(bvadd {self.word(depth - 1)} {self.word(0)})"
        return f"(select {self.memory(depth - 1)} {self.word(depth - 1)})"

    def memory(self, depth):
        kind = self.random.randrange(4 if depth else 1)
        if kind <= 1:
            return f"m{self.random.choice(NAMES)}"
        if kind == 2:
            return f"(store {self.memory(depth - 1)} {self.word(0)} {self.word(depth - 1)})"
        return f"(ite {self.atom(0)} {self.memory(depth - 1)} {self.memory(depth - 1)})"

    def atom(self, depth):
        relation = self.random.choice(["=", "=", "distinct", "bvult"])
        return f"({relation} {self.word(depth)} {self.word(depth)})"

    def assertion(self):
        kind = self.random.randrange(12)
        if kind < 4:
            return f"(assert (= {self.memory(0)} {self.memory(2)}))"
        if kind == 4:
            return f"(assert (distinct {self.memory(0)} {self.memory(1)}))"
        return f"(assert {self.atom(2)})"

    def text(self):
        word = f"(_ BitVec {self.width})"
        lines = ["(reset)", "(set-logic QF_ABV)"]
        lines += [f"(declare-const x{i} {word}) (declare-const m{i} (Array {word} {word}))"
                  for i in NAMES]
        depth = 0
        for _ in range(14):
            if self.random.randrange(3) == 0:
                pops = depth > 0 and self.random.randrange(2)
                lines.append("(pop 1)" if pops else "(push 1)")
                depth += -1 if pops else 1
            lines += [self.assertion() for _ in range(self.random.randint(1, 2))]
            lines.append("(check-sat)")
        return "\n".join(lines)


@pytest.mark.parametrize("width", [2, 12])
def test_answers_are_those_of_z3(width):
    agree_with_z3(Script(seed, width).text() for seed in range(script_count(30)))
