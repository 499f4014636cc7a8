#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/paper/chaining.h"
#include "core/paper/decoder.h"
#include "core/paper/order_scorer.h"
#include "core/paper/paper_search.h"
#include "core/paper/precedence.h"
#include "core/plan/search.h"

namespace ballast::paper {

// One thread's run of Algorithm 1. Its arguments must outlive it.
class RobustLocalSearch {
 public:
  struct Listener {
    std::function<void()> on_iteration;
    std::function<void(const Plan&, Fitness)> on_improvement;
  };

  // `stated` is the problem's own order.
  RobustLocalSearch(const Problem& problem, const Precedence& stated,
                    const SearchSettings& settings, const PaperSettings& paper, int thread,
                    const Deadline& deadline, const Listener& listener);

  // Searches until a limit is reached. Returns false if it proves that there is no timetable.
  bool Run();

 private:
  // An activity list, and what decoding it gave.
  struct Candidate {
    ActivityList list;
    std::optional<Fitness> fitness;  // Set for the lists that the paper calls F, and not for I.
    int culprit = 0;                 // Otherwise, the first activity that could not be scheduled.
  };

  int64_t IterationLimit(int64_t pair_count) const;
  void Begin();
  void BeginFrom(const Plan& earlier);
  void SettleOrders(std::span<const Edge> pairs);
  void Step();
  bool SeedFromCompleteSearch();

  Candidate Decode(ActivityList list);
  ActivityList ListByStart(std::span<const double> starts) const;
  std::optional<Fitness> ChainAndScore(std::span<const double> starts, Random& random);
  void Offer(std::optional<Fitness> fitness);

  const Problem& problem_;
  const Precedence& stated_;
  const SearchSettings& settings_;
  const PaperSettings& paper_;
  const Deadline& deadline_;
  const Listener& listener_;
  Random random_;
  Precedence settled_;
  std::optional<Decoder> decoder_;
  Chainer chainer_;
  OrderScorer scorer_;
  Plan plan_;  // The one scored last.
  Candidate current_;
  std::optional<Fitness> best_;
};

}  // namespace ballast::paper
