"""Replicas on a PostgreSQL that fails over, has few connections, or is behind a pooler."""

import os
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import grpc

from live import api
from live.problems import job_shop
from live.processes import Postgres, Server, eventually, free_port
from soak.figure import Figure
from soak.fleet import AUDIT_POSTGRES, Fleet, audit

UNTIL_PROMOTION = 3  # Seconds, in which the replicas can reach only a standby that is read-only.
CONNECTIONS = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'ballastd'"
# The connection that listens for events is the one that pings.
LISTENERS = f"{CONNECTIONS} AND query LIKE '%transaction_read_only%'"


def is_working(server: Server) -> bool:
    """Whether a write reaches the store and the replica says that it is ready."""
    with closing(api.Client(server.address)) as client:
        try:
            client.call("DeleteJob", name="jobs/none", timeout=1)
        except grpc.RpcError as error:
            return error.code().name == "NOT_FOUND" and client.is_serving(api.SCHEDULER)
    return False


def fail_over(stack: ExitStack, silently: bool) -> Iterator[Figure]:
    primary = stack.enter_context(closing(Postgres(tcp=True)))
    standby = stack.enter_context(closing(Postgres(tcp=True, standby_of=primary)))
    primary.query("ALTER SYSTEM SET synchronous_standby_names = '*'")
    primary.query("SELECT pg_reload_conf()")
    eventually(lambda: primary.query("SELECT sync_state FROM pg_stat_replication") == ["sync"])
    hosts = ",".join(f"{server.host}:{server.port}" for server in (primary, standby))
    fleet = Fleet(stack, 3, lambda: Server(f"postgresql://ballast@{hosts}/postgres", "--workers=2"))
    primary.query(AUDIT_POSTGRES)

    fault = f"a primary that {'goes silent' if silently else 'crashes'}"
    with ThreadPoolExecutor() as background:
        submitted = background.submit(fleet.submit_all)
        time.sleep(3)
        start = time.monotonic()
        if silently:
            stack.enter_context(primary.frozen())
        else:
            primary.crash()
        time.sleep(UNTIL_PROMOTION)
        standby.query("SELECT pg_promote()")
        for server in fleet.servers:
            eventually(lambda: is_working(server), interval=0.1)
        eventually(lambda: standby.query(LISTENERS) == ["3"], interval=0.1)
        took = time.monotonic() - start
        names = submitted.result()
    yield Figure(
        f"from {fault} until three replicas are ready and listening on the standby, "
        f"which is promoted after {UNTIL_PROMOTION} s",
        f"{took:.1f} s",
        "at most 20 s",
        took <= 20,
    )
    yield audit(fleet, names, lambda: standby.query("SELECT id FROM endings"), fault)


def promotion(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    return fail_over(stack, silently=False)


def silence(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    return fail_over(stack, silently=True)


def connections(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    postgres = stack.enter_context(closing(Postgres()))
    fleet = Fleet(stack, 10, lambda: Server(postgres.uri, "--workers=2"))
    clients = [stack.enter_context(closing(api.Client(s.address))) for s in fleet.servers]
    with ThreadPoolExecutor(max_workers=100) as callers:
        calls = [callers.submit(c.create, job_shop(2), iterations=1) for c in clients * 30]
        most = 0
        while not all(call.done() for call in calls):
            most = max(most, int(postgres.query(CONNECTIONS)[0]))
    for call in calls:
        clients[0].await_end(call.result())
    time.sleep(12)
    resting = int(postgres.query(CONNECTIONS)[0])
    yield Figure(
        "connections of ten replicas under 100 callers, and 12 s later",
        f"{most} and {resting}",
        "at most 60 and 30",
        most <= 60 and resting <= 30,
    )


def start_pgbouncer(stack: ExitStack, directory: Path, postgres: Postgres) -> int:
    """Offers the database under the name of each mode of pooling. Returns the port."""
    port = free_port()
    target = f"host={postgres.host} port={postgres.port} dbname=postgres user=ballast"
    pools = [f"{mode} = {target} pool_mode={mode}" for mode in ("session", "transaction")]
    settings = ["listen_addr = 127.0.0.1", f"listen_port = {port}", "auth_type = any"]
    settings += ["unix_socket_dir =", *(["user = nobody"] if os.geteuid() == 0 else [])]
    file = directory / "pgbouncer.ini"
    file.write_text("\n".join(["[databases]", *pools, "[pgbouncer]", *settings, ""]))
    process = stack.enter_context(subprocess.Popen(["/usr/sbin/pgbouncer", "--quiet", file]))
    stack.callback(process.kill)
    ready = ["pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port), "-d", "session"]
    eventually(lambda: subprocess.run(ready).returncode == 0, interval=0.1)
    return port


def pooler(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    port = start_pgbouncer(stack, directory, stack.enter_context(closing(Postgres(tcp=True))))

    def outcome(mode: str) -> str:
        try:
            server = Server(f"postgresql://ballast@127.0.0.1:{port}/{mode}")
        except ChildProcessError as error:
            return "refused" if "transaction mode" in str(error) else str(error)
        with closing(server), closing(api.Client(server.address)) as client:
            job = client.await_end(client.create(job_shop(3), iterations=10))
        return "serves" if job.state == api.SUCCEEDED else str(job)

    outcomes = f"{outcome('session')}, {outcome('transaction')}"
    what = "a replica behind PgBouncer in session mode, and in transaction mode"
    yield Figure(what, outcomes, "serves, refused", outcomes == "serves, refused")
