"""A real daemon on a private socket, and a client for it."""

import json
import os
import random
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("DECORUM_BIN", ROOT / "build/bin")).resolve()
PATIENCE = 30  # seconds until a wait counts as a hang
SIGNS_OF_FAULTS = ("Sanitizer", "Assertion", "runtime error")


def is_sanitized():
    """AddressSanitizer's own memory then hides the daemon's."""
    return b"__asan_init" in (BIN / "decorumd").read_bytes()


def hard_problem(variables=900):
    """Random 3-SAT at the threshold, which no solver finishes."""
    dice = random.Random(1)

    def clause():
        atoms = [f"h{n}" for n in dice.sample(range(variables), 3)]
        return "(or " + " ".join(a if dice.random() < 0.5 else f"(not {a})" for a in atoms) + ")"

    declarations = "".join(f"(declare-const h{n} Bool)" for n in range(variables))
    clauses = " ".join(clause() for _ in range(int(variables * 4.6)))
    return f"{declarations}(declare-const hard Bool)(assert (=> hard (and {clauses})))"


HARD = hard_problem()
CHECK_HARD = "(check-sat-assuming (hard))"
WIDE = "(declare-const x (_ BitVec 1000000))(check-sat)"  # its value takes a megabyte


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)
    return value


def process_state(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except (FileNotFoundError, ProcessLookupError):
        return "X"


def is_alive(pid):
    return process_state(pid) not in "XZ"


class RpcError(Exception):
    def __init__(self, error):
        super().__init__(error)
        self.code, self.message, self.data = error["code"], error["message"], error.get("data")


def assert_names(error, flag):
    assert (error.code, error.data["limit"]) == (1004, flag) and flag in error.message


def frame(text, headers=False):
    data = text if isinstance(text, bytes) else text.encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(data), data) if headers else data + b"\n"


def request(id, method, /, **params):
    return {"jsonrpc": "2.0", "id": id, "method": method, "params": params}


class Connection:
    def __init__(self, address, headers=False, tls=None):
        kind, _, rest = address.partition(":")
        if kind == "unix":
            self.socket = socket.socket(socket.AF_UNIX)
            self.socket.connect(rest)
        else:
            host, _, port = rest.rpartition(":")
            self.socket = socket.create_connection((host, int(port)))
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.settimeout(PATIENCE)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_hostname="localhost")
        self.reader = self.socket.makefile("rb")
        self.headers = headers
        self.last_id = 0
        self.replies = {}
        self.notifications = []

    def close(self):
        self.reader.close()
        self.socket.close()

    def write(self, message):
        text = message if isinstance(message, (str, bytes)) else json.dumps(message)
        self.socket.sendall(frame(text, self.headers))

    def read_text(self):
        line = self.reader.readline()
        if not line:
            raise ConnectionError("the daemon closed the connection")
        if not self.headers:
            return line
        assert line.startswith(b"Content-Length: ") and self.reader.readline() == b"\r\n"
        return self.reader.read(int(line.split()[1]))

    def read(self):
        return json.loads(self.read_text())

    def is_closed(self):
        try:
            return self.reader.read(1) == b""
        except ConnectionResetError:
            return True

    def send(self, method, **params):
        self.last_id += 1
        self.write(request(self.last_id, method, **params))
        return self.last_id

    def cancel(self, id):
        self.write({"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": id}})

    def reply(self, id):
        deadline = time.monotonic() + PATIENCE
        while id not in self.replies:
            assert time.monotonic() < deadline, "only notifications came"
            message = self.read()
            if "method" in message:
                self.notifications.append(message)
            else:
                self.replies[message["id"]] = message
        return self.replies.pop(id)

    def result(self, id):
        reply = self.reply(id)
        if "error" in reply:
            raise RpcError(reply["error"])
        return reply["result"]

    def error(self, id):
        return RpcError(self.reply(id)["error"])

    def call(self, method, **params):
        return self.result(self.send(method, **params))

    def fails(self, method, **params):
        return self.error(self.send(method, **params))

    def open(self, script="", **params):
        session = Session(self, self.call("session.open", **params)["session"])
        if script:
            session.run(script)
        return session

    def start_checking(self, method, conflicts=0, **params):
        """Sends a request, and returns its id once a search has met that many conflicts."""
        token = f"watch-{self.last_id}"
        id = self.send(method, progressToken=token, **params)
        while True:
            message = self.read()
            assert message.get("id") != id, message
            if "id" in message:
                self.replies[message["id"]] = message
            elif message["params"]["token"] == token:
                value = message["params"]["value"]
                if value["phase"] == "solving" and value["stats"]["conflicts"] >= conflicts:
                    return id


class Session:
    def __init__(self, connection, id):
        self.connection, self.id = connection, id

    def send(self, verb, **params):
        return self.connection.send(f"session.{verb}", session=self.id, **params)

    def call(self, verb, **params):
        return self.connection.result(self.send(verb, **params))

    def fails(self, verb, **params):
        return self.connection.error(self.send(verb, **params))

    def run(self, script, **params):
        return self.call("run", script=script, **params)["output"]

    def check(self, *assumptions, **params):
        return self.call("check", assumptions=assumptions, **params)["status"]

    def values(self, *terms):
        return self.call("values", terms=terms)["values"]

    def export(self):
        return self.call("export")["script"]

    def start_hard_check(self, **params):
        return self.connection.start_checking(
            "session.check", session=self.id, assumptions=["hard"], **params
        )


class TokenFile:
    def __init__(self, path):
        self.path = path

    def run(self, *words):
        command = [BIN / "decorumd", "token", *words, "--tokens", self.path]
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)

    def add(self, name):
        done = self.run("add", name)
        assert (done.returncode, done.stderr) == (0, "")
        token, = done.stdout.split()
        return token


class Home:
    """A user's own runtime and state directories, for clients that start a daemon on demand."""

    def __init__(self):
        self.directory = Path(tempfile.mkdtemp(prefix="decorum-", dir="/tmp"))
        self.path = self.directory / "decorum.sock"
        self.address = f"unix:{self.path}"
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("DECORUM_")}
        for name in "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "XDG_CACHE_HOME":
            self.environment[name] = str(self.directory)

    def run(self, program, *words, **options):
        options = {"capture_output": True, "text": True, "env": self.environment, **options}
        return subprocess.run([BIN / program, *map(str, words)], timeout=PATIENCE, **options)

    def log(self):
        path = self.directory / "decorum.sock.log"
        return path.read_text() if path.exists() else ""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            stopped = self.run("decorumd", "--stop")
            assert stopped.returncode == 0, stopped.stderr
            assert not any(sign in self.log() for sign in SIGNS_OF_FAULTS), self.log()
        finally:
            shutil.rmtree(self.directory)


class Daemon:
    def __init__(self, *flags):
        self.directory = Path(tempfile.mkdtemp(prefix="decorum-", dir="/tmp"))
        self.state = self.directory / "state"
        self.path = self.directory / "socket"
        self.address = f"unix:{self.path}"
        self.log_file = self.directory / "log"
        self.flags = flags
        self.connections = []
        self.process = None

    def command(self, *flags):
        words = ["--listen", self.address, "--state-dir", self.state, *flags]
        return [BIN / "decorumd", *map(str, words)]

    def start(self, **options):
        with open(self.log_file, "w") as log:
            self.process = subprocess.Popen(self.command(*self.flags), stderr=log, **options)
        eventually(lambda: self.events("ready") or self.process.poll() is not None)
        assert self.process.poll() is None, self.log_file.read_text()
        return self

    def events(self, name):
        lines = self.log_file.read_text().splitlines(keepends=True)
        entries = [json.loads(line) for line in lines if line[0] == "{" and line[-1] == "\n"]
        return [entry for entry in entries if entry["event"] == name]

    def tcp_address(self):
        return next(e["address"] for e in self.events("listening") if e["address"][:4] == "tcp:")

    def connect(self, address=None, token=None, **options):
        connection = Connection(address or self.address, **options)
        self.connections.append(connection)
        if token:
            connection.call("server.hello", token=token)
        return connection

    def stats(self):
        connection = Connection(self.address)
        try:
            return connection.call("server.stats")
        finally:
            connection.close()

    def peak_bytes(self):
        """The most that has been resident in the daemon's own process."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024

    def workers(self):
        pid = self.process.pid
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text()
        return [child for child in map(int, children.split()) if is_alive(child)]

    def signal_workers(self, number):
        workers = self.workers()
        for pid in workers:
            try:
                os.kill(pid, number)
            except ProcessLookupError:
                pass
        return workers

    def kill_workers(self):
        """Returns once the daemon has noticed."""
        workers = self.signal_workers(signal.SIGKILL)
        eventually(lambda: not any(Path(f"/proc/{pid}").exists() for pid in workers))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE)

    def finish(self):
        """Every test ends by showing a clean exit, which under sanitizers includes no leak."""
        for connection in self.connections:
            connection.close()
        try:
            status = self.stop() if self.process and self.process.returncode is None else 0
            log = self.log_file.read_text() if self.process else ""
            assert status == 0, log
            assert not any(sign in log for sign in SIGNS_OF_FAULTS), log
        finally:
            if self.process:
                self.kill()
            shutil.rmtree(self.directory)
