"""Programs with many paths, whose proofs need bounds on the states between their steps."""

import random

from bench.race.families import petri_net, program_paths
from tests.clients.command import run
from tests.theory.peer import agree_with_z3, declare, script_count, total


def step(dice, i):
    first, second = dice.sample("xy", 2)
    gain = dice.choice([f"{second}{i}", f"{second}{i}", "1", "0"])
    then = f"(and (= {first}{i + 1} (+ {first}{i} {gain})) (= {second}{i + 1} {second}{i}))"
    otherwise = f"(and (= {first}{i + 1} {first}{i}) (= {second}{i + 1} u{i}))"
    return f"(assert (ite ({dice.choice(['<', '<='])} u{i} {first}{i}) {then} {otherwise}))"


def program(seed):
    """What is learned under one start must not outlive it."""
    dice = random.Random(seed)
    size = 11
    names = [f"{letter}{i}" for letter in "xyu" for i in range(size + 1)]
    lines = [declare(dice.choice(["Int", "Real"]), names), *(step(dice, i) for i in range(size))]
    for _ in range(3):
        start = dice.randrange(4)
        lines.append(f"(push 1)(assert ({dice.choice(['>', '>='])} x0 {start}))")
        lines.append(f"(assert (>= y0 {start}))")
        for limit in start, start + 1:
            lines.append(f"(check-sat-assuming ((< x{size} {limit})))")
        lines.append("(pop 1)")
    return "\n".join([*lines, "(reset)"])


def test_new_bounds_agree_with_z3():
    statistics = agree_with_z3(map(program, range(script_count(10))))
    assert total("arith-bound", statistics) > 0


def test_paths_are_not_refuted_one_by_one():
    done = run("".join(program_paths(24)), "--stats")
    assert done.stdout == "unsat\n" and total("conflicts", done.stderr) < 50000


def test_each_depth_builds_on_the_last():
    done = run("".join(petri_net(24)), "--stats")
    assert done.stdout.split() == ["unsat"] * 24 and total("conflicts", done.stderr) < 20000
