import os
import subprocess

from tests.cache.support import Cache
from tests.cache.test_lemmas import SETS
from tests.server.support import BIN, eventually

FIVE = "".join(f"(declare-const {name} (Array Bool Bool))" for name in "abcde")
FIVE += "(assert (! (distinct a b c d e) :named five))"
NUMBER = "(declare-const x Int)(assert (< 6 x 8))"


def cached(client, script):
    return client.call("solve", script=script + "(check-sat)")["checks"][0]["cached"]


def stop(daemon):
    daemon.process.terminate()
    assert daemon.process.wait(60) == 0


def test_workers_share_verdicts_and_sessions_go_on_after_a_hit(start):
    daemon = start()
    first, second = daemon.connect(), daemon.connect()
    assert [first.open(script).call("check")["cached"] for script in (FIVE, NUMBER)] == [
        False, False]
    eventually(lambda: all(cached(first, script) for script in (FIVE, NUMBER)))
    refuted = second.open(FIVE.replace("five", "all") + NUMBER)
    assert refuted.call("check")["cached"]
    assert refuted.call("core")["names"] == ["all"]
    assert refuted.call("explain")["cardinalities"][0]["terms"] == list("abcde")
    satisfied = second.open(NUMBER.replace("x", "y"))
    assert satisfied.call("check")["cached"] and satisfied.values("y") == ["7"]


def test_counters_and_clearing(start):
    daemon = start()
    client = daemon.connect()
    for script in (SETS.format("b"), SETS.format("b"), SETS.format("a")):
        client.call("solve", script=script)
    assert daemon.stats()["cache"] == {"verdicts": {"hits": 1, "misses": 2},
                                       "witnesses": {"hits": 1, "misses": 1},
                                       "arrangements": {"hits": 1, "misses": 1}}
    assert [cached(client, FIVE), cached(client, FIVE)] == [False, True]
    assert client.call("cache.clear") == {}
    assert [cached(client, FIVE), cached(client, FIVE)] == [False, True]


def test_it_survives_a_restart(start):
    daemon = start()
    assert not cached(daemon.connect(), FIVE)
    stop(daemon)
    assert cached(daemon.start().connect(), FIVE)


def test_the_file_may_be_removed_while_workers_have_it_open(start):
    daemon = start()
    client = daemon.connect()
    assert client.open(NUMBER).check() == "sat"
    assert [cached(client, FIVE), cached(client, FIVE)] == [False, True]
    (daemon.state / "cache.db").unlink()
    assert [cached(client, FIVE), cached(client, FIVE)] == [False, True]
    assert not daemon.events("cache-trouble")


def test_no_cache(start):
    daemon = start("--no-cache")
    client = daemon.connect()
    assert [cached(client, FIVE), cached(client, FIVE)] == [False, False]
    assert client.call("cache.clear") == {}
    assert not list(daemon.state.glob("cache*"))


def test_tenants_have_their_own(start, tmp_path):
    def add(name):
        command = [BIN / "decorumd", "token", "add", name, "--tokens", tmp_path / "tokens"]
        return subprocess.check_output(command, text=True).strip()

    tokens = [add("ann"), add("..")]
    daemon = start("--tokens", tmp_path / "tokens")
    ann, other = (daemon.connect(token=token) for token in tokens)
    assert [cached(client, FIVE) for client in (ann, other, ann, other)] == [
        False, False, True, True]
    other.call("cache.clear")
    assert [cached(client, FIVE) for client in (ann, other)] == [True, False]
    assert sorted(path.name for path in daemon.state.glob("cache*.db")) == [
        "cache-...db", "cache-ann.db"]


def test_a_named_file_is_whole_after_the_exit_and_serves_the_command(start, tmp_path):
    daemon = start("--cache", tmp_path / "kept")
    cached(daemon.connect(), FIVE)
    stop(daemon)
    assert os.listdir(tmp_path) == ["kept"]
    assert Cache(tmp_path / "kept").check(FIVE) == "unsat*"


def test_trouble_is_logged(start, tmp_path):
    (tmp_path / "notes").write_text("not a cache" * 100)
    daemon = start("--cache", tmp_path / "notes")
    assert not cached(daemon.connect(), FIVE)
    assert "not a cache" in eventually(lambda: daemon.events("cache-trouble"))[0]["cause"]
    stop(daemon)
    assert (tmp_path / "notes").read_text() == "not a cache" * 100


def test_a_model_that_was_seen_comes_back_after_its_worker_is_gone(start):
    daemon = start()
    session = daemon.connect().open(
        "(declare-const a (Array Int Int))(declare-const i Int)(declare-const j Int)"
        "(assert (> (select a i) (select a j) (select a 5) i j 7))(check-sat)")
    model = {entry["name"]: entry["value"] for entry in session.call("model")["model"]}
    daemon.kill_workers()
    assert session.values("a", "i") == [model["a"], model["i"]]
