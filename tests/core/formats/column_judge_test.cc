// Columns whose headers leave a doubt.

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/api/distribution_conversion.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// Three tasks in a chain, with their links under `header`.
std::string Chain(const std::string& header) {
  return "ID,Duration," + header + "\nA,3,\nB,4,A\nC,5,B\n";
}

TEST(UnknownColumn, IsReadAsLinksWhereItsHeaderAndItsCellsAgree) {
  for (const char* header : {"Immediate Predecessor(s)", "Blocked by", "Prerequisites",
                             "Predecesors", "Starts after", "Preceding activity"}) {
    EXPECT_EQ(Read(Chain(header)), Read(Chain("Predecessors"))) << header;
  }
  EXPECT_EQ(Read("ID,Duration,Followed by\nA,3,B\nB,4,C\nC,5,\n"), Read(Chain("Predecessors")));
}

TEST(UnknownColumn, IsRefusedWhereOnlyItsCellsShowLinks) {
  EXPECT_THAT(Read(Chain("Vorher")),
              IsRefusal("row 1, column \"Vorher\"", "[columns Vorher=predecessors]"));
  EXPECT_THAT(Read("ID,Duration,Then\n1,3,2\n2,4,3\n3,5,na\n"),
              IsRefusal("[columns Then=successors]"));
  EXPECT_THAT(Read("ID,Duration,Depends\nA,3,B\nB,4,C\nC,5,\n"), IsRefusal("ids of other rows"));
  EXPECT_THAT(Read("ID,Duration,Pred,Also\nA,3,,\nB,4,,\nC,5,B,A\n"), IsRefusal("column \"Also\""));
}

TEST(UnknownColumn, DoesNotStopATableWhoseMeaningItLeavesAlone) {
  for (const char* file : {"ID,Duration,Pred,Then\nA,3,,B\nB,4,A,C\nC,5,B,\n",
                           "ID,Duration,Pred,Zone\nA,3,,A\nB,4,A,A\nC,5,B,B\n",
                           "ID,Duration,Pred,Floor,Cost\nA,3,,1,9\nB,4,A,2,8\nC,5,B,2,7\n",
                           "ID,Duration,Pred,Equipment,Priority\nA,3,,P-1,Normal\nB,4,A,P-1,"
                           "Normal\nC,5,B,P-2,Normal\n"}) {
    EXPECT_EQ(Read(file), Read(Chain("Pred"))) << file;
  }
  EXPECT_EQ(Read("ID,Duration,Priority\n1,3,2\n2,4,1\n3,5,1\n"),
            Read("ID,Duration\n1,3\n2,4\n3,5\n"));
}

TEST(UnknownColumn, IsOnlyNotedIfItCanMoveNoDate) {
  const ProblemFile file =
      ReadProblemFile(
          "ID,Duration,Pred,Owner,Cost,Volume (m3),Work\nA,3,,Ann,5,2,8 hrs\nB,4,A,Ann,7,2,9 hrs\n")
          .value();
  EXPECT_THAT(Warnings(file), IsEmpty());
  EXPECT_THAT(Notes(file),
              ElementsAre(R"x(columns "Owner", "Cost", "Volume (m3)" and "Work" are ignored)x"));
}

TEST(UnknownColumn, IsRefusedIfItCouldMoveADateUntilAnOptionSettlesIt) {
  const std::string start = "Start,2027-03-01\nShifts,Mon-Fri\n";
  for (const auto& [file, cure] : std::vector<std::pair<std::string, std::string>>{
           {"ID,Duration,X\nA,3,1\nB,4,1\n", "[capacities X=]"},
           {"ID,Duration,X,crew (2)\nA,3,crew:2,\nB,4,crew,\n", "[columns X=resources]"},
           {"ID,Duration (h),X\nA,3,40 min\nB,4,\n", "[columns X=set-up]"},
           {"ID,Mean,X\nA,3,0.5\nB,4,1.5\n", "[columns X=std dev]"},
           {start + "ID,Duration (h),X\nA,3,2027-03-08\nB,4,\n", "[columns X=earliest start]"}}) {
    EXPECT_THAT(Read(file), IsRefusal("column \"X\"", cure));
    EXPECT_THAT(Read(file, {.columns = {{"X", "ignore"}}}), HasSubstr("activities {")) << file;
  }
  EXPECT_EQ(Read("ID,Duration,X\nA,3,1\n", {.capacities = {{"X", 2}}}),
            Read("ID,Duration,X (2)\nA,3,1\n"));
  EXPECT_THAT(Read("ID,Duration (d),Start\nA,3,2027-03-01\nB,4,2027-04-01\n"),
              IsRefusal("no links", "Start=earliest start"));
  EXPECT_THAT(Read("ID,Duration,Calendar\nA,3,5 day\nB,4,Site\n"), IsRefusal("several calendars"));
  EXPECT_THAT(Read("ID,Machine,Time (Stunden),Setup (min)\nA,Saw,3,30\n"),
              IsRefusal("[columns Time (Stunden)=duration (minutes)]"));
}

// The share of the durations of the first activity that are at most `time`.
double ChanceBy(double time, const std::string& file) {
  return 1 - ToDistribution(ReadProblemFile(file).value().problem.activities(0).duration())
                 .Above(time)
                 .probability;
}

TEST(Percentiles, AreNotTheEndsOfTheRange) {
  for (const char* header :
       {"ID,Low (P10),Most likely,High (P90)", "ID,P10,Duration,P90",
        "ID,Min (10%),Mode,90th percentile", "Distribution,pert\nID,P10 (days),Likely,P90 (days)",
        "ID,P10,P50,P90"}) {
    const std::string file = absl::StrCat(header, "\nA,8,12,17\n");
    EXPECT_NEAR(ChanceBy(8, file), 0.1, 1e-6) << header;
    EXPECT_NEAR(ChanceBy(17, file), 0.9, 1e-6) << header;
  }
  EXPECT_NEAR(ChanceBy(12, "ID,P10,Median,P90\nA,8,12,17\n"), 0.5, 1e-6);
  EXPECT_NEAR(ChanceBy(8, "ID,P20,P80\nA,8,16\n"), 0.2, 1e-6);
}

TEST(Percentiles, KeepTheHighOneWhereNoRangeHasThemAll) {
  for (const char* file :
       {"ID,P10,Mode,P80\nA,0,5,40\n", "ID,P10,P50,P80\nA,9,10,40\n", "ID,P50,P80\nA,10,40\n"}) {
    EXPECT_NEAR(ChanceBy(40, file), 0.8, 1e-6) << file;
  }
  EXPECT_NEAR(ChanceBy(10, "ID,P10,P50,P80\nA,9,10,40\n"), 0.5, 1e-6);
}

TEST(TaskTable, ReadsEstimatesAsSharesOfItsDurations) {
  for (const char* file :
       {"ID,Duration,Min,Max\nA,10,90%,150%\n", "ID,Duration,Min %,Max (%)\nA,10,90,150\n"}) {
    EXPECT_EQ(Read(file), Read("ID,Min,Mode,Max\nA,9,10,15\n")) << file;
  }
}

TEST(UnknownColumn, IsAnEstimateIfItBracketsTheDurations) {
  const std::string rows = "\nA,2,4,12\nB,3,5,13\n";
  for (const char* header : {"Task,a,m,b", "Task,optimist,Duration,pessimist", "Task,to,tm,tp",
                             "Task,Shortest duration,Most probable,Longest duration"}) {
    EXPECT_EQ(Read(header + rows), Read("Task,Min,Mode,Max" + rows)) << header;
  }
  EXPECT_THAT(Read("Task,kurz,Duration,lang" + rows),
              IsRefusal("kurz=optimistic", "lang=pessimistic"));
  EXPECT_THAT(Read("Task,Min,Duration,lang" + rows), IsRefusal("lang=pessimistic"));
  EXPECT_THAT(Read("Task,Min,mitte,Max" + rows), IsRefusal("mitte=most likely"));
}

TEST(UnknownColumn, TakesTheRootOfAVarianceUnlessTheRangeIsGiven) {
  EXPECT_EQ(Read("Task,Mean,Variance\nA,5,4\n"), Read("Task,Mean,SD\nA,5,2\n"));
  EXPECT_EQ(Read("Task,a,m,b,Variance,SD\nA,2,4,12,2.78,1.67\n"), Read("Task,O,M,P\nA,2,4,12\n"));
  EXPECT_EQ(Read("Task,Duration,Variance\nA,5,-2 days\n"), Read("Task,Duration\nA,5\n"));
  EXPECT_THAT(Read("Distribution,PERT\nTask,a,m,b\nA,2,4,12\n"), HasSubstr("pert {"));
}

TEST(UnknownColumn, IsTheDurationIfNoOtherCouldBe) {
  EXPECT_EQ(Read("Task,Normal Time,Crash Time\nA,5,3\n"), Read("Task,Duration\nA,5\n"));
  EXPECT_EQ(Read("Task,Est. duration (days)\nA,5\n"), Read("Task,Duration\nA,5d\n"));
  EXPECT_THAT(Read("Task,Old duration,New duration\nA,5,3\n"),
              IsRefusal("\"Old duration\"", "\"New duration\""));
}

TEST(UnknownColumn, IsTheIdIfNamesRepeat) {
  EXPECT_EQ(Read("WBS ID,TaskName,Duration,Pred\n1.1,Test,2,\n2.1,Test,3,1.1\n"),
            Read("ID,Name,Duration,Pred\n1.1,Test,2,\n2.1,Test,3,1.1\n"));
}

TEST(CriticalPathSheet, HasItsComputedDatesIgnoredUnlessTheUserKeepsThem) {
  const std::string file =
      "ID,Duration,Pred,Earliest Start,Latest Start,Latest "
      "Finish\nA,3,,0,0,3\nB,4,A,3,3,7\nC,5,B,7,7,12\n";
  EXPECT_EQ(Read(file), Read(Chain("Pred")));
  EXPECT_THAT(Notes(file), Contains(HasSubstr("\"Latest Finish\" is taken for the result")));
  EXPECT_THAT(Read(file, {.columns = {{"Latest Finish", "latest finish"}}}),
              HasSubstr("latest_finish: 12"));
  EXPECT_THAT(Read("ID,Duration,Pred,Latest finish,Slack\nA,3,,,0\nB,4,A,9,2\n"),
              HasSubstr("latest_finish: 9"));
}

TEST(GivenColumn, MakesATableInAnyLanguageReadable) {
  const std::string file =
      "Vorgang\tDauer (days)\tVorg\u00e4nger\tTime\nA\t3\t\t9:00\nB\t4\tA\t9:00\nC\t5\tB\t9:00\n";
  EXPECT_EQ(Read(file, {.columns = {{"vorgang", "id"},
                                    {"Dauer", "Duration"},
                                    {"3", "predecessors"},
                                    {"Time", "ignore"}}}),
            "time_unit: \"days\"\n" + Read(Chain("Pred")));
  EXPECT_THAT(Read("Nummer\tDauer\n1\t3\n"),
              IsRefusal("row 1", "\"Nummer\" and \"Dauer\"", "[columns =id]"));
  EXPECT_THAT(Warnings(Chain("Vorher"), {.columns = {{"Vorher", "ignore"}}}),
              ElementsAre(HasSubstr("no links")));
}

TEST(GivenColumn, TakesEveryMeaningThatItLists) {
  const std::string refusal = Read(Chain("X"), {.columns = {{"X", "zzzzzz"}}});
  ASSERT_THAT(refusal, IsRefusal("choose from id, "));
  for (const absl::string_view meaning :
       absl::StrSplit(refusal.substr(refusal.find("id, ")), ", ")) {
    EXPECT_THAT(Read(Chain("X"), {.columns = {{"X", std::string(meaning)}}}),
                Not(HasSubstr("is not known")));
  }
}

TEST(GivenColumn, IsRefusedIfItIsASlip) {
  EXPECT_THAT(Read(Chain("Vorher"), {.columns = {{"Vorhr", "after"}}}),
              IsRefusal("did you mean \"Vorher\""));
  EXPECT_THAT(Read(Chain("X"), {.columns = {{"X", "durration"}}}),
              IsRefusal("did you mean \"duration\""));
}

TEST(TableErrors, ComeAllAtOnce) {
  const std::string file =
      "ID,Duration,Pred,Resources\nA,x,,Ann\nB,2,Q,\"Bob,Cy\"\nA,3,,Dee\nD,4,A,Dee\n";
  EXPECT_THAT(Read(file), IsRefusal("row 2, column \"Duration\"", "row 3, column \"Pred\"",
                                    "already the id of row 2",
                                    "\"Ann\", \"Bob\", \"Cy\" and \"Dee\" have no capacity"));
  EXPECT_EQ(Read("ID,Duration,Resources\nA,1,Ann; Bob\n", {.capacities = {{"*", 1}, {"Bob", 2}}}),
            Read("ID,Duration,Ann (1),Bob (2)\nA,1,1,1\n"));
}

TEST(TableErrors, PointAtAHeaderThatMisleads) {
  EXPECT_THAT(Read("ID,Duration,Mode\nA,1,Auto\nB,2,Auto\nC,2,Manual\n"),
              AllOf(IsRefusal("row 1, column \"Mode\"", "\"most likely\"", "[columns Mode=ignore]"),
                    Not(HasSubstr("row 3"))));
  EXPECT_THAT(Read("ID,Duration,Max\nA,1,3\n"),
              IsRefusal("row 1, column \"Max\"", "no column has the optimistic"));
}

TEST(TableErrors, FitInAStatusHoweverManyThereAre) {
  std::string file = "ID,Duration,Pred\nok,1,\n";
  for (int i = 0; i < 500; ++i) file += absl::StrCat("t", i, ",?,nothing\n");
  EXPECT_LT(Read(file).size(), 2000);
  EXPECT_THAT(Read(file), IsRefusal("490 more errors"));
}

}  // namespace
}  // namespace ballast
