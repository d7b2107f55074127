"""Verdicts are found again in other words, and never for another meaning."""

import re
from random import Random

import pytest

from bench.cache.conditions import coherence
from bench.cache.edits import UNRELATED, reworded

ARRAYS = "".join(f"(declare-const {name} (Array Bool Bool))" for name in "abcde")
FIVE = ARRAYS + "(assert (distinct a b c d e))"
CHAIN = """(declare-const x Int)(declare-const y Int)(declare-fun f (Int) Int)
(assert (< 3 x y 6))(assert (= (f x) (+ y 10)))"""
OTHER = "(declare-const w (_ BitVec 4))(assert (= (bvadd w #x1) #x0))"
THREE = "(declare-const a S)(declare-const b S)(declare-const c S)(assert (distinct a b c))"


@pytest.mark.parametrize("answer", ["sat", "unsat"])
def test_a_verdict_survives_other_words_and_unrelated_assertions(cache, answer):
    commands = coherence(3, 3).commands[:None if answer == "unsat" else -1]
    assert cache.check("".join(commands)) == answer
    assert cache.check("\n  ; again\n".join(commands)) == answer + "*"
    assert cache.check("".join(reworded(commands))) == answer + "*"
    assert cache.check("".join(UNRELATED + reworded(commands))) == answer + "*"


def test_a_graph_is_found_whatever_the_order_of_its_declarations_and_edges(cache):
    rng = Random(1)
    edges = [(i, j) for i in range(14) for j in range(i) if rng.random() < 0.3]
    for round in range(4):
        names = rng.sample(range(99), 14)
        script = "(declare-datatype C ((r) (g) (b) (k)))"
        script += "".join(f"(declare-const v{name} C)" for name in sorted(names))
        for edge in rng.sample(edges, len(edges)):
            first, second = rng.sample(edge, 2)
            script += f"(assert (distinct v{names[first]} v{names[second]}))"
        assert cache.check(script) == ("sat*" if round else "sat")


def test_the_model_is_in_the_askers_names(cache):
    assert cache.check(CHAIN) == "sat"
    renamed = re.sub(r"\b[xyf]\b", lambda name: {"x": "y", "y": "x", "f": "g"}[name[0]], CHAIN)
    result = cache.run(OTHER + renamed + "(check-sat)(get-value (y x (g y) w))")
    assert result.cached == [True]
    assert result.output.split() == "sat ((y 4) (x 5) ((g y) 15) (w #b1111))".split()


@pytest.mark.parametrize("script", [
    "(declare-sort S 0)(assert (_ fmf.card S 3))" + THREE,
    "(declare-sort S 0)(assert ((_ partial-order 0) (as @S_0 S) (as @S_1 S)))",
    "(declare-sort S 0)" + THREE + "(assert (= (lattice.join a b) c))(assert (_ fmf.card S 5))",
    "(declare-const x Int)(assert (= (div x 0) 7))(assert (= (mod x 0) 9))",
    "(declare-datatype L ((nil) (cons (head Int) (tail L))))(assert (= (head nil) 4))",
    "(declare-const x Int)(assert (exists ((y Int)) (= (* 3 y) (+ x 1000001))))",
    """(declare-datatype L ((nil) (cons (head Bool) (tail L))))(declare-const l L)
    (define-fun-rec len ((l L)) Int (ite (= l nil) 0 (+ 1 (len (tail l)))))
    (assert (= (len l) 3))""",
    """(declare-const a (Array Int (Set Int)))(declare-const i Int)(declare-const j Int)
    (assert (set.member j (select a i)))(assert (set.member i (select a j)))(assert (> i j 8))
    (assert (set.member 77 (select a 3)))""",
])
def test_a_hit_prints_the_model_and_explanation_of_the_search(cache, script):
    script += "(check-sat)(get-model)(get-info :combination)"
    first, second = cache.run(script), cache.run(script)
    assert (first.cached, second.cached) == ([False], [True])
    assert first.output.startswith("sat") and second.output == first.output


def test_the_explanation_of_a_refutation_is_in_the_askers_names(cache):
    assert cache.check(FIVE) == "unsat"
    result = cache.run(re.sub(r"\b([a-e])\b", r"\1\1", FIVE) + "(check-sat)(get-info :combination)")
    assert result.cached == [True] and ":size 4 :distinct (aa bb cc dd ee)" in result.output


@pytest.mark.parametrize("option", ["", "(set-option :produce-unsat-cores true)"])
def test_cores_after_a_hit(cache, option):
    def script(names):
        formulas = ["(> x 0)", "(< x 9)", "(> y x)", "(< y 1)"]
        return (f"{option}(declare-const x Int)(declare-const y Int)(declare-const p Bool)"
                + "".join(f"(assert (! {f} :named {n}))" for f, n in zip(formulas[:3], names))
                + f"(assert (=> p {formulas[3]}))(check-sat-assuming (p))"
                + "(get-unsat-core)(get-unsat-assumptions)")

    cache.run(script("abc"))
    result = cache.run(script("klm"))
    assert result.cached == [True]
    assert [set(line.strip("()").split()) - {"p"} for line in result.output.splitlines()] == [
        {"unsat"}, {"k", "m"}, set()]
    assert result.output.endswith("(p)\n")


def test_an_edit_to_another_part_does_not_matter_to_a_refutation(cache):
    assert cache.check(CHAIN + FIVE + OTHER) == "unsat"
    assert cache.check(FIVE) == "unsat*"
    assert cache.check(CHAIN.replace("10", "11") + FIVE) == "unsat*"


def test_small_parts_are_cleared_of_the_blame_for_a_large_one(cache):
    large = "".join(coherence(3, 3).commands)
    assert cache.check(CHAIN + large + OTHER) == "unsat"
    assert cache.check(large) == "unsat*"
    assert cache.check(CHAIN + OTHER) == "sat*"


def test_a_new_part_can_refute_what_had_a_model(cache):
    assert cache.check(CHAIN) == "sat"
    assert cache.check(CHAIN + "(declare-const p Bool)(assert (and p (not p)))") == "unsat"


def test_a_superset_of_a_refuted_query(cache):
    script = "".join(coherence(3, 3).commands)
    assert cache.check(script) == "unsat"
    assert cache.check(script + "(assert (distinct who0 reader))") == "unsat*"


def test_a_stored_model_answers_an_edit_that_it_satisfies(cache):
    script = "".join(coherence(3, 3).commands[:-1])
    assert cache.check(script) == "sat"
    assert cache.check(script + "(assert (distinct (select lines3 writer) shared))") == "sat*"


@pytest.mark.parametrize("template, unsat, sat", [
    (FIVE.replace("Bool)", "{})"), "Bool", "Int"),
    ("(define-sort S () {})" + THREE, "(_ BitVec 1)", "(_ BitVec 2)"),
    ("(declare-datatype S ({}))" + THREE, "(r) (g)", "(r) (g) (k)"),
    ("(declare-datatype S ((r) (g {})))" + THREE, "", "(field Bool)"),
    ("(declare-datatype T ({}))(declare-datatype S ((s (t T))))" + THREE, "(r) (g)", "(r) (g) (k)"),
    ("(declare-sort S 0)(assert (_ fmf.card S {}))" + THREE, "2", "3"),
    ("(declare-sort S 0)(declare-sort T 0)(assert (_ fmf.card {} 2))" + THREE, "S", "T"),
    ("(define-fun g ((x Int)) Int (+ x {}))(define-fun f ((x Int)) Int (g x))"
     "(declare-const y Int)(assert (= (f y) y))", "1", "0"),
    ("(define-fun f ((x Int) (y Int)) Bool (< {}))(assert (f 2 1))", "x y", "y x"),
    ("(declare-datatype L ((nil) (cons (tail L))))(declare-const l L)(define-fun-rec n ((l L)) Int"
     " (ite (= l nil) {} (+ 1 (n (tail l)))))(assert (= (n l) 0))", "1", "0"),
    ("(declare-sort S 0)(declare-const a S)(declare-const b S)(assert (distinct a b))"
     "(assert ((_ partial-order 0) a b))(assert ((_ partial-order {}) b a))", "0", "1"),
    ("(declare-const x {0})(assert (< 0 x 1))", "Int", "Real"),
])
@pytest.mark.parametrize("order", [1, -1])
def test_the_same_names_with_another_meaning(cache, template, unsat, sat, order):
    for filling, answer in [(unsat, "unsat"), (sat, "sat")][::order]:
        assert cache.check(template.replace("{0}", "{}").replace("{}", filling)) == answer


LIST = "(declare-datatype L ((nil) (cons (head Int) (tail L))))"
PAIR = "(declare-const u S)(declare-const v S)"


@pytest.mark.parametrize("prelude, first, second", [
    ("(declare-sort S 0)", THREE, "(assert (_ fmf.card S 2))"),
    ("(declare-sort S 0)", THREE, PAIR + "(assert (forall ((z S)) (or (= z u) (= z v))))"),
    ("(declare-sort S 0)", THREE, PAIR + "(assert (= (store ((as const (Array S Int)) 0) u 1)"
     " ((as const (Array S Int)) 1)))"),
    ("(declare-sort S 0)", THREE, "(assert (= (as lattice.top S) (as lattice.bottom S)))"),
    ("(declare-sort S 0)", THREE.replace(" S)", " (Set S))"), "(assert (_ fmf.card S 1))"),
    ("", "(assert (= (div 1 0) 1))", "(assert (= (div (- 2 1) 0) 2))"),
    (LIST, "(assert (= (head nil) 1))",
     "(declare-const l L)(assert (= l nil))(assert (= (head l) 2))"),
    ("", "(assert ((_ linear-order 0) 1 2))", "(assert ((_ linear-order 0) 2 1))"),
])
def test_assertions_without_a_common_symbol_can_depend_on_each_other(cache, prelude, first, second):
    for _ in range(2):
        assert cache.check(prelude + first + second).rstrip("*") == "unsat"
        assert cache.check(prelude + first).rstrip("*") == "sat"
        assert cache.check(prelude + second).rstrip("*") == "sat"


def test_unknown_is_not_stored(cache):
    script = "".join(coherence(4, 3).commands)
    assert cache.check(script, "--max-conflicts", "1") == "unknown"
    assert cache.check(script) == "unsat"


def test_many_parts(cache):
    script = "".join(f"(declare-const x{i} Int)(assert (< {i} x{i} {i + 2}))" for i in range(40))
    assert cache.check(script) == "sat"
    result = cache.run(script + "(check-sat)(get-value (x39))")
    assert (result.output, result.cached) == ("sat\n((x39 40))\n", [True])


def test_across_pop_in_one_session(cache):
    result = cache.run(f"(push){FIVE}(check-sat)(pop){CHAIN}(check-sat)(push){FIVE}(check-sat)")
    assert result.output.split() == ["unsat", "sat", "unsat"]
    assert result.cached == [False, False, True]


def test_a_long_series_of_quick_checks_stops_consulting_the_cache(cache):
    rounds = "(push)(assert (> x 4))(check-sat)(pop)" * 1000
    assert 10 < sum(cache.run(CHAIN + rounds).cached) < 200


def test_deep_terms(cache):
    script = f"(declare-const p Bool)(assert {'(xor p ' * 100000}p{')' * 100000})"
    assert [cache.check(script), cache.check(script)] == ["sat", "sat*"]
