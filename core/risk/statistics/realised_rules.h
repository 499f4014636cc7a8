#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// The rules that would give the same times as a dispatcher did in one execution: the plan's own,
// for each claim a wait for the last release of its resource, and for each changeover that was
// chosen live a wait for what set it off.
class RealisedRules {
 public:
  // `problem` outlives it. Times that differ by no more than `tie` count as equal.
  RealisedRules(const Problem& problem, const Plan& plan, double tie);

  // In execution order. They and `problem()` are valid until the next call.
  std::span<const StartRule> In(const Execution& times);

  // In the modes of that execution.
  const Problem& problem() const { return in_modes_ ? *in_modes_ : stated_; }

 private:
  struct Release {
    double time;
    Event event;
    int holder;
    int resource;
  };

  void AddRulesOf(int activity, const Execution& times);

  const Problem& stated_;
  std::optional<Problem> in_modes_;
  const bool chooses_;
  const double tie_;
  std::vector<std::vector<StartRule>> own_rules_;
  std::vector<int> depths_;  // The most rules on a path to each activity.
  std::vector<int> by_start_;
  std::vector<Release> releases_;
  std::vector<Release> last_releases_;  // By resource.
  std::vector<StartRule> rules_;
};

}  // namespace ballast
