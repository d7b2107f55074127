"""A seed changes the search, repeatably, and never the answer."""

import random

import pytest

from tests.clients.command import output, run
from tests.theory.peer import declare, total

NAMES = [f"x{i}" for i in range(30)]
ATOMS = {
    "Bool": "{}",
    "Int": "(< {} (+ {} 1))",  # arithmetic has the engine decide by scores
    "(_ BitVec 4)": "(bvult {} {})",
}
MODES = {"focused": [], "stable": ["--set", "sat-mode-interval=0"]}


def script(sort):
    dice = random.Random(1)

    def literal():
        return dice.choice(["{}", "(not {})"]).format(ATOMS[sort].format(*dice.sample(NAMES, 2)))

    clauses = "".join(f"(assert (or {literal()} {literal()} {literal()}))" for _ in range(60))
    return f"{declare(sort, NAMES)}{clauses}(check-sat)(get-model)"


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("sort", ATOMS)
def test_each_seed_has_its_own_repeatable_run(sort, mode):
    def search(*flags):
        done = run(script(sort), "--stats", *MODES[mode], *flags)
        assert done.stdout.startswith("sat\n")
        return done.stdout, total("decisions", done.stderr), total("conflicts", done.stderr)

    seeds = ["0", "1", "2", "3", "4294967295"]
    runs = [search("--seed", seed) for seed in seeds]
    assert runs[0] == search()
    assert runs == [search("--seed", seed) for seed in seeds]
    assert len(set(runs)) == len(seeds)


def test_the_script_may_set_the_seed():
    seeded = output("(set-option :random-seed 7)" + script("Bool"))
    assert seeded == output(script("Bool"), "--seed", "7")
    assert seeded != output(script("Bool"))
