"""Runs the built programs for the tests. $BALLAST_BIN names their folder."""

import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
BIN = Path(os.environ.get("BALLAST_BIN", ROOT / "build/release/bin"))
ENVIRONMENT = {key: value for key, value in os.environ.items() if not key.startswith("BALLAST")}

QUICK = ("--iterations", "200", "--seed", "1")
# A search that ends only when it is told to.
ENDLESS = (EXAMPLES / "job_shop.txt", "--cv", "0.3", "--time-limit", "200")

Argument = str | Path
Json = dict[str, Any]

# Two activities that share the only crane, and must start within an hour of each other.
INFEASIBLE: Json = {
    "resources": [{"id": "crane", "capacity": 1}],
    "activities": [{"id": i, "duration": {"fixed": 5}, "demands": {"crane": 1}} for i in "ab"],
    "links": [{"predecessor": "a", "successor": "b", "type": "start_to_start", "maxLag": 1}],
}


class Server:
    """A ballastd on a free loopback port."""

    def __init__(self, folder: Path, *flags: Argument) -> None:
        self.address = "127.0.0.1:0"
        self._log = folder / "server.log"
        self._flags = ["--metrics-listen=127.0.0.1:0", f"--store=sqlite:{folder}/jobs.db"]
        self._flags += map(str, flags)
        self.start()

    def start(self) -> None:
        """Returns once it listens. After stop(), it has the same address and store as before."""
        command = [str(BIN / "ballastd"), "--listen", self.address, *self._flags]
        with self._log.open("w") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log, env=ENVIRONMENT)
        while self._process.poll() is None:
            for line in self._log.read_text().split("\n")[:-1]:
                if '"message":"listening"' in line:
                    self.address = json.loads(line)["address"]
                    return
            time.sleep(0.005)
        raise RuntimeError(f"ballastd did not start: {self._log.read_text()}")

    def stop(self, how: signal.Signals = signal.SIGKILL) -> None:
        self._process.send_signal(how)
        self._process.wait()


class ProgramTest(unittest.TestCase):
    """Gives each test a working folder, and ends the processes that it starts."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = dict(ENVIRONMENT)

    def write(self, name: str, content: object) -> Path:
        (self.folder / name).write_text(json.dumps(content))
        return self.folder / name

    def serve(self, *flags: Argument) -> Server:
        server = Server(self.folder, *flags)
        self.addCleanup(server.stop)
        return server

    def spawn(self, *arguments: Argument, stderr: int = subprocess.PIPE) -> "subprocess.Popen[str]":
        process = subprocess.Popen(
            [BIN / "ballast", *arguments],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            encoding="utf-8",
        )
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def ballast(self, *arguments: Argument, status: int = 0, stdin: str = "") -> tuple[str, str]:
        """Checks the exit status, and returns standard output and standard error."""
        process = self.spawn(*arguments)
        output, errors = process.communicate(stdin)
        self.assertEqual(process.returncode, status, output + errors)
        return output, errors

    def ballast_json(self, *arguments: Argument, status: int = 0) -> Json:
        value: Json = json.loads(self.ballast(*arguments, "--output", "json", status=status)[0])
        return value

    def read_until(self, process: "subprocess.Popen[str]", text: str) -> None:
        """Waits for a line of standard error that holds the text."""
        assert process.stderr is not None
        self.assertTrue(any(text in line for line in process.stderr), f"no line with {text!r}")
