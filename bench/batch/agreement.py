"""Runs a folder locally, and through two nodes while one is killed and the broker restarted.

It fails unless each file is reported once, and the two runs agree. A check that one run answered
and the other ran out of time on is listed, and is no disagreement.
"""

import argparse
import csv
import os
import signal
import time
from collections import Counter
from pathlib import Path

from cluster import Cluster, Json, Process, require, wait_until


def write_large_script(path: Path, size: int) -> None:
    """A chain of implications, unsatisfiable only if all of it arrives."""
    names = [f"link{n}{'_' * 660}" for n in range(size // 2000 + 1)]
    lines = ["(set-info :status unsat)", f"(declare-const {names[0]} Bool)(assert {names[0]})"]
    for last, name in zip(names, names[1:]):
        lines.append(f"(declare-const {name} Bool)(assert (=> {last} {name}))")
    path.write_text("\n".join([*lines, f"(assert (not {names[-1]}))(check-sat)"]))


def by_file(name: str, run: Process, paths: set[str]) -> dict[str, Json]:
    lines = run.finish()
    require(sorted(line["file"] for line in lines) == sorted(paths), "each file is reported once")
    print(f"{name}:", *run.log().splitlines()[-2:], sep="\n  ")
    return {line["file"]: line for line in lines}


def holds_job(node: Process) -> bool:
    """Leaves the node stopped if it does."""
    os.kill(node.process.pid, signal.SIGSTOP)
    time.sleep(0.01)
    if '"job-taken"' in node.log().splitlines()[-1]:
        return True
    os.kill(node.process.pid, signal.SIGCONT)
    return False


def start_troubled_run(cluster: Cluster, words: list[object], count: int) -> Process:
    broker = cluster.broker()
    victim, _ = cluster.node("--verbose"), cluster.node()
    run = cluster.batch(*words, "--nats", cluster.url)
    wait_until(lambda: len(run.results()) >= count // 3, 0.2)
    wait_until(lambda: holds_job(victim) or run.process.poll() is not None)
    victim.kill()
    print(f"killed a node with a job in hand after {len(run.results())} files")
    wait_until(lambda: len(run.results()) >= count // 2, 0.2)
    require(run.process.poll() is None, "the run lasts long enough to be disturbed")
    broker.kill()
    print(f"killed the broker after {len(run.results())} files")
    time.sleep(1)
    cluster.broker()
    return run


def compare(local: dict[str, Json], remote: dict[str, Json]) -> None:
    tally: Counter[str] = Counter()
    for path, ours in local.items():
        theirs = remote[path]
        require(ours.get("error") == theirs.get("error"), f"the same error in {path}")
        require(len(ours["checks"]) == len(theirs["checks"]), f"as many checks in {path}")
        for pair in zip(ours["checks"], theirs["checks"]):
            answers = [check.get("reason", check["status"]) for check in pair]
            if answers[0] != answers[1]:
                times = [f"{a} after {c['timeMs']:.0f} ms" for a, c in zip(answers, pair)]
                print(f"  {path}:{pair[0]['line']}: locally {times[0]}, on a node {times[1]}")
                require("timeout" in answers, f"the same answers in {path}")
            tally[answers[0] if answers[0] == answers[1] else "timeout in one run alone"] += 1
    print("checks:", ", ".join(f"{count} {answer}" for answer, count in tally.most_common()))


def compare_with_known(table: Path, runs: list[dict[str, Json]]) -> None:
    confirmed = 0
    with table.open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            for line in filter(None, (run.get(str(table.parent / row["file"])) for run in runs)):
                for check, known in zip(line["checks"], row["answers"].split()):
                    pair = {check["status"], known}
                    require(pair != {"sat", "unsat"}, f"the known answers of {row['file']}")
                    confirmed += len(pair) == 1 and known != "unknown"
    print(f"{confirmed} answers of the two runs are confirmed by {table.name}, and none refuted")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=int, default=500, help="milliseconds for a check")
    parser.add_argument("--answers", type=Path, help="a table with the columns file and answers")
    options = parser.parse_args()
    folder = options.folder.resolve()
    with Cluster() as cluster:
        large = cluster.folder / "large.smt2"
        write_large_script(large, 5 << 20)
        paths = {str(path) for path in (*folder.rglob("*.smt2"), large)}
        words = [folder, large, "--timeout", options.timeout]
        # One job, as for most of the other run: checks that share a machine time out more often.
        run = cluster.batch(*words, "--jobs", 1, "--cache", "cache")
        local = by_file("local", run, paths)
        remote = by_file("nodes", start_troubled_run(cluster, words, len(paths)), paths)
        print(f"the script of {large.stat().st_size} bytes: {remote[str(large)]['outcome']}")
    compare(local, remote)
    if options.answers:
        compare_with_known(options.answers.resolve(), [local, remote])


if __name__ == "__main__":
    main()
