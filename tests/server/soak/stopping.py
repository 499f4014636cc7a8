"""How soon a cancel or a deadline reaches a search."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

import grpc

from live import api
from live.problems import UNTIL_CANCELLED, job_shop
from live.processes import Postgres, Server
from soak.figure import Figure

ROUNDS = 20
SHOPS = [job_shop(10), job_shop(30)]


def connect(stack: ExitStack, store: str, workers: int) -> api.Client:
    server = stack.enter_context(closing(Server(store, f"--workers={workers}")))
    return stack.enter_context(closing(api.Client(server.address)))


def time_cancel(runner: api.Client, canceller: api.Client, turn: int) -> float:
    name = runner.create(SHOPS[turn % len(SHOPS)], time_limit=UNTIL_CANCELLED)
    runner.await_plan(name)
    watch = runner.watch(name)
    next(watch)
    time.sleep(0.02 * turn)  # To catch the search at different work.
    start = time.perf_counter()
    canceller.call("CancelJob", name=name)
    next(job for job in watch if job.progress.phase == api.CERTIFYING)
    took = time.perf_counter() - start
    list(watch)
    return took


def cancel(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    postgres = stack.enter_context(closing(Postgres())).uri
    alone = connect(stack, f"sqlite:{directory}/jobs.db", workers=1)
    for where, runner, canceller in [
        ("on SQLite", alone, alone),
        ("through another replica", connect(stack, postgres, 1), connect(stack, postgres, 0)),
    ]:
        slowest = max(time_cancel(runner, canceller, turn) for turn in range(ROUNDS))
        yield Figure(
            f"from CancelJob {where} until the search is seen to be over (slowest of {ROUNDS})",
            f"{slowest * 1e3:.0f} ms",
            "at most 100 ms",
            slowest <= 0.1,
        )


def answers_within(client: api.Client, timeout: float, turn: int) -> bool:
    shop, options = SHOPS[turn % len(SHOPS)], {"time_limit": UNTIL_CANCELLED}
    try:
        job = list(client.call("Solve", timeout=timeout, problem=shop, options=options))[-1].job
    except grpc.RpcError:
        return False
    return bool(job.result.outcome == api.PLAN_FOUND)


def deadline(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    client = connect(stack, f"sqlite:{directory}/jobs.db", workers=1)
    answered = sum(answers_within(client, 0.5, turn) for turn in range(ROUNDS))
    yield Figure(
        "Solve calls that asked for 600 s and had a plan within their deadline of 0.5 s",
        f"{answered}",
        f"all {ROUNDS}",
        answered == ROUNDS,
    )
