"""Checks deploy/ with the real tools, which must be on PATH. They listen only on loopback."""

import http.client
import json
import os
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from live.case import ServerTestCase
from live.problems import job_shop
from live.processes import eventually, free_port

DEPLOY = Path(__file__).parents[3] / "deploy"


def run(*command: str | Path, text_in: str = "") -> str:
    done = subprocess.run(command, input=text_in, capture_output=True, text=True)
    if done.returncode != 0:
        raise AssertionError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


class DeployTest(ServerTestCase):
    def background(self, *command: str) -> None:
        process = subprocess.Popen(command, cwd=self.directory, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)

    def start_kubernetes(self) -> list[str]:
        """Returns the kubectl command for it."""
        clients, peers = (f"http://127.0.0.1:{free_port()}" for _ in range(2))
        self.background(
            "etcd",
            f"--listen-client-urls={clients}",
            f"--advertise-client-urls={clients}",
            f"--listen-peer-urls={peers}",
            f"--initial-advertise-peer-urls={peers}",
            f"--initial-cluster=default={peers}",
        )
        port, token = free_port(), os.urandom(16).hex()
        (self.directory / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
        run("openssl", "genrsa", "-out", self.directory / "accounts.key")
        self.background(
            "kube-apiserver",
            f"--etcd-servers={clients}",
            f"--secure-port={port}",
            "--bind-address=127.0.0.1",
            "--advertise-address=127.0.0.1",
            "--endpoint-reconciler-type=none",
            "--cert-dir=.",
            "--token-auth-file=tokens.csv",
            "--service-account-issuer=ballast",
            "--service-account-key-file=accounts.key",
            "--service-account-signing-key-file=accounts.key",
        )
        kubectl = ["kubectl", "--kubeconfig=/dev/null", f"--server=https://127.0.0.1:{port}"]
        kubectl += [f"--token={token}", f"--certificate-authority={self.directory}/apiserver.crt"]
        kubectl += [f"--cache-dir={self.directory}/cache"]
        ready = [*kubectl, "get", "--raw=/readyz"]
        eventually(lambda: subprocess.run(ready, capture_output=True).returncode == 0, interval=1)
        return kubectl

    def test_kubernetes_accepts_both_layouts_under_its_restricted_policy(self) -> None:
        kubectl = self.start_kubernetes()
        for layout, objects in [("single", 3), ("replicated", 4)]:
            run(*kubectl, "create", "namespace", layout)
            run(*kubectl, "label", "ns", layout, "pod-security.kubernetes.io/warn=restricted")
            manifests = run("kustomize", "build", DEPLOY / "kubernetes" / layout)
            apply = ["apply", "-n", layout, "--validate=strict", "--warnings-as-errors", "-f-"]
            self.assertEqual(run(*kubectl, *apply, text_in=manifests).count("created"), objects)

    def test_compose_reads_its_file_and_finds_what_it_mounts(self) -> None:
        compose = ["env", "POSTGRES_PASSWORD=unused", "docker-compose"]
        described = run(*compose, "-f", DEPLOY / "compose/compose.yaml", "config", "--format=json")
        services = json.loads(described)["services"]
        self.assertTrue(Path(services["ballast-1"]["build"]["context"], "Dockerfile").is_file())
        for mount in services["prometheus"]["volumes"]:
            self.assertTrue(Path(mount["source"]).is_file(), mount)

    def test_the_alerts_fire_when_they_should(self) -> None:
        cases = DEPLOY / "monitoring/alerts_test.yaml"
        self.assertIn("SUCCESS", run("promtool", "test", "rules", cases))

    def test_prometheus_scrapes_a_server_and_answers_every_query_of_the_dashboard(self) -> None:
        client = self.serve()
        configuration = (DEPLOY / "compose/prometheus.yaml").read_text().replace("5s", "1s")
        targets = '"ballast-1:9464", "ballast-2:9464"'
        self.assertIn(targets, configuration)
        configuration = configuration.replace(targets, f'"{self.server.metrics_address}"')
        (self.directory / "prometheus.yml").write_text(configuration)
        (self.directory / "alerts.yaml").symlink_to(DEPLOY / "monitoring/alerts.yaml")
        address = f"127.0.0.1:{free_port()}"
        flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data"]
        self.background("prometheus", f"--web.listen-address={address}", *flags)

        def query(expression: str) -> list[Any]:
            with closing(http.client.HTTPConnection(address)) as prometheus:
                try:
                    prometheus.request("GET", "/api/v1/query?" + urlencode({"query": expression}))
                    return list(json.load(prometheus.getresponse())["data"]["result"])
                except (ConnectionError, json.JSONDecodeError):  # It is still starting.
                    return []

        client.await_end(client.create(job_shop(3), iterations=20))
        for panel in json.loads((DEPLOY / "monitoring/dashboard.json").read_text())["panels"]:
            for target in panel["targets"]:
                eventually(lambda: query(target["expr"].replace("$__rate_interval", "1m")), 0.5)
        self.assertEqual(query("sum(ballast_jobs_accepted_total)")[0]["value"][1], "1")
