"""A model lists the elements of the finite sorts that are in scope, and of no others."""

import re

import pytest

from tests.clients.command import output

# So much that the solver keeps what it knows of a small level after the pop.
BALLAST = "".join(f"(declare-const x{i} Int) (assert (< x0 (* {i} x{i})))" for i in range(60))


def universes(script):
    return re.findall(r"; universe of (.*):", output(BALLAST + script + "(check-sat) (get-model)"))


def bounded(sort):
    return f"(declare-const a {sort}) (assert (_ fmf.card {sort} 1)) (check-sat)"


@pytest.mark.parametrize("sort", ["S", "(Box S)", "(Box (Set S))", "(Inner Int)"])
def test_a_popped_sort_is_left_out(sort):
    declarations = "(declare-sort S 0) (declare-sort Inner 1)"
    level = f"(declare-sort Box 1) (check-sat) (push) {declarations} {bounded(sort)}"
    assert universes(level) == [sort]
    assert universes(f"{level} (pop) {declarations}") == []


def test_an_instance_outlives_the_level_that_first_used_it():
    box = bounded("(Box Int)")
    assert universes(f"(declare-sort Box 1) (push) {box} (pop) {box}") == ["(Box Int)"]
