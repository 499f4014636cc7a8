"""The commands that need no server."""

import csv
import json
import os
import pty
import re
import signal
import zipfile
from pathlib import Path

from programs import ENDLESS, EXAMPLES, INFEASIBLE, QUICK, Json, ProgramTest

SHUTDOWN = EXAMPLES / "shutdown.json"
JOB_SHOP = EXAMPLES / "job_shop.txt"


class SolveTest(ProgramTest):
    def test_it_searches_on_the_cores_that_it_may_use(self) -> None:
        def threads() -> int:
            result = self.ballast_json("solve", SHUTDOWN, "--iterations", "1")
            return int(result["options"]["threads"])

        cores = os.sched_getaffinity(0)
        self.assertIn(threads(), range(1, len(cores) + 1))
        self.addCleanup(os.sched_setaffinity, 0, cores)
        os.sched_setaffinity(0, {min(cores)})
        self.assertEqual(threads(), 1)

    def test_flags_reach_the_solver_and_no_file_is_left(self) -> None:
        flags = "--risk 20% --lag-risk 0 --threads 2 --bound Any-Correlation --time-limit 60.5"
        result = self.ballast_json("solve", JOB_SHOP, "--cv", "0.1", *QUICK, *flags.split())
        expected = {"risk": 0.2, "lagRisk": 0, "seed": "1", "timeLimit": "60.500s"}
        self.assertEqual({key: result["options"][key] for key in expected}, expected)
        self.assertEqual(result["robustMakespan"], result["bounds"]["anyCorrelation"])
        self.assertEqual(result["lagRisk"]["upper"], 0)  # Printed although it is zero.
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_time_limit_may_have_a_unit(self) -> None:
        result = self.ballast_json("solve", SHUTDOWN, *QUICK, "--time-limit", "1.5m")
        self.assertEqual(result["options"]["timeLimit"], "90s")

    def test_the_deadline_flag_replaces_the_files(self) -> None:
        activity = {"id": "a", "duration": {"uniform": {"min": 0, "max": 10}}}
        problem = self.write("p.json", {"deadline": 9, "activities": [activity]})
        result = self.ballast_json("solve", problem, "--deadline", "2.5", *QUICK)
        self.assertAlmostEqual(result["makespan"]["deadlineProbability"], 0.25, delta=0.01)

    def test_a_re_plan_keeps_the_earlier_objective_unless_another_is_asked_for(self) -> None:
        first = self.ballast_json("solve", SHUTDOWN, "--objective", "tardiness", *QUICK)
        again = ("solve", SHUTDOWN, "--start-from", self.write("first.json", first), *QUICK)
        kept, asked = self.ballast_json(*again), self.ballast_json(*again, "--objective=makespan")
        self.assertEqual(kept["options"]["objective"], "OBJECTIVE_TARDINESS")
        self.assertEqual(asked["options"]["objective"], "OBJECTIVE_MAKESPAN")

    def test_nothing_starts_before_the_time_now(self) -> None:
        problem = self.write("p.json", {"activities": [{"id": "a", "duration": {"fixed": 2}}]})
        result = self.ballast_json("solve", problem, "--now", "5", *QUICK)
        self.assertEqual(result["robustMakespan"], 7)

    def test_a_note_on_the_file_is_in_the_json_but_is_no_warning_in_the_report(self) -> None:
        table = self.folder / "t.csv"
        table.write_text("ID,Duration,Predecessors,Customer\na,1,,Acme\nb,2,a,Bolt\n")
        result = self.ballast_json("solve", table, "--report", "r.html", *QUICK)
        [note] = result["findings"]
        self.assertEqual((note["severity"], result["warnings"]), ("SEVERITY_NOTE", []))
        self.assertIn("Customer", note["description"])
        self.assertNotIn("Customer", (self.folder / "r.html").read_text())

    def test_one_run_prints_its_summary_and_saves_its_result_over_the_last(self) -> None:
        shop = EXAMPLES / "machine_shop.csv"
        saving = ("--save-result", "r.json", *QUICK)
        output = self.ballast("solve", shop, "--objective", "tardiness", *saving)[0]
        self.assertIn("This plan finishes", output)
        frozen = ("--start-from", "r.json", "--freeze-until", "2027-03-01 14:00")
        self.assertIn("Changes", self.ballast("solve", shop, *frozen, *saving)[0])
        options = json.loads((self.folder / "r.json").read_text())["options"]
        self.assertEqual(options["objective"], "OBJECTIVE_TARDINESS")
        self.assertEqual(options["freezeUntil"], 480)

        later = ("next", EXAMPLES / "machine_shop_breakdown.csv", "--plan", "r.json")
        self.assertIn("has been revised", self.ballast(*later, "--save-plan", "r.json")[0])
        self.assertNotIn("has been revised", self.ballast(*later)[0])
        self.assertEqual([path.name for path in self.folder.iterdir()], ["r.json"])

    def test_a_cure_is_given_as_a_flag(self) -> None:
        (self.folder / "t.csv").write_text("ID,Min,Mode,Max,Resources\na,1,2,4,crew:2\n")
        self.assertIn('--capacity "crew=2"', self.ballast("solve", "t.csv", status=2)[1])
        errors = self.ballast("solve", "t.csv", "--capacity", "crew=2", *QUICK)[1]
        self.assertIn('(--set "Distribution=pert")', errors)

    def test_the_summary_gives_the_rule_that_protects_a_lag(self) -> None:
        output = self.ballast("solve", EXAMPLES / "small_slab.json", "--lag-risk", "0", *QUICK)[0]
        rule = r"  -  Pour.* waits until Patch.* finishes or has run for 5 hours\."
        self.assertRegex(output, f"(?i)Held back to protect lags\n{rule}\n$")

    def test_a_name_that_ends_in_xlsx_gets_a_workbook(self) -> None:
        self.ballast("solve", JOB_SHOP, *QUICK, "--schedule", "s.XLSX", "--machine-list", "m.xlsx")
        for name, heading in (("s.XLSX", b"criticality"), ("m.xlsx", b"changeover")):
            with zipfile.ZipFile(self.folder / name) as workbook:
                self.assertIn(heading, workbook.read("xl/worksheets/sheet1.xml"))

    def test_the_machine_list_has_each_machines_work_in_order(self) -> None:
        result = self.ballast_json("solve", JOB_SHOP, *QUICK, "--machine-list", "m.csv")
        with open(self.folder / "m.csv", encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertCountEqual([row["id"] for row in rows], [a["id"] for a in result["activities"]])
        for row, after in zip(rows, rows[1:]):
            if after["position"] != "1":
                self.assertEqual(after["resource"], row["resource"])
                self.assertLessEqual(float(row["nominal_finish"]), float(after["nominal_start"]))

    def test_flags_reach_the_papers_search(self) -> None:
        flags = (
            "--method paper --iterations 3 --chaining feedback --ordering-generation "
            "--extra-iterations --ordering-samples 2 --index-parameter 0.75"
        )
        problem = self.write("p.json", INFEASIBLE | {"links": []})
        paper = self.ballast_json("solve", problem, *flags.split())["options"]["paper"]
        self.assertEqual(list(paper.values()), ["CHAINING_FEEDBACK", True, True, 2, 0.75])

    def test_the_same_seed_and_iterations_give_the_same_plan(self) -> None:
        first, second = (self.ballast_json("solve", SHUTDOWN, *QUICK) for _ in range(2))
        self.assertEqual(first["plan"], second["plan"])

    def test_an_infeasible_problem_exits_with_3_and_names_the_conflict(self) -> None:
        problem = self.write("p.json", INFEASIBLE)
        output, errors = self.ballast("solve", problem, "--schedule", "s.csv", status=3)
        self.assertIn("crane", output)
        self.assertIn("s.csv was not written", errors)
        self.assertFalse((self.folder / "s.csv").exists())

    def test_ctrl_c_returns_the_best_plan_so_far(self) -> None:
        process = self.spawn("solve", *ENDLESS, "--output", "json")
        self.read_until(process, "finish")
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
        self.assertEqual(process.returncode, 0)
        self.assertEqual(result["search"]["stopReason"], "STOP_REASON_CANCELLED")

    def test_a_terminal_gets_one_live_line(self) -> None:
        self.environment["TERM"] = "xterm"
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.spawn("solve", *ENDLESS, stderr=terminal)
        os.close(terminal)
        shown = b""
        while shown.count(b"\r\x1b[K") < 2 or b"finish" not in shown:
            shown += os.read(screen, 4096)
        self.assertRegex(shown, rb"\Aballast: read [^\n]*\n[^\n]*\Z")

    def test_names_stay_text_on_the_terminal_and_in_the_schedule(self) -> None:
        name = "=1+1\x1b[2J\x9b"
        activity = {"id": name, "duration": {"uniform": {"min": 1, "max": 9}}}
        problem = self.write("p.json", {"name": name, "timeUnit": name, "activities": [activity]})
        twice = self.write("twice.json", {"activities": [activity, activity]})
        for texts in (
            self.ballast("solve", problem, "--schedule", "s.csv"),
            self.ballast("solve", problem, "--output", "json"),
            self.ballast("solve", twice, status=2),
            self.ballast("validate", twice, status=2),
            self.ballast(name, status=2),
        ):
            self.assertIn("=1+1", "".join(texts))
            self.assertNotRegex("".join(texts), "[\x1b\x9b]")
        with open(self.folder / "s.csv", encoding="utf-8-sig", newline="") as file:
            [row] = csv.DictReader(file)
        self.assertEqual((row["id"][:5], row["nominal_finish"]), ("'=1+1", "5"))


class EvaluateTest(ProgramTest):
    def test_takes_a_result_a_job_or_a_plan(self) -> None:
        solved = self.ballast_json("solve", SHUTDOWN, *QUICK)
        for content in (solved, {"result": solved}, solved["plan"]):
            result = self.ballast_json("evaluate", SHUTDOWN, "--plan", self.write("p", content))
            ratio = result["robustMakespan"] / solved["robustMakespan"]
            self.assertAlmostEqual(ratio, 1, delta=0.03)

    def test_an_order_that_overloads_a_resource_exits_with_3(self) -> None:
        problem = self.write("p.json", INFEASIBLE | {"links": []})
        plan = self.write("plan.json", {"edges": []})
        result = self.ballast_json("evaluate", problem, "--plan", plan, status=3)
        self.assertEqual(result["conflict"]["resources"], ["crane"])

    def test_a_bad_plan_file_is_explained(self) -> None:
        for content, message in (
            ({"outcome": "infeasible"}, "no plan"),
            ({"plan": {"edgs": []}}, "edgs"),
            ({"edges": [{"from": "a"}]}, "from"),
        ):
            plan = self.write("plan.json", content)
            errors = self.ballast("evaluate", SHUTDOWN, "--plan", plan, status=2)[1]
            self.assertRegex(errors, f"plan.json: .*{message}")


class NextTest(ProgramTest):
    def lifts(self, **actuals: Json) -> Path:
        """Three lifts of four hours on one crane."""
        lift = {"duration": {"fixed": 4}, "demands": {"crane": 1}}
        problem = {
            "startDate": "2027-03-01T08:00",
            "timeUnit": "hours",
            "resources": [{"id": "crane", "capacity": 1}],
            "activities": [{"id": i} | lift | actuals.get(i, {}) for i in "abc"],
        }
        return self.write("lifts.json", problem)

    def test_says_what_to_start_what_waits_and_when_the_work_will_end(self) -> None:
        problem = self.lifts(a={"actualStart": 0, "actualFinish": 4})
        plan = self.write("plan.json", {"priorities": ["a", "c", "b"]})
        flags = ("--plan", plan, "--now", "2027-03-01 13:00", "--forecast")
        output = self.ballast("next", problem, *flags)[0]
        self.assertIn("Start now\n  -  c\n", output)
        self.assertIn("1 Mar 17:00  b waits for crane to be free.", output)
        self.assertIn("This plan finishes by Mon 1 Mar 2027 21:00", output)

    def test_a_revised_plan_can_be_saved_and_then_needs_no_revision(self) -> None:
        order = [{"predecessor": "a", "successor": "b"}, {"predecessor": "b", "successor": "c"}]
        problem = self.lifts(b={"actualStart": 0, "actualFinish": 4})
        plan = self.write("plan.json", {"edges": order})
        ask = ("next", problem, "--now", "4", "--plan")
        output, errors = self.ballast(*ask, plan)
        self.assertIn("has been revised", output)
        self.assertIn("--save-plan", errors)
        first = self.ballast_json(*ask, plan, "--save-plan", "new.json")
        second = self.ballast_json(*ask, "new.json")
        self.assertEqual(("revisedPlan" in first, "revisedPlan" in second), (True, False))
        self.assertEqual(first["startNow"], second["startNow"])

    def test_no_way_to_go_on_exits_with_3_and_a_bad_time_with_2(self) -> None:
        problem = self.lifts(c={"demands": {"crane": 2}})
        ask = ("next", problem, "--plan", self.write("plan.json", {}))
        self.assertIn("There is no way to go on.", self.ballast(*ask, status=3)[0])
        self.assertIn('--now: "noon" is not', self.ballast(*ask, "--now", "noon", status=2)[1])


class CompareTest(ProgramTest):
    def test_a_replan_and_compare_say_the_same_of_what_changed(self) -> None:
        before = self.write("before.json", self.ballast_json("solve", SHUTDOWN, *QUICK))
        replan = ("solve", EXAMPLES / "shutdown_hour_30.json", "--start-from", before, *QUICK)
        result = self.ballast_json(*replan)
        after = self.write("after.json", {"result": result})

        comparison = self.ballast_json("compare", before, after, "--report", "r.html")
        self.assertEqual(comparison["robustMakespan"]["after"], result["robustMakespan"])
        new = [a["id"] for a in comparison["activities"] if "before" not in a["finish"]]
        self.assertIn("hx-flange", new)
        summary = " ".join(self.ballast("compare", before, after)[0].split())
        [answer] = re.findall(r"The P90 finish is .*? hours, not .*? hours\.", summary)
        self.assertIn(f"Changes {answer}", " ".join(self.ballast(*replan)[0].split()))
        self.assertIn(answer, (self.folder / "r.html").read_text())

    def test_what_cannot_be_compared_is_explained(self) -> None:
        result = self.ballast_json("solve", SHUTDOWN, *QUICK)
        self.write("a.json", result)
        self.write("plan.json", result["plan"])
        self.write("days.json", result | {"timeUnit": "days"})
        self.write("endless.json", result | {"robustMakespan": 1e308})
        for line, cause in {
            "a.json endless.json --report r.html": "robust_makespan: is an impossible number",
            "a.json": "AFTER",
            "a.json plan.json": "plan.json: it is a plan without dates",
            "a.json days.json": "in hours and the other in days",
            "a.json a.json --report a.json": "overwrite",
        }.items():
            with self.subTest(line):
                self.assertIn(cause, self.ballast("compare", *line.split(), status=2)[1])


class InputTest(ProgramTest):
    def test_convert_applies_the_flags_and_reads_its_own_output(self) -> None:
        flags = ("--sigma", "2", "--capacity", "M0=2", "--capacity", "M1=3")
        output = self.ballast("convert", *flags, JOB_SHOP)[0]
        problem = json.loads(output)
        self.assertEqual([r["capacity"] for r in problem["resources"][:3]], [2, 3, 1])
        self.assertEqual(problem["activities"][0]["duration"]["normal"]["stddev"], 2)
        self.assertNotIn("minLag", output)
        self.assertEqual(json.loads(self.ballast("convert", "-", stdin=output)[0]), problem)

    def test_maps_are_printed_in_order(self) -> None:
        keys = list("qwertyuiop")
        problem = self.write("p.json", {"activities": [{"labels": dict.fromkeys(keys, "")}]})
        [activity] = self.ballast_json("convert", problem)["activities"]
        self.assertEqual(list(activity["labels"]), sorted(keys))

    def test_validate_lists_every_error(self) -> None:
        self.assertIn("is valid", self.ballast("validate", SHUTDOWN)[0])
        activities = [{"id": "a", "duration": {"fixed": -1}}, {"id": "b", "demands": {"x": 1}}]
        problem = self.write("p.json", {"activities": activities})
        self.assertEqual(len(self.ballast_json("validate", problem, status=2)["errors"]), 2)

    def test_each_error_has_a_line_of_its_own(self) -> None:
        activities = [{"id": name, "duration": {"fixed": -1}} for name in "ab"]
        problem = self.write("p.json", {"activities": activities})
        errors = self.ballast("solve", problem, status=2)[1]
        self.assertRegex(errors, r"0 links.*\n(ballast: activities\[[01]\].*\n){2}$")

    def test_what_the_reader_assumed_is_in_the_json_and_the_report_too(self) -> None:
        (self.folder / "p.csv").write_text("Start,2027-03-01\nID,Duration (days)\na,1\n")
        assumed = "days include weekends"
        [finding] = self.ballast_json("validate", "p.csv")["warnings"]
        self.assertIn(assumed, finding["description"])
        [warning] = self.ballast_json("solve", "p.csv", "--report", "r.html")["warnings"]
        self.assertIn(assumed, warning)
        self.assertIn(assumed, (self.folder / "r.html").read_text())

    def test_validate_answers_in_json_for_a_file_that_cannot_be_read(self) -> None:
        (self.folder / "p.csv").write_text("ID,Duration,Predecessors\na,1,z\n")
        [error] = self.ballast_json("validate", "p.csv", status=2)["errors"]
        self.assertEqual((error["field"], error["rows"]), ("content", [2]))
        self.assertIn('no activity "z"', error["description"])

    def test_bad_usage_exits_with_2_and_names_the_cause(self) -> None:
        self.write("p.json", INFEASIBLE)
        for line, cause in {
            "": "command",
            "slove p.json": "slove",
            "solve missing.json": "missing.json: No such file",
            "solve .": "Is a directory",
            "solve p.json --risk 1": "risk",
            "solve p.json --risk nan": "--risk",
            "solve p.json --seed -1": "seed: must not be negative",
            "solve p.json --time-limit 1e300": "--time-limit",
            "solve p.json --sigma 1 --cv 1": "excludes",
            "solve p.json --method best": "auto|paper",
            "solve p.json --chaining basic": "need --method paper",
            "solve p.json --capacity crane": "ID=N",
            "solve p.json --schedule ./p.json": "overwrite",
            "solve p.json --report nowhere/r.html": "nowhere/r.html",
            "solve p.json --schedule s.XLS": "name it .xlsx or .csv",
            "solve p.json --deadline -1": "deadline: must not be negative",
            "solve p.json --tls": "--server",
            "evaluate p.json": "--plan",
        }.items():
            with self.subTest(line):
                output, errors = self.ballast(*line.split(), status=2)
                self.assertEqual(output, "")
                self.assertIn(cause, errors)

    def test_prints_its_version_and_help(self) -> None:
        self.assertRegex(self.ballast("--version")[0], r"^ballast \d+\.\d+\.\d+\n$")
        text = self.ballast("solve", "--help")[0]
        self.assertRegex(text, r"Goal:\n(  .*\n)*  --lag-risk P ")
        headings = re.findall(r"(?m)^(\w+):$", text)[1:7]
        self.assertEqual(headings, "Problem Uncertainty Goal Output Search Server".split())
