"""Whatever happens to the file, the answers stay."""

import ctypes
import os
import resource
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing
from random import Random

import pytest

from tests.cache.comparison import Comparison, STATS, run
from tests.random.profiles import PROFILES

UNSAT = "(declare-const x Int)(assert (< 0 x 1))"
SAT = "(declare-const x Int)(assert (< 0 x 2))"
BOTH = f"{UNSAT}(check-sat)(reset){SAT}(check-sat)"

# Raise it for a longer run than the test suite has time for.
ROUNDS = int(os.environ.get("DECORUM_CACHE_ROUNDS", 12))


def query(cache, sql):
    with closing(sqlite3.connect(cache.path)) as database, database:
        return database.execute(sql).fetchall()


def warning(cache, **options):
    result = cache.run(BOTH, **options)
    assert result.output == "unsat\nsat\n" and len(result.warnings) == 1
    assert result.warnings[0].startswith("decorum: warning: the cache ")
    return result.warnings[0]


def test_it_is_one_file_with_a_version(cache):
    cache.check(SAT)
    assert os.listdir(cache.path.parent) == ["cache"]
    assert query(cache, "PRAGMA user_version") == [(1,)]


def test_a_newer_format_is_left_untouched(cache):
    cache.run(BOTH)
    query(cache, "PRAGMA user_version = 2")
    before = cache.path.read_bytes()
    assert "newer format" in warning(cache)
    assert cache.path.read_bytes() == before and os.listdir(cache.path.parent) == ["cache"]


@pytest.mark.parametrize("database", [False, True])
def test_another_file_is_left_untouched(cache, database):
    if database:
        query(cache, "CREATE TABLE entries (mine)")
    else:
        cache.path.write_text(SAT * 100)
    before = cache.path.read_bytes()
    assert "not a cache" in warning(cache)
    assert cache.path.read_bytes() == before


def test_a_damaged_entry_is_replaced(cache):
    cache.run(BOTH)
    query(cache, "UPDATE entries SET bytes = zeroblob(length(bytes))")
    assert "damaged entry" in warning(cache)
    assert cache.check(UNSAT) == "unsat*"


def test_an_entry_is_of_no_use_under_another_key(cache):
    cache.check(SAT)
    (key,), = query(cache, "SELECT hex(key) FROM entries ORDER BY id LIMIT 1")
    query(cache, "DELETE FROM entries")
    cache.check(UNSAT)
    query(cache, f"UPDATE entries SET key = x'{key}' WHERE id = (SELECT min(id) FROM entries)")
    assert "damaged entry" in warning(cache)


def test_a_damaged_file_is_made_anew(cache):
    cache.run(BOTH)
    whole = cache.path.read_bytes()
    cache.path.write_bytes(whole[:4096] + b"\xff" * (len(whole) - 4096))
    assert "is damaged" in warning(cache)
    assert cache.check(SAT) == "sat*"


def test_a_locked_file(cache):
    cache.check(UNSAT)
    with closing(sqlite3.connect(cache.path)) as database:
        database.execute("BEGIN EXCLUSIVE")
        assert "locked" in warning(cache)
        assert cache.run(BOTH).cached == [True, False]


def test_a_read_only_file(cache):
    cache.check(UNSAT)
    whole = bytearray(cache.path.read_bytes())
    whole[18] = 3  # SQLite's own mark of a file that may only be read, which binds root too
    cache.path.write_bytes(whole)
    assert "read-only" in warning(cache)
    assert cache.path.read_bytes() == whole


def obey_permissions():
    """Root writes anywhere, unless it gives up the capability for that."""
    pr_capbset_drop, cap_dac_override = 24, 1
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(pr_capbset_drop, cap_dac_override, 0, 0, 0) == 0


@pytest.mark.parametrize("mode", [0o444, 0o644])
@pytest.mark.parametrize("name, linked", [("cache", False), ("a %41?b#é", False), ("cache", True)])
def test_a_read_only_folder_gives_hits(cache, tmp_path, mode, name, linked):
    folder = tmp_path / "folder"
    folder.mkdir()
    cache.path = folder / name
    cache.check(UNSAT)
    before = cache.path.read_bytes()
    cache.path.chmod(mode)
    folder.chmod(0o555)
    if linked:
        cache.path = tmp_path / "link"
        cache.path.symlink_to(folder / name)
    assert cache.run(BOTH, preexec_fn=obey_permissions).cached == [True, False]
    assert "read-only" in warning(cache, preexec_fn=obey_permissions)
    assert cache.path.read_bytes() == before and os.listdir(folder) == [name]


def test_a_reader_in_a_read_only_folder_sees_what_the_owner_adds(cache):
    cache.check(UNSAT)
    cache.path.parent.chmod(0o555)
    with subprocess.Popen(cache.command(), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True, preexec_fn=obey_permissions) as reader:
        reader.stdin.write(f"{UNSAT}(check-sat)\n")
        reader.stdin.flush()
        assert reader.stdout.readline() == "unsat\n"
        cache.path.parent.chmod(0o755)
        cache.check(SAT)
        cache.path.parent.chmod(0o555)
        output, stats = reader.communicate(f"(reset){SAT}(check-sat)")
    assert output == "sat\n" and stats.count(":cached ") == 2


def test_a_missing_file_in_a_read_only_folder(cache):
    cache.path.parent.chmod(0o555)
    assert "cannot be used" in warning(cache, preexec_fn=obey_permissions)


def test_a_file_that_cannot_grow(cache):
    warning(cache, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    cache.run(BOTH)
    assert cache.check(SAT) == "sat*"


def test_a_missing_folder_and_a_name_that_stays_text(cache):
    cache.path = cache.path.parent / "no\x1b[2Jwhere" / "cache"
    assert "\x1b" not in warning(cache)


def test_the_least_recently_used_entries_make_room(cache):
    def large(number):
        return f"(declare-const x (_ BitVec 200000))(assert (= x (bvnot (_ bv{number} 200000))))"

    for number in range(0, 60, 6):
        script = "".join(f"{large(n)}(check-sat)(reset)" for n in [0, *range(number, number + 6)])
        assert cache.run(script, "--max-cache", "1").cached[0] == (number > 0)
    assert 2**19 < cache.path.stat().st_size < 1.5 * 2**20
    assert [cache.check(large(n)) for n in (0, 59, 1)] == ["sat*", "sat*", "sat"]


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """Random scripts with their near misses, and their answers without a cache."""
    comparison = Comparison(tmp_path_factory.mktemp("unused"), list(PROFILES))
    texts = [text for seed in range(19) for text in comparison.family(seed, 2)]
    return texts, answers(texts)


def answers(texts, *flags):
    return [check[0] for output in run(texts, *flags) for check in STATS.findall(output)]


def test_flipped_bytes_never_change_an_answer(cache, scripts):
    texts, expected = scripts
    whole = cache.path.with_name("whole")
    answers(texts, "--cache", whole)
    rng = Random(1)
    for _ in range(ROUNDS):
        data = bytearray(whole.read_bytes())
        for _ in range(rng.choice([1, 10, 100, 1000])):
            data[rng.randrange(rng.choice([len(data)] * 999 + [200]))] ^= 1 << rng.randrange(8)
        shutil.rmtree(cache.path, ignore_errors=True)
        cache.path.mkdir()
        (cache.path / "flipped").write_bytes(data)
        assert answers(texts, "--cache", cache.path / "flipped") == expected


def test_killed_writers_never_change_an_answer(cache, scripts):
    texts, expected = scripts
    rng = Random(1)
    for _ in range(ROUNDS):
        writers = [subprocess.Popen(cache.command(), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                    stderr=subprocess.DEVNULL, text=True) for _ in range(3)]
        for writer in writers:
            writer.stdin.write(rng.choice(texts))
            writer.stdin.flush()
        for writer in writers:
            # It writes as soon as it has answered.
            next(line for line in writer.stdout if "end of script" in line)
            time.sleep(rng.choice([0, 0.0005]) * rng.random())
            writer.kill()
            writer.communicate()
        if rng.random() < 0.3:
            assert answers(texts, "--cache", cache.path) == expected
            query(cache, "DELETE FROM entries")
    assert answers(texts, "--cache", cache.path) == expected
    assert query(cache, "PRAGMA integrity_check") == [("ok",)]
