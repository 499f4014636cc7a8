#include "core/paper/chaining.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/infinity.h"

namespace ballast::paper {
namespace {

using Method = PaperSettings::Chaining;

// Basic chaining draws a chain for each unit. A larger demand draws this many equal lots instead.
constexpr int kMaxDraws = 16;

// The bundle of a chain drawn evenly from the bundles that are `eligible`, or null.
template <typename Bundle, typename Predicate>
Bundle* DrawChain(std::span<Bundle> bundles, Predicate eligible, Random& random) {
  int units = 0;
  for (const Bundle& bundle : bundles) units += eligible(bundle) ? bundle.units : 0;
  if (units == 0) return nullptr;
  int drawn = random.Below(units);
  return &*std::ranges::find_if(bundles, [&](const Bundle& bundle) {
    return eligible(bundle) && (drawn -= bundle.units) < 0;
  });
}

// The bundle that has been free the longest of those that are `eligible`, or null.
template <typename Bundle, typename Predicate>
Bundle* FirstAvailable(std::span<Bundle> bundles, Predicate eligible) {
  const auto first = std::ranges::find_if(
      bundles, [&](const Bundle& bundle) { return bundle.units > 0 && eligible(bundle); });
  return first == bundles.end() ? nullptr : &*first;
}

}  // namespace

Chainer::Chainer(const Problem& problem, Method method, const Precedence& stated,
                 const Precedence& settled)
    : problem_(problem),
      method_(method),
      stated_(stated),
      settled_(settled),
      bundles_(problem.resource_count()),
      by_start_(problem.activity_count()) {
  std::iota(by_start_.begin(), by_start_.end(), 0);
}

bool Chainer::Chain(std::span<const double> starts, Random& random, const Deadline& deadline,
                    std::vector<Edge>& edges) {
  constexpr int kActivitiesPerPoll = 64;
  edges.clear();
  for (int r = 0; r < problem_.resource_count(); ++r) {
    bundles_[r] = {{kOrigin, problem_.capacity(r), -kInfinity}};
  }
  std::ranges::sort(by_start_, {}, [&](int i) { return std::pair(starts[i], i); });
  int chained = 0;
  for (const int activity : by_start_) {
    if (++chained % kActivitiesPerPoll == 0 && deadline.Expired()) return false;
    const auto first_edge = std::ssize(edges);
    for (const Claim& demand : problem_.claims(activity)) {
      if (!Allocate(activity, starts[activity], demand, random, edges)) return false;
    }
    std::sort(edges.begin() + first_edge, edges.end());
    edges.erase(std::unique(edges.begin() + first_edge, edges.end()), edges.end());
  }
  return true;
}

bool Chainer::Allocate(int activity, double start, Claim demand, Random& random,
                       std::vector<Edge>& edges) {
  std::vector<Bundle>& bundles = bundles_[demand.resource];
  const std::span available(bundles.begin(),
                            std::ranges::upper_bound(bundles, start, {}, &Bundle::free_at));
  int free_units = 0;
  for (const Bundle& bundle : available) free_units += bundle.units;
  if (free_units < demand.units) return false;

  // The other methods stay with a last activity for as long as it has chains.
  const int lot = method_ == Method::kBasic ? (demand.units - 1) / kMaxDraws + 1 : demand.units;
  for (int needed = demand.units; needed > 0;) {
    Bundle& bundle = Choose(available, activity, needed == demand.units, random);
    const int taken = std::min({needed, lot, bundle.units});
    bundle.units -= taken;
    needed -= taken;
    if (bundle.last != kOrigin) edges.push_back({bundle.last, activity});
  }

  std::erase_if(bundles, [](const Bundle& bundle) { return bundle.units == 0; });
  const double free_at = start + problem_.planning_durations()[activity] - problem_.tolerance();
  bundles.insert(std::ranges::upper_bound(bundles, free_at, {}, &Bundle::free_at),
                 {activity, demand.units, free_at});
  return true;
}

Chainer::Bundle& Chainer::Choose(std::span<Bundle> available, int activity, bool is_first,
                                 Random& random) const {
  if (available.size() == 1) return available.front();
  const auto any = [](const Bundle&) { return true; };
  const auto precedes_in = [activity](const Precedence& order) {
    return [&order, activity](const Bundle& bundle) {
      return bundle.last == kOrigin || order.Precedes(bundle.last, activity);
    };
  };
  Bundle* chosen = nullptr;
  if (method_ == Method::kFeedback) {  // Algorithm 2
    if (is_first) chosen = FirstAvailable(available, precedes_in(stated_));
    if (is_first && chosen == nullptr) chosen = FirstAvailable(available, precedes_in(settled_));
    return chosen != nullptr ? *chosen : *FirstAvailable(available, any);
  }
  if (method_ == Method::kFlexible) chosen = DrawChain(available, precedes_in(stated_), random);
  return chosen != nullptr ? *chosen : *DrawChain(available, any, random);
}

}  // namespace ballast::paper
