#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/infinity.h"
#include "core/plan/booking.h"
#include "core/plan/plan.h"

// What every search takes, reports and returns.

namespace ballast {

// What a search minimises, once the lag risk is low enough. The other one breaks ties.
enum class Objective : uint8_t { kMakespan, kTardiness };

// Expected numbers of missed lags that differ by less count as equal.
inline constexpr double kEqualMisses = 0.01;

// A limit on iterations bounds the complete search too, at this rate.
inline constexpr int64_t kDecisionsInAnIteration = 100;

struct SearchSettings {
  Objective objective = Objective::kMakespan;
  bool may_dispatch = false;
  double risk = 0.1;
  double lag_risk = 0.1;
  std::optional<int64_t> iterations;  // For each thread.
  bool stop_on_stall = false;         // Set it if the caller chose no limit.
  int threads = 1;
  uint64_t seed = 0;

  // The most durations that a stored sample of scenarios may hold, if it has more than a few
  // blocks.
  double most_draws = kInfinity;

  // An earlier plan to begin with. It may break any promise: the problem may have changed since.
  std::optional<Plan> start_from;

  // Its timetable, if that is known, and whether work has to gain something to leave it.
  std::vector<Booking> bookings;
  bool prices_moves = false;
};

// The streams of `SearchSettings::seed` that draw scenarios. They are distinct, so that no search
// sees the scenarios that judge it. The streams up to the count of threads make its choices.
enum ScenarioStream : uint64_t {
  kScoringStream = 1'000'000,
  kLowerBoundStream = 2'000'000,
  kCertificateStream,
};

// The best plan so far, as the search itself scores it.
struct SearchProgress {
  int64_t iterations = 0;
  std::optional<double> robust_makespan;
  std::optional<double> lag_risk;
  std::optional<double> tardiness;  // Only under that objective.

  // Set when the best plan has just changed, and valid only during the call. Its edges may be
  // redundant.
  const Plan* improved_plan = nullptr;
};

// Called on each improvement and several times a second, by one thread at a time.
using SearchListener = std::function<void(const SearchProgress&)>;

// How long a search with no limit goes on with a phase that has found nothing: looking for a first
// plan, or for a proof that there is none.
inline double Patience(const Problem& problem) { return 1 + 0.02 * problem.activity_count(); }

enum class StopReason : uint8_t { kTimeLimit, kIterationLimit, kStalled, kCancelled, kProven };

// Why `deadline` has expired, if it has.
inline std::optional<StopReason> StopReasonOf(const Deadline& deadline) {
  if (!deadline.Expired()) return std::nullopt;
  return deadline.Cancelled() ? StopReason::kCancelled : StopReason::kTimeLimit;
}

// What one kind of stage has cost a search, and what it has won.
struct StageCount {
  int runs = 0;
  int wins = 0;      // Runs that improved the best plan.
  double steps = 0;  // Of one thread.
  double seconds = 0;
};
using StageCounts = std::map<std::string_view, StageCount>;

// proto/ballast/v1/result.proto gives the meaning of each part.
struct PlainRule {
  std::string name;
  double robust_makespan = 0;
  double tardiness = 0;
  double lag_risk = 0;
  bool is_the_plan = false;  // The search found nothing better.
};

struct SearchResult {
  // Its edges may be redundant. Where capacities vary, it may miss lags even at nominal durations.
  std::optional<Plan> plan;

  // Not empty if these activities are proven to have no timetable.
  std::vector<int> infeasible_activities;

  // A makespan that the complete search has proven no plan to beat, or 0.
  double lower_bound = 0;
  std::optional<PlainRule> plain_rule;

  StopReason stop_reason = StopReason::kStalled;
  int64_t iterations = 0;
  StageCounts stages;
};

}  // namespace ballast
