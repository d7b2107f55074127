"""A real nats-server on loopback, nodes, and just enough of a client to look behind the scenes."""

import base64
import json
import os
import random
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from tests.server.support import BIN, PATIENCE, SIGNS_OF_FAULTS, eventually, is_alive

SERVER = shutil.which("nats-server", path=os.environ["PATH"] + ":/usr/sbin")


def free_port():
    """Below those that the system hands out, so that it stays free over a restart."""
    for port in random.sample(range(15000, 30000), 100):
        try:
            socket.create_server(("127.0.0.1", port)).close()
            return port
        except OSError:
            pass
    raise AssertionError("no port is free")


class Broker:
    def __init__(self, scratch, config="", jetstream=True):
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self.port = free_port()
        self.url = f"nats://127.0.0.1:{self.port}"
        self.store = self.folder / "store"
        (self.folder / "conf").write_text(config + "\n")
        self.flags = ["-js", "-sd", self.store] if jetstream else []
        self.process = None
        self.clients = []

    def start(self):
        log = self.folder / "log"
        words = [SERVER, "-c", self.folder / "conf", "-a", "127.0.0.1", "-p", str(self.port)]
        with open(log, "w") as file:
            self.process = subprocess.Popen([*words, *self.flags], stderr=file)
        eventually(lambda: "Server is ready" in log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()
        return self

    def connect(self):
        self.clients.append(Client(self.port))
        return self.clients[-1]

    def kill(self):
        while self.clients:
            self.clients.pop().close()
        if self.process:
            self.process.kill()
            self.process.wait()

    finish = kill


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.reader = self.socket.makefile("rb")
        self.socket.sendall(b'CONNECT {"verbose":false}\r\n')
        self.inbox = f"_INBOX.{random.getrandbits(64)}"
        self.subscribe(self.inbox)

    def close(self):
        self.reader.close()
        self.socket.close()

    def subscribe(self, subject):
        self.socket.sendall(f"SUB {subject} {subject}\r\nPING\r\n".encode())
        while self.reader.readline() != b"PONG\r\n":
            pass

    def publish(self, subject, data, reply=""):
        self.socket.sendall(f"PUB {subject} {reply} {len(data)}\r\n".encode() + data + b"\r\n")

    def receive(self):
        """The subject, the subject to reply to, and the data."""
        while (words := self.reader.readline().decode().split())[0] != "MSG":
            if words[0] == "PING":
                self.socket.sendall(b"PONG\r\n")
        return words[1], words[-2], self.reader.read(int(words[-1]) + 2)[:-2]

    def request(self, subject, data):
        self.publish(subject, data, self.inbox)
        return self.receive()

    def api(self, name, /, **body):
        data = json.dumps(body).encode() if body else b""
        return json.loads(self.request(f"$JS.API.{name}", data)[2])

    def count(self, stream):
        return self.api(f"STREAM.INFO.{stream}").get("state", {}).get("messages", 0)

    def messages(self, stream):
        """The last on each subject."""
        state = self.api(f"STREAM.INFO.{stream}", subjects_filter=">")["state"]
        found = (
            self.api(f"STREAM.MSG.GET.{stream}", last_by_subj=subject)["message"]
            for subject in state.get("subjects", ())
        )
        return {message["subject"]: base64.b64decode(message["data"]) for message in found}

    def take_job(self):
        return self.request("$JS.API.CONSUMER.MSG.NEXT.decorum_jobs.nodes", b"1")


def children(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


class Node:
    def __init__(self, scratch, environment, url, *flags):
        self.log_file = Path(tempfile.mkdtemp(dir=scratch)) / "log"
        command = [BIN / "decorum-node", "--nats", url, "--jobs", "1", "--verbose", *flags]
        with open(self.log_file, "w") as log:
            self.process = subprocess.Popen(map(str, command), stderr=log, env=environment)

    def events(self, name):
        lines = self.log_file.read_text().splitlines(keepends=True)
        entries = [json.loads(line) for line in lines if line[0] == "{" and line[-1] == "\n"]
        return [entry for entry in entries if entry["event"] == name]

    def ready(self):
        eventually(lambda: self.events("ready") or self.process.poll() is not None)
        assert self.process.poll() is None, self.log_file.read_text()
        return self

    def daemon(self):
        return eventually(lambda: [pid for pid in children(self.process.pid) if is_alive(pid)])[0]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def finish(self):
        """Every test ends by showing a clean exit, which under sanitizers includes no leak."""
        try:
            if self.process.returncode is None:
                self.process.terminate()
                assert self.process.wait(PATIENCE) == 0, self.log_file.read_text()
            log = self.log_file.read_text()
            assert not any(sign in log for sign in SIGNS_OF_FAULTS), log
        finally:
            self.kill()
