// The many ways in which tables state links, summaries and progress.

#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// A table in which C has `links` to A and B.
std::string Plain(const std::string& links) {
  return Read("ID,Duration,Pred\nA,1,\nB,2,\nC,3,\"" + links + "\"\n");
}

TEST(TableLinks, MayFillSeveralColumnsOrRows) {
  for (const char* file : {"ID,Duration,Pred 1,Type 1,Lag 1,Pred 2,Type 2,Lag "
                           "2\nA,1,,,,,,\nB,2,,,,,,\nC,3,A,SS,2,B,FS,-1\n",
                           "ID,Duration,Pred1,Pred2,Lag1,Lag2,Kind1\nA,1,,,,,\nB,2,,,,,\nC,3,A,B,2,"
                           "-1,Start-to-Start\n",
                           "ID,Duration,Pred,Relation,Lag\nA,1,,FS,0\nB,2,,FS,0\nC,3,A;B,SS,2;0\n",
                           "ID,Duration,Pred,Type,Lag\nA,1,,,\nB,2,,,\nC,3,A,SS,2\nC,3,B,FS,-1\n",
                           "ID,Duration,Pred,Type,Lag\nA,1,,,\nB,2,,,\nC,3,A,SS,2\n,,B,,-1\n",
                           "ID,Duration,Pred,\nA,1,,\nB,2,,\nC,3,A SS+2,B -1\n"}) {
    const bool shares_type = std::string_view(file).find("Relation") != std::string_view::npos;
    EXPECT_EQ(Read(file), Plain(shares_type ? "A SS+2; B SS" : "A SS+2; B FS-1")) << file;
  }
  EXPECT_THAT(Read("ID,Duration,Pred,Lag\nA,1,,\nB,2,A,1;2\n"),
              IsRefusal("row 3, column \"Lag\"", "2 values for 1"));
  EXPECT_THAT(Read("ID,Duration,Pred,Type\nA,1,,\nB,2,A FF,SS\n"),
              IsRefusal("row 3", "another type"));
}

TEST(TableLinks, TakeTheTypeThatTheirHeaderNames) {
  for (const char* header :
       {"FS,SS", "Predecessors,SS predecessors", "Pred,Pred (start to start)"}) {
    EXPECT_EQ(Read("ID,Duration," + std::string(header) + "\nA,1,,\nB,2,,\nC,3,A,B\n"),
              Plain("A; B SS"))
        << header;
  }
  EXPECT_EQ(Read("ID,Duration,Pred (FS/SS/FF)\nA,1,\nB,2,\nC,3,A\n"), Plain("A"));
}

TEST(TableLinks, AreNotMistakenForTheirCountOrTheirNames) {
  const std::string clean = Read("ID,Name,Duration,Pred\n1,Dig,1,\n2,Pour,1,1\n3,Cure,1,2\n");
  EXPECT_EQ(
      Read(
          "ID,Name,Duration,Pred,Number of predecessors\n1,Dig,1,,0\n2,Pour,1,1,1\n3,Cure,1,2,1\n"),
      clean);
  EXPECT_EQ(Read("ID,Name,Duration,Pred,2nd predecessor\n1,Dig,1,,\n2,Pour,1,1,\n3,Cure,1,,2\n"),
            clean);
  EXPECT_EQ(Read("ID,Name,Duration,Predecessor ID,Predecessor "
                 "name\n1,Dig,1,,\n2,Pour,1,1,Dig\n3,Cure,1,2,Pour\n"),
            clean);
  EXPECT_THAT(Read("ID,Duration,Pred,Link,Wait\nA,1,,,\nB,1,A,SS,2\n"),
              IsRefusal("[columns Wait=lag]"));
}

TEST(TableLinks, MayBeInBracketsOrLooseLists) {
  for (const char* cell : {"A(SS2), B", "A (SS+2); B[FS]", "A(SS, lag 2),B", "A SS(+2); B"})
    EXPECT_EQ(Plain(cell), Plain("A SS+2; B")) << cell;
  for (const char* cell : {"['A', 'B']", "(A, B)", "A B", "A & B", "A and B", "A+B", "A/B"})
    EXPECT_EQ(Plain(cell), Plain("A; B")) << cell;
  for (const char* cell : {"[]", "0"}) EXPECT_EQ(Plain(cell), Plain("")) << cell;
  EXPECT_THAT(Plain("A(2)"), IsRefusal("row 4"));
}

TEST(TableLinks, AreReadAsGanttProjectWritesThem) {
  const std::string file =
      "ID,Duration,Predecessors\n0,3,\n1,4,0-FS=P-1D\n2,2,0;1-SS\n\nID,Name,Default "
      "role,e-mail\n0,Ann,,\n";
  EXPECT_EQ(Read(file), Read("ID,Duration,Pred\n0,3,\n1,4,0 FS-1d\n2,2,0;1 SS\n"));
  EXPECT_THAT(Notes(file), Contains(HasSubstr("another table begins in row 6")));
}

TEST(TableLinks, MayNameRowsByNumberOrByName) {
  const std::string named = Read("Task,Duration,Pred\nDig,1,\nPour,2,Dig\nCure,3,Pour SS\n");
  const std::string by_position = "Task,Duration,Pred\nDig,1,\nPour,2,1\nCure,3,2SS\n";
  EXPECT_EQ(Read(by_position), named);
  EXPECT_THAT(Notes(by_position), Contains(HasSubstr("the first task being 1")));
  EXPECT_EQ(Read("Task,Duration,Pred\nDig,1,\nPour,2,2\nCure,3,3SS\n"), named);
  EXPECT_EQ(Read("Zeile,Task,Duration,Pred\n10,Dig,1,\n20,Pour,2,10\n30,Cure,3,20SS\n"), named);
  EXPECT_EQ(Read("ID,Name,Duration,Pred\n1,Dig,1,\n2,Pour,2,Dig\n"),
            Read("ID,Name,Duration,Pred\n1,Dig,1,\n2,Pour,2,1\n"));
  // Blank rows may or may not count, and 0 may be the first row or none.
  EXPECT_THAT(Read("Task,Duration,Pred\nDig,1,\n,,\nPour,2,1\nCure,3,2\n"),
              IsRefusal("[columns =id]"));
  EXPECT_THAT(Read("Task,Duration,Pred\nDig,1,\nPour,2,0\nCure,3,1\n"), IsRefusal("[columns =id]"));
}

TEST(TableLinks, AreRefusedWhereALagCouldBeAnotherId) {
  const std::string top = "ID,Duration,Pred\n1,3,\n2,9,\n3,1,\n4,5,";
  EXPECT_THAT(Read(top + "1+2\n"), IsRefusal("\"1+2\" is ambiguous", "Plus=lag", "Plus=and"));
  EXPECT_EQ(Read(top + "1+2\n", {.set = {"Plus=lag"}}), Read(top + "1FS+2\n"));
  EXPECT_EQ(Read(top + "1+2\n", {.set = {"Plus=and"}}), Read(top + "1;2\n"));
  EXPECT_EQ(Read(top + "1+2; 3+7\n"), Read(top + "1FS+2; 3FS+7\n"));
  EXPECT_THAT(Read(top + "1+2+3\n"), IsRefusal("row 5"));
}

TEST(TableLinks, ComeFromArrowsAndFromSuccessorsThatPredecessorsLack) {
  EXPECT_EQ(Read("ID,From,To,Duration\nA,1,3,1\nB,2,3,2\nC,3,4,3\n"), Plain("A; B"));
  EXPECT_EQ(Read("ID,From,To,Duration\nA,1,2,1\nB,0,2,2\nC,2,5,3\n"), Plain(""));
  const std::string both = "ID,Duration,Pred,Successors\nA,1,,C\nB,2,,C\nC,3,A SS,\n";
  EXPECT_EQ(Read(both), Plain("A SS; B"));
  EXPECT_THAT(Notes(both), Contains(HasSubstr("row 3: a successor that does not list it")));
}

TEST(TableSummaries, AreFoundByOutlineNumbersParentsOrSums) {
  const std::string leaves = Read("ID,Duration,Pred\n1.1,3,\n1.2,4,1.1\n2,6,1.1;1.2\n");
  for (const char* file : {"ID,Duration,Pred,WBS\nG,9,,1\n1.1,3,,1.1\n1.2,4,1.1,1.2\n2,6,G,2\n",
                           "ID,Duration,Pred,Parent\n1.1,3,,G\n1.2,4,1.1,G\n2,6,G,\nG,9,,\n",
                           "ID,Duration,Pred\n1.0,7,\n1.1,3,\n1.2,4,1.1\n2,6,1.0\n",
                           "ID,Duration,Pred\nG,7,\n  1.1,3,\n  1.2,4,1.1\n2,6,G\n"}) {
    EXPECT_EQ(Read(file), leaves) << file;
    EXPECT_THAT(Notes(file), Contains(HasSubstr("a summary of"))) << file;
  }
  EXPECT_THAT(Read("ID,Duration,Pred\n1,7,\n1.1,3,1\n1.2,4,1.1\n"), HasSubstr("fixed: 7"));
  EXPECT_THAT(Read("ID,Duration,Parent\nA,1,B\nB,1,A\nC,1,\n"), IsRefusal("loop"));
}

TEST(TableSummaries, IncludeLevelsOfEffortAndRowsMarkedSo) {
  EXPECT_EQ(Read("ID,Kind,Duration,Pred\nA,Task Dependent,1,\nB,Task Dependent,2,\nL,Level of "
                 "Effort,60,A SS\nC,Task Dependent,3,B;L\n"),
            Plain("B"));
  const std::string top = "ID,Summary,Duration,Pred\nS,Yes,9,\nA,No,1,\nB,No,2,\nC,No,3,";
  EXPECT_EQ(Read(top + "B\n"), Plain("B"));
  EXPECT_THAT(Read(top + "S\n"), IsRefusal("row 5", "\"S\" is a summary"));
}

TEST(TableTotals, AreLeftOutIfTheyAddUpAndOtherwiseDoubted) {
  const std::string top = "ID,Duration,Pred\nA,1,\nB,2,\nC,3,B\n";
  EXPECT_EQ(Read(top + "Project total,6,\n"), Plain("B"));
  for (const char* row : {"Project total,5,\n", "Gesamt,6,\n"}) {
    EXPECT_THAT(Read(top + row), IsRefusal("row 5: it may be a total", "[rows 5=ignore]")) << row;
    EXPECT_EQ(Read(top + row, {.rows = {{"5", "ignore"}}}), Plain("B"));
    EXPECT_THAT(Notes(top + row, {.rows = {{"4-5", "work"}}}), IsEmpty());
  }
  EXPECT_THAT(Warnings("ID,Duration,Pred\nA,7,\nB,3,A\nC,4,B\n"), IsEmpty());
  EXPECT_THAT(Warnings(top + "Total clean,6,C\n"), IsEmpty());
}

TEST(SecondTable, GoesOnTheFirstIfItIsOfItsKind) {
  const std::string first = "ID,Duration,Pred\nA,1,\nB,2,\n\n";
  EXPECT_EQ(Read(first + "ID,Notes,Predecessors,Dur\nC,x,B,3\n"), Plain("B"));
  EXPECT_THAT(Read(first + "ID,Predecessor\nB,A\n"), IsRefusal("row 5", "[rows 5-6=ignore]"));
}

TEST(TableProgress, IsInferredFromRemainingDurationsAlone) {
  const std::string table = "ID,Duration,Remaining Duration\nA,10,0\nB,10,4\nC,2,2\nD,2,3\n";
  EXPECT_EQ(Read("Now,15\n" + table), Stated(R"(now: 15
      activities { id: "A" duration { fixed: 10 } actual_start: 0 actual_finish: 0 }
      activities { id: "B" duration { fixed: 10 } actual_start: 9 remaining { fixed: 4 } }
      activities { id: "C" duration { fixed: 2 } } activities { id: "D" duration { fixed: 3 } })"));
  EXPECT_THAT(Notes(table), Contains(HasSubstr("row 3: with less time remaining")));
  EXPECT_EQ(Read("Data date,15\n" + table), Read("Now,15\n" + table));
  EXPECT_EQ(Read(table), Read("Now,0\n" + table));
}

}  // namespace
}  // namespace ballast
