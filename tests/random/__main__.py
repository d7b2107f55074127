"""Runs random scripts through a solver and judges its answers. See docs/testing.md."""

import argparse
import shlex
import sys
import time
from pathlib import Path

from tests.random.campaign import Campaign, summary
from tests.random.judge import Judge
from tests.random.profiles import PROFILES
from tests.random.solvers import PEERS, ROOT, Solver, programs
from tests.random.triggers import Triggers


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m tests.random", description=__doc__)
    option = parser.add_argument
    option("--profile", action="append", choices=PROFILES, help="may be repeated; default: all")
    option("--seed", type=int, default=0, help="of the first script; the next has the next seed")
    option("--count", type=int, default=200, help="scripts for each profile")
    option("--solver", default=shlex.quote(str(programs() / "decorum")),
           help="a command that reads standard input, or z3 or cvc5")
    option("--plain", action="store_true", help="do not vary the solver's seed and options")
    option("--triggers", choices=["first", "alone"],
           help="add patterns and labels, and match before model-based instantiation or without it")
    option("--every-peer", action="store_true", help="ask cvc5 even where Z3 agrees")
    option("--audit", type=int, default=10, metavar="N",
           help="check the models and cores of every Nth script; 0 for none")
    option("--patience", type=float, default=20, help="seconds of silence that count as a hang")
    option("--shrink", type=float, default=20, metavar="SECONDS", help="for each failure")
    option("--max-failures", type=int, default=3, help="end a profile after saving this many")
    option("--ignore", action="append", default=[], choices=["unknown", "error", "hang"],
           help="only count these failures, as while a theory is being written")
    option("--out", type=Path, default=ROOT / "build" / "random", help="where failures are saved")
    option("--show", action="store_true", help="print the script of this seed and stop")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    solver = PEERS.get(arguments.solver) or Solver(
        "solver", tuple(shlex.split(arguments.solver)), arguments.patience)
    varied = not arguments.plain and arguments.solver not in PEERS
    triggers = Triggers(arguments.triggers == "first") if arguments.triggers else None
    failed = False
    for profile in arguments.profile or PROFILES:
        start = time.monotonic()
        judge = Judge(PROFILES[profile], solver, arguments.every_peer, triggers=triggers)
        campaign = Campaign(profile, judge, arguments.out, arguments.audit, arguments.shrink,
                            tuple(arguments.ignore), varied)
        if arguments.show:
            script = campaign.script(arguments.seed)
            print("(set-logic ALL)", *script.options, *judge.for_solver(script.commands), sep="\n")
            continue
        seeds = range(arguments.seed, arguments.seed + arguments.count)
        for report in campaign.run(seeds, arguments.max_failures):
            print(report, flush=True)
            failed = True
        print(f"{profile}: {summary(judge.counts)}; {time.monotonic() - start:.1f} s", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
