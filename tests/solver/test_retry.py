"""Checks that the last model may answer."""

import re

from tests.clients.command import output, run

CONTEXT = """(declare-const x Int)(declare-const y Int)(declare-const p Bool)(declare-const q Bool)
(assert (< 0 x y))(assert (or p q))(check-sat)"""


def decisions(script):
    done = run(script, "--stats")
    return done.stdout.split(), [int(n) for n in re.findall(r":decisions (\d+)", done.stderr)]


def test_a_consequence_needs_no_search():
    answers, counts = decisions(f"{CONTEXT}(push 1)(assert (> y 1))(check-sat)")
    assert answers == ["sat", "sat"]
    assert counts[0] > 0 and counts[1] == 0


def test_the_model_outlives_a_refutation():
    refuted = "(push 1)(assert (< y x))(check-sat)(pop 1)"
    answers, counts = decisions(f"{CONTEXT}{refuted}(assert (> y 1))(check-sat)")
    assert answers == ["sat", "unsat", "sat"]
    assert counts[2] == 0


def test_a_popped_definition_does_not_linger():
    script = f"""{CONTEXT}(declare-const z Int)(push 1)(assert (= z 7))(check-sat)(pop 1)
    (check-sat)(assert (= z 8))(check-sat)(get-value (z))(check-sat-assuming ((not p) (not q)))"""
    assert output(script).split("\n") == ["sat"] * 4 + ["((z 8))", "unsat", ""]


def test_a_model_is_not_kept_across_sizes_of_a_sort():
    script = """(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const c U)
    (assert (distinct a b c))(check-sat)(assert (_ fmf.card U 2))(check-sat)(check-sat)"""
    assert output(script).split() == ["sat", "unsat", "unsat"]


def test_the_report_is_of_the_current_assertions():
    arrays = "(declare-const a (Array Bool Bool))(declare-const b (Array Bool Bool))"
    refuted = "(push 1)(declare-sort U 0)(declare-const u U)(declare-fun f (U) Bool)"
    refuted += "(declare-const v U)(assert (and (f u) (distinct u v) (= a b)))(check-sat)(pop 1)"
    script = f"{arrays}(assert (distinct a b))(check-sat)"
    alone = output(f"{script}(get-info :combination)")
    again = output(f"{script}{refuted}(check-sat)(get-info :combination)")
    assert again == f"sat\nunsat\n{alone}"


def test_a_check_that_did_not_search_has_a_report():
    refuted = "(push 1)(declare-const w (_ BitVec 4))(assert (and (< y x) (bvult w #x3)))"
    script = f"{CONTEXT}{refuted}(check-sat)(pop 1)(check-sat)"
    assert decisions(script)[1][2] == 0
    alone = output(f"{CONTEXT}(get-info :combination)")
    assert output(f"{script}(get-info :combination)") == f"sat\nunsat\n{alone}"


def test_a_candidate_that_failed_is_not_tried_again():
    too_large = "(let ((x (* x x))) " * 30 + "x" + ")" * 30
    script = f"""(declare-const x Int)(declare-const z Int)(assert (= (abs x) 2))
    (push 1)(assert (= z {too_large}))(check-sat)(pop 1)(check-sat)(get-value ((= z z)))"""
    assert output(script).splitlines() == ["unknown", "sat", "(((= z z) true))"]


def test_a_definition_without_a_solution_overrules_the_model():
    script = f"{CONTEXT}(define-fun-rec f ((n Int)) Int (+ 1 (f n)))(check-sat)"
    assert output(f"{script}(get-info :combination)").startswith("sat\nunknown\n(:combination")
