"""A replica among other tenants, behind a proxy, and before a caller with no token."""

import json
import os
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

import grpc

from live import api
from live.problems import UNTIL_CANCELLED, job_shop, seconds
from live.processes import Postgres, Server, eventually, free_port
from soak.figure import Figure

NGINX_SITE = Path(__file__).parents[3] / "deploy/nginx/ballast.conf"
TOKENS = {"north": "north-0123456789abcdef", "south": "south-0123456789abcdef"}


def tokens_flag(directory: Path) -> str:
    (directory / "tokens").write_text("".join(f"{t} {token}\n" for t, token in TOKENS.items()))
    return f"--tokens-file={directory}/tokens"


def start_watch(address: str, name: str, token: str = "") -> "subprocess.Popen[str]":
    program = Path(os.environ["BALLASTD"]).with_name("ballast")
    return subprocess.Popen(
        [str(program), "watch", name, "--server", address, "--output", "json"],
        env={**os.environ, "BALLAST_TOKEN": token},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def fairness(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    postgres = stack.enter_context(closing(Postgres()))
    for kind, store in (("SQLite", f"sqlite:{directory}/jobs.db"), ("PostgreSQL", postgres.uri)):
        with closing(Server(store, "--workers=1", tokens_flag(directory))) as server:
            north, south = (
                stack.enter_context(closing(api.Client(server.address, token)))
                for token in TOKENS.values()
            )
            running = north.create(job_shop(10), time_limit=UNTIL_CANCELLED)
            north.await_plan(running)
            urgent = {"problem": job_shop(2), "priority": 100}
            for _ in range(1000):
                north.call("CreateJob", job=urgent)
            name = south.create(job_shop(3), time_limit=seconds(0.2))
            north.call("CancelJob", name=running)
            freed = north.await_end(running).end_time.ToNanoseconds()
            wait = (south.await_end(name).start_time.ToNanoseconds() - freed) * 1e-6
            ahead = [entry["job"] for entry in server.logged("job started")].index(name) - 1
        yield Figure(
            f"of another tenant's 1,000 jobs of higher priority, those that went first, on {kind}",
            f"{ahead}; the job started {wait:.0f} ms after the worker was free",
            "none",
            ahead == 0,
        )


def start_nginx(stack: ExitStack, directory: Path, replicas: list[Server]) -> str:
    """Runs the documented configuration on free ports. Returns its address."""
    port = free_port()
    site = NGINX_SITE.read_text().replace("127.0.0.1:50051", f"127.0.0.1:{port}", 1)
    for documented, replica in zip(("127.0.0.1:50061;", "127.0.0.1:50062;"), replicas):
        site = site.replace(documented, f"{replica.address} ;")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = " ".join(f"{kind}_temp_path {directory}/{kind};" for kind in kinds)
    (directory / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {directory}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; {scratch}\n{site}}}"
    )
    command = ["/usr/sbin/nginx", "-e", f"{directory}/nginx.log", "-c", f"{directory}/nginx.conf"]
    stack.callback(stack.enter_context(subprocess.Popen(command)).kill)

    def is_listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    eventually(is_listening)
    return f"127.0.0.1:{port}"


def proxy(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    postgres = stack.enter_context(closing(Postgres()))
    flags = ["--workers=1", "--lease=2", "--max-connection-age=1"]
    replicas = [stack.enter_context(closing(Server(postgres.uri, *flags))) for _ in range(2)]
    address = start_nginx(stack, directory, replicas)
    client = stack.enter_context(closing(api.Client(address)))

    large = {"activities": [{"id": str(i), "labels": {"a": "x" * 1000}} for i in range(30_000)]}
    errors = len(client.call("ValidateProblem", problem=large).errors)
    yield Figure("errors in a request of 30 MB through nginx", str(errors), "none", errors == 0)

    name = client.create(job_shop(10), time_limit=seconds(10))
    with start_watch(address, name) as watch:
        watched = eventually(lambda: [r for r in replicas if r.metrics()["ballast_watchers"]])
        eventually(lambda: int(client.call("GetJob", name=name).progress.elapsed.seconds) >= 3, 0.2)
        watched[0].kill()
        output, said = watch.communicate(timeout=api.PATIENCE)
    outcome = json.loads(output)["outcome"] if watch.returncode == 0 else said
    resumed = said.count("reconnecting")
    yield Figure(
        "`ballast watch` through nginx, when its replica is killed",
        f"{outcome}, after {resumed} reconnection",
        "the result, after one",
        outcome == "OUTCOME_PLAN_FOUND" and resumed == 1,
    )


def oversize(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    server = Server(f"sqlite:{directory}/jobs.db", "--workers=0", tokens_flag(directory))
    stack.callback(server.close)
    tenant = stack.enter_context(closing(api.Client(server.address, TOKENS["north"])))
    name = tenant.create(job_shop(2))
    watch = stack.enter_context(start_watch(server.address, name, TOKENS["north"]))
    eventually(lambda: server.metrics()["ballast_watchers"])
    before = server.resident_mib(peak=True)
    stranger = stack.enter_context(closing(api.Client(server.address)))
    code = "OK"
    try:
        stranger.channel.unary_unary(f"/{api.SCHEDULER}/CreateJob")(bytes(400 << 20))
    except grpc.RpcError as error:
        code = error.code().name
    grown = server.resident_mib(peak=True) - before
    tenant.call("CancelJob", name=name)
    survived = "cancelled before it started" in watch.communicate(timeout=api.PATIENCE)[1]
    yield Figure(
        "peak memory taken by a request of 400 MiB with no token",
        f"{grown:.0f} MiB, then {code}; a tenant's `ballast watch` "
        + ("saw its job end" if survived else "failed"),
        "at most 256 MiB",
        grown <= 256 and code == "RESOURCE_EXHAUSTED" and survived,
    )
