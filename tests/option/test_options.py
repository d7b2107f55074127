"""--options, --set, --seed and --trace, and the same from a script."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.random.profiles import PROFILES, generate
from tests.random.solvers import programs

CORE = Path(__file__).resolve().parents[2] / "core"


def run(script, *flags):
    return subprocess.run([programs() / "decorum", *flags], input=script, text=True,
                          capture_output=True, timeout=60)


def table():
    return [line.split(maxsplit=3) for line in run("", "--options").stdout.splitlines()]


def test_each_option_has_its_listed_default_and_range():
    rows = table()
    assert len(rows) >= 80 and len({row[0] for row in rows}) == len(rows)
    script, expected = [], []
    for name, default, limits, meaning in rows:
        assert meaning
        script.append(f"(get-option :{name})")
        expected.append(default)
        for value in [] if name == "print-success" else limits.split(".."):
            script.append(f"(set-option :{name} {value})(get-option :{name})")
            expected.append(value)
    assert run("".join(script)).stdout.split() == expected


def test_each_option_is_read_somewhere():
    code = "".join(path.read_text() for path in CORE.rglob("*.[ch]"))
    assert not [name for name, _, _, meaning in table() if not meaning.startswith("accepted")
                and not re.search(rf"([>.]|PASS_SWITCH\(){name.replace('-', '_')}\b", code)]


def test_a_value_out_of_range_is_refused_and_changes_nothing():
    assert run("(set-option :distinct-pairs 17)(get-option :distinct-pairs)").stdout == \
        '(error "<stdin>:1:29: expected a value from 2 to 16")\n3\n'


@pytest.mark.parametrize("flags, cause", [
    (["--set", "no\x1bsuch=1"], "there is no such option: no?such"),
    (["--set", "distinct-pairs"], "expected NAME=VALUE"),
    (["--set", "distinct-pairs=1"], "expected a value from 2 to 16: distinct-pairs"),
    (["--set", "print-success=yes"], "expected true or false: print-success"),
    (["--seed", "-1"], "expected a value from 0 to 4294967295"),
    (["--seed", "4294967296"], "expected a value from 0 to 4294967295"),
    (["--trace", "nothing"], "there is no module nothing"),
])
def test_a_bad_flag_runs_nothing(flags, cause):
    result = run("(check-sat)", *flags)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_reset_returns_to_the_command_line():
    assert run("(set-option :random-seed 9)(reset)(get-option :random-seed)",
               "--seed", "4").stdout == "4\n"


def test_an_option_takes_effect_between_checks():
    script = ("(declare-sort U 0)" + "".join(f"(declare-const {name} U)" for name in "abcd") +
              "(push)(assert (distinct a b c d))(check-sat)(echo \"x\")"
              "(set-option :distinct-pairs 4)(check-sat)(assert (= a b))(check-sat)"
              "(pop)(check-sat)")
    result = run(script, "--trace", "rewrite")
    assert result.stdout.split() == ["sat", '"x"', "sat", "unsat", "sat"]
    assert "distinct-pairs" in result.stderr
    assert "distinct-pairs" not in run(script.split("(echo")[0], "--trace", "rewrite").stderr


@pytest.mark.parametrize("profile", PROFILES)
def test_the_trace_shows_each_inference_with_its_rule_and_changes_nothing(profile):
    script = "(reset)".join("".join(generate(profile, seed).commands) for seed in range(3))
    plain, traced = run(script, "--stats"), run(script, "--stats", "--trace", "all")

    def counters(result):
        return re.findall(r"^\(:status (\w+) :milliseconds \S+ (.*)", result.stderr, re.MULTILINE)
    assert traced.stdout == plain.stdout and counters(traced) == counters(plain)
    rules = set(re.findall(r'^RULE\(\w+, "(.*?)"', "".join(
        path.read_text() for path in CORE.rglob("*.def")), re.MULTILINE))
    shown = re.findall(r"^\w+: (?:clause|conflict|propagation|lemma|merge) ([a-z][\w-]*)",
                       traced.stderr, re.MULTILINE)
    assert shown and set(shown) <= rules
    for rule in rules:
        counted = sum(map(int, re.findall(rf":{rule} (\d+)", plain.stderr)))
        assert counted <= shown.count(rule)


def test_an_instance_has_its_terms_as_hints():
    script = """(declare-sort S 0)(declare-const a S)(declare-fun p (S) Bool)
        (assert (forall ((x S)) (p x)))(assert (not (p a)))(check-sat)"""
    assert re.search(r"axiom-instance .* :hints a$", run(script, "--trace", "infer").stderr, re.M)


def test_a_name_stays_on_its_line_of_the_trace():
    trace = run("(declare-fun |a\nb\x1b| (Int) Bool)(assert (|a\nb\x1b| 1))(check-sat)",
                "--trace", "infer").stderr
    assert r"(a\u{a}b\u{1b} 1)" in trace


def test_the_trace_shows_a_word_that_is_zero():
    script = "(declare-const x (_ BitVec 8))(assert (bvult #x00 x))(check-sat)"
    assert re.search(r" #x0\b", run(script, "--trace", "all").stderr)
