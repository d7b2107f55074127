"""Short scripts cost little, and long ones grow linearly. Work is counted in basic blocks."""

import pytest

from bench.limits import families
from bench.limits.families import constants, record_sorts
from tests.limits.counted import count, needs_counts

pytestmark = needs_counts

LITTLE = 10_000_000
ARRAY_SORTS = "(declare-sort U 0)(define-sort T0 () U)" + "".join(
    f"(define-sort T{i + 1} () (Array T{i} T{i}))" for i in range(40))

# Each has 40 sorts, and 2^40 paths from the last to the first.
SHARED_SORTS = {
    "finite records": record_sorts(40),
    "records of integers": record_sorts(40, "(z (n Int))"),
    "records of elements": "(declare-sort U 0)" + record_sorts(40, "(z (n U))"),
    "options": record_sorts(40).replace(" ((m", " ((none) (m"),
    "arrays": ARRAY_SORTS,
    "finite arrays": ARRAY_SORTS.replace("() U", "() Bool"),
}

USES = {
    "distinct": "(assert (distinct x0 x1))",
    "function": "(declare-fun f (T40) T40)(assert (distinct (f x0) (f x1)))",
    "array": "(declare-const a (Array T40 T40))(assert (distinct (select a x0) (select a x1)))",
    "set": "(declare-const s (Set T40))(assert (and (set.member x0 s) (not (set.member x1 s))))",
    "quantifier": "(assert (exists ((y T40)) (distinct y x0)))",
    "recursion": "(define-fun-rec g ((n Int) (y T40)) T40 (ite (< n 1) y (g (- n 1) y)))"
                 "(assert (distinct (g 2 x0) x1))",
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("sorts", SHARED_SORTS)
def test_a_sort_costs_its_parts_and_not_its_paths(sorts, use):
    done = count(f"{SHARED_SORTS[sorts]}{constants(2, 'T40')}{USES[use]}(check-sat)", 10 * LITTLE)
    assert done.lines == ["sat"]
    assert done.blocks < 10 * LITTLE


def test_a_sort_that_doubles_its_depth_is_refused_where_it_is_used():
    done = count(families.sort_macro_doubling(30), LITTLE)
    assert len(done.lines) == 2 and "nested more deeply than the limit of 1000" in done.lines[0]
    assert done.blocks < LITTLE


def test_an_alias_may_ignore_a_sort_that_is_too_deep():
    script = (f"{families.sort_macros(30)}(define-sort K (X) Int)(declare-const a (K (S30 Bool)))"
              "(declare-const b (S9 Bool))(assert (> a 0))(check-sat)")
    assert count(script, LITTLE).lines == ["sat"]


@pytest.mark.parametrize("family", [families.deep_expansion, families.wide_expansion])
def test_an_expansion_is_refused_without_being_made(family):
    done = count(family(40), 200 * LITTLE)
    assert "--max-expansion" in done.lines[0]
    assert done.megabytes < 200


@pytest.mark.parametrize("family", families.LINEAR)
def test_ten_times_the_size_is_at_most_twelve_times_the_work(family):
    size = families.LINEAR[family]
    small = count(family(size), 10 * LITTLE)
    large = count(family(10 * size), 13 * small.blocks)
    assert set(small.lines) == set(large.lines) == {"sat"}
    assert large.blocks <= 12 * small.blocks
