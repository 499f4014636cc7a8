#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kSlab[] = R"(
    resources { id: "crew" capacity: 4 }
    activities { id: "A" name: "Caf\303\251, \"east\"" duration { fixed: 1.5 }
                 demands { key: "crew" value: 3 } }
    activities { id: "B" name: "Pour" duration { fixed: 1200 } }
    links { predecessor: "A" successor: "B" type: LINK_TYPE_START_TO_START min_lag: 0.5 })";

// The links that `cell` gives an activity, as "id type min..max".
std::string Links(const std::string& cell, const std::string& duration = "1") {
  const std::string file = absl::StrCat(
      "ID\tDuration\tPredecessors\nA\t", duration,
      "\t\nA-1\t1\t\nCut, bend\t1\t\nPASS\t1\t\n2\t1\t\n5\t1\t\nlast\t1\t", cell, "\n");
  const absl::StatusOr<ProblemFile> read = ReadProblemFile(file);
  if (!read.ok()) return read.status().ToString();
  return absl::StrJoin(read->problem.links(), " | ", [](std::string* text, const v1::Link& link) {
    const std::vector<std::string> types = {"", "FS", "SS", "FF", "SF"};
    absl::StrAppend(text, link.predecessor(), " ", types[link.type()], " ", link.min_lag());
    if (link.has_max_lag()) absl::StrAppend(text, "..", link.max_lag());
  });
}

TEST(TaskTable, ReadsTheSameHoweverItIsSaved) {
  for (const char* file :
       {"ID,Name,Duration,Predecessors,crew (4)\nA,\"Caf\u00e9, "
        "\"\"east\"\"\",1.5,,3\nB,Pour,1200,A SS+0.5,\n",
        "sep=;\r\nSlab;;;;\r\n;;;;\r\nTASK ID;task_name;Dur.;Depends on;crew\r\n"
        "A;Caf\xE9, \"east\";1,5;-;3,0\r\n\r\nB;Pour;1.200;A ss + "
        "0,5;0\r\nCapacity;;;;4\r\nTotal;;1201,5;;\r\n",
        "crew [4]\tSuccessors\tDuration\tDescription\tActivity\t\n"
        "3\tBSS+.5\t 1.5 \tCaf\u00e9, \"east\"\tA\t\nPhase 2\n\t\t1,200\tPour\tB",
        "#, Task, Time, Resource names, Pred, crew (4)\n"
        "A, \"Caf\u00e9, \"\"east\"\"\", 1.5, Crew[300%],,\nB, Pour, 1.2e3, , A SS 0.5,\n"}) {
    EXPECT_EQ(Read(file), Stated(kSlab)) << file;
  }
}

TEST(TaskTable, ReadsFullWidthHeadersAndNumbersButKeepsIdsAsTyped) {
  EXPECT_EQ(Read("ＩＤ,Duration,班Ａ（４）\nＡ,１．５,３\n"),
            Read("ID,Duration,班Ａ (4)\nＡ,1.5,3\n"));
  EXPECT_EQ(ReadProblemFile("ID,Duration\nＡ,１\n").value().problem.activities(0).id(), "Ａ");
}

TEST(TaskTable, ChoosesEachRowsDistributionFromItsFigures) {
  EXPECT_EQ(Read("Task,Optimistic time,Most likely,Duration (max),Mean,Std. dev.,Distribution\n"
                 "a,1,2,6,,,\nb,1,2,6,,,PERT\nc,1,,6,,,uniform\nd,,,,5,1,\ne,,,,5,1,Log-normal\n"
                 "f,,2,,,,\ng,,,,,,\n"),
            Stated(R"(activities { id: "a" duration { triangular { min: 1 mode: 2 max: 6 } } }
                      activities { id: "b" duration { pert { min: 1 mode: 2 max: 6 } } }
                      activities { id: "c" duration { uniform { min: 1 max: 6 } } }
                      activities { id: "d" duration { normal { mean: 5 stddev: 1 } } }
                      activities { id: "e" duration { lognormal { mean: 5 stddev: 1 } } }
                      activities { id: "f" duration { fixed: 2 } }
                      activities { id: "g" })"));
}

TEST(TaskTable, RefusesEstimatesThatDoNotFitTogether) {
  const std::string header = "ID,Min,Mode,Max,SD\n";
  EXPECT_THAT(Read(header + "a,1,,3,\n"), IsRefusal("row 2", "most likely duration is missing"));
  EXPECT_THAT(Read(header + "a,1,4,3,\n"), IsRefusal("row 2", "not between 1 and 3"));
  EXPECT_THAT(Read(header + "a,1,2,3,1\n"), IsRefusal("row 2", "both a range and a deviation"));
  EXPECT_THAT(Read(header + "\na,-1,2,3,\n"), IsRefusal("row 3, column \"Min\"", "negative"));
}

TEST(TaskTable, ReadsDatesAndWorkUnderWay) {
  EXPECT_EQ(
      Read("Now,4\nDeadline:,30\nID,Duration (days),Actual start,Remaining,Earliest start,Due\n"
           "a,5 days,1,3d,,\nb,2 days?,,2,6,9\n"),
      Stated(R"(time_unit: "days" now: 4 deadline: 30
                activities { id: "a" duration { fixed: 5 } actual_start: 1 remaining { fixed: 3 } }
                activities { id: "b" duration { fixed: 2 } earliest_start: 6 due: 9 })"));
}

TEST(TaskTable, ReadsARangeOfRemainingTime) {
  const std::string head = "Now,4\nID,Duration,Actual start,Remaining\na,5,1,";
  EXPECT_EQ(Read(head + "4 .. 10\n"), Stated(R"(now: 4
                activities { id: "a" duration { fixed: 5 } actual_start: 1
                             remaining { uniform { min: 4 max: 10 } } })"));
  EXPECT_THAT(Read(head + "10..4\n"), IsRefusal("row 3, column \"Remaining\"", "ends before"));
  EXPECT_THAT(Read(head + "4..\n"), IsRefusal("row 3, column \"Remaining\"", "a number"));
}

TEST(TaskTable, RefusesAMisspeltColumnOfLinks) {
  EXPECT_THAT(Read("ID,Duration,Predecesors\na,1,\nb,2,x\n"),
              IsRefusal("row 1, column \"Predecesors\"", "Predecesors=predecessors"));
  EXPECT_THAT(Read("ID,Duration,Processors (2)\na,1,1\n"), HasSubstr("id: \"Processors\""));
}

TEST(TaskTable, RefusesACapacityForAResourceThatItDoesNotHave) {
  EXPECT_THAT(Read("ID,Duration,filler (1)\na,1,1\n", {.capacities = {{"filer", 2}}}),
              IsRefusal("a capacity is given for \"filer\"", "did you mean \"filler\"?"));
}

TEST(TaskTable, RefusesMixedUnits) {
  EXPECT_THAT(Read("ID,Duration\na,2 days\nb,4 h\n"), IsRefusal("row 3", "hours", "days"));
  EXPECT_THAT(Links("A FS+2 wks", "1 day"), IsRefusal("weeks", "days"));
}

TEST(TaskTable, DoesNotGuessBetweenThousandsAndDecimals) {
  EXPECT_THAT(Read("ID;Duration\na;1.250\n"), IsRefusal("row 2, column \"Duration\"", "ambiguous"));
  EXPECT_THAT(Read("ID,Duration\na,\"1,250\"\n"), IsRefusal("ambiguous"));
  EXPECT_THAT(Read("ID;Duration\na;1.250\n", {.decimal_mark = v1::DECIMAL_MARK_COMMA}),
              HasSubstr("fixed: 1250\n"));
  EXPECT_THAT(Read("ID,Duration\na,1.250\n"), HasSubstr("fixed: 1.25\n"));
  EXPECT_THAT(Read("ID;Duration\na;1,250\nb;0,125\n"), HasSubstr("fixed: 1.25\n"));
  EXPECT_THAT(Read("ID;Duration\na;1\u00a0250,5\n"), HasSubstr("fixed: 1250.5\n"));
  EXPECT_THAT(Read("ID;Duration\na;1.2.2030\n"), IsRefusal("expected a number"));
}

TEST(TaskTable, ReadsPredecessorsAsPlannersTypeThem) {
  EXPECT_EQ(Links("A; 2 SS+2; 5 FS+1..4"), "A FS 0 | 2 SS 2 | 5 FS 1..4");
  EXPECT_EQ(Links("2,5"), "2 FS 0 | 5 FS 0");
  EXPECT_EQ(Links("2FF-1 day,5sf, A+3"), "2 FF -1 | 5 SF 0 | A FS 3");
  EXPECT_EQ(Links("A-1;PASS;Cut, bend"), "A-1 FS 0 | PASS FS 0 | Cut, bend FS 0");
  EXPECT_EQ(Links("A -1; A-1 SS-3..-1,5; 2 FS..4"), "A FS -1 | A-1 SS -3..-1.5 | 2 FS 0..4");
}

TEST(TaskTable, FindsNumericIdsThatADataFrameSavedWithAPoint) {
  EXPECT_EQ(Links("2.0; 5.0 SS+1"), "2 FS 0 | 5 SS 1");
  EXPECT_THAT(Read("ID,Duration,Pred\n1.0,1,\n2.0,1,1\n"), HasSubstr("predecessor: \"1.0\""));
  EXPECT_THAT(Read("ID,Duration,Pred\n1.0,1,\n1,1,\n2,1,1\n"), HasSubstr("predecessor: \"1\""));
}

TEST(TaskTable, TakesARowOfUnitsUnderTheHeader) {
  for (const std::string blank : {"", "-"}) {
    EXPECT_EQ(Read("ID,Name,Duration\n" + blank + ",-,days\na,,1\n"),
              Stated(R"(time_unit: "days" activities { id: "a" duration { fixed: 1 } })"));
  }
}

TEST(TaskTable, SettlesACommaAfterALagByTheTablesDecimalMarkOrAsks) {
  EXPECT_EQ(Links("2FS+1,5", "0.5"), "2 FS 1 | 5 FS 0");
  EXPECT_EQ(Links("2FS+1,5", "0,5"), "2 FS 1.5");
  EXPECT_EQ(Links("2FS+1,7"), "2 FS 1.7");
  EXPECT_THAT(Links("2FS+1,5"), IsRefusal("row 8, column \"Predecessors\"", "ambiguous"));
}

TEST(TaskTable, RefusesLinksThatItCannotRead) {
  EXPECT_THAT(Links("PAS"), IsRefusal("no activity \"PAS\"", "did you mean \"PASS\""));
  EXPECT_THAT(Links("A-2"), IsRefusal("no activity \"A-2\""));
  EXPECT_THAT(Links("A 2"), IsRefusal("links are written as in"));
  EXPECT_THAT(Links("A FS+4..1"), IsRefusal("minimum lag is above"));
}

TEST(TaskTable, TakesCapacitiesFromTheCallerFirst) {
  EXPECT_EQ(Read("ID,Duration,Crew (4),pump,Resources\na,1,2,1,crane:2; hoist\n",
                 {.capacities = {{"crew", 9}, {"pump", 1}, {"crane", 2}, {"hoist", 3}}}),
            Stated(R"(resources { id: "crew" capacity: 9 } resources { id: "pump" capacity: 1 }
                resources { id: "crane" capacity: 2 } resources { id: "hoist" capacity: 3 }
                activities { id: "a" duration { fixed: 1 }
                  demands { key: "crew" value: 2 } demands { key: "pump" value: 1 }
                  demands { key: "crane" value: 2 } demands { key: "hoist" value: 1 } })"));
  EXPECT_THAT(Read("ID,Duration,Resources\na,1,crane\n"), IsRefusal("\"crane\" has no capacity"));
}

TEST(TaskTable, NotesWhatItIgnoresOrAssumes) {
  const ProblemFile file =
      ReadProblemFile("Plan,Pier 4\nID,Duration,Owner,\na,,Site,x\nTotal,0,,\n").value();
  EXPECT_THAT(Warnings(file), testing::IsEmpty());
  EXPECT_THAT(
      Notes(file),
      ElementsAre("row 4: taken for a total, and ignored", HasSubstr("row 1, \"Plan\""),
                  R"(columns "Owner" and "4" are ignored)", HasSubstr("row 3: with no duration")));
  EXPECT_THAT(Notes("ID,O,M,P\na,1,2,3\n"), ElementsAre(HasSubstr("triangular")));
  EXPECT_THAT(Read("ID,Duration,crew (2)\na,,1\n"), IsRefusal("row 2", "no duration"));
}

TEST(TaskTable, RefusesARowAboveItsHeaderThatLooksLikeASetting) {
  const std::string start = "Start,2027-03-01\nShifts,Mon-Fri\n";
  const std::string table = "\nID,Duration (h)\na,1\n";
  const std::string closed = start + "Betriebsferien,2027-03-02..2027-03-12" + table;
  EXPECT_THAT(Read(closed), IsRefusal("row 3", "[rows 3=holidays]"));
  EXPECT_EQ(Read(closed, {.rows = {{"3", "holidays"}}}),
            Read(start + "Holidays,2027-03-02..2027-03-12" + table));
  EXPECT_THAT(Read(start + "Dedline,40" + table), IsRefusal("[rows 3=deadline]"));
  EXPECT_EQ(
      Read(start + "Printed,2027-02-20\nSheet,1\nReport period,2027-03-01..2027-03-31" + table),
      Read(start + table));
}

TEST(TaskTable, RefusesWhatWouldTakeFarMoreMemoryThanTheFile) {
  EXPECT_THAT(Read("ID,Duration\na,1" + std::string(16'383, ',') + "x"),
              IsRefusal("row 2, column 16385", "limit is 16384 columns"));
  EXPECT_THAT(Read("ID,Duration,Pred\na,1," + std::string(1'000'001, ';')),
              IsRefusal("row 2, column 3", "limit is 1000000 bytes"));
  EXPECT_THAT(Read("1 1" + std::string(2'000'001, '\n')), IsRefusal("2000001 lines"));
}

TEST(TaskTable, RefusesALongIdBeforeCopyingItIntoLinksOrDemands) {
  const std::string id(257, 'x');
  EXPECT_THAT(Read("ID,Duration\n" + id + ",1\n"), IsRefusal("row 2", "limit is 256"));
  EXPECT_THAT(Read("ID,Duration," + id + " (2)\na,1,1\n"), IsRefusal("row 1", "limit is 256"));
}

TEST(TaskTable, SaysWhyAHeaderCannotBeRead) {
  const std::string gap(16'384, ',');
  for (const std::string& header : {"ID,Duration" + gap + "x", gap + "ID,Duration"}) {
    EXPECT_THAT(Read(header + "\na,1\n"), IsRefusal("row 1", "limit is 16384 columns"));
  }
  EXPECT_THAT(Read("\nID,\"Duration\na,1\n"), IsRefusal("row 2, column 2", "never closed"));
  EXPECT_THAT(Read("Plan\n\"ID\";\"Start\"\na;1\n"), IsRefusal("row 2", "lacks \"duration\""));
  EXPECT_THAT(Read("Step,Duration\na,1\n"), IsRefusal("row 1", "lacks \"id\""));
}

TEST(TaskTable, LooksPastTitlesRulesRepeatedHeadersAndTotals) {
  for (const char* file :
       {"\"Big\" plan\nID,Duration\na,1\nb,2\n", "\"Plan\n/ v2\nID,Duration\na,1\nb,2\n",
        "/ Plan\nID,Duration\na,1\nID,Duration\nb,2\n",
        "| ID | Duration |\n| --- | ---: |\n| a | 1 |\n| b | 2 |\n",
        "ID,Duration\na,1\nSubtotal,1\nb,2\nTotal,3\nPrinted today\n",
        "ID,Duration\n=\"a\",1\n\ufeffb\u200b,2\n"}) {
    EXPECT_EQ(Read(file), Read("ID,Duration\na,1\nb,2\n")) << file;
  }
}

TEST(TaskTable, ReadsTheDeadlineHoweverItIsLabelled) {
  const std::string table = "\nID,Duration\na,1\n";
  for (const char* row : {"Deadline (days),24", "Deadline: 24 days", "deadline,24,days"}) {
    EXPECT_EQ(Read(row + table), Read("Deadline,24d" + table)) << row;
  }
  EXPECT_THAT(Read("Deadline,24\nDeadline,30" + table), IsRefusal("row 2", "given twice"));
  EXPECT_THAT(Read("Deadline,1,5" + table), IsRefusal("row 1", "one time"));
  EXPECT_THAT(Read(table + "Deadline,24\n"), IsRefusal("[rows 4=deadline]"));
  EXPECT_EQ(Read(table + "Deadline,24\n", {.rows = {{"4", "deadline"}}}),
            Read("Deadline,24" + table));
  EXPECT_EQ(Read("Deadline,30" + table, {.set = {"Deadline=24"}}), Read("Deadline,24" + table));
}

TEST(TaskTable, FindsTheUnitInALongerNoteAndTakesZeroInAnyUnit) {
  EXPECT_THAT(Read("ID,Duration (working days)\na,1\nb,2 h\n"), IsRefusal("hours", "days"));
  EXPECT_THAT(Read("ID,Duration (years)\na,1\n"), HasSubstr("time_unit: \"years\""));
  EXPECT_EQ(Read("ID,Duration\na,0 days\nb,2 h\n"), Read("ID,Duration (h)\na,0\nb,2\n"));
}

TEST(TaskTable, GivesNoMeaningToAHeaderThatOnlyHoldsAKnownOne) {
  EXPECT_EQ(Read("ID,Duration,P班,Mã\na,1,200,300\n"), Read("ID,Duration\na,1\n"));
}

TEST(TaskTable, ReadsALagWithATypesetMinus) {
  EXPECT_EQ(Links("A SS\u22121; 2 \u20133"), "A SS -1 | 2 FS -3");
}

TEST(TaskTable, RefusesATableWhoseShapeIsUnclear) {
  EXPECT_THAT(Read("ID;Duration;Pred;crew (5)\n1;1;;\n2;1;;\n3;1;1;2;\n"),
              IsRefusal("row 4", "5 cells"));
  EXPECT_THAT(Read("ID,Duration,Time\na,1,2\n"), IsRefusal("column \"Time\"", "same as column 2"));
  EXPECT_THAT(Read("ID,Duration\na,1\na,2\n"), IsRefusal("row 3", "already the id of row 2"));
  EXPECT_THAT(Read("ID,Duration\na,1\n,2\n"), IsRefusal("row 3", "id is missing"));
  EXPECT_THAT(Read("ID,Duration\n\"a,1\n"), IsRefusal("row 2, column 1", "never closed"));
  EXPECT_THAT(Read("ID,Duration\na,1\nb,1\n", {.limits = {.max_activities = 1}}),
              IsRefusal("limit is 1"));
}

}  // namespace
}  // namespace ballast
