"""decorum-batch and decorum-node with a real broker, and what they make of its faults."""

import hashlib
import os
import shutil
import signal

import pytest

from tests.batch.support import ENDLESS, between, large_script, statuses, write
from tests.server.support import Connection, eventually, is_alive

JOBS, RESULTS, PARTS, VERDICTS = (
    "decorum_jobs",
    "decorum_results",
    "decorum_parts",
    "KV_decorum_verdicts",
)


def numbered(count):
    return {f"n{n}": between(n, n + 1 + n % 2, "sat" if n % 2 else "unsat") for n in range(count)}


def essence(run):
    def plain(entry):
        return {k: v for k, v in entry.items() if k not in ("timeMs", "cached", "node")}

    return {
        name: {**plain(line), "checks": [plain(check) for check in line["checks"]]}
        for name, line in run.files.items()
    }


@pytest.fixture
def frozen(stack):
    """Stops a node's daemon, so that the node holds on to the next job that it takes."""

    def thaw(pid):
        if is_alive(pid):
            os.kill(pid, signal.SIGCONT)

    def freeze(node):
        pid = node.daemon()
        os.kill(pid, signal.SIGSTOP)
        stack.callback(thaw, pid)
        return pid

    return freeze


@pytest.fixture
def idle_queue(broker, new_node):
    """A client of a broker whose queue has been set up, and has no node."""
    new_node(broker.url).ready().finish()
    return broker.connect()


def test_the_answers_are_those_of_a_local_run(batch, scripts, new_broker, new_node):
    broker = new_broker("max_payload: 4096").start()
    for _ in range(2):
        new_node(broker.url, "--jobs", 2).ready()
    many = "(declare-const x Int)" + "(check-sat-assuming ((> x 1)))\n" * 200
    write(scripts, **numbered(20), many=many, large=large_script(50_000), empty="")
    write(scripts, wrong=between(1, 3, "unsat") + "(assert y)", typo="(set-info :status no)")
    local = batch(scripts, "--output")
    remote = batch(scripts, "--output", "--nats", broker.url, "--jobs", 5)
    assert essence(remote) == essence(local) and remote.status == local.status == 1
    assert statuses(remote.files["many"]) == ["sat"] * 200
    client = broker.connect()
    eventually(lambda: [client.count(stream) for stream in (JOBS, RESULTS, PARTS)] == [0, 0, 0])


def test_a_killed_node_and_a_restarted_broker(begin, scripts, broker, new_node, frozen):
    victim = new_node(broker.url, "--lease", 1000).ready()
    frozen(victim)
    write(scripts, **numbered(60), large=large_script(5 << 20))
    run = begin(scripts, "--nats", broker.url, "--jobs", 8)
    eventually(lambda: victim.events("job-taken"))
    assert victim.events("job-taken")[0]["job"] == 0  # the large one
    new_node(broker.url, "--name", "survivor").ready()
    run.wait_for_files(10)
    victim.kill()
    broker.kill()
    broker.start()
    assert run.wait().outcomes == dict.fromkeys([*numbered(60), "large"], "ok")
    assert (run.status, run.files["large"]["node"]) == (0, "survivor")
    assert len(run.suite.findall("testcase")) == 61


def test_a_broker_that_loses_everything(begin, scripts, broker, new_node, frozen):
    node = new_node(broker.url).ready()
    daemon = frozen(node)
    run = begin(write(scripts, **numbered(5), z=large_script(1 << 20)), "--nats", broker.url)
    client = broker.connect()
    eventually(lambda: client.count(JOBS) == 6)
    broker.kill()
    shutil.rmtree(broker.store)
    broker.start()
    os.kill(daemon, signal.SIGCONT)
    assert run.wait().outcomes == dict.fromkeys([*numbered(5), "z"], "ok")


def test_answers_that_came_while_the_client_was_away(begin, scripts, broker, new_node):
    run = begin(write(scripts, **numbered(4)), "--nats", broker.url)
    client = broker.connect()
    eventually(lambda: client.count(JOBS) == 4 and "waiting for one" in run.errors)
    run.process.send_signal(signal.SIGSTOP)
    broker.kill()
    node = new_node(broker.start().url).ready()
    eventually(lambda: len(node.events("job-ended")) == 4)
    node.finish()
    run.process.send_signal(signal.SIGCONT)
    assert run.wait().outcomes == dict.fromkeys(numbered(4), "ok")


def test_a_job_answered_twice_is_reported_once(begin, scripts, broker, idle_queue, new_node):
    run = begin(write(scripts, **numbered(2)), "--nats", broker.url)
    subject, _, parcel = idle_queue.take_job()
    _, held, _ = idle_queue.take_job()
    for _ in range(3):
        idle_queue.request(subject, parcel)
    node = new_node(broker.url).ready()
    eventually(lambda: len(node.events("job-ended")) >= 3)
    idle_queue.publish(held, b"-NAK")
    assert run.wait().outcomes == {"n0": "ok", "n1": "ok"}


def test_heartbeats_and_an_interrupt(begin, scripts, broker, new_node):
    node = new_node(broker.url, "--lease", 600).ready()
    watcher, client = broker.connect(), broker.connect()
    run = begin(write(scripts, a=between(1, 2), b=ENDLESS, c=ENDLESS), "--nats", broker.url)
    eventually(lambda: len(node.events("job-taken")) == 2)
    watcher.subscribe("$JS.ACK.>")
    assert [watcher.receive()[2] for _ in range(3)][1:] == [b"+WPI", b"+WPI"]
    run.process.send_signal(signal.SIGINT)
    assert (run.wait().status, run.outcomes, run.suite.get("skipped")) == (130, {"a": "ok"}, "2")
    eventually(lambda: node.events("job-cancelled") and not client.count(JOBS))
    assert begin(scripts / "a.smt2", "--nats", broker.url).wait().status == 0


def test_a_stopping_node_hands_its_job_back(begin, scripts, broker, new_node, frozen):
    first = new_node(broker.url, "--drain-time", 0, "--lease", 3600000).ready()
    daemon = frozen(first)
    run = begin(write(scripts, a=between(1, 2)), "--nats", broker.url)
    eventually(lambda: first.events("job-taken"))
    first.process.terminate()
    eventually(lambda: first.events("job-handed-back"))
    os.kill(daemon, signal.SIGCONT)
    new_node(broker.url, "--name", "second")
    assert run.wait().files["a"]["node"] == "second"


@pytest.mark.parametrize("failures, outcome", [(4, "ok"), (5, "error")])
def test_clean_restarts_do_not_count_against_a_job(
    begin, scripts, broker, new_node, frozen, failures, outcome
):
    nodes = [new_node(broker.url, "--drain-time", 0, "--lease", 3600000) for _ in range(6)]
    daemons = {node: frozen(node.ready()) for node in nodes}
    run = begin(write(scripts, a=between(1, 2)), "--nats", broker.url)
    while daemons:
        (node,) = eventually(lambda: [node for node in daemons if node.events("job-taken")])
        node.process.terminate()
        eventually(lambda: node.events("job-handed-back"))
        os.kill(daemons.pop(node), signal.SIGCONT)
    client = broker.connect()
    for _ in range(failures):
        client.request(client.take_job()[1], b"-NAK")
    new_node(broker.url)
    assert run.wait().outcomes == {"a": outcome} and client.count(PARTS) == 0


def test_a_node_outlives_its_daemon(begin, scripts, broker, new_node, frozen):
    node = new_node(broker.url).ready()
    daemon = frozen(node)
    run = begin(write(scripts, **numbered(2)), "--nats", broker.url)
    eventually(lambda: node.events("job-taken"))
    os.kill(daemon, signal.SIGKILL)
    assert run.wait().outcomes == {"n0": "ok", "n1": "ok"}


def test_a_job_that_keeps_failing_is_dropped(begin, scripts, broker, idle_queue, new_node):
    run = begin(write(scripts, **numbered(2)), "--nats", broker.url, "--jobs", 1)
    for _ in range(5):
        idle_queue.request(idle_queue.take_job()[1], b"-NAK")
    new_node(broker.url)
    assert run.wait().outcomes == {"n0": "error", "n1": "ok"}
    assert "took the job 5 times" in run.files["n0"]["error"]["message"]
    eventually(lambda: not idle_queue.count(JOBS))


@pytest.mark.parametrize(
    "before, after, outcome",
    [(b"(< 1 x 2)", b"(< 1 x 3)", "ok"), (b"m 1 ", b"m 2 ", "error"), (b"m 1 ", b"m 3 ", "error")],
)
def test_a_damaged_job_is_sent_again_and_a_newer_one_refused(
    begin, scripts, broker, idle_queue, new_node, before, after, outcome
):
    run = begin(write(scripts, a=between(1, 2, "unsat")), "--nats", broker.url)
    subject, receipt, parcel = idle_queue.take_job()
    assert before in parcel
    for target, data in ("decorum.jobs.stray", b"?"), (subject, parcel.replace(before, after, 1)):
        idle_queue.request(target, data)
    idle_queue.request(receipt, b"+ACK")
    node = new_node(broker.url)
    assert run.wait().outcomes == {"a": outcome} and len(node.events("job-dropped")) == 2
    assert ("another version" in run.output) == (outcome == "error")


def test_a_job_too_large_for_the_broker_fails_alone(batch, scripts, broker, idle_queue, new_node):
    config = idle_queue.api(f"STREAM.INFO.{PARTS}")["config"]
    assert "error" not in idle_queue.api(f"STREAM.UPDATE.{PARTS}", **{**config, "max_bytes": 9999})
    new_node(broker.url).ready()
    run = batch(write(scripts, a=large_script(1 << 20), b=between(1, 2)), "--nats", broker.url)
    assert run.outcomes == {"a": "error", "b": "ok"}


def digest(*texts):
    data = b"".join(len(text).to_bytes(8, "little") + text for text in texts)
    return hashlib.blake2b(data, digest_size=32).hexdigest().encode()


def test_nodes_share_verdicts_and_nothing_else(batch, scripts, broker, new_node):
    def run_on_new_node(*flags):
        node = new_node(broker.url, *flags).ready()
        run = batch(scripts, "--nats", broker.url)
        node.finish()
        return run

    both = between(1, 3, "sat") + "(check-sat-assuming (false))"
    slow = "(check-sat)(set-option :timeout 20)" + ENDLESS
    write(scripts, both=both, slow=slow, bad=between(1, 2) + "(oops)")
    client = broker.connect()
    assert not run_on_new_node().files["both"]["checks"][0]["cached"]
    (value,) = client.messages(VERDICTS).values()
    assert value.startswith(b"verdicts 1 ") and value.endswith(b" su")

    (scripts / "slow.smt2").unlink()
    write(scripts, both="; moved\n" + both, near=both.replace("3", "2"))
    run = run_on_new_node()
    assert [(c["status"], c["cached"], c["line"]) for c in run.files["both"]["checks"]] == [
        ("sat", True, 5),
        ("unsat", True, 6),
    ]
    assert statuses(run.files["near"]) == ["unsat", "unsat"]
    assert "; 0 cache hits" in run_on_new_node("--no-cache").output


def test_a_shared_verdict_is_bound_to_its_script_and_epoch(batch, scripts, broker, new_node, home):
    node = new_node(broker.url).ready()
    write(scripts, no="(assert false) (check-sat)", yes="(assert true) (check-sat)")
    batch(scripts, "--nats", broker.url)
    client = broker.connect()
    stored = client.messages(VERDICTS)

    version = home.run("decorum-node", "--version").stdout.split()[1].encode()
    daemon = Connection(home.run("decorumd", "--ensure").stdout.strip())
    epoch = b"%d" % daemon.call("server.hello")["epoch"]
    daemon.close()
    key = digest(b"verdicts 1", version, epoch, b"(assert false)", b"(check-sat)")
    subject = "$KV.decorum_verdicts." + key.decode()
    value = stored.pop(subject)
    assert value == b"verdicts 1 %s u" % digest(key, b"u")

    damaged = [value[:-1] + b"s", *stored.values(), value + b"u", value.replace(b" 1 ", b" 2 ")]
    for other in damaged:
        client.request(subject, other)
        assert statuses(batch(scripts, "--nats", broker.url).files["no"]) == ["unsat"]
    assert len(node.events("verdict-damaged")) == len(damaged)

    run = batch(scripts, "--nats", broker.url, "--expect", "unsat")
    assert run.files["yes"]["checks"][0]["counterexample"] == []


def test_queues_are_apart_and_a_run_does_not_wait_for_ever(batch, scripts, broker, new_node):
    new_node(broker.url, "--queue", "other").ready()
    write(scripts, a=between(1, 2))
    assert batch(scripts, "--nats", broker.url, "--queue", "other").status == 0
    run = batch(scripts, "--nats", broker.url, "--wait", 1)
    assert (run.status, run.suite.get("skipped")) == (2, "1")
    assert "no decorum-node serves the queue decorum" in run.errors
    assert broker.connect().count(JOBS) == 0


def test_both_wait_for_their_broker(begin, scripts, new_broker, new_node):
    broker = new_broker()
    write(scripts, a=between(1, 2))
    node = new_node(broker.url)
    patient, interrupted = (begin(scripts, "--nats", broker.url) for _ in range(2))
    hasty = begin(scripts, "--nats", broker.url, "--wait", 1).wait()
    assert hasty.status == 2 and "cannot connect to the broker" in hasty.errors
    eventually(lambda: node.events("waiting-for-broker") and patient.errors and interrupted.errors)
    interrupted.process.send_signal(signal.SIGINT)
    assert interrupted.wait().status == 130
    broker.start()
    assert patient.wait().status == 0


def test_a_broker_without_jetstream(batch, scripts, new_broker):
    run = batch(write(scripts, a=""), "--nats", new_broker(jetstream=False).start().url)
    assert run.status == 2 and "--jetstream" in run.errors
