"""`decorum --connect` prints and exits as `decorum` does; scripts/run answers the examples."""

import os
import select
import subprocess
from pathlib import Path

import pytest

from tests.server.support import BIN, CHECK_HARD, HARD, PATIENCE, ROOT, eventually

SCRIPTS = {
    "empty": b"",
    "errors": b"(declare-const p Bool) (oops)\n ; note\n  (assert (and p\n q)) x ) (check-sat)",
    "wrong-state": b"(assert false)(check-sat)(get-model)(pop)(check-sat)",
    "rejected": b"(push)(assert q)(check-sat)(get-info :reason-unknown)(pop)(check-sat)",
    "unfinished": b"(check-sat)\n(assert (and true",
    "exit": b"(set-option :print-success true)(push)(exit)(oops)",
    "columns": '(echo "é😀") (oops)\t(oops)\r\n(echo "a\nb") (oops)'.encode(),
    "returns": b"(declare-const x\rInt)(assert y)\r(assert\r\nz) (oops)\r",
    "far-apart": b"(push)" + b" " * 9000 + b"(oops)" + b"\n" * 9000 + b"(oops)",
    "latin-1": b'; caf\xe9\n(echo "caf\xe9") (oops)(check-sat)',
    "utf-16": "\ufeff(declare-const é Bool)(assert é)(check-sat)(get-model)".encode("utf-16-le"),
    "long": b"(declare-const p Bool)\n" + b"(assert (or p (not p)))\n" * 30000 + b"(oops)",
    "rounds": b"(declare-const p Bool)" + b"(push)(assert p)(check-sat)(get-value (p))(pop)" * 100,
    **{path.stem: path.read_bytes() for path in sorted((ROOT / "examples").glob("*.smt2"))},
}


def decorum(*words, script=b"", **environment):
    done = subprocess.run(
        [BIN / "decorum", *words],
        input=script,
        capture_output=True,
        timeout=PATIENCE,
        env={**os.environ, **environment},
    )
    return done.stdout.decode(), done.stderr.decode(), done.returncode


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_it_prints_and_exits_as_in_process(daemon, tmp_path, script):
    path = tmp_path / 'a "file".smt2'
    path.write_bytes(script)
    assert decorum("--connect", daemon.address, path) == decorum(path)


def test_standard_input_and_the_environment(daemon):
    before = daemon.stats()["checks"]
    script = SCRIPTS["errors"]
    assert decorum(script=script, DECORUM_ADDR=daemon.tcp_address()) == decorum(script=script)
    assert daemon.stats()["checks"] == before + 1


def test_each_command_is_answered_as_it_closes(daemon):
    words = [BIN / "decorum", "--connect", daemon.address]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as tool:
        for text, answer in [
            (b"(set-option :print-success true)", b"success\n"),
            (b"(check-sat) (assert", b"sat\n"),
            (b" false)", b"success\n"),
            (b"(check-sat)", b"unsat\n"),
            (b"(exit)", b"success\n"),
        ]:
            tool.stdin.write(text)
            assert select.select([tool.stdout], [], [], PATIENCE)[0]
            assert tool.stdout.readline() == answer
        assert tool.wait(PATIENCE) == 0


def test_a_silent_tcp_connection_is_probed(daemon):
    def timers():
        """Of this test's established connections to the daemon; 02 is the keep-alive timer."""
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
        return [row[5][:2] for row in rows if row[2].endswith(f":{port:04X}") and row[3] == "01"]

    address = daemon.tcp_address()
    port = int(address.rpartition(":")[2])
    with subprocess.Popen([BIN / "decorum", "--connect", address], stdin=subprocess.PIPE):
        eventually(lambda: timers() == ["02"])


@pytest.mark.parametrize(
    "flag, output",
    [
        ("--timeout=150", "unknown\nunsat\n"),
        ("--max-conflicts=10", "unknown\nunsat\n"),
        ("--tlimit=150", "unknown\nunknown\n"),
    ],
)
def test_budgets(daemon, flag, output):
    script = f"{HARD}{CHECK_HARD}{CHECK_HARD if 'tlimit' in flag else '(assert false)(check-sat)'}"
    assert decorum("--connect", daemon.address, flag, script=script.encode()) == (output, "", 0)


def test_stats(daemon):
    _, stats, _ = decorum("--connect", daemon.address, "--stats", script=b"(check-sat)")
    assert stats.startswith("(:status sat :milliseconds ") and ":conflicts 0" in stats


def test_profile(daemon):
    script = b"""(declare-fun f (Int) Int)(assert (< (f 1) 0))
        (assert (forall ((x Int)) (! (> (f x) 0) :pattern ((f x)) :qid positive)))(check-sat)"""
    local = decorum("--profile", script=script)
    assert local[0] == "unsat\n" and '("positive" :instances 1 ' in local[1]
    assert decorum("--connect", daemon.address, "--profile", script=script) == local


def test_stats_tell_of_a_cached_answer(start, tmp_path):
    daemon = start("--cache", tmp_path / "cache")
    script = (ROOT / "examples/6-tree-rotation.smt2").read_bytes()
    words = "--connect", daemon.address, "--stats"
    assert ":cached" not in decorum(*words, script=script)[1].splitlines()[0]
    eventually(lambda: " :cached true " in decorum(*words, script=script)[1])


@pytest.mark.parametrize("address", ["unix:{}/nobody", "nonsense"])
def test_no_daemon(daemon, address):
    output, complaint, status = decorum("--connect", address.format(daemon.directory))
    assert (output, status) == ("", 2) and "cannot connect to" in complaint


@pytest.mark.parametrize("flag", ["--timeout=700000", "--tlimit=700000"])
def test_more_time_than_the_daemon_allows(start, flag):
    daemon = start("--max-time", 600000)
    script = b"(check-sat)(assert false)(check-sat)"
    assert decorum("--connect", daemon.address, flag, script=script) == ("sat\nunsat\n", "", 0)


def test_parts_fit_the_daemons_messages(start):
    daemon = start("--max-message", 1000)
    script = b"(assert true)\n" * 500 + b"\n" * 900 + b"(oops)(check-sat)"
    assert decorum("--connect", daemon.address, script=script) == decorum(script=script)


def test_a_part_that_the_daemon_refuses_ends_the_run(start):
    daemon = start("--max-message", 1000)
    script = b"(assert (and false" + b" true" * 500 + b"))(check-sat)"
    output, complaint, status = decorum("--connect", daemon.address, script=script)
    assert (output, status) == ("", 2) and "--max-message" in complaint


def test_scripts_run_answers_the_examples():
    environment = {**os.environ, "DECORUM_BIN": str(BIN)}
    done = subprocess.run(
        [ROOT / "scripts/run"], capture_output=True, text=True, env=environment, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    outputs = dict(part.split("\n", 1) for part in done.stdout.split("; examples/")[1:])
    for path in (ROOT / "examples").glob("*.smt2"):
        stated = [line.split()[-1] for line in path.read_text().splitlines() if "-sat) ; " in line]
        said = [line for line in outputs[path.name].splitlines() if line in ("sat", "unsat")]
        assert said == stated and stated
    assert outputs["1-five-arrays.smt2"].startswith("unsat\n(:combination")
    four = outputs["2-four-arrays.smt2"]
    assert four.count("(define-fun") == 4 and ":method polite" in four
