"""Incremental random scripts, compared with Z3. DECORUM_SCRIPTS sets how many are run."""

import os
import re
import subprocess

from tests.clients.command import run
from tests.random.triggers import IDLE_LABEL, has_quantifier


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


def some_under_relevancy(scripts):
    """Joins the scripts. Every third runs with literals left open, unless it needs its models."""
    start = f"(set-option :smt.mbqi false) {IDLE_LABEL}\n"
    return "\n".join(start * (number % 3 == 2 and not has_quantifier([script])) + script
                     for number, script in enumerate(scripts))


def agree_with_z3(scripts):
    """Returns Decorum's statistics."""
    scripts = list(scripts)
    text = "\n".join(scripts)
    expected = subprocess.check_output(["z3", "-in"], input=text, text=True).split()
    assert set(expected) == {"sat", "unsat"}
    done = run(some_under_relevancy(scripts), "--stats")
    assert done.stdout.split() == expected
    return done.stderr


def total(counter, statistics):
    return sum(map(int, re.findall(rf":{counter} (\d+)", statistics)))
