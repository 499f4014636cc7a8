#include "core/search/flow/path_network.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/temporal/components.h"

namespace ballast {
namespace {

// Each end of a path has this in its exponent, so that the sums use the whole range of a double.
constexpr double kEndExponent = -300;

constexpr double kMostExponentInFloats = 80;

bool JoinsActivities(const Lag& lag) { return !lag.is_missable() && lag.from.activity != kOrigin; }

}  // namespace

PathNetwork::PathNetwork(const Traits& traits)
    : traits_(&traits),
      activity_count_(traits.problem().activity_count()),
      weights_(activity_count_),
      claims_(activity_count_),
      has_changeovers_(traits.problem().uses(kChangeovers)) {
  const int nodes = activity_count_ + 2 * traits.problem().resource_count();
  for (const Side side : {kEarlier, kLater}) {
    end_weights_[side].resize(activity_count_);
    links_[side].resize(activity_count_);
    sums_[side].resize(nodes);
    flows_[side].resize(nodes);
  }
  for (const Activity& activity : traits.problem().data().activities) {
    releases_.push_back(std::max(0.0, activity.earliest_start.value_or(0)));
  }
}

void PathNetwork::Load(const Flow& flow, std::span<const double> durations, double sharpness) {
  const Problem& problem = traits_->problem();
  sharpness_ = sharpness;
  for (const Side side : {kEarlier, kLater}) {
    for (auto& arcs : links_[side]) arcs.clear();
    for (auto& arcs : flows_[side]) arcs.clear();
  }
  durations_.resize(activity_count_);
  for (int i = 0; i < activity_count_; ++i) {
    SetMode(i, traits_->claims(i), durations[i]);
    end_weights_[kEarlier][i] = std::exp(kEndExponent + sharpness * releases_[i]);
    end_weights_[kLater][i] = std::exp(kEndExponent);
  }
  for (const Lag& lag : problem.lags()) {
    const int from = lag.from.activity;
    const int to = lag.to.activity;
    if (!JoinsActivities(lag) || traits_->ties().rank(from) == traits_->ties().rank(to)) continue;
    const double gap = traits_->StretchedGap(lag, durations) - durations[from];
    links_[kLater][from].push_back({to, gap, Factor(gap)});
    links_[kEarlier][to].push_back({from, gap, Factor(gap)});
  }

  // At first every unit goes straight to the end. A handover diverts some through its taker.
  for (int r = 0; r < problem.resource_count(); ++r) {
    Transfer(kLater, Terminal(r, kEarlier), Terminal(r, kLater), r, traits_->capacity(r));
  }
  for (const auto& [giver, to, resource, units] : flow) {
    const int from = giver == kOrigin ? Terminal(resource, kEarlier) : giver;
    const int end = Terminal(resource, kLater);
    Transfer(kLater, from, end, resource, -units);
    Transfer(kLater, from, to, resource, units);
    Transfer(kLater, to, end, resource, units);
  }
}

// A single factor stays finite even if one activity is most of the project.
double PathNetwork::Factor(double time) const {
  return std::exp(std::min(sharpness_ * time, 600.0));
}

void PathNetwork::SetMode(int activity, std::span<const Claim> claims, double duration) {
  claims_[activity] = claims;
  durations_[activity] = duration;
  weights_[activity] = Factor(duration);
}

double PathNetwork::Changeover(int earlier, int later) const {
  if (!has_changeovers_ || earlier >= activity_count_) return 0;
  const Problem& problem = traits_->problem();
  double longest = 0;
  for (const Claim& claim : claims_[earlier]) {
    const int r = claim.resource;
    if (std::ranges::count(claims_[later], r, &Claim::resource) == 0) continue;
    const double time = problem.Changeover(r, earlier, later);
    if (time > 0)
      longest = std::max(longest, time * StretchOf(problem, problem.data().resources[r].calendar));
  }
  return longest;
}

double PathNetwork::SumOfPath(double length) const {
  return std::exp(kEndExponent + std::min(sharpness_ * length, kMostSharpness));
}

double PathNetwork::SumOfAll(Side side) const {
  return std::accumulate(sums_[side].begin(), sums_[side].begin() + activity_count_, 0.0);
}

void PathNetwork::Save(std::span<const int> order, Flow& flow) const {
  flow.clear();
  for (const int i : order) {
    for (const FlowArc& arc : flows_[kEarlier][i]) {
      flow.push_back(
          {arc.other < activity_count_ ? arc.other : kOrigin, i, arc.resource, arc.units});
    }
  }
}

double PathNetwork::Transfer(Side side, int node, int other, int resource, int units) {
  Edit(Opposite(side), other, node, resource, units);
  return Edit(side, node, other, resource, units);
}

double PathNetwork::Edit(Side side, int node, int other, int resource, int units) {
  std::vector<FlowArc>& arcs = flows_[side][node];
  const auto first = std::ranges::find(arcs, other, &FlowArc::other);
  if (first == arcs.end()) {
    arcs.push_back({other, resource, units, OrderingWeight(side, node, other)});
    return arcs.back().weight;
  }
  auto arc = first;
  while (arc != arcs.end() && arc->other == other && arc->resource != resource) ++arc;
  if (arc == arcs.end() || arc->other != other) {
    arcs.insert(arc, {other, resource, units, 0});
    return 0;
  }
  if ((arc->units += units) > 0) return 0;
  const float weight = arc->weight;
  arc = arcs.erase(arc);
  if (arc == arcs.end() || arc->other != other) return -weight;
  arc->weight += weight;
  return 0;
}

float PathNetwork::OrderingWeight(Side side, int node, int other) const {
  if (node >= activity_count_ || other >= activity_count_) return 0;
  double weight = 1;
  if (has_changeovers_) {
    const double time = side == kLater ? Changeover(node, other) : Changeover(other, node);
    if (time > 0) weight = std::exp(std::min(sharpness_ * time, kMostExponentInFloats));
  }
  if (links_[side][node].size() > links_[Opposite(side)][other].size()) {
    side = Opposite(side);
    std::swap(node, other);
  }
  for (const LinkArc& arc : links_[side][node]) {
    if (arc.other == other) weight -= arc.weight;
  }
  return static_cast<float>(std::max(0.0, weight));
}

double PathNetwork::SoftMakespan(double path_sum) const {
  return (std::log(path_sum) - 2 * kEndExponent) / sharpness_;
}

}  // namespace ballast
