"""`rlimit`, candidate models and dialects through the daemon."""

import re
import subprocess

import pytest

from tests.server.support import BIN, CHECK_HARD, HARD, PATIENCE, ROOT

UNDECIDED = ("(declare-const n Int)(assert (< 6 n 8))"
             "(define-fun-rec climb ((x Int)) Int (+ 1 (climb x)))")
SCRIPTS = {
    "stopped": HARD + CHECK_HARD * 2,
    **{path.stem: path.read_text() for path in sorted((ROOT / "examples").glob("*.smt2"))},
}


@pytest.fixture
def uncached(start):
    return start("--no-cache")


def run(program, script, *flags):
    """All that it prints but for times, and its exit status."""
    done = subprocess.run([program, *flags], input=script, text=True, capture_output=True,
                          timeout=PATIENCE)
    return re.sub(r"(time|milliseconds) [\d.]+", "", done.stdout + done.stderr), done.returncode


def test_the_work_is_that_of_the_command(uncached):
    for name, script in SCRIPTS.items():
        words = (BIN / "decorum", script + "(get-info :rlimit)", "--rlimit", "20000", "--stats")
        alone = run(*words)
        assert re.search(r":rlimit [1-9]", alone[0]), name
        for _ in range(2):
            assert run(*words, "--connect", uncached.address) == alone, name


def test_a_limit_is_for_one_request(uncached):
    session = uncached.connect().open("(declare-const x Int)(assert (distinct x (* 2 x) (* 3 x)))")
    stopped = session.call("check", rlimit=1)
    assert (stopped["status"], stopped["reason"]) == ("unknown", "budget")
    assert "candidate" not in stopped and stopped["rlimit"] > 1
    assert session.check() == "sat"


def test_a_script_cannot_lift_the_limit_of_its_session(client):
    script = f"(set-option :rlimit 0){HARD}{CHECK_HARD}"
    (check,) = client.call("solve", script=script, options={"rlimit": 1000})["checks"]
    assert check["reason"] == "budget"


def test_a_candidate_is_marked_and_a_model_is_not(client):
    session = client.open("(push)" + UNDECIDED)
    check = session.call("check")
    assert (check["reason"], check["candidate"]) == ("incomplete", True)
    assert session.call("values", terms=["n"]) == {"values": ["7"], "candidate": True}
    for _ in range(2):
        model = session.call("model")
        assert model["candidate"] and model["model"][0]["value"] == "7"
    session.run("(pop)")
    for result in (session.call("check"), session.call("model"),
                   session.call("values", terms=["1"])):
        assert "candidate" not in result


def test_the_name_z3_keeps_its_dialect(uncached, tmp_path):
    link = tmp_path / "z3"
    link.symlink_to(BIN / "decorum")
    script = (ROOT / "tests/regress/dialects/z3.smt2").read_text()
    words = (link, script, "/in", "-st", "smt.MBQI=true", "nlsat.randomize=false")
    alone = run(*words)
    assert "S!val!0" in alone[0] and ":rlimit-count" in alone[0]
    assert run(*words, "--connect", uncached.address) == alone


def test_labels_and_evaluations_outlive_the_worker(uncached):
    session = uncached.connect().open("(declare-const x Int)(declare-const y Int)"
                                      "(assert (! (< 5 x y) :lblpos +1))(check-sat)")
    value = session.run("(eval (+ x y) :completion true)")
    uncached.kill_workers()
    assert session.run("(labels)(eval (+ x y))") == f"(labels +1)\n{value}"


def test_a_failed_proof_still_has_labels_after_its_worker_died(uncached):
    session = uncached.connect().open(
        "(set-option :smt.mbqi false)(declare-fun f (Int) Int)"
        "(assert (forall ((x Int)) (! (> (f x) 0) :pattern ((f x)))))"
        "(assert (! (< (f 1) 5) :lblpos +1))")
    assert session.run("(check-sat)") == "unknown\n"
    uncached.kill_workers()
    assert session.run("(labels)(labels)") == "(labels +1)\n" * 2
    assert session.run("(get-info :reason-unknown)") == "(:reason-unknown incomplete)\n"
