"""`decorumd --ensure` and `--stop`, and the clients that need no daemon started by hand."""

import os
import shutil
import signal
import socket
import struct
import subprocess
import time

import pytest

from tests.server.support import BIN, PATIENCE, Connection, Home, Session, eventually, is_alive


@pytest.fixture
def home():
    with Home() as made:
        yield made


def ensure(home, *flags):
    done = home.run("decorumd", "--ensure", *flags)
    assert (done.stdout, done.stderr, done.returncode) == (home.address + "\n", "", 0)
    return Connection(home.address)


def pid_of(connection):
    credentials = connection.socket.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
    return struct.unpack("3i", credentials)[0]


def test_it_starts_one_detached_daemon_and_stops_it(home):
    client = ensure(home)
    pid = pid_of(client)
    assert client.call("server.hello")["limits"]["exitTimeMs"] == 600000
    assert pid_of(ensure(home)) == pid
    assert os.getsid(pid) not in (pid, os.getsid(0)) and os.readlink(f"/proc/{pid}/cwd") == "/"
    assert home.run("decorumd", "--stop").returncode == 0
    assert not home.path.exists()
    eventually(lambda: not is_alive(pid))


def test_the_daemon_keeps_no_descriptor_of_its_starter(home):
    reader, writer = os.pipe()
    assert home.run("decorumd", "--ensure", pass_fds=[writer]).returncode == 0
    os.close(writer)
    os.set_blocking(reader, False)
    assert os.read(reader, 1) == b""
    os.close(reader)


def test_racing_clients_share_one_daemon(home):
    words = [BIN / "decorum", "--connect", "default"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    clients = [subprocess.Popen(words, env=home.environment, **pipes) for _ in range(12)]
    assert [c.communicate(b"(check-sat)", PATIENCE)[0] for c in clients] == [b"sat\n"] * 12
    assert Connection(home.address).call("server.stats")["checks"] == 12


def test_it_exits_without_clients_and_durable_sessions_come_back(home):
    client = ensure(home, "--exit-time", 1000)
    pid, id = pid_of(client), client.open("(assert false)", durable=True).id
    time.sleep(1.2)
    assert client.call("session.list")["sessions"]
    client.close()
    eventually(lambda: not is_alive(pid))
    assert "--exit-time" in home.log()
    session = Session(ensure(home), id)
    assert (session.call("attach"), session.check()) == ({"depth": 0}, "unsat")


def test_a_killed_daemon_is_replaced(home):
    pid = pid_of(ensure(home))
    os.kill(pid, signal.SIGKILL)
    eventually(lambda: not is_alive(pid))
    assert home.run("decorum", "--connect", "default", input="(check-sat)").stdout == "sat\n"


def test_another_program_is_not_stopped(home):
    with socket.create_server(str(home.path), family=socket.AF_UNIX):
        done = home.run("decorumd", "--stop")
    assert done.returncode == 1 and "not a decorumd" in done.stderr


def test_a_failed_start_says_why(home):
    home.path.write_text("precious")
    done = home.run("decorum", "--connect", "default", input="(check-sat)")
    assert (done.stdout, done.returncode) == ("", 2) and "not a socket is in the way" in done.stderr
    assert home.path.read_text() == "precious"


def test_an_address_that_is_given_starts_nothing(home):
    assert home.run("decorum", "--connect", home.address, input="").returncode == 2
    assert not home.path.exists()


def test_decorumd_is_found_on_path(home):
    alone = shutil.copy(BIN / "decorum-connect", home.directory)
    done = home.run(alone, input="(check-sat)", env={**home.environment, "PATH": "/nowhere"})
    assert done.returncode == 2 and "cannot run decorumd" in done.stderr
    done = home.run(alone, input="(check-sat)", env={**home.environment, "PATH": str(BIN)})
    assert done.stdout == "sat\n"


@pytest.mark.parametrize("flags", ["--listen=tcp:127.0.0.1:0", "--listen=unix:a", "--state-dir=a"])
def test_the_background_needs_absolute_paths(home, flags):
    done = home.run("decorumd", "--ensure", flags, cwd=home.directory)
    assert done.returncode == 2 and "absolute" in done.stderr
