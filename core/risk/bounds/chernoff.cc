#include "core/risk/bounds/chernoff.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/infinity.h"
#include "core/base/log_sum.h"
#include "core/base/step_meter.h"
#include "core/risk/bounds/line_search.h"
#include "core/risk/bounds/moments.h"
#include "core/risk/rounding.h"

namespace ballast {
namespace {

constexpr double kLogOfZero = -kInfinity;

// The share of the risk that pays for capping lognormals, which have no exponential moment.
constexpr double kShareForCaps = 0.1;

// An independent part of an activity's duration, which is there with probability `chance`.
struct Term {
  int activity;
  double chance;
  Distribution time;

  bool needs_cap() const { return std::holds_alternative<Lognormal>(time.shape()); }

  double LogMgf(double theta) const {
    if (chance == 1) return time.LogMgf(theta);
    return LogSum(std::log1p(-chance), std::log(chance) + time.LogMgf(theta));
  }
};

std::vector<Term> TermsOf(const Problem& problem) {
  std::vector<Term> terms;
  terms.reserve(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    terms.push_back({i, 1, problem.activity(i).duration});
  }
  for (const RiskEvent& event : problem.data().risk_events) {
    if (event.probability == 0) continue;
    for (const int i : event.activities) terms.push_back({i, event.probability, event.delay});
  }
  return terms;
}

// ln of the sum, over all paths, of E exp(theta * length). Infinite if time runs out.
double LogPathSum(const SumMaxNetwork& network, const std::vector<Term>& terms, double theta,
                  StepMeter& meter) {
  std::vector<double> durations(network.order().size());
  for (const Term& term : terms) {
    meter.CountSpecialFunction();
    if (meter.is_out_of_time()) return kInfinity;
    durations[term.activity] += term.LogMgf(theta);
  }

  std::vector<double> starts(durations.size());
  const auto paths_to = [&](Event event) {
    if (event.activity == kOrigin) return 0.0;
    return starts[event.activity] + (event.end == End::kFinish ? durations[event.activity] : 0);
  };
  for (const int i : network.order()) {
    if (network.arcs_into(i).empty()) continue;
    starts[i] = kLogOfZero;
    for (const SumMaxNetwork::Arc& arc : network.arcs_into(i)) {
      starts[i] = LogSum(starts[i], paths_to(arc.from) + theta * arc.delay);
    }
  }
  double total = kLogOfZero;
  for (const int i : network.last_activities()) total = LogSum(total, paths_to(FinishOf(i)));
  return total;
}

}  // namespace

std::optional<double> ChernoffBound(const Problem& problem, const SumMaxNetwork& network,
                                    double risk, const Deadline& deadline) {
  if (!HasIndependentDurations(problem)) return std::nullopt;
  std::vector<Term> terms = TermsOf(problem);
  const auto cap_count = std::ranges::count_if(terms, &Term::needs_cap);
  const double risk_of_caps = cap_count > 0 ? kShareForCaps * risk : 0;
  double widest = 0;
  for (Term& term : terms) {
    if (term.needs_cap()) {
      if (deadline.Expired()) return std::nullopt;
      term.time = term.time.CoarsenedUpTo(term.time.PassedWith(risk_of_caps / cap_count));
    }
    widest = std::max(widest, term.time.Stddev() + (term.chance < 1 ? term.time.Mean() : 0));
  }
  if (widest == 0) widest = problem.horizon();

  // Every theta gives a true bound. The best is near 1 / (the critical path's deviation), or far
  // above that if the widest duration has slack or the quantile is an end of a range.
  StepMeter meter(deadline);
  const auto bound_at = [&](double log_scaled_theta) {
    const double theta = std::exp(log_scaled_theta) / widest;
    return (LogPathSum(network, terms, theta, meter) - std::log(risk - risk_of_caps)) / theta;
  };
  const double bound = LeastValue(bound_at, /*low=*/-6, /*high=*/12, /*steps=*/16, deadline);
  if (!std::isfinite(bound)) return std::nullopt;
  return bound * (1 + kComputedTimeError);
}

}  // namespace ballast
