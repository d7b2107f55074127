"""A release's durable sessions and token file."""

import shutil

import pytest

from tests.released.support import CENTURY_MS, TENANT
from tests.server.support import Daemon, Session


@pytest.fixture
def daemon(release):
    daemon = Daemon("--expire-time", CENTURY_MS)
    daemon.state.mkdir(mode=0o700)
    shutil.copy(release / "sessions.db", daemon.state)
    shutil.copy(release / "tokens", daemon.directory)
    yield daemon
    daemon.finish()


def attach(connection, stored, depth):
    assert connection.call("session.list")["sessions"] == [stored["id"]]
    assert connection.call("session.attach", session=stored["id"])["depth"] == depth
    return Session(connection, stored["id"])


def test_a_session_is_whole_and_can_be_continued(daemon, facts):
    stored = facts["sessions"]["plain"]
    session = attach(daemon.start().connect(), stored, depth=1)
    assert session.export() == stored["export"]
    assert (session.check(), session.values("|l ü|")) == ("sat", ["(cons 7 nil)"])
    assert session.check("(= (head |l ü|) 8)") == "unsat"
    assert session.call("core", minimal=True)["names"] == ["shape", "seven"]
    session.run("(pop 1) (assert (= x 8))")
    assert daemon.stop() == 0

    session = attach(daemon.start().connect(), stored, depth=0)
    assert (session.check(), session.values("|l ü|")) == ("sat", ["(cons 8 nil)"])


def test_tokens_admit_their_tenants_to_their_own_sessions(daemon, facts):
    tokens, stored = facts["tokens"], facts["sessions"][TENANT]
    daemon.flags += "--tokens", daemon.directory / "tokens"
    assert daemon.start().connect().fails("server.hello", token=tokens["revoked"]).code == 1001
    other = daemon.connect(token=tokens["other"])
    assert other.fails("session.attach", session=stored["id"]).code == 1002
    session = attach(daemon.connect(token=tokens[TENANT]), stored, depth=0)
    assert session.export() == stored["export"]
    assert (session.check(), session.values("y")) == ("sat", ["2"])
