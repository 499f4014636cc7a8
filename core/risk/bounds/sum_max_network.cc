#include "core/risk/bounds/sum_max_network.h"

#include <algorithm>
#include <cstdint>
#include <tuple>

#include "core/temporal/implied_orders.h"

namespace ballast {
namespace {

using Arc = SumMaxNetwork::Arc;

Arc ArcOf(const StartRule& rule, const Problem& problem) {
  if (rule.kind == StartRule::Kind::kAfterFinish) return {FinishOf(rule.reference), rule.delay};
  if (rule.kind == StartRule::Kind::kWaitForFinish &&
      problem.nominal_durations()[rule.reference] <= rule.delay) {
    return {FinishOf(rule.reference), 0};
  }
  return {StartOf(rule.reference), rule.delay};
}

}  // namespace

SumMaxNetwork::SumMaxNetwork(const Problem& problem, std::span<const StartRule> rules,
                             const Deadline& deadline)
    : ranges_(problem.activity_count()) {
  AddArcs(problem, rules);
  OrderActivities(rules);
  DropArcs(FindImpliedArcs(deadline));
  FindLastActivities();
}

double SumMaxNetwork::Makespan(std::span<const double> durations) const {
  std::vector<double> times(EventCount(std::ssize(order_)));
  double makespan = 0;
  for (const int activity : order_) {
    double start = 0;
    for (const Arc& arc : arcs_into(activity)) {
      start = std::max(start, times[IndexOf(arc.from)] + arc.delay);
    }
    times[IndexOf(StartOf(activity))] = start;
    times[IndexOf(FinishOf(activity))] = start + durations[activity];
    makespan = std::max(makespan, start + durations[activity]);
  }
  return makespan;
}

void SumMaxNetwork::AddArcs(const Problem& problem, std::span<const StartRule> rules) {
  arcs_.reserve(rules.size());
  for (auto rule = rules.begin(); rule != rules.end();) {
    const int activity = rule->activity;
    const int begin = std::ssize(arcs_);
    for (; rule != rules.end() && rule->activity == activity; ++rule) {
      arcs_.push_back(ArcOf(*rule, problem));
    }
    // Of the arcs from one event, the longest is enough.
    std::sort(arcs_.begin() + begin, arcs_.end(), [](const Arc& a, const Arc& b) {
      return std::tuple(IndexOf(a.from), b.delay) < std::tuple(IndexOf(b.from), a.delay);
    });
    const auto same_event = [](const Arc& a, const Arc& b) { return a.from == b.from; };
    arcs_.erase(std::unique(arcs_.begin() + begin, arcs_.end(), same_event), arcs_.end());
    ranges_[activity] = {begin, static_cast<int>(arcs_.size())};
  }
}

void SumMaxNetwork::OrderActivities(std::span<const StartRule> rules) {
  order_.reserve(ranges_.size());
  for (int activity = 0; activity < std::ssize(ranges_); ++activity) {
    if (arcs_into(activity).empty()) order_.push_back(activity);
  }
  for (const StartRule& rule : rules) {
    if (order_.empty() || order_.back() != rule.activity) order_.push_back(rule.activity);
  }
}

std::vector<bool> SumMaxNetwork::FindImpliedArcs(const Deadline& deadline) const {
  std::vector<int> ranks(order_.size());
  std::vector<StartAfter> orders;
  std::vector<int> positions;  // Of `orders`, among the arcs.
  std::vector<bool> implied(arcs_.size());
  for (int rank = 0; rank < std::ssize(order_); ++rank) {
    const int activity = order_[rank];
    ranks[activity] = rank;
    for (int k = ranges_[activity].begin; k < ranges_[activity].end; ++k) {
      implied[k] = arcs_[k].delay == 0;
      if (arcs_[k].from.activity == kOrigin) continue;
      orders.push_back({arcs_[k].from, activity, /*is_doubtful=*/implied[k]});
      positions.push_back(k);
    }
  }
  StepMeter meter(deadline);
  const std::vector<bool> found = FindImpliedOrders(orders, ranks, meter);
  for (size_t k = 0; k < found.size(); ++k) implied[positions[k]] = found[k];
  return implied;
}

void SumMaxNetwork::DropArcs(const std::vector<bool>& dropped) {
  for (Range& range : ranges_) {
    int end = range.begin;
    for (int k = range.begin; k < range.end; ++k) {
      if (!dropped[k]) arcs_[end++] = arcs_[k];
    }
    range.end = end;
  }
}

void SumMaxNetwork::FindLastActivities() {
  std::vector<bool> followed(order_.size());
  for (const int activity : order_) {
    for (const Arc& arc : arcs_into(activity)) {
      if (arc.from.end == End::kFinish) followed[arc.from.activity] = true;
    }
  }
  for (const int activity : order_) {
    if (!followed[activity]) last_activities_.push_back(activity);
  }
}

}  // namespace ballast
