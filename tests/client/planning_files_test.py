"""A risk analyst's week with a P6 file, through the command."""

import re

from programs import EXAMPLES, QUICK, ProgramTest

STATION = EXAMPLES / "pump_station"
SITE = STATION / "site.xer"
SIDE_FILES = ("--estimates", STATION / "ranges.csv", "--risks", STATION / "register.csv")


def one_line(text: str) -> str:
    return " ".join(text.split())


def a_week_less(hours_and_dates: re.Match[str]) -> str:
    return f"\t{int(hours_and_dates[1]) - 40}{hours_and_dates[2]}"


def walls_for_two_masons(count: int) -> str:
    """An MS Project file in which each wall takes one mason a week, and none waits for another."""
    walls = range(1, count + 1)
    tasks = "".join(f"<Task><UID>{k}</UID><Duration>PT40H0M0S</Duration></Task>" for k in walls)
    assignments = "".join(
        f"<Assignment><TaskUID>{k}</TaskUID><ResourceUID>1</ResourceUID></Assignment>"
        for k in walls
    )
    masons = "<Resource><UID>1</UID><Name>Masons</Name><MaxUnits>2</MaxUnits></Resource>"
    return (
        f"<Project><StartDate>2027-03-01T08:00:00</StartDate><Tasks>{tasks}</Tasks>"
        f"<Resources>{masons}</Resources><Assignments>{assignments}</Assignments></Project>"
    )


class PlanningFilesTest(ProgramTest):
    def test_one_command_checks_levels_reports_and_exports(self) -> None:
        files = ("--report", "p80.html", "--export", "levelled.xer")
        output, errors = self.ballast("solve", SITE, *SIDE_FILES, "--risk", "20%", *files, *QUICK)
        self.assertIn("as in P6. Stored finishes that agree: 19 of 19.", one_line(output))
        self.assertRegex(one_line(output), r"4 resources costs about [\d.]+ days.*One more unit")
        self.assertNotIn("warning", errors)
        self.assertIn("One more unit", (self.folder / "p80.html").read_text())
        lines = (self.folder / "levelled.xer").read_text().splitlines()
        original = SITE.read_text().splitlines()
        self.assertEqual([line for line in lines if line in original], original)
        self.assertIn(f"added {len(lines) - len(original)} links", errors)

    def test_a_short_search_sees_what_one_more_unit_saves(self) -> None:
        (self.folder / "walls.xml").write_text(walls_for_two_masons(60))
        output = self.ballast("solve", "walls.xml", "--iterations", "1", "--seed", "1")[0]
        # 30 weeks become 20.
        self.assertIn("One more unit would save at least 70 days for Masons.", one_line(output))

    def test_json_says_where_the_stored_dates_disagree(self) -> None:
        stale = SITE.read_text().replace("\t2027-06-15 15:30\n", "\t2027-06-16 15:30\n", 1)
        (self.folder / "stale.xer").write_text(stale)
        warnings = self.ballast_json("solve", "stale.xer", *QUICK)["warnings"]
        self.assertRegex(" ".join(warnings), r'differ from those that it stores \(1: "T1')

    def test_an_export_without_links_says_that_it_is_a_copy(self) -> None:
        errors = self.ballast("solve", SITE, "--level", "none", "--export", "same.xer", *QUICK)[1]
        self.assertIn("added no links", errors)
        self.assertEqual((self.folder / "same.xer").read_bytes(), SITE.read_bytes())

    def test_the_export_needs_no_levelling_to_end_on_the_levelled_date(self) -> None:
        server = ("--server", self.serve().address)
        levelled = self.ballast_json("solve", SITE, "--export", "levelled.xer", *server, *QUICK)
        ends = [
            self.ballast_json("solve", file, "--level", "none", *QUICK)["nominalMakespan"]
            for file in (SITE, self.folder / "levelled.xer")
        ]
        self.assertLess(ends[0], ends[1])
        self.assertAlmostEqual(ends[1], levelled["nominalMakespan"])

    def test_a_week_that_goes_to_plan_leaves_the_date_about_where_it_was(self) -> None:
        text = SITE.read_text().replace("2027-03-15 07:00\tY", "2027-03-22 07:00\tY")
        text, running = re.subn(r"\t(\d+)(\t2027-03-0[18] 07:00\t\t)", a_week_less, text)
        self.assertEqual(running, 3)
        (self.folder / "later.xer").write_text(text)
        flags = ("--estimates", STATION / "ranges.csv", "--level", "none", *QUICK)
        before, after = (
            self.ballast_json("solve", file, *flags)["makespan"]["mean"]
            for file in (SITE, self.folder / "later.xer")
        )
        # A week's work has shed its own uncertainty, and no more.
        self.assertLess(0, before - after)
        self.assertLess(before - after, 2 * 24)

    def test_capacities_are_in_the_files_own_units(self) -> None:
        flags = ("--level", "CIVIL, DIGGER", "--capacity", "CIVIL=2.5", "--capacity", "DIGGER=2")
        resources = self.ballast_json("convert", SITE, *flags)["resources"]
        self.assertEqual({r["id"]: r["capacity"] for r in resources}, {"CIVIL": 25, "DIGGER": 2})

    def test_flags_for_planning_files_are_refused_for_others_before_any_search(self) -> None:
        for flag in (("--export", "out.xer"), ("--level", "none"), ("--capacity", "welders=1.5")):
            with self.subTest(flag):
                errors = self.ballast("solve", EXAMPLES / "shutdown.json", *flag, status=2)[1]
                self.assertIn("P6 or MS Project", errors)

    def test_the_export_never_replaces_the_users_file(self) -> None:
        copy = self.folder / "site.xer"
        copy.write_bytes(SITE.read_bytes())
        self.ballast("solve", copy, "--export", copy, status=2)
        self.assertEqual(copy.read_bytes(), SITE.read_bytes())
