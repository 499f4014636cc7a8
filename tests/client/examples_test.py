"""Everything in examples/ works as its README says."""

import shutil
import subprocess
import sys
from xml.etree import ElementTree

from programs import BIN, EXAMPLES, QUICK, ROOT, ProgramTest


class ExamplesTest(ProgramTest):
    def test_every_project_is_valid_and_gets_a_plan(self) -> None:
        projects = [path for path in EXAMPLES.iterdir() if path.suffix in (".json", ".csv", ".txt")]
        self.assertGreaterEqual(len(projects), 11)
        for project in projects:
            with self.subTest(project.name):
                self.assertEqual(self.ballast_json("validate", project)["warnings"], [])
                self.assertIn("This plan finishes", self.ballast("solve", project, *QUICK)[0])

    def test_the_task_table_describes_the_same_work_as_the_json(self) -> None:
        table = self.ballast_json("convert", EXAMPLES / "shutdown.csv")
        project = self.ballast_json("convert", EXAMPLES / "shutdown.json")
        self.assertEqual(table["activities"], project["activities"])
        default = {"type": "LINK_TYPE_FINISH_TO_START"}
        self.assertEqual(table["links"], [default | link for link in project["links"]])

    def test_replanning_keeps_the_past_and_fits_in_new_work(self) -> None:
        plan = self.write("p.json", self.ballast_json("solve", EXAMPLES / "shutdown.json", *QUICK))
        later = EXAMPLES / "shutdown_hour_30.json"
        result = self.ballast_json("solve", later, "--start-from", plan, *QUICK)
        starts = {activity["id"]: activity["nominalStart"] for activity in result["activities"]}
        self.assertEqual(starts["purge"], 11)
        self.assertGreater(starts["hx-flange"], 30)

    def test_the_shop_is_replanned_around_its_broken_lathe(self) -> None:
        flags = ("--objective", "tardiness", *QUICK)
        morning = self.ballast_json("solve", EXAMPLES / "machine_shop.csv", *flags)
        later = EXAMPLES / "machine_shop_breakdown.csv"
        plan = self.write("p.json", morning)
        result = self.ballast_json("solve", later, "--start-from", plan, *flags)
        on_lathe = [
            activity
            for activity in result["activities"]
            if activity["id"].endswith(".20")
            and result["plan"]["modes"].get(activity["id"], "Lathe 1") == "Lathe 1"
        ]
        now, mended = 280, 720
        finishes = [activity["nominalFinish"] for activity in on_lathe]
        self.assertEqual([time for time in finishes if now < time <= mended], [])
        self.assertGreater(max(finishes), mended)

    def test_the_demo_solves_two_projects_and_cleans_up(self) -> None:
        environment = self.environment | {"TMPDIR": str(self.folder)}
        demo = [str(EXAMPLES / "demo.sh"), str(BIN), "1"]
        output = subprocess.check_output(demo, env=environment, text=True)
        self.assertEqual(output.count("finishes within"), 2)
        self.assertEqual(list(self.folder.iterdir()), [])

    def run_python(self, example: str, *arguments: str) -> str:
        """Runs it on generated stubs."""
        subprocess.check_call(
            [
                "protoc",
                f"--proto_path={ROOT}/proto",
                f"--python_out={self.folder}",
                f"--grpc_python_out={self.folder}",
                f"--plugin=protoc-gen-grpc_python={shutil.which('grpc_python_plugin')}",
                *map(str, ROOT.glob("proto/ballast/v1/*.proto")),
            ]
        )
        return subprocess.check_output(
            [sys.executable, str(EXAMPLES / "python" / example), *arguments],
            env=self.environment | {"PYTHONPATH": str(self.folder)},
            text=True,
        )

    def test_the_python_example_solves_a_problem(self) -> None:
        output = self.run_python("solve.py", self.serve().address)
        self.assertRegex(output, r"Finishes within \d+\.\d hours.*\n\w+ waits for \w+")

    def test_the_python_chart_needs_only_a_result(self) -> None:
        result = self.ballast_json("solve", EXAMPLES / "machine_shop.csv", *QUICK)
        chart = self.run_python("machine_chart.py", str(self.write("result.json", result)))
        svg = ElementTree.fromstring(chart)
        titles = [title.text or "" for title in svg.iterfind(".//{*}title")]
        work = [title for title in titles if not title.startswith("Change over")]
        self.assertCountEqual(work, [activity["id"] for activity in result["activities"]])
        self.assertGreater(len(titles), len(work))

    def test_the_python_job_shop_stops_its_search_and_carries_out_the_plan(self) -> None:
        shop = str(EXAMPLES / "job_shop.txt")
        output = self.run_python("run_job_shop.py", self.serve().address, shop, "0")
        self.assertRegex(output, r"(?s)a plan of about \d+.*Certified: done by \d+.*forecast")
        self.assertEqual(output.count("  start "), 100)
        self.assertIn("100 of 100 operations are done", output)

    def test_the_python_shop_gets_through_its_day_under_either_policy(self) -> None:
        address = self.serve().address
        for policy in ("order", "dispatch"):
            with self.subTest(policy):
                output = self.run_python("run_shop.py", address, policy)
                self.assertEqual(output.count("  start "), 15)
                self.assertRegex(output, "clean the booth for (black|white)")
                self.assertIn("Forecast: done by", output)
                self.assertIn("15 of 15 steps are done", output)
