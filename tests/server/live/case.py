"""What the tests of a running server share."""

import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import grpc

from live.api import Client
from live.processes import Postgres, Server


class ServerTestCase(unittest.TestCase):
    """Each server that a test starts must end cleanly, which also catches a sanitizer's report."""

    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.store = f"sqlite:{self.directory}/jobs.db"

    def start(self, *flags: str) -> Server:
        server = Server(self.store, "--workers=2", *flags)
        self.addCleanup(server.close)
        return server

    def start_postgres(self) -> Postgres:
        postgres = Postgres()
        self.addCleanup(postgres.close)
        return postgres

    def connect(self, address: str, token: str = "", tls: Any = None) -> Client:
        client = Client(address, token, tls)
        self.addCleanup(client.close)
        return client

    def serve(self, *flags: str) -> Client:
        self.server = self.start(*flags)
        return self.connect(self.server.address)

    def refused(self, code: str, call: Callable[[], Any]) -> Any:
        """Returns the error of a call, or of the stream that it returns."""
        with self.assertRaises(grpc.RpcError) as caught:
            answer = call()
            if isinstance(answer, grpc.Call):
                list(answer)
        self.assertEqual(caught.exception.code().name, code, caught.exception.details())
        return caught.exception
