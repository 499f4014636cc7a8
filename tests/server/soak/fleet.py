"""Many jobs on replicas that are under faults, and the check that none was lost."""

import random
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Any

import grpc

from live import api
from live.problems import check_plan, job_shop, seconds
from live.processes import Server, eventually
from soak.figure import Figure

JOBS = 200

# The database itself records each time that a job is given an ending, so that a second one shows
# even if the replica that wrote it is killed before it can log.
ENDINGS = "CREATE TABLE endings (id TEXT)"
WHEN_ENDED = """CREATE TRIGGER audit AFTER UPDATE OF state ON ballast_jobs FOR EACH ROW
                WHEN (NEW.state NOT IN ('queued', 'running'))"""
AUDIT_SQLITE = f"{ENDINGS}; {WHEN_ENDED} BEGIN INSERT INTO endings VALUES (NEW.id); END"
AUDIT_POSTGRES = f"""{ENDINGS};
    CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END';
    {WHEN_ENDED} EXECUTE FUNCTION audit()"""


class Fleet:
    """Replicas on one store, and a client that tries them in turn as a load balancer would."""

    def __init__(self, stack: ExitStack, size: int, launch: Callable[[], Server]) -> None:
        self._launch: Callable[[], Server] = lambda: stack.enter_context(closing(launch()))
        self._random = random.Random(1)
        self.servers = [self._launch() for _ in range(size)]
        self.kills = 0
        self.refusals: Counter[str] = Counter()

    def kill_and_replace(self, index: int, meanwhile: Callable[[], Any] = lambda: None) -> None:
        self.servers[index].kill()
        self.kills += 1
        meanwhile()
        self.servers[index] = self._launch()

    def call(self, method: str, **fields: Any) -> Any:
        def attempt() -> list[Any]:
            with closing(api.Client(self._random.choice(self.servers).address)) as client:
                try:
                    return [client.call(method, timeout=1, **fields)]
                except grpc.RpcError as error:
                    if error.code().name not in ("UNAVAILABLE", "DEADLINE_EXCEEDED"):
                        raise
                    self.refusals[error.code().name] += 1
                    return []

        return eventually(attempt, interval=0.05)[0]

    def submit(self, number: int) -> str:
        job = {"problem": job_shop(8, number), "options": {"time_limit": seconds(0.4)}}
        return str(self.call("CreateJob", job=job, request_id=f"soak-{number}").name)

    def submit_all(self) -> list[str]:
        """Submits slowly enough that the faults strike calls as well as searches."""
        names = []
        for number in range(JOBS):
            names.append(self.submit(number))
            time.sleep(0.04)
        return names

    def await_job(self, name: str) -> Any:
        eventually(lambda: int(self.call("GetJob", name=name, view=1).state) > api.RUNNING, 0.2)
        return self.call("GetJob", name=name)


def audit(
    fleet: Fleet, names: list[str], read_endings: Callable[[], list[str]], faults: str
) -> Figure:
    """If replicas were killed, some job must have been resumed, or the kills proved nothing."""
    jobs = [fleet.await_job(name) for name in names]
    for number, job in enumerate(jobs):
        check_plan(job_shop(8, number), job.result)
    endings = Counter(read_endings())
    stored = len(fleet.call("ListJobs", page_size=1000).jobs)
    once = sum(endings[job.name] == 1 and job.state == api.SUCCEEDED for job in jobs)
    resumed = sum(job.attempt_count > 1 for job in jobs)
    return Figure(
        f"jobs that ended exactly once with a valid plan, under {faults}",
        f"{once} of {stored}; {resumed} were resumed and {fleet.refusals.total()} calls retried",
        f"all {JOBS}",
        once == stored == len(set(names)) == JOBS and (resumed > 0 or fleet.kills == 0),
    )
