"""The calls of the service, as a client sees them."""

import json
from typing import Any

import grpc
from live import api
from live.case import ServerTestCase
from live.problems import UNTIL_CANCELLED, check_plan, job_shop, seconds
from live.processes import eventually

SMALL = job_shop(3)
HARD = job_shop(10)


def labelled_shop() -> dict[str, Any]:
    """A problem whose result takes 6 MB."""
    shop = job_shop(10)
    for activity in shop["activities"]:
        activity["labels"] = {f"note{i}": "x" * 1000 for i in range(60)}
    return shop


class CallsTest(ServerTestCase):
    def test_solve_streams_the_name_then_progress_then_the_result(self) -> None:
        stream = self.serve().call("Solve", problem=HARD, options={"time_limit": UNTIL_CANCELLED})
        first = next(stream).job
        self.assertEqual((first.state, first.problem_name), (api.QUEUED, "Shop 1"))
        next(r for r in stream if r.job.progress.HasField("robust_makespan"))
        self.connect(self.server.address).call("CancelJob", name=first.name)
        *others, last = [response.job for response in stream]
        self.assertFalse(any(job.HasField("result") for job in others))
        self.assertEqual(last.state, api.CANCELLED)
        check_plan(HARD, last.result)

    def test_bad_input_has_a_violation_and_a_finding_for_each_error(self) -> None:
        client = self.serve()
        for name in ("a", "\u00e9" * 100):
            activities = [{"id": f"{name}{i}", "earliest_start": -1} for i in range(40)]
            with self.assertRaises(grpc.RpcError) as caught:
                client.create({"activities": activities})
            self.assertEqual(caught.exception.code(), grpc.StatusCode.INVALID_ARGUMENT)
            [request] = api.details_of(caught.exception, "google.rpc.BadRequest")
            fields = [violation.field for violation in request.field_violations]
            self.assertEqual(fields[:2], [f"activities[{i}].earliest_start" for i in (0, 1)])
            findings = api.details_of(caught.exception, "ballast.v1.Finding")
            self.assertEqual([finding.field for finding in findings], fields)
            self.assertEqual(findings[1].activities, [f"{name}1"])

    def test_results_are_compared_and_rendered(self) -> None:
        client = self.serve()
        jobs = [client.create(HARD, iterations=steps) for steps in (1, 99)]
        before, after = (client.await_end(job).result for job in jobs)
        answer = client.call("CompareResults", before=before, after=after, report_title="Two")
        self.assertEqual(answer.comparison.robust_makespan.after, after.robust_makespan)
        self.assertIn("Two", answer.report)
        page = client.call("RenderReport", problem=HARD, result=after).content.decode()
        self.assertIn("<h2>Machines", page)

    def test_several_jobs_at_once_each_get_their_own_plan(self) -> None:
        client = self.serve()
        shops = [job_shop(4, seed) for seed in range(6)]
        streams = [client.call("Solve", problem=s, options={"iterations": 50}) for s in shops]
        for shop, stream in zip(shops, streams):
            job = list(stream)[-1].job
            self.assertEqual((job.state, job.problem_name), (api.SUCCEEDED, shop["name"]))
            check_plan(shop, job.result)

    def test_a_seed_and_iterations_give_the_same_plan_again(self) -> None:
        client = self.serve()
        names = [client.create(HARD, iterations=200, seed=5) for _ in range(2)]
        first, second = (client.await_end(name).result for name in names)
        self.assertEqual(first.plan, second.plan)

    def test_two_watchers_get_the_result_though_a_third_never_reads(self) -> None:
        client = self.serve()
        labelled = labelled_shop()  # So that the third's window and socket really do fill.
        name = client.create(labelled, time_limit=UNTIL_CANCELLED)
        stuck = self.connect(self.server.address).call("WatchJob", name=name)
        watchers = [client.watch(name), client.watch(name)]
        for watcher in watchers:
            next(job for job in watcher if job.progress.HasField("robust_makespan"))
        client.call("CancelJob", name=name)
        first, second = (list(watcher)[-1] for watcher in watchers)
        self.assertEqual(first.result.plan, second.result.plan)
        check_plan(labelled, first.result)
        self.server.stop()
        stuck.cancel()

    def test_watchers_share_one_copy_of_a_result(self) -> None:
        client = self.serve()
        name = client.create(labelled_shop(), time_limit=UNTIL_CANCELLED)
        client.await_plan(name)
        idle_reader = self.connect(self.server.address)
        streams = [idle_reader.call("WatchJob", name=name) for _ in range(200)]
        eventually(lambda: self.server.metrics()["ballast_watchers"] == len(streams))
        before = self.server.resident_mib()
        client.call("CancelJob", name=name)
        client.await_end(name)  # The last watcher to be told.
        self.assertLess(self.server.resident_mib() - before, 600)  # Copies would take 1,200.
        for stream in streams:
            stream.cancel()

    def test_a_deadline_ends_the_search_in_time_to_answer(self) -> None:
        options = {"time_limit": UNTIL_CANCELLED}
        stream = self.serve().call("Solve", timeout=4, problem=HARD, options=options)
        check_plan(HARD, list(stream)[-1].job.result)

    def test_dropping_a_solve_discards_its_job_but_dropping_a_watch_does_not(self) -> None:
        client = self.serve()
        kept = client.create(HARD, time_limit=UNTIL_CANCELLED)
        client.await_plan(kept)
        stream = client.call("Solve", problem=HARD, options={"time_limit": UNTIL_CANCELLED})
        client.await_plan(next(stream).job.name)
        stream.cancel()
        eventually(lambda: self.server.metrics()["ballast_workers_busy"] == 1)
        self.assertEqual([job.name for job in client.call("ListJobs").jobs], [kept])
        eventually(lambda: self.server.metrics()["ballast_watchers"] == 0)

    def test_a_problem_can_be_imported_validated_solved_and_its_plan_evaluated(self) -> None:
        client = self.serve()
        problem = client.call("ImportProblem", content=json.dumps(SMALL).encode()).problem
        self.assertEqual(list(client.call("ValidateProblem", problem=problem).errors), [])
        solved = client.await_end(client.create(problem, iterations=20)).result
        evaluated = client.call("EvaluatePlan", problem=problem, plan=solved.plan).result
        self.refused("INVALID_ARGUMENT", lambda: client.call("EvaluatePlan", problem=problem))
        self.assertAlmostEqual(evaluated.robust_makespan / solved.robust_makespan, 1, delta=0.02)

    def test_bad_requests_name_the_field_and_leave_the_server_working(self) -> None:
        client = self.serve()
        job = {"problem": SMALL}
        requests: list[tuple[str, dict[str, Any], str]] = [
            ("Solve", {}, "problem"),
            ("Solve", {"problem": SMALL, "options": {"risk": 2}}, "risk"),
            ("CreateJob", {"job": job, "request_id": "a\0b"}, "request_id"),
            ("ConsultPlan", {"problem": SMALL}, "plan"),
            ("ConsultPlan", {"problem": SMALL, "plan": {"priorities": ["?"]}}, "priorities[0]"),
            ("GetJob", {"name": "jobs/\0"}, "name"),
            ("GetJob", {"name": "jobs/a", "view": 9}, "view"),
            ("WatchJob", {"name": "a"}, "name"),
            ("ListJobs", {"page_size": -1}, "page_size"),
            ("ListJobs", {"page_token": "?"}, "page_token"),
            ("ListJobs", {"states": [99]}, "states"),
            ("ListJobs", {"labels": {"a": "\0"}}, 'labels["a"]'),
            ("Solve", {"problem": SMALL, "labels": {"a=b": ""}}, 'labels["a=b"]'),
            ("CreateJob", {"job": {**job, "labels": {"a": "\n"}}}, 'job.labels["a"]'),
        ]
        for method, fields, field in requests:
            error = self.refused("INVALID_ARGUMENT", lambda: client.call(method, **fields))
            self.assertIn(field, error.details())
        send_bytes = client.channel.unary_unary(f"/{api.SCHEDULER}/GetJob")
        self.refused("INVALID_ARGUMENT", lambda: send_bytes(b"\x0a\x01\xff"))
        check_plan(SMALL, client.await_end(client.create(SMALL, iterations=20)).result)

    def test_jobs_of_either_call_are_found_by_label_and_state(self) -> None:
        client = self.serve("--workers=0")
        north = {"site": "north"}
        created = client.call("CreateJob", job={"problem": SMALL, "labels": north}, request_id="r")
        stream = client.call("Solve", problem=SMALL, labels=north)
        solving = next(stream).job
        client.create(SMALL)
        client.call("CancelJob", name=created.name)
        found = client.call("ListJobs", labels=north).jobs
        self.assertEqual([job.request_id for job in found], ["", "r"])
        found = client.call("ListJobs", labels=north, states=[api.QUEUED]).jobs
        self.assertEqual([job.name for job in found], [solving.name])
        stream.cancel()

    def test_a_long_error_keeps_its_code(self) -> None:
        client = self.serve()
        twins = {"activities": [{"id": "é" * 100 + str(i // 2)} for i in range(400)]}
        self.refused("INVALID_ARGUMENT", lambda: client.create(twins))


class LimitsTest(ServerTestCase):
    def test_a_full_queue_refuses_jobs_until_there_is_room(self) -> None:
        client = self.serve("--workers=0", "--max-queued-jobs=1")
        name = client.create(SMALL)
        error = self.refused("RESOURCE_EXHAUSTED", lambda: client.create(SMALL))
        self.assertEqual(api.reason_of(error), "QUEUE_FULL")
        cancelled = client.call("CancelJob", name=name)
        self.assertEqual((cancelled.state, cancelled.HasField("result")), (api.CANCELLED, False))
        client.create(SMALL)

    def test_watchers_messages_and_problems_past_their_limits_are_refused(self) -> None:
        flags = ["--max-watchers=1", "--max-message-bytes=20000", "--max-activities=99"]
        client = self.serve("--workers=0", *flags)
        name = client.create(SMALL)
        watcher = client.watch(name)
        next(watcher)
        error = self.refused("RESOURCE_EXHAUSTED", lambda: client.call("WatchJob", name=name))
        self.assertEqual(api.reason_of(error), "TOO_MANY_WATCHERS")
        self.refused("RESOURCE_EXHAUSTED", lambda: client.create({"name": "x" * 20000}))
        self.assertIn("99", self.refused("INVALID_ARGUMENT", lambda: client.create(HARD)).details())

    def test_a_job_gets_no_more_threads_or_time_than_the_caps_and_is_told_so(self) -> None:
        client = self.serve("--max-job-threads=1", "--max-job-time=0.2")
        result = client.await_end(client.create(HARD, threads=8, time_limit=seconds(600))).result
        self.assertEqual(result.options.threads, 1)
        self.assertEqual(sum("The server lowered" in warning for warning in result.warnings), 2)

    def test_a_job_is_fitted_to_the_memory_limit_or_refused(self) -> None:
        client = self.serve("--max-job-threads=64", f"--max-job-bytes={64 << 20}")
        result = client.await_end(client.create(SMALL, threads=64, iterations=1)).result
        self.assertLess(result.options.threads, 64)
        self.assertIn("memory limit of 64 MiB", " ".join(result.warnings))
        large = {"activities": [{"id": f"a{i}"} for i in range(20_000)]}
        error = self.refused("INVALID_ARGUMENT", lambda: client.create(large))
        self.assertIn("the limit for one job is 64 MiB", error.details())

    def test_an_ended_job_expires(self) -> None:
        client = self.serve("--workers=0", "--retention=1")
        client.call("CancelJob", name=client.create(SMALL))
        eventually(lambda: not client.call("ListJobs").jobs)
