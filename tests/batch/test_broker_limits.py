"""Brokers that are full, that set limits, or that deny permissions."""

import shutil

import pytest

from tests.batch.support import between, large_script, write
from tests.server.support import PATIENCE, eventually


def account(limits="", permissions=""):
    return f"""no_auth_user: ci
    accounts {{ A {{
      jetstream {{ {limits} }}
      users: [{{ user: ci, password: ci, permissions {{ {permissions} }} }}]
    }} }}"""


def files(count):
    return {f"n{n}": between(n, n + 1, "unsat") for n in range(count)}


def set_limits(client, stream, **limits):
    config = client.api(f"STREAM.INFO.{stream}")["config"]
    assert "error" not in client.api(f"STREAM.UPDATE.{stream}", **{**config, **limits})


def assert_node_gives_up(node, cause):
    assert node.process.wait(PATIENCE) == 1
    (last,) = node.events("cannot-start") + node.events("stopping")
    assert cause in last["cause"], last


@pytest.mark.parametrize(
    "config, cap",
    [("jetstream { limits { max_ack_pending: 5000 } }", 5000), (account("max_ack_pending: 1"), 1)],
    ids=["server", "account"],
)
def test_a_cap_on_running_jobs_is_used_in_full(batch, scripts, new_broker, new_node, config, cap):
    broker = new_broker(config).start()
    node = new_node(broker.url, "--jobs", 2).ready()
    assert batch(write(scripts, **files(6)), "--nats", broker.url).status == 0
    consumer = broker.connect().api("CONSUMER.INFO.decorum_jobs.nodes")
    assert (consumer["config"]["max_ack_pending"], node.events("broker")) == (cap, [])


@pytest.mark.parametrize(
    "config",
    [
        account("max_bytes_required: true, max_file: 16MB"),
        account("max_bytes_required: true, disk_max_stream_bytes: 2MB"),
        account("max_bytes_required: true") + "\njetstream { max_file_store: 20MB }",
    ],
    ids=["account", "stream", "server"],
)
def test_streams_get_a_size_where_one_is_demanded(batch, scripts, new_broker, new_node, config):
    broker = new_broker(config).start()
    new_node(broker.url).ready()
    write(scripts, **files(2), large=large_script(1 << 20))
    assert batch(scripts, "--nats", broker.url).status == 0
    assert broker.connect().count("KV_decorum_verdicts") == 3


def test_a_refusal_of_the_consumer_gives_its_cause(broker, new_node):
    new_node(broker.url).ready().finish()
    client = broker.connect()
    client.api("CONSUMER.DELETE.decorum_jobs.nodes")
    other = {"durable_name": "other", "ack_policy": "explicit"}
    body = {"stream_name": "decorum_jobs", "config": other}
    assert "error" not in client.api("CONSUMER.DURABLE.CREATE.decorum_jobs.other", **body)
    assert_node_gives_up(new_node(broker.url), "not allowed on workqueue")


def test_too_few_streams_are_final(batch, scripts, new_broker, new_node):
    broker = new_broker(account("max_streams: 3")).start()
    assert_node_gives_up(new_node(broker.url), "maximum number of streams")
    node = new_node(broker.url, "--no-cache").ready()
    assert batch(write(scripts, **files(1)), "--nats", broker.url).status == 0
    run = batch(scripts, "--nats", broker.url, "--queue", "other")
    assert run.status == 2 and "maximum number of streams" in run.errors

    broker.kill()
    shutil.rmtree(broker.store)
    (broker.folder / "conf").write_text(account("max_streams: 2"))
    broker.start()
    assert_node_gives_up(node, "refuses")
    assert "maximum number of streams" in node.events("broker")[-1]["cause"]


@pytest.mark.parametrize(
    "verb, subject, needed_by",
    [
        ("publish", "$JS.API.>", {"client", "node"}),
        ("subscribe", "_INBOX.>", {"client", "node"}),
        ("publish", "decorum.jobs.>", {"client"}),
        ("publish", "decorum.results.>", {"node"}),
        ("publish", "$JS.API.CONSUMER.MSG.NEXT.>", {"node"}),
        ("publish", "decorum.cancel", set()),
    ],
)
def test_a_denied_permission_is_final_for_whoever_needs_it(
    begin, scripts, new_broker, new_node, verb, subject, needed_by
):
    broker = new_broker(account(permissions=f'{verb} {{ deny: "{subject}" }}')).start()
    node = new_node(broker.url)
    run = begin(write(scripts, **files(1)), "--nats", broker.url)
    if "node" in needed_by:
        assert_node_gives_up(node, "Permissions Violation")
    if "client" in needed_by:
        assert run.wait().status == 2 and "Permissions Violation" in run.errors
    if not needed_by:
        assert run.wait().status == 0


def fill(client):
    """With the stream of someone else."""
    assert "error" not in client.api("STREAM.CREATE.other", name="other", subjects=["other"])
    for size in 1 << 16, 1 << 10, 1:
        while b"error" not in client.request("other", b"x" * size)[2]:
            pass


@pytest.mark.parametrize("is_set_up", [False, True])
@pytest.mark.parametrize(
    "config",
    [account("max_file: 1MB"), "jetstream { max_file_store: 1MB }"],
    ids=["account", "server"],
)
def test_a_full_broker_is_waited_for(begin, scripts, new_broker, new_node, config, is_set_up):
    broker = new_broker(config).start()
    if is_set_up:
        new_node(broker.url).ready().finish()
    client = broker.connect()
    fill(client)
    new_node(broker.url)
    run = begin(write(scripts, **files(2)), "--nats", broker.url)
    hasty = begin(scripts / "n0.smt2", "--nats", broker.url, "--wait", 500).wait()
    assert hasty.status == 2 and "resource" in hasty.errors
    client.api("STREAM.DELETE.other")
    assert run.wait().outcomes == dict.fromkeys(files(2), "ok")


def test_answers_that_find_no_room_still_arrive(batch, scripts, broker, new_node):
    node = new_node(broker.url).ready()
    client = broker.connect()
    set_limits(client, "decorum_results", max_msgs=1)
    set_limits(client, "decorum_jobs", max_msgs=4)
    assert batch(write(scripts, **files(8)), "--nats", broker.url).status == 0
    eventually(lambda: len(node.events("job-ended")) == 8)
    assert not node.events("job-handed-back")


def test_a_large_answer_waits_for_room_if_it_can_fit(begin, scripts, new_broker, new_node):
    broker = new_broker("max_payload: 4096").start()
    node = new_node(broker.url).ready()
    client, watcher = broker.connect(), broker.connect()
    set_limits(client, "decorum_parts", max_bytes=8000)
    for _ in range(2):
        client.request("decorum.parts.other", b"x" * 3500)
    watcher.subscribe("decorum.parts.>")
    echo = "(declare-const x (_ BitVec {}))(check-sat)(get-model)".format
    run = begin(write(scripts, a=echo(3000), b=echo(9000)), "--output", "--nats", broker.url)
    for _ in range(2):
        watcher.receive()
    client.api("STREAM.PURGE.decorum_parts", filter="decorum.parts.other")
    assert run.wait().outcomes == {"a": "ok", "b": "error"}
    assert "maximum bytes" in run.files["b"]["error"]["message"]
    assert len(node.events("job-taken")) == 2
