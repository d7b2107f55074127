"""The daemon's account of its memory: whatever clients make it hold is counted, and bounded."""

import json
import resource
import select

import pytest

from tests.server.support import (
    HARD, WIDE, RpcError, Session, assert_names, eventually, frame, is_sanitized, request
)

MIB = 1 << 20
LIMIT = 32  # MB
VALUES = WIDE + 2 * "(get-value (x))"


@pytest.fixture
def small(start):
    """At the end, the process must have kept to the bound that docs/operations.md states."""
    daemon = start("--max-daemon-memory", LIMIT, "--jobs", 2, "--no-cache")
    yield daemon
    assert is_sanitized() or daemon.peak_bytes() < (LIMIT * 5 // 4 + 32) * MIB
    for connection in daemon.connections:
        connection.close()
    eventually(lambda: daemon.stats()["heldBytes"] < MIB)


def limits_named(replies):
    return {reply["error"]["data"]["limit"] for reply in replies if "error" in reply}


def test_the_reply_to_a_batch_keeps_to_max_reply(start):
    client = start("--max-reply", 5000000, "--no-cache").connect()
    client.write([request(n, "solve", script=VALUES) for n in range(6)])
    text = client.read_text()
    replies = json.loads(text)
    assert len(text) < 5010000 and limits_named(replies) == {"--max-reply"}
    assert [r["result"]["output"][:4] for r in replies if "result" in r] == 2 * ["sat\n"]


def test_a_request_whose_result_does_not_fit_its_batch_has_no_effect(start):
    client = start("--max-reply", 3000).connect()
    session = client.open()
    script = '(push)(echo "%s")' % ("x" * 2000)
    client.write([request(n, "session.run", session=session.id, script=script) for n in range(2)])
    assert limits_named(client.read()) == {"--max-reply"}
    assert session.call("push") == {"depth": 2}


def test_the_replies_of_batches_are_counted(small):
    client = small.connect()
    client.write([request(n, "solve", script=VALUES) for n in range(30)])
    replies = client.read()
    assert len(replies) == 30 and limits_named(replies) == {"--max-daemon-memory"}
    assert len(client.call("solve", script=VALUES)["output"]) > 2000000


def test_forks_of_a_kept_model_are_counted(small):
    client = small.connect()
    session = client.open(WIDE)
    model = session.call("model")
    forks = []
    with pytest.raises(RpcError) as refusal:
        while len(forks) < 60:
            forks.append(Session(client, session.call("fork")["session"]))
    assert_names(refusal.value, "--max-daemon-memory")
    assert len(forks) > 5 and forks[-1].call("model") == model
    assert 2000000 * len(forks) < small.stats()["heldBytes"] <= LIMIT * MIB
    forks[0].call("close")
    session.call("fork")


def test_a_model_that_cannot_be_kept_is_given_and_its_loss_is_told(small):
    client = small.connect()
    full = client.open(";" + "x" * 20 + "\n(assert (or" + " true" * 100000 + "))")
    with pytest.raises(RpcError):
        for _ in range(100):
            full.call("fork")
    session = client.open(WIDE)
    value, = session.values("x")
    assert session.values("x") == [value]
    small.kill_workers()
    error = session.fails("values", terms=["x"])
    assert error.code == 1006 and "too large to keep" in error.message
    assert "too large to keep" in session.run("(get-value (x))")
    assert session.check() == "sat" and len(session.values("x")[0]) == len(value)


def test_queued_requests_are_counted(small):
    client = small.connect()
    session = client.open(HARD)
    running = session.start_hard_check()
    ids = [session.send("run", script=";" + "x" * 1000000) for _ in range(80)]
    client.cancel(running)
    replies = []
    while len(replies) < len(ids):
        message = client.read()
        if message.get("id", running) != running:
            replies.append(message)
    assert limits_named(replies) == {"--max-daemon-memory"}
    assert any("result" in reply for reply in replies)


def test_the_tree_of_a_message_is_counted_before_it_is_made(small):
    client = small.connect()
    assert_names(client.fails("server.hello", padding=[0] * 1000000), "--max-daemon-memory")
    client.call("server.hello", padding=[0] * 100000)


@pytest.mark.parametrize("headers", [False, True], ids=["lines", "headers"])
def test_unfinished_messages_are_counted(small, headers):
    clients = [small.connect(headers=headers) for _ in range(12)]
    message = frame(json.dumps(request(1, "server.hello", padding="x" * 8000000)), headers)
    for client in clients:
        client.socket.sendall(message[:-1])
    clients[-1].socket.sendall(message[-1:])
    assert_names(clients[-1].error(None), "--max-daemon-memory")
    assert clients[-1].call("solve", script="(check-sat)")["output"] == "sat\n"


def deafen(daemon, count):
    """Each of these clients leaves three megabytes unread."""
    clients = [daemon.connect() for _ in range(count)]
    for client in clients:
        client.send("solve", script=VALUES + "(get-value (x))")
        assert select.select([client.socket], [], [], 30)[0]
    return clients


def test_clients_that_never_read_are_counted_and_make_way(start):
    daemon = start("--max-daemon-memory", LIMIT, "--max-unread", 8 * MIB, "--no-cache")
    deafen(daemon, 30)
    assert daemon.stats()["heldBytes"] < LIMIT * MIB
    assert is_sanitized() or daemon.peak_bytes() < (LIMIT * 5 // 4 + 32) * MIB
    assert daemon.connect().call("solve", script="(check-sat)")["output"] == "sat\n"
    eventually(lambda: daemon.stats()["unreadBytes"] <= 8 * MIB)
    assert "--max-unread" in {event["limit"] for event in daemon.events("limit-reached")}


def test_a_client_that_never_reads_is_closed_and_one_with_little_unread_is_not(start):
    daemon = start("--reply-time", 200, "--no-cache")
    deafen(daemon, 1)
    eventually(lambda: daemon.stats()["connections"] == 1)
    assert [event["limit"] for event in daemon.events("limit-reached")] == ["--reply-time"]
    pager = daemon.connect()
    id = pager.send("solve", script='(echo "%s")' % ("x" * 600000))
    daemon.connect().call("solve", script=HARD + "(assert hard)(check-sat)", timeoutMs=500)
    assert len(pager.result(id)["output"]) > 600000


def test_the_default_fits_a_limit_on_the_process(prepare):
    if is_sanitized():
        pytest.skip("AddressSanitizer needs terabytes of addresses")
    cap = 256 * MIB
    daemon = prepare("--no-cache")
    daemon.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)))
    session = daemon.connect().open(WIDE)
    session.call("model")
    ids = [session.send("fork") for _ in range(200)]
    assert limits_named(map(session.connection.reply, ids)) == {"--max-daemon-memory"}


def test_a_client_that_leaves_with_a_batch_unanswered_leaves_nothing_behind(small):
    client = small.connect()
    session = client.open(HARD)
    client.write([request(n, "session.check", session=session.id, assumptions=["hard"])
                  for n in range(4000)])
    client.close()
    eventually(lambda: small.stats()["sessions"] == 0)
