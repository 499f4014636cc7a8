#include "core/conflict/proof_view.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/exact/tick_model.h"

namespace ballast {
namespace {

constexpr double kNoLimit = 1e18;  // A lag so wide that it binds nothing.

int Demanded(std::span<const Demand> demands, int resource) {
  const auto demand = std::ranges::find(demands, resource, &Demand::resource);
  return demand == demands.end() ? 0 : demand->units;
}

// Gives `activity` its shortest duration, its least demand of each resource, and a calendar only if
// all its modes have it. Returns how much later than that a real finish can come.
double MergeModes(Activity& activity) {
  const std::vector<Mode> modes = std::exchange(activity.modes, {});
  const auto [shortest, longest] = std::ranges::minmax_element(modes, {}, [](const Mode& mode) {
    return std::pair(mode.duration.nominal(), mode.duration.Max());
  });
  activity.mode = 0;
  activity.duration = shortest->duration;
  bool has_time_off = false;
  for (const Mode& mode : modes) {
    for (Demand& demand : activity.demands) {
      demand.units = std::min(demand.units, Demanded(mode.demands, demand.resource));
    }
    has_time_off |= mode.calendar != kElapsed;
    if (mode.calendar != modes.front().calendar) activity.calendar = kElapsed;
  }
  const double extra = longest->duration.nominal() - shortest->duration.nominal();
  const bool varies = extra > 0 || activity.calendar == kElapsed;
  return has_time_off && varies && activity.on_break == OnBreak::kPause ? kNoLimit : extra;
}

// A longer mode makes it easier to finish late enough, so the lags into a finish are widened.
std::unique_ptr<const Problem> WithModesMerged(const Problem& problem) {
  if (!problem.uses(kChoices)) return nullptr;
  ProblemData data = problem.data();
  std::vector<double> extras(data.activities.size());
  for (size_t i = 0; i < extras.size(); ++i) {
    if (data.activities[i].modes.size() > 1) extras[i] = MergeModes(data.activities[i]);
  }
  // Working time passes no faster than elapsed time, so the same width does for both.
  for (Link& link : data.links) {
    if (link.to.end == End::kFinish) link.min_lag -= extras[link.to.activity];
    if (link.from.end == End::kFinish && link.max_lag) *link.max_lag += extras[link.from.activity];
  }
  return std::make_unique<const Problem>(std::move(data));
}

}  // namespace

ProofView::ProofView(const Problem& stated)
    : stated_(stated), merged_(WithModesMerged(stated)), working_(WorkingTime::Of(in_one_mode())) {}

bool ProofView::IsExactFor(const Subproblem& part) const {
  if (!IsModelledExactly(problem(), part)) return false;
  const auto varies = [&](Subproblem::Capacity capacity) {
    return stated_.varies(capacity.resource);
  };
  if (std::ranges::any_of(part.capacities, varies)) return false;
  if (!merged_) return true;
  const auto is_a_mode = [&](int i) {
    const Activity& merged = merged_->activity(i);
    const auto is_same = [&](const Mode& mode) {
      return mode.duration.nominal() == merged.duration.nominal() &&
             mode.calendar == merged.calendar &&
             std::ranges::all_of(part.capacities, [&](Subproblem::Capacity capacity) {
               return Demanded(mode.demands, capacity.resource) ==
                      Demanded(merged.demands, capacity.resource);
             });
    };
    const std::vector<Mode>& modes = stated_.activity(i).modes;
    return modes.empty() || std::ranges::any_of(modes, is_same);
  };
  const auto is_as_stated = [&](Subproblem::Gap gap) {
    const Lag& lag = stated_.lags()[gap.lag];
    if (lag.is_date()) return true;
    const Link& merged = merged_->data().links[lag.source];
    const Link& link = stated_.data().links[lag.source];
    return merged.min_lag == link.min_lag && merged.max_lag == link.max_lag;
  };
  return std::ranges::all_of(part.activities, is_a_mode) &&
         std::ranges::all_of(part.gaps, is_as_stated);
}

std::optional<Conflict::LagRemedy> ProofView::ToStated(Conflict::LagRemedy remedy) const {
  if (!working_) return remedy;
  const Lag& lag = stated_.lags()[remedy.lag];
  if (!lag.is_date()) {
    return stated_.timing().calendar(lag.calendar) != nullptr ? std::optional(remedy)
                                                              : std::nullopt;
  }
  // Work finishes before a break, and starts after it.
  const bool ends_work =
      lag.kind == Lag::Kind::kLatestFinish && problem().nominal_durations()[lag.source] > 0;
  const Calendar& calendar = working_->calendar();
  remedy.value =
      ends_work ? calendar.EarliestAfterWork(remedy.value) : calendar.LatestAfterWork(remedy.value);
  return remedy;
}

}  // namespace ballast
