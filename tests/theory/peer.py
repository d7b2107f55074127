"""Incremental random scripts, compared with Z3. DECORUM_SCRIPTS sets how many are run."""

import os
import re
import subprocess

from tests.clients.command import run


def script_count(usual):
    return int(os.environ.get("DECORUM_SCRIPTS", usual))


def numeral(value):
    return str(value) if value >= 0 else f"(- {-value})"


def declare(sort, names):
    return "".join(f"(declare-const {name} {sort})" for name in names)


def in_scopes(dice, batches):
    """Asserts and checks each batch of formulas, between random pushes and pops."""
    lines, depth = [], 0
    for batch in batches:
        if depth and dice.random() < 0.5:
            lines.append("(pop 1)")
            depth -= 1
        if dice.random() < 0.7:
            lines.append("(push 1)")
            depth += 1
        lines += [f"(assert {formula})" for formula in batch]
        lines.append("(check-sat)")
    return "\n".join([*lines, "(reset)"])


def agree_with_z3(scripts):
    """Returns Decorum's statistics."""
    text = "\n".join(scripts)
    expected = subprocess.check_output(["z3", "-in"], input=text, text=True).split()
    assert set(expected) == {"sat", "unsat"}
    done = run(text, "--stats")
    assert done.stdout.split() == expected
    return done.stderr


def total(counter, statistics):
    return sum(map(int, re.findall(rf":{counter} (\d+)", statistics)))
