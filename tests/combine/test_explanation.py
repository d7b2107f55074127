"""What (get-info :combination) says, as a user reads it."""

import re

import pytest

from tests.clients.command import output

EXPLAIN = "(get-info :combination)"


def crowd(sort, count):
    names = [f"x{i}" for i in range(count)]
    declarations = "".join(f"(declare-const {name} {sort})" for name in names)
    return f"{declarations}(assert (distinct {' '.join(names)}))"


def conflicts(text):
    return re.findall(r':distinct \((.*)\)\n +:because "(.*)"', text)


@pytest.mark.parametrize(
    "before",
    ["", "(check-sat)", "(check-sat) (get-unsat-core)", "(push 1) (check-sat) (pop 1)"],
)
def test_a_conflict_is_said_plainly_whatever_came_before(before):
    text = output(crowd("(Set (_ BitVec 2))", 17) + before + "(check-sat)" + EXPLAIN)
    names = " ".join(f"x{i}" for i in range(17))
    assert conflicts(text) == [(names, "these 17 terms differ, and their sort has 16 values")]


def test_a_part_of_a_sort_is_not_called_the_sort():
    inside = "".join(f"(assert (bag.subbag x{i} (bag true 5)))" for i in range(7))
    text = output(crowd("(Bag Bool)", 7) + inside + "(check-sat)" + EXPLAIN)
    assert [because for _, because in conflicts(text)] == [
        "these 7 terms differ, and only 6 values of their sort are open to them"
    ]


BOUNDED = {
    "wheel": "".join(f"(declare-const v{i} E)" for i in range(6))
    + "".join(f"(assert (distinct v5 v{i} v{(i + 1) % 5}))" for i in range(5))
    + "(assert (_ fmf.card E 3))",
    "odd and even": """(declare-fun f (E) E) (declare-fun g (E) E) (declare-const c E)
        (assert (_ fmf.card E 6))
        (assert (forall ((x E)) (and (= (f (f x)) x) (= (= (f x) x) (= x c)))))
        (assert (forall ((x E)) (and (= (g (g x)) x) (distinct (g x) x))))""",
}


@pytest.mark.parametrize("name", BOUNDED)
def test_every_name_is_the_users_or_a_listed_witness(name):
    text = output("(declare-sort E 0)" + BOUNDED[name] + "(check-sat)" + EXPLAIN)
    assert text.startswith("unsat\n")
    assert set(re.findall(r"@\w+", text)) == set(re.findall(r"\((@w\d+) :sort", text))
    assert len(set(conflicts(text))) == len(conflicts(text))
    assert name != "wheel" or "@" not in text
