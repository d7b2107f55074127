"""A theory that is one folder and one line is read, printed, combined, traced and cached."""

import subprocess

import pytest

from tests.random.solvers import programs


def run(script, *flags, program="decorum-hands"):
    return subprocess.run([programs() / program, *flags], input=script, text=True,
                          capture_output=True, timeout=60)


def different(sort, count):
    names = [f"x{i}" for i in range(count)]
    return "".join(f"(declare-const {name} {sort})" for name in names) + \
        f"(assert (distinct {' '.join(names)}))(check-sat)"


WINNER = "(declare-const x Hand)(assert (beats x rock))(check-sat)(get-value (x))"


def test_it_is_decided_and_printed():
    assert run(WINNER).stdout == "sat\n((x paper))\n"
    assert run(WINNER + "(push)(assert (beats rock x))(check-sat)(pop)(check-sat)"
               ).stdout.split()[-2:] == ["unsat", "sat"]


def test_decorum_itself_lacks_it():
    assert "unknown sort Hand" in run(WINNER, program="decorum").stdout


def test_its_sorts_are_checked():
    assert "argument 2 of beats: expected Hand, found Int" in run("(assert (beats rock 1))").stdout


@pytest.mark.parametrize("sort, size", [("Hand", 3), ("(Set Hand)", 8), ("(Array Bool Hand)", 9)])
def test_containers_over_it_are_counted(sort, size):
    assert run(different(sort, size)).stdout == "sat\n"
    assert run(different(sort, size + 1)).stdout == "unsat\n"


def test_it_combines_with_numbers_and_quantifiers():
    ranked = ("(declare-fun rank (Hand) Int)(assert (forall ((a Hand) (b Hand))"
              " (=> (beats a b) ({} (rank a) (rank b)))))(check-sat)")
    assert run(ranked.format(">")).stdout == "unsat\n"
    assert run(ranked.format(">=")).stdout == "sat\n"


def test_a_script_may_take_its_names():
    assert run("(declare-sort Hand 0)(declare-const rock Int)(assert (> rock 0))" +
               different("Hand", 4)).stdout == "sat\n"


def test_its_rules_and_options_reach_the_tables():
    assert "hands: lemma hands-beats" in run(WINNER, "--trace", "hands").stderr
    draw = "(declare-const x Hand)(assert (beats x x))(check-sat)"
    for value in ("true", "false"):
        result = run(draw, "--stats", "--set", f"hands-draw={value}")
        assert result.stdout == "unsat\n"
        assert (":conflicts 0" in result.stderr) == (value == "true")


def test_the_cache_keeps_its_models(tmp_path):
    first, second = (run(WINNER, "--stats", "--cache", tmp_path / "cache") for _ in range(2))
    assert first.stdout == second.stdout == "sat\n((x paper))\n"
    assert ":cached true" in second.stderr
