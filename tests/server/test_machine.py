"""The daemon within what its machine gives it. A folder of files stands in for a control group."""

import os
import resource
import subprocess
from pathlib import Path

import pytest

from tests.server.support import BIN, HARD, assert_names, eventually

MIB = 1 << 20


class Groups:
    def __init__(self, root):
        self.root = root

    def write(self, controller, name, text, own=False):
        """Into the root group, or into this process's `own`. No controller means version 2."""
        folder = self.root / controller
        for line in Path("/proc/self/cgroup").read_text().splitlines() if own else []:
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                folder = folder / path.lstrip("/")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "new").write_text(text + "\n")
        (folder / "new").replace(folder / name)


@pytest.fixture
def groups(tmp_path, monkeypatch):
    monkeypatch.setenv("DECORUM_CGROUP_ROOT", str(tmp_path))
    return Groups(tmp_path)


def limits_of(daemon):
    limits = daemon.connect().call("server.hello")["limits"]
    return [limits[n] for n in ("jobs", "maxMemoryMb", "maxTotalMemoryMb", "maxDaemonMemoryMb")]


@pytest.mark.parametrize("own", [False, True], ids=["above", "own"])
@pytest.mark.parametrize("version", [1, 2])
def test_the_defaults_keep_to_the_control_group(start, groups, version, own):
    if version == 2:
        groups.write("", "memory.max", "max", not own)
        groups.write("", "cpu.max", "50000 100000", own)
        groups.write("", "memory.max", str(512 * MIB), own)
    else:
        groups.write("memory", "memory.limit_in_bytes", "9223372036854771712", not own)
        groups.write("cpu", "cpu.cfs_quota_us", "50000", own)
        groups.write("cpu", "cpu.cfs_period_us", "100000", own)
        groups.write("memory", "memory.limit_in_bytes", str(512 * MIB), own)
    daemon = start()
    assert limits_of(daemon) == [1, 448, 448, 336]
    assert daemon.connect().open(memoryMb=4096).check() == "sat"
    assert limits_of(start("--jobs", 3, "--max-memory", 1000))[:2] == [3, 1000]


@pytest.mark.parametrize("quota", ["max 100000", "-1", "", "0 0", "99999999999999999999999 1"])
def test_no_quota_leaves_every_core(start, groups, quota):
    groups.write("", "cpu.max", quota)
    assert limits_of(start())[0] == len(os.sched_getaffinity(0))


@pytest.mark.parametrize(
    "controller, name", [("", "memory.events"), ("memory", "memory.oom_control")]
)
def test_a_kill_for_memory_is_no_crash(start, groups, controller, name):
    groups.write(controller, name, "oom_kill_disable 0\noom_kill 3", own=True)
    daemon = start()
    session = daemon.connect().open(HARD)
    reasons = []
    for kills in 3, 100:
        id = session.start_hard_check()
        groups.write(controller, name, f"oom_kill_disable 0\noom_kill {kills}", own=True)
        daemon.kill_workers()
        result = session.connection.result(id)
        reasons.append(result["reason"])
    assert reasons == ["crash", "memout"] and "the system ran out of memory" in result["detail"]


def test_connections_are_fitted_to_the_limit_on_open_files(prepare):
    daemon = prepare("--jobs", 1, "--max-workers", 2)
    daemon.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100)))
    assert daemon.events("few-descriptors")[0]["maxConnections"] == 50
    clients = [daemon.connect() for _ in range(51)]
    assert_names(clients[-1].fails("server.hello"), "--max-connections")
    assert daemon.events("limit-reached")[0]["limit"] == "--max-connections"
    daemon.kill_workers()
    assert clients[0].open().check() == "sat"


@pytest.mark.parametrize("spare", [0, 3])
def test_running_out_of_descriptors_is_logged(start, spare):
    daemon = start()
    client = daemon.connect()
    eventually(lambda: client.call("server.stats")["workers"] == 2)
    pid = daemon.process.pid
    usual = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    in_use = len(os.listdir(f"/proc/{pid}/fd"))
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (in_use + spare, usual[1]))
    assert [daemon.connect() for _ in range(8)][-1].is_closed()
    eventually(lambda: daemon.events("out-of-descriptors"))
    assert client.call("server.stats")["descriptorShortages"]
    resource.prlimit(pid, resource.RLIMIT_NOFILE, usual)
    daemon.connect().call("server.hello")


def test_nothing_is_used_that_libuv_1_43_lacks():
    """Ubuntu 22.04 has that version."""
    later = """uv_available_parallelism uv_metrics_info uv_cpumask_size uv_clock_gettime
        uv_get_available_memory uv_os_get_passwd2 uv_os_get_group uv_thread_setaffinity
        uv_thread_getaffinity uv_thread_getcpu uv_pipe_bind2 uv_pipe_connect2 uv_thread_setpriority
        uv_thread_getpriority uv_thread_detach uv_thread_setname uv_tcp_keepalive_ex""".split()
    symbols = subprocess.check_output(["nm", "-D", BIN / "decorumd"], text=True).split()
    assert "uv_run" in symbols and not set(later) & set(symbols)
