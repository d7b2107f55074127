#!/usr/bin/env python3
"""The time from an edit near the end of a long file until the editor has the new verdict.

Each edit changes a number in the last assertion to one that it never had, so that no cache knows
the answer, and turns sat into unsat or back. For comparison, solvers run the whole edited file, as
an editor without a language server would have them do.
"""

import argparse
import json
import os
import queue
import shutil
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

BIN = Path(os.environ.get("DECORUM_BIN", Path(__file__).resolve().parents[2] / "build/bin"))
PATIENCE = 60  # seconds until a verdict counts as lost
PEER_SECONDS = 20
URI = "file:///bench.smt2"

Json = dict[str, Any]


def trace(lines: int) -> list[str]:
    """The steps of a program with a branch and a function in each; `last` stays positive."""
    script = ["(declare-fun cost (Int) Int)", "(declare-const x0 Int)", "(assert (> x0 0))"]
    steps = (lines - len(script) - 1) // 4
    for n in range(1, steps + 1):
        script += [
            f"(declare-const x{n} Int)",
            f"(declare-const taken{n} Bool)",
            f"(assert (=> taken{n} (= x{n} (cost {n}))))",
            f"(assert (and (> x{n} {n % 7}) (or taken{n} (>= x{n} x{n - 1}))))",
        ]
    return script + [f"(define-fun last () Int x{steps})"]


def rules(lines: int) -> list[str]:
    """Rules about the roles of users, over a declared sort, an enumeration and an array."""
    script = [
        "(declare-sort User 0)",
        "(declare-datatype Role ((guest) (editor) (admin)))",
        "(declare-const roles (Array User Role))",
        "(declare-fun manager (User) User)",
        "(declare-const u0 User)",
        "(declare-const last Int)",
        "(assert (> last 0))",
    ]
    for n in range(1, (lines - len(script)) // 3 + 1):
        script += [
            f"(declare-const u{n} User)",
            f"(assert (= (manager u{n}) u{n // 2}))",
            f"(assert (=> (= (select roles u{n}) admin) (= (select roles u{n // 2}) admin)))",
        ]
    return script


def goals(lines: int) -> list[str]:
    """Many small proof obligations, each in a level of its own, and each with a core."""
    script = ["(declare-const last Int)", "(assert (> last 0))"]
    for n in range((lines - len(script)) // 6):
        script += [
            "(push 1)",
            "(declare-const y Int)",
            f"(assert (> y (+ last {n})))",
            f"(assert (<= y {n}))",
            "(check-sat)",
            "(pop 1)",
        ]
    return script


FILES: dict[str, Callable[[int], list[str]]] = {"trace": trace, "rules": rules, "goals": goals}


def last_assertion(edit: int) -> str:
    return f"(assert (< last (- {edit})))" if edit % 2 else f"(assert (> last {edit}))"


def answer(edit: int) -> str:
    return "unsat" if edit % 2 else "sat"


class Editor:
    def __init__(self, environment: dict[str, str]) -> None:
        words = [str(BIN / "decorum-lsp")]
        pipe = subprocess.PIPE
        self.server = subprocess.Popen(words, stdin=pipe, stdout=pipe, env=environment)
        assert self.server.stdin and self.server.stdout
        self.input, self.output = self.server.stdin, self.server.stdout
        self.messages: queue.Queue[Json] = queue.Queue()
        threading.Thread(target=self.receive, daemon=True).start()
        self.send("initialize", {"capabilities": {}}, id=1)
        self.messages.get(timeout=PATIENCE)

    def send(self, method: str, params: Json, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.input.flush()

    def receive(self) -> None:
        """As an editor does, it also reads between edits."""
        while header := self.output.readline():
            self.output.readline()
            self.messages.put(json.loads(self.output.read(int(header.split()[1]))))

    def time_to_verdict(self, method: str, params: Json, edit: int, line: int) -> float:
        params["textDocument"].update(uri=URI, version=edit)
        start = time.perf_counter()
        self.send(f"textDocument/{method}", params)
        while True:
            message = self.messages.get(timeout=PATIENCE)
            if message.get("method") != "textDocument/publishDiagnostics":
                raise RuntimeError(message)
            if message["params"]["version"] != edit:
                continue
            for found in message["params"]["diagnostics"]:
                is_last = found["range"]["start"]["line"] == line
                if is_last and found["code"] == answer(edit):
                    return 1000 * (time.perf_counter() - start)
                if found["severity"] <= 2 or (is_last and found["code"] != "checking"):
                    raise RuntimeError(found)

    def close(self) -> None:
        self.input.close()
        self.server.wait()


def time_edits(script: list[str], count: int, pause: float, home: dict[str, str]) -> list[float]:
    """The first time is for opening the file."""
    editor = Editor(home)
    line = len(script)
    start, end = {"line": line, "character": 0}, {"line": line + 1, "character": 0}
    try:
        text = "\n".join([*script, last_assertion(0), "(check-sat)"])
        times = [editor.time_to_verdict("didOpen", {"textDocument": {"text": text}}, 0, line + 1)]
        for edit in range(1, count + 1):
            time.sleep(pause)
            change = {"range": {"start": start, "end": end}, "text": last_assertion(edit) + "\n"}
            params = {"textDocument": {}, "contentChanges": [change]}
            times.append(editor.time_to_verdict("didChange", params, edit, line + 1))
        return times
    finally:
        editor.close()


def time_whole_file(words: list[str], script: list[str], home: dict[str, str]) -> float | None:
    """The mean of a sat and an unsat version. None if the solver gave no answer in time."""
    start = time.perf_counter()
    for edit in 1, 2:
        text = "\n".join([*script, last_assertion(edit), "(check-sat)"])
        try:
            output = subprocess.check_output(
                words, input=text, text=True, timeout=PEER_SECONDS, env=home
            )
        except subprocess.TimeoutExpired:
            return None
        if output.split()[-1] != answer(edit):
            raise RuntimeError(f"{words[0]} says {output[-100:]}")
    return 500 * (time.perf_counter() - start)


def measure(name: str, options: argparse.Namespace, home: dict[str, str]) -> str:
    script = FILES[name](options.lines - 2)
    script += [""] * (options.lines - 2 - len(script))
    opening, *times = time_edits(script, options.edits, options.pause / 1000, home)
    median = statistics.median(times)
    slow = sorted(times)[len(times) * 95 // 100]
    row = f"{name:6} {opening:7.1f} {times[0]:7.1f} {median:7.1f} {slow:7.1f} {max(times):7.1f}"
    for words in [str(BIN / "decorum")], ["z3", "-in"]:
        whole = time_whole_file(words, script, home) if shutil.which(words[0]) else None
        row += f" {whole:9.1f} ({whole / median:5.1f}x)" if whole else f" {'-':>18}"
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=5000)
    parser.add_argument("--edits", type=int, default=60)
    parser.add_argument("--pause", type=int, default=100, help="milliseconds between edits")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="decorum-", dir="/tmp") as folder:
        home = {name: value for name, value in os.environ.items() if not name.startswith("DECORUM")}
        home.update(XDG_RUNTIME_DIR=folder, XDG_STATE_HOME=folder, XDG_CACHE_HOME=folder)
        print(f"{options.lines} lines, {options.edits} edits, in milliseconds")
        columns = "".join(f"{name:>8}" for name in ("open", "first", "median", "p95", "max"))
        print(f"file  {columns}{'decorum, whole':>19}{'z3, whole':>19}")
        try:
            for name in FILES:
                print(measure(name, options, home), flush=True)
        finally:
            subprocess.run([str(BIN / "decorumd"), "--stop"], env=home, check=True)


if __name__ == "__main__":
    main()
