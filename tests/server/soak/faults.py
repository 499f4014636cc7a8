"""Jobs under kills, pauses and a crash of the database."""

import signal
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

from live import api
from live.problems import UNTIL_CANCELLED, job_shop
from live.processes import Postgres, Server, eventually
from soak.figure import Figure
from soak.fleet import AUDIT_POSTGRES, Fleet, audit

LEASE = 2  # Seconds. Shorter than the default, so that more leases lapse in one run.


def pause_past_lease(server: Server) -> None:
    """Freezes a replica that is at work, until it wakes to find that it has lost a job."""
    for _ in range(5):
        eventually(lambda: server.metrics()["ballast_workers_busy"] > 0)
        server.process.send_signal(signal.SIGSTOP)
        time.sleep(2.5 * LEASE)
        server.process.send_signal(signal.SIGCONT)
        time.sleep(1)
        if server.metrics()["ballast_leases_lost_total"] > 0:
            return
    raise AssertionError("the pause never cost a lease")


def replicas(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    postgres = stack.enter_context(closing(Postgres()))
    # Any job may be unlucky with the kills; none is to fail for that.
    flags = ["--workers=2", f"--lease={LEASE}", "--max-attempts=20"]
    fleet = Fleet(stack, 3, lambda: Server(postgres.uri, *flags))
    postgres.query(AUDIT_POSTGRES)
    with ThreadPoolExecutor() as background:
        submitted = background.submit(fleet.submit_all)
        for turn in range(12):
            time.sleep(0.5)
            fleet.kill_and_replace(turn % 3)
            if turn == 3:
                pause_past_lease(fleet.servers[1])
            if turn == 7:
                postgres.crash()
                time.sleep(1.5 * LEASE)
                postgres.start()
        names = submitted.result()
    faults = f"{fleet.kills} kills, a pause past the lease and a crash of PostgreSQL"
    yield audit(fleet, names, lambda: postgres.query("SELECT id FROM endings"), faults)


def failover(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    postgres = stack.enter_context(closing(Postgres()))
    victim = stack.enter_context(closing(Server(postgres.uri, "--workers=1")))
    client = stack.enter_context(closing(api.Client(victim.address)))
    name = client.create(job_shop(10), time_limit=UNTIL_CANCELLED)
    client.await_plan(name)
    survivor = stack.enter_context(closing(Server(postgres.uri, "--workers=1")))
    killed = time.monotonic()
    victim.kill()
    eventually(lambda: survivor.logged("job started"), interval=0.05)
    took = time.monotonic() - killed
    yield Figure(
        "from a replica's kill until another runs its job, with the default lease",
        f"{took:.1f} s",
        "at most 15 s",
        took <= 15,
    )
