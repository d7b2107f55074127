"""Each pass acts on a problem of its kind, says so in the trace, and can be switched off."""

import subprocess
from itertools import combinations

import pytest

from tests.random.solvers import programs


def declare(sort, names):
    return "".join(f"(declare-const {name} {sort})" for name in names)


WORD = "(_ BitVec 8)"
SORT = "(declare-sort U 0)"
INTS = declare("Int", "xyz") + declare("Bool", "p")
WORDS = declare(WORD, "ijk") + declare("Bool", "p") + declare(f"(Array {WORD} {WORD})", "mn")
HOLES = [f"h{i}" for i in range(7)]
PIGEONS = [f"p{i}" for i in range(8)]
PIGEONHOLE = (SORT + declare("U", HOLES + PIGEONS)
              + "".join(f"(assert (or {' '.join(f'(= {p} {h})' for h in HOLES)}))" for p in PIGEONS)
              + "".join(f"(assert (distinct {a} {b}))" for a, b in combinations(PIGEONS, 2)))

CASES = {
    "preprocess_records": ("(declare-datatype R ((r (a Int) (b Int))))(declare-const c R)"
                           "(assert (< (a c) (b c)))", "sat"),
    "preprocess_tags": (f"{SORT}{declare('U', 'st')}(declare-fun f (U) Int)"
                        "(assert (< (f s) (f t)))", "sat"),
    "preprocess_common_equalities": (
        SORT + declare("U", "wxyz") + "(assert (distinct x z))"
        "(assert (or (and (= x y) (= y z)) (and (= x w) (= w z))))", "unsat"),
    "preprocess_eliminate": (f"{INTS}(assert (= (+ x y) (* 2 z)))(assert (< x y))", "sat"),
    "preprocess_symmetry": (PIGEONHOLE, "unsat"),
    "arith_choices": (f"{INTS}(assert (< z (ite p (+ x 4) x)))", "sat"),
    "arith_tables": (f"{INTS}(assert (=> p (= y (+ x 1))))(assert (or p (= y x)))(assert (< y x))",
                     "unsat"),
    "bitvec_cases": (f"{WORDS}(assert (ite p (= i j) (= i k)))(assert (bvult j i))", "sat"),
    "array_expand_reads": (f"{WORDS}(assert (bvult k (select (store m i k) j)))", "sat"),
}


def run(script, *flags):
    done = subprocess.run([programs() / "decorum", "--trace", "preprocess", *flags], text=True,
                          input=script + "(check-sat)", capture_output=True, timeout=60, check=True)
    return " ".join(done.stdout.split()), done.stderr


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("switch", ["true", "false"])
def test_a_pass_runs_just_when_it_is_switched_on(name, switch):
    script, expected = CASES[name]
    answers, trace = run(script, "--set", f"{name}={switch}")
    assert answers == expected
    assert (f"preprocess: {name} " in trace) == (switch == "true")


def test_symmetries_stay_unbroken_where_a_core_is_wanted():
    script = f"(set-option :produce-unsat-cores true){PIGEONHOLE}(assert (! true :named n))"
    answers, trace = run(script)
    assert answers == "unsat" and "preprocess_symmetry" not in trace
