"""The scripts of docs/theories.md and the verification examples print what their comments say."""

import re
import subprocess

import pytest

from tests.random.solvers import ROOT, programs

STATED = re.compile(r"^\((?:check-sat|get-).*\) +; (.*)$", re.MULTILINE)
MANUAL = (ROOT / "docs/theories.md").read_text(encoding="utf-8")
SCRIPTS = {
    **{f"theories-{number}": block for number, block
       in enumerate(re.findall(r"```smt2\n(.*?)```", MANUAL, re.DOTALL), 1)},
    **{name: (ROOT / "examples" / f"{name}.smt2").read_text(encoding="utf-8")
       for name in ("5-two-list-queue", "6-tree-rotation", "7-ring-buffer")},
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_prints_what_it_states(name):
    done = subprocess.run([programs() / "decorum"], input=SCRIPTS[name], capture_output=True,
                          text=True, timeout=120)
    stated = " ".join(STATED.findall(SCRIPTS[name])).split()
    assert stated and done.stdout.split() == stated
