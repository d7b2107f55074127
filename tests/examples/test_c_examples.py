"""The programs in examples/, which the manual quotes."""

import subprocess
from pathlib import Path

import pytest

from tests.clients.command import DECORUM, ROOT


def run(name, *arguments, script=""):
    program = Path(DECORUM).with_name(name)
    return subprocess.run(
        [program, *arguments], input=script, capture_output=True, text=True, timeout=240
    )


def test_the_api_example():
    done = run("example-api")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "sat: x = 7, y = 3\nunsat: (< x y) contradicts difference\n"


def test_the_modular_example():
    script = (ROOT / "examples/theory/modulo-3.txt").read_text()
    done = run("example-modular", "3", script=script)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("unsat\nsat\n((x (as @Mod_2 Mod))\n")
    assert "(Mod :theory modular :size 3 " in done.stdout
    assert run("example-modular", "4", script=script).stdout.startswith("sat\nunsat\n")


@pytest.mark.parametrize("modulus", ["0", "-1", "3x", "4294967296"])
def test_the_modular_example_refuses_a_bad_modulus(modulus):
    done = run("example-modular", modulus)
    assert done.returncode == 2 and done.stderr.startswith("usage:")
