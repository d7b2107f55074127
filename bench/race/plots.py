"""Cactus and scatter plots of a race."""

from pathlib import Path

from matplotlib.figure import Figure

from .runner import Outcome
from .summary import comparable, cost

SHORTEST_SECONDS = 0.0005


def draw_cactus(path: Path, names: list[str], rows: list[list[Outcome]], limit: float) -> None:
    figure = Figure(figsize=(7, 4), layout="tight")
    axes = figure.subplots()
    for column, name in enumerate(names):
        times = sorted(row[column].seconds for row in rows if row[column].verdict == "right")
        axes.plot(range(1, len(times) + 1), times, label=f"{name} ({len(times)})")
    axes.set(yscale="log", ylim=(SHORTEST_SECONDS, limit), xlim=(0, len(rows)))
    axes.set(xlabel=f"scripts solved, of {len(rows)}", ylabel="seconds for each")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def draw_scatter(
    path: Path, names: list[str], groups: dict[str, list[list[Outcome]]], limit: float
) -> None:
    """A miss is drawn at twice the limit. Below the diagonal the first solver is faster."""
    peers = range(1, len(names))
    figure = Figure(figsize=(4 * len(peers), 4), layout="tight")
    span = (SHORTEST_SECONDS, 3 * limit)
    for peer in peers:
        axes = figure.add_subplot(1, len(peers), peer)
        for group, rows in groups.items():
            pairs = comparable(rows, peer)
            theirs = [cost(outcome, limit) for _, outcome in pairs]
            axes.scatter(theirs, [cost(outcome, limit) for outcome, _ in pairs], s=6, label=group)
        axes.plot(span, span, color="grey", linewidth=0.8)
        axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
        axes.set(xlabel=f"{names[peer]}, seconds", ylabel=f"{names[0]}, seconds")
    figure.axes[-1].legend(fontsize="x-small")
    figure.savefig(path, dpi=110)
