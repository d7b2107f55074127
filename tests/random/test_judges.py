"""The judges themselves: the oracle is right, and a solver that is wrong gets caught."""

import math
import sys
from dataclasses import replace
from itertools import combinations

import pytest

from tests.random import audit
from tests.random.campaign import Campaign
from tests.random.graphs import chromatic_number
from tests.random.judge import Judge
from tests.random.profiles import PROFILES, generate
from tests.random.scripts import Script
from tests.random.sexp import parse, show
from tests.random.shrink import drop_options, shrink
from tests.random.solvers import PEERS, Solver, brute_force, programs


def declare(sort, names):
    return " ".join(f"(declare-const {name} {sort})" for name in names)


def oracle(*commands):
    return brute_force().run([commands])[0].text.split()


def canned(*outputs):
    """A solver that prints the first output, or the second when it is asked for evidence."""
    program = ("import sys; script = sys.stdin.read(); "
               f"print({outputs!r}['(get-' in script], '\\nend of script')")
    return Solver("canned", (sys.executable, "-c", program))


def failure(commands, *outputs):
    judge = Judge(PROFILES["axioms"], canned(*outputs))
    return judge.run([Script(commands)], [len(outputs) > 1])[0].failure


def test_oracle_counts_containers():
    for sort in ("(Array Bool Bool)", "(Set Bool)"):
        assert oracle(declare(sort, "abcde"), "(assert (distinct a b c d)) (check-sat)",
                      "(assert (distinct a b c d e)) (check-sat)") == ["sat", "unsat"]


def test_oracle_knows_that_the_smallest_lattice_without_distributivity_has_five_elements():
    assert oracle(
        "(declare-sort E 0) (assert (_ fmf.card E 5))", declare("E", "xyz"),
        "(assert (distinct (lattice.meet x (lattice.join y z))",
        "  (lattice.join (lattice.meet x y) (lattice.meet x z)))) (check-sat)",
        "(assert (_ fmf.card E 4)) (check-sat)") == ["sat", "unsat"]


@pytest.mark.parametrize("kind, incomparable", [("partial", "sat"), ("linear", "unsat")])
def test_oracle_knows_orders(kind, incomparable):
    assert oracle(
        "(declare-sort E 0)", declare("E", "abc"),
        f"(define-fun le ((x E) (y E)) Bool ((_ {kind}-order 0) x y))",
        "(check-sat-assuming ((not (le a b)) (not (le b a))))",
        "(check-sat-assuming ((le a b) (le b c) (not (le a c))))",
        "(check-sat-assuming ((le a b) (le b a) (distinct a b)))",
    ) == [incomparable, "unsat", "unsat"]


def test_oracle_does_not_call_a_large_model_unsat():
    assert oracle(
        "(declare-datatype L ((nil) (cons (tl L)))) (declare-const x L)",
        "(define-fun-rec len ((x L)) Int (match x ((nil 0) ((cons t) (+ 1 (len t))))))",
        "(check-sat-assuming ((= (len x) 3))) (check-sat-assuming ((= (len x) 30)))",
    ) == ["sat", "bounded"]


@pytest.mark.parametrize("name", ["equality", "datatypes", "relations"])
def test_oracle_agrees_with_z3(name):
    judge = Judge(PROFILES[name], PEERS["z3"])
    trials = judge.run([generate(name, seed) for seed in range(30)], [False] * 30)
    assert [trial.detail for trial in trials if trial.failure] == []
    assert judge.counts["by brute force"] > judge.counts["checks"] / 2


def test_chromatic_numbers():
    cycle = [(i, (i + 1) % 5) for i in range(5)]
    groetzsch = cycle + [(a + 5, b) for a, b in cycle] + [(a, b + 5) for a, b in cycle]
    assert chromatic_number(3, []) == 1
    assert chromatic_number(5, cycle) == 3
    assert chromatic_number(11, groetzsch + [(10, i) for i in range(5, 10)]) == 4
    assert chromatic_number(12, list(combinations(range(12), 2))) == 12


def test_wrong_answers_and_models_are_caught():
    script = ["(declare-const p Bool)", "(assert p)", "(check-sat)"]
    assert failure(script, "unsat") == "wrong"
    assert failure(script, "unknown") == "unknown"
    assert failure(script, "") == "output"
    assert failure(script, "sat", "sat ((define-fun p () Bool true))") == ""
    assert failure(script, "sat", "sat ((define-fun p () Bool false))") == "bad model"
    assert failure(script, "sat", "sat ()") == "malformed model or core"


def test_wrong_cores_are_caught():
    script = ["(declare-const p Bool)", "(assert (! p :named a))", "(assert (! (not p) :named b))",
              "(check-sat)"]
    assert failure(script, "unsat", "unsat (a b)") == ""
    assert failure(script, "unsat", "unsat (a)") == "bad core"
    assert failure(script, "unsat", "unsat (a b c)") == "malformed model or core"


def test_abstract_values_are_different_elements():
    model = parse("((define-fun a () U (as @U_0 U)) (define-fun b () U (as @U_1 U)))")[0]
    live = ["(declare-sort U 0)", "(declare-const a U)", "(declare-const b U)", "(assert (= a b))"]
    assert oracle(*audit.model_script(live, [], model)) == ["unsat"]


def test_a_deep_value_is_read_and_written():
    text = "(cons () " * 5000 + "nil" + ")" * 5000
    assert show(parse(text)[0]) == text


def test_a_crash_is_charged_to_its_script():
    solver = Solver("fragile", ("awk", '/fatal/ { exit 3 } /echo/ { print "end of script" }'))
    outputs = solver.run([["(fine)"], ["(fatal)"], ["(fine)"]])
    assert [output.fault for output in outputs] == ["", "crash", ""]


def test_a_fault_of_one_option_is_saved_with_that_option(tmp_path):
    program = tmp_path / "solver"
    program.write_text("#!/bin/sh\nsed 's/:sat-probe false)/& (assert false)/' | "
                       f"'{programs() / 'decorum'}' \"$@\"\n")
    program.chmod(0o755)
    judge = Judge(PROFILES["counting"], Solver("faulty", (str(program),)))
    campaign = Campaign("counting", judge, tmp_path, audit_every=0, shrink_seconds=0)
    assert not list(replace(campaign, varied=False).run(range(20), max_failures=1))
    assert list(campaign.run(range(20), max_failures=1))
    assert "(set-option :sat-probe false)" in next(tmp_path.glob("*.smt2")).read_text()
    trials = judge.run([campaign.script(seed) for seed in range(20)], [False] * 20)
    wrong = next(trial for trial in trials if trial.failure)
    assert drop_options(judge, wrong, False, math.inf).options == ["(set-option :sat-probe false)"]


def test_a_planted_fault_is_found_and_shrunk():
    confused = f"sed s/set.inter/set.union/g | '{brute_force().command[0]}' | sed s/bounded/unsat/"
    judge = Judge(PROFILES["sets"], Solver("confused", ("sh", "-c", confused)))
    trials = judge.run([generate("sets", seed) for seed in range(60)], [False] * 60)
    wrong = next(trial for trial in trials if trial.failure == "wrong")
    small = shrink(judge, wrong, seconds=300)
    assert small.failure == "wrong" and "set.inter" in "".join(small.commands)
    assert len("".join(small.commands)) < len("".join(wrong.commands)) / 4
