#include "tests/core/properties/slow_executor.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "core/base/infinity.h"
#include "core/plan/dispatch/floor.h"

namespace ballast {
namespace {

constexpr int kLongestRun = 20'000;

using Way = Choices::Way;

class SlowExecutor {
 public:
  SlowExecutor(const Problem& problem, const Plan& plan, std::span<const float> durations)
      : problem_(problem),
        plan_(plan),
        durations_(durations),
        is_ordered_(OrderedResources(problem, plan)),
        is_lent_(LentResources(problem)),
        ways_(plan.choices.ways),
        jobs_(problem.activity_count()) {
    times_.starts = times_.finishes = std::vector(jobs_.size(), kInfinity);
    for (int i = 0; i < problem.activity_count() && !plan.chooses(); ++i) {
      ways_.push_back({i, problem.mode(i), 0, problem.nominal_durations()[i]});
    }
    for (const Resource& resource : problem.data().resources) {
      families_.push_back(resource.changeovers.initial_family());
    }
  }

  SlowRun Run() && {
    for (; std::ranges::count(times_.finishes, kInfinity) > 0; ++now_) {
      if (now_ == kLongestRun) return {.is_deadlocked = true};
      do {
        TakeInWhatHasEnded();
        ShareOutUnits();
      } while (ChooseOne() || StartOne());
      WorkForAUnitOfTime();
    }
    for (const Job& job : jobs_) {
      times_.modes.push_back(job.way->mode);
      times_.changeover_starts.push_back(job.changeover_start);
    }
    return {.times = std::move(times_), .overloading = std::move(overloading_)};
  }

 private:
  enum class State : uint8_t { kWaiting, kGoing, kPaused, kOnBreak, kDone };

  struct Job {
    State state = State::kWaiting;
    const Way* way = nullptr;  // Once it is chosen or has started.
    std::optional<double> changeover_start;
    double changed_over = 0;
    double worked = 0;
  };

  const Option& OptionOf(const Way& way) const {
    return problem_.model().options(way.activity)[way.mode];
  }
  OnBreak OnBreakOf(const Way& way) const { return problem_.activity(way.activity).on_break; }
  const Calendar* CalendarOf(const Way& way) const {
    return problem_.timing().calendar(OptionOf(way).calendar);
  }
  const Availability& AvailabilityOf(const Claim& claim) const {
    return problem_.data().resources[claim.resource].availability;
  }

  double DurationOf(const Way& way) const {
    return durations_[problem_.model().first_option(way.activity) + way.mode];
  }

  double FinishAfter(const Way& way, double start, double work) const {
    const bool pauses = CalendarOf(way) != nullptr && OnBreakOf(way) == OnBreak::kPause && work > 0;
    return pauses ? CalendarOf(way)->Add(start, work) : start + work;
  }

  bool IsOpen(const Way& way, double room = 0) const {
    return CalendarOf(way) == nullptr || CalendarOf(way)->FirstOpen(now_, room) == now_;
  }

  std::span<const Way> WaysOf(int activity) const {
    return {std::ranges::lower_bound(ways_, activity, {}, &Way::activity),
            std::ranges::upper_bound(ways_, activity, {}, &Way::activity)};
  }

  bool IsMachine(const Claim& claim) const {
    return plan_.chooses() && problem_.capacity(claim.resource) == 1 && !is_lent_[claim.resource];
  }

  bool NeedsMachine(const Way& way) const {
    return std::ranges::any_of(OptionOf(way).claims,
                               [&](const Claim& claim) { return IsMachine(claim); });
  }

  std::vector<Claim> VaryingClaims(const Way& way) const {
    std::vector<Claim> claims = OptionOf(way).claims;
    std::erase_if(claims, [&](const Claim& claim) {
      return !problem_.varies(claim.resource) || OptionOf(way).longest == 0;
    });
    return claims;
  }

  bool HasLostItsUnits(const Way& way) const { return now_ >= OptionOf(way).last_chance.time; }

  bool CanPause(const Way& way) const {
    return OnBreakOf(way) == OnBreak::kPause && !HasLostItsUnits(way);
  }

  // Of the jobs for which `counts` holds.
  template <typename Counts>
  int UnitsOf(int resource, const Counts& counts) const {
    int units = 0;
    for (const Job& job : jobs_) {
      const Claim* claim =
          job.way == nullptr ? nullptr : FindClaim(OptionOf(*job.way).claims, resource);
      if (claim != nullptr && counts(job, *claim)) units += claim->units;
    }
    return units;
  }

  int UnitsNotKept(int resource) const {
    return problem_.capacity(resource) - UnitsOf(resource, [&](const Job& job, const Claim& claim) {
             return (job.state != State::kWaiting || IsMachine(claim)) &&
                    times_.time(claim.release) > now_;
           });
  }

  int UnitsOfWork(int resource, State state) const {
    return UnitsOf(resource, [&](const Job& job, const Claim&) { return job.state == state; });
  }

  int UnitsNotInUse(const Claim& claim) const {
    return AvailabilityOf(claim).At(now_).units - UnitsOfWork(claim.resource, State::kGoing);
  }

  bool LacksUnits(const Job& job) const {
    return job.state == State::kGoing &&
           std::ranges::any_of(VaryingClaims(*job.way),
                               [&](const Claim& claim) { return UnitsNotInUse(claim) < 0; });
  }

  void TakeInWhatHasEnded() {
    for (const int i : started_) {
      Job& job = jobs_[i];
      if (job.state == State::kDone) continue;
      if (job.worked == DurationOf(*job.way)) {
        job.state = State::kDone;
        times_.finishes[i] = now_;
      } else if (OnBreakOf(*job.way) == OnBreak::kPause && !IsOpen(*job.way)) {
        job.state = State::kOnBreak;
      } else if (job.state == State::kOnBreak) {
        job.state = State::kPaused;
      }
    }
  }

  void ShareOutUnits() {
    for (Job& job : jobs_) {
      if (job.state == State::kPaused && !CanPause(*job.way)) job.state = State::kGoing;
    }
    for (auto i = started_.rbegin(); i != started_.rend(); ++i) {
      if (LacksUnits(jobs_[*i]) && CanPause(*jobs_[*i].way)) jobs_[*i].state = State::kPaused;
    }
    for (const int i : started_) {
      if (jobs_[i].state != State::kPaused) continue;
      jobs_[i].state = State::kGoing;
      if (LacksUnits(jobs_[i])) jobs_[i].state = State::kPaused;
    }
  }

  // Nobody can foresee the finish of work that may be paused.
  double KnownFinish(const StartRule& rule) const {
    const int i = rule.reference;
    if (i == kOrigin || rule.kind != StartRule::Kind::kKeepsLink) return times_.time(FinishOf(i));
    const bool may_be_paused = std::ranges::any_of(AllWaysOf(i), [&](const Way& way) {
      return OnBreakOf(way) == OnBreak::kPause && !VaryingClaims(way).empty();
    });
    return may_be_paused ? times_.finishes[i]
                         : FinishAfter(*jobs_[i].way, times_.starts[i], DurationOf(*jobs_[i].way));
  }

  std::vector<Way> AllWaysOf(int activity) const {
    if (!plan_.chooses()) return {ways_[activity]};
    std::vector<Way> ways;
    for (int mode = 0; mode < std::ssize(problem_.model().options(activity)); ++mode)
      ways.push_back({activity, mode, 0, 0});
    return ways;
  }

  bool IsAllowed(int activity) const {
    return std::ranges::all_of(plan_.rules, [&](const StartRule& rule) {
      if (rule.activity != activity) return true;
      const double start = times_.time(StartOf(rule.reference));
      if (start > now_) return false;
      const double finish = KnownFinish(rule);
      if (finish == kInfinity && LagOf(problem_, rule).from.end == End::kFinish &&
          rule.kind != StartRule::Kind::kWaitForFinish)
        return false;
      return rule.AllowedAt(problem_, start, finish, DurationOf(WaysOf(activity).front())) <= now_;
    });
  }

  // When its rules are expected to allow it. Infinite until all their references have started.
  double Expected(int activity) const {
    double time = 0;
    for (const StartRule& rule : plan_.rules) {
      if (rule.activity != activity) continue;
      const double start = times_.time(StartOf(rule.reference));
      if (start > now_) return kInfinity;
      const Way* way = rule.reference == kOrigin ? nullptr : jobs_[rule.reference].way;
      const double finish = way == nullptr ? 0 : FinishAfter(*way, start, way->duration);
      time = std::max(time,
                      rule.AllowedAt(problem_, start, finish, WaysOf(activity).front().duration));
    }
    return time;
  }

  bool IsPassedOver(const Way& way) const {
    const double last_chance = OptionOf(way).last_chance.time;
    return now_ + way.duration > last_chance &&
           std::ranges::any_of(WaysOf(way.activity), [&](const Way& other) {
             return OptionOf(other).last_chance.time > last_chance;
           });
  }

  double ChangeoverFor(const Way& way, const Claim& claim) const {
    return problem_.data().resources[claim.resource].changeovers.Between(
        families_[claim.resource], problem_.activity(way.activity).family);
  }

  std::optional<float> ScoreOf(const Way& way) const {
    if (jobs_[way.activity].way != nullptr || !NeedsMachine(way) || !IsOpen(way) ||
        IsPassedOver(way))
      return std::nullopt;
    double changeover = 0;
    for (const Claim& claim : OptionOf(way).claims) {
      if (!IsMachine(claim)) continue;
      if (UnitsNotKept(claim.resource) == 0) return std::nullopt;
      changeover = std::max(changeover, ChangeoverFor(way, claim));
    }
    const Choices& choices = plan_.choices;
    const bool is_allowed = IsAllowed(way.activity);
    const double wait = is_allowed ? 0 : Expected(way.activity) - now_;
    const double notice = choices.notices[way.activity];
    if (!is_allowed && (notice == 0 || wait > notice)) return std::nullopt;
    return static_cast<float>(way.key - choices.changeover_cost * changeover -
                              choices.idle_cost * std::max(0.0, wait - changeover));
  }

  bool ChooseOne() {
    const auto best =
        std::ranges::max_element(ways_, {}, [&](const Way& way) { return ScoreOf(way); });
    if (!ScoreOf(*best)) return false;
    Job& job = jobs_[best->activity];
    job.way = &*best;
    for (const Claim& claim : OptionOf(*best).claims) {
      if (!IsMachine(claim)) continue;
      const double time = ChangeoverFor(*best, claim);
      families_[claim.resource] = problem_.activity(best->activity).family;
      if (time == 0) continue;
      const Calendar* calendar =
          problem_.timing().calendar(problem_.data().resources[claim.resource].calendar);
      job.changeover_start = now_;
      job.changed_over =
          std::max(job.changed_over, calendar == nullptr ? now_ + time : calendar->Add(now_, time));
    }
    return true;
  }

  bool GetsVaryingUnits(const Way& way, const Claim& claim) const {
    if (HasLostItsUnits(way))
      return UnitsOfWork(claim.resource, State::kGoing) + claim.units <=
             problem_.capacity(claim.resource);
    if (UnitsOfWork(claim.resource, State::kPaused) > 0 || UnitsNotInUse(claim) < claim.units)
      return false;
    if (OnBreakOf(way) == OnBreak::kPause) return true;
    const int for_good = UnitsOf(claim.resource, [&](const Job& job, const Claim&) {
      return job.state == State::kGoing && OnBreakOf(*job.way) != OnBreak::kPause;
    });
    return std::ranges::all_of(
        AvailabilityOf(claim).In({now_, now_ + OptionOf(way).nominal}),
        [&](const Availability::Spell& spell) { return for_good + claim.units <= spell.units; });
  }

  bool CanStart(const Way& way) const {
    const Job& job = jobs_[way.activity];
    const auto fits = [&](const Claim& claim) {
      return is_ordered_[claim.resource] || is_lent_[claim.resource] || IsMachine(claim) ||
             claim.units <= UnitsNotKept(claim.resource);
    };
    return job.state == State::kWaiting &&
           (job.way == nullptr ? !NeedsMachine(way) && !IsPassedOver(way) : job.way == &way) &&
           job.changed_over <= now_ &&
           IsOpen(way, OnBreakOf(way) == OnBreak::kAvoid ? OptionOf(way).nominal : 0) &&
           IsAllowed(way.activity) && std::ranges::all_of(OptionOf(way).claims, fits) &&
           std::ranges::all_of(VaryingClaims(way),
                               [&](const Claim& claim) { return GetsVaryingUnits(way, claim); });
  }

  bool StartOne() {
    for (const int i : RankingOf(problem_, plan_)) {
      for (const Way& way : WaysOf(i)) {
        if (!CanStart(way)) continue;
        jobs_[i].way = &way;
        jobs_[i].state = State::kGoing;
        times_.starts[i] = now_;
        started_.push_back(i);
        const std::vector<int> ranking = RankingOf(problem_, plan_);
        std::ranges::sort(started_, {}, [&](int k) {
          return std::pair(times_.starts[k], std::ranges::find(ranking, k));
        });
        return true;
      }
    }
    return false;
  }

  void WorkForAUnitOfTime() {
    for (const int i : started_) {
      Job& job = jobs_[i];
      const auto is_overbooked = [&](const Claim& claim) {
        return !is_lent_[claim.resource] && UnitsNotKept(claim.resource) < 0;
      };
      if (job.state != State::kGoing) continue;
      if (LacksUnits(job) || std::ranges::any_of(OptionOf(*job.way).claims, is_overbooked))
        overloading_.push_back(i);
      ++job.worked;
    }
  }

  const Problem& problem_;
  const Plan& plan_;
  const std::span<const float> durations_;
  const std::vector<bool> is_ordered_;
  const std::vector<bool> is_lent_;
  std::vector<Way> ways_;
  std::vector<Job> jobs_;
  std::vector<int> families_;  // By resource.
  std::vector<int> started_;   // In order.
  std::vector<int> overloading_;
  double now_ = 0;
  Execution times_;
};

}  // namespace

SlowRun ExecuteSlowly(const Problem& problem, const Plan& plan, std::span<const float> durations) {
  return SlowExecutor(problem, plan, durations).Run();
}

}  // namespace ballast
