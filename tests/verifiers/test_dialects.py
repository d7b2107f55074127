"""The command lines of Z3 and cvc5, and Z3's options under every name.

The responses of each dialect are in tests/regress/dialects."""

import re
import subprocess

import pytest

from tests.server.support import BIN, CHECK_HARD, HARD, PATIENCE

ELEMENT = "(declare-sort S 0)(declare-const s S)(check-sat)(get-value (s))"
IN_Z3 = "sat\n((s S!val!0))\n"
IN_DECORUM = "sat\n((s (as @S_0 S)))\n"


@pytest.fixture
def start(tmp_path):
    def run(name, *flags, script=ELEMENT):
        link = tmp_path / name
        if not link.exists():
            link.symlink_to(BIN / "decorum")
        return subprocess.run([link, *flags], input=script, text=True, capture_output=True,
                              cwd=tmp_path, timeout=PATIENCE)
    return run


@pytest.mark.parametrize("name, flags, expected", [
    ("z3", ["-smt2", "-in"], IN_Z3),
    ("Z3.exe", ["/smt2", "/in", "/nw", "-v:1", "--memory:900", "/t:60000"], IN_Z3),
    ("z3", ["AUTO_CONFIG=false", "nlsat.randomize=false", "memory_max_size=900"], IN_Z3),
    ("z3", ["--cache", "cache.db"], IN_Z3),
    ("z3", ["--dialect", "decorum"], IN_DECORUM),
    ("z3ro", [], IN_DECORUM),
    ("decorum", ["-in"], IN_DECORUM),
    ("decorum", ["smt.mbqi=false", "--dialect=z3"], IN_Z3),
    ("cvc5", ["--lang=smt", "--no-strict-parsing", "--no-condense-function-values"], IN_DECORUM),
])
def test_the_name_or_the_flag_picks_the_dialect(start, name, flags, expected):
    result = start(name, *flags)
    assert (result.stdout, result.stderr, result.returncode) == (expected, "", 0)


@pytest.mark.parametrize("name, line, info", [
    ("z3", "Z3 version 4.11.0 - 64 bit", '(:name "Z3")\n(:version "4.11.0")\n'),
    ("z3-4.13.3", "Z3 version 4.13.3 - 64 bit", '(:name "Z3")\n(:version "4.13.3")\n'),
    ("cvc5", "This is cvc5 version 1.0.3\n", '(:name "cvc5")\n(:version "1.0.3")\n'),
])
def test_the_version_line_and_get_info_agree(start, name, line, info):
    assert start(name, "--version").stdout.startswith(line)
    assert "decorum" in start(name, "-version").stdout
    assert start(name, script="(reset)(get-info :name)(get-info :version)").stdout == info


@pytest.mark.parametrize("name, flags, option, value", [
    ("z3", ["SMT.Random_Seed=42"], "random-seed", "42"),
    ("z3", ["-rs:7"], "random-seed", "7"),
    ("z3", ["smt.qi.eager_threshold=100.0"], "quantifier-eager-cost", "100"),
    ("z3", ["rlimit=5000"], "rlimit", "5000"),
    ("z3", ["AUTO_CONFIG=false"], "quantifier-mbqi", "false"),
    ("z3", ["smt.mbqi=true", "auto_config=false"], "quantifier-mbqi", "true"),
    ("cvc5", ["--random-seed", "9"], "random-seed", "9"),
    ("cvc5", ["--dump-models"], "dump-models", "true"),
    ("cvc5", ["--dump-models", "--no-dump-models"], "dump-models", "false"),
])
def test_a_parameter_outlasts_reset(start, name, flags, option, value):
    assert start(name, *flags, script=f"(reset)(get-option :{option})").stdout == f"{value}\n"


@pytest.mark.parametrize("name", ["decorum", "z3", "cvc5"])
@pytest.mark.parametrize("settings, option, value", [
    (["smt.MBQI false"], "quantifier-mbqi", "false"),
    (["AUTO_CONFIG false"], "quantifier-mbqi", "false"),
    (["smt.auto-config false", "smt.mbqi true"], "quantifier-mbqi", "true"),
    (["smt.mbqi true", "auto_config false"], "quantifier-mbqi", "true"),
    (["smt.mbqi false", "auto_config true"], "quantifier-mbqi", "false"),
    (["smt.QI.EAGER_THRESHOLD 100"], "quantifier-eager-cost", "100"),
    (["smt.qi.eager_threshold |7.5|"], "quantifier-eager-cost", "7"),
    (["smt.qi.lazy_threshold 99999999999.0"], "quantifier-lazy-cost", "1000000"),
    (["smt.random_seed 3"], "random-seed", "3"),
    (["RLIMIT 800"], "rlimit", "800"),
])
def test_the_options_that_steer_z3_work_under_every_name(start, name, settings, option, value):
    script = "".join(f"(set-option :{setting})" for setting in settings)
    assert start(name, script=f"{script}(get-option :{option})").stdout == f"{value}\n"


def test_under_its_own_name_a_foreign_option_fails_no_script(start):
    result = start("decorum", script="(set-option :smt.case_split 3)(set-option :smt.mbqi (a b))"
                   "(set-option :smt.random_seed)(set-option :TIMEOUT 5)(get-option :timeout)")
    assert (result.stdout, result.returncode) == ("unsupported\n" * 4 + "0\n", 0)


@pytest.mark.parametrize("name, flags, status, cause", [
    ("z3", ["missing.smt2"], 108, "cannot open missing.smt2"),
    ("z3", ["-dimacs"], 109, "unknown option -dimacs"),
    ("z3", ["smt.mbqi=perhaps"], 109, "expected true or false: smt.mbqi"),
    ("z3", ["--set", "no-such=1"], 109, "there is no such option"),
    ("cvc5", ["missing.smt2"], 1, "cannot open missing.smt2"),
    ("decorum", ["smt.mbqi=false"], 2, "cannot open smt.mbqi=false"),
    ("decorum", ["--dialect", "yices"], 2, "the dialects are"),
])
def test_a_bad_command_line(start, name, flags, status, cause):
    result = start(name, *flags)
    assert (result.returncode, result.stdout) == (status, "") and cause in result.stderr


def test_a_file_is_no_parameter(start, tmp_path):
    (tmp_path / "n=1.smt2").write_text(ELEMENT)
    assert start("z3", "n=1.smt2", script="").stdout == IN_Z3
    assert start("z3", "-file:n=1.smt2", script="").stdout == IN_Z3


def test_the_statistics_of_a_run_sum_its_checks(start):
    script = ELEMENT + "(declare-const x Int)(assert (< 0 x 1))(check-sat)"
    each = re.findall(r":rlimit (\d+)", start("decorum", "--stats", script=script).stderr)
    total = sum(map(int, each))
    assert len(each) == 2 and total
    assert f"\n :rlimit-count {total}\n :total-time " in start("z3", "-st", script=script).stdout
    assert f"resourceUnitsUsed = {total}\n" in start("cvc5", "--stats", script=script).stderr


def test_the_limit_on_a_run_of_z3_ends_it(start):
    result = start("z3", "-T:1", script=f'(echo "a"){HARD}{CHECK_HARD}(echo "b")')
    assert (result.stdout, result.returncode) == ("a\ntimeout\n", 0)


@pytest.mark.parametrize("mbqi", ["true", "false"])
def test_a_model_from_the_cache_has_its_labels(start, mbqi):
    """Boogie 2.4 reports no error for a check without them."""
    script = ("(declare-const a Int)(assert (> a 0))(assert (not (=> (! (> a 1) :lblpos +0) (and "
              "(! (> a 0) :lblneg @1) (! (> a 5) :lblneg @2)))))(check-sat)(labels)")
    runs = [start("z3", f"smt.mbqi={mbqi}", "--cache", "cache.db", "--stats", script=script)
            for _ in range(2)]
    assert [run.stdout for run in runs] == ["sat\n(labels +0 @2)\n"] * 2
    assert ":cached true" in runs[1].stderr
