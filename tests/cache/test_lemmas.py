"""Witnesses and arrangements, where no verdict matches."""

import pytest

from bench.cache.conditions import allocator
from tests.cache.comparison import Comparison
from tests.random.profiles import PROFILES

SETS = """(declare-datatype E ((red) (green) (blue)))
(declare-const a (Set E))(declare-const b (Set E))
(declare-const c (Set E))(declare-const x E)(declare-const y E)(declare-const z E)
(assert (distinct (set.union a b) (set.union b c)))(assert (set.subset a c))
(assert (set.subset c (set.insert x y z a)))(assert (set.member x b))(assert (set.member y b))
(assert (set.member z {}))(check-sat)"""


def conflicts(cache, commands, *flags):
    result = cache.run("".join(commands) + "(check-sat)", *flags)
    assert (result.output, result.cached) == ("unsat\n", [False])
    return int(result.checks[0]["conflicts"])


@pytest.mark.parametrize("layer, other",
                         [("witnesses", "arrangements"), ("arrangements", "witnesses")])
def test_each_layer_reaches_another_process_and_can_be_turned_off(cache, layer, other):
    assert cache.run(SETS.format("b")).output == "unsat\n"
    result = cache.run(SETS.format("a"), "--cache-without", other)
    assert result.output == "unsat\n" and result.cached == [False]
    assert int(result.checks[0][f"cached-{layer}"]) > 0
    assert f"cached-{other}" not in result.checks[0]


def test_lemmas_cross_a_pop(cache):
    result = cache.run(f"(push){SETS.format('b')}(pop)(push){SETS.format('a')}")
    assert result.output == "unsat\nunsat\n" and "cached-witnesses" in result.checks[1]


@pytest.mark.parametrize("renamed", [False, True])
def test_what_was_learned_survives_further_edits_to_a_constraint(cache, renamed):
    condition = allocator(10, 4)
    place, wordings = next(iter(condition.edits.items()))
    versions = [[*condition.commands[:place], wording, *condition.commands[place + 1:]]
                for wording in wordings]
    cold = conflicts(cache, condition.commands)
    conflicts(cache, versions[0])
    last = versions[1] if not renamed else [
        command.replace("free", "spare").replace("owners", "held") for command in versions[1]]
    assert conflicts(cache, last) < cold / 4


def test_learned_clauses_do_not_outlive_their_premises(cache):
    commands = allocator(8, 4).commands
    conflicts(cache, commands)
    conflicts(cache, [command.replace("caller1 task0", "caller1 task1") for command in commands])
    leaky = [command.replace("(set.minus free3 (set.singleton block3))", "free3")
             for command in commands]
    assert cache.check("".join(leaky)) == "sat"


def test_a_check_on_trial_keeps_what_its_session_has_learned(cache):
    """The quick checks overdraw the account, so each goal stops half-way to consult the cache."""
    condition = allocator(10, 4)
    *program, goal = condition.commands
    goals = ["(assert false)"] * 60 + [goal, *condition.edits[len(program)]]
    script = "".join(program) + "".join(f"(push){goal}(check-sat)(pop)" for goal in goals)
    result = cache.run(script, "--cache-without=witnesses", "--cache-without=arrangements")
    assert result.output == "unsat\n" * len(goals)
    first, *later = (int(check["conflicts"]) for check in result.checks[60:])
    assert sum(later) < 1.25 * first


def test_random_scripts_and_their_near_misses(tmp_path):
    comparison = Comparison(tmp_path / "cache", list(PROFILES))
    comparison.run([comparison.family(seed, 3) for seed in range(150)])
    comparison.run([comparison.series(seed, 10) for seed in range(6)])
    assert not comparison.failures, comparison.failures[0]
    for kind in ("cached sat", "cached unsat", "searched with stored witnesses",
                 "searched with stored arrangements"):
        assert comparison.counts[f"checks: {kind}"] > 50, kind


def test_a_lemma_is_not_simplified_by_the_facts_of_its_query(cache):
    """With a bit-vector around, an equality of Boolean cells is a gate, and facts fold gates."""
    script = """(declare-sort I 0)(declare-const a (Array I Bool))(declare-const v Bool)
    (declare-const i I)(declare-const j I)(declare-const k I)
    (declare-const w (_ BitVec 4))(declare-const u (_ BitVec 4))
    (assert (or (bvult w u) (select a k)))(assert (distinct i j))
    (assert (or (not (select (store a j v) i)) (= k i)))(assert {})(check-sat)"""
    assert cache.run(script.format("(select a i)")).output == "sat\n"
    result = cache.run(script.format("(not (select a i))"))
    assert result.output == "sat\n" and "cached-arrangements" in result.checks[0]
