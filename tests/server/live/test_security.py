"""Tokens, tenants and TLS."""

import signal
import subprocess
from pathlib import Path
from typing import Any

import grpc

from live import api
from live.case import ServerTestCase
from live.problems import job_shop
from live.processes import eventually

METHODS = api.POOL.FindServiceByName(api.SCHEDULER).methods
SMALL = job_shop(3)
ACME = "acme-0123456789abcdef"
GLOBEX = "globex-0123456789abcdef"


class TokensTest(ServerTestCase):
    def setUp(self) -> None:
        super().setUp()
        self.tokens = self.directory / "tokens"
        self.tokens.write_text(f"acme {ACME}\nglobex {GLOBEX}\n")
        self.server = self.start(f"--tokens-file={self.tokens}", "--workers=0", "--log-level=debug")

    def client(self, token: str) -> api.Client:
        return self.connect(self.server.address, token)

    def test_no_call_works_without_a_valid_token_and_no_token_is_repeated(self) -> None:
        self.client(ACME).create(SMALL)
        said = ""
        for token in ("", ACME[:-1], ACME + "0"):
            client = self.client(token)
            for method in METHODS:
                said += self.refused("UNAUTHENTICATED", lambda: client.call(method.name)).details()
        self.assertNotIn("0123456789", said + self.server.log_text() + str(self.server.metrics()))
        self.assertTrue(self.client("").is_serving(api.SCHEDULER))

    def test_no_call_reaches_another_tenants_job(self) -> None:
        acme, globex = self.client(ACME), self.client(GLOBEX)
        request: dict[str, Any] = {"job": {"problem": SMALL}, "request_id": "same"}
        names = [acme.call("CreateJob", **request).name, acme.create(SMALL)]
        own_watch = acme.watch(names[0])
        next(own_watch)
        by_name = [method.name for method in METHODS if "name" in method.input_type.fields_by_name]
        self.assertCountEqual(by_name, ["GetJob", "WatchJob", "CancelJob", "DeleteJob"])
        for method in by_name:
            self.refused("NOT_FOUND", lambda: globex.call(method, name=names[0]))
        for page_token in ("", acme.call("ListJobs", page_size=1).next_page_token):
            self.assertEqual(list(globex.call("ListJobs", page_token=page_token).jobs), [])
        self.assertNotIn(globex.call("CreateJob", **request).name, names)
        self.assertEqual(acme.call("CreateJob", **request).name, names[0])
        self.assertEqual(acme.call("GetJob", name=names[0]).state, api.QUEUED)

    def test_sighup_revokes_a_token_but_ignores_a_broken_file(self) -> None:
        for text, message in [
            (f"acme {ACME}\n", "tokens reloaded"),
            ("broken\n", "tokens not reloaded"),
        ]:
            self.tokens.write_text(text)
            self.server.process.send_signal(signal.SIGHUP)
            eventually(lambda: self.server.logged(message))
            self.client(ACME).call("ListJobs")
            self.refused("UNAUTHENTICATED", lambda: self.client(GLOBEX).call("ListJobs"))


class TlsTest(ServerTestCase):
    def setUp(self) -> None:
        super().setUp()
        self.issue("ca")
        self.issue("server", signer="ca")
        self.flags = [f"--tls-cert={self.cert('server')}", f"--tls-key={self.key('server')}"]

    def cert(self, name: str) -> Path:
        return self.directory / f"{name}.crt"

    def key(self, name: str) -> Path:
        return self.directory / f"{name}.key"

    def issue(self, name: str, signer: str = "") -> None:
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc".split()
        command += ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
        command += ["-keyout", str(self.key(name)), "-out", str(self.cert(name))]
        if signer:
            command += ["-CA", str(self.cert(signer)), "-CAkey", str(self.key(signer))]
        subprocess.run(command, check=True, capture_output=True)

    def credentials(self, identity: str = "") -> Any:
        files = [self.cert("ca"), *([self.key(identity), self.cert(identity)] if identity else [])]
        return grpc.ssl_channel_credentials(*(file.read_bytes() for file in files))

    def test_tls_shuts_out_plain_text_except_for_health_on_its_own_port(self) -> None:
        server = self.start(*self.flags, "--health-listen=127.0.0.1:0")
        self.assertFalse(self.connect(server.address, tls=self.credentials()).call("ListJobs").jobs)
        self.refused("UNAVAILABLE", lambda: self.connect(server.address).call("ListJobs"))
        probe = self.connect(server.health_address)
        self.assertTrue(probe.is_serving(api.SCHEDULER))
        self.refused("UNIMPLEMENTED", lambda: probe.call("ListJobs"))

    def test_mutual_tls_admits_only_clients_that_the_authority_signed(self) -> None:
        self.issue("friend", signer="ca")
        self.issue("stranger")
        address = self.start(*self.flags, f"--tls-client-ca={self.cert('ca')}").address
        self.connect(address, tls=self.credentials("friend")).call("ListJobs")
        for identity in ("", "stranger"):
            client = self.connect(address, tls=self.credentials(identity))
            self.refused("UNAVAILABLE", lambda: client.call("ListJobs"))

    def test_a_key_of_another_certificate_is_refused_at_the_start(self) -> None:
        with self.assertRaisesRegex(ChildProcessError, "exit status 2: .*--tls-key"):
            self.start(*self.flags, f"--tls-key={self.key('ca')}")
