#include "core/search/flow/rebuilder.h"

#include <algorithm>

#include "core/base/infinity.h"

namespace ballast {

Rebuilder::Rebuilder(const Traits& traits, const Deadline& deadline)
    : traits_(traits),
      deadline_(deadline),
      network_(traits.problem()),
      repairer_(traits, deadline),
      chainer_(traits),
      by_time_(traits.contenders().begin(), traits.contenders().end()) {}

std::optional<double> Rebuilder::Makespan(const Flow& flow, std::span<const double> durations) {
  EdgesOf(traits_.problem(), flow, edges_);
  if (!network_.Reset(durations, edges_)) return std::nullopt;
  return network_.Makespan();
}

bool Rebuilder::Time(const Flow& flow, std::span<const double> durations, TimedFlow& timed) {
  const std::optional<double> makespan = Makespan(flow, durations);
  if (!makespan) return false;
  timed.flow = flow;
  timed.makespan = *makespan;
  timed.finishes.resize(durations.size());
  timed.critical.clear();
  const auto starts = network_.starts();
  const auto tails = network_.ComputeTails();
  const double nearly_the_end =
      *makespan - traits_.typical_spread() - 4 * traits_.problem().tolerance();
  for (const int i : traits_.contenders()) {
    timed.finishes[i] = network_.finish(i);
    if (starts[i] + tails[i] >= nearly_the_end) timed.critical.push_back(i);
  }
  std::ranges::sort(by_time_, {}, [&](int i) { return starts[i] + timed.finishes[i]; });
  timed.by_time = by_time_;
  return true;
}

bool Rebuilder::Rebuild(const Flow& base, const Neighbourhood& part,
                        std::span<const double> durations, double limit, Random& random,
                        Flow& flow) {
  const Problem& problem = traits_.problem();
  Bypass(base, part.is_freed(), rest_);
  EdgesOf(problem, rest_, edges_);
  if (!repairer_.Begin(durations, edges_)) return false;
  if (const std::optional<Handover>& turned = part.reversed();
      turned && FindClaim(traits_.claims(turned->to), turned->resource) != nullptr &&
      !repairer_.Force(Succession(problem, turned->resource, turned->to, turned->from), random)) {
    return false;
  }
  if (!repairer_.Resolve(part.favours(), limit, random)) return false;
  if (random.Chance(traits_.tuning().neighbourhoods.fresh_chaining_chance)) rest_.clear();
  chainer_.Chain(repairer_.starts(), repairer_.Lengths(), {.earlier = rest_}, random, flow);
  return true;
}

std::optional<Flow> Rebuilder::Adopt(std::span<const Edge> edges, double noise, Random& random) {
  return Adopt(edges, {.edges = edges}, noise, random);
}

std::optional<Flow> Rebuilder::Adopt(const Flow& wanted, Random& random) {
  EdgesOf(traits_.problem(), wanted, edges_);
  return Adopt(edges_, {.earlier = wanted}, /*noise=*/0, random);
}

std::optional<Flow> Rebuilder::Adopt(std::span<const Edge> edges, const Chainer::Hints& hints,
                                     double noise, Random& random) {
  const std::span<const double> durations = traits_.problem().planning_durations();
  if (!repairer_.Begin(durations, edges)) {
    if (!repairer_.Begin(durations, {})) return std::nullopt;
    for (const Edge& edge : edges) {
      if (deadline_.Expired()) return std::nullopt;
      if (edge.predecessor != kOrigin) repairer_.Post(edge);
    }
  }
  std::vector<double> favours(durations.size());
  for (size_t i = 0; noise > 0 && i < favours.size(); ++i) {
    favours[i] = noise * traits_.typical_duration() * random.Exponential();
  }
  if (!repairer_.Resolve(favours, kInfinity, random)) return std::nullopt;
  Flow flow;
  chainer_.Chain(repairer_.starts(), repairer_.Lengths(), hints, random, flow);
  return flow;
}

}  // namespace ballast
