"""Cached instances, and the other layers on queries with triggers and labels."""

from collections import Counter
from dataclasses import dataclass, replace
from random import Random

import pytest

KEEP_ALL = "--set", "cache-instance-work=0"
TRIGGERS_ALONE = "(set-option :smt.mbqi false)"
STEPS = 4


def nested(depth):
    return "(f " * depth + "a" + ")" * depth


@dataclass(frozen=True)
class Chain:
    """Axiom i leads from p_i to the next. If it is `gated`, its trigger needs hint i."""
    gated: frozenset[int]
    hints: frozenset[int]
    axioms: frozenset[int] = frozenset(range(STEPS))
    bound: int = 0
    mbqi: bool = False
    named: bool = False

    def script(self):
        lines = [f"(set-option :smt.mbqi {str(self.mbqi).lower()})",
                 "(set-option :produce-unsat-cores true)",
                 "(declare-sort U 0)(declare-const a U)(declare-const n Int)(declare-fun f (U) U)",
                 "(declare-fun seen (U) Bool)(declare-fun size (U) Int)",
                 *(f"(declare-fun p{i} (U) Bool)(declare-fun t{i} (U) U)"
                   for i in range(STEPS + 1))]
        for i in sorted(self.axioms):
            lines.append(f"(assert (forall ((x U)) (! (=> (p{i} x) (p{i + 1} (f x)))"
                         f" :pattern (({'t' if i in self.gated else 'p'}{i} x)))))")
        for i in sorted(self.hints):
            hint = f"(seen (t{i} {nested(i)}))"
            lines.append(f"(assert (! {hint} :named h{i}))" if self.named else f"(assert {hint})")
        lines.append(f"(assert (p0 a))(assert (< (size a) n))(assert (or"
                     f" (not (p{STEPS} {nested(STEPS)})) (< (+ n {self.bound}) (size a))))")
        return "\n".join(lines) + "(check-sat)\n"

    def answers(self):
        """What it may be answered. Model-based instantiation may always give up."""
        whole = len(self.axioms) == STEPS
        if self.mbqi:
            return {"unsat" if whole else "sat", "unknown"}
        return {"unsat" if whole and self.gated <= self.hints else "unknown"}


def edited(chain, rng):
    step = frozenset([rng.randrange(STEPS)])
    return replace(chain, bound=rng.randrange(1000), **rng.choice([
        {}, {"hints": chain.hints ^ step}, {"hints": chain.hints - chain.gated},
        {"gated": chain.gated ^ step}, {"axioms": chain.axioms - step},
        {"mbqi": not chain.mbqi}]))


@pytest.mark.parametrize("seed", range(3))
def test_no_edit_is_refuted_that_a_search_without_the_cache_leaves_open(cache, seed):
    rng = Random(seed)
    chains = []
    for _ in range(15):
        gated = frozenset(rng.sample(range(STEPS), rng.randint(1, 3)))
        proved = Chain(gated, gated, bound=rng.randrange(1000), mbqi=rng.random() < 0.2,
                       named=rng.random() < 0.5)
        chains += [proved, replace(proved, hints=gated - {min(gated)}),
                   *(edited(proved, rng) for _ in range(4))]
    result = cache.run("(reset)".join(chain.script() for chain in chains), *KEEP_ALL)
    guided = Counter()
    for chain, answer, check in zip(chains, result.output.split(), result.checks, strict=True):
        assert answer in chain.answers(), chain.script()
        guided[answer] += "cached-instances" in check
    assert guided["unsat"] >= 5 and guided["unknown"] >= 10


def crowded(bound):
    """One short chain refutes it, among many matches that lead nowhere."""
    crowd = "".join(f"(declare-const c{i} Int)(assert (q c{i}))" for i in range(20))
    return f"""{TRIGGERS_ALONE}(declare-fun p (Int) Bool)(declare-fun q (Int) Bool)
      (declare-fun r (Int Int) Bool)(declare-fun f (Int) Int){crowd}
      (assert (forall ((x Int) (y Int))
        (! (or (r x y) (r (f x) y)) :pattern ((q x) (q y)))))
      (assert (forall ((x Int)) (! (=> (p x) (p (f x))) :pattern ((f x)))))
      (assert (not (forall ((k Int)) (=> (and (p k) (< k {bound})) (p (f (f k)))))))
      (check-sat)"""


def test_an_edited_goal_makes_only_the_instances_that_were_needed(cache):
    first, second, third = (cache.run(crowded(bound), *KEEP_ALL) for bound in (1, 2, 3))
    assert first.output == second.output == third.output == "unsat\n"
    assert int(first.checks[0]["quantifier-match"]) > 100
    for later in second, third:
        assert later.cached == [False]
        assert later.checks[0]["cached-instances"] == later.checks[0]["quantifier-match"] == "2"


def test_instances_go_with_the_layer_of_witnesses(cache):
    cache.run(crowded(1), *KEEP_ALL)
    result = cache.run(crowded(2), *KEEP_ALL, "--cache-without", "witnesses")
    assert result.output == "unsat\n" and "cached-instances" not in result.checks[0]


def test_a_session_goes_on_after_a_guided_check(cache):
    cache.run(crowded(1), *KEEP_ALL)
    script = crowded(2).replace("(assert (not", "(push)(assert (not").replace(
        "(check-sat)", "".join(f"(assert (q c{i}))" for i in range(20)) + "(check-sat)")
    result = cache.run(script + "(pop)(check-sat)(assert (not (or (r c1 c2) (r (f c1) c2))))"
                       "(check-sat)", *KEEP_ALL)
    assert result.output.split() == ["unsat", "unknown", "unsat"]
    assert "cached-instances" in result.checks[0]


def gate(attributes, options=TRIGGERS_ALONE):
    return f"""{options}(declare-fun f (Int) Int)(declare-fun g (Int) Int)(declare-const a Int)
      (assert (forall ((x Int)) (! (< 0 (f x)) {attributes})))(assert (< (f a) 0))"""


@pytest.mark.parametrize("other, answer", [
    (gate(":pattern ((g x))"), "unknown"),
    (gate(":pattern ((f x) (g x))"), "unknown"),
    (gate(":pattern ((f x)) :pattern ((g x))"), "unsat"),
    (gate(":pattern ((f x)) :weight 3"), "unsat"),
    (gate(":pattern ((f x))", ""), "unsat"),
    (gate(":pattern ((f x)) :qid other"), "unsat*")])
def test_keys_cover_triggers_and_the_mode(cache, other, answer):
    assert [cache.check(gate(":pattern ((f x))")) for _ in range(2)] == ["unsat", "unsat*"]
    assert cache.check(other) == answer


def test_a_proof_from_models_does_not_answer_for_triggers_alone(cache):
    assert cache.check(gate(":pattern ((g x))", "")) == "unsat"
    assert cache.check(gate(":pattern ((g x))")) == "unknown"


def test_a_triggering_term_counts_though_it_shares_no_name_with_the_axiom(cache):
    axiom = TRIGGERS_ALONE + """(assert (forall ((m (Array Int Int)) (i Int))
      (! (and (< 0 (select m i)) (< (select m i) 0)) :pattern ((select m i)))))"""
    term = "(declare-const b (Array Int Int))(assert (< (select b 1) (select b 2)))"
    assert cache.check(axiom + term) == "unsat"
    assert cache.check(axiom) == "unknown"


def test_a_cached_core_leaves_out_what_only_gave_a_trigger_its_term(cache):
    script = Chain(frozenset([1]), frozenset([1]), named=True).script() + "(get-unsat-core)"
    first, second = cache.run(script), cache.run(script)
    assert second.cached == [True] and first.output == second.output == "unsat\n()\n"


LABELLED = """(declare-const x Int)(assert (< 0 x 9))
  (assert (not (and (! (< 0 x) :lblneg low) (! (< x 5) :lblneg high))))"""


@pytest.mark.parametrize("rest, answer", [("", "sat"), (
    "(declare-fun f (Int) Int)(assert (forall ((y Int)) (! (< y (f y)) :pattern ((f y)))))",
    "unknown")])
def test_labels_and_candidates_are_reported_each_time(cache, rest, answer):
    script = f"{TRIGGERS_ALONE}{LABELLED}{rest}(check-sat)(labels)(get-value ((< x 5)))"
    first, second = cache.run(script), cache.run(script)
    assert first.output == second.output == f"{answer}\n(labels high)\n(((< x 5) false))\n"
    assert second.cached == [answer == "sat"]
