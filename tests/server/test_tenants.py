"""Each tenant has a share of everything, and a greedy one leaves room for the others."""

import http.client
import json
import sqlite3
from contextlib import closing

import pytest

from tests.server.support import (
    CHECK_HARD, HARD, WIDE, RpcError, Session, assert_names, eventually, frame, is_sanitized,
    request,
)
from tests.server.test_durable import change, write_version_1

LINE = "(assert true)\n"
LARGE = "(assert (or" + " true" * 60000 + "))"


def until_refused(action, flag):
    """How often it succeeded."""
    for count in range(1000):
        try:
            action()
        except RpcError as error:
            assert_names(error, flag)
            return count
    raise AssertionError("it was never refused")


def test_a_refusal_is_named_logged_and_counted(tenants):
    daemon, red, blue = tenants("--max-tenant-sessions", 2, "--metrics", "tcp:127.0.0.1:0")
    client, other = red(), blue()
    assert until_refused(client.open, "--max-tenant-sessions") == 2
    assert_names(red().fails("session.open"), "--max-tenant-sessions")
    other.open(LINE)
    event = daemon.events("limit-reached")[0]
    assert (event["tenant"], event["limit"]) == ("red", "--max-tenant-sessions")
    mine, theirs = (c.call("server.stats")["tenant"] for c in (client, other))
    assert (mine["sessions"], mine["refusals"]) == (2, {"--max-tenant-sessions": 2})
    assert (theirs["sessions"], theirs["journalBytes"], theirs["refusals"]) == (1, len(LINE), {})
    port = daemon.events("serving-metrics")[0]["address"].rpartition(":")[2]
    with closing(http.client.HTTPConnection("127.0.0.1", int(port))) as scraper:
        scraper.request("GET", "/metrics")
        lines = scraper.getresponse().read().decode().splitlines()
    assert 'decorum_tenant_refusals_total{tenant="red",limit="--max-tenant-sessions"} 2' in lines
    assert 'decorum_tenant_sessions{tenant="blue"} 1' in lines


def test_each_tenant_may_have_half_of_what_the_others_leave(tenants, tokens):
    daemon, red, blue = tenants("--max-sessions", 16)
    assert red().call("server.hello")["limits"]["maxTenantSessions"] == 8
    clients = red(), blue(), daemon.connect(token=tokens.add("green"))
    assert [until_refused(c.open, "--max-tenant-sessions") for c in clients] == [8, 4, 2]


def test_a_single_tenant_may_have_everything(start, tokens):
    token, _ = tokens.add("red"), tokens.add("red")
    client = start("--tokens", tokens.path, "--max-sessions", 16).connect(token=token)
    assert until_refused(client.open, "--max-sessions") == 16


@pytest.mark.parametrize("flags", [("--max-connections", 6), ("--max-tenant-connections", 3)])
def test_connections(tenants, flags):
    daemon, red, blue = tenants(*flags)
    assert until_refused(red, "--max-tenant-connections") == 3
    assert daemon.connections[-1].is_closed()
    other = blue()
    daemon.connections[0].close()
    eventually(lambda: other.call("server.stats")["connections"] == 3)
    red()


@pytest.mark.parametrize("flag, lines", [("--max-journals", 8), ("--max-tenant-journals", 4)])
def test_journals(tenants, flag, lines):
    _, red, blue = tenants(flag, lines * len(LINE))
    session = red().open()
    assert until_refused(lambda: session.run(LINE), "--max-tenant-journals") == 4
    assert_names(session.fails("fork"), "--max-tenant-journals")
    blue().open(LINE)
    session.run("(reset)")
    session.run(LINE)


def test_durable_changes_that_wait_for_the_disk_together_cannot_pass_a_limit(start):
    client = start("--max-journals", 4 * len(LINE), "--jobs", 2).connect()
    sessions = [client.open("(check-sat)", durable=True) for _ in range(12)]
    client.write([request(0, "session.run", session=s.id, script=LINE) for s in sessions])
    assert sum("result" in reply for reply in client.read()) == 4


@pytest.mark.parametrize("flags", [("--max-disk", 2), ("--max-tenant-disk", 1)])
def test_disk(tenants, flags):
    _, red, blue = tenants(*flags)
    session = red().open("(push)", durable=True)
    assert until_refused(lambda: session.run(LARGE), "--max-tenant-disk") == 3
    assert_names(session.fails("fork", durable=True), "--max-tenant-disk")
    session.call("fork")
    blue().open(LARGE, durable=True)
    session.call("pop")
    assert session.connection.call("server.stats")["tenant"]["diskBytes"] < 1000
    session.run(LARGE)


def disk_used(daemon):
    return sum(path.stat().st_size for path in daemon.state.glob("sessions.db*"))


@pytest.mark.parametrize("released", [False, True], ids=["new", "released"])
def test_closed_sessions_give_their_disk_back(prepare, released):
    daemon = prepare("--no-cache")
    if released:
        write_version_1(daemon, {"a" * 32: [change(1, text=b"(assert false)")]})
    client = daemon.start().connect()
    first = client.open(LARGE, durable=True)
    ids = [first.call("fork", durable=True)["session"] for _ in range(20)]
    assert disk_used(daemon) > 6000000
    for id in ids:
        Session(client, id).call("close")
    assert disk_used(daemon) < 1500000
    daemon.kill()
    with closing(sqlite3.connect(daemon.state / "sessions.db")) as database:
        assert database.execute("SELECT count(*) FROM sessions").fetchone() == (1 + released,)


def test_stored_sessions_open_whatever_the_limits_are_now(prepare):
    lowest = ["--max-tenant-" + name for name in ("sessions", "journals", "disk")]
    daemon = prepare(*(f"{flag}=1" for flag in lowest), "--max-daemon-memory", 2)
    rows = [change(1, text=b"(assert false)") + change(3, 1) + change(1, text=LARGE.encode())]
    ids = [f"{n:032x}" for n in range(10)]
    write_version_1(daemon, dict.fromkeys(ids, rows))
    client = daemon.start().connect()
    for id in ids:
        session = Session(client, id)
        assert session.call("attach") == {"depth": 1}
        assert (session.check(), session.call("pop")) == ("unsat", {"depth": 0})
    assert_names(client.fails("session.open"), "--max-tenant-sessions")


@pytest.mark.parametrize("flags", [("--max-daemon-memory", 48), ("--max-tenant-memory", 128)])
def test_memory_of_sessions(tenants, flags):
    _, red, blue = tenants(*flags)
    session = red().open(WIDE)
    session.call("model")
    assert 4 < until_refused(lambda: session.call("fork"), "--max-tenant-memory") < 64
    assert len(blue().open(WIDE).values("x")[0]) > 1000000


@pytest.mark.parametrize("flag", ["--max-tenant-memory", "--max-total-memory"])
def test_memory_of_solvers(start, tokens, flag):
    red = tokens.add("red")
    limit = 128 if is_sanitized() else 24
    daemon = start("--tokens", tokens.path, "--no-cache", "--max-memory", 2000, flag, limit)
    client = daemon.connect(token=red)
    session = client.open("(declare-const x (_ BitVec 4096))(declare-const y (_ BitVec 4096))")
    huge = "(= (bvmul x y x) (bvudiv (bvnot y) x) (_ bv1234567 4096))"
    result = session.call("check", assumptions=[huge])
    assert (result["status"], result["reason"]) == ("unknown", "memout")
    assert flag in result["detail"] and daemon.events("limit-reached")[0]["limit"] == flag
    assert session.check() == "sat"


def test_cores_are_shared_by_tenant_first(tenants):
    """The shares are read from the daemon's own count, and not from a clock here."""
    _, red, blue = tenants("--jobs", 1)
    greedy, modest = [red() for _ in range(10)], blue()
    for client in greedy:
        client.send("solve", script=HARD + CHECK_HARD)
    modest.send("solve", script=HARD + CHECK_HARD)

    def run_times():
        return [c.call("server.stats")["tenant"]["runMs"] for c in (greedy[0], modest)]

    eventually(lambda: sum(run_times()) > 800)
    many, one = run_times()
    assert one > many / 2


def test_a_greedy_tenant_does_not_take_the_worker_of_a_modest_one(tenants):
    _, red, blue = tenants("--jobs", 1, "--max-workers", 6)
    greedy, modest = red(), blue()
    session = modest.open(LINE)
    for _ in range(12):
        greedy.open(LINE)
    for _ in range(12):
        greedy.send("solve", script=HARD + CHECK_HARD)
    eventually(lambda: modest.call("server.stats")["workerStarts"] > 11)
    assert session.check() == "sat"
    stats = modest.call("server.stats")
    assert stats["replays"] == 0 and stats["workers"] <= 6


def is_served_in_the_middle(batch, greedy, modest, answers):
    """The daemon's count of requests tells how far it had got when it served the modest tenant."""
    before = modest.call("server.stats")["requests"]
    greedy.write(batch)
    seen = []

    def is_done():
        own = before + 1 + len(seen)
        seen.append(modest.call("server.stats")["requests"] - own)
        return seen[-1] == answers

    eventually(is_done)
    return any(0 < served < answers for served in seen)


def test_another_tenant_is_served_in_the_middle_of_a_long_batch(tenants):
    _, red, blue = tenants()
    batch = [{"jsonrpc": "2.0", "method": "rpc.discover"}] * 8000
    assert is_served_in_the_middle(batch, red(), blue(), len(batch))


def test_another_tenant_is_served_while_a_long_queue_is_cancelled(tenants):
    _, red, blue = tenants()
    greedy, modest = red(), blue()
    session = greedy.open(HARD)
    session.start_hard_check()
    ids = range(1000, 17000)
    checks = [request(n, "session.check", session=session.id) for n in ids]
    greedy.write("\n".join(map(json.dumps, checks)))
    greedy.call("server.hello")
    cancels = [{"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": n}} for n in ids]
    assert is_served_in_the_middle(cancels[::-1], greedy, modest, 2 * len(ids))
    assert {greedy.error(n).code for n in ids} == {-32800}


def test_of_requests_with_one_id_the_oldest_is_cancelled(client):
    session = client.open(HARD)
    running = session.start_hard_check()
    client.cancel("nothing")
    for levels in range(1, 41):
        client.write(request("same", "session.push", session=session.id, levels=levels))
    for _ in range(39):
        client.cancel("same")
    client.cancel(running)
    assert session.call("attach") == {"depth": 40}


def test_large_messages_of_one_tenant_do_not_crowd_out_those_of_another(tenants):
    _, red, blue = tenants("--max-message", 1 << 20)
    for client in [red() for _ in range(8)]:
        client.socket.sendall(frame('"' + "x" * 1000000)[:-1])
    assert client.error(None).code == 1005
    blue().call("server.hello", padding="x" * 1000000)
