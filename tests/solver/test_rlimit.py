"""--rlimit: a count of work that is the same in every run, and that stops every phase."""

import re
import subprocess

import pytest

from tests.random.profiles import PROFILES, generate
from tests.server.support import BIN, CHECK_HARD, HARD, PATIENCE

ASK = "(get-info :reason-unknown)"
WIDE = "(declare-const a (_ BitVec 4000))(declare-const b (_ BitVec 4000))"
CHAIN = "".join(f"(declare-const x{i} Int)(assert (= x{i} (+ (f x{i - 1}) 1)))"
                for i in range(1, 5000))
# Each needs far more than the limit, and spends it in the phase that it is named after.
PHASES = {
    "preprocessing": f"(declare-fun f (Int) Int)(declare-const x0 Int){CHAIN}(check-sat)",
    "bit-blasting": f"{WIDE}(assert (bvult (bvand a b) (bvsub (bvshl a b) b)))(check-sat)",
    "search": HARD + CHECK_HARD,
    "instantiation": "(declare-fun f (Int) Int)(declare-fun g (Int) Int)(assert (> (f 0) 0))"
                     "(assert (forall ((x Int)) (> (f x) (+ (f (g x)) (f (+ x 1))))))(check-sat)",
    "evaluation": "(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))"
                  "(assert (= (sum 30000) 1))(check-sat)",
}


def run(script, *flags):
    """What it prints, and the work of each check."""
    done = subprocess.run([BIN / "decorum", "--stats", *map(str, flags)], input=script, text=True,
                          capture_output=True, timeout=PATIENCE)
    return done.stdout, [int(work) for work in re.findall(r":rlimit (\d+)", done.stderr)]


@pytest.mark.parametrize("script", PHASES.values(), ids=PHASES)
def test_a_limit_stops_each_phase_at_the_same_step(script):
    output, work = run(script + ASK, "--rlimit", 1000)
    assert output == "unknown\n(:reason-unknown budget)\n"
    assert 1000 < work[0] < 5000
    assert run(f"(set-option :rlimit 1000){script}{ASK}") == (output, work)


@pytest.mark.parametrize("profile", PROFILES)
def test_the_reported_work_is_just_enough(profile):
    for seed in range(3):
        commands = generate(profile, seed).commands
        first = next(i for i, command in enumerate(commands) if command.startswith("(check-sat"))
        script = "".join(commands[:first + 1])
        output, (work,) = run(script)
        assert run(script, "--rlimit", work, "--timeout", 10**7, "--memory", 10**6) == \
            (output, [work])
        assert run(script, "--rlimit", max(work // 2, 1))[0].endswith("unknown\n") or work < 20


def test_each_check_has_the_whole_limit_and_a_script_cannot_lift_it():
    output, work = run(f"(set-option :rlimit 0){HARD}{CHECK_HARD * 3}", "--rlimit", 2000)
    assert output == "unknown\n" * 3 and all(2000 < each < 4000 for each in work)


def test_get_info_sums_the_checks_since_the_last_reset():
    ask = "(get-info :rlimit)"
    output, work = run(f"{HARD}{ask}{(CHECK_HARD + ask) * 2}(reset){ask}", "--rlimit", 3000)
    assert list(map(int, re.findall(r"\(:rlimit (\d+)\)", output))) == [0, work[0], sum(work), 0]
