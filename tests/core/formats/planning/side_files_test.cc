#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;

v1::ImportProblemRequest Estimates(const std::string& rows) {
  v1::ImportProblemRequest request;
  request.set_estimates("Activities,Distribution,Optimistic,Most likely,Pessimistic\n" + rows);
  return request;
}

v1::ImportProblemRequest Risks(const std::string& rows) {
  v1::ImportProblemRequest request;
  request.set_risks("Risk,Probability,Activities,Optimistic,Most likely,Pessimistic\n" + rows);
  return request;
}

std::vector<double> PointsOf(const v1::Distribution::ThreePoint& three) {
  return {three.min(), three.mode(), three.max()};
}

std::string SiteFile() {
  return XerSketch{
      .columns = "task_name,wbs_id,task_type",
      .tasks = {"A10,40,Dig,2", "A11,40,Pour,3", "B10,40,Dig again,1", "A99,0,Done,3,TT_FinMile"},
      .more = XerTableOf("PROJWBS",
                         {"wbs_id,parent_wbs_id,wbs_name", "1,,Roads", "2,,Civil", "3,2,Slab"}) +
              XerTableOf("ACTVTYPE", {"actv_code_type_id,actv_code_type", "7,Trade"}) +
              XerTableOf("ACTVCODE", {"actv_code_id,short_name", "9,CIV"}) +
              XerTableOf("TASKACTV", {"task_id,actv_code_type_id,actv_code_id", "A11,7,9"})}
      .Text();
}

TEST(Estimates, LetTheLastRowThatMatchesWin) {
  const v1::Problem problem =
      ProblemIn(SiteFile(), Estimates("*,,50%,100%,150%\nA1*,pert,75%,100%,200%\n"
                                      "A11,triangular,4 days,1 week,50 hours\n"));
  EXPECT_THAT(PointsOf(problem.activities(0).duration().pert()), ElementsAre(30, 40, 80));
  EXPECT_THAT(PointsOf(problem.activities(1).duration().triangular()), ElementsAre(32, 40, 50));
  EXPECT_THAT(PointsOf(problem.activities(2).duration().triangular()), ElementsAre(20, 40, 60));
  EXPECT_TRUE(problem.activities(3).duration().has_fixed());
}

TEST(Estimates, AreTheSameHoweverASpreadsheetSavesThem) {
  v1::ImportProblemRequest saved;
  saved.set_estimates(
      "\xEF\xBB\xBFRanges, week 9\r\n\r\nMAX (days);Note;activity id;Min (days);Likely (days)\r\n"
      "7,5;late;\"a10; A11\";4;5\r\n;;;;\r\n");
  const v1::Problem problem = ProblemIn(SiteFile(), saved);
  for (const int i : {0, 1}) {
    EXPECT_THAT(PointsOf(problem.activities(i).duration().triangular()), ElementsAre(32, 40, 60));
  }
}

// A has ten days, of which five are done by the second week.
TEST(Estimates, ApplyToTheWorkThatRemains) {
  const XerSketch file{.columns = "target_drtn_hr_cnt,act_start_date",
                       .tasks = {"A,40,80,2027-03-01 08:00", "B,40,80,2027-03-01 08:00"},
                       .links = {"A,B,PR_FF,0"},
                       .data_date = "2027-03-08 08:00"};
  for (const char* row : {"*,,90%,100%,150%", "*,,9 days,10 days,15 days"}) {
    const v1::Problem problem = ProblemIn(file.Text(), Estimates(row));
    EXPECT_THAT(PointsOf(problem.activities(0).remaining().triangular()), ElementsAre(36, 40, 60));
    EXPECT_THAT(PointsOf(problem.activities(1).duration().triangular()), ElementsAre(36, 40, 60));
  }
}

TEST(Estimates, ApplyToOtherFormats) {
  const v1::Problem problem = ProblemIn(
      R"({"timeUnit": "hours", "now": 4, "activities": [
            {"id": "run", "duration": {"fixed": 10}, "actualStart": 0},
            {"id": "choose", "modes": [{"id": "1", "duration": {"uniform": {"min": 2, "max": 6}}}]},
            {"id": "wait", "duration": {"fixed": 1}}]})",
      Estimates("*,,50%,100%,200%\nwait,,12,1 day,2 days\n"));
  EXPECT_THAT(PointsOf(problem.activities(0).remaining().triangular()), ElementsAre(3, 6, 12));
  EXPECT_THAT(PointsOf(problem.activities(1).modes(0).duration().triangular()),
              ElementsAre(2, 4, 8));
  EXPECT_THAT(PointsOf(problem.activities(2).duration().triangular()), ElementsAre(12, 24, 48));
}

TEST(Risks, FindTheirActivitiesByIdPatternNameWbsOrCode) {
  const auto reach = [](const std::string& cell, bool allows_unmatched = false) {
    v1::ImportProblemRequest request = Risks("R,1," + cell + ",,1 day,\n");
    request.set_allow_unmatched(allows_unmatched);
    return ProblemIn(SiteFile(), request).risk_events(0).activities();
  };
  EXPECT_THAT(reach("B10; A99"), ElementsAre("B10", "A99"));
  EXPECT_THAT(reach("\"B10, A1*; A99\""), ElementsAre("B10", "A10", "A11", "A99"));
  EXPECT_THAT(reach("\"name:Dig*, *; A10\"", /*allows_unmatched=*/true), ElementsAre("A10"));
  EXPECT_THAT(reach("pour"), ElementsAre("A11"));
  EXPECT_THAT(reach("A*"), ElementsAre("A10", "A11"));
  EXPECT_THAT(reach("?10"), ElementsAre("A10", "B10"));
  EXPECT_THAT(reach("name:dig*"), ElementsAre("A10", "B10"));
  EXPECT_THAT(reach("name:Dig\u00a0again"), ElementsAre("B10"));
  EXPECT_THAT(reach("wbs:Civil"), ElementsAre("A10", "A11"));
  EXPECT_THAT(reach("WBS: Civil / Slab"), ElementsAre("A11"));
  EXPECT_THAT(reach("code:trade=CIV"), ElementsAre("A11"));
}

TEST(Risks, AreTimesOrSharesAndReachRunningWork) {
  const v1::Problem problem = ProblemIn(
      SiteFile(), Risks("Late steel,30%,A99,5 days,10 days,20 days\nWet,0.4,A*,5%,10%,25%\n"));
  const v1::RiskEvent& steel = problem.risk_events(0);
  EXPECT_THAT(steel.probability(), DoubleEq(0.3));
  EXPECT_THAT(PointsOf(steel.delay().triangular()), ElementsAre(40, 80, 160));
  EXPECT_TRUE(steel.touches_remaining() && !steel.relative());
  EXPECT_EQ(problem.activities(3).calendar(),
            "1");  // So that the milestone's delay is working time.
  EXPECT_TRUE(problem.risk_events(1).relative());
  EXPECT_THAT(PointsOf(problem.risk_events(1).delay().triangular()), ElementsAre(0.05, 0.1, 0.25));
}

TEST(SideFiles, RefuseATermThatMatchesNothingUnlessItIsWaived) {
  v1::ImportProblemRequest request = Risks("R,1,A1O,,1 day,\n");
  EXPECT_THAT(RefusalOf(SiteFile(), request),
              HasAll("row 2", "\"A1O\" matches no activity", "did you mean \"A10\""));
  request.set_allow_unmatched(true);
  EXPECT_THAT(Imported(SiteFile(), request)->warnings(), Contains(HasSubstr("\"A1O\" in row 2")));
  EXPECT_EQ(ProblemIn(SiteFile(), request).risk_events_size(), 0);
  const XerSketch done{.columns = "act_end_date", .tasks = {"A,0,2027-02-26 16:00", "B,8"}};
  EXPECT_EQ(ProblemIn(done.Text(), Risks("R,1,A,,1 day,\n")).risk_events_size(), 0);
}

TEST(SideFiles, MatchInAnyScriptAndLetterCase) {
  const XerSketch file{.columns = "task_name", .tasks = {"A,8,Котлован", "B,8,Straße"}};
  const v1::Problem problem =
      ProblemIn(file.Text(), Risks("R,1,name:к?тлован; name:STRASSE,,1 day,\n"));
  EXPECT_THAT(problem.risk_events(0).activities(), ElementsAre("A", "B"));
}

TEST(SideFiles, TakeARowForEachNameOfALargeFile) {
  constexpr int kCount = 10'000;
  std::string tasks = "ID,Name,Duration\n";
  std::string rows;
  for (int k = 0; k < kCount; ++k) {
    absl::StrAppend(&tasks, "t", k, ",Wall ", k, " east,1\n");
    absl::StrAppend(&rows, k % 2 == 0 ? "name:wall " : "name:* ", k,
                    k % 2 == 0 ? " east,,," : " e*,,,", k + 2, ",\n");
  }
  const v1::Problem problem = ProblemIn(tasks, Estimates(rows));
  for (int k = 0; k < kCount; ++k) ASSERT_EQ(problem.activities(k).duration().fixed(), k + 2);
}

TEST(SideFiles, KnowTheWordsOfATaskTableAndTakeItsOptions) {
  const auto longest = [](const std::string& header, const std::string& given = "") {
    v1::ImportProblemRequest request;
    request.set_estimates(header + "\nA10,4 days,5 days,8 days\n");
    if (!given.empty()) (*request.mutable_columns())[given] = "pessimistic";
    return ProblemIn(SiteFile(), request).activities(0).duration().triangular().max();
  };
  EXPECT_EQ(longest("Activity ID,Optimistic Duration,Most Likely Duration,Pessimistic Duration"),
            64);
  EXPECT_EQ(longest("Task,Best case,Mode,Worst case"), 64);
  EXPECT_EQ(longest("Activities,Low,Likely,Lang", "Lang"), 64);
  EXPECT_EQ(longest("Activities,Low,Likely,Lang", "estimates:4"), 64);
  EXPECT_GT(longest("Activities,P10,Likely,P90"), 72);
}

TEST(SideFiles, NeedTheProblemsUnitForTheirOwn) {
  v1::ImportProblemRequest request = Risks("R,1,A,,2 weeks,\n");
  EXPECT_THAT(RefusalOf("ID,Duration\nA,80\n", request), HasSubstr("unit of time is not known"));
  request.add_setting_rows("Unit=days");
  for (const char* file : {"ID,Duration\nA,80\n", R"({"activities": [{"id": "A"}]})"}) {
    EXPECT_EQ(ProblemIn(file, request).risk_events(0).delay().fixed(), 14);
  }
}

TEST(SideFiles, NameTheColumnsThatAreMissing) {
  v1::ImportProblemRequest request;
  request.set_risks("Register\nRisk title;Odds;Where;Max\nRain;30%;A10;5 days\n");
  EXPECT_THAT(RefusalOf(SiteFile(), request),
              HasSubstr("it lacks \"probability\" and \"activities\""));
  request.set_risks("Risk title;Chance;Impacted activities;Likely\nRain;30%;A10;5 days\n");
  EXPECT_THAT(ProblemIn(SiteFile(), request).risk_events(0).activities(), ElementsAre("A10"));
}

TEST(SideFiles, NameTheRowAndCauseOfEachFault) {
  const auto refusal = [](const v1::ImportProblemRequest& r) { return RefusalOf(SiteFile(), r); };
  EXPECT_THAT(refusal(Estimates("*,,4,5,6")), HasAll("the estimates: row 2", "needs a unit"));
  EXPECT_THAT(refusal(Estimates("*,,90%,100%,+20%")), HasAll("\"Optimistic\"", "row of changes"));
  EXPECT_THAT(refusal(Estimates("*,,6 days,100%,150%")),
              HasAll("row 2: for \"A10\"", "not between"));
  EXPECT_THAT(refusal(Estimates("*,gamma,1%,2%,3%")), HasAll("distribution", "gamma"));
  EXPECT_THAT(refusal(Estimates("*,,1 d,2 months,3 d")), HasAll("\"Most likely\"", "2 months"));
  EXPECT_THAT(refusal(Estimates("*,,1 h,2 h,\"1,000 h\"")), HasSubstr("ambiguous"));
  EXPECT_THAT(refusal(Estimates("A10,A11,,1 d,2 d,3 d")), HasSubstr("6 cells"));
  EXPECT_THAT(refusal(Risks("R,30,*,,1 day,")), HasAll("the risks: row 2", "probability"));
  EXPECT_THAT(refusal(Risks("R,1,*,,-2 days,")), HasSubstr("can only add time"));
  EXPECT_THAT(refusal(Risks("R,1,*,5%,1 day,2 days")), HasSubstr("all be percentages"));
  EXPECT_THAT(refusal(Risks("R,1,*,,5%,\nR,1,*,,5%,")), HasAll("row 3", "already"));
}

}  // namespace
}  // namespace ballast
