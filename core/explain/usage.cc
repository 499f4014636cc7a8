#include "core/explain/usage.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/replan/setups.h"

namespace ballast {
namespace {

using Level = Usage::Level;

// Over more cycles than this, the highest capacity stands for all.
constexpr double kMostCycles = 5000;

// Units times working time, within `range`.
double AreaOf(std::span<const Level> profile, Interval range, const Calendar* calendar) {
  double area = 0;
  for (size_t k = 0; k < profile.size(); ++k) {
    const double end =
        k + 1 < profile.size() ? std::min(profile[k + 1].time, range.end) : range.end;
    const double start = std::max(profile[k].time, range.start);
    if (start < end) area += profile[k].units * WorkBetween(calendar, {start, end});
  }
  return area;
}

// Changes that are only a rounding error apart make one step.
std::vector<Level> ProfileOf(std::vector<Level> changes, double rounding) {
  std::ranges::sort(changes, {}, &Level::time);
  std::vector<Level> profile;
  int64_t units = 0;
  for (size_t k = 0; k < changes.size(); ++k) {
    units += changes[k].units;
    const bool is_settled =
        k + 1 == changes.size() || changes[k + 1].time > changes[k].time + rounding;
    if (is_settled && units != (profile.empty() ? 0 : profile.back().units))
      profile.push_back({changes[k].time, units});
  }
  return profile;
}

class UsageFinder {
 public:
  UsageFinder(const Problem& problem, const History& history, const Execution& times)
      : problem_(problem), history_(history), times_(times), pauses_(problem.activity_count()) {
    for (const auto& [activity, span] : times.pauses) pauses_[activity].push_back(span);
    const double first = times.starts.empty() ? 0 : std::ranges::min(times.starts);
    left_ = {std::max(history.now, first), times.Makespan()};
  }

  std::vector<Usage> Find(double end) const {
    std::vector<Usage> usages(problem_.resource_count());
    for (int i = 0; i < problem_.activity_count(); ++i) AddUses(i, usages);
    for (int r = 0; r < problem_.resource_count(); ++r) {
      Usage& usage = usages[r];
      std::ranges::stable_sort(usage.sequence, {}, [](const Usage::Use& use) {
        return std::pair(use.span.start, use.span.end);
      });
      AddChangeovers(r, usage.sequence);
      if (problem_.data().resources[r].is_consumable) continue;
      usage.load = LoadOf(r, usage.sequence);
      usage.capacity = CapacityOf(r, end);
      const Calendar* calendar = problem_.timing().calendar(problem_.data().resources[r].calendar);
      const std::vector<Level> constant = {{0, problem_.capacity(r)}};
      const double used = AreaOf(usage.load, left_, calendar);
      const double offered =
          AreaOf(usage.capacity.empty() ? constant : usage.capacity, left_, calendar);
      usage.utilisation = used > 0 ? used / std::max(used, offered) : 0;
    }
    return usages;
  }

 private:
  void AddUses(int i, std::vector<Usage>& usages) const {
    const std::vector<Demand>& demands = problem_.activity(i).demands;
    const Interval run{times_.starts[i], times_.finishes[i]};
    for (const Claim& claim : ClaimsOf(problem_.data(), i, demands, run.end > run.start)) {
      usages[claim.resource].sequence.push_back(
          {i, claim, {run.start, std::max(run.end, times_.time(claim.release))}});
    }
    for (const auto [r, units] : demands) {
      if (units == 0 || !problem_.data().resources[r].is_consumable) continue;
      usages[r].sequence.push_back({i, {r, units, FinishOf(i)}, run});
      usages[r].utilisation += static_cast<double>(units) / std::max(units, problem_.capacity(r));
    }
  }

  void AddChangeovers(int resource, std::vector<Usage::Use>& sequence) const {
    if (problem_.data().resources[resource].changeovers.longest() == 0) return;
    int last = kOrigin;
    double released = 0;
    for (Usage::Use& use : sequence) {
      const int i = use.activity;
      const bool is_next =
          !history_.HasStarted(i) && (last == kOrigin || history_.HasStarted(last));
      const auto from = [&](double time) {
        return is_next ? NextChangeover(problem_, history_, {resource, last, i}, time)
                       : ChangeoverAt(problem_, {resource, last, i}, time);
      };
      const double earliest = is_next ? std::max(released, history_.now) : released;
      use.changeover = from(std::max(earliest, times_.changeover_starts[i].value_or(0)));
      if (use.changeover && use.changeover->span.end > use.span.start + problem_.instant()) {
        use.changeover = from(earliest);
        // The past may have been quicker than the problem says.
        use.changeover->span.end = std::min(use.changeover->span.end, use.span.start);
      }
      last = i;
      released = use.span.end;
    }
  }

  // Units that vary are given up over breaks and pauses.
  std::vector<Level> LoadOf(int resource, std::span<const Usage::Use> sequence) const {
    std::vector<Level> changes;
    for (const Usage::Use& use : sequence) {
      double since = use.span.start;
      const auto use_until = [&](double until) {
        if (until > since)
          changes.insert(changes.end(), {{since, use.claim.units}, {until, -use.claim.units}});
      };
      for (const Interval stop :
           problem_.varies(resource) ? StopsOf(use.activity) : std::vector<Interval>()) {
        use_until(stop.start);
        since = std::max(since, stop.end);
      }
      use_until(use.span.end);
    }
    return ProfileOf(std::move(changes), problem_.instant());
  }

  // In order of start. They may overlap.
  std::vector<Interval> StopsOf(int i) const {
    std::vector<Interval> stops = pauses_[i];
    const Timing::Shifts& shifts = problem_.timing().shifts(i);
    const Interval run{times_.starts[i], times_.finishes[i]};
    if (shifts.pauses && IsShort(run.end - run.start, shifts.calendar->cycle()))
      std::ranges::copy(shifts.calendar->BreaksIn(run), std::back_inserter(stops));
    std::ranges::sort(stops, {}, &Interval::start);
    return stops;
  }

  std::vector<Level> CapacityOf(int resource, double end) const {
    const Availability& availability = problem_.data().resources[resource].availability;
    std::vector<Level> capacity;
    if (!availability.varies()) return capacity;
    const double start = IsShort(end, availability.cycle()) ? 0 : left_.start;
    if (!IsShort(end - start, availability.cycle())) return {{0, problem_.capacity(resource)}};
    for (const Availability::Spell& spell : availability.In({start, end})) {
      if (capacity.empty() || capacity.back().units != spell.units)
        capacity.push_back({spell.start, spell.units});
    }
    return capacity;
  }

  static bool IsShort(double time, double cycle) {
    return cycle == 0 || time < kMostCycles * cycle;
  }

  const Problem& problem_;
  const History& history_;
  const Execution& times_;
  std::vector<std::vector<Interval>> pauses_;  // By activity.
  Interval left_;                              // The span of the work that is left.
};

}  // namespace

int64_t Usage::LoadBefore(double time) const {
  const auto next = std::ranges::lower_bound(load, time, {}, &Level::time);
  return next == load.begin() ? 0 : std::prev(next)->units;
}

std::vector<Usage> UsageOf(const Problem& problem, const History& history, const Execution& times,
                           double end) {
  return UsageFinder(problem, history, times).Find(end);
}

}  // namespace ballast
