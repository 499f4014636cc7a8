// Holds the search to the quality that it has reached, at a fixed number of iterations.

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <string>

#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"

namespace ballast {
namespace {

struct ProblemKind {
  const char* name;
  std::function<ProblemData(Random&)> make;
  // The geometric mean of the objective over the problems, as last measured. When the search gets
  // better, lower it.
  double reached;
  Objective objective = Objective::kMakespan;
};

void PrintTo(const ProblemKind& kind, std::ostream* out) { *out << kind.name; }

ProblemData Shop(Random& random) { return RandomJobShop(8, 8, 0.5, random); }

class QualityTest : public testing::TestWithParam<ProblemKind> {};

TEST_P(QualityTest, IsAsGoodAsItWas) {
  constexpr int kProblems = 5;
  const ProblemKind& kind = GetParam();
  Random random(1);
  double sum_of_logs = 0;
  for (int k = 0; k < kProblems; ++k) {
    const Solution solution =
        Solve(Problem(kind.make(random)),
              {.search = {.objective = kind.objective, .iterations = 2000, .seed = 1}}, {});
    ASSERT_EQ(solution.outcome, Solution::Outcome::kPlanFound);
    const Assessment& result = solution.assessment;
    EXPECT_LE(result.lag_risk.upper, 0.1);
    EXPECT_LE(solution.lower_bound, result.robust_makespan);
    sum_of_logs +=
        std::log(kind.objective == Objective::kMakespan ? result.robust_makespan
                                                        : result.expected_tardiness.value());
  }
  RecordProperty("reached", std::to_string(std::exp(sum_of_logs / kProblems)));
  // Any change to the search draws other random numbers, so the margin allows for luck.
  const double margin = kind.objective == Objective::kMakespan ? 1.015 : 1.08;
  EXPECT_LE(std::exp(sum_of_logs / kProblems), margin * kind.reached);
}

INSTANTIATE_TEST_SUITE_P(
    Kinds, QualityTest,
    testing::Values(
        ProblemKind{"JobShop", Shop, 760},
        ProblemKind{"FixedJobShop", [](Random& r) { return RandomJobShop(8, 8, 0, r); }, 645},
        ProblemKind{"Pools", [](Random& r) { return RandomProject(40, false, 0.3, r); }, 133.4},
        ProblemKind{"MaximumLags", [](Random& r) { return RandomProject(30, true, 0.2, r); },
                    102.4},
        ProblemKind{"Shifts", [](Random& r) { return OnShifts(Shop(r)); }, 224.9},
        ProblemKind{"FlexibleShop", [](Random& r) { return WithSecondModes(Shop(r), r); }, 684},
        ProblemKind{"Budget",
                    [](Random& r) {
                      return WithBudget(WithSecondModes(RandomProject(30, false, 0, r), r));
                    },
                    63.8},
        ProblemKind{"Changeovers", [](Random& r) { return WithFamilies(Shop(r), 40, r); }, 851},
        ProblemKind{"NoBuffers",
                    [](Random& r) { return WithoutBuffers(RandomJobShop(6, 5, 0.3, r)); }, 609},
        ProblemKind{"DueDates", [](Random& r) { return WithDueDates(Shop(r), 1.3, r); }, 1298,
                    Objective::kTardiness}),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace ballast
