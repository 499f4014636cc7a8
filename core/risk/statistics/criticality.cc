#include "core/risk/statistics/criticality.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <optional>
#include <tuple>
#include <vector>

#include "core/base/step_meter.h"

namespace ballast {
namespace {

// Of a large plan, short of time.
constexpr int kFewestWalks = 16;
constexpr int kStepsForARule = 16;

// Walks back from the last finishes along the rules that are tight, for up to 64 scenarios at once.
class CriticalWalk {
 public:
  static constexpr int kMostScenarios = 64;

  // Takes the columns from `first` on.
  CriticalWalk(const Problem& problem, std::span<const double> times,
               std::span<const double> makespans, double tie, int first)
      : problem_(problem),
        times_(times),
        makespans_(makespans),
        tie_(tie),
        first_(first),
        critical_(times.size() / makespans.size()) {}

  // In the first `width` columns.
  void MarkIfLast(int activity, int width) {
    const int row = IndexOf(FinishOf(activity));
    const int count = std::min<int>(width, std::ssize(makespans_) - first_);
    for (int s = 0; s < count; ++s) {
      critical_[row] |= uint64_t{Reaches(Time(row, s), makespans_[first_ + s])} << s;
    }
  }

  // Every rule that refers to `rule.activity` must have been followed already.
  void Follow(const StartRule& rule) {
    if (rule.reference == kOrigin) return;
    const int row = IndexOf(StartOf(rule.activity));
    const int start_row = IndexOf(StartOf(rule.reference));
    const int finish_row = IndexOf(FinishOf(rule.reference));
    for (uint64_t rest = critical_[row] | critical_[IndexOf(FinishOf(rule.activity))]; rest != 0;
         rest &= rest - 1) {
      const int s = std::countr_zero(rest);
      const double start = Time(start_row, s);
      const double finish = Time(finish_row, s);
      const double allowed = rule.AllowedAt(problem_, start, finish, Work(rule, s));
      const bool tight =
          Reaches(problem_.timing().Start(rule.activity, allowed + tie_), Time(row, s));
      critical_[FollowsFinish(rule, start, finish) ? finish_row : start_row] |= uint64_t{tight}
                                                                                << s;
    }
  }

  int Count(int activity) const { return std::popcount(critical_[IndexOf(FinishOf(activity))]); }

 private:
  double Time(int row, int s) const { return times_[row * makespans_.size() + first_ + s]; }

  bool Reaches(double time, double target) const { return time >= target - tie_; }

  // The duration of the rule's activity, if the rule looks ahead to it.
  double Work(const StartRule& rule, int s) const {
    if (rule.kind != StartRule::Kind::kKeepsLink) return 0;
    const double start = Time(IndexOf(StartOf(rule.activity)), s);
    const double finish = Time(IndexOf(FinishOf(rule.activity)), s);
    const Timing::Shifts& shifts = problem_.timing().shifts(rule.activity);
    return shifts.pauses ? shifts.calendar->WorkBy(finish) - shifts.calendar->WorkBy(start)
                         : finish - start;
  }

  // Whether it is the reference's finish, and not its start, that the rule's time moves with.
  bool FollowsFinish(const StartRule& rule, double start, double finish) const {
    switch (rule.kind) {
      case StartRule::Kind::kAfterStart:
        return false;
      case StartRule::Kind::kWaitForFinish:
        return !Reaches(finish, problem_.timing().After(start, rule.delay, rule.calendar));
      case StartRule::Kind::kKeepsLink:
        return problem_.data().links[rule.link].from.end == End::kFinish;
      case StartRule::Kind::kAfterFinish:
        break;
    }
    return true;
  }

  const Problem& problem_;
  std::span<const double> times_;
  std::span<const double> makespans_;
  double tie_;
  int first_;
  std::vector<uint64_t> critical_;  // For each row, the scenarios in which a delay there matters.
};

// The rules that would give the same times as dispatching did in one scenario: the plan's own, and
// for each claim a wait for the last finish on its resource.
class RealisedRules {
 public:
  RealisedRules(const Problem& problem, const Plan& plan, double tie)
      : problem_(problem),
        tie_(tie),
        own_rules_(problem.activity_count()),
        depths_(problem.activity_count()),
        by_start_(problem.activity_count()) {
    for (const StartRule& rule : plan.rules) {
      if (rule.reference == kOrigin) continue;
      own_rules_[rule.activity].push_back(rule);
      depths_[rule.activity] = std::max(depths_[rule.activity], depths_[rule.reference] + 1);
    }
    std::iota(by_start_.begin(), by_start_.end(), 0);
    by_finish_ = by_start_;
  }

  // In execution order. `time` gives that of an event. Valid until the next call.
  template <typename Time>
  std::span<const StartRule> In(const Time& time) {
    const auto place = [&](int i) { return std::tuple(time(StartOf(i)), depths_[i], i); };
    std::ranges::sort(by_start_, {}, place);
    std::ranges::sort(by_finish_, {}, [&](int i) { return std::pair(time(FinishOf(i)), i); });
    last_users_.assign(problem_.resource_count(), kOrigin);
    rules_.clear();
    auto ended = by_finish_.begin();
    for (const int i : by_start_) {
      for (; ended != by_finish_.end() && time(FinishOf(*ended)) <= time(StartOf(i)) + tie_ &&
             place(*ended) < place(i);
           ++ended) {
        for (const Claim& claim : problem_.claims(*ended)) last_users_[claim.resource] = *ended;
      }
      rules_.insert(rules_.end(), own_rules_[i].begin(), own_rules_[i].end());
      for (const Claim& claim : problem_.claims(i)) {
        rules_.push_back({i, last_users_[claim.resource], StartRule::Kind::kAfterFinish, 0});
      }
    }
    return rules_;
  }

 private:
  const Problem& problem_;
  const double tie_;
  std::vector<std::vector<StartRule>> own_rules_;
  std::vector<int> depths_;  // The most rules on a path to each activity.
  std::vector<int> by_start_;
  std::vector<int> by_finish_;
  std::vector<int> last_users_;
  std::vector<StartRule> rules_;
};

}  // namespace

int CountCritical(const Problem& problem, const Plan& plan, std::span<const double> times,
                  std::span<const double> makespans, double tie, std::span<int> counts,
                  const Deadline& deadline) {
  std::optional<RealisedRules> realised;
  if (plan.dispatches()) realised.emplace(problem, plan, tie);
  const int width = realised ? 1 : CriticalWalk::kMostScenarios;
  const int count = static_cast<int>(makespans.size());
  StepMeter meter(deadline);
  for (int first = 0; first < count; first += width) {
    if (first >= kFewestWalks && meter.is_out_of_time()) return first;
    const auto time = [&](Event event) { return times[IndexOf(event) * makespans.size() + first]; };
    const std::span<const StartRule> rules = realised ? realised->In(time) : plan.rules;
    CriticalWalk walk(problem, times, makespans, tie, first);
    for (int i = 0; i < std::ssize(counts); ++i) walk.MarkIfLast(i, width);
    for (auto rule = rules.rbegin(); rule != rules.rend(); ++rule) walk.Follow(*rule);
    for (int i = 0; i < std::ssize(counts); ++i) counts[i] += walk.Count(i);
    meter.Count(kStepsForARule * std::ssize(rules));
  }
  return count;
}

}  // namespace ballast
