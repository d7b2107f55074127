"""Which options keep a cache's entries apart."""

import pytest

from tests.cache.test_lemmas import SETS

ANSWER = ["--set", "arith-refinements=7"]
OTHER_VALUE = ["--set", "arith-refinements=8"]
OTHER_OPTION = ["--set", "preprocess-rounds=7"]
SPEED = ["--set", "preprocess-tags=false"]


@pytest.mark.parametrize("limit, answer", [(1, "unsat"), (2, "sat")])
def test_a_verdict_is_found_only_under_the_options_that_can_change_it(cache, limit, answer):
    script = f"(declare-const x Int)(assert (< 0 x {limit}))"
    for flags in ANSWER, [], OTHER_VALUE, OTHER_OPTION:
        assert cache.check(script, *flags) == answer
        assert cache.check(script, *flags, *SPEED) == answer + "*"


def test_lemmas_are_kept_apart_too(cache):
    cache.run(SETS.format("b"), *ANSWER)
    assert "cached-witnesses" not in cache.run(SETS.format("a")).checks[0]
    assert "cached-witnesses" in cache.run(SETS.format("a"), *ANSWER).checks[0]
