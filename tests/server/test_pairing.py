"""The daemon shares a core with a lone quick worker, and leaves nothing else bound."""

import os
from pathlib import Path

import pytest

from tests.server.support import HARD, eventually

CORES = os.sched_getaffinity(0)
pytestmark = pytest.mark.skipif(len(CORES) == 1, reason="one core leaves no choice")


def bound_tasks(daemon):
    threads = [int(task.name) for task in Path(f"/proc/{daemon.process.pid}/task").iterdir()]
    cores = {task: os.sched_getaffinity(task) for task in threads + daemon.workers()}
    return {task: own for task, own in cores.items() if own != CORES}


def run_until_paired(daemon, session):
    def paired():
        for _ in range(20):
            session.run("(push 1)(pop 1)")
        bound = bound_tasks(daemon)
        return len(bound) == 2 and len(set.union(*bound.values())) == 1 and bound

    return eventually(paired)


def test_a_series_of_quick_requests_binds_both_until_it_ends(start):
    daemon = start()
    assert daemon.process.pid in run_until_paired(daemon, daemon.connect().open())
    eventually(lambda: not bound_tasks(daemon))


def test_threads_and_new_workers_inherit_no_binding(start):
    daemon = start()
    client = daemon.connect()
    session = client.open()
    run_until_paired(daemon, session)
    session.run(" " * 200000)  # long enough for another thread to parse
    for _ in range(4):
        run_until_paired(daemon, session)
        client.open("(check-sat)")
    eventually(lambda: not bound_tasks(daemon))


def test_a_long_check_gets_every_core_back(start):
    daemon = start()
    session = daemon.connect().open(HARD)
    run_until_paired(daemon, session)
    session.start_hard_check()
    eventually(lambda: not bound_tasks(daemon))


def test_the_death_of_the_worker_frees_the_daemon(start):
    daemon = start()
    session = daemon.connect().open("(assert false)")
    run_until_paired(daemon, session)
    daemon.kill_workers()
    assert os.sched_getaffinity(daemon.process.pid) == CORES
    assert session.check() == "unsat"
