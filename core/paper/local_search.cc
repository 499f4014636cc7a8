#include "core/paper/local_search.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "core/check/plan_check.h"
#include "core/exact/subproblem.h"
#include "core/exact/timetable_search.h"
#include "core/paper/ordering_generation.h"

namespace ballast::paper {
namespace {

constexpr int64_t kPaperIterations = 1000;
constexpr double kChanceToAcceptInfeasible = 0.01;

// With no plan after the paper's iterations or this share of the time, a complete search takes
// over. It gets most of the time left or, with no time limit, a number of decisions.
constexpr double kShareOfTimeUnaided = 0.25;
constexpr double kShareOfTimeForCompleteSearch = 0.9;
constexpr int64_t kCompleteSearchDecisions = 100'000;

constexpr double kShareOfTimeForOrdering = 0.5;

}  // namespace

RobustLocalSearch::RobustLocalSearch(const Problem& problem, const Precedence& stated,
                                     const SearchSettings& settings, const PaperSettings& paper,
                                     int thread, const Deadline& deadline, const Listener& listener)
    : problem_(problem),
      stated_(stated),
      settings_(settings),
      paper_(paper),
      deadline_(deadline),
      listener_(listener),
      random_(settings.seed, thread),
      settled_(stated),
      decoder_(Decoder::Create(problem, stated, {}, deadline)),
      chainer_(problem, paper.chaining, stated, settled_),
      scorer_(problem, paper.fitness, settings.risk) {}

bool RobustLocalSearch::Run() {
  if (!decoder_) return true;
  Begin();
  std::vector<Edge> pairs;
  if (paper_.ordering_generation || paper_.extra_iterations) {
    pairs = SelectPairs(problem_, deadline_.Share(kShareOfTimeForOrdering));
  }
  if (paper_.ordering_generation) SettleOrders(pairs);

  const int64_t limit = IterationLimit(std::ssize(pairs));
  const Deadline patience = deadline_.Share(kShareOfTimeUnaided);
  bool may_seed = paper_.seed_when_stuck;
  for (int64_t done = 0; !deadline_.Expired(); ++done) {
    if (may_seed && !best_ && (done == std::min(limit, kPaperIterations) || patience.Expired())) {
      may_seed = false;
      if (!SeedFromCompleteSearch()) return false;
    }
    if (done == limit) break;
    Step();
    listener_.on_iteration();
  }
  return true;
}

int64_t RobustLocalSearch::IterationLimit(int64_t pair_count) const {
  constexpr int64_t kEndless = std::numeric_limits<int64_t>::max();
  const int64_t stated =
      settings_.iterations.value_or(deadline_.is_timed() ? kEndless : kPaperIterations);
  const int64_t extra = paper_.extra_iterations ? pair_count * paper_.ordering_samples : 0;
  return stated + std::min(extra, kEndless - stated);
}

// Lines 1 to 9.
void RobustLocalSearch::Begin() {
  if (settings_.start_from) {
    BeginFrom(*settings_.start_from);
  } else {
    current_ = Decode(stated_.RandomList(random_));
  }
}

// A plan that still holds is the first incumbent. One that does not still lends its order.
void RobustLocalSearch::BeginFrom(const Plan& earlier) {
  plan_.edges = earlier.edges;
  const bool holds = !CheckEdges(problem_, plan_.edges);
  const std::optional<Fitness> fitness = holds ? scorer_.Score(plan_) : std::nullopt;
  Offer(fitness);
  std::vector<double> starts =
      Execute(problem_, fitness ? plan_.rules : earlier.rules, problem_.planning_durations())
          .starts;
  current_ = fitness ? Candidate{ListByStart(starts), fitness} : Decode(ListByStart(starts));
}

void RobustLocalSearch::SettleOrders(std::span<const Edge> pairs) {
  const auto score = [this](Decoder& decoder, const ActivityList& list, Random& random) {
    std::optional<Fitness> fitness;
    if (!decoder.Decode(list, random, deadline_)) fitness = ChainAndScore(decoder.starts(), random);
    if (!best_) Offer(fitness);  // Samples are no part of the search, but a cancel wants a plan.
    return fitness;
  };
  for (const Edge order : GenerateOrders(problem_, stated_, pairs, paper_, score, random_,
                                         deadline_.Share(kShareOfTimeForOrdering))) {
    if (deadline_.Expired()) return;
    settled_.Add(order);
  }
  if (ActivityList list = settled_.Conform(current_.list); list != current_.list) {
    current_ = Decode(std::move(list));
  }
}

// Lines 11 to 36.
void RobustLocalSearch::Step() {
  ActivityList list = current_.list;
  if (current_.fitness) {
    settled_.SwapTwo(list, random_);
  } else {
    settled_.ShiftAhead(current_.culprit, list, random_);
  }
  Candidate next = Decode(std::move(list));
  if (!current_.fitness || (next.fitness ? *next.fitness <= *current_.fitness
                                         : random_.Chance(kChanceToAcceptInfeasible))) {
    current_ = std::move(next);
  }
}

// Not in the paper. Returns false on a proof that there is no timetable.
bool RobustLocalSearch::SeedFromCompleteSearch() {
  ProofBudget budget{.deadline = deadline_.Share(kShareOfTimeForCompleteSearch),
                     .seed = random_.Bits()};
  if (!deadline_.is_timed()) budget.decisions = kCompleteSearchDecisions;
  const Feasibility found =
      FindTimetable(problem_, AllActivities(problem_), problem_.planning_durations(),
                    /*with_dates=*/true, budget);
  if (found.verdict == Feasibility::Verdict::kFeasible) {
    const std::optional<Fitness> fitness = ChainAndScore(found.starts, random_);
    Offer(fitness);
    if (fitness) current_ = {ListByStart(found.starts), fitness};
  }
  return found.verdict != Feasibility::Verdict::kInfeasible;
}

RobustLocalSearch::Candidate RobustLocalSearch::Decode(ActivityList list) {
  if (const std::optional<int> culprit = decoder_->Decode(list, random_, deadline_)) {
    return {std::move(list), std::nullopt, *culprit};
  }
  const std::optional<Fitness> fitness = ChainAndScore(decoder_->starts(), random_);
  Offer(fitness);
  return {std::move(list), fitness};
}

ActivityList RobustLocalSearch::ListByStart(std::span<const double> starts) const {
  ActivityList list = AllActivities(problem_);
  std::ranges::stable_sort(list, {}, [&](int activity) { return starts[activity]; });
  return settled_.Conform(list);
}

std::optional<Fitness> RobustLocalSearch::ChainAndScore(std::span<const double> starts,
                                                        Random& random) {
  if (!chainer_.Chain(starts, random, deadline_, plan_.edges)) return std::nullopt;
  return scorer_.Score(plan_);
}

// Keeps `plan_` if it is the best so far.
void RobustLocalSearch::Offer(std::optional<Fitness> fitness) {
  if (!fitness || (best_ && *best_ <= *fitness)) return;
  best_ = fitness;
  listener_.on_improvement(plan_, *fitness);
}

}  // namespace ballast::paper
