"""decorum-batch against `xargs -P` with a solver process for each file, on files that take next to
no solving. So it measures what it costs to run a file."""

import argparse
import os
import resource
import shutil
import subprocess
import time

from cluster import BIN, Cluster, require, write_small_files


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=500)
    count = parser.parse_args().files
    jobs = str(len(os.sched_getaffinity(0)))
    with Cluster() as cluster:
        folder = write_small_files(cluster.folder / "files", count)
        paths = "".join(f"{path}\n" for path in folder.iterdir())
        commands = {"decorum-batch": [str(BIN / "decorum-batch"), str(folder), "--no-cache"]}
        for solver in str(BIN / "decorum"), "z3", "cvc5":
            if shutil.which(solver):
                name = f"xargs {os.path.basename(solver)}"
                commands[name] = ["xargs", "-n", "1", "-P", jobs, solver]
        print(f"{'for a file':16} wall ms  CPU ms  wall ratio")
        first = 0.0
        for name, command in commands.items():
            cpu, started = cpu_of_children(), time.monotonic()
            done = subprocess.run(command, input=paths, text=True, capture_output=True, check=True)
            wall, cpu = time.monotonic() - started, cpu_of_children() - cpu
            words = done.stdout.split()
            right = f": {count} ok" in done.stdout or words.count("sat") == count // 2
            require(right, f"{name} answers each file")
            first = first or wall
            each = 1e3 / count
            print(f"{name:16} {wall * each:7.2f} {cpu * each:7.2f} {wall / first:11.1f}")


if __name__ == "__main__":
    main()
