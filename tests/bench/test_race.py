"""The race judges answers, and its generated problems have the answers that they state."""

import subprocess
import sys

import pytest

from bench.race.cases import read_case
from bench.race.families import FAMILIES, write_case
from bench.race.runner import Outcome, mark_disputes, run
from bench.race.summary import ratios
from tests.clients.command import DECORUM, ROOT


@pytest.mark.parametrize("family", FAMILIES)
def test_smallest_problem_of_family(family, tmp_path):
    case = write_case(tmp_path, family, FAMILIES[family][0])
    assert case.answers and None not in case.answers
    assert run(str(DECORUM), case, 100).verdict == "right"


def test_status_belongs_to_the_next_check(tmp_path):
    script = tmp_path / "a.smt2"
    script.write_text('; (check-sat)\n(echo "(push")(set-info :status sat)(check-sat)(check-sat)')
    assert read_case(script, "").answers == ("sat", None)


def test_contradiction_is_a_dispute():
    row = [Outcome("right", 1, ("sat",)), Outcome("right", 1, ("unsat",)), Outcome("timeout", 9)]
    assert [o.verdict for o in mark_disputes(row)] == ["disputed", "disputed", "timeout"]


def test_miss_costs_twice_the_limit_and_unread_files_nothing():
    rows = [
        [Outcome("timeout", 10), Outcome("right", 4)],
        [Outcome("right", 1), Outcome("right", 3)],
        [Outcome("right", 9), Outcome("error", 0)],
    ]
    assert ratios(rows, 1, 10)[0] == "3.00"


@pytest.mark.parametrize("status, code", [("unsat", 0), ("sat", 1)])
def test_command(status, code, tmp_path):
    (tmp_path / "a.smt2").write_text(f"(set-info :status {status})(assert false)(check-sat)")
    flags = ["--solver", DECORUM, "--peer", "z3", "--out", tmp_path / "out"]
    command = [sys.executable, "-m", "bench.race", tmp_path, *flags]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "wrong:" in done.stdout) == (code, bool(code))
    for plot in ("cactus.png", "scatter.png"):
        assert (tmp_path / "out" / plot).read_bytes().startswith(b"\x89PNG")
