"""Whatever reads a release's reports can read today's, and its queue is still served."""

import json
import os
from contextlib import ExitStack
from xml.etree import ElementTree

import pytest

from tests.batch.nats import Broker, Node
from tests.batch.support import Run, statuses
from tests.released.support import SCRIPTS, read_json, write_reports
from tests.server.support import BIN, eventually

VARYING = {"time", "timeMs", "node"}


def assert_holds(new, old):
    """Objects may have gained members."""
    if isinstance(old, dict):
        assert new.keys() >= old.keys()
        for name in old.keys() - VARYING:
            assert_holds(new[name], old[name])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert (type(new), new) == (type(old), old)


def read_reports(folder):
    def plain(element):
        text = (element.text or "").strip()
        return [element.tag, element.attrib, text, [plain(child) for child in element]]

    lines = [json.loads(line) for line in (folder / "report.jsonl").read_text().splitlines()]
    return [lines, plain(ElementTree.parse(folder / "report.xml").getroot())]


def test_reports_say_all_that_they_said(release, tmp_path):
    write_reports(tmp_path)
    assert_holds(read_reports(tmp_path), read_reports(release))


@pytest.fixture
def queue(release):
    return read_json(release / "queue.json")


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def broker(queue, tmp_path, stack):
    """With the streams and the consumer that the release set up."""
    if not (BIN / "decorum-node").exists():
        pytest.skip("built without libnats")
    broker = Broker(tmp_path)
    stack.callback(broker.finish)
    client = broker.start().connect()
    for config in queue["streams"]:
        assert "error" not in client.api(f"STREAM.CREATE.{config['name']}", **config)
    consumer = {"stream_name": "decorum_jobs", "config": queue["consumer"]}
    assert "error" not in client.api("CONSUMER.DURABLE.CREATE.decorum_jobs.nodes", **consumer)
    return broker


def read_answer(parcel):
    head, body = parcel.split("\n", 1)
    return [head.split()[:2], json.loads(body)]


@pytest.mark.parametrize("shared", [False, True])
def test_a_node_answers_queued_jobs(queue, broker, shared, facts, current, tmp_path, stack):
    client = broker.connect()
    for kind in ["verdicts"] * shared + ["parts", "jobs"]:
        for subject, text in queue[kind].items():
            client.request(subject, text.encode())
    stack.callback(Node(tmp_path, os.environ, broker.url).finish)
    eventually(lambda: not client.count("decorum_jobs"))
    answers = client.messages("decorum_results")
    assert answers.keys() == queue["results"].keys()
    for subject, parcel in queue["results"].items():
        wanted = read_answer(parcel)
        if shared and current.items() <= facts.items():  # a verdict's key covers both
            checks = wanted[1]["checks"]
            checks[:] = [{"status": check["status"], "cached": True} for check in checks]
        assert_holds(read_answer(answers[subject].decode()), wanted)


def test_a_node_of_the_release_can_serve_a_run(queue, broker, tmp_path, stack):
    """It gets the job that it knows, and its answer is understood."""
    flags = "--nats", broker.url, "--timeout", 60000
    run = Run(tmp_path, os.environ, SCRIPTS / "batch/ok.smt2", *flags)
    stack.callback(run.process.wait)
    stack.callback(run.process.kill)
    client = broker.connect()
    subject, receipt, parcel = client.take_job()
    assert parcel.decode() == min(queue["jobs"].items())[1]
    client.request(subject.replace("jobs", "results"), min(queue["results"].items())[1].encode())
    client.publish(receipt, b"+ACK")
    assert (run.wait().status, statuses(run.files["ok"])) == (0, ["sat", "unsat"])
