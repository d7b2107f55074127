"""The table of a race: for each group of scripts, what each solver got right and how fast."""

from collections import Counter
from collections.abc import Iterator
from statistics import geometric_mean

from .runner import Outcome

# Added to both times of a ratio, so that the noise of starting a process does not decide the mean.
SHIFT_SECONDS = 0.01


def cost(outcome: Outcome, limit: float) -> float:
    return outcome.seconds if outcome.verdict == "right" else 2 * limit


def comparable(rows: list[list[Outcome]], peer: int) -> list[tuple[Outcome, Outcome]]:
    """The scripts that the peer reads, and that it or the first solver gets right."""
    return [
        (row[0], row[peer])
        for row in rows
        if row[peer].verdict != "error" and "right" in (row[0].verdict, row[peer].verdict)
    ]


def ratios(rows: list[list[Outcome]], peer: int, limit: float) -> tuple[str, str]:
    costs = [(cost(ours, limit), cost(theirs, limit)) for ours, theirs in comparable(rows, peer)]
    if not peer or not costs:
        return "", ""
    total = sum(ours for ours, _ in costs) / sum(theirs for _, theirs in costs)
    typical = geometric_mean((a + SHIFT_SECONDS) / (b + SHIFT_SECONDS) for a, b in costs)
    return f"{total:.2f}", f"{typical:.2f}"


def table(names: list[str], groups: dict[str, list[list[Outcome]]], limit: float) -> Iterator[str]:
    layout = "{:18} {:12} {:>10} {:>8} {:>7} {:>8}  {}"
    yield layout.format("group", "solver", "right", "seconds", "total", "typical", "misses")
    everything = [row for rows in groups.values() for row in rows]
    for group, rows in [*groups.items(), ("all", everything)]:
        for column, name in enumerate(names):
            verdicts = Counter(row[column].verdict for row in rows)
            right = f"{verdicts.pop('right', 0)}/{len(rows)}"
            seconds = sum(row[column].seconds for row in rows if row[column].verdict == "right")
            misses = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
            versus = ratios(rows, column, limit)
            yield layout.format(group, name, right, f"{seconds:.2f}", *versus, misses).rstrip()
