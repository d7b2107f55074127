import pytest

from tests.server.support import Daemon, TokenFile


@pytest.fixture
def prepare():
    """Makes daemons that are yet to be started."""
    daemons = []

    def make(*flags):
        daemons.append(Daemon(*flags))
        return daemons[-1]

    yield make
    for daemon in daemons:
        daemon.finish()


@pytest.fixture
def start(prepare):
    return lambda *flags: prepare(*flags).start()


@pytest.fixture
def tokens(tmp_path):
    return TokenFile(tmp_path / "tokens")


@pytest.fixture
def tenants(start, tokens):
    """Starts a daemon with two tenants. Returns it, and for each a function that connects."""

    def make(*flags):
        red, blue = tokens.add("red"), tokens.add("blue")
        daemon = start("--tokens", tokens.path, "--no-cache", *flags)
        return daemon, lambda: daemon.connect(token=red), lambda: daemon.connect(token=blue)

    return make


@pytest.fixture(scope="session")
def shared_daemon():
    daemon = Daemon("--jobs", 2, "--listen", "tcp:127.0.0.1:0").start()
    yield daemon
    daemon.finish()


@pytest.fixture
def daemon(shared_daemon):
    """For tests that need no flag and leave nothing behind."""
    yield shared_daemon
    while shared_daemon.connections:
        shared_daemon.connections.pop().close()


@pytest.fixture
def client(daemon):
    return daemon.connect()
