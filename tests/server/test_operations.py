"""Starting, stopping and watching the daemon."""

import http.client
import os
import shutil
import signal
import socket
import stat
import subprocess

import pytest

from tests.server.support import BIN, CHECK_HARD, HARD, PATIENCE, eventually, is_alive


def refusal(command, status=1):
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == status
    return done.stderr


@pytest.mark.parametrize("program", ["decorumd", "decorum-worker", "decorum-connect"])
def test_help_and_version(program):
    assert "decorum" in subprocess.check_output([BIN / program, "--help"], text=True)
    assert subprocess.check_output([BIN / program, "--version"], text=True).startswith("decorum")


@pytest.mark.parametrize(
    "flags",
    [["--jobs"], ["--jobs=0"], ["--jobs", "two"], ["--nothing"], ["--jobs=2", "--max-workers=3"]],
)
def test_bad_flags(prepare, flags):
    assert "--" in refusal(prepare().command(*flags), status=2)


@pytest.mark.parametrize(
    "address, cause",
    [
        ("tcp:127.0.0.1:65536", "65535"),
        ("unix:{}/" + "x" * 108, "107 bytes"),
        ("unix:{}/missing/socket", "does not exist"),
    ],
)
def test_bad_addresses(prepare, address, cause):
    daemon = prepare()
    assert cause in refusal(daemon.command("--listen", address.format(daemon.directory)))
    assert not daemon.path.exists()


@pytest.mark.parametrize("flag", ["--listen", "--metrics"])
@pytest.mark.parametrize("host", ["0.0.0.0", "[::]"])
def test_listening_beyond_loopback_needs_tokens(prepare, flag, host):
    """The port is taken, so that not even a daemon without this guard would get to listen."""
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"tcp:{host}:{taken.getsockname()[1]}"
        assert "needs --tokens" in refusal(prepare().command(flag, address))


def test_a_missing_worker_is_noticed_at_the_start(prepare):
    daemon = prepare()
    alone = shutil.copy(BIN / "decorumd", daemon.directory)
    assert "decorum-worker" in refusal([alone, *daemon.command()[1:]])


def test_a_running_daemon_keeps_its_workers_program_through_an_upgrade(prepare):
    daemon = prepare()
    program = shutil.copy(BIN / "decorumd", daemon.directory)
    worker = shutil.copy(BIN / "decorum-worker", daemon.directory)
    words = [program, *daemon.command()[1:]]
    daemon.command = lambda: words
    daemon.start()
    os.unlink(worker)
    shutil.copy(shutil.which("false"), worker)
    daemon.kill_workers()
    for _ in range(3):
        assert daemon.connect().open().check() == "sat"


def test_the_default_socket_is_private_and_clients_find_it(prepare, monkeypatch):
    daemon = prepare()
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(daemon.directory))
    daemon.command = lambda: [BIN / "decorumd", "--state-dir", daemon.state]
    daemon.start()
    assert stat.S_IMODE((daemon.directory / "decorum.sock").stat().st_mode) == 0o600
    command = [BIN / "decorum", "--connect", "default"]
    assert subprocess.check_output(command, input="(check-sat)", text=True) == "sat\n"


def test_a_stale_socket_is_replaced_and_a_live_one_is_not(start, prepare):
    daemon, rival = start(), prepare()
    rival.address = daemon.address
    assert "another daemon" in refusal(rival.command())
    daemon.connect().call("server.hello")
    daemon.kill()
    assert daemon.path.exists()
    daemon.start().connect().call("server.hello")


def test_a_file_is_not_replaced_by_the_socket(prepare):
    daemon = prepare()
    daemon.path.write_text("precious")
    assert "not a socket" in refusal(daemon.command())
    assert daemon.path.read_text() == "precious"


def test_sigterm_finishes_short_work_and_cancels_the_rest(start):
    daemon = start("--drain-time", 60000)
    client = daemon.connect()
    long = client.start_checking("solve", script=HARD + CHECK_HARD)
    short = client.send("solve", script=HARD + CHECK_HARD, timeoutMs=200)
    client.call("server.hello")
    workers = daemon.workers()
    daemon.process.terminate()
    eventually(lambda: not daemon.path.exists())
    assert client.fails("session.open").code == 1005
    assert client.result(short)["output"] == "unknown\n"
    assert daemon.stop() == 0
    assert client.error(long).code == 1005
    assert not any(map(is_alive, workers))


def test_sigterm_does_not_wait_beyond_the_drain_time(start):
    daemon = start("--drain-time", 10)
    client = daemon.connect()
    id = client.open(HARD).start_hard_check()
    assert daemon.stop() == 0
    assert client.error(id).code == 1005


def test_no_worker_outlives_a_killed_daemon(start):
    daemon = start("--jobs", 1)
    for _ in range(2):
        daemon.connect().open(HARD).start_hard_check()
    workers = daemon.workers()
    daemon.kill()
    assert len(workers) >= 2
    eventually(lambda: not any(map(is_alive, workers)))


def test_a_log_that_nobody_reads_stalls_nothing(prepare):
    daemon = prepare()
    reading, writing = os.pipe()
    with subprocess.Popen(daemon.command("--verbose"), stderr=writing) as process:
        try:
            eventually(lambda: b'"ready"' in os.read(reading, 4096))
            client = daemon.connect()
            for _ in range(1000):
                client.call("session.list")
        finally:
            process.send_signal(signal.SIGKILL)
            os.close(reading)
            os.close(writing)


def test_metrics_and_health(start):
    daemon = start("--metrics", "tcp:127.0.0.1:0", "--drain-time", 60000)
    port = int(daemon.events("serving-metrics")[0]["address"].rpartition(":")[2])

    def get(path, method="GET"):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        connection.request(method, path)
        with connection.getresponse() as response:
            return response.status, response.read().decode()

    client = daemon.connect()
    client.open("(check-sat)(assert false)(check-sat)(check-sat)")
    lines = get("/metrics")[1].splitlines()
    samples = {name: float(value) for name, value in (s.split() for s in lines if s[0] != "#")}
    assert (samples["decorum_sessions"], samples["decorum_unsat_total"]) == (1, 2)
    assert samples['decorum_request_duration_seconds_bucket{le="100"}'] == 2
    assert "# TYPE decorum_unsat_total counter" in lines
    assert get("/healthz") == (200, "ok\n")
    assert (get("/other")[0], get("/metrics", "PUT")[0]) == (404, 405)
    client.open(HARD).start_hard_check()
    daemon.process.terminate()
    eventually(lambda: get("/healthz")[0] == 503)
