"""Random scripts with conversions between integers and bit-vectors, and with rem."""

import random

from tests.clients.command import output, run
from tests.theory.peer import agree_with_z3, declare, in_scopes, numeral, script_count, total


def word(dice, width, depth):
    kind = dice.randrange(5) if depth else dice.randrange(2)
    if kind == 0:
        return dice.choice("xy")
    if kind == 1:
        return dice.choice(["x", f"(_ bv{dice.randrange(1 << width)} {width})"])
    if kind == 2:
        head = dice.choice(["bvadd", "bvand", "bvxor", "bvlshr"])
        return f"({head} {word(dice, width, depth - 1)} {word(dice, width, depth - 1)})"
    return f"((_ int2bv {width}) {number(dice, width, depth - 1)})"


def number(dice, width, depth):
    kind = dice.randrange(7) if depth else 0
    if kind == 0:
        return dice.choice(["m", "n", numeral(dice.randint(-9, 1 << width))])
    if kind == 1:
        head = dice.choice("+-")
        return f"({head} {number(dice, width, depth - 1)} {number(dice, width, depth - 1)})"
    if kind == 2:
        return f"(rem {number(dice, width, depth - 1)} {numeral(dice.choice([-5, -2, 3, 4]))})"
    if kind == 3:
        return f"(f {word(dice, width, depth - 1)})"
    return f"(bv2nat {word(dice, width, depth - 1)})"


def atom(dice, width):
    term, heads = dice.choice([(word, ["=", "bvult", "bvslt"]), (number, ["=", "<", "distinct"])])
    return f"({dice.choice(heads)} {term(dice, width, 2)} {term(dice, width, 3)})"


def script(seed):
    dice = random.Random(seed)
    width = dice.randint(1, 5)
    sort = f"(_ BitVec {width})"
    batches = [[atom(dice, width) for _ in range(dice.randint(1, 3))] for _ in range(4)]
    return (declare(sort, "xy") + declare("Int", "mn") + f"(declare-fun f ({sort}) Int)"
            + in_scopes(dice, batches))


def test_answers_agree_with_z3():
    statistics = agree_with_z3(map(script, range(script_count(60))))
    assert total("conversion-value", statistics)


def test_signed_values():
    terms = " ".join(f"(sbv_to_int #b{bits:03b})" for bits in range(8))
    assert output(f"(assert (distinct (+ {terms}) (- 4)))(check-sat)") == "unsat\n"


def test_order_carries_over_for_wide_words():
    text = declare("(_ BitVec 64)", "xy") + "(assert (bvult x y))"
    text += "(check-sat)(assert (>= (ubv_to_int x) (ubv_to_int y)))(check-sat)"
    assert output(text, "--max-conflicts", "5000") == "sat\nunsat\n"


def test_a_fact_about_one_bit_needs_the_sum():
    text = "(declare-const x (_ BitVec 8))(assert (= ((_ extract 0 0) x) #b1))"
    done = run(text + "(assert (= (mod (ubv_to_int x) 2) 0))(check-sat)", "--stats")
    assert done.stdout == "unsat\n" and total("conversion-bits", done.stderr) == 1
