"""Programs written for a release, and stores written by it, work with this build."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from google.protobuf import json_format  # type: ignore[import]
from live import api
from live.case import ServerTestCase
from live.problems import check_plan
from record import read_jobs, serving
from surface import RELEASES, ROOT, api_facts, describe_api, program_facts

EVERY_RELEASE = sorted(RELEASES.iterdir())


def known_part(value: Any, released: Any) -> Any:
    """`value` without the JSON fields that have been added since `released` was written."""
    if isinstance(value, dict) and isinstance(released, dict):
        return {key: known_part(value[key], released[key]) for key in released if key in value}
    if isinstance(value, list) and isinstance(released, list) and len(value) == len(released):
        return list(map(known_part, value, released))
    return value


class SurfaceTest(ServerTestCase):
    def test_the_api_has_all_that_was_released(self) -> None:
        current = api_facts(describe_api())
        for release in EVERY_RELEASE:
            with self.subTest(release.name):
                released = api_facts((release / "api.binpb").read_bytes())
                self.assertEqual(sorted(released - current), [])

    def test_the_programs_have_every_flag_column_and_metric_that_was_released(self) -> None:
        current = program_facts()
        for release in EVERY_RELEASE:
            with self.subTest(release.name):
                released = set((release / "programs.txt").read_text().splitlines())
                self.assertEqual(sorted(released - current), [])

    def lost_by_edit(self, file: str, old: str, new: str) -> set[str]:
        protos = shutil.copytree(ROOT / "proto", self.directory / "proto", dirs_exist_ok=True)
        path = protos / "ballast/v1" / file
        self.assertIn(old, path.read_text())
        path.write_text(path.read_text().replace(old, new, 1))
        released = (RELEASES / "1.0/api.binpb").read_bytes()
        return api_facts(released) - api_facts(describe_api(protos))

    def test_each_kind_of_breaking_change_is_caught(self) -> None:
        for edit in (
            ("plan.proto", "double delay = 4;", ""),
            ("plan.proto", "double delay = 4;", "double wait = 4;"),
            ("plan.proto", "double delay = 4;", "double delay = 44;"),
            ("plan.proto", "double delay = 4;", "float delay = 4;"),
            ("plan.proto", "double delay = 4;", "repeated double delay = 4;"),
            ("plan.proto", "double delay = 4;", "oneof time { double delay = 4; }"),
            ("plan.proto", "double delay = 4;", 'double delay = 4 [json_name = "wait"];'),
            ("plan.proto", "KIND_AFTER_FINISH = 2", "KIND_AFTER_END = 2"),
            ("plan.proto", "KIND_AFTER_FINISH = 2", "KIND_AFTER_FINISH = 22"),
            ("plan.proto", '"PlanProto"', '"Plans"'),
            ("plan.proto", 'java_package = "ballast.v1"', 'java_package = "org.ballast"'),
            ("scheduler_service.proto", "import public", "import"),
            ("problem.proto", "optional double max_lag", "double max_lag"),
            ("problem.proto", "map<string, int32> demands", "map<string, double> demands"),
            ("scheduler_service.proto", "rpc GetJob(", "rpc ReadJob("),
            ("scheduler_service.proto", "(stream SolveResponse)", "(SolveResponse)"),
        ):
            with self.subTest(edit):
                self.assertNotEqual(self.lost_by_edit(*edit), set())

    def test_an_addition_is_allowed(self) -> None:
        additions = {"double delay = 4;": "bool firm = 99;", "KIND_AFTER_START = 1;": "KIND_X = 9;"}
        for old, added in additions.items():
            self.assertEqual(self.lost_by_edit("plan.proto", old, old + added), set())


class StoreTest(ServerTestCase):
    def test_every_released_sqlite_store_opens_whole(self) -> None:
        for release in EVERY_RELEASE:
            with self.subTest(release.name):
                copy = shutil.copyfile(release / "sqlite.db", self.directory / release.name)
                self.check_store(f"sqlite:{copy}", release / "sqlite_jobs.jsonl")

    def test_every_released_postgres_store_opens_whole(self) -> None:
        for release in EVERY_RELEASE:
            with self.subTest(release.name):
                uri = self.start_postgres().uri
                restore = ["pg_restore", "--exit-on-error", f"--dbname={uri}"]
                subprocess.run([*restore, str(release / "postgres.dump")], check=True)
                self.check_store(uri, release / "postgres_jobs.jsonl")

    def check_store(self, store: str, listing: Path) -> None:
        rows = [json.loads(line) for line in listing.read_text().splitlines()]
        with serving(store, "--workers=0") as (_, clients):
            for tenant, client in clients.items():
                released = [row["job"] for row in rows if row["tenant"] == tenant]
                self.assertEqual(known_part(read_jobs(client), released), released)

        # One had not started, and the other was interrupted by the server's stop.
        waiting, interrupted = (row["job"] for row in rows if row["job"]["state"] == "STATE_QUEUED")
        with serving(store, "--workers=2") as (_, clients):
            again = json_format.ParseDict(waiting, api.message_type("ballast.v1.Job")())
            repeated = clients["north"].call("CreateJob", job=again, request_id="waiting")
            self.assertEqual(repeated.name, waiting["name"])
            for tenant, job, attempts in (("north", waiting, 1), ("south", interrupted, 2)):
                ended = clients[tenant].await_end(job["name"])
                self.assertEqual((ended.state, ended.attempt_count), (api.SUCCEEDED, attempts))
                check_plan(job["problem"], ended.result)
