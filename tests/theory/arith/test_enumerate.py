"""Integers with few values, under bounds that come and go, against Z3."""

import random

import pytest

from tests.clients.command import run
from tests.theory.peer import agree_with_z3, declare, in_scopes, numeral, script_count, total

COUNT = script_count(30)
BASES = [["first"], ["last"], ["first", "first", "last"]]


def confine(dice, term, start, size):
    low = start + dice.choice([0] * 10 + [1, -1])
    return f"(<= {numeral(low)} {term} {low + size - dice.choice([1] * 10 + [0, 2])})"


def apart(dice, names, size):
    """Different numbers at a few offsets, now and then under a condition."""
    kind = dice.randrange(4)
    if kind:
        first, second = dice.sample(names, 2)
        formula = f"(distinct (- {first} {second}) {numeral(dice.randint(-2, 2))})"
    else:
        members = dice.sample(names, dice.choice([size, size, size - 1]))
        members[0] = dice.choice([members[0], members[0], f"(+ {members[0]} 1)", "2"])
        formula = f"(distinct {' '.join(members)})"
    return f"(or {formula} (< {dice.choice(names)} {names[0]}))" if dice.random() < 0.1 else formula


def puzzle(seed, relative):
    """The bounds may be on distances from `first` or `last`, and are in a scope of their own."""
    dice = random.Random(seed)
    size = dice.randint(4, 5)
    names = [f"x{i}" for i in range(size + 5)]
    lines = [declare("Int", ["first", *names, "last"])]
    lines += [f"(assert {apart(dice, names, size)})" for _ in range(12)]
    for start in 0, 3, 0:
        bases = dice.choice(BASES) if relative else ["0"]
        bounds = [confine(dice, f"(- {name} {dice.choice(bases)})", start, size) for name in names]
        bounds = [bound for bound in bounds if dice.random() < 0.97]
        lines += ["(push 1)", *(f"(assert {bound})" for bound in bounds)]
        for _ in range(3):
            lines += [f"(assert {apart(dice, names, size)})" for _ in range(5)]
            lines.append("(check-sat)")
        for _ in range(8):
            pins = (f"(= (- {x} {bases[0]}) {start + dice.randrange(size)})" for x in names)
            lines.append(f"(check-sat-assuming ({' '.join(dice.sample(list(pins), 3))}))")
        lines.append("(pop 1)")
    return "\n".join([*lines, "(check-sat)(reset)"])


@pytest.mark.parametrize("relative", [False, True])
def test_disequalities(relative):
    statistics = agree_with_z3(puzzle(seed, relative) for seed in range(COUNT))
    assert total("arith-values", statistics) > 0


def hidden_square(seed):
    """Rows and columns too long to be taken pair by pair. Each scope hides a solution among other
    values, with or without one to spare. Its last check asks for one value twice."""
    dice = random.Random(seed)
    side = 9
    cells = [[f"x{row}_{column}" for column in range(side)] for row in range(side)]
    lines = [declare("Int", sum(cells, []))]
    lines += [f"(assert (distinct {' '.join(line)}))" for line in [*cells, *zip(*cells)]]
    for start in 0, 5, -3:
        count = side + dice.randrange(2)
        rows, columns, values = (dice.sample(range(count), count) for _ in range(3))
        hidden = {
            cells[i][j]: numeral(start + values[(rows[i] + columns[j]) % count])
            for i in range(side)
            for j in range(side)
        }
        lines.append("(push 1)")
        lines += [f"(assert (<= {numeral(start)} {x} {start + count - 1}))" for x in hidden]
        for known in 20, 50:
            pins = " ".join(f"(= {x} {hidden[x]})" for x in dice.sample(list(hidden), known))
            lines.append(f"(check-sat-assuming ({pins}))")
        lines.append("(check-sat-assuming ((= x0_0 x1_1) (= x1_1 x0_2)))(pop 1)")
    return "\n".join([*lines, "(reset)"])


def test_a_long_distinct_keeps_a_hidden_solution():
    done = run("".join(map(hidden_square, range(COUNT // 3))), "--stats")
    assert done.stdout.split() == ["sat", "sat", "unsat"] * 3 * (COUNT // 3)
    assert total("arith-values", done.stderr) > 0


def binary_program(seed):
    dice = random.Random(seed)
    lows = {f"x{i}": dice.choice([0, 0, -1, 3]) for i in range(10)}

    def inequality():
        row = {name: dice.choice([-3, -2, 2, 3]) for name in dice.sample(list(lows), 4)}
        summands = " ".join(f"(* {numeral(factor)} {name})" for name, factor in row.items())
        least = sum(factor * lows[name] + min(factor, 0) for name, factor in row.items())
        return f"(<= (+ {summands}) {numeral(least + dice.randint(3, 6))})"

    bounds = [f"(<= {numeral(low)} {name} {low + 1})" for name, low in lows.items()]
    batches = [[*bounds, *(inequality() for _ in range(6))] for _ in range(5)]
    return declare("Int", lows) + in_scopes(dice, batches)


def test_integers_with_two_values():
    agree_with_z3(map(binary_program, range(COUNT)))
