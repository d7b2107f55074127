"""The solver's options, given with session.open and solve."""

import pytest

from tests.server.support import CHECK_HARD, HARD, Session

OPTIONS = {"random-seed": 7, "minimal-unsat-cores": True, "verbosity": "3", "timeout": None}
ASK = "(get-option :random-seed)(get-option :minimal-unsat-cores)(get-option :verbosity)"
GIVEN, USUAL = "7\ntrue\n3\n", "0\nfalse\n0\n"


def test_they_hold_for_one_solve(client):
    assert client.call("solve", script=ASK, options=OPTIONS)["output"] == GIVEN
    assert client.call("solve", script=ASK)["output"] == USUAL
    budget = {"reproducible-resource-limit": 10}
    result = client.call("solve", script=HARD + CHECK_HARD, options=budget)
    assert result["checks"][0]["reason"] == "budget"


def test_they_survive_a_reset_a_rebuild_a_fork_and_a_restart(start):
    daemon = start()
    client = daemon.connect()
    session = client.open("(set-option :random-seed 9)", options=OPTIONS, durable=True)
    daemon.kill_workers()
    assert session.run(ASK) == GIVEN.replace("7", "9")
    assert session.run("(reset)" + ASK) == GIVEN
    daemon.kill_workers()
    copy = Session(client, session.call("fork", durable=True)["session"])
    assert (session.run(ASK), copy.run(ASK), client.open().run(ASK)) == (GIVEN, GIVEN, USUAL)
    assert client.call("solve", script=copy.export() + ASK)["output"] == GIVEN
    daemon.kill()
    client = daemon.start().connect()
    for id in session.id, copy.id:
        Session(client, id).call("attach")
        assert Session(client, id).run(ASK + "(reset)" + ASK) == 2 * GIVEN


def test_a_script_that_loses_its_worker_keeps_them(start):
    daemon = start()
    client = daemon.connect()
    id = client.start_checking("solve", script=HARD + CHECK_HARD + ASK, options=OPTIONS)
    daemon.kill_workers()
    assert client.result(id)["output"] == "unknown\n" + GIVEN


@pytest.mark.parametrize("method", ["solve", "session.open"])
@pytest.mark.parametrize(
    "name, value",
    [
        ("no-such-option", 1),
        ("", 1),
        ("random-seed 1)(assert false", 1),
        ("random-seed", "1)(assert false"),
        ("random-seed", -1),
        ("random-seed", 1.5),
        ("random-seed", 1 << 32),
        ("random-seed", True),
        ("random-seed", [1]),
        ("minimal-unsat-cores", "yes"),
    ],
)
def test_a_bad_one_is_named(client, method, name, value):
    error = client.fails(method, script="", keepGoing=True, options={"verbosity": 1, name: value})
    assert error.code == -32602 and error.message.startswith(f"options: {name} cannot be set")
    assert client.call("session.list") == {"sessions": []}


def test_too_many_are_refused(client):
    assert "64 KiB" in client.fails("session.open", options={"x" * 70000: 1}).message
