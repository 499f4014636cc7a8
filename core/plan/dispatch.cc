#include "core/plan/dispatch.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace ballast {
namespace {

constexpr double kUsuallyRunning = 40;

std::vector<int> RanksOf(std::span<const int> priorities) {
  std::vector<int> ranks(priorities.size());
  for (int rank = 0; rank < std::ssize(priorities); ++rank) ranks[priorities[rank]] = rank;
  return ranks;
}

// The executor that plan.proto describes, one event at a time.
class Dispatcher {
 public:
  Dispatcher(const Problem& problem, const Plan& plan, std::span<const double> durations)
      : problem_(problem),
        durations_(durations),
        is_ordered_(OrderedResources(problem)),
        ranks_(RanksOf(plan.priorities)),
        watchers_(durations.size()),
        unmet_(durations.size()),
        allowed_(durations.size()),
        times_{allowed_, allowed_} {
    for (const Resource& resource : problem.data().resources) free_.push_back(resource.capacity);
    for (const StartRule& rule : plan.rules) {
      if (rule.reference == kOrigin) {
        Obey(rule);
      } else {
        watchers_[rule.reference].push_back(&rule);
        ++unmet_[rule.activity];
      }
    }
    for (int i = 0; i < problem.activity_count(); ++i) {
      if (unmet_[i] == 0) agenda_.emplace(allowed_[i], IndexOf(StartOf(i)));
    }
  }

  Execution Run() && {
    while (!agenda_.empty()) {
      now_ = std::max(now_, agenda_.top().first);
      TakeInEvents();
      for (auto next = waiting_.begin(); next != waiting_.end() && !HasEvent();) {
        next = Fits(*next) ? StartOrPostpone(next) : next + 1;
      }
    }
    return std::move(times_);
  }

 private:
  using Queue = std::vector<int>;
  using Entry = std::pair<double, int>;  // A time, and the event that is due or allowed then.

  bool HasCome(double time) const { return time <= now_ + Simultaneity(problem_); }
  bool HasEvent() const { return !agenda_.empty() && HasCome(agenda_.top().first); }

  void TakeInEvents() {
    for (; HasEvent(); agenda_.pop()) {
      const int i = ActivityAt(agenda_.top().second);
      if (IsFinish(agenda_.top().second)) {
        Take(i, -1);
      } else {
        const auto rank_of = [&](int other) { return ranks_[other]; };
        waiting_.insert(std::ranges::lower_bound(waiting_, ranks_[i], {}, rank_of), i);
      }
    }
  }

  bool Fits(int activity) const {
    return std::ranges::all_of(problem_.claims(activity), [&](const Claim& claim) {
      return claim.units <= free_[claim.resource];
    });
  }

  void Take(int activity, int sign) {
    for (const Claim& claim : problem_.claims(activity)) {
      if (!is_ordered_[claim.resource]) free_[claim.resource] -= sign * claim.units;
    }
  }

  Queue::iterator StartOrPostpone(Queue::iterator place) {
    const int i = *place;
    const double start = problem_.timing().Start(i, std::max(now_, allowed_[i]));
    if (HasCome(start)) {
      Start(i, start);
    } else {
      agenda_.emplace(start, IndexOf(StartOf(i)));
    }
    return waiting_.erase(place);
  }

  void Start(int activity, double time) {
    times_.starts[activity] = time;
    times_.finishes[activity] = problem_.timing().Finish(activity, time, durations_[activity]);
    Take(activity, 1);
    agenda_.emplace(times_.finishes[activity], IndexOf(FinishOf(activity)));
    for (const StartRule* rule : watchers_[activity]) {
      Obey(*rule);
      const int i = rule->activity;
      if (--unmet_[i] == 0) agenda_.emplace(allowed_[i], IndexOf(StartOf(i)));
    }
  }

  void Obey(const StartRule& rule) {
    const double time =
        rule.AllowedAt(problem_, times_.time(StartOf(rule.reference)),
                       times_.time(FinishOf(rule.reference)), durations_[rule.activity]);
    allowed_[rule.activity] = std::max(allowed_[rule.activity], time);
  }

  const Problem& problem_;
  const std::span<const double> durations_;
  const std::vector<bool> is_ordered_;
  const std::vector<int> ranks_;
  std::vector<std::vector<const StartRule*>> watchers_;  // By reference.
  std::vector<int> unmet_;                               // Rules whose reference has not started.
  std::vector<double> allowed_;                          // By the others.
  Execution times_;

  double now_ = 0;
  std::vector<int> free_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> agenda_;
  Queue waiting_;  // Those that their rules allow, the most urgent first.
};

}  // namespace

std::vector<bool> OrderedResources(const Problem& problem) {
  std::vector<bool> is_ordered;
  for (const Resource& resource : problem.data().resources) {
    is_ordered.push_back(resource.changeovers.longest() > 0);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Claim& claim : problem.claims(i)) {
      if (claim.release != FinishOf(i)) is_ordered[claim.resource] = true;
    }
  }
  return is_ordered;
}

// If work starts about in order of priority, an activity waits from its last reference's turn to
// its own.
double LooksToDispatch(const Plan& plan) {
  const std::vector<int> ranks = RanksOf(plan.priorities);
  std::vector<int> waits_from(ranks.size());
  for (const StartRule& rule : plan.rules) {
    if (rule.reference == kOrigin) continue;
    const int turn = std::max(ranks[rule.reference], waits_from[rule.reference]);
    waits_from[rule.activity] = std::max(waits_from[rule.activity], turn);
  }
  const auto count = static_cast<double>(ranks.size());
  double looks = count * std::min(count / 2, kUsuallyRunning);
  for (size_t i = 0; i < ranks.size(); ++i) looks += std::max(0, ranks[i] - waits_from[i]);
  return looks;
}

Execution Dispatch(const Problem& problem, const Plan& plan, std::span<const double> durations) {
  return Dispatcher(problem, plan, durations).Run();
}

}  // namespace ballast
