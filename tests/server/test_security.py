"""Tokens, tenants, and what a client cannot make the daemon do."""

import stat
import subprocess

import pytest

from tests.server.support import BIN, Session, request


def test_the_token_command(tokens):
    first, second = tokens.add("red"), tokens.add("blue")
    assert first != second and len(first) == 64
    assert first not in tokens.path.read_text()
    assert stat.S_IMODE(tokens.path.stat().st_mode) == 0o600
    assert tokens.run("list").stdout == "red\nblue\n"
    assert [tokens.run("revoke", "red").returncode for _ in "ab"] == [0, 1]
    for name in "a b", "a\nb", "../a", "", "x" * 65:
        assert tokens.run("add", name).returncode == 2
    assert tokens.run("list").stdout == "blue\n"


def test_a_file_that_holds_no_tokens_is_left_alone(tokens):
    tokens.path.write_text("notes\n")
    assert (tokens.run("add", "red").returncode, tokens.path.read_text()) == (1, "notes\n")


def test_only_hello_is_taken_without_a_token(start, tokens):
    token = tokens.add("red")
    client = start("--tokens", tokens.path).connect()
    for method in "solve", "server.stats", "rpc.discover", "nothing", "server.hello":
        assert client.fails(method, script="").code == 1001
    digest = tokens.path.read_text().split()[-1]
    for wrong in "", token[:-1], token + "0", digest:
        assert client.fails("server.hello", token=wrong).code == 1001
    client.send("server.hello", token=token)
    assert client.call("solve", script="(check-sat)")["output"] == "sat\n"


def test_a_stranger_may_send_little_and_not_stay_long(start, tokens):
    token = tokens.add("red")
    daemon = start("--tokens", tokens.path, "--message-time", 300)
    member, loud, silent = daemon.connect(token=token), daemon.connect(), daemon.connect()
    loud.write(request(1, "server.hello", token=token, padding="x" * 5000))
    assert loud.error(None).code == 1001
    assert loud.is_closed() and silent.is_closed()
    member.call("server.hello", padding="x" * 5000)


def test_strangers_cannot_take_every_connection(start, tokens):
    token = tokens.add("red")
    daemon = start("--tokens", tokens.path, "--max-connections", 2)
    member, stranger = daemon.connect(token=token), daemon.connect()
    newcomer = daemon.connect(token=token)
    assert stranger.is_closed()
    assert daemon.connect().fails("server.hello", token=token).code == 1004
    assert member.call("session.open") and newcomer.call("session.open")


def test_adding_and_revoking_need_no_restart(start, tokens):
    red = tokens.add("red")
    daemon = start("--tokens", tokens.path)
    revoked, kept = daemon.connect(token=red), daemon.connect(token=tokens.add("blue"))
    tokens.run("revoke", "red")
    assert revoked.is_closed()
    assert daemon.connect().fails("server.hello", token=red).code == 1001
    kept.call("session.open")


def test_no_token_is_taken_while_the_file_is_unreadable(start, tokens):
    token = tokens.add("red")
    daemon = start("--tokens", tokens.path)
    tokens.path.unlink()
    assert daemon.connect().fails("server.hello", token=token).code == 1001


def test_tenants_share_no_session_and_no_process(start, tokens):
    red, blue = tokens.add("red"), tokens.add("blue")
    daemon = start("--tokens", tokens.path, "--jobs", 1, "--max-workers", 2)
    owner, stranger = daemon.connect(token=red), daemon.connect(token=blue)
    sessions = [owner.open("(assert false)", durable=True) for _ in range(2)]
    assert stranger.call("session.list") == {"sessions": []}
    missing = Session(stranger, "0" * 32).fails("attach")
    for verb in "attach", "close", "export":
        assert Session(stranger, sessions[0].id).fails(verb).args == missing.args
    assert stranger.fails("server.hello", token=red).code == 1001
    stranger.call("solve", script="(check-sat)")
    assert stranger.call("server.stats")["workerStarts"] == 3
    daemon.kill()
    daemon.start()
    assert Session(daemon.connect(token=blue), sessions[0].id).fails("attach").code == 1002
    Session(daemon.connect(token=tokens.add("red")), sessions[0].id).call("attach")


def test_decorum_presents_its_token(start, tokens, monkeypatch):
    token = tokens.add("red")
    command = [BIN / "decorum", "--connect", start("--tokens", tokens.path).address]
    refused = subprocess.run(command, input="(check-sat)", capture_output=True, text=True)
    assert refused.returncode == 2 and "DECORUM_TOKEN" in refused.stderr
    monkeypatch.setenv("DECORUM_TOKEN", token)
    assert subprocess.check_output(command, input="(check-sat)", text=True) == "sat\n"


@pytest.mark.parametrize("start_of_request", [b"POST / HTTP/1.1", b"purge /x HTTP/1.0"])
def test_a_web_page_cannot_drive_the_daemon(daemon, start_of_request):
    before = daemon.stats()["checks"]
    client = daemon.connect(daemon.tcp_address())
    body = b'\n{"jsonrpc":"2.0","id":1,"method":"solve","params":{"script":"(check-sat)"}}\n'
    client.socket.sendall(start_of_request + b"\r\nContent-Length: %d\r\n\r\n" % len(body) + body)
    assert client.is_closed()
    assert daemon.stats()["checks"] == before


def test_a_script_cannot_write_a_file_or_the_log(start, tmp_path):
    daemon = start()
    client = daemon.connect()
    for option in ":regular-output-channel", ":diagnostic-output-channel":
        for target in tmp_path / "written", "stderr":
            script = f'(set-option {option} "{target}")(echo "secret")'
            assert "secret" in client.call("solve", script=script, keepGoing=True)["output"]
    assert not list(tmp_path.iterdir()) and "secret" not in daemon.log_file.read_text()


def test_the_log_holds_no_token_formula_or_session(start, tokens):
    token = tokens.add("red")
    daemon = start("--tokens", tokens.path, "--verbose")
    client = daemon.connect(token=token)
    session = client.open("(declare-const secret Bool)(check-sat)", durable=True)
    session.fails("assert", term="(secret secret)")
    client.fails("secret")
    daemon.connect().fails("server.hello", token="secret")
    daemon.stop()
    assert [event["method"] for event in daemon.events("request")][2] == "session.run"
    assert not any(text in daemon.log_file.read_text() for text in (token, "secret", session.id))
