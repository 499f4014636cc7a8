#include "core/exact/timetable_search.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

#include "core/base/random.h"
#include "core/exact/order_solver.h"
#include "core/exact/overload_finder.h"
#include "core/exact/subproblem.h"
#include "core/exact/work_bound.h"

namespace ballast {
namespace {

using Verdict = Feasibility::Verdict;

constexpr int kConflictsToFirstRestart = 64;
constexpr double kRestartGrowth = 1.2;
constexpr int kDecisionsPerNodeToWorkCheck = 16;  // Easy problems end before this.
constexpr int kAnchorsInAWorkCheck = 2;
constexpr double kNoise = 0.2;    // Delays this close count as alike, so that seeds differ.
constexpr size_t kShortlist = 8;  // Spares a large overload a look at all its pairs.
constexpr int kDecisionsBetweenPolls = 4;
constexpr int kArcsBetweenPolls = 256;

class TimetableSearch {
 public:
  TimetableSearch(const TickModel& model, const ProofBudget& budget)
      : model_(model),
        budget_(budget),
        random_(budget.seed),
        network_(model.activity_count() + 1),
        solver_(network_, model),
        finder_(model),
        untried_anchors_(model.activity_count()),
        next_work_check_(kDecisionsPerNodeToWorkCheck * std::ssize(untried_anchors_)) {
    std::iota(untried_anchors_.begin(), untried_anchors_.end(), 0);
  }

  TimetableResult Run() && {
    Verdict& verdict = result_.feasibility.verdict;
    verdict = FindExcessiveDemand() ? Verdict::kInfeasible : Search();
    if (verdict == Verdict::kFeasible) {
      for (const Ticks start : network_.earliest().first(model_.activity_count())) {
        result_.feasibility.starts.push_back(static_cast<double>(start) * model_.tick);
      }
    }
    std::erase(result_.culprits, model_.origin());
    std::ranges::sort(result_.culprits);
    return std::move(result_);
  }

 private:
  bool FindExcessiveDemand() {
    for (const Tenure& tenure : model_.tenures) {
      for (const Claim& claim : tenure.claims) {
        if (claim.units <= model_.capacities[claim.resource]) continue;
        result_.culprits = {tenure.activity};
        return true;
      }
    }
    return false;
  }

  Verdict Search() {
    for (const TickArc& arc : model_.arcs) {
      if (!network_.Push(arc)) {
        RecordCycle();
        return Verdict::kInfeasible;
      }
      if (network_.arc_count() % kArcsBetweenPolls == 0 && budget_.deadline.Expired()) {
        return Verdict::kUnknown;
      }
    }
    return ResolveOverloads();
  }

  void RecordCycle() {
    bool needs_a_hold = false;
    for (const TickArc& step : network_.cycle()) {
      result_.culprits.push_back(step.from);
      if (step.label != TickModel::kNoLag) result_.cycle.push_back(step.label);
      needs_a_hold |= step.label == TickModel::kNoLag && step.from != model_.origin();
    }
    if (needs_a_hold) result_.cycle.clear();
    std::ranges::sort(result_.cycle);
  }

  Verdict ResolveOverloads() {
    double patience = kConflictsToFirstRestart;
    double next_restart = patience;
    while (!solver_.failed()) {
      const std::span<const int> overload = finder_.Find(network_.earliest(), solver_.blame());
      if (overload.empty()) return Verdict::kFeasible;
      if (OutOfBudget()) return Verdict::kUnknown;
      if (HasTooMuchWork()) return Verdict::kInfeasible;
      Separate(overload);
      if (static_cast<double>(solver_.conflicts()) >= next_restart && !solver_.failed()) {
        solver_.Restart();
        patience *= kRestartGrowth;
        next_restart += patience;
      }
    }
    for (int i = 0; i < model_.activity_count(); ++i) {
      if (solver_.involved()[i]) result_.culprits.push_back(i);
    }
    return Verdict::kInfeasible;
  }

  // Branching is hopeless where there is simply more work than time. This looks at that from time 0
  // at once, and now and then from the activities whose maximum lags have been most in the way.
  bool HasTooMuchWork() {
    if (result_.feasibility.decisions == 0) return IsOverbookedFrom(model_.origin());
    if (result_.feasibility.decisions < next_work_check_) return false;
    next_work_check_ += next_work_check_ / 2;
    std::ranges::stable_sort(untried_anchors_, {}, [&](int i) { return solver_.returns()[i]; });
    for (int tries = 0; tries < kAnchorsInAWorkCheck && !untried_anchors_.empty(); ++tries) {
      if (IsOverbookedFrom(untried_anchors_.back())) return true;
      untried_anchors_.pop_back();
    }
    return false;
  }

  bool IsOverbookedFrom(int anchor) {
    std::optional<Overbooking> found = FindOverbooking(model_, anchor, budget_.deadline);
    if (found) result_.culprits = std::move(found->nodes);
    return found.has_value();
  }

  bool OutOfBudget() const {
    const int64_t decisions = result_.feasibility.decisions;
    return (budget_.decisions && decisions >= *budget_.decisions) ||
           (decisions % kDecisionsBetweenPolls == 0 && budget_.deadline.Expired());
  }

  // Intervals that overlap in pairs share a moment, so in any timetable one of these tenures
  // ends before another starts.
  void Separate(std::span<const int> overload) {
    ++result_.feasibility.decisions;
    firsts_.assign(overload.begin(), overload.end());
    seconds_ = firsts_;
    std::ranges::sort(firsts_, {}, [&](int t) { return std::pair(EndOf(t), t); });
    std::ranges::sort(seconds_, std::greater(),
                      [&](int t) { return std::pair(BeginningOf(t), t); });
    for (const size_t width : {std::min(kShortlist, overload.size()), overload.size()}) {
      if (const std::optional<OrderSolver::Literal> order = ChooseOrder(width)) {
        solver_.Decide(*order);
        return;
      }
    }
    std::vector<OrderSolver::Literal> orders;
    for (const int first : overload) {
      for (const int second : overload) {
        if (first != second) orders.push_back(solver_.Before(first, ActivityOf(second)));
      }
    }
    solver_.Refute(orders);
  }

  // Among the open orders of the leading `firsts_` and `seconds_`, prefers one that held before,
  // and then the one that delays least.
  std::optional<OrderSolver::Literal> ChooseOrder(size_t width) {
    std::optional<std::pair<int, int>> best;
    std::pair<OrderSolver::Standing, double> best_cost;
    for (const int first : std::span(firsts_).first(width)) {
      for (const int second : std::span(seconds_).first(width)) {
        const OrderSolver::Standing standing = solver_.StandingOf(first, ActivityOf(second));
        if (first == second || standing == OrderSolver::Standing::kDecided) continue;
        const auto delay = static_cast<double>(EndOf(first) - BeginningOf(second));
        const std::pair cost(standing, delay * random_.Uniform(1, 1 + kNoise));
        if (best && cost >= best_cost) continue;
        best = {first, second};
        best_cost = cost;
      }
    }
    if (!best) return std::nullopt;
    return solver_.Before(best->first, ActivityOf(best->second));
  }

  int ActivityOf(int tenure) const { return model_.tenures[tenure].activity; }
  Ticks BeginningOf(int tenure) const { return network_.earliest()[ActivityOf(tenure)]; }
  Ticks EndOf(int tenure) const {
    return network_.earliest()[model_.tenures[tenure].releaser] + model_.tenures[tenure].reach;
  }

  const TickModel& model_;
  const ProofBudget& budget_;
  Random random_;
  DifferenceNetwork network_;
  OrderSolver solver_;
  OverloadFinder finder_;
  std::vector<int> untried_anchors_;
  int64_t next_work_check_;   // A count of decisions.
  std::vector<int> firsts_;   // An overload, by rising end.
  std::vector<int> seconds_;  // The same, by falling start.
  TimetableResult result_;
};

}  // namespace

Feasibility FindTimetable(const Problem& problem, std::span<const int> activities,
                          std::span<const double> durations, bool with_dates,
                          const ProofBudget& budget) {
  const TickModel model(problem, SubproblemOf(problem, activities, with_dates), durations);
  return SearchTimetable(model, budget).feasibility;
}

TimetableResult SearchTimetable(const TickModel& model, const ProofBudget& budget) {
  return TimetableSearch(model, budget).Run();
}

}  // namespace ballast
