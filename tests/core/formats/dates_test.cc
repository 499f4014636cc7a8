// Dates and working time, in JSON and in tables.

#include "core/formats/text/dates.h"

#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string IsoOf(std::string_view text, std::string_view other = "") {
  DateStyle style;
  style.Observe(other);
  const absl::StatusOr<WrittenDate> date = style.Read(text);
  return date.ok() ? date->Iso() : date.status().ToString();
}

// 1 March 2027 is a Monday.
constexpr char kOffice[] = "Start,2027-03-01 08:00\nWorking week,Mon-Fri,08:00-12:00,13:00-17:00\n";

v1::Problem ProblemOf(const std::string& file) {
  const absl::StatusOr<ProblemFile> read = ReadProblemFile(file);
  EXPECT_EQ(read.status(), absl::OkStatus());
  return read.ok() ? read->problem : v1::Problem();
}

TEST(DateText, TakesTheUsualSpellings) {
  for (const char* text :
       {"2027-03-01", "2027/3/1", "1.3.2027", "01.03.27", "1 Mar 2027", "01-Mar-27 A",
        "March 1st, 2027", "Mon 3/1/27", "Monday, 1 March 2027", "2027\u5e743\u67081\u65e5"}) {
    EXPECT_EQ(IsoOf(text), "2027-03-01") << text;
  }
  for (const char* text : {"2027-03-25T19:00", "2027-03-25 19:00:00.000", "25/3/2027 7:00 PM",
                           "3/25/27 7pm", "25 March 2027 at 19:00"}) {
    EXPECT_EQ(IsoOf(text), "2027-03-25T19:00") << text;
  }
  EXPECT_EQ(IsoOf("2027-03-01 12:30 am"), "2027-03-01T00:30");
  EXPECT_EQ(IsoOf("2027-03-01 24:00"), "2027-03-02T00:00");
}

TEST(DateText, DoesNotGuessWhetherTheDayOrTheMonthIsFirst) {
  EXPECT_THAT(IsoOf("01/03/2027"),
              IsRefusal("day and month could be swapped", "1 March or 3 January"));
  EXPECT_EQ(IsoOf("01/03/2027", "25/03/2027"), "2027-03-01");
  EXPECT_EQ(IsoOf("01/03/2027", "03/25/2027"), "2027-01-03");
  EXPECT_EQ(DateStyle(v1::DATE_ORDER_MDY).Read("01/03/2027")->Iso(), "2027-01-03");
  EXPECT_EQ(IsoOf("3/3/2027"), "2027-03-03");
}

TEST(DateText, RefusesWhatIsNoLocalDate) {
  EXPECT_THAT(IsoOf("2027-02-30"), IsRefusal("no such day"));
  EXPECT_THAT(IsoOf("Tue 2027-03-01"), IsRefusal("weekday"));
  EXPECT_THAT(IsoOf("2027-03-01T07:00Z"), IsRefusal("time zone"));
  EXPECT_THAT(IsoOf("2027-03-01T07:00+01:00"), IsRefusal("time zone"));
  for (const char* text : {"", "soon", "1 March", "2027-03-01 25:00", "10:40", "am", ":"})
    EXPECT_THAT(IsoOf(text), IsRefusal("expected a date")) << text;
}

TEST(JsonDates, StandForTimesWhereverTheStartDateComes) {
  EXPECT_EQ(Read(R"({"deadline": "2 March 2027", "now": "2027-03-01 10:30",
      "activities": [{"earliestStart": "2027-03-02", "due": "7", "actualStart": "2027-03-01",
                      "actualFinish": "2027-03-01", "onBreak": "AVOID", "holds": [{"end": "START"}]}],
      "calendars": [{"week": [{"days": ["MONDAY", "tuesday"]}], "exceptions": [{"firstDay": "26/3/2027"}],
                     "breaks": [{"start": "1/3/2027 8:00", "end": 4}]}],
      "timeUnit": "hours", "startDate": "1.3.2027 7:00"})"),
            Stated(R"(time_unit: "hours" start_date: "2027-03-01T07:00" deadline: 41 now: 3.5
      activities { earliest_start: 17 due: 7 actual_start: 0 actual_finish: 3.5 on_break: ON_BREAK_AVOID holds { end: END_START } }
      calendars { week { days: [WEEKDAY_MONDAY, WEEKDAY_TUESDAY] } exceptions { first_day: "2027-03-26" } breaks { start: 1 end: 4 } })"));
}

TEST(JsonDates, NameTheLineAndTheFieldOfAFault) {
  EXPECT_THAT(Read("{\"activities\": [\n{\"due\": \"2027-03-01\"}\n]}"),
              IsRefusal("line 2: activities[0].due", "no start date"));
  const std::string top = R"({"timeUnit": "days", "startDate": "2027-03-01", "deadline": )";
  EXPECT_THAT(Read(top + R"("4/5/2027"})"), IsRefusal("deadline", "swapped"));
  EXPECT_THAT(Read(top + R"("2026-03-01"})"), IsRefusal("before the start date"));
  EXPECT_THAT(Read(top + R"("soon"})"), IsRefusal("a number or a date"));
}

TEST(TableDates, TurnWorkingDaysIntoHoursOnACalendar) {
  EXPECT_EQ(
      Read(kOffice +
           std::string("Holidays,2027-03-26..2027-03-29\nDeadline,6\nID,Duration (days),Pred,Due\n"
                       "A,2,,2027-03-02\nB,1 week,A+4h,\nC,2 edays,B+1 eday,\nD,0,C,\n")),
      Stated(R"(time_unit: "hours" start_date: "2027-03-01T08:00" deadline: 177
      calendars { id: "standard" exceptions { first_day: "2027-03-26" last_day: "2027-03-29" }
        week { days: [WEEKDAY_MONDAY, WEEKDAY_TUESDAY, WEEKDAY_WEDNESDAY, WEEKDAY_THURSDAY, WEEKDAY_FRIDAY] hours: ["08:00-12:00", "13:00-17:00"] } }
      activities { id: "A" duration { fixed: 16 } due: 40 calendar: "standard" }
      activities { id: "B" duration { fixed: 40 } calendar: "standard" }
      activities { id: "C" duration { fixed: 48 } calendar: "standard" on_break: ON_BREAK_RUN_THROUGH }
      activities { id: "D" duration { fixed: 0 } }
      links { predecessor: "A" successor: "B" type: LINK_TYPE_FINISH_TO_START min_lag: 4 calendar: "standard" }
      links { predecessor: "B" successor: "C" type: LINK_TYPE_FINISH_TO_START min_lag: 24 }
      links { predecessor: "C" successor: "D" type: LINK_TYPE_FINISH_TO_START })"));
}

TEST(TableDates, ReadTheSameHoweverTheSettingsAreWritten) {
  const std::string table = "ID,Duration\nA,2 days\n";
  const std::string clean = Read(kOffice + ("Holidays,2027-03-26,2027-04-02\n" + table));
  ASSERT_THAT(clean, HasSubstr("2027-04-02"));
  for (const char* settings :
       {"Plant 2\r\nSTART DATE:;01.03.2027 08:00;;\r\nWorking days;Mon, Tue, Wed, Thu, "
        "Fri;;\r\nWorking hours;8-12;13-17;\r\nHolidays;26.03.2027;02.04.2027;\r\n",
        "Project start,3/1/2027,8:00 AM\nWork week: Monday to Friday\nHoliday,3/26/2027,Good "
        "Friday\nHoliday,4/2/2027\n",
        "Start\t1 Mar 2027 08:00\nShifts\tweekdays 8am \u2013 12pm & 1pm - 5pm\nDays "
        "off\t2027-03-26; 2027-04-02\n"}) {
    EXPECT_EQ(Read(table, {.settings = {settings}}), clean) << settings;
  }
}

TEST(TableDates, GiveAMachineItsOwnShiftsAndBreakdowns) {
  const v1::Problem shop = ProblemOf(
      kOffice +
      std::string("Holidays,2027-03-26\nShifts (Kiln),daily,22:00-06:00\n"
                  "Breakdown (Saw),2027-03-01 10:30,14:00\nBreakdown,Saw,2027-03-02 08:00,90 min\n"
                  "ID,Machine,Time (h)\nA,Saw,1\nB,Kiln,1\nC,Mill,1\nD,,1\n"));
  ASSERT_EQ(shop.calendars_size(), 3);
  const v1::Calendar& kiln = shop.calendars(0);
  const v1::Calendar& saw = shop.calendars(1);
  EXPECT_THAT(kiln.week(0).hours(), ElementsAre("22:00-06:00"));
  EXPECT_EQ(kiln.exceptions_size(), 1);
  EXPECT_EQ(saw.week(0).days_size(), 5);
  ASSERT_EQ(saw.breaks_size(), 2);
  EXPECT_THAT((std::vector{saw.breaks(0).start(), saw.breaks(0).end(), saw.breaks(1).start(),
                           saw.breaks(1).end()}),
              ElementsAre(2.5, 6, 24, 25.5));
  std::vector<std::string> calendars;
  for (const v1::Resource& machine : shop.resources()) calendars.push_back(machine.calendar());
  for (const v1::Activity& activity : shop.activities()) calendars.push_back(activity.calendar());
  EXPECT_THAT(calendars, ElementsAre("Saw", "Kiln", "standard", "", "", "", "standard"));
}

TEST(TableDates, CountADayOnTheRowsOwnCalendar) {
  const v1::Problem problem = ProblemOf(
      kOffice +
      std::string("Working week (Site),Mon-Sat,7-17\nID,Duration,Calendar\nA,2d,site\nB,2d,\n"));
  ASSERT_EQ(problem.activities_size(), 2);
  EXPECT_EQ(problem.activities(0).duration().fixed(), 20);
  EXPECT_EQ(problem.activities(0).calendar(), "Site");
  EXPECT_EQ(problem.activities(1).duration().fixed(), 16);
}

TEST(TableDates, NameTheRowThatIsAtFault) {
  const std::string table = "\nID,Duration (h)\nA,1\n";
  const std::string start = "Start,2027-03-01\n";
  EXPECT_THAT(Read("Working week,Mon-Fri" + table), IsRefusal("row 1", "\"Start,2027-03-01\""));
  EXPECT_THAT(Read("Start,1/3/2027\nWorking week,Mon-Fri" + table),
              IsRefusal("\"1/3/2027\"", "swapped"));
  EXPECT_THAT(Read(start + "Working week,Mon-Fri\nID,Duration\nA,1\n"), IsRefusal("Unit=days"));
  EXPECT_THAT(Read(start + "Shifts,Mon-Fri,9-5" + table), IsRefusal("row 2", "next day"));
  EXPECT_THAT(Read(start + "Shifts,Mon-Fri,8-12,11-15" + table), IsRefusal("row 2", "overlaps"));
  EXPECT_THAT(Read(start + "Shifts,8-12" + table), IsRefusal("row 2", "no days"));
  EXPECT_THAT(Read(start + "Shifts (Sow),Mon-Fri\nID,Machine,Time (h)\nA,Saw,1\n"),
              IsRefusal("row 2", "did you mean \"Saw\""));
  EXPECT_THAT(Read(start + "Breakdown,2027-03-01 10:40" + table),
              IsRefusal("row 2", "needs an end"));
  EXPECT_THAT(Read(start + "ID,Duration (h),Due\nA,1,4/5/2027\n"),
              IsRefusal("row 3, column \"Due\"", "swapped"));
}

TEST(TableDates, DoNotStopATableThatOnlyMentionsThem) {
  for (const char* file : {"Start date,1/3/2027\nID,Duration (days)\nA,1\n",
                           "ID,Duration (days),Due date\nA,1,5/3/2027\n"}) {
    EXPECT_EQ(Read(file), Read("ID,Duration (days)\nA,1\n"));
  }
}

TEST(TableDates, TakeTheOrderOfDayAndMonthFromTheCaller) {
  const std::string file = "Start date,1/3/2027\nID,Duration (days),Due date\nA,1,5/3/2027\n";
  EXPECT_THAT(Read(file), IsRefusal("swapped", "[date_order =DATE_ORDER_DMY]"));
  EXPECT_THAT(Read(file, {.date_order = v1::DATE_ORDER_DMY}), HasSubstr("due: 5"));
  EXPECT_THAT(Read(file, {.date_order = v1::DATE_ORDER_MDY}), HasSubstr("due: 121"));
}

TEST(TableUnits, AreConvertedWhereNoCalendarMatters) {
  EXPECT_EQ(Read("ID,Duration\nA,2 h\nB,30 min\n"), Read("ID,Duration (h)\nA,2\nB,0.5\n"));
  EXPECT_THAT(Read("ID,Duration\nA,2 h\nB,30 min\nC,5\n"), IsRefusal("row 4", "several units"));
}

}  // namespace
}  // namespace ballast
