"""Problems that are large or hard enough for the graph of distances, and for relaxation."""

import random

import pytest

from tests.clients.command import run
from tests.theory.peer import agree_with_z3, declare, in_scopes, numeral, script_count, total


def number(dice, real):
    value = numeral(dice.randint(-9, 12))
    if dice.random() < 0.001:
        return str(10**20)
    return f"(/ {value} {dice.choice([2, 3, 4])})" if real and dice.random() < 0.2 else value


def comparison(dice, terms, real, foreign):
    x, y, z = dice.sample(terms, 3)
    subject = dice.choice([f"(- {x} {y})"] * 8 + [x])
    if dice.random() < foreign:
        subject = dice.choice([f"(+ {x} {y})", f"(- {x} {y} {z})", f"(- {x} (* 2 {y}))"])
    relation = dice.choice(["<", "<=", "<", "<=", "<", "<=", "=", "distinct"])
    atom = f"({relation} {subject} {number(dice, real)})"
    return atom if dice.random() < 0.7 else f"(not {atom})"


def temporal_script(seed):
    """Later batches bring new variables, and in some scripts atoms that are no differences."""
    dice = random.Random(seed)
    sort = dice.choice(["Int", "Real"])
    names = [f"x{i}" for i in range(16)]
    terms = ["(f x0)", "(f x1)", *names] if dice.random() < 0.3 else names
    foreign = dice.choice([0, 0, 0.03])
    batches = []

    def clause(known):
        atoms = [comparison(dice, known, sort == "Real", foreign) for _ in range(3)]
        return f"(or {' '.join(atoms)})"

    for step, size in enumerate([190, 40, 40, 40, 40, 40]):
        batches.append([clause(terms[: 11 + step]) for _ in range(size)])
    return f"{declare(sort, names)}(declare-fun f ({sort}) {sort})" + in_scopes(dice, batches)


def test_the_graph_agrees_with_z3():
    statistics = agree_with_z3(map(temporal_script, range(script_count(6))))
    assert total("arith-path", statistics) > 100


def link(dice, low, high, real):
    usual = [f"(< {low} {high})", f"(<= (+ {low} {dice.randrange(3)}) {high})"]
    rare = [f"(<= (+ {low} y{dice.randrange(4)}) {high})", f"(= (+ {low} 1) {high})"]
    if real:
        rare.append(f"(< (* 2 {low}) (+ (* 2 {high}) y0))")
        rare.append(f"(<= (* 99 {low}) (* 100 {high}))")
    return dice.choice(usual if dice.random() < 0.9 else rare)


def chain_script(seed):
    """A long chain, and then bounds and shortcuts that it may or may not have room for."""
    dice = random.Random(seed)
    sort, length = dice.choice(["Int", "Real"]), dice.choice([80, 330])
    names = [f"x{i}" for i in range(length)]
    chain = [link(dice, low, high, sort == "Real") for low, high in zip(names, names[1:])]
    chain += [f"(<= 0 y{i} 3)" for i in range(4)]
    dice.shuffle(chain)

    def span():
        low, high = sorted(dice.sample(range(length), 2))
        room = round((high - low) * dice.uniform(0.4, 1.3))
        if dice.random() < 0.6:
            return f"(<= (- x{high} x{low}) {room})"
        return f"(and (>= x{low} 0) (<= x{high} {room}))"

    batches = [[*chain, span()], *([span(), dice.choice(chain)] for _ in range(4))]
    if dice.random() < 0.5:
        batches[0].pop()
    return declare(sort, [*names, "y0", "y1", "y2", "y3"]) + in_scopes(dice, batches)


def test_chains_agree_with_z3():
    agree_with_z3(map(chain_script, range(script_count(8))))


SIZE = 2000
NAMES = [f"x{i}" for i in range(SIZE)]
CHAIN = "".join(f"(assert (< {low} {high}))" for low, high in zip(NAMES, NAMES[1:]))
DIGITS = "".join(f"(assert (<= 0 {name} 9))" for name in NAMES)


@pytest.mark.parametrize(
    "assertions, answer",
    [
        (CHAIN, "sat"),
        (f"{CHAIN}(assert (< {NAMES[-1]} x0))", "unsat"),
        (f"{CHAIN}(assert (>= x0 0))(assert (< {NAMES[-1]} {SIZE}))", "sat"),
        (f"{CHAIN}(assert (> x0 0))(assert (< {NAMES[-1]} {SIZE}))", "unsat"),
        (f"{DIGITS}(assert (>= (+ {' '.join(NAMES)}) {4 * SIZE}))", "sat"),
        (f"{DIGITS}(assert (> (+ {' '.join(NAMES)}) {9 * SIZE}))", "unsat"),
    ],
    ids=["chain", "cycle", "fitting chain", "overlong chain", "sum", "overlarge sum"],
)
def test_long_easy_problems_need_few_pivots(assertions, answer):
    done = run(f"{declare('Int', NAMES)}{assertions}(check-sat)", "--stats")
    assert done.stdout.split() == [answer]
    assert total("arith-pivot", done.stderr) < 10
