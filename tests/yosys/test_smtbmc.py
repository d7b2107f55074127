"""yosys-smtbmc, unchanged, with a link named z3 that leads to decorum."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.server.support import BIN

HERE = Path(__file__).parent

pytestmark = pytest.mark.parametrize("state", ["", "-stdt"], ids=["functions", "datatypes"])


def run(folder, *command):
    path = f"{folder}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(command, cwd=folder, env={**os.environ, "PATH": path}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120)


def write_model(folder, state, depth, defines=""):
    (folder / "z3").symlink_to(BIN / "decorum")
    (folder / "queue.v").write_text((HERE / "queue.v").read_text())
    script = (f"read_verilog -formal {defines} queue.v; chparam -set DEPTH {depth} top; "
              f"prep -top top; dffunmap; write_smt2 -wires {state} model.smt2")
    result = run(folder, "yosys", "-q", "-p", script)
    assert result.returncode == 0, result.stdout


def smtbmc(folder, *options):
    return run(folder, "yosys-smtbmc", "-s", "z3", "--noprogress", *options, "model.smt2").stdout


def trace(path, name):
    """The value of a signal of the top module at each step of a VCD file."""
    lines = [line.split() for line in path.read_text().splitlines()]
    declared = [words[3] for words in lines if words[:1] == ["$var"] and words[4] == name]
    return [int(words[0][1:], 2) for words in lines
            if len(words) == 2 and words[0][0] == "b" and words[1] == declared[-1]]


def test_a_correct_design_passes(tmp_path, state):
    write_model(tmp_path, state, depth=4)
    assert "Status: PASSED" in smtbmc(tmp_path, "-t", "9")


def test_a_fault_is_found_with_a_trace_that_replays(tmp_path, state):
    write_model(tmp_path, state, depth=5)
    output = smtbmc(tmp_path, "-t", "9", "--dump-vcd", "fault.vcd", "--dump-smtc", "fault.smtc")
    assert "Status: FAILED" in output
    assert trace(tmp_path / "fault.vcd", "count")[:6] == [0, 1, 2, 3, 4, 5]
    assert trace(tmp_path / "fault.vcd", "out")[5] != trace(tmp_path / "fault.vcd", "expected")[5]
    assert "Status: FAILED" in smtbmc(tmp_path, "-t", "6", "--smtc", "fault.smtc")


def test_induction_proves_an_invariant(tmp_path, state):
    write_model(tmp_path, state, depth=4, defines="-DONLY_COUNT")
    assert "Temporal induction successful" in smtbmc(tmp_path, "-i", "-t", "3")


def test_induction_refutes_a_weak_invariant(tmp_path, state):
    write_model(tmp_path, state, depth=5, defines="-DONLY_COUNT")
    assert "Temporal induction failed" in smtbmc(tmp_path, "-i", "-t", "3", "--dump-vcd", "i.vcd")
    assert trace(tmp_path / "i.vcd", "count")[3] == 5


def test_a_cover_trace_reaches_its_goal(tmp_path, state):
    write_model(tmp_path, state, depth=4)
    assert "Status: PASSED" in smtbmc(tmp_path, "-c", "-t", "9", "--dump-vcd", "cover.vcd")
    assert trace(tmp_path / "cover.vcd", "out")[3] == 0xd3
