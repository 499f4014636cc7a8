"""Tokens, tenants and TLS."""

import signal
import subprocess
import time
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

    def test_a_secret_that_kubernetes_updates_is_read_without_a_signal(self) -> None:
        # The kubelet writes a new folder, and then turns a link to it.
        for folder, text in (("old", f"acme {ACME}\n"), ("new", f"globex {GLOBEX}\n")):
            (self.directory / folder).mkdir()
            (self.directory / folder / "tokens").write_text(text)
            (self.directory / f"to-{folder}").symlink_to(folder)
        self.server.stop()
        self.server = self.start(f"--tokens-file={self.directory}/to-old/tokens")
        self.client(ACME).call("ListJobs")
        (self.directory / "to-new").replace(self.directory / "to-old")
        eventually(lambda: self.server.logged("tokens reloaded"))
        self.client(GLOBEX).call("ListJobs")
        self.refused("UNAUTHENTICATED", lambda: self.client(ACME).call("ListJobs"))

    def test_a_tenant_cannot_take_all_the_streams_and_gets_its_own_back(self) -> None:
        self.server.stop()
        self.server = self.start(f"--tokens-file={self.tokens}", "--workers=0", "--max-watchers=4")
        acme, globex = self.client(ACME), self.client(GLOBEX)
        name = acme.create(SMALL)
        watches = [acme.watch(name), acme.watch(name)]
        for watch in watches:
            next(watch)
        error = self.refused("RESOURCE_EXHAUSTED", lambda: acme.call("WatchJob", name=name))
        self.assertEqual(api.reason_of(error), "TOO_MANY_WATCHERS")
        self.assertEqual(next(globex.watch(globex.create(SMALL))).state, api.QUEUED)
        watches.pop().close()
        eventually(lambda: self.server.metrics()["ballast_watchers"] == 1)
        self.assertEqual(next(acme.watch(name)).name, name)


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

    def test_a_new_certificate_is_used_only_once_its_key_is_there_too(self) -> None:
        server = self.start(*self.flags)
        stale = 'ballast_secret_stale{secret="certificate"}'

        def is_trusted_by(authority: str) -> bool:
            trust = grpc.ssl_channel_credentials(self.cert(authority).read_bytes())
            try:
                return self.connect(server.address, tls=trust).is_serving()
            except grpc.RpcError:
                return False

        self.issue("renewed")
        self.cert("server").write_bytes(self.cert("renewed").read_bytes())
        eventually(lambda: server.logged("certificate not reloaded"))
        self.assertEqual(server.metrics()[stale], 1)
        time.sleep(2)  # gRPC looks at its files every second.
        self.assertTrue(is_trusted_by("ca"))

        self.key("server").write_bytes(self.key("renewed").read_bytes())
        eventually(lambda: is_trusted_by("renewed"), interval=0.2)
        self.assertEqual(server.metrics()[stale], 0)

    def test_a_key_of_another_certificate_is_refused_at_the_start(self) -> None:
        with self.assertRaisesRegex(ChildProcessError, "exit status 2: .*--tls-key"):
            self.start(*self.flags, f"--tls-key={self.key('ca')}")
