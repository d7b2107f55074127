"""--seed and --set, wherever the files are solved."""

import pytest

from tests.batch.support import ENDLESS, between, write
from tests.released.old_daemon import old_daemon


@pytest.fixture(params=["shared", "private", "nodes"])
def place(request):
    if request.param != "nodes":
        return ["--no-cache"] if request.param == "private" else []
    url = request.getfixturevalue("broker").url
    request.getfixturevalue("new_node")(url).ready()
    return ["--nats", url]


def test_options_hold_in_each_file_and_the_last_one_wins(batch, scripts, place):
    ask = "(get-option :random-seed)"
    local = "(push 1)(declare-const y Int)(pop 1)(assert (= y 4))"
    write(scripts, ask=f"{ask}(set-option :random-seed 9)(reset){ask}", slow=ENDLESS)
    write(scripts, wrong=f"{local}(set-info :status unsat)(check-sat)")
    flags = ["--set", "random-seed=3", "--seed", 7, "--set=global-declarations=true"]
    run = batch(scripts, *place, "--output", *flags, "--set", "reproducible-resource-limit=50")
    assert run.outcomes == {"ask": "ok", "slow": "unknown", "wrong": "mismatch"}
    assert run.files["ask"]["output"] == "7\n7\n"
    assert run.files["slow"]["checks"][0]["reason"] == "budget"
    assert run.files["wrong"]["checks"][0]["counterexample"][0]["value"] == "4"
    assert batch(scripts / "ask.smt2", *place, "--output").files["ask"]["output"] == "0\n0\n"


def test_a_limit_on_work_stops_at_the_same_point(batch, scripts):
    write(scripts, slow=f"(set-option :rlimit 0){ENDLESS}")
    first, second = (batch(scripts, "--no-cache", "--rlimit", 5000).files["slow"]["checks"][0]
                     for _ in range(2))
    assert first["reason"] == "budget" and 5000 < first["rlimit"] == second["rlimit"]


@pytest.mark.parametrize(
    "flag, cause",
    [
        ("--set=nonsense=1", "nonsense"),
        ("--set=random-seed", "NAME=VALUE"),
        ("--set=global-declarations=2", "global-declarations"),
        ("--seed=-1", "random-seed"),
        ("--seed=", "needs a value"),
    ],
)
def test_a_bad_option_is_a_bad_command_line(batch, scripts, flag, cause):
    run = batch(write(scripts, a=""), flag)
    assert (run.status, run.lines) == (2, []) and cause in run.errors


def test_a_daemon_that_would_pass_over_options_is_refused(batch, scripts, tmp_path):
    with old_daemon(tmp_path / "s") as address:
        assert batch(write(scripts, a=""), "--connect", address).status == 0
        run = batch(scripts, "--connect", address, "--seed", 1)
    assert run.status == 2 and "too old" in run.files["a"]["error"]["message"]


def test_a_job_with_options_has_a_version_that_old_nodes_refuse(begin, scripts, broker, new_node):
    new_node(broker.url).ready().finish()
    begin(write(scripts, a=between(1, 2)), "--nats", broker.url, "--seed", 1)
    assert broker.connect().take_job()[2].startswith(b"decorum 2 ")


def test_verdicts_are_shared_only_under_the_same_options(batch, scripts, broker, new_node):
    """Without the option the script has an error, which a shared verdict would hide."""
    new_node(broker.url).ready()
    write(scripts, a="(push 1)(declare-const y Int)(pop 1)(assert (= y 4))(check-sat)")
    for value, status in ("true", 0), ("false", 2), (None, 2), ("true", 0):
        flags = ["--set", f"global-declarations={value}"] if value else []
        assert batch(scripts, "--nats", broker.url, *flags).status == status
    assert broker.connect().api("STREAM.INFO.KV_decorum_verdicts")["state"]["last_seq"] == 1
