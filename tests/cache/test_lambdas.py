"""Lambdas, several indices and stand-in sorts in a cache's keys."""

COPY = """(declare-const {0} (Array Int Int Int))(assert (= (select {0} 1 2) 5))
(assert (= (select (lambda (({1} Int) (j Int)) (+ {1} (select {0} {2}))) 2 1) 7))"""


def test_a_verdict_is_found_under_other_names_and_not_for_another_body(cache):
    assert cache.check(COPY.format("a", "i", "j i")) == "sat"
    assert cache.check(COPY.format("b", "k", "j k")) == "sat*"
    assert cache.check(COPY.format("a", "i", "j i").replace("(+ i", "(- i")) == "unsat"
    assert cache.check(COPY.format("b", "k", "j k").replace("(+ k", "(- k")) == "unsat*"


def test_a_model_of_a_declared_sort_is_none_of_a_stand_in(cache):
    one_mode = "(assert (forall ((x RoundingMode) (y RoundingMode)) (= x y)))"
    assert cache.check("(declare-sort RoundingMode 0)" + one_mode) == "sat"
    assert cache.check(one_mode) == "unknown"
