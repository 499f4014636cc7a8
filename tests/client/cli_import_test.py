"""The flags that say how to read a file, and what the command says that it read."""

from programs import EXAMPLES, QUICK, ProgramTest


class ImportTest(ProgramTest):
    def table(self, text: str, name: str = "p.csv") -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def test_the_error_for_an_unknown_column_of_links_gives_the_flag_that_mends_it(self) -> None:
        table = self.table("ID,Duration,Vorgänger\na,3,\nb,4,a\n")
        errors = self.ballast("solve", table, status=2)[1]
        self.assertIn('--column "Vorgänger=predecessors"', errors)
        result = self.ballast_json("solve", table, "--column", "Vorgänger=predecessors", *QUICK)
        self.assertEqual(result["nominalMakespan"], 7)

    def test_notes_come_before_what_was_read_and_warnings_after(self) -> None:
        table = self.table("ID,Duration,SD,Notes,crew (1)\na,3,1,wet,1\nb,4,,,\n")
        self.assertEqual(
            self.ballast("convert", table)[1].splitlines(),
            [
                'ballast: note: p.csv: column "Notes" is ignored',
                "ballast: read p.csv: 2 activities (1 uncertain), 0 links, 1 resource",
                "ballast: warning: p.csv: there are no links, so no activity waits for another",
            ],
        )

    def test_settings_and_a_deadline_may_be_dates(self) -> None:
        table = self.table("ID,Duration (h)\na,3\n")
        settings = self.table("Start;1.3.2027 06:00\nShifts;Mon-Fri;6-14\n", "shifts.csv")
        flags = ["convert", table, "--settings", settings, "--deadline"]
        problem = self.ballast_json(*flags, "2 March 2027")
        self.assertEqual((problem["startDate"], problem["deadline"]), ("2027-03-01T06:00", 42))
        self.assertIn("could be swapped", self.ballast(*flags, "2/3/2027", status=2)[1])
        errors = self.ballast("convert", table, "--deadline", "2027-03-02", status=2)[1]
        self.assertIn("no start date", errors)

    def test_the_progress_of_a_dated_job_gives_its_finish_as_a_date(self) -> None:
        at = ("--server", self.serve().address)
        shop = EXAMPLES / "machine_shop.csv"
        name = self.ballast_json("submit", shop, "--time-limit", "200", *at)["name"]
        watch = self.spawn("watch", name, *at)
        self.read_until(watch, "finish")
        self.assertRegex(self.ballast("get", name, *at)[0], r"finish \d Mar \d\d:\d\d")

    def test_foresee_marks_leads_and_links_into_a_finish_but_none_in_a_cycle(self) -> None:
        rows = "a,5,\nb,5,a FS-1\nc,5,b FF; a SS+1\nd,1,c; e SS-4\ne,1,d\n"
        table = self.table("ID,Duration,Pred\n" + rows)
        links = self.ballast_json("convert", table, "--foresee")["links"]
        marked = [link["predecessor"] + link["successor"] for link in links if "foreseen" in link]
        self.assertEqual(marked, ["ab", "bc"])

    def test_added_uncertainty_reaches_the_modes(self) -> None:
        shop = self.table("1 2 2\n1 2 1 10 2 20\n", "shop.fjs")
        [activity] = self.ballast_json("convert", shop, "--cv", "0.1")["activities"]
        deviations = [mode["duration"]["normal"]["stddev"] for mode in activity["modes"]]
        self.assertEqual(deviations, [1, 2])
        self.assertNotIn("duration", activity)
