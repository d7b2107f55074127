"""Whatever names and symbols hold, reports stay valid and the terminal is left alone."""

import json
import os
import pty
import re
import subprocess
import termios
import unicodedata

import pytest

from tests.batch.support import ENDLESS, between, write
from tests.server.support import BIN, PATIENCE

TEXTS = [
    b"quotes \"a\" 'b' `c` %s %n",
    b"<a>&amp;&]]><!--",
    b"escape \x1b[2J\x1b]0;title\x07\x08\x01\x7f",
    b"lines\r\n::error::forged\tx",
    b"invalid \xff\xfe\x9b\xc0\xaf\xed\xa0\x80\xe2\x82",
    "valid \x9b\x85\u2028\u202e\ufffe\uffff".encode(),
    "caf\xe9 \U0001f600".encode(),
    "caf\xe9".encode(),
    "caf\xe9".encode("latin-1"),
]


@pytest.fixture
def paths(scripts):
    """For each text, a file with it in a counterexample and its output, and one with it in an
    error."""
    paths = set()
    for text in TEXTS:
        model = b'(declare-const |%s| Int)(assert (= |%s| 5))(echo "%s")(check-sat)'
        bodies = model % (text, text, text.replace(b'"', b'""')), b"(assert |%s|)" % text
        for kind, body in zip((b"model", b"error"), bodies):
            path = b"%s/%s %s.smt2" % (bytes(write(scripts)), kind, text)
            with open(path, "wb") as file:
                file.write(body)
            paths.add(path)
    return paths


def assert_harmless(text):
    odd = {c for c in text if unicodedata.category(c) in ("Cc", "Cf", "Cn", "Zl", "Zp")}
    assert odd <= {"\n"}
    assert not re.search(r"^\s*::", text, re.M)


@pytest.mark.parametrize("remote", [False, True])
def test_reports(batch, scripts, paths, new_node, request, remote):
    words = []
    if remote:
        url = request.getfixturevalue("broker").url
        new_node(url, "--name", TEXTS[2].decode()).ready()
        words = ["--nats", url]
    run = batch(scripts, "--expect", "unsat", "--output", *words)
    assert run.status == 1
    assert_harmless(run.output + run.errors + (run.folder / "jsonl").read_text())

    by_path = {
        bytes.fromhex(line["fileHex"]) if "fileHex" in line else line["file"].encode(): line
        for line in run.lines
    }
    assert set(by_path) == paths
    for text in TEXTS[:2] + TEXTS[5:8]:
        line = by_path[b"%s/model %s.smt2" % (bytes(scripts), text)]
        (entry,) = line["checks"][0]["counterexample"]
        assert (entry["name"], entry["value"]) == (text.decode(), "5")

    names = {case.get("name") for case in run.suite.findall("testcase")}
    assert len(names) == len(paths)
    for shown in TEXTS[0].decode(), TEXTS[1].decode(), TEXTS[6].decode(), r"caf\xe9":
        assert f"{scripts}/model {shown}.smt2" in names
    assert any("|<a>&amp;&]]><!--| = 5" in each.text for each in run.suite.iter("failure"))
    assert r"escape \x1b[2J\x1b]0;title\x07\x08\x01\x7f.smt2" in run.output


def on_terminal(environment, *words, columns=80):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, columns))
    command = [BIN / "decorum-batch", *words]
    environment = {**environment, "TERM": "xterm", "NO_COLOR": ""}
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        try:
            while data := os.read(ours, 65536):
                shown += data
        except OSError:  # the other side has closed
            pass
        process.wait(PATIENCE)
    os.close(ours)
    return shown.decode().replace("\r\n", "\n")


def test_a_terminal_gets_only_the_programs_own_controls(home, scripts, paths):
    shown = on_terminal(home.environment, scripts, "--expect", "unsat")
    assert shown.count("\x1b[31mmismatch\x1b[0m") >= 5
    assert_harmless(re.sub(r"\r|\x1b\[(K|0m|3[123]m)", "", shown))
    shown = on_terminal(home.environment, b"--" + TEXTS[2] + TEXTS[4])
    assert "is not an option" in shown
    assert_harmless(shown)


@pytest.mark.parametrize("columns", [80, 40, 12])
def test_the_bar_fits_and_is_erased(home, scripts, columns):
    write(scripts, quick=between(1, 2), slow=ENDLESS)
    shown = on_terminal(home.environment, scripts, "--timeout", "150", columns=columns)
    bars = re.findall(r"\r([^\r\n\x1b]+)\x1b\[K(.)", shown, re.S)
    assert bars and all(len(bar) < columns and after == "\r" for bar, after in bars)
    assert all(re.match(r"\[#*\.*\] \d/2 files" if columns > 12 else r"\d/2", b) for b, _ in bars)


def test_a_report_on_standard_output_has_it_alone(home, scripts):
    done = home.run("decorum-batch", write(scripts, a=between(1, 2)), "--jsonl", "-", "--quiet")
    assert json.loads(done.stdout)["version"] == 1
    assert done.stderr.endswith(": 1 ok\n") and "\nok " not in "\n" + done.stderr
