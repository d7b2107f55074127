"""Lists and trees of 100,000 cells are built, checked and printed, on a small stack."""

import resource
import subprocess

import pytest

from tests.random.solvers import programs

CELLS = 100000
STACK_BYTES = 512 * 1024

LIST = """
(declare-datatype D ((end) (cell (item Bool) (rest D))))
(define-fun-rec size ((x D)) Int (ite (= x end) 0 (+ 1 (size (rest x)))))
"""
TREE = """
(declare-datatype D ((end) (cell (left D) (item Bool) (right D))))
(define-fun-rec size ((x D)) Int (match x ((end 0) ((cell l e r) (+ 1 (size l) (size r))))))
"""


def limit_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (STACK_BYTES, STACK_BYTES))


@pytest.mark.parametrize("definitions", [LIST, TREE], ids=["list", "tree"])
def test_model_has_as_many_cells_as_its_measure(definitions):
    script = f"""{definitions}
        (declare-const x D)
        (assert (= (size x) {CELLS}))
        (check-sat)
        (get-value (x))"""
    done = subprocess.run([programs() / "decorum"], input=script, capture_output=True, text=True,
                          timeout=300, preexec_fn=limit_stack)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("sat\n")
    assert done.stdout.count("(cell ") == CELLS
