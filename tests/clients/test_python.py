"""The Python package, from its source."""

import asyncio
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from tests.released.old_daemon import old_daemon
from tests.server.support import BIN, HARD, PATIENCE, ROOT, Daemon, Home, eventually

sys.path.insert(0, str(ROOT / "clients/python/src"))

import decorum  # noqa: E402
from decorum import BitVec, Data, Lambda, Table, literal, symbol  # noqa: E402

DATATYPES = """
    (declare-datatype Stack (par (T) ((put (top T) (rest (Stack T))) (empty))))
    (declare-datatypes () ((Tree nil (cons (left Tree) (right Tree)))))
    (declare-datatypes ((Ints 0)) (((nil) (cons (head Int) (tail Ints)))))
    (declare-datatype |A b| ((|c d| (e Bool)) (store)))
    (declare-datatype Nat ((zero) (succ (pred Nat))))
    (check-sat)"""
EMPTY = "(as empty (Stack Int))"
BIG = 7**6000  # more digits than Python converts by itself


@pytest.fixture(scope="module")
def daemon():
    daemon = Daemon("--jobs", 2, "--max-message", 1 << 20).start()
    yield daemon
    daemon.finish()


@pytest.fixture
def own_daemon():
    daemon = Daemon()
    yield daemon
    daemon.finish()


@pytest.fixture
def client(daemon):
    with decorum.connect(daemon.address) as client:
        yield client


@pytest.fixture
def session(client):
    with client.session() as session:
        yield session


def start_hard_check(session):
    """Returns once it is searching."""
    session.run(HARD)
    solving = threading.Event()
    pending = session.start_check(
        "hard", on_progress=lambda progress: progress.phase == "solving" and solving.set()
    )
    assert solving.wait(PATIENCE)
    return pending


def test_constructors_named_like_operators_do_not_take_their_place(session):
    session.run("""
        (define-const r Real (- (/ 1 3)))
        (define-const b (Bag Int) (bag (- 1) 2))
        (define-const a (Array Int Int) (store ((as const (Array Int Int)) 0) 1 2))
        (define-const s (Set Int) (set.singleton 1))""")
    wanted = [Fraction(-1, 3), Table({-1: 2}, 0), Table({1: 2}, 0), frozenset({1})]
    session.push()
    session.run("""
        (declare-datatype D ((- (c Int)) (/ (d Int) (e Int)) (bag (f Int) (g Int))
          (store (h Int) (i Int) (j Int)) (set.singleton (k Int)) (const (l Int))))
        (check-sat)""")
    assert [session.value(name) for name in "rbas"] == wanted
    for name, count in {"-": 1, "/": 2, "bag": 2, "store": 3, "const": 1}.items():
        assert session.value(f"({name}{' -1' * count})") == Data(name, (-1,) * count)
    session.pop()
    session.check()
    assert [session.value(name) for name in "rbas"] == wanted


def test_values_are_native(session):
    session.run(DATATYPES)
    for term, wanted in [
        (literal(-BIG), -BIG),
        (literal(Fraction(-1, BIG)), Fraction(-1, BIG)),
        ("2.0", Fraction(2)),
        (literal(BitVec(5, 70)), BitVec(5, 70)),
        (literal(False), False),
        ("(set.insert 1 2 (set.singleton 3))", frozenset({1, 2, 3})),
        ("(as set.empty (Set Int))", frozenset()),
        ("(bag.union_disjoint (bag 1 2) (bag 5 1))", Table({1: 2, 5: 1}, 0)),
        ("(store ((as const (Array Int Bool)) true) 4 false)", Table({4: False}, True)),
        ("(store ((as const (Array Int Bool Int)) 0) 4 true 1)", Table({(4, True): 1}, 0)),
        ("(store (lambda ((i Int)) i) 1 2)", Lambda("(store (lambda ((i!0 Int)) i!0) 1 2)")),
        (f"(put 1 (put 2 {EMPTY}))", [1, 2]),
        (f"(set.singleton (put 1 {EMPTY}))", frozenset({(1,)})),
        (
            f"(set.singleton ((as const (Array Int (Stack Int))) {EMPTY}))",
            frozenset({Table({}, ())}),
        ),
        ("(cons 1 (as nil Ints))", [1]),
        ("(as nil Tree)", Data("nil")),
        ("(|c d| true)", Data("c d", (True,))),
        ("(as store |A b|)", Data("store")),
    ]:
        value = session.value(term)
        assert type(value) is type(wanted) and value == wanted, term[:100]
    assert BitVec(255, 8).signed == -1 and int(BitVec(255, 8)) == 255


def test_deep_and_shared_values(session):
    session.run(DATATYPES)
    count = 5000
    assert session.value("(put 1 " * count + EMPTY + ")" * count) == [1] * count
    nat = session.value("(succ " * count + "zero" + ")" * count)
    for _ in range(count):
        (nat,) = nat.fields
    assert nat == Data("zero")
    doubled = "(let ((t (as nil Tree))) " + "(let ((t (cons t t))) " * 60 + "t" + ")" * 61
    left, right = session.value(doubled).fields
    assert left is right and left.constructor == "cons"


def test_a_list_is_known_by_its_present_declaration(session):
    for second, wanted in ("T", [1]), ("Int", Data("c", (1, 1))):
        with session.scope():
            session.run(f"(declare-datatype T ((n) (c (h Int) (t {second})))) (check-sat)")
            term = "(c 1 n)" if second == "T" else "(c 1 1)"
            assert session.value(term) == session.fork().value(term) == wanted


def test_a_model_has_functions_elements_and_overloaded_names(session):
    session.run(
        f"""(declare-sort S 0) (declare-const {symbol("a b")} S) (declare-const c S)
        (declare-fun f (Int Real) Int) (declare-fun g (Int) Bool) (declare-const c Int)
        (assert (and (= (f 1 0.5) 3) (= (f 2 0.5) 4) (g 1) (not (g 2)) (= (as c Int) 6)))
        (assert (distinct |a b| (as c S)))"""
    )
    assert session.check().status == "sat"
    model = session.model()
    assert [model["f"][x, Fraction(1, 2)] for x in (1, 2)] == [3, 4]
    assert (model["g"][1], model["g"][2], model["c () Int"]) == (True, False, 6)
    assert model["a b"] != model["c () S"]
    assert session.value(f"(= |a b| {model['a b']})") is True
    assert session.min_cardinality("S") == 2
    assert session.explain()["plan"]
    assert session.profile()["searches"] == 1


def test_mistakes_in_python_are_refused(session):
    for mistake, kind in [
        (lambda: symbol("a|b"), ValueError),
        (lambda: literal(0.5), TypeError),
        (lambda: BitVec(-1, 8), ValueError),
        (lambda: list(Table({}, 0)), TypeError),
        (lambda: bool(session.check()), TypeError),
        (lambda: decorum.connect("localhost:1"), ValueError),
    ]:
        pytest.raises(kind, mistake)


def test_arguments_of_a_wrong_type_are_refused_before_they_are_sent(daemon, client, session):
    unbound = object()
    times = {"timeout": ["5", True]}
    script = {**times, "check_timeout": ["5", True], "keep_going": ["no", 1]}
    check = {**times, "max_conflicts": ["5", 1.5, True]}
    progress = {"on_progress": [5]}
    texts = [None, 5, True, b"true", [5], unbound]
    for call, first, wrong_firsts, keywords in [
        (decorum.connect, daemon.address, [daemon.path, 5], {**times, "token": [5]}),
        (client.session, unbound, [], {"durable": ["no"], "memory_mb": ["5", 1.5]}),
        (client.attach, "", [*texts, session], {}),
        (client.request, "", texts, {}),
        (client.solve, "", [*texts, ["(check-sat)"]], script),
        (client.start_solve, "", texts, {**script, **progress}),
        (session.run, "", texts, script),
        (session.start_run, "", texts, {**script, **progress}),
        (session.add, "false", [*texts, ["true"]], {**times, "name": [5]}),
        (session.push, 1, ["2", 1.5, True], {}),
        (session.pop, 1, ["2", 1.5, True], {}),
        (session.check, "true", texts, check),
        (session.start_check, "true", texts, {**check, **progress}),
        (session.values, "1", texts, times),
        (session.value, "1", [*texts, ["1", "2"]], times),
        (session.model, unbound, [], times),
        (session.core, unbound, [], {**times, "minimal": ["no"]}),
        (session.min_cardinality, "S", texts, times),
        (session.explain, unbound, [], times),
        (session.profile, unbound, [], times),
        (session.fork, unbound, [], {"durable": ["no"]}),
    ]:
        for wrong in wrong_firsts:
            pytest.raises(TypeError, call, wrong).match("must be")
        for name, values in keywords.items():
            for wrong in values:
                given = [] if first is unbound else [first]
                pytest.raises(TypeError, call, *given, **{name: wrong}).match(f"{name} must be")
    pytest.raises(ValueError, session.check, timeout=float("nan")).match("timeout")
    assert (session.pop(0), session.export(), client.sessions()) == (0, "", [session.id])


def test_lists_and_comparisons_have_their_obvious_meaning(client, session):
    session.run("(declare-const x Int) (declare-datatype Colour ((red) (blue)))")
    check = session.check(["(> x 5)"], (term for term in ["(< x 5)"]), max_conflicts=1e6)
    assert check == "unsat" and "unsat" == check and check != "sat" and check in {"unsat"}
    run, core = client.solve("(check-sat)"), session.core()
    assert run.checks == ["sat"] and run == run and check == check != run.checks[0]
    for left, right in (check, False), (run, "sat"), (core, []):
        pytest.raises(TypeError, lambda: left == right)
    session.check()
    assert session.values(["#x05", "red"]) == [5, "red"] != session.values("#x06", "blue")
    assert BitVec(5, 8) != BitVec(5, 9) and Data("c", (1,)) != "c"
    table = Table({(BitVec(255, 8), Data("red")): 1}, 0)
    assert [table[255, "red"], table[[-1, Data("red")]], table[255, "blue"]] == [1, 1, 0]
    for key in 255, ("255", "red"), (255, 0):
        pytest.raises(TypeError, lambda: table[key])


def test_options_reach_the_solver(client):
    options = {"random-seed": 7, "global-declarations": True, "timeout": "5000"}
    script = "".join(f"(get-option :{name})" for name in options)
    with client.session(options=options) as session:
        runs = [session.run(script), client.solve(script, options=options)]
    runs.append(client.start_solve(script, options=options).result())
    assert [run.output.split() for run in runs] == [["7", "true", "5000"]] * 3
    pytest.raises(decorum.RequestError, client.session, options={"nonsense": 1}).match("nonsense")
    for wrong in ["random-seed"], {1: 1}, {"random-seed": [1]}, {"random-seed": 0.5}:
        pytest.raises(TypeError, client.solve, "", options=wrong).match("must be")


def test_a_daemon_that_would_pass_over_options_is_refused(tmp_path):
    with old_daemon(tmp_path / "s") as address, decorum.connect(address) as client:
        assert client.solve("", options={}).output == ""
        for call in client.session, lambda **keywords: client.solve("", **keywords):
            pytest.raises(decorum.RequestError, call, options={"random-seed": 1}).match("too old")


def test_a_scope_ends_however_its_block_does(session):
    session.run("(declare-const p Bool)")
    session.add("p", name="yes")
    with session.scope():
        session.push(2)
        assert session.check("(not p)").status == "unsat"
        assert session.core(minimal=True) == decorum.Core(["yes"], ["(not p)"], True)
    with pytest.raises(decorum.SmtLibError), session.scope():
        session.add("false")
        session.add("q")
    assert (session.pop(0), session.check().status) == (0, "sat")


def test_errors_are_typed_and_lose_nothing(client, session):
    error = pytest.raises(decorum.SmtLibError, session.run, "(declare-const x Int)\n (assert x)")
    assert (error.value.code, error.value.line, error.value.column) == (1003, 2, 10)
    assert pytest.raises(decorum.SmtLibError, session.check, "true", "x").value.item == 1
    pytest.raises(decorum.WrongStateError, session.model)
    error = pytest.raises(decorum.LimitError, session.add, f"(and {'true ' * 250_000})")
    assert error.value.limit == "--max-message"
    pytest.raises(decorum.RequestError, session.add, "\0")
    assert client.solve("(a)(check-sat)", keep_going=True).errors == 1
    assert session.check().status == "sat"
    session.close()
    pytest.raises(decorum.NoSessionError, session.check)


def test_timeouts_cancellation_and_requests_that_overtake_a_long_one(client, session):
    pending = start_hard_check(session)
    scripts = [f"(assert (< {n} 25))(check-sat)" for n in range(50)]
    with ThreadPoolExecutor(8) as threads:
        outputs = [run.output for run in threads.map(client.solve, scripts)]
    assert outputs == ["sat\n"] * 25 + ["unsat\n"] * 25
    pytest.raises(TimeoutError, pending.result, 0.01)
    assert not pending.done()
    pending.cancel()
    pytest.raises(decorum.CancelledError, pending.result, PATIENCE)
    assert [session.check("hard", timeout=time).reason for time in (0.02, 0)] == ["timeout"] * 2
    assert session.check("hard", max_conflicts=10).reason == "budget"


def test_a_progress_callback_that_waits_is_refused(client, session):
    other = client.session()
    refusals = []

    def on_progress(_):
        for wait in other.check, lambda: other.run("(assert false)"), other.push, pending.result:
            try:
                wait()
            except RuntimeError as error:
                refusals.append(str(error))
        pending.cancel()

    session.run(HARD)
    assigned = threading.Event()
    pending = session.start_check("hard", on_progress=lambda p: assigned.wait() and on_progress(p))
    assigned.set()
    pytest.raises(decorum.CancelledError, pending.result, PATIENCE)
    assert refusals[:4] == ["a progress callback cannot wait for a request"] * 4
    assert (other.pop(0), other.check().status) == (0, "sat")


def test_requests_can_be_awaited_and_end_with_their_task(client, session):
    pending = start_hard_check(session)

    async def main():
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(pending, 0.01)
        return await asyncio.gather(session.start_check(), client.start_solve("(check-sat)"))

    check, run = asyncio.run(asyncio.wait_for(main(), PATIENCE))
    assert (check.status, run.output) == ("sat", "sat\n")
    pytest.raises(decorum.CancelledError, pending.result)


def test_an_interrupt_cancels_the_check_and_keeps_the_session(daemon):
    program = f"""if True:
        import decorum, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        session = decorum.connect({daemon.address!r}).session()
        session.run(sys.stdin.read())
        try:
            with session.scope():
                session.start_check("hard", on_progress=lambda _: print(flush=True)).result()
        except KeyboardInterrupt:
            print(session.check().status)"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    source = ROOT / "clients/python/src"
    with subprocess.Popen([sys.executable, "-c", program], cwd=source, **pipes) as child:
        try:
            child.stdin.write(HARD)
            child.stdin.close()
            child.stdout.readline()
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert (child.wait(PATIENCE), child.stdout.read().strip()) == (0, "sat")
        finally:
            child.kill()


def test_a_lost_connection_fails_pending_calls(own_daemon):
    with decorum.connect(own_daemon.start().address) as client:
        durable = client.session(durable=True)
        durable.run(DATATYPES)
        session = client.session()
        with pytest.raises(decorum.DisconnectedError), session.scope():
            pending = [start_hard_check(session), session.start_run("")]
            own_daemon.kill()
            for request in pending:
                pytest.raises(decorum.DisconnectedError, request.result, PATIENCE)
        pytest.raises(decorum.DisconnectedError, client.solve, "")
    pytest.raises(decorum.DisconnectedError, decorum.connect, own_daemon.address)

    with decorum.connect(own_daemon.start().address) as client:
        assert client.sessions() == [durable.id]
        attached = client.attach(durable.id)
        attached.check()
        assert attached.value(EMPTY) == []
        pending = start_hard_check(attached)
    pytest.raises(decorum.DisconnectedError, pending.result, PATIENCE)


def test_tokens_over_tcp(own_daemon, monkeypatch):
    tokens = ["--tokens", own_daemon.directory / "tokens"]
    token = subprocess.check_output([BIN / "decorumd", "token", "add", "a", *tokens], text=True)
    own_daemon.flags = ["--listen", "tcp:127.0.0.1:0", *tokens]
    monkeypatch.setenv("DECORUM_ADDR", own_daemon.start().tcp_address())
    monkeypatch.setenv("DECORUM_TOKEN", token.strip())
    pytest.raises(decorum.NotAuthorisedError, decorum.connect, token="wrong")
    with decorum.connect() as client:
        assert client.solve("(check-sat)").output == "sat\n"


def test_without_an_address_the_users_daemon_is_started(monkeypatch):
    with Home() as home:
        for name in os.environ.keys() - home.environment.keys():
            monkeypatch.delenv(name)
        for name, value in {**home.environment, "PATH": str(home.directory)}.items():
            monkeypatch.setenv(name, value)
        pytest.raises(decorum.DisconnectedError, decorum.connect).match("PATH")
        monkeypatch.setenv("PATH", str(BIN))
        with decorum.connect() as first, decorum.connect("default"):
            eventually(lambda: first.request("server.stats")["connections"] == 2)
        assert home.path.exists()


@pytest.mark.parametrize(
    "reply, timeout, message",
    [
        (b"", 0.05, "did not answer"),
        (b"nonsense\n", PATIENCE, "not JSON-RPC"),
        (b'{"id":null,"error":{"code":1005,"message":"busy"}}\n', PATIENCE, "message: busy"),
    ],
)
def test_a_server_that_is_silent_or_makes_no_sense_hangs_nothing(tmp_path, reply, timeout, message):
    with socket.socket(socket.AF_UNIX) as server, ThreadPoolExecutor(1) as thread:
        server.bind(str(tmp_path / "s"))
        server.listen()
        server.settimeout(PATIENCE)
        connecting = thread.submit(decorum.connect, f"unix:{tmp_path}/s", timeout=timeout)
        with server.accept()[0] as peer:
            peer.recv(1000)
            if reply:
                peer.sendall(reply)
            pytest.raises(decorum.DisconnectedError, connecting.result).match(message)
