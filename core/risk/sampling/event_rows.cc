#include "core/risk/sampling/event_rows.h"

#include <algorithm>
#include <utility>

namespace ballast {
namespace {

// Up to this chance, drawing each occurrence by itself is quicker than drawing a whole row.
constexpr double kRare = 0.01;

// This many rare events keep their rows, or one for each activity if that is more.
constexpr int kLeastRareRows = 256;

// About how far the event spreads the sum of all durations.
double SizeOf(const Problem& problem, const RiskEvent& event) {
  double reach = 0;
  for (const int i : event.activities)
    reach += event.is_relative ? problem.activity(i).duration.Mean() : 1;
  return reach * event.Spread();
}

std::vector<int> EventsToPool(const Problem& problem) {
  const std::vector<RiskEvent>& events = problem.data().risk_events;
  std::vector<std::pair<double, int>> rare;
  for (int e = 0; e < std::ssize(events); ++e) {
    if (events[e].probability <= kRare && events[e].ranks == nullptr)
      rare.emplace_back(SizeOf(problem, events[e]), e);
  }
  const auto count = std::ssize(rare) - std::max(kLeastRareRows, problem.activity_count());
  if (count <= 0) return {};
  std::vector<std::pair<double, int>> by_size = rare;
  std::ranges::nth_element(by_size, by_size.begin() + count);
  std::vector<int> pooled;
  for (const auto& event : rare) {
    if (event < by_size[count]) pooled.push_back(event.second);
  }
  return pooled;
}

int PoolIndex(int activity, bool is_relative) { return 2 * activity + (is_relative ? 1 : 0); }

}  // namespace

EventRows::EventRows(const Problem& problem)
    : pooled_(EventsToPool(problem)),
      rows_(problem.data().risk_events.size()),
      pools_(2 * problem.activity_count(), kNone),
      row_count_(problem.activity_count()) {
  for (const int e : pooled_) rows_[e] = kNone;
  for (int& row : rows_) {
    if (row != kNone) row = row_count_++;
  }
  first_pool_ = row_count_;
  for (const int e : pooled_) {
    const RiskEvent& event = problem.data().risk_events[e];
    for (const int i : event.activities) {
      int& pool = pools_[PoolIndex(i, event.is_relative)];
      if (pool == kNone) pool = row_count_++;
    }
  }
}

std::optional<int> EventRows::PoolOf(int activity, bool is_relative) const {
  const int pool = pools_[PoolIndex(activity, is_relative)];
  return pool == kNone ? std::nullopt : std::optional(pool);
}

}  // namespace ballast
