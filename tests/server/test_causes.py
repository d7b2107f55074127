"""An error or an unknown gives its true cause, and the counters count everything."""

import json
import signal

from tests.server.support import CHECK_HARD, HARD, WIDE, request

LONG_TO_READ = "(declare-const x Bool)" + "(assert (or x (not x) (and x x)))" * 100000


def test_asking_for_a_value_many_times_does_not_lose_the_model(start):
    daemon = start("--no-cache")
    session = daemon.connect().open(WIDE)
    value, = {session.values("x")[0] for _ in range(20)}
    assert daemon.stats()["heldBytes"] < 4000000
    daemon.kill_workers()
    assert session.values("x") == [value]


def test_a_rebuilt_solver_does_not_deny_a_check_that_was_unknown(start):
    daemon = start()
    session = daemon.connect().open(HARD)
    assert session.check("hard", maxConflicts=10) == "unknown"
    before = session.fails("core").message, session.run("(get-unsat-core)")
    daemon.kill_workers()
    assert (session.fails("core").message, session.run("(get-unsat-core)")) == before
    session.call("push")
    assert "not been checked" in session.fails("core").message


def test_a_timeout_in_the_wait_for_a_core(start):
    """A cancelled request is not suspended, so while its worker is stopped it keeps the slot."""
    daemon = start("--jobs", 1)
    client = daemon.connect()
    session, other = client.open("(push)"), client.open(HARD)
    id = other.start_hard_check()
    daemon.signal_workers(signal.SIGSTOP)
    cancel = {"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": id}}
    late = request("late", "session.push", session=session.id, timeoutMs=1)
    client.write(json.dumps(cancel) + "\n" + json.dumps(late))
    error = client.error("late")
    daemon.signal_workers(signal.SIGCONT)
    assert (error.code, error.data) == (1004, {"limit": "--jobs"})
    assert "waited for a core" in error.message and "--max-time" not in error.message


def test_a_timeout_in_a_rebuild(start):
    daemon = start()
    session = daemon.connect().open(LONG_TO_READ)
    daemon.kill_workers()
    error = session.fails("push", timeoutMs=20)
    assert (error.code, error.data) == (1004, {"limit": "timeoutMs"})
    assert "rebuilt" in error.message and "--max-time" not in error.message
    assert session.call("push") == {"depth": 1}


def test_the_checks_of_solve_are_counted(start):
    daemon = start()
    client = daemon.connect()
    script = f"(check-sat){HARD}{CHECK_HARD}(check-sat)(assert false)(check-sat)"
    assert client.call("solve", script=script, maxConflicts=300)["output"].split() == [
        "sat", "unknown", "sat", "unsat"
    ]
    id = client.start_checking("solve", script=HARD + CHECK_HARD)
    daemon.kill_workers()
    client.result(id)
    stats = daemon.stats()
    assert [stats[name] for name in ("checks", "sat", "unsat", "unknown")] == [5, 2, 1, 2]
