#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/core/api/requests.h"

namespace ballast {

// The project at time 10, with one crane.
inline std::string AtTen(const std::string& activities, const std::string& more = R"("name": "")") {
  return absl::StrCat(R"({"now": 10, "resources": [{"id": "crane", "capacity": 1}],)",
                      R"("activities": [)", activities, "],", more, "}");
}

inline std::vector<double> Starts(const v1::Result& result) {
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_FOUND) << result.conflict().description();
  std::vector<double> starts;
  for (const v1::ActivityForecast& activity : result.activities()) {
    starts.push_back(activity.nominal_start());
  }
  return starts;
}

inline std::vector<double> Finishes(const v1::Result& result) {
  std::vector<double> finishes;
  for (const v1::ActivityForecast& activity : result.activities()) {
    finishes.push_back(activity.nominal_finish());
  }
  return finishes;
}

inline auto AreNear(const std::vector<double>& times) {
  return testing::Pointwise(testing::DoubleNear(1e-6), times);
}

// Solves `problem`, and expects that evaluating the plan gives the same timetable.
inline v1::Result SolvedAndEvaluated(const std::string& problem) {
  v1::Result result = Solved(problem);
  EXPECT_THAT(Starts(Evaluated(problem, result.plan())), AreNear(Starts(result)));
  return result;
}

}  // namespace ballast
