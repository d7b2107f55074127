"""Each limit, just under and just over."""

import bisect
import json
import os
import re
import resource
import select
import signal
import socket
import subprocess

import pytest

from tests.server.support import (
    BIN, CHECK_HARD, HARD, PATIENCE, ROOT, Session, assert_names, eventually, frame,
    process_state, request,
)


def test_the_manual_lists_every_limit_with_its_unit_and_default(client):
    help = subprocess.check_output([BIN / "decorumd", "--help"], text=True).partition("Limits")[2]
    flags = re.findall(r"^  (--\S+ \S+) .*?(?:\((\d+)\))?$", help, re.M)
    manual = (ROOT / "docs/operations.md").read_text().partition("\n## Limits")[2]
    rows = dict(re.findall(r"^\| `(--\S+ \S+)` \|.*\| (.*) \|$", manual.partition("\n#")[0], re.M))
    assert len(flags) == len(client.call("server.hello")["limits"])
    assert sorted(rows) == sorted(flag for flag, _ in flags)
    units = {"": 1, "MiB": 1 << 20, "GiB": 1 << 30, "second": 1000, "minute": 60000,
             "hour": 3600000, "day": 86400000}
    for flag, default in flags:
        if default:
            number, _, unit = rows[flag].partition(" ")
            assert int(number.replace(",", "")) * units[unit.rstrip("s")] == int(default), flag


def hello_of_size(size):
    text = json.dumps(request(1, "server.hello", padding=""))
    return text.replace('""', '"' + "x" * (size - len(text)) + '"')


@pytest.mark.parametrize("headers", [False, True], ids=["lines", "headers"])
def test_message(start, headers):
    client = start("--max-message", 100000).connect(headers=headers)
    for size in 100001, 1000000:
        client.write(hello_of_size(size))
        assert_names(client.error(None), "--max-message")
    client.write(hello_of_size(100000))
    assert client.result(1)["limits"]["maxMessage"] == 100000


def test_the_default_message_limit_is_named_before_the_body_comes(daemon):
    client = daemon.connect(headers=True)
    assert client.call("server.hello")["limits"]["maxMessage"] == 64 << 20
    client.socket.sendall(b"Content-Length: %d\r\n\r\n" % ((64 << 20) + 1))
    assert_names(client.error(None), "--max-message")


def test_values_in_a_message(start):
    client = start("--max-values", 1000).connect()
    around = 6  # the request, its four members and the padding
    assert client.call("server.hello", padding=[0] * (1000 - around))
    client.send("server.hello", padding=[0] * (1001 - around))
    assert_names(client.error(None), "--max-values")


def test_connections(start):
    daemon = start("--max-connections", 2)
    first, second, third = (daemon.connect() for _ in range(3))
    assert second.call("server.stats")["connections"] == 2
    assert_names(third.fails("server.hello"), "--max-connections")
    assert third.is_closed()
    second.close()
    eventually(lambda: first.call("server.stats")["connections"] == 1)
    daemon.connect().call("server.hello")


def test_sessions(start):
    client = start("--max-sessions", 2).connect()
    first, _ = client.open(), client.open()
    assert_names(client.fails("session.open"), "--max-sessions")
    assert_names(first.fails("fork"), "--max-sessions")
    first.call("close")
    client.open()


def test_queued_requests(start):
    client = start("--max-queued", 3).connect()
    session = client.open(HARD)
    running, queued = session.send("check", assumptions=["hard"]), session.send("push")
    client.call("server.hello")
    last = session.send("push")
    assert_names(session.fails("push"), "--max-queued")
    client.cancel(running)
    assert [client.result(id)["depth"] for id in (queued, last)] == [1, 2]
    client.write([request(n, "server.hello") for n in range(3)])
    assert len(client.read()) == 3
    client.write([request(n, "server.hello") for n in range(4)])
    assert_names(client.error(None), "--max-queued")


def test_journal(start):
    script = "(push 1)\n(declare-const p Bool)\n(assert p)\n"
    session = start("--max-journal", len(script)).connect().open("(push)(declare-const p Bool)")
    assert_names(session.fails("run", script="(assert  p)"), "--max-journal")
    assert session.check("(not p)") == "sat"
    session.call("assert", term="p")
    assert session.export() == script
    assert_names(session.fails("push"), "--max-journal")
    assert session.call("pop") == {"depth": 0}
    session.run(script)


def test_all_journals_together(start):
    line = "(assert true)\n"
    daemon = start("--max-journals", 4 * len(line))
    client = daemon.connect()
    first = client.open(2 * line)
    copy = Session(client, first.call("fork")["session"])
    assert daemon.stats()["journalBytes"] == 4 * len(line)
    assert_names(first.fails("fork"), "--max-journals")
    assert_names(first.fails("assert", term="false"), "--max-journals")
    assert first.check() == "sat" and client.call("solve", script=9 * line)
    copy.call("close")
    first.run(2 * line)
    first.run("(reset)")
    assert daemon.stats()["journalBytes"] == 0


def test_reply(start):
    client = start("--max-reply", 1000).connect()
    escaped = len(json.dumps('""\n')) - 2
    assert client.call("solve", script='(echo "%s")' % ("x" * (1000 - escaped)))
    error = client.fails("solve", script='(echo "%s")' % ("x" * (1001 - escaped)))
    assert_names(error, "--max-reply")


def test_time(start):
    client = start("--max-time", 200).connect()
    assert client.call("solve", script="", timeoutMs=200)["output"] == ""
    assert_names(client.fails("solve", script="", timeoutMs=201), "--max-time")
    assert client.call("solve", script=HARD + CHECK_HARD)["checks"][0]["reason"] == "timeout"


def test_memory(start):
    daemon = start("--max-memory", 64)
    client, other = daemon.connect(), daemon.connect().open("(assert false)")
    assert_names(client.fails("session.open", memoryMb=65), "--max-memory")
    client.open(memoryMb=64)
    session = client.open("(declare-const x (_ BitVec 2048))(declare-const y (_ BitVec 2048))")
    huge = "(= (bvmul x y x) (bvudiv (bvnot y) x) (_ bv1234567 2048))"
    result = session.call("check", assumptions=[huge])
    assert (result["status"], result["reason"]) == ("unknown", "memout")
    assert (session.check(), other.check()) == ("sat", "unsat")


def test_memory_outside_a_check(client):
    script = "".join(f"(declare-const p{n} Bool)" for n in range(40000))
    result = client.call("solve", script=script + "(check-sat)", memoryMb=1)
    assert (result["checks"][0]["reason"], result["interrupted"]) == ("memout", "memout")
    session = client.open(memoryMb=1)
    assert_names(session.fails("run", script=script), "--max-memory")
    assert session.export() == ""


def test_a_small_memory_limit_does_not_outlast_its_session(start):
    """The next session's first order may be longer than that limit."""
    daemon = start()
    daemon.connect().open("(check-sat)", memoryMb=1).call("close")
    usual = resource.getrlimit(resource.RLIMIT_DATA)[1]
    workers = daemon.workers()
    eventually(lambda: {resource.prlimit(p, resource.RLIMIT_DATA)[0] for p in workers} == {usual})


def test_huge_pages_cost_a_small_session_nothing(start):
    """Neither its own, nor those of the session that had the worker before."""
    client = start("--no-cache").connect()
    for megabytes in 0, 1:
        session = client.open("(declare-const p Bool)", memoryMb=megabytes)
        assert {session.check("p") for _ in range(400)} == {"sat"}
        session.call("close")
    assert client.call("server.stats")["workerMemouts"] == 0


def test_expansion(start):
    script = "(declare-sort U 0)(declare-fun g (U) U)(define-fun f0 ((x U)) U (g x))"
    script += "".join(f"(define-fun f{n + 1} ((x U)) U (f{n} (f{n} x)))" for n in range(5))
    script += "(declare-const a U)(assert (= a (f5 a)))"

    def suffices(limit):
        command = [BIN / "decorum", f"--max-expansion={limit}"]
        return subprocess.run(command, input=script.encode(), capture_output=True).returncode == 0

    needed = bisect.bisect_left(range(1024), True, 1, key=suffices)
    assert start("--max-expansion", needed).connect().call("solve", script=script)
    error = start("--max-expansion", needed - 1).connect().fails("solve", script=script)
    assert_names(error, "--max-expansion")


@pytest.mark.parametrize(
    "flag, limit, under, over",
    [
        ("--max-width", 32, "(declare-const x (_ BitVec 32))", "(declare-const x (_ BitVec 33))"),
        ("--max-numeral", 5, "(assert (> 99999 0))", "(assert (> 100000 0))"),
    ],
    ids=["width", "numeral"],
)
def test_limits_of_the_reader(start, flag, limit, under, over):
    client = start(flag, limit).connect()
    assert client.call("solve", script=under)["errors"] == 0
    assert_names(client.fails("solve", script=over), flag)


def test_half_a_message_holds_up_no_one_and_is_dropped(start):
    daemon = start("--message-time", 150)
    idle, slow = daemon.connect(), daemon.connect()
    slow.socket.sendall(b'{"jsonrpc":')
    assert daemon.connect().call("solve", script="(check-sat)")["output"] == "sat\n"
    assert_names(slow.error(None), "--message-time")
    assert slow.is_closed()
    idle.call("server.hello")


def test_many_half_messages_cannot_fill_the_daemon(start):
    daemon = start("--max-message", 1 << 20)
    clients = [daemon.connect() for _ in range(8)]
    for client in clients:
        client.socket.sendall(b'"' + b"x" * 1000000)
    assert clients[-1].error(None).code == 1005
    daemon.connect().call("server.hello")


@pytest.mark.parametrize("method", ["rpc.discover", "session.export"])
def test_a_client_that_does_not_read_is_not_served_and_holds_up_no_one(start, method):
    daemon = start()
    deaf = daemon.connect()
    session = deaf.open("(assert (or" + " true" * 4000 + "))")
    count = 600
    deaf.socket.sendall(frame(json.dumps(request(0, method, session=session.id))) * count)
    assert daemon.connect().call("solve", script="(check-sat)")["output"] == "sat\n"
    assert daemon.stats()["requests"] < count / 2
    assert all(b'"result"' in deaf.read_text() for _ in range(count))


def test_a_flood_that_is_never_read_is_not_taken_in(start):
    daemon = start()
    deaf = daemon.connect()
    deaf.socket.settimeout(0.3)
    with pytest.raises(socket.timeout):
        deaf.socket.sendall(frame(json.dumps(request(0, "server.hello"))) * 300000)
    assert daemon.stats()["requests"] < 20000


def test_a_session_goes_on_when_a_reply_comes_just_as_its_client_has_caught_up(start):
    """The daemon is held still, so that it hears of both in one turn of its loop."""
    daemon = start()
    client = daemon.connect()
    large, other = client.open("(assert (or" + " true" * 250000 + "))"), client.open("(push)")
    unread, pid = len(large.export()), daemon.process.pid
    workers = daemon.signal_workers(signal.SIGSTOP)
    other.send("check")
    eventually(lambda: daemon.stats()["running"])
    calls = [request(verb, f"session.{verb}", session=large.id) for verb in ("export", "attach")]
    client.write("\n".join(map(json.dumps, calls)))
    received = b""
    while True:
        assert select.select([client.socket], [], [], PATIENCE)[0]
        daemon.stats()  # it has filled the socket
        os.kill(pid, signal.SIGSTOP)
        eventually(lambda: process_state(pid) == "T")
        received += (piece := client.socket.recv(1 << 22))
        unread -= len(piece)
        if unread < len(piece):
            break
        os.kill(pid, signal.SIGCONT)
    daemon.signal_workers(signal.SIGCONT)
    eventually(lambda: {process_state(worker) for worker in workers} == {"S"})
    os.kill(pid, signal.SIGCONT)
    while received.count(b"\n") < 3:
        received += client.read_text()
    assert json.loads(received.splitlines()[-1])["result"] == {"depth": 0}
