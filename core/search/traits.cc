#include "core/search/traits.h"

#include <algorithm>
#include <cmath>

#include "core/plan/cover.h"
#include "core/search/tuning.h"
#include "core/temporal/edge.h"

namespace ballast {

Traits::Traits(const Problem& problem)
    : problem_(problem), contention_(std::make_shared<const Contention>(problem)) {
  FindContenders();
  FindTies();
  FindLinkOrder();
  MeasureTypicalSizes();
}

Traits::Traits(const Traits& other, std::span<const int> modes)
    : own_problem_(other.problem_.InModes(modes)),
      problem_(*own_problem_),
      contention_(other.contention_),
      link_order_(other.link_order_) {
  FindContenders();
  FindTies();
  MeasureTypicalSizes();
}

SharedTraits InModes(const SharedTraits& traits, std::span<const int> modes) {
  if (modes.empty() || std::ranges::equal(modes, traits->problem().Modes())) return traits;
  return std::make_shared<const Traits>(*traits, modes);
}

void Traits::FindContenders() {
  for (int r = 0; r < problem_.resource_count(); ++r)
    capacities_.push_back(contention_->capacity(r));
  is_uncertain_ = problem_.has_uncertainty();
  for (int i = 0; i < problem_.activity_count(); ++i) {
    const auto options = contention_->options(i);
    claims_.emplace_back(options[problem_.activity(i).mode].claims);
    if (!claims_[i].empty() || options.size() > 1) contenders_.push_back(i);
    for (const Contention::Option& option : options) is_uncertain_ |= option.spread > 0;
  }
}

void Traits::FindTies() {
  components_ = LagComponents(problem_);
  predecessors_.resize(problem_.activity_count());
  neighbours_.resize(problem_.activity_count());
  for (const Lag& lag : problem_.lags()) {
    const int from = lag.from.activity;
    const int to = lag.to.activity;
    if (lag.is_date() || from == to) continue;
    if (lag.is_forward() && lag.from.end == End::kFinish) predecessors_[to].push_back(from);
    if (components_.of[from] == components_.of[to]) {
      neighbours_[from].push_back(to);
      neighbours_[to].push_back(from);
    }
  }
  int tied = 0;
  for (int i = 0; i < problem_.activity_count(); ++i) {
    const Activity& dates = problem_.activity(i);
    const bool is_dated = dates.latest_start || dates.latest_finish;
    has_latest_dates_ |= is_dated;
    tied += !neighbours_[i].empty() || is_dated ? 1 : 0;
  }
  tied_share_ = static_cast<double>(tied) / std::max(1, problem_.activity_count());
}

void Traits::FindLinkOrder() {
  if (!problem_.uses(kForeseenLinks)) return;
  for (const Lag& lag : problem_.lags()) {
    if (!lag.is_date() && !lag.is_missable())
      link_order_.emplace_back(lag.from.activity, lag.to.activity);
  }
  const std::vector<int> ranks = FindComponents(problem_.activity_count(), link_order_).of;
  std::erase_if(link_order_, [&](auto pair) { return ranks[pair.first] == ranks[pair.second]; });
  std::ranges::sort(link_order_, {}, [&](auto pair) { return ranks[pair.first]; });
}

// Those of the contenders with claims or, if there are none, of all that can take time.
void Traits::MeasureTypicalSizes() {
  int count = 0;
  double durations = 0;
  double variances = 0;
  const bool has_claims = std::ranges::any_of(claims_, [](auto own) { return !own.empty(); });
  for (int i = 0; i < problem_.activity_count(); ++i) {
    if (has_claims ? claims_[i].empty() : !problem_.can_take_time(i)) continue;
    ++count;
    const double spread = stretch(i) * problem_.spread(i);
    durations += std::max(stretch(i) * problem_.planning_durations()[i], spread);
    variances += spread * spread;
  }
  if (count == 0) return;
  typical_duration_ = durations / count;
  typical_spread_ = std::sqrt(variances / count);
}

std::vector<double> Traits::PaddedDurations(double padding) const {
  std::vector<double> durations(problem_.activity_count());
  for (int i = 0; i < problem_.activity_count(); ++i) {
    durations[i] = WideCover(problem_, i, padding).longest;
  }
  return durations;
}

bool Traits::is_shop() const {
  return contention_->unary_share() > kTuning.recipes.least_unary_in_shop;
}

double Traits::stretch(int activity) const {
  return contention_->options(activity)[problem_.activity(activity).mode].stretch;
}

double Traits::StretchedGap(const Lag& lag, std::span<const double> stretched_durations) const {
  return StartToStartGap(lag, stretched_durations) +
         (StretchOf(problem_, lag.calendar) - 1) * lag.gap;
}

}  // namespace ballast
