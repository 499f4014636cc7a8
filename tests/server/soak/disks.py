"""SQLite on a disk that fills."""

import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import grpc

from live import api
from live.problems import job_shop
from live.processes import Server, eventually
from soak.figure import Figure
from soak.fleet import AUDIT_SQLITE, Fleet, audit

RETENTION = 10  # Seconds.


def mount_small_disk(stack: ExitStack, mount_point: Path) -> tuple[list[str], Path]:
    """Mounts 32 MiB in a private namespace, which needs no privilege and leaves nothing behind.

    Returns the command that runs a program in that namespace, and the disk's path from outside.
    """
    script = 'mount -t tmpfs -o size=32m tmpfs "$0" && echo && exec cat'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, str(mount_point)]
    holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    stack.enter_context(holder)
    if holder.stdout is None or not holder.stdout.readline():
        raise ChildProcessError("this part needs user namespaces, to mount a small disk")
    enter = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
    return enter, Path(f"/proc/{holder.pid}/root{mount_point}")


def disk(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    launcher, small_disk = mount_small_disk(stack, directory)
    store = f"sqlite:{directory}/jobs.db"
    flags = ["--workers=6", "--max-attempts=20"]
    fleet = Fleet(stack, 1, lambda: Server(store, *flags, launcher=launcher))

    def query(sql: str) -> list[str]:
        command = [*launcher, "sqlite3", f"{directory}/jobs.db", sql]
        return subprocess.check_output(command, text=True).split()

    def fill_disk_until_writes_fail() -> None:
        server = fleet.servers[0]
        filler = small_disk / "filler"
        with filler.open("wb", buffering=0) as file, suppress(OSError):
            while True:
                file.write(bytes(4096))
        eventually(lambda: "disk is full" in server.log_text())
        time.sleep(2)
        filler.unlink()

    fleet.kill_and_replace(0, meanwhile=lambda: query(AUDIT_SQLITE))
    with ThreadPoolExecutor() as background:
        submitted = background.submit(fleet.submit_all)
        for turn in range(9):
            time.sleep(0.9)
            fleet.kill_and_replace(0)
            if turn == 2:
                fill_disk_until_writes_fail()
        names = submitted.result()
    faults = f"{fleet.kills} kills and a full disk"
    yield audit(fleet, names, lambda: query("SELECT id FROM endings"), faults)
    verdict = " ".join(query("PRAGMA integrity_check"))
    yield Figure("SQLite's check of the file", verdict, "ok", verdict == "ok")


def bulky_problem(kilobytes: int) -> dict[str, Any]:
    """Quick to solve. Its result is as large as it is, since that repeats the labels."""
    notes = {f"note{i}": "x" * 1000 for i in range(min(kilobytes, 50))}
    count = kilobytes // len(notes)
    return {"activities": [{"id": str(i), "labels": notes} for i in range(count)]}


def submit_until_refused(client: api.Client, kilobytes: int) -> list[str]:
    names = []
    try:
        while True:
            names.append(client.create(bulky_problem(kilobytes), iterations=1))
    except grpc.RpcError as error:
        if api.reason_of(error) != "STORE_FULL":
            raise
    return names


def fill_and_recover(stack: ExitStack, directory: Path, kilobytes: int, run: bool) -> Figure:
    """Fills the disk with jobs, then cancels them, or runs them, which takes yet more room."""
    directory.mkdir()
    launcher, _ = mount_small_disk(stack, directory)

    def serve(workers: int) -> tuple[Server, api.Client]:
        flags = [f"--workers={workers}", f"--retention={RETENTION}"]
        server = Server(f"sqlite:{directory}/jobs.db", *flags, launcher=launcher)
        stack.callback(server.close)
        return server, stack.enter_context(closing(api.Client(server.address)))

    server, client = serve(workers=0)
    names = submit_until_refused(client, kilobytes)
    for name in [] if run else names:
        client.call("CancelJob", name=name)
    server.kill()
    server, client = serve(workers=1)
    start = time.monotonic()
    eventually(lambda: not client.call("ListJobs").jobs, interval=0.2)
    took = time.monotonic() - start
    job = client.await_end(client.create(job_shop(3), iterations=10))
    ready = eventually(lambda: client.is_serving(api.SCHEDULER))
    server.stop()
    solved = len(server.logged("job ended")) - 1
    again = submit_until_refused(serve(workers=0)[1], kilobytes)
    return Figure(
        f"a disk of 32 MiB that the store filled with {len(names)} jobs of {kilobytes:,} kB, "
        f"{'to be run' if run else 'cancelled'}, then a kill and a retention of {RETENTION} s",
        f"empty after {took:.0f} s, with {solved} solved; then it took {len(again)} again",
        "it serves again with no help",
        ready
        and job.state == api.SUCCEEDED
        and solved == (len(names) if run else 0)
        and len(again) >= 0.9 * len(names) > 0,
    )


def expiry(stack: ExitStack, directory: Path) -> Iterator[Figure]:
    for kilobytes, run in ((50, False), (12_000, False), (1_000, True)):
        yield fill_and_recover(stack, directory / str(kilobytes), kilobytes, run)
