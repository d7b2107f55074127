"""What a job and an idle node cost the broker, and how long a killed node's job waits."""

import argparse
import asyncio
import os
import resource
import signal
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from cluster import Cluster, Process, require, write_small_files
from standins import start_stand_ins

Work = Callable[[], object]


def measure(cluster: Cluster, broker: Process, name: str, count: float, work: Work) -> None:
    before, cpu, started = cluster.counters(), broker.cpu_seconds(), time.monotonic()
    work()
    seconds, cpu, after = time.monotonic() - started, broker.cpu_seconds() - cpu, cluster.counters()
    messages = sum(after[key] - before[key] for key in ("in_msgs", "out_msgs"))
    size = sum(after[key] - before[key] for key in ("in_bytes", "out_bytes"))
    print(
        f"{name:32} {cpu / count * 1e3:10.3f} {messages / count:9.1f} {size / count:10.0f}"
        f" {count / seconds:9.0f} {after['mem'] >> 20:10}",
        flush=True,
    )


def run_jobs(cluster: Cluster, folder: Path, outcome: str, *flags: object) -> None:
    lines = cluster.batch(folder, "--nats", cluster.url, *flags).finish()
    expected = [outcome] * len(list(folder.iterdir()))
    require([line["outcome"] for line in lines] == expected, f"every job ends as {outcome}")


def with_nodes(jobs: int) -> None:
    with Cluster() as cluster:
        broker = cluster.broker()
        for _ in range(2):
            cluster.node("--jobs", 2)
        sizes = ("small", jobs, 0), ("100 kB", jobs // 10, 10**5), ("5 MB", jobs // 500, 5000000)
        for name, count, size in filter(lambda row: row[1], sizes):
            folder = write_small_files(cluster.folder / name, count, size)
            for kind in ("job", "job, verdict shared") if not size else ("job",):
                work = partial(run_jobs, cluster, folder, "ok")
                measure(cluster, broker, f"{name} {kind}", count, work)


async def with_stand_ins(jobs: int, nodes: int, idle_seconds: float) -> None:
    with Cluster() as cluster:
        broker = cluster.broker()
        founder = cluster.node()
        founder.process.terminate()
        founder.process.wait()
        folder = write_small_files(cluster.folder / "small", jobs)
        tasks = await start_stand_ins(cluster.port, nodes)
        await asyncio.sleep(0.5)
        rows: list[tuple[str, float, Work]] = [
            ("idle second", idle_seconds, partial(time.sleep, idle_seconds)),
            ("small job", jobs, partial(run_jobs, cluster, folder, "error", "--jobs", 2 * nodes)),
        ]
        for name, count, work in rows:
            name = f"{name}, {nodes} stand-ins"
            await asyncio.to_thread(measure, cluster, broker, name, count, work)
        require(not any(task.done() for task in tasks), "every stand-in is still served")
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


def takeover() -> None:
    """The worst case: the node dies as its lease begins."""
    with Cluster() as cluster:
        cluster.broker()
        victim = cluster.node("--verbose")
        pid = victim.process.pid
        daemon = int(Path(f"/proc/{pid}/task/{pid}/children").read_text())
        os.kill(daemon, signal.SIGSTOP)
        run = cluster.batch(write_small_files(cluster.folder / "one", 1), "--nats", cluster.url)
        victim.await_text("job-taken")
        os.kill(daemon, signal.SIGKILL)
        victim.kill()
        killed = time.monotonic()
        cluster.node("--name", "heir")
        require([line["node"] for line in run.finish()] == ["heir"], "the other node answers")
        print(f"a killed node's job was answered after {time.monotonic() - killed:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=5000)
    parser.add_argument("--stand-ins", type=int, default=1000)
    parser.add_argument("--idle", type=float, default=10, help="seconds")
    parser.add_argument("--no-takeover", action="store_true", help="it waits for a whole lease")
    options = parser.parse_args()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    print(f"{'for one':32}  broker ms  messages      bytes  a second broker MiB")
    with_nodes(options.jobs)
    asyncio.run(with_stand_ins(options.jobs, options.stand_ins, options.idle))
    if not options.no_takeover:
        takeover()


if __name__ == "__main__":
    main()
