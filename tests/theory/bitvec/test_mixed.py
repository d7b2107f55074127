"""Sums of bitwise functions: identities, and near misses of them."""

import itertools
import random

from tests.clients.command import run
from tests.theory.peer import declare, script_count

WORDS = "abcd"
OPERATORS = {"bvand": int.__and__, "bvor": int.__or__, "bvxor": int.__xor__}


def function(dice, depth):
    """The text, and the value on integers."""
    if not depth or dice.random() < 0.2:
        place = dice.randrange(len(WORDS))
        return WORDS[place], lambda values: values[place]
    (left, first), (right, second) = function(dice, depth - 1), function(dice, depth - 1)
    if dice.random() < 0.2:
        return f"(bvnot {left})", lambda values: ~first(values)
    name = dice.choice(list(OPERATORS))
    return f"({name} {left} {right})", lambda values: OPERATORS[name](first(values), second(values))


def equation(seed, width):
    """The right side has a summand for each row of the truth table. One weight may be off."""
    dice = random.Random(seed)

    def word(value):
        return f"(_ bv{value % 2**width} {width})"

    parts = [(dice.randint(-9, 9), *function(dice, 2)) for _ in range(4)]
    rows = list(itertools.product([0, 1], repeat=len(WORDS)))
    weights = [sum(factor * (value(row) & 1) for factor, _, value in parts) for row in rows]
    shift = dice.randint(-3, 3)
    error = dice.choice([0, 0, 1, 2 ** (width - 1)])
    weights[dice.randrange(len(rows))] += error
    left = " ".join(f"(bvmul {word(factor)} {text})" for factor, text, _ in parts)
    right = [word(shift)]
    for row, weight in zip(rows, weights):
        bits = " ".join(name if bit else f"(bvnot {name})" for name, bit in zip(WORDS, row))
        right.append(f"(bvmul {word(weight + shift)} (bvand {bits}))")
    claim = f"(distinct (bvadd {left}) (bvadd {' '.join(right)}))"
    script = declare(f"(_ BitVec {width})", WORDS) + f"(assert {claim})(check-sat)(reset)"
    return script, "sat" if error else "unsat"


def test_identities_hold_and_near_misses_do_not():
    scripts, answers = zip(*(equation(seed, 3) for seed in range(script_count(60))))
    assert run("".join(scripts)).stdout.split() == list(answers)
