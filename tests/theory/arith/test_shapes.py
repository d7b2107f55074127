"""Random scripts of the shapes that have a method of their own, with push and pop, against Z3."""

import random

import pytest

from tests.clients.command import output, run
from tests.theory.peer import agree_with_z3, declare, in_scopes, numeral, script_count, total

COUNT = script_count(30)
NUMBERS = [f"x{i}" for i in range(6)]
FLAGS = [f"c{i}" for i in range(4)]


def declarations(sort):
    numbers, flags = declare(sort, NUMBERS), declare("Bool", FLAGS)
    return f"{numbers}{flags}(declare-fun f ({sort}) {sort})(declare-const a (Array {sort} {sort}))"


def plain(dice, depth=2):
    kind = dice.randrange(8) if depth else dice.randrange(3)
    if kind < 3:
        return dice.choice(NUMBERS) if kind else str(dice.randrange(3))
    first, second = plain(dice, depth - 1), plain(dice, depth - 1)
    if kind < 6:
        return f"(f {first})" if kind < 5 else f"(select (store a {second} x0) {first})"
    return f"(ite {dice.choice(FLAGS)} {first} {second})"


def dormant(dice):
    """Mostly equalities, and now and then some arithmetic that wakes their terms."""
    left, right = plain(dice), plain(dice)
    if dice.random() < 0.15:
        return dice.choice([f"(<= {left} {right})", f"(= {left} (+ {right} 1))"])
    either = f"(or (= {left} {right}) (= {plain(dice)} {plain(dice)}))"
    apart = f"(distinct {left} {right} {plain(dice)} {plain(dice)})"
    return dice.choice([f"(= {left} {right})", f"(not (= {left} {right}))", either, apart])


def bound(dice):
    summands = " ".join(dice.sample(NUMBERS, 2))
    relation = dice.choice(["<", ">", "=", "distinct"])
    return f"({relation} (+ {summands}) {numeral(dice.randint(-3, 6))})"


def table(dice):
    """A value for each case of some flags: additive, or with a case that is off or missing."""
    if dice.random() < 0.5:
        return bound(dice)
    flags = dice.choices([*FLAGS, "(and c0 c1)", "(= x0 1)"], k=dice.randint(1, 3))
    amounts = [dice.randint(-2, 3) for _ in flags]
    subject, base = dice.sample(NUMBERS, 2)
    base = dice.choice([base, "1"])
    clauses = []
    for case in range(2 ** len(flags)):
        truths = [case >> i & 1 for i in range(len(flags))]
        premise = " ".join(flag if on else f"(not {flag})" for flag, on in zip(flags, truths))
        value = sum(amount for amount, on in zip(amounts, truths) if on) + (dice.random() < 0.05)
        if dice.random() < 0.95:
            clauses.append(f"(=> (and true {premise}) (= {subject} (+ {base} {numeral(value)})))")
    return f"(and true {' '.join(clauses)})"


def choice(dice, base, depth):
    if not depth or dice.random() < 0.2:
        return f"(+ {base} {numeral(2 * dice.randint(-2, 2))})"
    branches = choice(dice, base, depth - 1), choice(dice, base, depth - 1)
    return f"(ite {dice.choice(FLAGS)} {branches[0]} {branches[1]})"


def offsets(dice):
    """Choices between one term at different offsets."""
    sides = [choice(dice, dice.choice(["x0", "x1", "(* 2 x2)", "0"]), 3) for _ in range(2)]
    return f"({dice.choice(['=', '<', 'distinct'])} {sides[0]} {sides[1]})"


def extremum(dice):
    """A choice whose condition compares its branches, up to a factor and an offset."""
    x, y, z = dice.sample(NUMBERS[:4], 3)
    factor = numeral(dice.choice([1, 1, -1, 2, -2]))
    then, otherwise, limit, margin = (numeral(dice.randint(-2, 2)) for _ in range(4))
    condition = f"({dice.choice(['<', '<=', '>', '>='])} {x} (+ {y} {limit}))"
    branches = f"(+ (* {factor} {x}) {then})", f"(+ (* {factor} {y}) {otherwise})"
    chosen = f"(+ {z} (ite {condition} {' '.join(branches)}))"
    return f"({dice.choice('<=>')} {chosen} (+ {z} {dice.choice(branches)} {margin}))"


def intervals(dice):
    if dice.random() < 0.2:
        members = [f"(+ {name} {dice.randrange(2)})" for name in dice.sample(NUMBERS, 4)]
        return f"(distinct {' '.join(members)})"
    low = dice.randrange(2)
    names = dice.sample(NUMBERS, 3)
    return f"(and {' '.join(f'(<= {low} {name} {low + dice.randint(1, 2)})' for name in names)})"


def script(shape, seed):
    dice = random.Random(seed)
    header = declarations(dice.choice(["Int", "Int", "Real"]))
    batches = [[shape(dice) for _ in range(dice.randint(1, 4))] for _ in range(6)]
    return header + in_scopes(dice, batches)


@pytest.mark.parametrize("shape", [dormant, table, offsets, extremum, intervals])
def test_agrees_with_z3(shape):
    agree_with_z3(script(shape, seed) for seed in range(COUNT))


def planted_program(seed):
    """Tight inequalities around a hidden point, over too many variables for a short search."""
    dice = random.Random(seed)
    point = [dice.randrange(3) for _ in range(36)]
    lines = [f"(declare-const x{i} Int)(assert (<= 0 x{i} 2))" for i in range(len(point))]
    for _ in range(150):
        row = {i: dice.choice([-3, -2, -2, 2, 2, 3]) for i in dice.sample(range(len(point)), 3)}
        summands = " ".join(f"(* {numeral(factor)} x{i})" for i, factor in row.items())
        least = sum(2 * min(factor, 0) for factor in row.values())
        limit = max(sum(factor * point[i] for i, factor in row.items()), least + 9)
        lines.append(f"(assert (<= (+ {summands}) {numeral(limit)}))")
    return "\n".join([*lines, "(check-sat)(reset)"])


def test_cuts_keep_the_hidden_point():
    done = run("".join(map(planted_program, range(COUNT))), "--stats")
    assert done.stdout.split() == ["sat"] * COUNT
    assert total("arith-cut", done.stderr) > 0


def test_the_triangle_inequality_needs_no_cases():
    names = [f"x{i}" for i in range(30)]
    sizes = " ".join(f"(abs {name})" for name in names)
    claim = f"(> (abs (+ {' '.join(names[:20])})) (+ {sizes}))"
    done = run(f"{declare('Int', names)}(assert {claim})(check-sat)", "--stats")
    assert done.stdout == "unsat\n" and total("conflicts", done.stderr) < 10


def test_bounded_integers_are_counted():
    names = [f"x{i}" for i in range(30)]
    boxes = "".join(f"(declare-const {name} Int)(assert (<= 1 {name} 29))" for name in names)
    apart = f"(assert (distinct {' '.join(names)}))"
    answer = output(f"{boxes}{apart}(check-sat)(get-info :combination)")
    assert answer.startswith("unsat") and "30 terms differ" in answer


@pytest.mark.parametrize("sort, answer", [("Real", "sat\n"), ("Int", "unsat\n")])
def test_only_an_integer_above_zero_is_at_least_one(sort, answer):
    claim = "(and (>= y 0) (< (+ y (ite (<= x 0) 1 x)) 1))"
    assert output(f"{declare(sort, 'xy')}(assert {claim})(check-sat)") == answer
