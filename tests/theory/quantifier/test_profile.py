"""What a check's profile says, and through it how many instances a check makes."""

import subprocess

import pytest

from tests.random.sexp import parse
from tests.random.solvers import programs

WORLD = """(declare-sort U 0)(declare-const a U)(declare-const c Bool)(declare-fun f (U) U)
(declare-fun g (U) U)(declare-fun p (U) Bool)(declare-fun q (U) Bool)"""
TRIGGERS_ALONE = "(set-option :smt.mbqi false)"
LOOP = """(assert (forall ((x U)) (! (=> (p x) (q (f x))) :pattern ((p x)) :qid there)))
(assert (forall ((x U)) (! (=> (q x) (p x)) :pattern ((q x)) :qid back)))(assert (p a))"""
# Only infinite models, so no search ends.
ENDLESS = """(declare-fun rank (U) Int)(assert (p a))(assert (forall ((x U))
(! (and (p (f x)) (p (g x)) (< (rank x) (rank (f x)))) :pattern ((p x)) :qid grow)))"""


def run(script, *flags):
    return subprocess.run([programs() / "decorum", *flags], input=WORLD + script, text=True,
                          capture_output=True, timeout=120)


def fields(items):
    return {key[1:]: int(value) if isinstance(value, str) and value.isdigit() else value
            for key, value in zip(items[::2], items[1::2])}


def check(script, *flags, command="(check-sat)"):
    *_, answer, response = parse(run(f"{script}{command}(get-info :profile)", *flags).stdout)
    profile = fields(response[1])
    profile["assertions"] = list(map(fields, profile["assertions"]))
    for kind in ("quantifiers", "theories"):
        profile[kind] = {row[0].strip('"'): fields(row[1:]) for row in profile[kind]}
    profile["loop"] = fields(profile.get("loop", []))
    return answer, profile


def instances(profile):
    return {name: row["instances"] for name, row in profile["quantifiers"].items()}


def test_a_loop_is_shown_with_its_first_terms():
    answer, profile = check(TRIGGERS_ALONE + LOOP)
    assert (answer, instances(profile)) == ("unknown", {"there": 10, "back": 10})
    assert profile["quantifiers"]["back"]["generation"] == 20
    loop = profile["loop"]
    assert (loop["rounds"], loop["period"]) == (10, 2)
    assert loop["instances"][:4] == [['"there"', '"a"'], ['"back"', '"(f a)"'],
                                     ['"there"', '"(f a)"'], ['"back"', '"(f (f a))"']]


@pytest.mark.parametrize("flags", [["--rlimit", "30000"], ["--timeout", "500"],
                                   ["--rlimit", "30000", "--set", "quantifier-ematching=false"]])
def test_it_outlasts_a_limit(flags):
    answer, profile = check(ENDLESS, *flags)
    assert answer == "unknown" and instances(profile)["grow"] > 6
    assert profile["loop"]["instances"][0] == ['"grow"', '"a"']


def test_all_searches_of_a_check_add_up():
    result = run(ENDLESS + "(check-sat)", "--rlimit", "30000", "--stats",
                 "--set", "quantifier-trigger-work=5", "--set", "quantifier-model-work=5")
    stats = fields(parse(result.stderr)[0])
    _, profile = check(ENDLESS, "--rlimit", "30000",
                       "--set", "quantifier-trigger-work=5", "--set", "quantifier-model-work=5")
    assert profile["searches"] > 2
    assert instances(profile)["grow"] >= stats["quantifier-match"] + stats["axiom-instance"] > 0
    assert profile["theories"]["quantifier"]["inferences"] == sum(
        count for name, count in stats.items() if name.startswith(("axiom-", "quantifier-")))


def test_only_the_last_check_counts():
    script = f"{TRIGGERS_ALONE}(push 1){LOOP}(check-sat)(pop 1)(assert (p a))"
    answer, profile = check(script)
    assert (answer, profile["quantifiers"], profile["loop"]) == ("sat", {}, {})
    assert "have not been checked" in run(script + "(get-info :profile)").stdout


def test_a_quantifier_without_a_qid_is_named_by_its_place():
    answer, profile = check(TRIGGERS_ALONE + """(assert (p a))(assert (q (g a)))
        (define-fun all () Bool (forall ((x U)) (! (not (= x (g x))) :pattern ((g x)) :skolemid s)))
        (assert (! (and all (forall ((x U)) (! (forall ((y U)) (! (= x (f y)) :pattern ((q y))))
                                               :pattern ((p x))))) :named mine))
        (declare-fun r (U) Bool)""",
                            command="(check-sat-assuming (c (forall ((z U)) (=> (p z) (r z)))))")
    assert answer == "unknown"
    assert instances(profile) == {"quantifier 1 of assumption 2": 1, **{
        f"quantifier {n} of assertion 3": 1 for n in (1, 2, 3)}}
    assert profile["quantifiers"]["quantifier 1 of assertion 3"]["skolemid"] == '"s"'
    first = profile["assertions"][0]
    assert (first["assertion"], first["name"], first["instances"]) == (3, '"mine"', 3)


def test_a_lambda_is_no_quantifier():
    _, profile = check(TRIGGERS_ALONE + """(declare-const m (Array U Bool))(assert (select m a))
        (assert (and (= m (lambda ((x U)) (p (f x))))
                     (forall ((x U)) (! (q x) :pattern ((f x))))))""")
    assert instances(profile)["quantifier 1 of assertion 2"] == 1


def test_names_stay_text():
    name = '|a")\n\x1b[2J%s|'
    result = run(TRIGGERS_ALONE + LOOP.replace("there", name).replace("back", name) + "(check-sat)",
                 "--profile")
    assert result.stdout == "unknown\n" and "\x1b" not in result.stderr
    (response,) = parse(result.stderr)
    (row,) = fields(response[1])["quantifiers"]
    assert row[:3] == ['"a"")\\u{a}\\u{1b}[2J%s"', ":instances", "20"]


def test_decisions_lead_to_the_hard_assertion():
    holes = [f"h{n}" for n in range(5)]
    pigeons = [f"p{n}" for n in range(6)]
    script = "".join(f"(declare-const {p}{h} Bool)" for p in pigeons for h in holes)
    clauses = [f"(or {' '.join(p + h for h in holes)})" for p in pigeons] + [
        f"(not (and {p}{h} {other}{h}))" for h in holes for p in pigeons for other in pigeons
        if p < other]
    script += f"(assert (p a))(assert (and {' '.join(clauses)}))(assert (q a))"
    answer, profile = check(script)
    assert answer == "unsat"
    assert [row["assertion"] for row in profile["assertions"]] == [2]
    assert profile["assertions"][0]["decisions"] > 10


def test_an_inferred_trigger_avoids_a_loop():
    answer, profile = check(TRIGGERS_ALONE + """(assert (q (f (g a))))
        (assert (forall ((x U)) (! (= (f x) (f (g x))) :qid same)))""")
    assert (answer, instances(profile), profile["loop"]) == ("unknown", {"same": 1}, {})


def test_only_a_relevant_quantifier_gets_a_witness():
    def witnesses(guard):
        stats = run(TRIGGERS_ALONE + f"""(assert (forall ((x U)) (! (p (f x)) :pattern ((f x)))))
            (assert (ite c (exists ((y U)) (q y)) (p a)))
            (check-sat-assuming ({guard}))""", "--stats",
                    "--set", "produce-unsat-cores=true").stderr
        return fields(parse(stats)[0]).get("axiom-witness", 0)
    assert (witnesses("c"), witnesses("(not c)")) == (1, 0)


def test_an_unused_prelude_costs_no_instances():
    prelude = "".join(
        f"(declare-fun u{n} (U) U)(assert (forall ((x U)) (! (= (u{n} (f x)) (g x)) "
        + (f":pattern ((u{n} (f x)))" if n % 2 else ":no-pattern (f x) :no-pattern (g x)") + ")))"
        for n in range(3000))
    goal = "(assert (not (q (f (f a)))))"
    answer, profile = check(prelude + LOOP + goal)
    assert (answer, set(instances(profile))) == ("unsat", {"there", "back"})
