"""Restarts, outages, health, reflection, metrics and logs."""

import os
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any

import grpc

from live import api
from live.case import ServerTestCase
from live.problems import UNTIL_CANCELLED, check_plan, job_shop, seconds
from live.processes import eventually, query_sqlite

SMALL = job_shop(3)
HARD = job_shop(10)
ROOT = Path(__file__).parents[3]


class RecoveryTest(ServerTestCase):
    def test_after_a_kill_a_job_goes_on_from_its_saved_plan_and_time(self) -> None:
        name = self.serve().create(HARD, time_limit=UNTIL_CANCELLED)
        database = self.directory / "jobs.db"
        saved_plans = "SELECT checkpoint FROM ballast_outputs WHERE checkpoint IS NOT NULL"
        eventually(lambda: query_sqlite(database, saved_plans), interval=0.1)
        self.server.kill()
        saved = api.message_type("ballast.v1.Plan").FromString(
            query_sqlite(database, saved_plans)[0][0]
        )

        # Cancelled while it waits, it has no time to find a good plan afresh.
        client = self.serve("--workers=0")
        before = client.call("CancelJob", name=name).progress
        self.server.stop()
        client = self.serve()
        job = client.await_end(name)
        self.assertEqual((job.state, job.attempt_count), (api.CANCELLED, 2))
        check_plan(HARD, job.result)
        elapsed = job.result.search.elapsed
        self.assertGreater(elapsed.ToNanoseconds(), before.elapsed.ToNanoseconds())
        self.assertEqual(job.result.options.time_limit.seconds, 600)
        evaluated = client.call("EvaluatePlan", problem=HARD, plan=saved).result
        self.assertLess(job.result.robust_makespan, evaluated.robust_makespan * 1.002)  # Sampling.

    def test_a_resumed_job_has_only_the_time_that_it_had_left(self) -> None:
        name = self.serve("--workers=0").create(HARD, time_limit=seconds(3000))
        self.server.stop()
        progress = api.message_type("ballast.v1.Progress")(elapsed=seconds(2995))
        with closing(sqlite3.connect(self.directory / "jobs.db")) as database, database:
            database.execute("UPDATE ballast_jobs SET progress = ?", [progress.SerializeToString()])
        check_plan(HARD, self.serve().await_end(name).result)

    def test_sigterm_hands_back_even_the_job_of_an_open_solve(self) -> None:
        client = self.serve()
        stream = client.call("Solve", problem=HARD, options={"time_limit": UNTIL_CANCELLED})
        name = next(stream).job.name
        client.await_plan(name)
        self.server.stop()
        error = self.refused("UNAVAILABLE", lambda: stream)
        self.assertEqual(api.reason_of(error), "SHUTTING_DOWN")
        self.assertEqual([entry["job"] for entry in self.server.logged("job handed back")], [name])
        self.assertEqual(self.serve("--workers=0").call("GetJob", name=name).state, api.QUEUED)

    def test_a_job_whose_server_keeps_dying_fails_with_the_reason(self) -> None:
        name = self.serve("--max-attempts=2").create(HARD, time_limit=UNTIL_CANCELLED)
        for _ in range(2):
            eventually(lambda: self.server.logged("job started"))
            self.server.kill()
            client = self.serve("--max-attempts=2")
        job = client.await_end(name)
        self.assertEqual(job.state, api.FAILED)
        self.assertIn("in 2 attempts", job.failure)

    def test_a_dump_of_postgres_taken_while_serving_restores_the_jobs(self) -> None:
        postgres = self.start_postgres()
        self.store = postgres.uri
        name = self.serve("--workers=0").create(SMALL, iterations=20)
        dump = subprocess.check_output(["pg_dump", "--format=custom", postgres.uri])
        postgres.query("CREATE DATABASE restored")
        self.store += "&dbname=restored"
        subprocess.run(["pg_restore", f"--dbname={self.store}"], input=dump, check=True)
        check_plan(SMALL, self.serve().await_end(name).result)

    def test_a_copy_of_sqlite_taken_while_serving_restores_the_jobs(self) -> None:
        name = self.serve("--workers=0").create(SMALL, iterations=20)
        query_sqlite(self.directory / "jobs.db", f"VACUUM INTO '{self.directory}/backup.db'")
        self.store = f"sqlite:{self.directory}/backup.db"
        check_plan(SMALL, self.serve().await_end(name).result)

    def test_an_outage_makes_a_replica_unready_but_alive_and_leaks_no_password(self) -> None:
        postgres = self.start_postgres()
        self.store = postgres.uri + "&password=hunter2"
        client = self.serve("--lease=1", "--log-level=debug")
        postgres.crash()
        error = self.refused("UNAVAILABLE", lambda: client.create(SMALL))
        self.assertEqual(api.reason_of(error), "STORE_UNAVAILABLE")
        eventually(lambda: not client.is_serving(api.SCHEDULER))
        self.assertTrue(client.is_serving())
        postgres.start()
        eventually(lambda: client.is_serving(api.SCHEDULER))
        check_plan(SMALL, client.await_end(client.create(SMALL, iterations=20)).result)
        metrics = self.server.metrics()
        self.assertGreater(metrics["ballast_store_errors_total"], 0)
        self.assertNotIn("hunter2", self.server.log_text() + error.details() + str(metrics))


class OperationsTest(ServerTestCase):
    def test_a_second_server_refuses_a_port_or_a_file_that_is_in_use(self) -> None:
        first = self.start()
        elsewhere = f"--store=sqlite:{self.directory}/other.db"
        for store, flag, complaint in [
            (f"--store={self.store}", "--workers=1", "another server is using"),
            (elsewhere, f"--listen={first.address}", "cannot listen"),
            (elsewhere, f"--metrics-listen={first.metrics_address}", "metrics .* already in use"),
        ]:
            with self.assertRaisesRegex(ChildProcessError, f"(?s)exit status 1: .*{complaint}"):
                self.start(store, flag)

    def test_a_metrics_address_in_ipv6_is_refused_for_what_it_is(self) -> None:
        # The other two are what a machine without IPv6 says.
        with self.assertRaisesRegex(ChildProcessError, "without IPv6|Cannot assign|family"):
            self.start("--metrics-listen=[::1]:0")

    def test_an_old_connection_is_given_up_but_its_stream_goes_on(self) -> None:
        client = self.serve("--workers=0", "--max-connection-age=0.5")
        name = client.create(SMALL)
        watch = client.watch(name)
        next(watch)
        states: list[Any] = []
        client.channel.subscribe(states.append)
        eventually(lambda: grpc.ChannelConnectivity.IDLE in states)
        client.channel.unsubscribe(states.append)
        client.call("CancelJob", name=name)
        self.assertEqual(list(watch)[-1].state, api.CANCELLED)

    def test_reflection_describes_the_scheduler_and_health(self) -> None:
        package = "grpc.reflection.v1alpha"
        request = api.message_type(f"{package}.ServerReflectionRequest")
        ask = self.serve().channel.stream_stream(
            f"/{package}.ServerReflection/ServerReflectionInfo",
            request.SerializeToString,
            api.message_type(f"{package}.ServerReflectionResponse").FromString,
        )
        for service in (api.SCHEDULER, "grpc.health.v1.Health"):
            (answer,) = ask(iter([request(file_containing_symbol=service)]))
            self.assertTrue(answer.file_descriptor_response.file_descriptor_proto, service)

    def test_metrics_and_logs_follow_a_job(self) -> None:
        client = self.serve()
        name = client.create(SMALL, iterations=20)
        client.await_end(name)
        eventually(lambda: self.server.metrics()["ballast_job_run_seconds_count"] == 1)
        metrics = self.server.metrics()
        for series in [
            'ballast_calls_total{code="OK",method="CreateJob"}',
            'ballast_jobs_finished_total{outcome="plan_found",state="succeeded"}',
            "ballast_job_wait_seconds_count",
        ]:
            self.assertEqual(metrics[series], 1, series)
        for message in ("job accepted", "job started", "job ended"):
            self.assertEqual([entry["job"] for entry in self.server.logged(message)], [name])

    def test_the_deployment_and_the_manual_name_only_metrics_and_settings_that_exist(self) -> None:
        self.serve().call("ListJobs")
        exported = " ".join(self.server.metrics())
        usage = subprocess.check_output([os.environ["BALLASTD"], "--help"], text=True)
        manual = (ROOT / "docs/operations.md").read_text()
        deployment = "".join(p.read_text() for p in ROOT.glob("deploy/**/*.*") if p.is_file())
        for metric in set(re.findall(r"\bballast_[a-z_]+", deployment)):
            self.assertIn(metric, exported)
        for variable in set(re.findall(r"\bBALLAST_[A-Z_]+", deployment)):
            self.assertIn(variable, usage)
        for flag in set(re.findall(r"--[a-z-]+", usage)) - {"--help", "--version"}:
            self.assertIn(f"`{flag}`", manual)
