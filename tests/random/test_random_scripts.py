"""A quick seeded share of each profile. A failure names the file with its shrunk script."""

import pytest

from tests.random.campaign import Campaign
from tests.random.judge import Judge
from tests.random.profiles import PROFILES
from tests.random.solvers import ROOT, Solver, programs
from tests.random.triggers import Triggers


@pytest.mark.parametrize("name", PROFILES)
def test_answers_agree_with_the_judges(name):
    profile = PROFILES[name]
    judge = Judge(profile, Solver("decorum", (str(programs() / "decorum"),), patience=60))
    campaign = Campaign(name, judge, ROOT / "build" / "random", audit_every=5, shrink_seconds=5)
    assert list(campaign.run(range(25), max_failures=1)) == []
    counts = judge.counts
    assert min(counts["sat"], counts["unsat"]) > counts["checks"] / 5
    assert counts["unjudged"] < counts["checks"] / 10


@pytest.mark.parametrize("mbqi", [True, False], ids=["first", "alone"])
@pytest.mark.parametrize("name", PROFILES)
def test_answers_agree_under_triggers(name, mbqi):
    solver = Solver("decorum", (str(programs() / "decorum"),), patience=60)
    judge = Judge(PROFILES[name], solver, triggers=Triggers(mbqi))
    campaign = Campaign(name, judge, ROOT / "build" / "random", audit_every=5, shrink_seconds=5)
    assert list(campaign.run(range(100, 108) if mbqi else range(200, 212), max_failures=1)) == []
    assert judge.counts["unsat"] > 0
