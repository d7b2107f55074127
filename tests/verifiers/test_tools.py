"""Program verifiers and pySMT, unchanged, with a link named z3 that leads to decorum."""

import re
from pathlib import Path

import pytest

from bench.verifiers import tools
from tests.server.support import BIN

PROGRAMS = Path(__file__).parent / "programs"
WITHOUT_CONDA = "it comes from conda-forge, and scripts/setup found no micromamba"
BOOGIE = pytest.param("boogie", marks=pytest.mark.skipif(not tools.is_installed("boogie"),
                                                         reason=WITHOUT_CONDA))


@pytest.fixture
def setup(tmp_path):
    return tools.set_up(tmp_path, BIN / "decorum", seconds=60)


def check(tool, setup, name):
    """Each line that is marked as a fault has an error, and no other line has one."""
    program = PROGRAMS / name
    faults = [number for number, line in enumerate(program.read_text().splitlines(), 1)
              if re.search(r"(//|\(\*) fault", line)]
    report = tools.TOOLS[tool](setup, program)
    assert (report.error_lines, report.complaints) == (faults, []), report.output
    assert report.goals and all(report.goals.values()) == (not faults), report.output
    return report


@pytest.mark.parametrize("name", ["sound.bpl", "faulty.bpl", "faulty_plain.bpl"])
@pytest.mark.parametrize("tool", [BOOGIE, "boogie2"])
def test_boogie_reports_just_the_faults(tool, setup, name):
    check(tool, setup, name)


@pytest.mark.parametrize("tool", [BOOGIE, "boogie2"])
def test_boogie_prints_the_counterexample(tool, setup):
    output = tools.TOOLS[tool](setup, PROGRAMS / "faulty_plain.bpl", None, "/printModel:1").output
    values = dict(re.findall(r"^(a|b) -> (.+)", output, re.M))
    assert len(values) == 2 and values["a"] == values["b"], output


@pytest.mark.parametrize("tool", [BOOGIE])
def test_boogie_says_when_the_resource_limit_ran_out(tool, setup):
    report = tools.TOOLS[tool](setup, PROGRAMS / "sound.bpl", None, "/rlimit:1")
    assert "out of resource (Clear)" in report.output and not report.complaints, report.output


def test_dafny_reports_just_the_fault(setup):
    assert any(check("dafny", setup, "faulty.dfy").goals.values())


@pytest.mark.parametrize("name", ["sound.mlw", "faulty.mlw"])
def test_why3_reports_just_the_faults_and_reads_the_steps(setup, name):
    assert re.search(r"Valid \([\d.]+s, [1-9]\d* steps\)", check("why3", setup, name).output)


def test_why3_confirms_the_counterexample(setup):
    setup.run("why3", "config", "detect")
    output = tools.why3(setup, PROGRAMS / "faulty.mlw", None, "-P", "z3-ce", "--check-ce").output
    assert "does not comply" in output and "b = 41" in output, output


PYSMT = """
import sys
from pysmt.logics import QF_UFLIA
from pysmt.shortcuts import *
from pysmt.typing import INT
get_env().factory.add_generic_solver("linked", [sys.argv[1], "-smt2", "-in"], [QF_UFLIA])
x = Symbol("x", INT)
a, b = (Symbol(name, Type("S")) for name in "ab")
with Solver(name="linked", logic=QF_UFLIA) as solver:
    solver.add_assertion(And(GT(x, Int(2)), LT(x, Int(4)), NotEquals(a, b)))
    solver.push()
    solver.add_assertion(Equals(a, b))
    print(solver.solve())
    solver.pop()
    print(solver.solve(), solver.get_value(x), solver.get_value(a) != solver.get_value(b))
"""


@pytest.mark.skipif(not (tools.CONDA / "bin/python").exists(), reason=WITHOUT_CONDA)
def test_the_generic_solver_of_pysmt(setup):
    output = setup.run(tools.CONDA / "bin/python", "-W", "ignore", "-c", PYSMT, setup.link)
    assert output.split() == ["False", "True", "3", "True"]
