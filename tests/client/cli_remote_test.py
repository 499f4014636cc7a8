"""The commands that talk to a ballastd."""

import json
import re
import signal
import subprocess
from pathlib import Path

from programs import ENDLESS, EXAMPLES, INFEASIBLE, QUICK, ProgramTest

SHUTDOWN = EXAMPLES / "shutdown.json"
TOKEN = "a-token-for-these-tests-0123456789"


class JobTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.server = self.serve()
        self.at = ("--server", self.server.address)

    def test_a_job_is_submitted_watched_read_listed_and_deleted(self) -> None:
        name = self.ballast("submit", SHUTDOWN, *QUICK, "--priority", "-3", *self.at)[0].strip()
        result = self.ballast_json("watch", name, *self.at)
        self.assertEqual(result["plan"], self.ballast_json("solve", SHUTDOWN, *QUICK)["plan"])

        job = self.ballast_json("get", name.removeprefix("jobs/"), *self.at)
        self.assertEqual((job["result"], job["priority"]), (result, -3))
        summary = self.ballast("get", name, "--report", "r.html", *self.at)[0]
        self.assertIn("finishes within", summary)
        self.assertIn("Replace trays", (self.folder / "r.html").read_text())
        self.assertRegex(self.ballast("list", *self.at)[0], f"{name} +succeeded .* Distillation")

        self.ballast("delete", name, *self.at)
        self.assertEqual(self.ballast_json("list", *self.at)["jobs"], [])
        self.ballast("get", name, *self.at, status=1)

    def test_jobs_are_found_by_label_and_state_and_a_request_id_makes_one_job(self) -> None:
        submit = ("submit", SHUTDOWN, *QUICK, "--label", "site=a=b", "--request-id", "r1", *self.at)
        done = self.ballast_json(*submit)
        self.assertEqual((done["labels"], done["requestId"]), ({"site": "a=b"}, "r1"))
        self.assertEqual(self.ballast_json(*submit)["name"], done["name"])
        self.ballast("solve", SHUTDOWN, *QUICK, "--label", "site=c", *self.at)
        self.ballast("watch", done["name"], *self.at)
        self.ballast("submit", *ENDLESS, "--label", "site=a=b", "--label", "week=2", *self.at)

        def listed(*filters: str) -> list[str]:
            rows = self.ballast("list", *filters, *self.at)[0].splitlines()[1:]
            return ["[" + row.partition("[")[2] for row in rows]

        self.assertEqual(listed("--label", "site=a=b"), ["[site=a=b, week=2]", "[site=a=b]"])
        self.assertEqual(listed("--state", "Succeeded,failed"), ["[site=c]", "[site=a=b]"])
        for flag in ("--label", "--state"):
            self.assertIn("done", self.ballast("list", flag, "done", *self.at, status=2)[1])

    def test_submit_and_watch_give_what_solve_does_from_one_job(self) -> None:
        site = EXAMPLES / "pump_station"
        ranges = (site / "ranges.csv").read_text() + "ZZ9,pert,90%,100%,120%\n"
        (self.folder / "ranges.csv").write_text(ranges)
        files = (site / "site.xer", "--estimates", "ranges.csv", "--allow-unmatched")
        request = (*files, *QUICK, *self.at)

        def shown(*command: str | Path) -> list[str]:
            output, errors = self.ballast(*command, "--report", "r.html", "--schedule", "s.csv")
            texts = [output, *((self.folder / name).read_text() for name in ("r.html", "s.csv"))]
            self.assertIn('"ZZ9" in row', errors)
            searching = r"after [\d.]+ s|<h2>The search.*"
            return [re.sub(searching, "", text, flags=re.DOTALL) for text in texts]

        summary, report, schedule = solved = shown("solve", *request)
        self.assertEqual(len(self.ballast_json("list", *self.at)["jobs"]), 1)
        name = self.ballast("submit", *request)[0].strip()
        self.assertEqual(shown("watch", name, *self.at), solved)
        for words in ("as in P6", "One more unit", "match no activity"):
            self.assertIn(words, report)
        self.assertIn("CIVIL=0.5", schedule)

    def test_watch_exits_with_the_outcome(self) -> None:
        name = self.ballast_json("submit", self.write("p.json", INFEASIBLE), *self.at)["name"]
        self.assertIn("No schedule", self.ballast("watch", name, *self.at, status=3)[0])

    def test_watch_follows_a_job_through_a_restart_until_it_is_cancelled(self) -> None:
        name = self.ballast_json("submit", *ENDLESS, *self.at)["name"]
        watch = self.spawn("watch", name, "--output", "json", *self.at)
        self.read_until(watch, "finish")
        errors = self.ballast("get", name, "--report", "r.html", *self.at, status=1)[1]
        self.assertIn("no result", errors)

        self.server.stop(signal.SIGTERM)
        self.read_until(watch, "reconnecting")
        self.server.start()
        self.read_until(watch, "finish")

        job = self.ballast_json("cancel", name, *self.at)
        self.assertEqual(job["state"], "STATE_CANCELLED")
        self.assertEqual(json.loads(watch.communicate()[0]), job["result"])
        self.assertEqual(watch.returncode, 0)

    def test_a_server_that_has_gone_exits_with_1(self) -> None:
        self.server.stop()
        self.assertIn(self.server.address, self.ballast("list", *self.at, status=1)[1])


class CredentialsTest(ProgramTest):
    def certify(self, name: str) -> None:
        """Writes a self-signed NAME.pem and its NAME.key."""
        command = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "
            f"-subj /CN={name} -addext subjectAltName=IP:127.0.0.1 "
            f"-keyout {name}.key -out {name}.pem"
        )
        subprocess.run(command.split(), cwd=self.folder, check=True, capture_output=True)

    def test_a_token_comes_from_a_file_or_the_environment(self) -> None:
        (self.folder / "tokens").write_text(f"planning {TOKEN}\n")
        (self.folder / "token").write_text(f"\ufeff{TOKEN}\r\n")
        at = ("--server", self.serve("--tokens-file", self.folder / "tokens").address)
        self.assertIn("token", self.ballast("list", *at, status=1)[1])
        self.ballast("solve", SHUTDOWN, *QUICK, *at, "--token-file", "token")
        self.environment["BALLAST_TOKEN"] = TOKEN
        self.ballast("list", *at)

    def test_mutual_tls_needs_trust_both_ways(self) -> None:
        self.certify("server")
        self.certify("client")
        server = self.serve(
            f"--tls-cert={self.folder}/server.pem",
            f"--tls-key={self.folder}/server.key",
            f"--tls-client-ca={self.folder}/client.pem",
        )
        command = ("list", "--server", server.address)
        identity = ("--tls-cert", "client.pem", "--tls-key", "client.key")
        self.ballast(*command, "--tls-ca", "server.pem", *identity)
        anonymous = self.spawn(*command, "--tls-ca", "server.pem")
        distrustful = self.spawn(*command, "--tls-ca", "client.pem", *identity)
        self.assertEqual((anonymous.wait(), distrustful.wait()), (1, 1))
