// How a `Dispatcher` takes in a plan.

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/plan/dispatch/dispatcher.h"

namespace ballast {

Dispatcher::Dispatcher(const Problem& problem, const Plan& plan, const DurationSource& source)
    : problem_(problem),
      floor_(problem, plan, source),
      chooses_(plan.chooses()),
      dispatches_(plan.dispatches()),
      source_(source),
      simultaneity_(Simultaneity(problem)),
      groups_(floor_.need_count()),
      free_(floor_.stock_count()),
      periods_(problem.data().calendars ? problem.data().calendars->size() : 0),
      machines_(chooses_ ? problem.resource_count() : 0),
      due_machines_(machines_.size() + 1) {
  const int count = problem.activity_count();
  if (problem.uses(kAvailability)) {
    varying_.resize(problem.resource_count());
    stints_.resize(count);
  }
  durations_.resize(source.rows == DurationRows::kByOption ? problem.model().option_count()
                                                           : count);
  times_.starts.resize(count);
  times_.finishes.resize(count);
  if (chooses_) {
    times_.modes = problem.Modes();
    times_.changeover_starts.resize(count);
  }
  for (int i = 0; i < count; ++i) {
    if (problem.activity(i).has_started()) under_way_.push_back(i);
  }
  Load(plan);
}

void Dispatcher::Load(const Plan& plan) {
  LoadBids(plan);
  if (!chosen_.empty()) LoadChosen(plan);
  LoadPlaces(plan.dispatches() ? plan.priorities : RankingOf(problem_, plan));
  if (fresh_jobs_.empty() || plan.rules != rules_) LoadRules(plan.rules);
}

void Dispatcher::LoadBids(const Plan& plan) {
  const int count = problem_.activity_count();
  bids_.resize(chooses_ ? plan.choices.ways.size() : count);
  first_bids_.resize(count + 1);
  first_offers_.resize(count + 1);
  offers_.resize(chooses_ ? floor_.need_count() : 0);
  offered_machines_.resize(offers_.size());
  chosen_.clear();
  int offer_count = 0;
  for (int k = 0; k < std::ssize(bids_); ++k) {
    const auto [activity, mode, key, duration, is_chosen] =
        chooses_ ? plan.choices.ways[k]
                 : Choices::Way{k, problem_.mode(k), 0, problem_.nominal_durations()[k]};
    const Way& way = floor_.way(activity, mode);
    bids_[k] = {&way, activity, 0, duration};
    for (const Need& need : floor_.machines(way)) {
      offers_[offer_count] = {static_cast<float>(key), k, activity, way.family};
      offered_machines_[offer_count++] = need.stock;
    }
    if (is_chosen && !floor_.machines(way).empty()) chosen_.push_back(k);
    first_bids_[activity + 1] = k + 1;
    first_offers_[activity + 1] = offer_count;
  }
  notices_ = plan.choices.notices;
  gives_notice_ = std::ranges::any_of(notices_, [](double notice) { return notice > 0; });
  changeover_cost_ = plan.choices.changeover_cost;
  idle_cost_ = plan.choices.idle_cost;
}

// Work that waits for something that has not started could keep the machine from just that.
void Dispatcher::LoadChosen(const Plan& plan) {
  std::vector<bool> is_too_early(problem_.activity_count());
  for (const StartRule& rule : plan.rules) {
    if (rule.reference != kOrigin && !problem_.activity(rule.reference).has_started())
      is_too_early[rule.activity] = true;
  }
  std::erase_if(chosen_, [&](int index) { return is_too_early[bids_[index].activity]; });
}

void Dispatcher::LoadPlaces(std::span<const int> ranking) {
  bids_by_place_.resize(bids_.size());
  waiting_.Begin(std::ssize(bids_), floor_.stock_count());
  int place = 0;
  for (const int i : ranking) {
    for (int k = first_bids_[i]; k < first_bids_[i + 1]; ++k, ++place) {
      bids_[k].place = place;
      bids_by_place_[place] = k;
      if (!floor_.has_pools()) continue;
      const Way& way = *bids_[k].way;
      for (int position = way.first_pool;
           const auto [stock, units, is_held] : floor_.to_start(way)) {
        // One that may come to start without its units has to be looked at by itself.
        const bool may_go_without = floor_.varies(stock) && way.last_chance < kInfinity;
        groups_[position++] =
            waiting_.AddNeed(place, stock, may_go_without ? 0 : units, floor_.most_needed(stock));
      }
    }
  }
}

void Dispatcher::LoadRules(std::span<const StartRule> rules) {
  using enum StartRule::Kind;
  // When work starts its finish is known, unless it can be paused. A rule that depends on that
  // finish is then met only when it comes.
  const auto event_of = [&](const StartRule& rule) {
    const bool needs_finish =
        rule.kind == kWaitForFinish || LagOf(problem_, rule).from.end == End::kFinish;
    return IndexOf(needs_finish && floor_.can_be_paused(rule.reference) ? FinishOf(rule.reference)
                                                                        : rule.awaited());
  };
  rules_.assign(rules.begin(), rules.end());
  fresh_jobs_.assign(problem_.activity_count(), {.bid = kNone, .stage = Stage::kUnknown});
  first_watches_.assign(EventCount(problem_.activity_count()) + 1, 0);
  for (const StartRule& rule : rules) {
    Job& job = fresh_jobs_[rule.activity];
    if (rule.reference == kOrigin) {
      job.expected = job.allowed = std::max(job.allowed, rule.AllowedAt(problem_, 0, 0, 0));
    } else {
      job.unforeseen = ++job.unmet;
      ++first_watches_[event_of(rule)];
    }
  }
  std::partial_sum(first_watches_.begin(), first_watches_.end(), first_watches_.begin());
  watches_.resize(first_watches_.back());
  for (int k = 0; k < std::ssize(rules); ++k) {
    const StartRule& rule = rules[k];
    if (rule.reference == kOrigin) continue;
    const bool only_waits =
        rule.delay == 0 && (rule.kind == kAfterStart || rule.kind == kAfterFinish);
    watches_[--first_watches_[event_of(rule)]] = {rule.activity, only_waits ? kNone : k};
  }
  sources_.clear();
  for (int i = 0; i < problem_.activity_count(); ++i) {
    if (fresh_jobs_[i].unmet == 0) sources_.push_back(i);
  }
  std::ranges::stable_sort(sources_, std::greater(), [&](int i) { return fresh_jobs_[i].allowed; });
}

[[gnu::noinline]] void Dispatcher::Reset() {
  now_ = 0;
  MoveTo(0);
  unfinished_ = problem_.activity_count();
  jobs_ = fresh_jobs_;
  agenda_.Clear();
  waiting_.Clear();
  for (int r = 0; r < problem_.resource_count(); ++r) free_[r] = problem_.capacity(r);
  std::fill(free_.begin() + problem_.resource_count(), free_.end(), 0);
  std::ranges::fill(periods_, Calendar::Period{});
  for (int r = 0; Machine & machine : machines_) {
    machine.family = problem_.data().resources[r++].changeovers.initial_family();
    machine.is_due = false;
    machine.opens_at = 0;
    machine.near.clear();
    machine.far.clear();
  }
  due_count_ = 0;
  std::ranges::fill(varying_, VaryingStock());
  started_.clear();
  paused_.clear();
  has_shortage_ = must_share_out_ = false;
  std::ranges::fill(times_.changeover_starts, std::nullopt);
  times_.pauses.clear();
  times_.overruns.clear();
}

}  // namespace ballast
