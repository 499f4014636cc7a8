// Capacity that varies, through the API.

#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/core/api/refusals.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

// A problem with one resource, "crew", which has these fields.
std::string WithCrew(const std::string& crew, const std::string& rest) {
  return absl::StrCat(R"({"resources": [{"id": "crew", )", crew, "}], ", rest, "}");
}

std::vector<std::pair<double, double>> PausesOf(const v1::ActivityForecast& activity) {
  std::vector<std::pair<double, double>> pauses;
  for (const auto& pause : activity.nominal_pauses())
    pauses.emplace_back(pause.start(), pause.end());
  return pauses;
}

constexpr char kShortStaffed[] =
    R"("capacity": 2, "availability": [{"start": 3, "end": 6, "capacity": 1}])";

TEST(Availability, TheWorkThatStartedLastPausesAndGoesOnBeforeNewWork) {
  const v1::Result result = Evaluated(WithCrew(kShortStaffed, R"("activities": [
      {"id": "first", "duration": {"fixed": 5}, "demands": {"crew": 1}},
      {"id": "last", "duration": {"fixed": 4}, "demands": {"crew": 1}, "earliestStart": 1},
      {"id": "new", "duration": {"fixed": 1}, "demands": {"crew": 1}, "earliestStart": 4}])"),
                                      R"({"priorities": ["new", "last", "first"]})");
  EXPECT_THAT(PausesOf(result.activities(0)), IsEmpty());
  EXPECT_THAT(PausesOf(result.activities(1)), ElementsAre(Pair(3, 5)));
  EXPECT_EQ(result.activities(1).nominal_finish(), 7);
  EXPECT_EQ(result.activities(2).nominal_start(), 6);
}

TEST(Availability, TheLastEntryThatAppliesGivesTheUnits) {
  const v1::Result result = Solved(WithCrew(
      R"("capacity": 1, "availability": [{"calendar": "days", "capacity": 3},
                                         {"start": 24, "end": 48, "capacity": 2}])",
      R"("startDate": "2027-03-01T00:00", "timeUnit": "hours",
         "calendars": [{"id": "days", "week": [{"days": ["MONDAY", "TUESDAY", "WEDNESDAY"],
                                                "hours": ["08:00-16:00"]}]}],
         "activities": [{"id": "a", "duration": {"fixed": 10}, "demands": {"crew": 3}}])"));
  EXPECT_EQ(result.activities(0).nominal_start(), 8);
  EXPECT_THAT(PausesOf(result.activities(0)), ElementsAre(Pair(16, 56)));
  EXPECT_EQ(result.robust_makespan(), 58);
}

TEST(Availability, ACrewThatRampsUpIsUsedInFullAndAnAbsenceNeverSetsTheFinish) {
  std::string activities;
  for (const char* id : {"a", "b", "c", "d"}) {
    absl::StrAppend(&activities, activities.empty() ? "" : ",", R"({"id": ")", id,
                    R"(", "duration": {"fixed": 4}, "demands": {"crew": 1}})");
  }
  const std::string problem = WithCrew(R"("capacity": 1, "availability": [
      {"start": 4, "capacity": 3}, {"start": 50, "end": 90, "capacity": 0}])",
                                       R"("activities": [)" + activities + "]");
  for (const char* options : {"{}", R"({"policy": "DISPATCH"})"}) {
    EXPECT_EQ(Solved(problem, options).robust_makespan(), 8);
  }
}

TEST(Availability, WorkThatCannotPauseWaitsForRoomAndAnOverrunIsAMiss) {
  const std::string crew =
      R"("capacity": 1, "availability": [{"start": 5, "end": 8, "capacity": 0}])";
  const auto pour = [&](const std::string& duration) {
    return Evaluated(WithCrew(crew, R"("activities": [{"id": "pour", "onBreak": "RUN_THROUGH",
        "demands": {"crew": 1}, "duration": )" +
                                        duration + "}]"),
                     "{}");
  };
  EXPECT_EQ(pour(R"({"fixed": 6})").activities(0).nominal_start(), 8);

  const v1::Result risky = pour(R"({"uniform": {"min": 2, "max": 6}})");
  EXPECT_NEAR(risky.lag_risk().estimate(), 0.25, 0.02);
  ASSERT_EQ(risky.lag_risk().lags_size(), 1);
  EXPECT_EQ(risky.lag_risk().lags(0).lag().kind(), v1::LagReference::KIND_AVAILABILITY);
}

constexpr char kLeavesAt10[] = R"("capacity": 1, "availability": [{"start": 10, "capacity": 0}])";

TEST(Availability, WorkIsPlannedToEndBeforeItsUnitsLeave) {
  const v1::Result result = Solved(WithCrew(kLeavesAt10, R"("activities": [
      {"id": "lift", "duration": {"uniform": {"min": 7, "max": 11}}, "demands": {"crew": 1}},
      {"id": "paint", "duration": {"fixed": 30}}])"));
  EXPECT_NEAR(result.robust_makespan(), 30, 1e-4);
  EXPECT_NEAR(result.lag_risk().estimate(), 0.25, 0.02);
}

TEST(Availability, WorkThatCannotEndInTimeIsAConflictWithARemedy) {
  const v1::Result result = Solved(WithCrew(kLeavesAt10, R"("activities": [
      {"id": "lift", "duration": {"fixed": 4}, "demands": {"crew": 1}, "earliestStart": 8}])"));
  EXPECT_EQ(result.outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(result.conflict().description(),
              AllOf(HasSubstr("\"lift\""), HasSubstr("never enough of \"crew\"")));
  EXPECT_THAT(result.conflict().remedies(),
              testing::Contains(testing::Property(
                  &v1::Remedy::description, HasSubstr("Keep \"crew\" for \"lift\" until 12"))));
}

TEST(Availability, WorkThatNeedsMoreThanThereEverIsIsAConflict) {
  const v1::Result result = Solved(WithCrew(kShortStaffed, R"("activities": [
      {"id": "a", "duration": {"fixed": 1}, "demands": {"crew": 3}}])"));
  EXPECT_EQ(result.outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(result.conflict().resources(), ElementsAre("crew"));
}

constexpr char kUnderWay[] = R"("now": 2, "activities": [
    {"id": "early", "duration": {"fixed": 7}, "demands": {"crew": 1}, "actualStart": 0},
    {"id": "late", "duration": {"fixed": 4}, "demands": {"crew": 1}, "actualStart": 1},
    {"id": "next", "duration": {"fixed": 1}, "demands": {"crew": 1}}])";

TEST(Availability, AReplanPausesWorkThatIsUnderWay) {
  const v1::Result result = Solved(WithCrew(kShortStaffed, kUnderWay));
  EXPECT_THAT(PausesOf(result.activities(1)), ElementsAre(Pair(3, 6)));
  EXPECT_EQ(result.activities(1).nominal_finish(), 8);
  EXPECT_EQ(result.activities(2).nominal_start(), 7);
}

TEST(Availability, AReplanPausesWhatStartedLastWhereverItIsListed) {
  const v1::Result result =
      Solved(WithCrew(R"("capacity": 2, "availability": [{"start": 5, "end": 50, "capacity": 1}])",
                      R"("now": 4, "activities": [
      {"id": "b", "duration": {"fixed": 4}, "demands": {"crew": 1}, "actualStart": 2},
      {"id": "a", "duration": {"fixed": 24}, "demands": {"crew": 1}, "actualStart": 0},
      {"id": "c", "duration": {"fixed": 100}}], "links": [{"predecessor": "b", "successor": "c"}])"));
  EXPECT_EQ(result.robust_makespan(), 125);
}

TEST(Availability, PausedWorkHidesNoDemandThatCanNeverBeMet) {
  const v1::Result result = Solved(WithCrew(kShortStaffed, R"("now": 2, "activities": [
      {"id": "a", "duration": {"fixed": 5}, "demands": {"crew": 2}, "actualStart": 0},
      {"id": "b", "duration": {"fixed": 5}, "demands": {"crew": 2}, "actualStart": 1},
      {"id": "c", "duration": {"fixed": 1}, "demands": {"crew": 3}}])"));
  EXPECT_EQ(result.outcome(), v1::OUTCOME_INFEASIBLE);
}

TEST(Availability, ConsultPlanLendsTheUnitsOfWorkThatIsOnABreak) {
  v1::ConsultPlanRequest request;
  *request.mutable_problem() = Parsed<v1::Problem>(WithCrew(
      R"("capacity": 1, "availability": [{"start": 90, "end": 91}])",
      R"("now": 6, "calendars": [{"id": "c", "breaks": [{"start": 5, "end": 20}]}], "activities": [
      {"id": "a", "duration": {"fixed": 10}, "demands": {"crew": 1}, "actualStart": 0, "calendar": "c"},
      {"id": "b", "duration": {"fixed": 3}, "demands": {"crew": 1}}])"));
  *request.mutable_plan() = Parsed<v1::Plan>(R"({"priorities": ["a", "b"]})");
  EXPECT_EQ(ConsultPlan(request).value().start_now_size(), 1);
}

TEST(Availability, ConsultPlanStartsNothingWhileTheUnitsAreAway) {
  v1::ConsultPlanRequest request;
  *request.mutable_problem() =
      Parsed<v1::Problem>(WithCrew(kShortStaffed, R"("now": 3, "activities": [
      {"id": "a", "duration": {"fixed": 9}, "demands": {"crew": 1}, "actualStart": 0},
      {"id": "b", "duration": {"fixed": 1}, "demands": {"crew": 1}}])"));
  *request.mutable_plan() = Solve(request.problem(), QuickOptions()).value().plan();
  const v1::ConsultPlanResponse answer = ConsultPlan(request).value();
  EXPECT_THAT(answer.start_now(), IsEmpty());
  EXPECT_EQ(answer.ask_again_at(), 6);
  request.mutable_problem()->set_now(6);
  EXPECT_EQ(ConsultPlan(request).value().start_now_size(), 1);
}

TEST(Availability, BadEntriesAreRefusedByPlace) {
  const std::string work = R"("activities": [{"id": "a", "duration": {"fixed": 5},
                                              "demands": {"crew": 2}, "onBreak": "RUN_THROUGH"}])";
  for (const auto& [json, message] : std::initializer_list<Case>{
           {R"({"capacity": -1})", "resources[0].availability[0].capacity: must not be negative"},
           {R"({"start": 5, "end": 2})",
            "resources[0].availability[0]: ends at 2, before it begins at 5"},
           {R"({"calendar": "days"})", "resources[0].availability[0].calendar: "},
           {R"({"start": 4, "capacity": 1})", "activities[0]: can never get its units"},
       }) {
    EXPECT_THAT(
        Errors(WithCrew(absl::StrCat(R"("capacity": 2, "availability": [)", json, "]"), work)),
        ElementsAre(HasSubstr(message)));
  }
}

}  // namespace
}  // namespace ballast
