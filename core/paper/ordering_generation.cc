#include "core/paper/ordering_generation.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace ballast::paper {
namespace {

constexpr size_t kMaxPairs = 1'000'000;

using Neighbours = std::vector<std::vector<int>>;

// Which activities a path leads to from `origin`.
std::vector<bool> Reachable(const Neighbours& neighbours, int origin) {
  std::vector<bool> reached(neighbours.size());
  for (std::vector<int> open = {origin}; !open.empty();) {
    const int activity = open.back();
    open.pop_back();
    for (const int next : neighbours[activity]) {
      if (!reached[next]) open.push_back(next);
      reached[next] = true;
    }
  }
  return reached;
}

// The problem with one more edge.
class PostedOrder {
 public:
  PostedOrder(const Problem& problem, const Precedence& precedence, Edge edge,
              const Deadline& deadline)
      : edge_(edge),
        precedence_(precedence),
        decoder_(Decoder::Create(problem, precedence, {&edge, 1}, deadline)) {
    precedence_.Add(edge);
  }

  // `random` is a copy, so that both orders of a pair meet the same draws.
  std::optional<Fitness> Score(ActivityList list, const ListScorer& score, Random random) {
    if (!decoder_) return std::nullopt;
    const auto first = std::ranges::find(list, edge_.predecessor);
    const auto second = std::ranges::find(list, edge_.successor);
    if (second < first) {
      std::iter_swap(first, second);
      list = precedence_.Conform(list);  // The swap may have carried either past a relative.
    }
    return score(*decoder_, list, random);
  }

 private:
  Edge edge_;
  Precedence precedence_;
  std::optional<Decoder> decoder_;
};

double ShareOfWin(std::optional<Fitness> ours, std::optional<Fitness> theirs) {
  if (ours == theirs) return 0.5;
  return ours && (!theirs || *ours < *theirs) ? 1 : 0;
}

}  // namespace

std::vector<Edge> SelectPairs(const Problem& problem, const Deadline& deadline) {
  Neighbours successors(problem.activity_count());
  Neighbours predecessors(problem.activity_count());
  for (const Lag& lag : problem.lags()) {
    if (lag.is_date()) continue;
    successors[lag.from.activity].push_back(lag.to.activity);
    predecessors[lag.to.activity].push_back(lag.from.activity);
  }

  std::vector<Edge> pairs;
  std::vector<int> taken(problem.resource_count());  // By activity `a`.
  const auto clashes = [&](Claim demand) {
    return demand.units > problem.capacity(demand.resource) - taken[demand.resource];
  };
  for (int a = 0; a < problem.activity_count() && !deadline.Expired(); ++a) {
    std::ranges::fill(taken, 0);
    for (const Claim& demand : problem.claims(a)) taken[demand.resource] = demand.units;
    const std::vector<bool> later = Reachable(successors, a);
    const std::vector<bool> earlier = Reachable(predecessors, a);
    for (int b = a + 1; b < problem.activity_count(); ++b) {
      if (later[b] || earlier[b] || std::ranges::none_of(problem.claims(b), clashes)) continue;
      pairs.push_back({a, b});
      if (pairs.size() == kMaxPairs) return pairs;
    }
  }
  return pairs;
}

std::vector<Edge> GenerateOrders(const Problem& problem, const Precedence& precedence,
                                 std::span<const Edge> pairs, const PaperSettings& settings,
                                 const ListScorer& score, Random& random,
                                 const Deadline& deadline) {
  const uint64_t sample_seed = random.Bits();  // Redrawing the sample saves storing it.
  std::vector<std::pair<double, Edge>> winners;
  for (const Edge pair : pairs) {
    const Edge reversed{pair.successor, pair.predecessor};
    PostedOrder ahead(problem, precedence, pair, deadline);
    PostedOrder behind(problem, precedence, reversed, deadline);
    double wins = 0;
    for (int sample = 0; sample < settings.ordering_samples && !deadline.Expired(); ++sample) {
      Random list_draws(sample_seed, sample);
      const ActivityList list = precedence.RandomList(list_draws);
      const Random draws(random.Bits());
      wins += ShareOfWin(ahead.Score(list, score, draws), behind.Score(list, score, draws));
    }
    if (deadline.Expired()) break;
    const double losses = settings.ordering_samples - wins;
    const double index = std::max(wins, losses) / settings.ordering_samples;
    if (index > settings.index_parameter) {
      winners.emplace_back(index, wins > losses ? pair : reversed);
    }
  }
  std::ranges::sort(winners, std::greater());
  std::vector<Edge> orders(winners.size());
  std::ranges::transform(winners, orders.begin(), &std::pair<double, Edge>::second);
  return orders;
}

}  // namespace ballast::paper
