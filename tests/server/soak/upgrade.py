"""A rolling upgrade from release 1.0, with that release's own programs."""

import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from live import api
from live.problems import check_plan, job_shop, seconds
from live.processes import Postgres, Server, eventually
from soak.figure import Figure

ROOT = Path(__file__).parents[3]
FIRST_RELEASE = "cbc05ef"
SHOP = job_shop(7)
PLAIN = {"time_limit": seconds(0.2)}
NEW_KIND = {"objective": 1}  # A field that 1.0 does not know.


def first_release() -> Path:
    """The folder of 1.0's programs: $FIRST_RELEASE_BIN, or a build from the history."""
    if "FIRST_RELEASE_BIN" in os.environ:
        return Path(os.environ["FIRST_RELEASE_BIN"])
    source = ROOT / "build/first-release"
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
    subprocess.run(["./dev", "build"], cwd=source, check=True)
    return source / "build/release/bin"


def old_command_works(program: Path, address: str) -> bool:
    def run(*arguments: str) -> Any:
        command = [str(program), *arguments, "--server", address, "--output", "json", "--quiet"]
        return json.loads(subprocess.check_output(command))

    search = [str(ROOT / "examples/small_slab.json"), "--iterations", "50", "--seed", "1"]
    name = run("submit", *search)["name"]
    plans = [run("watch", name), run("get", name)["result"], run("solve", *search)]
    listed = name in [job["name"] for job in run("list")["jobs"]]
    run("delete", name)
    return listed and all(result["outcome"] == "OUTCOME_PLAN_FOUND" for result in plans)


def upgrade(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    programs = first_release()
    postgres = stack.enter_context(closing(Postgres()))

    def serve(workers: int, old: bool = False) -> tuple[Server, api.Client]:
        program = str(programs / "ballastd") if old else ""
        server = Server(postgres.uri, f"--workers={workers}", "--lease=2", program=program)
        stack.callback(server.close)
        return server, stack.enter_context(closing(api.Client(server.address)))

    # The old replica is at work while the new one migrates, and then has the only workers.
    old, old_client = serve(2, old=True)
    plain = [old_client.create(SHOP, **PLAIN) for _ in range(20)]
    front, client = serve(0)
    new_kind = [client.create(SHOP, time_limit=seconds(3), **NEW_KIND)]
    for _ in range(20):
        new_kind.append(client.create(SHOP, **PLAIN, **NEW_KIND))
        plain.append(client.create(SHOP, **PLAIN))
    old_client.await_end(plain[-1])

    # It rescues a job of the new kind from a replica that dies, and must still leave it alone.
    front.stop()
    doomed, client = serve(1)
    client.await_plan(new_kind[0])
    doomed.kill()
    eventually(lambda: old.logged("job rescued"))
    old_client.await_end(old_client.create(SHOP, **PLAIN))

    # An old replica can still start, and both releases work side by side.
    restarted, old_client = serve(1, old=True)
    new, client = serve(1)
    plain += [client.create(SHOP, **PLAIN) for _ in range(20)]
    jobs = [old_client.await_end(name) for name in plain + new_kind]
    for job in jobs:
        check_plan(SHOP, job.result)
    right = sum(job.state == api.SUCCEEDED for job in jobs)
    taken = {entry["job"] for server in (old, restarted) for entry in server.logged("job started")}
    errors = len(old.logged("store error"))
    yield Figure(
        "jobs of both kinds that succeeded, on replicas of 1.0 and of this build",
        f"{right} of {len(jobs)}; 1.0 took {len(taken & set(plain))} of its own kind and "
        f"{len(taken & set(new_kind))} of the new, and had {errors} errors of the store",
        "all, with none of the new kind on 1.0 and no error",
        right == len(jobs) and not taken & set(new_kind) and errors == 0,
    )
    works = old_command_works(programs / "ballast", new.address)
    what = "1.0's submit, watch, get, solve, list and delete on the new server"
    yield Figure(what, "work" if works else "do not work", "work", works)
