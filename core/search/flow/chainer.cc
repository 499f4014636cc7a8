#include "core/search/flow/chainer.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <numeric>
#include <utility>

#include "core/base/infinity.h"

namespace ballast {

Chainer::Chainer(const Traits& traits)
    : traits_(traits),
      holders_(traits.problem().resource_count()),
      missing_(holders_.size()),
      order_(traits.problem().activity_count()),
      positions_(order_.size()),
      ancestors_(order_.size()),
      earlier_into_(order_.size()),
      ordered_before_(order_.size()),
      promised_(order_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
}

void Chainer::Chain(std::span<const double> starts, std::span<const double> lengths,
                    const Hints& hints, Random& random, Flow& flow) {
  SortByStart(starts);
  by_component_ = hints.by_component;
  if (by_component_) SortByComponent(starts);
  for (int position = 0; position < std::ssize(order_); ++position) {
    const int i = order_[position];
    positions_[i] = position;
    earlier_into_[i] = {};
    ordered_before_[i].clear();
    promised_[i].assign(traits_.claims(i).size(), 0);
  }
  for (int r = 0; r < std::ssize(holders_); ++r) {
    holders_[r].assign(1, {kOrigin, traits_.capacity(r), 0, 0});
  }
  TakeHints(hints);

  flow.clear();
  for (const int i : order_) {
    Serve(i, starts[i], random, flow);
    const auto claims = traits_.claims(i);
    for (size_t k = 0; k < claims.size(); ++k) {
      const auto [last, end] = claims[k].release;
      std::vector<Holder>& holders = holders_[claims[k].resource];
      std::erase_if(holders, [](const Holder& holder) { return holder.units == 0; });
      holders.push_back({i, claims[k].units, promised_[i][k],
                         starts[last] + (end == End::kFinish ? lengths[last] : 0)});
    }
  }
}

// A foreseen link may start its successor first, but that one is still served second.
void Chainer::SortByStart(std::span<const double> starts) {
  if (!traits_.ties().link_order().empty()) {
    keys_.assign(starts.begin(), starts.end());
    for (const auto& [first, second] : traits_.ties().link_order()) {
      keys_[second] = std::max(keys_[second], keys_[first] + traits_.problem().tolerance());
    }
    starts = keys_;
  }
  std::ranges::sort(order_, {}, [&](int i) { return starts[i]; });
}

// Components come in order of their first starts, but after all those whose lags lead to them.
void Chainer::SortByComponent(std::span<const double> starts) {
  const Components& components = traits_.ties().components();
  std::vector<double> turns(components.members.size(), kInfinity);
  for (const int i : order_) turns[components.of[i]] = std::min(turns[components.of[i]], starts[i]);
  std::vector<std::pair<int, int>> arcs;
  for (const Lag& lag : traits_.problem().lags()) {
    if (!lag.is_date())
      arcs.emplace_back(components.of[lag.from.activity], components.of[lag.to.activity]);
  }
  std::ranges::sort(arcs);
  for (const auto& [from, to] : arcs) turns[to] = std::max(turns[to], turns[from]);
  std::ranges::stable_sort(
      order_, {}, [&](int i) { return std::pair(turns[components.of[i]], components.of[i]); });
}

void Chainer::TakeHints(const Hints& hints) {
  for (const Edge& edge : hints.edges) {
    if (edge.end == End::kFinish) ordered_before_[edge.successor].push_back(edge.predecessor);
  }
  for (const Handover& handover : hints.earlier) {
    std::span<const Handover>& into = earlier_into_[handover.to];
    into = {&handover - into.size(), into.size() + 1};
    if (handover.from == kOrigin) {
      holders_[handover.resource].front().promised += handover.units;
    } else {
      const auto claims = traits_.claims(handover.from);
      const auto claim = std::ranges::find(claims, handover.resource, &Claim::resource);
      promised_[handover.from][claim - claims.begin()] += handover.units;
    }
  }
}

void Chainer::Serve(int activity, double start, Random& random, Flow& flow) {
  ancestors_[activity].reset();
  for (const int i : traits_.ties().predecessors(activity)) AddAncestor(activity, i);
  for (const int i : ordered_before_[activity]) AddAncestor(activity, i);
  for (const auto& [resource, units, release] : traits_.claims(activity))
    missing_[resource] = units;
  for (const Handover& handover : earlier_into_[activity]) RepeatEarlier(handover, start, flow);
  for (const Claim& claim : traits_.claims(activity)) {
    while (missing_[claim.resource] > 0) {
      Holder& holder = ChooseHolder(activity, claim.resource, start, random);
      const int spare = holder.units - holder.promised;
      const int units = std::min(missing_[claim.resource], spare > 0 ? spare : holder.units);
      Take(holder, {holder.activity, activity, claim.resource, units}, flow);
    }
  }
}

void Chainer::RepeatEarlier(const Handover& handover, double start, Flow& flow) {
  std::vector<Holder>& holders = holders_[handover.resource];
  const auto holder = std::ranges::find(holders, handover.from, &Holder::activity);
  if (holder == holders.end()) return;
  holder->promised -= handover.units;
  const int units = std::min(handover.units, holder->units);
  if (units > 0 && holder->free_at <= start + traits_.problem().tolerance()) {
    Take(*holder, {handover.from, handover.to, handover.resource, units}, flow);
  }
}

Chainer::Holder& Chainer::ChooseHolder(int activity, int resource, double start, Random& random) {
  const double scale = traits_.typical_duration();
  Holder* best = nullptr;
  double least_cost = kInfinity;
  for (Holder& holder : holders_[resource]) {
    if (holder.units == 0) continue;
    const double idle = start - holder.free_at;
    // From 1 for units that have only just come free, down to 0.
    const double haste = scale / (scale + std::max(0.0, idle));
    double cost = Precedes(holder.activity, activity)
                      ? -haste
                      : haste + traits_.tuning().chaining.noise * random.Unit();
    if (holder.units <= holder.promised) cost += traits_.tuning().chaining.broken_promise;
    // Busy units are a last resort, for when rounding or a foreseen link has upset the order.
    if (idle < -traits_.problem().tolerance()) {
      const bool is_own = by_component_ && AreTied(holder.activity, activity);
      cost = is_own ? std::numeric_limits<double>::max()
                    : traits_.tuning().chaining.busy - idle / scale;
    }
    if (cost < least_cost) {
      least_cost = cost;
      best = &holder;
    }
  }
  assert(best != nullptr);
  return *best;
}

void Chainer::Take(Holder& holder, const Handover& handover, Flow& flow) {
  holder.units -= handover.units;
  missing_[handover.resource] -= handover.units;
  flow.push_back(handover);
  if (!Precedes(handover.from, handover.to)) AddAncestor(handover.to, handover.from);
}

void Chainer::AddAncestor(int activity, int ancestor) {
  const int distance = positions_[activity] - positions_[ancestor];
  if (distance <= 0 || distance >= kMemory) return;
  ancestors_[activity] |= ancestors_[ancestor] << distance;
  ancestors_[activity][distance] = true;
}

bool Chainer::AreTied(int first, int second) const {
  return first != kOrigin &&
         traits_.ties().components().of[first] == traits_.ties().components().of[second];
}

bool Chainer::Precedes(int ancestor, int activity) const {
  if (ancestor == kOrigin) return true;
  const int distance = positions_[activity] - positions_[ancestor];
  return distance < kMemory && ancestors_[activity][distance];
}

}  // namespace ballast
