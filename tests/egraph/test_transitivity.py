"""Ladders of case splits, whose refutations are short only with atoms that they lack."""

import random

import pytest

from tests.clients.command import run
from tests.theory.peer import agree_with_z3, declare, in_scopes, script_count, total

SORTS = ["U", "Int", "(_ BitVec 16)"]


def header(sort, steps):
    names = [f"{letter}{i}" for i in range(steps + 1) for letter in "xyab"]
    flags = declare("Bool", [f"p{i}" for i in range(steps)])
    return f"(declare-sort U 0)(declare-fun f ({sort} {sort}) {sort}){declare(sort, names)}{flags}"


def parallel_step(i):
    """Both sides of the ladder take the same step, whichever it is."""
    for side in "xy":
        yield f"(or (not p{i}) (= {side}{i + 1} (f {side}{i} a{i})))"
        yield f"(or p{i} (= {side}{i + 1} (f b{i} {side}{i})))"


def diamond_step(i):
    """One side moves on by either of two ways."""
    for excuse, way in [(f"p{i}", f"a{i}"), (f"(not p{i})", f"b{i}")]:
        yield f"(or {excuse} (= x{i} {way}))"
        yield f"(or {excuse} (= {way} x{i + 1}))"
    yield f"(= y{i} y{i + 1})"


@pytest.mark.parametrize("sort", SORTS[:2])
@pytest.mark.parametrize("step", [parallel_step, diamond_step])
def test_forty_steps_are_refuted(step, sort):
    formulas = [formula for i in range(40) for formula in step(i)]
    formulas += ["(= x0 y0)", "(distinct x40 y40)"]
    assertions = "".join(f"(assert {formula})" for formula in formulas)
    done = run(f"{header(sort, 40)}{assertions}(check-sat)", "--stats")
    assert done.stdout.split() == ["unsat"]
    assert total("conflicts", done.stderr) < 20000


def ladder_script(seed):
    """Some rungs may give way, each in one case of several others."""
    dice = random.Random(seed)
    steps = 9

    def case():
        return dice.choice(["p{}", "(not p{})"]).format(dice.randrange(steps))

    def weakened(formula):
        if dice.random() < 0.03:
            return f"(or {formula} (and {' '.join(case() for _ in range(4))}))"
        return formula

    kinds = dice.choices([parallel_step, diamond_step], k=steps)
    rungs = [weakened(formula) for i, kind in enumerate(kinds) for formula in kind(i)]
    script = header(dice.choice(SORTS), steps) + "".join(f"(assert {rung})" for rung in rungs)
    ends = [(dice.randrange(2), steps - dice.randrange(2)) for _ in range(4)]
    batches = [[f"(= x{low} y{low})", f"(distinct x{high} y{high})", case()] for low, high in ends]
    return script + in_scopes(dice, batches)


def test_ladders_agree_with_z3():
    statistics = agree_with_z3(map(ladder_script, range(script_count(12))))
    assert total("transitivity", statistics) > 0
