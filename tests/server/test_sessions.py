"""What a session's methods answer, and that a request which fails changes nothing."""

import pytest

from tests.server.support import CHECK_HARD, HARD, Session

WORLD = """(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const c U)
(declare-fun f (U) U)(declare-const p Bool)(declare-const q Bool)"""
ARRAYS = "".join(f"(declare-const a{n} (Array Bool Bool))" for n in range(5))


def test_push_and_pop(client):
    session = client.open(WORLD)
    session.call("assert", term="(= a b)")
    assert session.call("push") == {"depth": 1}
    session.call("assert", term="(distinct (f a) (f b))")
    assert session.check() == "unsat"
    assert session.call("push", levels=3) == {"depth": 4}
    assert session.call("pop", levels=2) == {"depth": 2}
    assert session.check() == "unsat"
    assert session.fails("pop", levels=3).code == 1006
    assert session.call("pop", levels=2) == {"depth": 0}
    assert session.check() == "sat"


def test_model_and_values(client):
    session = client.open(WORLD + "(assert (distinct a (f a)))(assert (xor p q))")
    assert session.fails("model").code == 1006
    assert session.check("p") == "sat"
    model = {entry["name"]: entry for entry in session.call("model")["model"]}
    assert list(model) == ["a", "b", "c", "f", "p", "q"]
    assert model["q"] == {"name": "q", "params": [], "sort": "Bool", "value": "false"}
    assert [parameter["sort"] for parameter in model["f"]["params"]] == ["U"]
    assert session.values("a", "(= a (f a))") == [model["a"]["value"], "false"]
    assert session.fails("core").code == 1006


def test_core(client):
    session = client.open(WORLD)
    for name, term in [("idle", "q"), ("same", "(= a b)"), ("if p", "(=> p (distinct a b))")]:
        session.call("assert", term=term, name=name)
    assert session.check("(= b c)", "p") == "unsat"
    core = session.call("core", minimal=True)
    assert (sorted(core["names"]), core["assumptions"]) == (["if p", "same"], ["p"])
    assert core["minimal"]
    assert session.fails("model").code == 1006


def test_five_arrays_are_too_many_and_four_fit(client):
    session = client.open(ARRAYS)
    assert session.check("(distinct a0 a1 a2 a3 a4)") == "unsat"
    explanation = session.call("explain")
    assert [step["sort"] for step in explanation["plan"]] == ["(Array Bool Bool)", "Bool"]
    assert explanation["cardinalities"][0]["size"] == 4
    assert session.check("(distinct a0 a1 a2 a3)") == "sat"
    assert len(set(session.values("a0", "a1", "a2", "a3"))) == 4


def test_a_query_in_the_wrong_state_fails_no_script(client):
    result = client.call("solve", script="(assert false)(check-sat)(get-model)(check-sat)")
    assert [line[:7] for line in result["output"].splitlines()] == ["unsat", "(error ", "unsat"]


def test_bad_smtlib_has_a_position(client):
    error = client.fails("solve", script="(declare-const p Bool)\n(check-sat) (assert (and p r))")
    assert (error.code, error.data) == (1003, {"line": 2, "column": 28})
    session = client.open(WORLD)
    error = session.fails("check", assumptions=["p", "(not a)"])
    assert (error.code, error.data) == (1003, {"line": 1, "column": 6, "item": 1})
    assert "Bool" in error.message and "U" in error.message


def test_a_term_cannot_carry_a_command(client):
    session = client.open()
    assert session.fails("assert", term="true) (assert false").code == 1003
    assert session.check() == "sat"


FAILURES = {
    "assert": ("assert", {"term": "(and false r)"}),
    "check": ("check", {"assumptions": ["false", "r"]}),
    "values": ("values", {"terms": ["r"]}),
    "pop": ("pop", {"levels": 5}),
    "script": ("run", {"script": "(pop)(declare-const r Bool)(assert false)(check-sat)(assert s)"}),
    "reset": ("run", {"script": "(set-option :print-success true)(reset)(oops)"}),
    "check-only": ("run", {"script": "(check-sat-assuming (false))(oops)"}),
}


@pytest.mark.parametrize("verb, params", FAILURES.values(), ids=FAILURES)
def test_a_failed_request_leaves_the_session_and_its_model(client, verb, params):
    session = client.open(WORLD + "(push)(assert (distinct a (f a) (f (f a))))(assert (or p q))")
    assert session.check("(not p)") == "sat"
    terms = ("a", "(f b)", "(f (f a))", "p", "q")
    before = session.export(), session.call("model"), session.values(*terms)
    assert session.fails(verb, **params).code in (1003, 1006)
    assert (session.export(), session.call("model"), session.values(*terms)) == before
    assert session.run("(get-value (q))(declare-const r Bool)(check-sat)") == "((q true))\nsat\n"
    assert session.call("pop") == {"depth": 0}


@pytest.mark.parametrize("verb, params", FAILURES.values(), ids=FAILURES)
def test_a_failed_request_leaves_the_core(client, verb, params):
    session = client.open(WORLD + "(push)(assert (! q :named idle))(assert (! p :named needed))")
    assert session.check("(not p)") == "unsat"
    session.fails(verb, **params)
    assert session.call("core", minimal=True)["names"] == ["needed"]


def test_a_failed_script_leaves_no_model_behind(client):
    session = client.open(WORLD)
    session.fails("run", script="(check-sat)(oops)")
    assert session.fails("model").code == 1006


@pytest.mark.parametrize("how", ["values", "script", "model"])
def test_what_was_seen_of_a_model_holds_after_a_rebuild(client, how):
    """The solver keeps the phases of an earlier check, which a new solver does not have."""
    names = [f"v{n}" for n in range(24)]
    session = client.open("".join(f"(declare-const {name} Bool)" for name in names))
    session.run("".join(f"(assert (xor {x} {y}))" for x, y in zip(names[::2], names[1::2])))
    assert session.check(*names[::4], *names[3::4]) == session.check() == "sat"
    query = f"(get-value ({' '.join(names)}))"
    look = {
        "values": lambda: session.values(*names),
        "script": lambda: session.run(query),
        "model": lambda: session.run("(get-model)"),
    }[how]
    seen = look()
    session.fails("run", script="(assert false)(oops)")
    assert look() == seen


def test_a_cancelled_check_leaves_the_model(client):
    session = client.open(HARD + WORLD)
    assert session.check("(not hard)", "(xor p q)") == "sat"
    seen = session.values("p")
    client.cancel(id := session.start_hard_check())
    assert client.error(id).code == -32800
    assert session.values("p", "(xor p q)") == seen + ["true"]


def test_keep_going(client):
    session = client.open()
    script = "(push)(assert r)\n(check-sat)"
    result = session.call("run", script=script, keepGoing=True, name="f.smt2", line=7, column=3)
    assert result["output"].startswith('(error "f.smt2:7:17: ')
    assert (result["errors"], result["checks"][0]["status"]) == (1, "unknown")
    copy = Session(client, session.call("fork")["session"])
    assert copy.run("(check-sat)(pop)(check-sat)") == "unknown\nsat\n"


def test_export_holds_what_is_in_scope(client):
    session = client.open("(declare-const p Bool)(push 3)(assert p)(check-sat)")
    session.run("(set-option :produce-models true)(declare-const q Bool)(pop 2)(assert (not p))")
    assert session.export().splitlines() == [
        "(declare-const p Bool)",
        "(set-option :produce-models true)",
        "(push 1)",
        "(assert (not p))",
    ]
    session.run("(reset-assertions)")
    assert session.export() == "(set-option :produce-models true)\n"
    session.run("(reset)")
    assert session.export() == ""


def test_global_declarations_outlive_their_level(client):
    session = client.open("(set-option :global-declarations true)(push)(declare-const p Bool)")
    session.run("(assert (! p :named n))(pop)")
    assert client.open(session.export()).check("(not n)") == "sat"


def test_a_fork_is_independent(client):
    session = client.open(WORLD + "(push 2)(assert p)(check-sat)")
    copy = Session(client, session.call("fork")["session"])
    assert copy.values("p") == ["true"]
    copy.call("assert", term="(not p)")
    assert (session.check(), copy.check()) == ("sat", "unsat")
    assert copy.call("pop", levels=2) == {"depth": 0}
    assert (session.check("(not p)"), copy.check("(not p)")) == ("unsat", "sat")


def test_list_and_close(daemon, client):
    first, second = client.open(), client.open()
    stranger = daemon.connect()
    assert client.call("session.list") == {"sessions": [first.id, second.id]}
    assert stranger.call("session.list") == {"sessions": []}
    for verb in "check", "attach", "close":
        assert Session(stranger, first.id).fails(verb).code == 1002
    closing, late = first.send("close"), first.send("check")
    assert (client.result(closing), client.error(late).code) == ({}, 1002)
    assert client.call("session.list") == {"sessions": [second.id]}


def test_conflicts_are_a_deterministic_budget(client):
    results = [client.call("solve", script=HARD + CHECK_HARD, maxConflicts=300) for _ in "ab"]
    first, second = (result["checks"][0] for result in results)
    assert (first["status"], first["reason"]) == ("unknown", "budget")
    assert first["stats"] == second["stats"] and first["stats"]["conflicts"] >= 300


def test_progress(client):
    session = client.open(HARD)
    id = session.send("check", assumptions=["hard"], progressToken=2**60 + 1)
    news = [client.read() for _ in range(2)]
    client.cancel(id)
    assert {(n["method"], n["params"]["token"]) for n in news} == {("$/progress", 2**60 + 1)}
    first, second = (n["params"]["value"] for n in news)
    assert second["timeMs"] > first["timeMs"] and "conflicts" in second["stats"]


def test_sessions_outnumber_workers(start):
    daemon = start("--jobs", 1, "--max-workers", 2)
    client = daemon.connect()
    sessions = [client.open(f"(declare-const p{n} Bool)(assert p{n})") for n in range(6)]
    assert [session.check() for session in sessions] == ["sat"] * 6
    assert [s.values(f"p{n}") for n, s in enumerate(sessions)] == [["true"]] * 6
    assert daemon.stats()["workerStarts"] == 2


def test_a_reused_worker_keeps_nothing(start):
    client = start("--jobs", 1, "--max-workers", 2).connect()
    for _ in range(3):
        options = "(set-option :print-success true)(set-option :global-declarations true)"
        client.open(options + "(declare-const secret Bool)(assert false)(check-sat)").call("close")
        session = client.open()
        assert session.fails("core").code == 1006
        assert session.fails("assert", term="secret").code == 1003
        assert session.run("(push)(check-sat)") == "sat\n"
