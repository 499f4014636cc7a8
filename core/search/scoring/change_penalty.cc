#include "core/search/scoring/change_penalty.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/infinity.h"
#include "core/plan/timetable.h"

namespace ballast {
namespace {

constexpr int kAnyMode = -1;

// An edge for each two activities that follow each other on a machine.
std::vector<Edge> SequencesIn(const Problem& problem, const Execution& times,
                              std::span<const int> modes) {
  std::vector<int> by_start(problem.activity_count());
  std::iota(by_start.begin(), by_start.end(), 0);
  std::ranges::sort(by_start, {}, [&](int i) { return times.starts[i]; });
  std::vector<int> last(problem.resource_count(), kOrigin);
  std::vector<Edge> edges;
  for (const int i : by_start) {
    for (const Claim& claim : problem.model().options(i)[modes.empty() ? 0 : modes[i]].claims) {
      if (problem.capacity(claim.resource) == 1)
        edges.push_back({std::exchange(last[claim.resource], i), i, End::kStart});
    }
  }
  return edges;
}

}  // namespace

ChangePenalty::ChangePenalty(const Problem& problem, const Plan& plan,
                             const SearchSettings& settings, const Tuning::Changes& tuning)
    : tuning_(tuning), tolerance_(2 * problem.tolerance()) {
  if (!settings.prices_moves) {
    earlier_ = Execute(problem, plan, /*padding=*/0);
    earlier_.modes = plan.modes;
    return;
  }
  // What has no booking can be put anywhere.
  const int count = problem.activity_count();
  earlier_.starts.assign(count, kInfinity);
  earlier_.finishes.assign(count, -kInfinity);
  earlier_.modes.assign(problem.Modes().size(), kAnyMode);
  prices_.resize(count);
  const auto booked = static_cast<double>(settings.bookings.size());
  for (double rank = 0; const auto& [i, mode, span, is_frozen] : settings.bookings) {
    earlier_.starts[i] = span.start;
    earlier_.finishes[i] = span.end;
    if (!earlier_.modes.empty()) earlier_.modes[i] = mode;
    prices_[i] = rank++ < tuning.share_soon * booked ? tuning.weight_if_soon : 1;
  }
  const double all = settings.objective == Objective::kMakespan ? tuning.all_for_makespan
                                                                : tuning.all_for_tardiness;
  const double sum = std::max(std::reduce(prices_.begin(), prices_.end()), tuning.least_weight);
  for (double& price : prices_) price *= all / sum;
}

double ChangePenalty::Surcharge(const Problem& problem, const Plan& plan) const {
  if (!plan.dispatches() || prices_.empty()) return Surcharge(plan.edges, plan.modes);
  const Execution times = Execute(problem, plan);
  const std::span<const int> modes = plan.chooses() ? times.modes : plan.modes;
  return Surcharge(SequencesIn(problem, times, modes), modes);
}

double ChangePenalty::Surcharge(std::span<const Edge> edges, std::span<const int> modes) const {
  double changes = 0;
  double price = 0;
  const auto count = [&](int activity) {
    ++changes;
    if (!prices_.empty()) price += prices_[activity];
  };
  for (const Edge& edge : edges) {
    const double before = earlier_.time(edge.from());
    if (edge.predecessor != kOrigin && before < kInfinity &&
        before - tolerance_ > earlier_.starts[edge.successor])
      count(edge.successor);
  }
  for (int i = 0; i < std::ssize(earlier_.modes); ++i) {
    if (earlier_.modes[i] != kAnyMode && modes[i] != earlier_.modes[i]) count(i);
  }
  return price + tuning_.most_for_ties * changes / (changes + tuning_.changes_at_half);
}

}  // namespace ballast
