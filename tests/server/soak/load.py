"""Memory and speed. Each speed is a ratio of two timings in one run, on an idle machine."""

import os
import statistics
import subprocess
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from live import api
from live.problems import UNTIL_CANCELLED, job_shop, seconds
from live.processes import Server, eventually
from soak.figure import Figure

SHOP = job_shop(10)


def serve(stack: ExitStack, database: Path, workers: int) -> tuple[Server, api.Client]:
    server = stack.enter_context(closing(Server(f"sqlite:{database}", f"--workers={workers}")))
    return server, stack.enter_context(closing(api.Client(server.address)))


def finish(stream: Any) -> Any:
    job = list(stream)[-1].job
    if job.result.outcome != api.PLAN_FOUND:
        raise AssertionError(f"no plan: {job}")
    return job


def medians(pairs: list[tuple[float, float]]) -> tuple[float, float]:
    return statistics.median(a for a, _ in pairs), statistics.median(b for _, b in pairs)


def memory(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    server, client = serve(stack, directory / "jobs.db", workers=2)
    problem = job_shop(2)
    open_calls: deque[Any] = deque()
    samples = []
    for count in range(1, 10_001):
        open_calls.append(client.call("Solve", problem=problem, options={"iterations": 10}))
        if len(open_calls) == 4:
            finish(open_calls.popleft())
        if count % 100 == 0:
            samples.append(server.resident_mib())
    for call in open_calls:
        finish(call)
    # Caches and the threads' heaps take the first 2,000 jobs to fill.
    early, late = statistics.median(samples[20:30]), statistics.median(samples[-10:])
    yield Figure(
        "resident memory over jobs 2,001 to 3,000, and over the last 1,000 of 10,000",
        f"{early:.1f} and {late:.1f} MiB",
        "at most 5% more",
        late <= 1.05 * early,
    )


def time_gets(server: Server, name: str) -> list[float]:
    command = [os.environ["SERVER_PROBE"], "get", server.address, name, "3000"]
    return [float(line) for line in subprocess.check_output(command).split()]


def latency(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    cores = len(os.sched_getaffinity(0))
    server, client = serve(stack, directory / "jobs.db", workers=cores)
    ended = finish(client.call("Solve", problem=job_shop(3), options={"iterations": 10})).name
    idle = statistics.median(time_gets(server, ended))

    running = [client.create(SHOP, time_limit=UNTIL_CANCELLED) for _ in range(cores)]
    command = [os.environ["SERVER_PROBE"], "watch", server.address, "1000", *running]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as watchers:
        eventually(lambda: server.metrics()["ballast_watchers"] == 1000)
        loaded = statistics.quantiles(time_gets(server, ended), n=100)[98]
        busy = server.metrics()["ballast_workers_busy"]
        messages = watchers.communicate()[0]
    if watchers.returncode != 0 or busy != cores:
        raise AssertionError("the load did not last")
    yield Figure(
        f"GetJob's p99 with {cores} busy workers and 1,000 watchers, over its idle median",
        f"{loaded * 1e3:.2f} ms / {idle * 1e3:.3f} ms = {loaded / idle:.1f}, "
        f"while the watchers read {int(messages):,} messages",
        "at most 20",
        loaded <= 20 * idle,
    )


def time_batch(client: api.Client, jobs: int, iterations: int) -> float:
    start = time.perf_counter()
    for name in [client.create(SHOP, iterations=iterations, seed=1) for _ in range(jobs)]:
        finish(client.call("WatchJob", name=name))
    return time.perf_counter() - start


def scaling(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    one, two = (serve(stack, directory / f"{n}.db", workers=n)[1] for n in (1, 2))
    iterations = 100
    while time_batch(one, 1, iterations) < 0.5:
        iterations *= 2
    rounds = [(time_batch(one, 8, iterations), time_batch(two, 8, iterations)) for _ in range(3)]
    slow, fast = medians(rounds)
    yield Figure(
        "8 equal jobs on one worker, over the same on two (medians of 3)",
        f"{slow:.2f} s / {fast:.2f} s = {slow / fast:.2f}",
        "at least 1.8",
        slow >= 1.8 * fast,
    )


def overhead(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    client = serve(stack, directory / "jobs.db", workers=1)[1]
    request = api.message_type("ballast.v1.SolveRequest")(
        problem=SHOP, options={"time_limit": seconds(0.1)}
    )
    solve = api.POOL.FindMethodByName(f"{api.SCHEDULER}.Solve")
    rounds = []
    for _ in range(31):
        start = time.perf_counter()
        job = finish(client.send(solve, request))
        whole = time.perf_counter() - start
        solving = job.result.search.elapsed.ToNanoseconds() * 1e-9
        rounds.append((whole - solving, solving))
    added, solving = medians(rounds)
    yield Figure(
        "what a Solve call takes beyond the solver's own time, over that time (medians of 31)",
        f"{added * 1e3:.1f} ms / {solving * 1e3:.1f} ms = {added / solving:.1%}",
        "at most 10%",
        added <= 0.1 * solving,
    )
