"""JSON-RPC over a real socket: framings, batches, pipelining and bad messages."""

import json
import socket

import pytest

from tests.server.support import CHECK_HARD, HARD, eventually, frame, request

framings = pytest.mark.parametrize("headers", [False, True], ids=["lines", "headers"])


@framings
@pytest.mark.parametrize("tcp", [False, True], ids=["unix", "tcp"])
def test_solve(daemon, headers, tcp):
    client = daemon.connect(daemon.tcp_address() if tcp else None, headers=headers)
    script = '(declare-const |é😀| Bool)(assert |é😀|)(check-sat)(get-value (|é😀|))(echo "\\""\t")'
    result = client.call("solve", script=script)
    assert result["output"] == 'sat\n((|é😀| true))\n"\\""\t"\n'
    assert [check["status"] for check in result["checks"]] == ["sat"]


@framings
def test_a_message_may_arrive_byte_by_byte(daemon, headers):
    client = daemon.connect(headers=headers)
    for byte in frame(json.dumps(request(0, "server.hello")), headers):
        client.socket.sendall(bytes([byte]))
    assert client.result(0)["protocol"] == 1


def test_a_byte_order_mark_is_passed_over(client):
    client.write("\ufeff" + json.dumps(request(0, "server.hello")))
    assert client.result(0)["protocol"] == 1


@pytest.mark.parametrize("id", ["0", "-1.50", "5000000000000001", "1e15", '"a\\u0000\\"b"', "null"])
def test_ids_come_back_as_written(client, id):
    client.write('{"jsonrpc":"2.0", "id" : %s ,"method":"nothing"}' % id)
    assert client.read_text().startswith(b'{"jsonrpc":"2.0","id":%s,"error"' % id.encode())


@pytest.mark.parametrize(
    "text, code, id",
    [
        (b'{"jsonrpc":"2.0","id":1,"method":"server.hello"} x', -32700, None),
        (b'{"jsonrpc":"2.0","id":01,"method":"server.hello"}', -32700, None),
        (b'{"jsonrpc":"2.0","id":1,"method":"\xff"}', -32700, None),
        (b"[" * 100000, -32700, None),
        (b"hello there", -32700, None),
        (b"[]", -32600, None),
        (b"7", -32600, None),
        (b'{"jsonrpc":"2.0","method":1}', -32600, None),
        (b'{"jsonrpc":"2.0","id":{},"method":"server.hello"}', -32600, None),
        (b'{"jsonrpc":"1.0","id":1,"method":"server.hello"}', -32600, 1),
        (b'{"jsonrpc":"2.0","id":1,"METHOD":"server.hello"}', -32600, 1),
        (b'{"jsonrpc":"2.0","id":1,"method":"solve","params":"x"}', -32600, 1),
        (b'{"jsonrpc":"2.0","id":1,"method":"solve","params":{"script":"\\ud800"}}', -32600, 1),
        (b'{"jsonrpc":"2.0","id":1,"method":"session.nothing"}', -32601, 1),
        (b'{"jsonrpc":"2.0","id":1,"method":"solve"}', -32602, 1),
        (b'{"jsonrpc":"2.0","id":1,"method":"solve","params":["(check-sat)"]}', -32602, 1),
        (b'{"jsonrpc":"2.0","id":1,"method":"solve","params":{"script":"a\\u0000b"}}', -32602, 1),
    ],
    ids=lambda value: str(value)[-32:],
)
def test_a_bad_message_gets_its_error_and_the_connection_goes_on(client, text, code, id):
    client.write(text)
    reply = client.read()
    assert (reply["error"]["code"], reply["id"]) == (code, id)
    assert client.call("server.hello")["name"] == "decorum"


@pytest.mark.parametrize("header", [b"Content-Length: -1", b"Content-Type: x", b"A:" + b"x" * 5000])
def test_a_bad_header_ends_the_connection(daemon, header):
    client = daemon.connect(headers=True)
    client.socket.sendall(header + b"\r\n\r\n")
    assert client.read()["error"]["code"] == -32700
    assert client.is_closed()


@framings
def test_batch(daemon, headers):
    client = daemon.connect(headers=headers)
    session = client.open("(declare-const p Bool)").id
    notification = {"jsonrpc": "2.0", "method": "session.assert"}
    notification["params"] = {"session": session, "term": "p"}
    check = request("check", "session.check", session=session, assumptions=["(not p)"])
    client.write([notification, 5, check, request("missing", "nothing")])
    replies = {reply["id"]: reply for reply in client.read()}
    assert set(replies) == {None, "check", "missing"}
    assert replies["check"]["result"]["status"] == "unsat"
    assert replies[None]["error"]["code"] == -32600


def test_notifications_get_no_reply(client):
    notification = {"jsonrpc": "2.0", "method": "nothing"}
    client.write([notification, notification])
    client.write(notification)
    client.cancel(99)
    client.write(request("last", "server.hello"))
    assert client.read()["id"] == "last"


def test_pipelined_requests_of_a_session_run_in_order(client):
    session = client.open("(declare-const p Bool)(assert p)")
    checks = []
    for round in range(200):
        session.send("push")
        session.send("assert", term="(not p)" if round % 2 else "p")
        checks.append(session.send("check"))
        session.send("pop")
    assert [client.result(id)["status"] for id in checks] == ["sat", "unsat"] * 100


def test_a_long_message_keeps_its_place(client):
    session = client.open()
    session.send("run", script="(declare-const p Bool)(assert p)" + " " * 300000)
    assert session.check("(not p)") == "unsat"


@framings
@pytest.mark.parametrize("tcp", [False, True], ids=["unix", "tcp"])
def test_a_client_that_has_finished_sending_gets_its_replies(daemon, headers, tcp):
    client = daemon.connect(daemon.tcp_address() if tcp else None, headers=headers)
    id = client.send("solve", script=HARD + CHECK_HARD, timeoutMs=250)
    client.socket.shutdown(socket.SHUT_WR)
    assert client.result(id)["output"] == "unknown\n"
    assert client.is_closed()


def test_the_last_line_needs_no_line_break(client):
    client.socket.sendall(json.dumps(request(1, "solve", script="(check-sat)")).encode())
    client.socket.shutdown(socket.SHUT_WR)
    assert client.result(1)["output"] == "sat\n"


@pytest.mark.parametrize("tcp", [False, True], ids=["unix", "tcp"])
def test_the_work_of_a_client_that_has_gone_is_cancelled(daemon, tcp):
    client = daemon.connect(daemon.tcp_address() if tcp else None)
    client.open(HARD).send("check", assumptions=["hard"])
    eventually(lambda: daemon.stats()["running"] == 1)
    client.close()
    eventually(lambda: (stats := daemon.stats())["running"] == stats["sessions"] == 0)
