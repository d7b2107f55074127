"""A release's cache still helps, unless the epoch has been raised: then it must not.

If these fail, users lose their caches. Keys cover the list in term/operators.def, ENTRY_LAYOUT and
the way that a query is written down. Lemmas also depend on what preprocessing makes of a query.
"""

import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.cache.support import Cache
from tests.released.support import SCRIPTS, verdict_queries

QUERIES = verdict_queries()


@pytest.fixture
def trusted(facts, current):
    return facts["epoch"] == current["epoch"]


@pytest.fixture
def stored(release, tmp_path):
    return Cache(shutil.copy(release / "cache.db", tmp_path))


@pytest.fixture
def empty(tmp_path):
    return Cache(tmp_path / "empty.db")


def keys(cache):
    with closing(sqlite3.connect(cache.path)) as database:
        return set(database.execute("SELECT key FROM entries"))


@pytest.mark.parametrize("name", QUERIES)
def test_a_verdict_is_found_under_its_key_with_its_model(name, facts, trusted, stored, empty):
    before = keys(stored)
    result = stored.run(QUERIES[name])
    assert (result.output.split()[0], result.warnings) == (name.split("-")[1], [])
    assert (result.cached, empty.run(QUERIES[name]).cached) == ([trusted], [False])
    if trusted:
        assert result.output == facts["outputs"][name]
        assert keys(stored) == before and keys(empty) & before


def search(cache, name, *flags):
    result = cache.run((SCRIPTS / f"lessons/{name}-edited.smt2").read_text(), *flags)
    assert (result.output, result.cached, result.warnings) == ("unsat\n", [False], [])
    return result.checks[0]


@pytest.mark.parametrize("name", ["sets", "allocator"])
@pytest.mark.parametrize("layer", ["witnesses", "arrangements"])
def test_an_edited_query_takes_from_each_layer(name, layer, trusted, stored):
    assert (int(search(stored, name).get(f"cached-{layer}", 0)) > 0) == trusted


def test_learned_clauses_save_conflicts(trusted, stored, empty):
    warm, cold = (int(search(cache, "allocator")["conflicts"]) for cache in (stored, empty))
    assert (warm < cold / 4) == trusted
