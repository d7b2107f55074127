"""Durable sessions: lost connections, dead daemons, expiry, a full disk and the file's format."""

import resource
import sqlite3
import stat
import struct
import subprocess
from contextlib import closing

import pytest

from tests.server.support import HARD, PATIENCE, Session, eventually

SCRIPT = "(declare-const p Bool)(push 2)(assert p)"


def attach(daemon, id, depth):
    session = Session(daemon.connect(), id)
    assert session.call("attach") == {"depth": depth}
    return session


def test_it_outlives_its_connection(daemon, client):
    durable, plain = client.open(SCRIPT, durable=True), client.open(SCRIPT)
    client.close()
    eventually(lambda: daemon.stats()["sessions"] == 1)
    other = daemon.connect()
    assert other.call("session.list") == {"sessions": [durable.id]}
    assert Session(other, plain.id).fails("attach").code == 1002
    assert "attach" in Session(other, durable.id).fails("check").message
    session = attach(daemon, durable.id, 2)
    assert session.check("(not p)") == "unsat"
    session.call("close")
    assert other.call("session.list") == {"sessions": []}


def test_attaching_takes_it_from_a_connection_that_hangs(daemon, client):
    old = client.open(HARD, durable=True)
    id = old.start_hard_check()
    new = attach(daemon, old.id, 0)
    assert client.error(id).code == -32800
    assert old.fails("check").code == 1002
    assert new.check("(not hard)") == "sat"
    new.call("close")


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_it_outlives_the_daemon(start, ending):
    daemon = start()
    client = daemon.connect()
    session, closed = client.open(SCRIPT, durable=True), client.open(SCRIPT, durable=True)
    copy = Session(client, session.call("fork", durable=True)["session"])
    closed.call("close")
    session.fails("run", script="(assert false)(oops)")
    copy.run("(pop)(assert (not p))")
    scripts = session.export(), copy.export()
    getattr(daemon, ending)()
    daemon.start()
    assert set(daemon.connect().call("session.list")["sessions"]) == {session.id, copy.id}
    session, copy = attach(daemon, session.id, 2), attach(daemon, copy.id, 1)
    assert (session.export(), copy.export()) == scripts
    assert (session.check("(not p)"), copy.check("(not p)")) == ("unsat", "sat")


def test_the_store_stays_in_proportion_to_the_journal(start):
    daemon = start()
    session = daemon.connect().open(SCRIPT, durable=True)
    for _ in range(60):
        session.run("(push)(assert (or p" + " p" * 10000 + "))")
        session.call("pop")
    script = session.export()
    daemon.kill()
    with closing(sqlite3.connect(daemon.state / "sessions.db")) as database:
        assert database.execute("SELECT sum(length(data)) FROM changes").fetchone()[0] < 150000
    assert attach(daemon.start(), session.id, 2).export() == script


def test_it_expires_only_without_a_connection(start):
    daemon = start("--expire-time", 1)
    kept, left = daemon.connect().open(durable=True), daemon.connect().open(durable=True)
    left.connection.close()
    eventually(lambda: daemon.events("session-expired"))
    assert Session(kept.connection, left.id).fails("attach").code == 1002
    assert kept.check() == "sat"
    daemon.stop()
    with closing(sqlite3.connect(daemon.state / "sessions.db")) as database:
        assert database.execute("SELECT id FROM sessions").fetchall() == [(kept.id,)]


def test_a_full_disk_is_an_error_and_loses_nothing_acknowledged(start):
    daemon = start()
    session = daemon.connect().open(SCRIPT, durable=True)
    before = session.export()
    _, most = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (200000, most))
    error = session.fails("assert", term="(and false" + " p" * 200000 + ")")
    assert error.code == -32603 and "could not be stored" in error.message
    assert (session.export(), session.check()) == (before, "sat")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (most, most))
    session.call("push")
    daemon.kill()
    assert attach(daemon.start(), session.id, 3).export() == before + "(push 1)\n"


def test_state_files_are_private(start):
    daemon = start()
    daemon.connect().open(SCRIPT, durable=True)
    modes = {stat.S_IMODE(path.stat().st_mode) for path in daemon.state.iterdir()}
    assert (modes, stat.S_IMODE(daemon.state.stat().st_mode)) == ({0o600}, 0o700)


def test_without_a_state_directory_the_users_is_made_on_demand(prepare, monkeypatch):
    daemon = prepare()
    monkeypatch.setenv("XDG_STATE_HOME", str(daemon.state))
    daemon.command = lambda: [*type(daemon).command(daemon)[:3], "--no-cache"]
    client = daemon.start().connect()
    client.open(SCRIPT)
    assert not daemon.state.exists()
    session = client.open(SCRIPT, durable=True)
    daemon.kill()
    attach(daemon.start(), session.id, 2)


def change(kind, number=0, text=b""):
    return struct.pack("<BII", kind, number, len(text)) + text


def write_version_1(daemon, sessions, version=1):
    """The format as it was released. Later versions must go on reading it."""
    daemon.state.mkdir()
    with closing(sqlite3.connect(daemon.state / "sessions.db")) as database, database:
        database.executescript(
            f"""CREATE TABLE sessions (id TEXT PRIMARY KEY, tenant TEXT NOT NULL,
                  memory_mb INTEGER NOT NULL, idle_since_ms INTEGER NOT NULL);
                CREATE TABLE changes (position INTEGER PRIMARY KEY, session TEXT NOT NULL,
                  data BLOB NOT NULL);
                CREATE INDEX changes_by_session ON changes (session);
                PRAGMA user_version = {version};"""
        )
        for id, rows in sessions.items():
            database.execute("INSERT INTO sessions VALUES (?, '', 4096, 0)", [id])
            for data in rows:
                database.execute("INSERT INTO changes (session, data) VALUES (?, ?)", [id, data])


def test_version_1_is_read_and_a_damaged_session_is_not_served(prepare):
    daemon = prepare()
    rows = [change(1, text=b"(declare-const p Bool)") + change(3, 3), change(4, 1)]
    rows += [change(2, text=b"(set-option :produce-models true)"), change(1, text=b"(assert p)")]
    write_version_1(daemon, {"a" * 32: rows, "b" * 32: [rows[0][:-3]], "c" * 32: [change(4, 1)]})
    assert attach(daemon.start(), "a" * 32, 2).check("(not p)") == "unsat"
    assert daemon.connect().call("session.list") == {"sessions": ["a" * 32]}
    assert len(daemon.events("session-damaged")) == 2


def test_a_later_format_is_refused(prepare):
    daemon = prepare()
    write_version_1(daemon, {}, version=99)
    done = subprocess.run(daemon.command(), capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 1 and "version 99" in done.stderr


def test_two_daemons_cannot_share_a_state_directory(start, prepare):
    first, second = start(), prepare()
    second.state = first.state
    done = subprocess.run(second.command(), capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 1 and "another daemon" in done.stderr
