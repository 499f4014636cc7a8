#include "core/search/contention.h"

#include <algorithm>
#include <cstdint>
#include <limits>

namespace ballast {
namespace {

using Option = Contention::Option;

// Its spread leaves risk events out.
Option OptionOf(const Problem& problem, int i, const Mode& mode, bool has_events) {
  const Activity& activity = problem.activity(i);
  const bool can_take_time = mode.duration.Max() > 0 || has_events;
  Option option{
      .claims = ClaimsOf(problem.data(), i, mode.demands, can_take_time),
      .duration = std::max(mode.duration.nominal(), can_take_time ? problem.instant() : 0),
      .spread = mode.duration.Stddev(),
      .longest = mode.duration.Max(),
      .stretch = activity.on_break == OnBreak::kRunThrough ? 1 : StretchOf(problem, mode.calendar)};
  for (const Demand demand : mode.demands) {
    if (problem.data().resources[demand.resource].is_consumable) option.spending.push_back(demand);
  }
  return option;
}

}  // namespace

double StretchOf(const Problem& problem, int calendar) {
  const Calendar* counted = problem.timing().calendar(calendar);
  return counted != nullptr && counted->cycle() > 0 ? counted->cycle() / counted->work_in_cycle()
                                                    : 1;
}

double Option::Length(double padding) const {
  return stretch * std::max(duration, std::min(duration + padding * spread, longest));
}

Contention::Contention(const Problem& problem) : options_(problem.activity_count()) {
  std::vector<bool> has_events(problem.activity_count());
  for (const RiskEvent& event : problem.data().risk_events) {
    if (event.is_relative || event.probability == 0 || event.delay.Max() == 0) continue;
    for (const int i : event.activities) has_events[i] = true;
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    if (activity.modes.empty()) {
      const Mode only{"", activity.duration, activity.demands, activity.calendar};
      options_[i].push_back(OptionOf(problem, i, only, has_events[i]));
    }
    for (const Mode& mode : activity.modes) {
      options_[i].push_back(OptionOf(problem, i, mode, has_events[i]));
    }
    if (activity.modes.size() > 1) choosers_.push_back(i);
  }
  KeepContestedClaims(problem);
}

void Contention::KeepContestedClaims(const Problem& problem) {
  struct Use {
    int64_t total = 0;
    int64_t least = std::numeric_limits<int>::max();
    int64_t second_least = std::numeric_limits<int>::max();
  };
  std::vector<Use> uses(problem.resource_count());
  for (const std::vector<Option>& options : options_) {
    for (const Option& option : options) {
      for (const Claim& claim : option.claims) {
        Use& use = uses[claim.resource];
        use.total += claim.units;
        use.second_least = std::min(use.second_least, std::max<int64_t>(use.least, claim.units));
        use.least = std::min<int64_t>(use.least, claim.units);
      }
    }
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    const bool unary = uses[r].least + uses[r].second_least > problem.capacity(r);
    capacities_.push_back(unary ? 1 : problem.capacity(r));
  }
  const auto is_free = [&](const Claim& claim) {
    return uses[claim.resource].total <= problem.capacity(claim.resource) &&
           problem.data().resources[claim.resource].changeovers.longest() == 0;
  };
  int count = 0;
  int unary_count = 0;
  for (std::vector<Option>& options : options_) {
    for (Option& option : options) {
      std::erase_if(option.claims, is_free);
      for (Claim& claim : option.claims) {
        ++count;
        if (capacities_[claim.resource] != 1) continue;
        claim.units = 1;
        ++unary_count;
      }
    }
  }
  unary_share_ = count > 0 ? static_cast<double>(unary_count) / count : 0;
}

}  // namespace ballast
