"""Servers for tests to start and stop. They listen only on loopback or in their own directory."""

import http.client
import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from live.api import PATIENCE

T = TypeVar("T")


def eventually(probe: Callable[[], T], interval: float = 0.01) -> T:
    """Calls `probe` until it returns something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise AssertionError("gave up waiting")
        time.sleep(interval)
    return value


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def query_sqlite(path: Path, sql: str) -> list[Any]:
    with closing(sqlite3.connect(path, timeout=PATIENCE)) as connection:
        return connection.execute(sql).fetchall()


class Server:
    """A ballastd process, by default $BALLASTD. It ends with the thread that starts it."""

    def __init__(
        self, store: str, *flags: str, launcher: Sequence[str] = (), program: str = ""
    ) -> None:
        self._log = tempfile.NamedTemporaryFile("a+")
        command = [*launcher, "setpriv", "--pdeathsig", "KILL", program or os.environ["BALLASTD"]]
        command += ["--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0", f"--store={store}"]
        environment = {k: v for k, v in os.environ.items() if not k.startswith("BALLAST_")}
        self.process = subprocess.Popen([*command, *flags], stderr=self._log, env=environment)
        eventually(lambda: self.logged("listening") or self.process.poll() is not None)
        if not self.logged("listening"):
            text = self.log_text()
            self._log.close()
            raise ChildProcessError(f"exit status {self.process.returncode}: {text}")
        listening = self.logged("listening")[0]
        self.address: str = listening["address"]
        self.metrics_address: str = listening["metrics_address"]
        self.health_address: str = listening["health_address"]

    def log_text(self) -> str:
        return Path(self._log.name).read_text()

    def logged(self, message: str) -> list[Any]:
        """The log's entries with that message. Every line must be JSON."""
        lines = self.log_text().split("\n")[:-1]
        try:
            return [entry for entry in map(json.loads, lines) if entry["message"] == message]
        except json.JSONDecodeError:
            raise AssertionError(f"the log is not all JSON:\n{self.log_text()}") from None

    def metrics(self) -> dict[str, float]:
        """Values by series, such as 'ballast_jobs{state="queued"}'."""
        with closing(http.client.HTTPConnection(self.metrics_address, timeout=PATIENCE)) as server:
            server.request("GET", "/metrics")
            lines = server.getresponse().read().decode().splitlines()
        samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {series: float(value) for series, value in samples}

    def resident_mib(self, peak: bool = False) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)" if peak else r"VmRSS:\s*(\d+)", status)[0]) / 1024

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def stop(self) -> None:
        """Sends SIGTERM, unless it has been killed, and checks that it ends cleanly."""
        if self.process.returncode == -signal.SIGKILL:
            return
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        if (status := self.process.wait(PATIENCE)) != 0:
            raise AssertionError(f"exit status {status}:\n{self.log_text()}")

    def close(self) -> None:
        with self._log:
            self.stop()


class Postgres:
    """A private PostgreSQL server: on a Unix socket or on loopback, and a standby if asked."""

    def __init__(self, tcp: bool = False, standby_of: "Postgres | None" = None) -> None:
        self._directory = tempfile.TemporaryDirectory(prefix="ballast-test-")
        self.host, self.port = ("127.0.0.1", free_port()) if tcp else (self._directory.name, 5432)
        self._options = ["-p", str(self.port), *(["-h", self.host] if tcp else [])]
        self.uri = f"postgresql:///postgres?user=ballast&port={self.port}&host={self.host}"
        if standby_of:
            copy = ["pg_basebackup", "--write-recovery-conf", "--checkpoint=fast", "--no-sync"]
            copy += [f"--dbname={standby_of.uri}", f"--pgdata={self._directory.name}/data"]
            subprocess.run(copy, check=True)
        self.start()

    def start(self) -> None:
        script = Path(__file__).parents[1] / "support/private_postgres.sh"
        self._process = subprocess.Popen([str(script), self._directory.name, *self._options])
        eventually(self._answers, interval=0.1)

    def crash(self) -> None:
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Keeps its connections open but answers nothing, like a machine that has lost power."""
        main = self._process.pid
        os.kill(main, signal.SIGSTOP)
        children = list(map(int, subprocess.check_output(["pgrep", "-P", str(main)]).split()))
        for child in children:
            os.kill(child, signal.SIGSTOP)
        try:
            yield
        finally:
            for process in [*children, main]:
                os.kill(process, signal.SIGCONT)

    def query(self, sql: str) -> list[str]:
        command = ["psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-c", sql, self.uri]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        return output.splitlines()

    def close(self) -> None:
        self.crash()
        self._directory.cleanup()

    def _answers(self) -> bool:
        if self._process.poll() is not None:
            raise ChildProcessError("PostgreSQL did not start")
        return subprocess.run(["pg_isready", "-q", "-d", self.uri]).returncode == 0
