"""Scopes of one session that several threads or tasks share."""

import asyncio
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.server.support import HARD, PATIENCE, ROOT, Daemon, eventually

sys.path.insert(0, str(ROOT / "clients/python/src"))

import decorum  # noqa: E402


@pytest.fixture(scope="module")
def daemon():
    daemon = Daemon("--jobs", 2, "--no-cache").start()
    yield daemon
    daemon.finish()


@pytest.fixture
def threads():
    with ThreadPoolExecutor(8) as threads:
        yield threads


@pytest.fixture
def client(daemon, threads):
    """It closes before the threads are joined, which ends any wait of theirs."""
    with decorum.connect(daemon.address) as client:
        yield client


@pytest.fixture
def session(client):
    session = client.session()
    session.run("(declare-const n Int) (assert (>= n 0))")
    return session


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, PATIENCE))


def solution(session):
    return session.check().status == "sat" and session.value("n")


def test_threads_take_turns_and_nest(session, threads):
    def work(number):
        with session.scope():
            session.add(f"(>= n {number})")
            with session.scope():
                session.add(f"(<= n {number})")
                inner = solution(session)
            return inner, session.pop(0), session.check(f"(< n {number})").status

    results = threads.map(work, range(60), timeout=PATIENCE)
    assert list(results) == [(number, 1, "unsat") for number in range(60)]
    assert session.pop(0) == 0


def test_calls_from_outside_wait_in_order_and_can_be_cancelled(session, threads):
    def outside():
        cancelled = session.start_run("(assert false)")
        return cancelled, session.start_run("(assert (= n 5))"), session.start_check()

    with session.scope():
        session.add("(= n 1)")
        cancelled, _, check = threads.submit(outside).result(PATIENCE)
        cancelled.cancel()
        pytest.raises(decorum.CancelledError, cancelled.result, 0)
        assert solution(session) == 1 and not check.done()
    assert check.result(PATIENCE).status == "sat" and session.value("n") == 5


def test_a_second_object_of_the_session_waits_too(client, threads):
    session = client.session(durable=True)
    with session, session.scope():
        session.add("false")
        check = threads.submit(client.attach(session.id).start_check).result(PATIENCE)
        assert session.check().status == "unsat" and not check.done()


def test_a_waiting_call_fails_with_its_connection(client, session, threads):
    with pytest.raises(decorum.DisconnectedError), session.scope():
        check = threads.submit(session.start_check).result(PATIENCE)
        waiting = threads.submit(check.result)
        client.close()
        assert isinstance(waiting.exception(PATIENCE), decorum.DisconnectedError)


def test_threads_work_in_a_scope_through_its_object(session, threads):
    def work(number):
        with inner.scope():
            inner.add(f"(= n {number})")
            return inner.check().status

    with session.scope() as inner:
        session.add("(< n 3)")
        assert list(threads.map(work, range(6), timeout=PATIENCE)) == ["sat"] * 3 + ["unsat"] * 3
    assert (work(4), session.pop(0)) == ("sat", 0)


def test_a_scope_decorates_a_function(session):
    @session.scope()
    def solve(number):
        session.add(f"(= n {number})")
        return solution(session)

    assert [solve(1), solve(2)] == [1, 2]


def test_a_progress_callback_is_in_the_scope_of_its_request(session):
    later, told = [], threading.Event()

    def on_progress(_):
        later.append(session.start_check("(= n 2)"))
        told.set()

    with session.scope():
        session.run(HARD + "(assert (= n 1))")
        pending = session.start_check("hard", on_progress=on_progress)
        assert told.wait(PATIENCE)
        pending.cancel()
        assert later[0].result(PATIENCE).status == "unsat"


async def in_blocking_scope(session, number):
    with session.scope():
        session.run(f"(declare-datatype T ((e) (c (h Int) (t {'T' if number % 2 else 'Int'}))))")
        session.add(f"(= n {number})")
        status = (await session.start_check()).status
        value = session.value("(c n e)" if number % 2 else "(c n n)")
        await asyncio.sleep(0)
        return status, value if number % 2 else list(value.fields[1:])


async def in_waiting_scope(session, number):
    async with session.scope():
        await session.start_run(f"(assert (= n {number}))")
        return (await session.start_check()).status, session.values("n")


@pytest.mark.parametrize(
    "kinds", [[in_blocking_scope], [in_waiting_scope], [in_waiting_scope] * 2 + [in_blocking_scope]]
)
@pytest.mark.parametrize("nested", [False, True])
def test_tasks_do_not_see_each_other(client, session, kinds, nested):
    async def main():
        return await asyncio.gather(*(kinds[n % len(kinds)](session, n) for n in range(9)))

    async def main_in_scope():
        with session.scope():
            return await main()

    assert run(main_in_scope() if nested else main()) == [("sat", [n]) for n in range(9)]
    assert session.pop(0) == 0
    eventually(lambda: client.sessions() == [session.id])


def test_tasks_that_wait_need_no_fork(client, session):
    async def work():
        async with session.scope():
            await session.start_check()
            return client.sessions()

    async def main():
        return await asyncio.gather(work(), work(), work())

    assert run(main()) == [[session.id]] * 3


def test_a_blocking_call_of_another_task_is_outside_the_scope(session):
    async def inside():
        with session.scope():
            session.add("(= n 1)")
            session.check()
            await asyncio.sleep(0)
            return session.value("n"), solution(session)

    async def outside():
        session.add("(= n 2)")
        return solution(session)

    async def main():
        return await asyncio.gather(inside(), outside())

    assert run(main()) == [(1, 1), 2] and solution(session) == 2


def test_cancelled_tasks_give_up_their_turns(session):
    session.run(HARD)

    async def keystroke(*terms):
        async with session.scope():
            for term in terms:
                session.add(term)
            return (await session.start_check()).status

    async def main():
        running, waiting, last = (
            asyncio.ensure_future(keystroke(*terms))
            for terms in (["hard", "(= n 1)"], ["false"], ["(= n 2)"])
        )
        await asyncio.sleep(0.02)
        waiting.cancel()
        running.cancel()
        return await last, running.cancelled(), waiting.cancelled()

    assert run(main()) == ("sat", True, True) and session.pop(0) == 0


def test_a_task_that_outlives_its_scope_is_outside_the_next(session):
    async def late(go):
        await go.wait()
        return await session.start_check()

    async def main():
        go = asyncio.Event()
        with session.scope():
            task = asyncio.ensure_future(late(go))
        with session.scope():
            session.add("false")
            go.set()
            await session.start_check()
        return (await task).status

    assert run(main()) == "sat"


def test_the_model_of_another_scope_is_never_given(session, threads):
    def other():
        with session.scope():
            session.check("(= n 2)")

    session.check("(= n 1)")
    threads.submit(other).result(PATIENCE)
    pytest.raises(decorum.WrongStateError, session.value, "n")
