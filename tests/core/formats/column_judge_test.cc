// Columns whose headers leave a doubt.

#include <algorithm>
#include <map>
#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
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
                           "ID,Duration,Pred,Crew,Cost\nA,3,,1,9\nB,4,A,2,8\nC,5,B,2,7\n",
                           "ID,Duration,Pred,Equipment,Priority\nA,3,,P-1,Normal\nB,4,A,P-1,"
                           "Normal\nC,5,B,P-2,Normal\n"}) {
    EXPECT_EQ(Read(file), Read(Chain("Pred"))) << file;
  }
  EXPECT_EQ(Read("ID,Duration,Priority\n1,3,2\n2,4,1\n3,5,1\n"),
            Read("ID,Duration\n1,3\n2,4\n3,5\n"));
}

TEST(UnknownColumn, GetsAWarningOnlyIfItCouldChangeTheAnswer) {
  const ProblemFile file =
      ReadProblemFile("ID,Duration,Owner,Why,Cost\nA,3,Ann,Get going,5\nB,4,Ann,Be done,7\n")
          .value();
  EXPECT_THAT(Warnings(file), ElementsAre(HasSubstr("[columns Owner=resources]")));
  EXPECT_THAT(Notes(file), ElementsAre("column \"Why\" is ignored", "column \"Cost\" is ignored"));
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
  EXPECT_THAT(Warnings(file), Contains(HasSubstr("\"Latest Finish\" is taken for the result")));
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
  EXPECT_THAT(Warnings(Chain("Vorher"), {.columns = {{"Vorher", "ignore"}}}), IsEmpty());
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
  EXPECT_THAT(Read("{}", {.columns = {{"X", "ignore"}}}), IsRefusal("only a task table"));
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

using Grid = std::vector<std::vector<std::string>>;

// The rows above the header, and the header with the rows below it.
struct GoodTable {
  std::string settings;
  Grid grid;

  std::string Text() const {
    return settings +
           absl::StrJoin(
               grid, "\n",
               [](std::string* text, const auto& row) { *text += absl::StrJoin(row, ","); }) +
           "\n";
  }
};

std::vector<GoodTable> GoodTables() {
  const auto table = [](const char* settings, const char* rows) {
    GoodTable good{settings};
    for (const absl::string_view row : absl::StrSplit(rows, '\n'))
      good.grid.push_back(absl::StrSplit(row, ','));
    return good;
  };
  return {
      table(
          "",
          "ID,Name,Min,Mode,Max,Distribution,Pred,crew "
          "(2),Due\n1,Dig,1,2,4,pert,,1,\n2,Pour,2,3,5,pert,1,2,\n3,Cure,4,5,9,triangular,1;2,,30"),
      table("",
            "Task,Mean,SD,Pred,Type,Lag,Resources,crew "
            "(2),Active\nA,3,1,,,,crew,,Yes\nB,4,2,A,SS,2,crew:2,,No\nC,5,1,B,FF,7,,1,Yes"),
      table("Now,4\n",
            "ID,Duration,Successors,Actual start,Remaining,Outline level,Earliest "
            "start\nP,9,C,,,1,\nA,5,B,1,3,2,\nB,4,,,,2,6\nC,2,,,,1,"),
      table("Changeovers,red,blue\nred,0,1\nblue,2,0\n",
            "Order,Step,Machine,Time,Family,Due,Weight\nGear,1,Saw,3,red,9,2\nGear,2,Lathe,4,red,9,"
            "2\nGear,2,Mill,6,red,9,2\nPin,1,Saw,2,blue,7,1\nPin,2,Mill,5,blue,7,1"),
      table("Start,2027-03-01\nWorking week,Mon-Fri\nWorking week (site),Mon-Sat,7-17\n",
            "ID,Duration (days),Pred,Calendar,On break,Latest "
            "finish\nA,2,,site,,\nB,1,A,,avoid,2027-03-12\nC,3,B,site,,"),
  };
}

// What the problem is, with nothing that only people read.
std::string Substance(v1::Problem problem) {
  for (v1::Activity& activity : *problem.mutable_activities()) activity.clear_name();
  return TextOf(problem);
}

// Renames a column, or adds one whose cells are of some kind. Returns its header.
std::string ChangeOneColumn(Grid& grid, std::mt19937& random) {
  const std::vector<std::string> headers = {"Spalte", "Info",   "x",     "Blocked by", "Type",
                                            "Lag",    "b",      "Stage", "Line",       "To",
                                            "Colour", "Parent", "\u5217"};
  const std::string& header = headers[random() % headers.size()];
  const size_t column = random() % grid[0].size();
  if (random() % 2 == 0) return grid[0][column] = header;
  const auto kind = random() % 4;
  for (size_t row = 0; row < grid.size(); ++row) {
    const std::vector<std::string> cells = {
        absl::StrCat(random() % 9), absl::StrCat("remark ", row), row % 2 == 0 ? "east" : "west",
        row > 1 ? grid[row - 1].back() : ""};
    grid[row].insert(grid[row].begin() + static_cast<int>(column), row == 0 ? header : cells[kind]);
  }
  return header;
}

TEST(TableProperty, OneColumnRenamedOrAddedIsNeverSilentlyAnotherProblem) {
  std::mt19937 random(18);
  std::map<std::string, int> outcomes;
  for (const GoodTable& good : GoodTables()) {
    const ProblemFile before = ReadProblemFile(good.Text()).value();
    for (int trial = 0; trial < 150; ++trial) {
      GoodTable changed = good;
      const std::string header = ChangeOneColumn(changed.grid, random);
      const absl::StatusOr<ProblemFile> after = ReadProblemFile(changed.Text());
      const bool is_same = after.ok() && Substance(after->problem) == Substance(before.problem);
      ++outcomes[is_same ? "same" : after.ok() ? "warned" : "refused"];
      if (is_same || !after.ok()) continue;
      // The column is named as lost, or else its new header says truly what it now is.
      const std::string name = "column \"" + header + "\"";
      const bool is_meant = header == "Lag" || header == "Blocked by" || header == "Parent";
      const auto names_it = [&](const std::string& text) {
        return text.find(name) != std::string::npos;
      };
      EXPECT_TRUE(std::ranges::any_of(Warnings(*after), names_it) ||
                  (is_meant && std::ranges::none_of(Notes(*after),
                                                    [&](const std::string& note) {
                                                      return note == name + " is ignored";
                                                    })))
          << changed.Text();
    }
  }
  for (const char* outcome : {"same", "warned", "refused"})
    EXPECT_GT(outcomes[outcome], 50) << outcome;
}

}  // namespace
}  // namespace ballast
