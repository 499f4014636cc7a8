#include "core/search/ties.h"

#include <algorithm>

namespace ballast {

Ties::Ties(const Problem& problem)
    : components_(LagComponents(problem)),
      neighbours_(problem.activity_count()),
      predecessors_(problem.activity_count()) {
  std::vector<bool> can_miss(problem.activity_count());
  for (const Lag& lag : problem.lags()) {
    const int from = lag.from.activity;
    const int to = lag.to.activity;
    if (lag.is_missable()) can_miss[from] = true;
    if (lag.is_date() || from == to) continue;
    if (!lag.is_missable()) link_order_.emplace_back(from, to);
    if (lag.is_forward() && lag.from.end == End::kFinish) predecessors_[to].push_back(from);
    if (components_.of[from] != components_.of[to]) continue;
    neighbours_[from].push_back(to);
    neighbours_[to].push_back(from);
  }

  Components starts = FindComponents(problem.activity_count(), link_order_);
  has_tied_starts_ = starts.members.size() < starts.of.size();
  ranks_ = std::move(starts.of);
  if (!problem.uses(kForeseenLinks)) link_order_ = {};
  std::erase_if(link_order_, [&](auto pair) { return rank(pair.first) == rank(pair.second); });
  std::ranges::sort(link_order_, {}, [&](auto pair) { return rank(pair.first); });

  int tied = 0;
  for (int i = 0; i < problem.activity_count(); ++i) {
    const bool is_dated = problem.activity(i).latest_start || problem.activity(i).latest_finish;
    has_latest_dates_ |= is_dated;
    tied += !neighbours_[i].empty() || is_dated ? 1 : 0;
  }
  const double count = std::max(1, problem.activity_count());
  share_ = tied / count;
  missable_share_ = static_cast<double>(std::ranges::count(can_miss, true)) / count;
}

}  // namespace ballast
