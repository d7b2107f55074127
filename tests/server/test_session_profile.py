"""session.profile, and the option that puts a profile in each check's result."""

from tests.server.support import Session

LOOP = """(declare-sort U 0)(declare-const a U)(declare-fun f (U) U)(declare-fun p (U) Bool)
(declare-fun rank (U) Int)(assert (p a))"""
GROW = """(forall ((x U)) (! (and (p (f x)) (< (rank x) (rank (f x))))
  :pattern ((p x)) :qid |gr"ow\n| :skolemid s))"""


def test_a_timeout_leaves_a_profile(client):
    session = client.open(LOOP)
    session.call("assert", term=GROW, name="an axiom")
    assert session.fails("profile").code == 1006
    assert session.call("check", timeoutMs=500)["status"] == "unknown"
    profile = session.call("profile")
    (quantifier,), assertion = profile["quantifiers"], profile["assertions"][0]
    assert (quantifier["name"], quantifier["skolemid"]) == ('gr"ow\n', "s")
    assert (assertion["position"], assertion["name"]) == (2, "an axiom")
    assert assertion["instances"] == quantifier["instances"] > 20
    assert "quantifier" in [theory["name"] for theory in profile["theories"]]
    assert [step["terms"] for step in profile["loop"]["instances"]] == [
        ["a"], ["(f a)"], ["(f (f a))"]]
    assert session.call("profile") == profile
    session.call("assert", term="(not (p (f a)))")
    assert session.check() == "unsat"
    assert "loop" not in session.call("profile")


def test_a_fork_repeats_a_check_that_had_an_answer(client):
    session = client.open(f"{LOOP}(assert {GROW})")
    assert session.check("(not (p (f (f a))))") == "unsat"
    fork = Session(client, session.call("fork")["session"])
    assert fork.call("profile")["quantifiers"] == session.call("profile")["quantifiers"] != []
    assert session.call("check", rlimit=1000)["status"] == "unknown"
    fork = Session(client, session.call("fork")["session"])
    assert "check again" in str(fork.fails("profile"))


def test_the_option_adds_it_to_each_check(client):
    script = f"{LOOP}(assert {GROW})(assert (not (p (f a))))(check-sat)(get-info :profile)"
    result = client.call("solve", script=script, options={"profile": True})
    assert result["output"] == "unsat\n" + result["checks"][0]["profile"]
    assert "profile" not in client.call("solve", script=script)["checks"][0]
