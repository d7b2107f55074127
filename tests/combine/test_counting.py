"""Pigeonholes at the last size that fits and the first that does not.

A budget of conflicts that is tiny beside what resolution would need shows that counting did it.
"""

import os
import subprocess
from itertools import combinations
from pathlib import Path

import pytest

DECORUM = Path(os.environ.get("DECORUM_BIN", Path(__file__).parents[2] / "build/bin")) / "decorum"
PRELUDE = """
(set-option :reproducible-resource-limit 20000)
(declare-sort E 0) (assert (_ fmf.card E 4))
(declare-sort F 0) (assert (_ fmf.card F 16))
(declare-datatype Four ((a) (b) (c) (d)))
(declare-datatype Pair ((pair (left Four) (right E))))
(declare-datatype Shape ((dot (at Int)) (box (wide Four) (high (_ BitVec 2)))))
"""
TRIPLES = "(bag.union_disjoint (bag 7 3) (bag 8 3))"
SIXTEEN_VALUES = [
    ("F", "true"),
    ("(_ BitVec 4)", "true"),
    ("Pair", "true"),
    ("(Set E)", "true"),
    ("(Set (Set Bool))", "true"),
    ("(Array Bool Four)", "true"),
    ("(Array (Array Bool Bool) Bool)", "true"),
    ("Shape", "((_ is box) {})"),
    ("(Set Int)", "(set.subset {} (set.insert 1 2 3 (set.singleton 4)))"),
    ("(Bag Int)", f"(bag.subbag {{}} {TRIPLES})"),
]


def differences(style, names):
    if style == "distinct":
        return [f"(distinct {' '.join(names)})"]
    if style == "pairs":
        return [f"(not (= {x} {y}))" for x, y in combinations(names, 2)]
    return [f"(< (id {x}) (id {y}))" for x, y in zip(names, names[1:])]


@pytest.mark.parametrize("style", ["distinct", "pairs", "implied"])
@pytest.mark.parametrize("sort, condition", SIXTEEN_VALUES)
def test_sixteen_fit_and_seventeen_do_not(sort, condition, style):
    names = [f"x{i}" for i in range(17)]
    script = PRELUDE + f"(declare-fun id ({sort}) Int)"
    script += "".join(f"(declare-const {x} {sort}) (assert {condition.format(x)})" for x in names)
    for count in (16, 17, 16):
        asserted = "".join(f"(assert {fact})" for fact in differences(style, names[:count]))
        script += f"(push) {asserted} (check-sat) (pop)"
    done = subprocess.run([DECORUM], input=script, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["sat", "unsat", "sat"]


def test_merges_that_arithmetic_refutes_do_not_each_take_a_final_check():
    names = [f"x{i}" for i in range(65)]
    script = """
        (declare-datatype List ((nil) (cons (head Bool) (tail List))))
        (define-fun-rec length ((x List)) Int (ite (= x nil) 0 (+ 1 (length (tail x)))))
        (declare-fun id (List) Int)"""
    script += "".join(f"(declare-const {x} List) (assert (= (length {x}) 6))" for x in names)
    script += "".join(f"(assert {fact})" for fact in differences("implied", names))
    done = subprocess.run([DECORUM, "--stats"], input=script + "(check-sat)", capture_output=True,
                          text=True, timeout=120)
    counters = done.stderr.strip("()\n").split()
    assert done.stdout == "unsat\n"
    assert int(counters[counters.index(":final-checks") + 1]) < 4 * len(names)
