"""The HTML report, as headless Chromium lays it out."""

import json
import os
import re
import shutil
import subprocess
import urllib.parse
from pathlib import Path

from programs import EXAMPLES, INFEASIBLE, QUICK, Json, ProgramTest

CHROMIUM = (
    "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
    "--disable-background-networking --disable-component-update --allow-file-access-from-files"
).split() + (["--no-sandbox"] if os.geteuid() == 0 else [])

MARKUP = "<script>alert(1)</script></title>\"'><img src=x onerror=alert(1)>&amp;"


class ReportTest(ProgramTest):
    def render(self, problem: Json, status: int = 0) -> tuple[Json, list[Json]]:
        """Returns the result, and what the report shows on a phone and on a desktop."""
        path = self.write("problem.json", problem)
        result = self.ballast_json("solve", path, *QUICK, "--report", "report.html", status=status)
        probe = shutil.copy(Path(__file__).with_name("report_probe.html"), self.folder)
        profile = f"--user-data-dir={self.folder}/profile"
        command = [*CHROMIUM, profile, "--dump-dom", f"file://{probe}"]
        dom = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        [encoded] = re.findall(r"<body>(.*)</body>", dom)
        views: list[Json] = json.loads(urllib.parse.unquote(encoded))
        self.assertEqual(len(views), 2)
        for view in views:
            self.assertEqual(view["activeElements"], 0)
            self.assertEqual(view["overflow"], 0)
            self.assertGreaterEqual(view["smallestFont"], 11)
            self.assertNotRegex(view["text"], r"\b(nan|inf)\b")
        return result, views

    def test_draws_the_plan_to_scale_and_keeps_names_as_text(self) -> None:
        problem = json.loads((EXAMPLES / "concrete_pour.json").read_text())
        problem["name"] = problem["timeUnit"] = MARKUP
        problem["activities"][0]["name"] = problem["resources"][0]["name"] = MARKUP
        problem["activities"][2]["latestStart"] = 14
        result, views = self.render(problem)

        names = {a["id"]: f"{a['id']} {a['name']}" for a in problem["activities"]}
        for view in views:
            self.assertEqual(view["title"], MARKUP)
            self.assertIn("finishes within", view["answer"])
            self.assertEqual(
                ", ".join(view["sections"]),
                "Finish date, What drives the date, Schedule, Machines, Resource use, "
                "The order of work, Held back to protect lags, Lags at risk, About this run, "
                "The search",
            )
            self.assertGreater(view["lagMarks"], 0)
            bars = dict(zip(view["names"], view["bars"]))
            for activity in result["activities"]:
                times = (activity["nominalStart"], activity["nominalFinish"])
                for drawn, time in zip(bars[names[activity["id"]]], times):
                    self.assertAlmostEqual(drawn, time / float(view["axisEnd"]), delta=0.01)

    def test_a_thousand_activities_fit_a_few_screens(self) -> None:
        duration = {"uniform": {"min": 1, "max": 3}}
        activities = [{"id": f"a{i}", "duration": duration} for i in range(1000)]
        links = [{"predecessor": f"a{i - 20}", "successor": f"a{i}"} for i in range(20, 1000)]
        for view in self.render({"activities": activities, "links": links})[1]:
            # Twenty headings that hold them all, and the 25 activities to watch.
            self.assertEqual((len(view["names"]), view["allRows"]), (45, 1000))
            self.assertLess(view["height"], 4000)

    def test_a_dated_project_opens_with_its_milestones_and_shades_time_off(self) -> None:
        week = [{"days": ["MONDAY", "TUESDAY", "WEDNESDAY"], "hours": ["07:00-15:00"]}]
        work = {"duration": {"uniform": {"min": 20, "max": 40}}, "calendar": "site"}
        problem = {
            "timeUnit": "hours",
            "startDate": "2027-03-01T07:00",
            "calendars": [{"id": "site", "week": week}],
            "activities": [
                work | {"id": "1", "name": "Dig", "wbs": f"Site / {MARKUP}"},
                work | {"id": "2", "name": "Dig", "wbs": "Site / East", "due": 1},
                {"id": "3", "name": "Handover"},
            ],
            "links": [{"predecessor": str(i), "successor": str(i + 1)} for i in (1, 2)],
        }
        for view in self.render(problem)[1]:
            self.assertRegex(view["answer"], r"finishes by \w+ \d+ Mar 2027 \d\d:\d\d")
            self.assertEqual(view["sections"][:2], ["Due dates", "Milestones"])
            self.assertEqual(
                view["names"],
                ["Site (2)", f"{MARKUP} (1)", "1 Dig", "East (1)", "2 Dig", "3 Handover"],
            )
            self.assertEqual(view["shaded"], 2)

    def test_an_infeasible_result_shows_its_conflict(self) -> None:
        result, views = self.render(INFEASIBLE, status=3)
        for view in views:
            self.assertEqual(view["sections"], ["The conflict", "Remedies"])
            self.assertIn(result["conflict"]["description"], view["text"])
            self.assertIn('Raise the capacity of "crane" by 1, to 2.', view["text"])
            self.assertEqual(view["text"].lower().count("raise the capacity"), 1)
