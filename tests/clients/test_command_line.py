import random
import subprocess

import pytest

from tests.clients.command import DECORUM, output, run

EASY = "(declare-const p Bool) (assert p) (check-sat)"


def hard_level():
    """Random clauses at the threshold, far beyond any search."""
    pick = random.Random(1)
    names = [f"v{i}" for i in range(1000)]
    lines = ["(push 1)", *(f"(declare-const {name} Bool)" for name in names)]
    for _ in range(4500):
        literals = [pick.choice(["{}", "(not {})"]).format(v) for v in pick.sample(names, 3)]
        lines.append(f"(assert (or {' '.join(literals)}))")
    return "\n".join([*lines, "(check-sat) (get-info :reason-unknown) (pop 1)"])


@pytest.mark.parametrize(
    "flags",
    ["", "-", "-in -smt2", "-smt2 -in -T:60", "--incremental --lang smt2", "--lang=smt2.6 -q",
     "--tlimit=60000", "--timeout 60000 --memory=4096", "--incremental --produce-models -"],
)
def test_flags_of_other_solvers(flags):
    assert output(EASY, *flags.split()) == "sat\n"


def test_a_file_is_named_in_errors(tmp_path):
    path = tmp_path / 'a "b".smt2'
    path.write_text("(check-sat)\n  (assert x)")
    done = run("", str(path), "-smt2")
    quoted = str(path).replace('"', '""')
    assert done.stdout == f'sat\n(error "{quoted}:2:11: unknown symbol x")\n'
    assert done.returncode == 1


@pytest.mark.parametrize(
    "flags, message",
    [("--frobnicate", "unknown option --frobnicate"), ("--timeout", "a value must follow"),
     ("--timeout -5", "expected a whole number"), ("-T:1e3", "expected a whole number"),
     ("--max-width=99999999999", "too large"), ("--lang sygus2", "the only language"),
     ("a b", "expected one script"), ("/nonexistent.smt2", "cannot open"), ("/", "cannot read")],
)
def test_mistakes_on_the_command_line(flags, message):
    done = run("", *flags.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_help_and_version():
    assert "--timeout" in output("", "--help")
    version = output("", "--version").split()[1]
    assert output("(get-info :version)") == f'(:version "{version}")\n'


def test_stats_go_to_standard_error():
    done = run(EASY + "(get-info :all-statistics)", "--stats")
    assert done.stdout.startswith("sat\n(:milliseconds ")
    assert done.stderr.startswith("(:status sat ") and " :conflicts " in done.stderr


def test_each_command_is_answered_at_its_closing_parenthesis():
    exchanges = [("(set-option :print-success true)", "success"), ("(assert (not x\n))", "(error"),
                 ("(assert false)", "success"), ("(check-sat)", "unsat"), ("(exit)", "success")]
    pipe = subprocess.PIPE
    with subprocess.Popen([DECORUM, "-in"], stdin=pipe, stdout=pipe, text=True) as solver:
        for command, response in exchanges:
            solver.stdin.write(command)
            solver.stdin.flush()
            assert solver.stdout.readline().startswith(response)
        assert solver.wait(timeout=60) == 1


@pytest.mark.parametrize(
    "flags, option, reason",
    [("--timeout 200", "", "timeout"), ("", "(set-option :timeout 200)", "timeout"),
     ("--max-conflicts 50", "", "budget"),
     ("", "(set-option :reproducible-resource-limit 50)", "budget")],
)
def test_a_limit_on_checks_leaves_the_next_one_alone(flags, option, reason):
    printed = output(option + hard_level() + EASY, *flags.split())
    assert printed == f"unknown\n(:reason-unknown {reason})\nsat\n"


def test_a_limit_on_the_run_ends_every_check():
    printed = output(hard_level() + EASY, "--tlimit=100")
    assert printed == "unknown\n(:reason-unknown timeout)\nunknown\n"


def test_lack_of_memory_gives_unknown():
    assert output(hard_level(), "--memory", "1") == "unknown\n(:reason-unknown memout)\n"


def test_output_can_go_to_a_file(tmp_path):
    path = tmp_path / "out"
    channel = '(set-option :regular-output-channel "{}")'.format
    assert output(channel(path) + EASY + channel("stdout") + '(echo "back")') == '"back"\n'
    assert path.read_text() == "sat\n"
