"""Checks that are answered by extending the last model."""

import random

import pytest

from bench.limits.families import assert_then_check, constants
from tests.clients.command import output, run

CONTEXT = constants(400, name="c") + "".join(f"(assert (> c{i} {i}))" for i in range(400))


def searches_and_answers(script):
    done = run(script, "--stats")
    return [":final-checks" in line for line in done.stderr.splitlines()], done.stdout.splitlines()


def test_new_constants_need_no_search():
    searched, answers = searches_and_answers(
        f"{CONTEXT}(check-sat)(declare-const y Int)(assert (= (- y c7) 3))(check-sat)"
        "(get-value ((- y c7) (> c7 7)))")
    assert searched == [True, False]
    assert answers[:2] == ["sat", "sat"] and "3)" in answers[2] and "true)" in "".join(answers[2:])


def test_a_constant_that_was_read_is_not_changed():
    script = assert_then_check(600) + "(declare-const y Int)(assert (< 0 y x599 600))(check-sat)"
    assert output(script).split() == ["sat"] * 600 + ["unsat"]


def test_an_assertion_in_the_place_of_a_popped_one_is_verified():
    script = f"{CONTEXT}(push 1)(assert (> c0 0))(check-sat)(pop 1)(assert (< c0 0))(check-sat)"
    assert output(script).split() == ["sat", "unsat"]


def random_series(dice):
    def atom(step):
        a, b = (dice.choice([f"x{step}", f"x{dice.randrange(step + 1)}", f"c{dice.randrange(9)}"])
                for _ in range(2))
        return f"({dice.choice(['<', '>', '=', 'distinct'])} {a} (+ {b} {dice.randrange(-3, 4)}))"

    script = f"{CONTEXT}(check-sat){constants(80)}"
    depth = 0
    for step in range(80):
        popped = dice.randint(0, depth) if dice.random() < 0.3 else 0
        depth += 1 - popped
        script += f"(pop {popped})(push 1)(assert (or {atom(step)} {atom(step)}))"
        script += dice.choice(["(check-sat)", f"(assert {atom(step)})(check-sat)",
                               f"(check-sat-assuming ({atom(step)}))"])
    return script


@pytest.mark.parametrize("seed", range(5))
def test_a_series_has_the_answers_of_a_search(seed):
    script = random_series(random.Random(seed))
    searched, answers = searches_and_answers(f"(set-option :solver-extension-ratio 1){script}")
    assert answers == output(f"(set-option :solver-last-model false){script}").split()
    assert {"sat", "unsat"} == set(answers) and not all(searched)


def test_words_fractions_and_definitions_reach_the_extension():
    searched, answers = searches_and_answers(
        f"{CONTEXT}(check-sat)(declare-const w (_ BitVec 72))(declare-const r Real)"
        "(declare-const p Bool)(define-fun third ((x Real)) Real (/ x 3.0))"
        f"(assert (and p (= (third r) 0.5) (= (bvnot w) #x{'0' * 18})))(check-sat)"
        "(get-value (w))")
    assert searched == [True, False]
    assert "1" * 72 in answers[2] or "f" * 18 in answers[2]
