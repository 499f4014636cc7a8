#include "core/risk/bounds/any_correlation.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/step_meter.h"
#include "core/risk/bounds/line_search.h"
#include "core/risk/rounding.h"

// Give each duration d any allowance t. The makespan is then at most its value at the allowances,
// plus the sum of the overruns (d - t)+. By Markov's inequality, that sum passes its mean over the
// risk with a probability of at most the risk, and a mean does not depend on correlations. All
// that is left is to choose good allowances.

namespace ballast {
namespace {

// An activity's own duration, or the delay that one risk event adds to it.
struct Part {
  int activity;
  double chance;
  const Distribution* time;
  double base;   // The best allowance if the part were on every path: its own quantile.
  double scale;  // Its overrun of `base`, over the risk. The unit in which the allowance grows.

  double MeanOverrun(double allowance) const { return chance * time->ExpectedExcess(allowance); }
};

Part PartOf(double chance, const Distribution& time, double risk) {
  Part part{
      .chance = chance, .time = &time, .base = chance > risk ? time.PassedWith(risk / chance) : 0};
  part.scale = part.MeanOverrun(part.base) / risk;
  return part;
}

// Nothing if time runs out.
std::optional<std::vector<Part>> PartsOf(const Problem& problem, double risk,
                                         const Deadline& deadline) {
  StepMeter meter(deadline);
  std::vector<Part> parts;
  for (int i = 0; i < problem.activity_count(); ++i) {
    meter.CountSpecialFunction();
    if (meter.is_out_of_time()) return std::nullopt;
    parts.push_back(PartOf(1, problem.activity(i).duration, risk));
    parts.back().activity = i;
  }
  for (const RiskEvent& event : problem.data().risk_events) {
    meter.CountSpecialFunction();
    if (meter.is_out_of_time()) return std::nullopt;
    const Part delay = PartOf(event.probability, event.delay, risk);
    for (const int i : event.activities) {
      parts.push_back(delay);
      parts.back().activity = i;
    }
  }
  return parts;
}

// For each activity, the longest path that includes its length. Delays count `delay_weight` times.
std::vector<double> LongestThrough(const SumMaxNetwork& network, const std::vector<double>& lengths,
                                   double delay_weight) {
  std::vector<double> to_finish(lengths.size());
  std::vector<double> to_start(lengths.size());
  for (const int i : network.order()) {
    for (const auto& [from, delay] : network.arcs_into(i)) {
      const std::vector<double>& to_end = from.end == End::kFinish ? to_finish : to_start;
      to_start[i] = std::max(to_start[i], (from.activity == kOrigin ? 0 : to_end[from.activity]) +
                                              delay_weight * delay);
    }
    to_finish[i] = to_start[i] + lengths[i];
  }

  std::vector<double> from_finish(lengths.size());
  std::vector<double> from_start(lengths.size());
  for (auto at = network.order().rbegin(); at != network.order().rend(); ++at) {
    const int i = *at;
    from_start[i] = std::max(from_start[i], lengths[i] + from_finish[i]);
    to_finish[i] += from_finish[i];
    for (const auto& [from, delay] : network.arcs_into(i)) {
      if (from.activity == kOrigin) continue;
      double& rest = (from.end == End::kFinish ? from_finish : from_start)[from.activity];
      rest = std::max(rest, delay_weight * delay + from_start[i]);
    }
  }
  return to_finish;
}

class Allowances {
 public:
  // Each part gets `margin` times its scale above its base.
  Allowances(const std::vector<Part>& parts, int activity_count, double margin)
      : parts_(parts), by_activity_(activity_count) {
    for (const Part& part : parts) {
      by_part_.push_back(part.base);
      by_activity_[part.activity] += part.base;
    }
    Raise(std::vector(activity_count, margin));
  }

  // Shares out the slack of each path among its parts. This cuts overruns and delays nothing.
  void UseSlack(const SumMaxNetwork& network) {
    const std::vector<double> through = LongestThrough(network, by_activity_, 1);
    const double makespan = std::ranges::max(through);
    std::vector<double> appetites(through.size());
    for (size_t p = 0; p < parts_.size(); ++p) {
      const Part& part = parts_[p];
      const bool has_slack = through[part.activity] < makespan * (1 - kComputedTimeError);
      if (has_slack && by_part_[p] < part.time->Max()) appetites[part.activity] += part.scale;
    }
    std::vector<double> margins = LongestThrough(network, appetites, 0);
    for (size_t i = 0; i < margins.size(); ++i) {
      margins[i] = appetites[i] > 0 ? (makespan - through[i]) / margins[i] : 0;
    }
    Raise(margins);
  }

  double Bound(const Problem& problem, std::span<const StartRule> rules, double risk) const {
    double overrun = 0;
    for (size_t p = 0; p < parts_.size(); ++p) overrun += parts_[p].MeanOverrun(by_part_[p]);
    return Execute(problem, rules, by_activity_).Makespan() + overrun / risk;
  }

 private:
  void Raise(const std::vector<double>& margins) {
    for (size_t p = 0; p < parts_.size(); ++p) {
      const Part& part = parts_[p];
      if (part.scale == 0) continue;
      const double rise =
          std::min(margins[part.activity] * part.scale, part.time->Max() - by_part_[p]);
      by_part_[p] += rise;
      by_activity_[part.activity] += rise;
    }
  }

  const std::vector<Part>& parts_;
  std::vector<double> by_part_;
  std::vector<double> by_activity_;
};

// Infinite unless every duration is bounded.
double LatestPossibleMakespan(const Problem& problem, std::span<const StartRule> rules) {
  std::vector<double> longest(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) longest[i] = problem.longest_duration(i);
  return Execute(problem, rules, longest).Makespan();
}

}  // namespace

std::optional<double> AnyCorrelationBound(const Problem& problem, std::span<const StartRule> rules,
                                          const SumMaxNetwork& network, double risk,
                                          const Deadline& deadline) {
  if (!problem.has_uncertainty()) return LatestPossibleMakespan(problem, rules);
  constexpr int kSlackRounds = 4;
  const std::optional<std::vector<Part>> found = PartsOf(problem, risk, deadline);
  if (!found) return std::nullopt;
  const std::vector<Part>& parts = *found;
  const auto bound_at = [&](double root_of_margin) {
    Allowances allowances(parts, problem.activity_count(), root_of_margin * root_of_margin);
    for (int round = 0; round < kSlackRounds; ++round) allowances.UseSlack(network);
    return allowances.Bound(problem, rules, risk);
  };
  // With n parallel paths and exponential tails, the best margin is ln n.
  const double widest_root = std::sqrt(2 * std::log(parts.size() + 1.0));
  const double bound = LeastValue(bound_at, 0, widest_root, /*steps=*/9, deadline);
  return std::min(bound * (1 + kComputedTimeError), LatestPossibleMakespan(problem, rules));
}

}  // namespace ballast
