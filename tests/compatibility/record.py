"""Records this build's API, flags and stores in releases/MAJOR.MINOR, which then never changes."""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from google.protobuf import json_format  # type: ignore[import]
from live.api import Client
from live.problems import UNTIL_CANCELLED, job_shop, seconds
from live.processes import Postgres, Server, eventually
from surface import BIN, RELEASES, ROOT, describe_api, program_facts

TOKENS = {"north": "north-0123456789abcdef", "south": "south-0123456789abcdef"}
FULL_VIEW = 3

# Between them they use every kind of feature.
EXAMPLES: dict[str, dict[str, Any]] = {
    "shutdown_hour_30.json": {},
    "batch_plant.json": {},
    "yoghurt_plant.json": {},
    "machine_shop.csv": {"objective": "OBJECTIVE_TARDINESS"},
    "pump_station/site.xer": {},
    "shutdown.json": {"policy": "POLICY_DISPATCH"},
}

# Its lower bound is out of reach, so only a limit ends its search.
ENDLESS = job_shop(7)

# Two activities, each of which follows the other.
CONFLICT = {
    "activities": [{"id": name, "duration": {"fixed": 1}} for name in "ab"],
    "links": [{"predecessor": "a", "successor": "b"}, {"predecessor": "b", "successor": "a"}],
}


@contextmanager
def serving(store: str, *flags: str) -> Iterator[tuple[Server, dict[str, Client]]]:
    """A server, and a client for each tenant. No job that it ends will expire."""
    with ExitStack() as stack:
        tokens = stack.enter_context(tempfile.NamedTemporaryFile("w"))
        tokens.writelines(f"{tenant} {token}\n" for tenant, token in TOKENS.items())
        tokens.flush()
        server = Server(store, f"--tokens-file={tokens.name}", "--retention=36500d", *flags)
        stack.callback(server.close)
        yield server, {
            tenant: stack.enter_context(closing(Client(server.address, token)))
            for tenant, token in TOKENS.items()
        }


def read_jobs(client: Client) -> list[Any]:
    """All that a tenant has, newest first, as JSON."""
    names = [job.name for job in client.call("ListJobs").jobs]
    return [json_format.MessageToDict(client.call("GetJob", name=n, view=FULL_VIEW)) for n in names]


def fill(store: str) -> dict[str, list[Any]]:
    """Leaves a job of each kind in the store, and returns them by tenant."""
    fragile = ("--workers=1", "--max-attempts=1", "--lease=2s")
    with serving(store, *fragile) as (server, clients):
        failed = clients["north"].create(ENDLESS, time_limit=UNTIL_CANCELLED)
        clients["north"].await_plan(failed)
        server.kill()

    with serving(store, *fragile) as (server, clients):
        north, south = clients["north"], clients["south"]
        north.await_end(failed)
        for example, options in EXAMPLES.items():
            content = (ROOT / "examples" / example).read_bytes()
            problem = north.call("ImportProblem", content=content).problem
            north.await_end(north.create(problem, iterations=100, seed=1, **options))
        south.await_end(south.create(CONFLICT))

        interrupted = south.create(ENDLESS, time_limit=seconds(4))
        eventually(lambda: int(south.call("GetJob", name=interrupted).progress.elapsed.seconds) > 1)
        north.call("CancelJob", name=north.create(job_shop(2)))
        waiting = {
            "problem": job_shop(3),
            "options": {"iterations": 50, "objective": "OBJECTIVE_MAKESPAN"},
            "priority": 7,
            "labels": {"site": "north"},
        }
        north.call("CreateJob", job=waiting, request_id="waiting")

    with serving(store, "--workers=0") as (_, clients):
        return {tenant: read_jobs(client) for tenant, client in clients.items()}


def write_jobs(path: Path, jobs: dict[str, list[Any]]) -> None:
    rows = ({"tenant": tenant, "job": job} for tenant in jobs for job in jobs[tenant])
    path.write_text("".join(json.dumps(row, sort_keys=True) + "\n" for row in rows))


def main() -> None:
    version = subprocess.check_output([str(BIN / "ballast"), "--version"], text=True)
    folder = RELEASES / re.findall(r"\d+\.\d+", version)[0]
    if (folder / "api.binpb").exists():
        raise SystemExit(f"{folder} is recorded already; raise the version in CMakeLists.txt")
    folder.mkdir(exist_ok=True)

    with tempfile.TemporaryDirectory() as scratch:
        write_jobs(folder / "sqlite_jobs.jsonl", fill(f"sqlite:{scratch}/jobs.db"))
        shutil.copyfile(f"{scratch}/jobs.db", folder / "sqlite.db")
    with closing(Postgres()) as postgres:
        write_jobs(folder / "postgres_jobs.jsonl", fill(postgres.uri))
        dump = ["pg_dump", "--format=custom", f"--file={folder}/postgres.dump", postgres.uri]
        subprocess.run(dump, check=True)
    (folder / "programs.txt").write_text("".join(f"{fact}\n" for fact in sorted(program_facts())))
    (folder / "api.binpb").write_bytes(describe_api())
    print(f"Recorded {folder}")


if __name__ == "__main__":
    main()
