"""Writes what users keep, with the programs of one release:

    DECORUM_BIN=RELEASE/build/bin python3 -m tests.released.write tests/released/VERSION
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from tests.batch.nats import Broker, Node
from tests.batch.support import Run
from tests.cache.support import Cache
from tests.released.support import SCRIPTS, TENANT, verdict_queries, write_reports
from tests.server.support import BIN, Daemon, eventually

# Between them, they leave each kind of change in a journal.
SESSION = [
    "(declare-const gone Int) (reset) (assert false) (reset-assertions)",
    "(declare-datatype Ints ((nil) (cons (head Int) (tail Ints)))) (declare-const |l ü| Ints)",
    "(declare-const x Int) (assert (! (= |l ü| (cons x nil)) :named shape))",
    "(push 3) (assert false) (pop 2) (assert (! (= x 7) :named seven))",
]
GLOBAL_SESSION = [
    "(set-option :global-declarations true)",
    "(push 1) (declare-const y Int) (assert (= y 1)) (pop 1) (assert (= y 2))",
]


def write_cache(folder):
    cache = Cache(folder / "cache.db")
    outputs = {name: cache.run(script).output for name, script in verdict_queries().items()}
    for path in sorted(SCRIPTS.glob("lessons/*-[0-9].smt2")):
        cache.run(path.read_text())
    return outputs


def write_tokens(folder):
    def token(verb, name):
        words = [BIN / "decorumd", "token", verb, name, "--tokens", folder / "tokens"]
        return subprocess.check_output(words, text=True).strip()

    tokens = {name: token("add", name) for name in (TENANT, "other", "revoked")}
    token("revoke", "revoked")
    return tokens


def store_session(daemon, scripts, token=None):
    session = daemon.start().connect(token=token).open(durable=True, memoryMb=1024)
    for script in scripts:
        session.run(script)
    stored = {"id": session.id, "export": session.export()}
    daemon.connections.pop().close()
    assert daemon.stop() == 0
    return stored


def write_sessions(folder, token):
    with ExitStack() as stack:
        daemon = Daemon("--no-cache")
        stack.callback(daemon.finish)
        sessions = {"plain": store_session(daemon, SESSION)}
        daemon.flags = "--no-cache", "--tokens", folder / "tokens"
        sessions[TENANT] = store_session(daemon, GLOBAL_SESSION, token)
        shutil.copy(daemon.state / "sessions.db", folder)
    with closing(sqlite3.connect(folder / "sessions.db")) as database:
        assert database.execute("SELECT count(*) FROM sessions").fetchone() == (2,)
    return sessions


def texts(messages):
    return {subject: data.decode() for subject, data in messages.items()}


def write_queue(folder):
    """A run of two jobs, one of them in parts, before and after a node has answered them."""
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        broker = Broker(scratch, "max_payload: 4096").start()
        stack.callback(broker.finish)
        client = broker.connect()
        files = SCRIPTS / "batch/ok.smt2", SCRIPTS / "lessons/allocator-1.smt2"
        run = Run(scratch, os.environ, *files, "--nats", broker.url, "--timeout", 60000)
        stack.callback(run.process.wait)
        stack.callback(run.process.kill)
        eventually(lambda: client.count("decorum_jobs") == 2)
        run.process.kill()
        queue = {kind: texts(client.messages(f"decorum_{kind}")) for kind in ("parts", "jobs")}
        stack.callback(Node(scratch, os.environ, broker.url, "--name", "released").finish)
        eventually(lambda: client.count("decorum_results") == 2)
        queue["results"] = texts(client.messages("decorum_results"))
        queue["verdicts"] = texts(client.messages("KV_decorum_verdicts"))
        queue["streams"] = [info["config"] for info in client.api("STREAM.LIST")["streams"]]
        queue["consumer"] = client.api("CONSUMER.INFO.decorum_jobs.nodes")["config"]
    (folder / "queue.json").write_text(json.dumps(queue, indent=1) + "\n")


def identify():
    daemon = Daemon("--no-cache")
    try:
        hello = daemon.start().connect().call("server.hello")
        return {"version": hello["version"], "epoch": hello["epoch"]}
    finally:
        daemon.finish()


def main(folder):
    folder.mkdir()
    facts = {**identify(), "outputs": write_cache(folder), "tokens": write_tokens(folder)}
    facts["sessions"] = write_sessions(folder, facts["tokens"][TENANT])
    write_reports(folder)
    write_queue(folder)
    (folder / "facts.json").write_text(json.dumps(facts, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
