"""Every long loop polls the budget, and leaves off when it has stopped.

A failure names the calls that were under way. count_work.c says how the work is counted.
"""

import pytest

from tests.limits.counted import count, needs_counts
from tests.limits.workloads import WORKLOADS

pytestmark = needs_counts

# In basic blocks.
MOST_WORK = 200_000_000
DEADLINE_EVERY = 8_000_000
LONGEST_STRETCH = 5_000_000


@pytest.mark.parametrize("name", WORKLOADS)
def test_a_deadline_is_noticed_wherever_it_falls(name):
    done = count(WORKLOADS[name], MOST_WORK, DEADLINE_EVERY, LONGEST_STRETCH)
    assert not done.faults, "\n".join(done.faults)
    assert done.deadlines
    assert not [line for line in done.lines if "(error" in line and not is_expected(line)]


def is_expected(error):
    return any(cause in error for cause in ("--max-expansion", "there is no model", "time"))


def test_a_stretch_that_is_too_long_is_reported_with_its_calls():
    done = count(WORKLOADS["pigeons"], 1_000_000, 1_000_000, 1000)
    assert any(fault.startswith("poll") and "decorum_run" in fault for fault in done.faults)
