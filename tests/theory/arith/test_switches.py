"""A switch stops its technique and keeps the answers, and the seed varies the simplex."""

import re

import pytest

from tests.clients.command import run
from tests.theory.arith.test_enumerate import puzzle
from tests.theory.arith.test_programs import program
from tests.theory.peer import total

PUZZLES = "\n".join(puzzle(seed, False) for seed in range(10))
PROGRAMS = "\n".join(map(program, range(3)))


@pytest.mark.parametrize(
    "switch, counter, text",
    [
        ("arith-enumerate", "arith-values", PUZZLES),
        ("arith-propagate", "arith-interval", PROGRAMS),
        ("arith-difference", "arith-distance", PUZZLES),
        ("arith-bound-atoms", "arith-bound", PROGRAMS),
    ],
    ids=["enumerate", "propagate", "difference", "bound-atoms"],
)
def test_a_switch_stops_its_technique(switch: str, counter: str, text: str) -> None:
    flags = ["--stats", "--set", "hard-conflicts=10"]
    on, off = run(text, *flags), run(text, *flags, "--set", f"{switch}=false")
    assert off.stdout == on.stdout
    assert total(counter, on.stderr) > 0
    assert total(counter, off.stderr) == 0


def test_the_seed_varies_the_values_that_are_spread_apart() -> None:
    text = "(declare-const x Int)(assert (< (- 99) x 99))(assert (distinct x 0))"
    text += "(check-sat)(get-value (x))"
    outputs = [run(text, "--seed", str(seed)).stdout for seed in [1, 1, *range(2, 8)]]
    assert all(re.match(r"sat\n\(\(x ", output) for output in outputs)
    assert outputs[0] == outputs[1]
    assert len(set(outputs)) > 1
