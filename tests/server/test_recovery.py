"""Concurrency, cancellation, timeouts and dead workers."""

import os
import signal
import time

import pytest

from tests.server.support import CHECK_HARD, HARD, Session, eventually, process_state, request

CONTRADICTION = "(declare-const p Bool)(assert p)(assert (not p))(check-sat)"
LONG_TO_READ = "(declare-const x Bool)" + "(assert (or x (not x) (and x x)))" * 150000


def least_delay(attempt, bound):
    """The best of some attempts, so that a busy machine does not decide."""
    delays = []
    while len(delays) < 8 and min(delays, default=bound) >= bound:
        delays.append(attempt())
    return min(delays)


def test_one_client_is_served_while_another_checks(start):
    daemon = start("--jobs", 1)
    busy, other = daemon.connect(), daemon.connect()
    id = busy.open(HARD).start_hard_check()
    assert other.call("solve", script=CONTRADICTION)["output"] == "unsat\n"
    assert busy.call("solve", script=CONTRADICTION)["output"] == "unsat\n"
    busy.cancel(id)
    assert busy.error(id).code == -32800


def test_no_more_than_jobs_run_and_all_get_turns(start):
    daemon = start("--jobs", 1)
    greedy, modest = daemon.connect(), daemon.connect()
    for client in greedy, greedy, greedy, modest:
        client.open(HARD).start_hard_check()
    stats = daemon.stats()
    assert (stats["running"], stats["suspended"]) == (1, 3)
    eventually(lambda: [process_state(pid) for pid in daemon.workers()].count("T") == 3)


def test_a_quick_query_gets_through_when_long_ones_want_every_worker(start):
    daemon = start("--jobs", 1, "--max-workers", 3)
    greedy, other = daemon.connect(), daemon.connect()
    ids = [greedy.send("solve", script=HARD + CHECK_HARD) for _ in range(8)]
    eventually(lambda: daemon.stats()["workerStarts"] >= 8)
    assert other.call("solve", script=CONTRADICTION)["output"] == "unsat\n"
    assert daemon.stats()["workers"] <= 3
    for id in ids:
        greedy.cancel(id)
    assert {greedy.error(id).code for id in ids} == {-32800}


def test_more_busy_sessions_than_workers_are_not_rebuilt_for_every_request(start):
    daemon = start("--jobs", 1, "--max-workers", 2)
    sessions = [daemon.connect().open("(assert false)") for _ in range(6)]
    batches = [[request(n, "session.check", session=s.id) for n in range(200)] for s in sessions]
    for session, batch in zip(sessions, batches):
        session.connection.write(batch)
    for session in sessions:
        assert {reply["result"]["status"] for reply in session.connection.read()} == {"unsat"}
    assert daemon.stats()["replays"] < 600


def test_a_parked_script_is_finished_later(start):
    client = start("--jobs", 1, "--max-workers", 2).connect()
    script = f'(echo "once"){HARD}{CHECK_HARD}(assert false)(check-sat)'
    ids = [client.send("solve", script=script, maxConflicts=1500) for _ in range(4)]
    assert {client.result(id)["output"] for id in ids} == {'"once"\nunknown\nunsat\n'}


def test_cancellation_takes_under_100_ms_and_keeps_the_worker(daemon, client):
    session = client.open(HARD)

    def attempt():
        id = session.start_hard_check()
        began = time.monotonic()
        client.cancel(id)
        assert client.error(id).code == -32800
        return time.monotonic() - began

    assert least_delay(attempt, 0.04) < 0.1
    assert session.check("(not hard)") == "sat"


def test_cancelling_a_queued_request_leaves_the_others(client):
    session = client.open(HARD)
    running = session.start_hard_check()
    queued, last = session.send("assert", term="false"), session.send("check", assumptions=["h0"])
    client.cancel(queued)
    assert client.error(queued).code == -32800
    session.send("close")
    client.cancel(last)
    assert client.error(last).code == -32800 and running not in client.replies


def test_cancelling_a_script_undoes_it(client):
    session = client.open(HARD)
    before = session.export()
    script = f"(push)(assert h0){CHECK_HARD}(assert false)"
    client.cancel(id := client.start_checking("session.run", session=session.id, script=script))
    assert client.error(id).code == -32800
    assert session.export() == before
    assert session.check("(not hard)", "(not h0)") == "sat"


def test_cancellation_holds_while_a_script_is_read(daemon, client):
    session = client.open()
    id = session.send("run", script=LONG_TO_READ)
    eventually(lambda: daemon.stats()["running"])
    client.cancel(id)
    assert client.error(id).code == -32800
    assert (session.export(), session.check()) == ("", "sat")


def test_a_timeout_is_met_within_100_ms(client):
    session = client.open(HARD)

    def attempt():
        began = time.monotonic()
        result = session.call("check", assumptions=["hard"], timeoutMs=50)
        assert (result["status"], result["reason"]) == ("unknown", "timeout")
        return time.monotonic() - began

    assert 0.05 <= least_delay(attempt, 0.15) < 0.15
    assert session.check("(not hard)") == "sat"


def test_a_script_goes_on_after_its_check_timed_out(client):
    session = client.open(HARD)
    script = f"(push){CHECK_HARD}(check-sat)(get-info :reason-unknown)(pop)"
    assert session.run(script, timeoutMs=50) == "unknown\nunknown\n(:reason-unknown timeout)\n"
    script = f"{CHECK_HARD}(check-sat-assuming (false))"
    assert session.run(script, checkTimeoutMs=100) == "unknown\nunsat\n"


def test_a_timeout_holds_while_a_script_is_read(client):
    result = client.call("solve", script=LONG_TO_READ + "(check-sat)(check-sat)", timeoutMs=1)
    assert (result["output"], result["interrupted"]) == ("unknown\nunknown\n", "timeout")
    session = client.open()
    error = session.fails("run", script=LONG_TO_READ + "(assert false)", timeoutMs=1)
    assert (error.code, error.data) == (1004, {"limit": "--max-time"})
    assert (session.export(), session.check()) == ("", "sat")


def test_short_timeouts_and_cancellations_make_headway_through_a_rebuild(client):
    script = "".join(f"(push)(declare-const p{n} Bool)" for n in range(15000))
    script += "(assert p14999)"  # slow to rebuild, but quick to check
    copy = Session(client, client.open(script).call("fork")["session"])
    for _ in range(10):
        id = copy.send("check")
        time.sleep(0.001)
        client.cancel(id)
        client.reply(id)
    eventually(lambda: copy.check("(not p14999)", timeoutMs=20) == "unsat")
    assert copy.call("pop") == {"depth": 14999}


def test_a_waiting_check_times_out(start):
    client = start("--jobs", 1, "--max-workers", 2).connect()
    sessions = [client.open(HARD) for _ in range(4)]
    ids = [session.send("check", assumptions=["hard"], timeoutMs=150) for session in sessions]
    assert {client.result(id)["reason"] for id in ids} == {"timeout"}


@pytest.mark.parametrize("how", ["cancel", "timeout"])
def test_a_worker_that_does_not_respond_is_killed(start, how):
    daemon = start()
    client = daemon.connect()
    session = client.open("(declare-const p Bool)(assert p)")
    stuck = daemon.signal_workers(signal.SIGSTOP)
    id = session.send("check", timeoutMs=20 if how == "timeout" else 0)
    if how == "cancel":
        eventually(lambda: daemon.stats()["running"])
        client.cancel(id)
        assert client.error(id).code == -32800
    else:
        assert client.result(id)["reason"] == "timeout"
    assert daemon.stats()["workerKills"] == 1
    for pid in set(stuck) & set(daemon.workers()):
        os.kill(pid, signal.SIGCONT)
    assert session.check("(not p)") == "unsat"


def test_a_killed_worker_costs_one_unknown(start):
    daemon = start()
    client = daemon.connect()
    session = client.open(HARD + "(push)(assert h0)")
    id = session.start_hard_check()
    daemon.kill_workers()
    result = client.result(id)
    assert (result["status"], result["reason"]) == ("unknown", "crash")
    assert session.run("(get-info :reason-unknown)") == "(:reason-unknown crash)\n"
    assert session.check("(not h0)") == "unsat"
    assert session.call("pop") == {"depth": 0}
    assert session.check("(not hard)", "(not h0)") == "sat"


@pytest.mark.parametrize("method", ["solve", "session.run"])
def test_a_script_goes_on_after_its_worker_is_killed(start, method):
    daemon = start()
    client = daemon.connect()
    session = client.open()
    script = f"{HARD}(push)(assert h0)(check-sat-assuming ((not h0))){CHECK_HARD}"
    script += "(check-sat-assuming ((not h0)))(pop)(assert (not hard))(check-sat)"
    id = client.start_checking(method, conflicts=10, session=session.id, script=script)
    daemon.kill_workers()
    result = client.result(id)
    assert result["output"] == "unsat\nunknown\nunsat\nsat\n"
    assert [check.get("reason") for check in result["checks"]] == [None, "crash", None, None]
    if method == "session.run":
        assert session.export().endswith(")))\n(assert (not hard))\n")


def test_a_worker_that_dies_between_requests_costs_nothing(start):
    daemon = start()
    session = daemon.connect().open("(declare-const p Bool)(assert p)(check-sat)")
    daemon.kill_workers()
    assert session.values("p") == ["true"]
    assert session.check("(not p)") == "unsat"


def test_an_idle_session_gives_up_its_worker_and_comes_back(start):
    daemon = start("--idle-time", 1)
    session = daemon.connect().open("(declare-const p Bool)(push)(assert p)(check-sat)")

    def was_rebuilt():
        time.sleep(0.02)
        assert session.values("p") == ["true"]
        return daemon.stats()["replays"]

    eventually(was_rebuilt)
    assert session.call("pop") == {"depth": 0}
