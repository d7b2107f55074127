"""A limit may stop E-matching anywhere, and the solver must then go on as if it had not."""

import os
from random import Random

import pytest

from tests.random import audit
from tests.random.profiles import generate
from tests.random.solvers import Solver, programs
from tests.random.triggers import Triggers

SOLVER = Solver("decorum", (str(programs() / "decorum"),), patience=60)


def interrupted(commands, rng):
    for command in commands:
        if audit.is_check(command):
            for _ in range(3):
                yield f"(set-option :rlimit {int(2 ** rng.uniform(0, 9))}) {command}"
            yield "(get-info :profile) (set-option :rlimit 0)"
        yield command


@pytest.mark.parametrize("profile", ["structures", "mixed", "nested", "relations"])
def test_a_stopped_check_changes_no_answer(profile):
    seeds = range(int(os.environ.get("DECORUM_SCRIPTS", 10)))
    scripts = [generate(profile, seed).commands for seed in seeds]
    annotated = [Triggers(seed % 2 == 0).annotate(script) for seed, script in zip(seeds, scripts)]
    stopped = [list(interrupted(script, Random(seed))) for seed, script in zip(seeds, annotated)]
    stops = 0
    for script, plain, output in zip(stopped, SOLVER.run(scripts), SOLVER.run(stopped)):
        report = "\n".join([*script, output.text[-2000:]])
        assert not output.fault and "(error" not in output.text, report
        answers = [line for line in output.text.splitlines() if line in ("sat", "unsat", "unknown")]
        expected = [answer for answer in plain.text.split() for _ in range(4)]
        assert len(answers) == len(expected), report
        assert all(got in (want, "unknown") for got, want in zip(answers, expected)), report
        if "(set-option :smt.mbqi true)" in script:
            assert answers[3::4] == expected[3::4], report
        stops += answers[::4].count("unknown")
    assert stops > len(seeds) / 2
