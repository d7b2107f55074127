"""decorum-batch with a daemon."""

import os
import signal
import socket

import pytest

from tests.batch.nats import children
from tests.batch.support import ENDLESS, between, statuses, write
from tests.server.support import PATIENCE, ROOT, Daemon, eventually, is_alive

SEVERAL = """(declare-const x Int)
(declare-fun f (Int) Int)
(set-info :status sat)
(check-sat)
(push 1) (assert (= x 7))
(set-info :status unsat) (check-sat)
(get-value (x))
(pop 1)
(check-sat-assuming (false))
(set-info ; why not
  :status |unsat|)
(check-sat-assuming ((= x 9)))
; (set-info :status unsat) (check-sat)
(echo "(set-info :status unsat) (check-sat)")
(set-info :source |(check-sat)|)
(set-info :status unknown) (check-sat)
(exit)
(check-sat)
"""

KINDS = {
    "ok": between(1, 2, "unsat"),
    "mismatch": between(1, 3, "unsat"),
    "error": "(assert nothing)",
    "unknown": "(set-option :timeout 20)" + ENDLESS,
}


@pytest.fixture
def daemon():
    daemon = Daemon("--jobs", 2).start()
    yield daemon
    daemon.finish()


def value_of(check, name):
    return next(entry["value"] for entry in check["counterexample"] if entry["name"] == name)


def test_each_check_has_its_own_status(batch, scripts):
    run = batch(write(scripts, several=SEVERAL))
    checks = run.files["several"]["checks"]
    assert [(c["line"], c["column"], c.get("expected"), c["status"]) for c in checks] == [
        (4, 1, "sat", "sat"),
        (6, 26, "unsat", "sat"),
        (9, 1, None, "unsat"),
        (12, 1, "unsat", "sat"),
        (16, 28, None, "sat"),
    ]
    assert [value_of(c, "x") for c in checks if "counterexample" in c] == ["7", "9"]
    assert "several.smt2:6:26: expected unsat, got sat\n    x = 7\n    (f " in run.output
    assert "5 checks: 4 sat, 1 unsat, 0 unknown" in run.output
    assert "2 with no expected answer" in run.output


@pytest.mark.parametrize(
    "kinds, status",
    [("ok", 0), ("ok unknown", 3), ("error ok unknown", 2), ("error mismatch ok unknown", 1)],
)
def test_exit_status_and_reports(batch, scripts, kinds, status):
    kinds = kinds.split()
    write(scripts, **{kind: KINDS[kind] for kind in kinds})
    run = batch(scripts)
    assert (run.status, run.outcomes) == (status, {kind: kind for kind in kinds})
    for kind in kinds:
        assert any(
            line.startswith(kind + " ") and line.endswith(f"/{kind}.smt2")
            for line in run.output.splitlines()
        )
    cases = run.suite.findall("testcase")
    assert [case.get("name") for case in cases] == [f"{scripts}/{kind}.smt2" for kind in kinds]
    elements = {"ok": [], "error": ["error"], "mismatch": ["failure"], "unknown": ["failure"]}
    assert [[child.tag for child in case] for case in cases] == [elements[kind] for kind in kinds]
    counts = [len(kinds), len(run.suite.findall("*/failure")), len(run.suite.findall("*/error"))]
    assert [int(run.suite.get(name)) for name in ("tests", "failures", "errors")] == counts
    slowest = run.output.partition("Slowest:\n")[2].splitlines()[0].split()[-1]
    times = {line["file"]: line["timeMs"] for line in run.lines}
    assert times[slowest] == max(times.values())


def test_expect_holds_for_every_check(batch, scripts):
    write(scripts, bare=between(1, 2), stated=between(1, 3, "sat"), cut="(declare-const x Int)")
    assert batch(scripts).status == 0
    assert batch(scripts, "--expect", "unsat").outcomes == {
        "bare": "ok",
        "stated": "mismatch",
        "cut": "error",
    }
    assert batch(scripts / "bare.smt2", "--expect=sat").status == 1


def test_a_status_is_found_between_any_blanks(batch, scripts):
    blanks = {"vertical": "\v", "feed": "\f", "dos": "\x1a", "mark": " \ufeff", "note": ";\r"}
    texts = {
        name: f"(set-info :status{blank}unsat{blank})(check-sat)".encode()
        for name, blank in blanks.items()
    }
    write(scripts, **texts)
    assert batch(scripts).outcomes == dict.fromkeys(blanks, "mismatch")


def test_a_bad_command_ends_its_file_alone(batch, scripts):
    write(
        scripts,
        late=between(1, 3, "unsat") + "(assert\n   (> x y))\n(check-sat)",
        typo="(check-sat)\n (set-info :status unsta)(check-sat)",
        open="(check-sat)(assert (and",
        junk=bytes(range(256)),
        query=between(1, 2, "unsat") + "(get-model)",
    )
    os.mkfifo(scripts / "pipe.smt2")
    (scripts / "dangling.smt2").symlink_to("nowhere")
    run = batch(scripts, scripts / "absent.smt2")
    errors = dict.fromkeys(["typo", "open", "junk", "pipe", "dangling", "absent"], "error")
    assert run.outcomes == {"late": "mismatch", "query": "ok", **errors}
    late = run.files["late"]
    assert (statuses(late), value_of(late["checks"][0], "x")) == (["sat"], "2")
    assert late["error"] == {"message": "unknown symbol y", "line": 6, "column": 9}
    assert statuses(run.files["open"]) == ["sat"]
    assert "typo.smt2:2:2: :status takes sat, unsat or unknown" in run.output
    assert "absent.smt2: No such file or directory" in run.output


@pytest.mark.parametrize(
    "encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("latin-1", "\r")]
)
def test_positions_are_the_files_own(batch, scripts, encoding, end):
    text = "; é\n(declare-const\n |é| Bool) (check-sat)\n\n(assert |é|) (assert oops)"
    line = batch(write(scripts, a=text.replace("\n", end).encode(encoding))).files["a"]
    assert [(check["line"], check["column"]) for check in line["checks"]] == [(3, 12)]
    assert (line["error"]["line"], line["error"]["column"]) == (5, 22)


def test_folders_are_searched_once(batch, scripts):
    write(scripts, b="(check-sat)")
    write(scripts / "a.smt2/deep", c="(check-sat)")
    write(scripts / ".hidden", d="(check-sat)")
    (scripts / "notes.txt").write_text("(check-sat)")
    (scripts / "other.smt").write_text("(check-sat)")
    (scripts / "loop").symlink_to(".")
    run = batch(f"{scripts}/", scripts / "b.smt2", scripts / "loop", scripts / "other.smt")
    names = [case.get("name") for case in run.suite.findall("testcase")]
    assert names == [f"{scripts}/{name}" for name in ("a.smt2/deep/c.smt2", "b.smt2", "other.smt")]


def test_the_folder_of_examples_passes(batch):
    run = batch(ROOT / "examples")
    assert run.status == 0 and run.outcomes["1-five-arrays"] == "ok"


def test_limits_for_a_file(batch, scripts):
    write(scripts, slow=ENDLESS + "(check-sat-assuming (hard))")
    for flag in "--timeout", "--tlimit":
        checks = batch(scripts, flag, 20).files["slow"]["checks"]
        assert [check["reason"] for check in checks] == ["timeout", "timeout"]
    quick = write(scripts / "quick", a=KINDS["ok"])
    year = 365 * 24 * 3600 * 1000  # more than the daemon's --max-time
    assert batch(quick, "--timeout", year, "--tlimit", year).outcomes == {"a": "ok"}
    error = batch(scripts, "--memory", 1 << 20).files["slow"]["error"]
    assert "--max-memory" in error["message"]


def test_output_is_kept_on_request(batch, scripts):
    write(scripts, a=between(1, 3) + "(get-value (x))")
    assert "output" not in batch(scripts).files["a"]
    run = batch(scripts, "--output")
    assert run.files["a"]["output"].split() == ["sat", "((x", "2))"]
    assert run.suite.find("testcase/system-out").text == run.files["a"]["output"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_results_so_far(begin, scripts, daemon, number):
    write(scripts, a=KINDS["ok"], b=KINDS["mismatch"], c=ENDLESS, d=KINDS["ok"])
    run = begin(scripts, "--jobs", 1, "--connect", daemon.address)
    run.wait_for_files(2)
    eventually(lambda: daemon.stats()["running"])
    run.process.send_signal(number)
    assert (run.wait().status, run.outcomes) == (128 + number, {"a": "ok", "b": "mismatch"})
    assert run.suite.get("skipped") == "2" and len(run.suite.findall("testcase/skipped")) == 2
    assert "1 ok, 1 mismatch, 2 skipped" in run.output and "x = 2" in run.output
    eventually(lambda: not daemon.stats()["running"])


def test_a_signal_ends_the_wait_for_a_silent_daemon(begin, scripts):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        address = "tcp:127.0.0.1:%d" % server.getsockname()[1]
        run = begin(write(scripts, a=KINDS["ok"]), "--connect", address)
        with server.accept()[0] as peer:
            assert b"server.hello" in peer.recv(1000)
            run.process.terminate()
            assert run.wait().status == -signal.SIGTERM


def test_files_run_side_by_side_and_outlive_their_workers(begin, scripts, daemon):
    run = begin(write(scripts, a=ENDLESS, b=ENDLESS), DECORUM_ADDR=daemon.address)
    eventually(lambda: daemon.stats()["running"] == 2)
    eventually(lambda: daemon.kill_workers() or run.process.poll() is not None)
    outcomes = run.wait().outcomes  # which of the two depends on where the worker was
    assert set(outcomes) == {"a", "b"} and set(outcomes.values()) <= {"unknown", "error"}


def test_a_daemon_that_restarts_loses_no_file(begin, scripts, daemon):
    write(scripts, a="(set-option :timeout 300)" + ENDLESS, b=KINDS["ok"])
    run = begin(scripts, "--jobs", 1, "--connect", daemon.address)
    eventually(lambda: daemon.stats()["running"] or run.lines)
    daemon.kill()
    daemon.start()
    assert run.wait().outcomes == {"a": "unknown", "b": "ok"}


def test_a_private_daemon_does_not_outlive_the_run(begin, scripts):
    run = begin(write(scripts, a=KINDS["ok"], b=ENDLESS), "--no-cache")
    run.wait_for_files(1)
    (pid,) = children(run.process.pid)
    run.process.kill()
    eventually(lambda: not is_alive(pid))


def test_a_cache_file_is_all_that_a_later_run_needs(batch, scripts, tmp_path):
    write(scripts, a=pigeons(7, 6), b=pigeons(8, 7), c=KINDS["mismatch"])
    first = batch(scripts, "--cache", tmp_path / "first")
    (tmp_path / "second").write_bytes((tmp_path / "first").read_bytes())
    second = batch(scripts, "--cache", tmp_path / "second")
    assert first.outcomes == second.outcomes == {"a": "ok", "b": "ok", "c": "mismatch"}
    hits = {name for name, line in second.files.items() if line["checks"][0]["cached"]}
    assert "; 0 cache hits" in first.output and f"; {len(hits)} cache hits" in second.output
    assert hits >= {"a", "b"} and "x = 2" in second.output
    assert "; 0 cache hits" in batch(scripts, "--no-cache").output


def test_a_bad_cache_file_is_told_once_and_left_alone(batch, scripts, tmp_path):
    (tmp_path / "notes").write_text("no cache")
    run = batch(write(scripts, a=KINDS["ok"], b=KINDS["ok"]), "--cache", tmp_path / "notes")
    assert (run.status, run.errors.count("notes")) == (0, 1)
    assert (tmp_path / "notes").read_text() == "no cache"


def pigeons(count, holes):
    seats = [[f"p{p}h{h}" for h in range(holes)] for p in range(count)]
    lines = [f"(declare-const {seat} Bool)" for row in seats for seat in row]
    lines += [f"(assert (or {' '.join(row)}))" for row in seats]
    for hole in zip(*seats):
        lines += [f"(assert (not (and {a} {b})))" for a in hole for b in hole if a < b]
    return "\n".join(["(set-info :status unsat)", *lines, "(check-sat)"])


@pytest.mark.parametrize(
    "words, complaint",
    [
        ("", "give it files"),
        ("a.smt2 --jobs 0", "--jobs takes a number from 1"),
        ("a.smt2 --timeout", "--timeout takes a number"),
        ("a.smt2 --junit", "--junit needs a value"),
        ("a.smt2 --expect unknown", "--expect takes sat or unsat"),
        ("a.smt2 --jbos 1", "--jbos is not an option"),
        ("a.smt2 --connect unix:x --nats y", "exclude each other"),
        ("a.smt2 --connect unix:x --cache y", "give --cache"),
        ("a.smt2 --connect unix:absent", "cannot connect to unix:absent"),
        ("empty", "found no .smt2 file"),
        ("--junit a.smt2 empty/b", "will not write a report to a.smt2"),
        ("a.smt2 --jsonl link", "will not write a report to link"),
        ("a.smt2 --junit - --jsonl -", "need different files"),
        ("a.smt2 --junit report --jsonl ./report", "need different files"),
        ("a.smt2 --junit absent/report", "cannot write absent/report"),
        ("a.smt2 --jsonl /dev/full", "No space left on device"),
    ],
)
def test_mistakes(home, scripts, words, complaint):
    write(write(scripts, a="(check-sat)") / "empty")
    (scripts / "link").symlink_to("a.smt2")
    done = home.run("decorum-batch", *words.split(), cwd=scripts)
    assert done.returncode == 2 and complaint in done.stderr
    assert (scripts / "a.smt2").read_text() == "(check-sat)"
