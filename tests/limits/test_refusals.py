"""What the decorum command does when memory is short."""

import resource
import subprocess

import pytest

from bench.limits.families import function_macros
from tests.clients.command import DECORUM, run
from tests.limits.counted import SANITIZED


@pytest.mark.skipif(SANITIZED, reason="ASan needs more address space than any such limit")
def test_a_refusal_ends_with_101_whoever_is_refused():
    squares = "(let ((x (* x x))) " * 23 + "x" + ")" * 23
    script = f"(check-sat)(get-value ((let ((x 3)) (> {squares} 0))))"
    statuses = set()
    for megabytes in range(8, 40, 2):
        def limit(size=megabytes << 20):
            resource.setrlimit(resource.RLIMIT_AS, (size, size))
        if subprocess.run([DECORUM, "--version"], preexec_fn=limit, capture_output=True).returncode:
            continue
        statuses.add(subprocess.run([DECORUM], input=script.encode(), preexec_fn=limit,
                                    capture_output=True).returncode)
    assert statuses == {0, 101}


@pytest.mark.parametrize("body, terms", [("(F (F x))", 3070), ("(+ (F (* 2 x)) (F (+ x 1)))", 6140),
                                         ("(+ (F (+ x 1)) (F (+ x 1)) (F 1) (F x))", 261)])
def test_the_limit_on_expansion_counts_each_term_once(body, terms):
    script = f"{function_macros(10, body)}(declare-const y Int)(assert (> (f10 y) 2))"
    assert run(script, "--max-expansion", str(terms)).stdout == ""
    assert "--max-expansion" in run(script, "--max-expansion", str(terms - 1)).stdout
