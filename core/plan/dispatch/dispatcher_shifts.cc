// How a `Dispatcher` minds capacities that vary, as `Resource.availability` describes.

#include <algorithm>
#include <iterator>
#include <tuple>

#include "core/plan/dispatch/dispatcher.h"

namespace ballast {
namespace {

// Work that cannot pause waits so many cycles for its calendar and its units to make room at once.
constexpr double kMostCyclesToWait = 8;

}  // namespace

// Those of a varying stock that new work could take.
[[gnu::noinline]] int64_t Dispatcher::UnitsFor(const Bid& bid, const Need& need) {
  WatchShifts(need.stock);
  const int resource = floor_.ResourceOf(need.stock);
  const VaryingStock& stock = varying_[resource];
  const Availability& availability = problem_.data().resources[resource].availability;
  int64_t units = free_[need.stock];
  if (HasCome(bid.way->last_chance)) return units - stock.units + availability.Most();
  if (stock.paused > 0) return 0;
  if (bid.way->on_break == OnBreak::kPause) return units;

  const double waited = now_ - std::max(jobs_[bid.activity].allowed, availability.regular_from());
  if (availability.cycle() > 0 && waited > kMostCyclesToWait * availability.cycle()) return units;
  const double end = now_ + NominalOf(bid) - (until_ - now_) - Calendar::kSlack;  // Less rounding.
  for (double time = stock.until; time < end && units >= need.units;) {
    const Availability::Spell spell = availability.At(time);
    units = std::min(units, spell.units - stock.for_good);
    time = spell.end;
  }
  return units;
}

// A stock is kept up to date only while something uses it or waits for it.
void Dispatcher::WatchShifts(int stock) {
  VaryingStock& own = varying_[floor_.ResourceOf(stock)];
  if (std::exchange(own.is_watched, true)) return;
  const Availability::Spell spell =
      problem_.data().resources[floor_.ResourceOf(stock)].availability.At(until_);
  free_[stock] += spell.units - std::exchange(own.units, spell.units);
  own.until = spell.end;
  if (spell.end < kInfinity) agenda_.Push(spell.end, Kind::kShift, stock);
}

[[gnu::noinline]] void Dispatcher::Shift(int stock) {
  VaryingStock& own = varying_[floor_.ResourceOf(stock)];
  own.is_watched = false;
  if (free_[stock] == own.units && own.paused == 0 && !waiting_.has_parked(stock)) return;
  waiting_.Reopen(stock);
  WatchShifts(stock);
  has_shortage_ = must_share_out_ = true;
}

[[gnu::noinline]] void Dispatcher::GoOn(int activity) {
  const Way& way = WayOf(activity);
  for (const Need& need : floor_.varying(way)) {
    WatchShifts(need.stock);
    free_[need.stock] -= need.units;
    if (way.on_break != OnBreak::kPause)
      varying_[floor_.ResourceOf(need.stock)].for_good += need.units;
    if (free_[need.stock] < 0) has_shortage_ = must_share_out_ = true;
  }
  jobs_[activity].stage = Stage::kGoing;
  Stint& stint = stints_[activity];
  stint.since = now_;
  stint.until = times_.finishes[activity] = FinishAfter(stint.left, way);
  if (way.calendar != kElapsed && way.on_break == OnBreak::kPause) {
    const Calendar::Period& period = PeriodOf(way.calendar);
    stint.until = std::min(stint.until, HasCome(period.start) ? period.end : now_);
  }
  agenda_.Push(stint.until, Kind::kStop, activity);
}

void Dispatcher::Halt(int activity) {
  const Way& way = WayOf(activity);
  for (const Need& need : floor_.varying(way)) {
    GiveBack(need);
    if (way.on_break != OnBreak::kPause)
      varying_[floor_.ResourceOf(need.stock)].for_good -= need.units;
  }
  stints_[activity].left = std::max(0.0, stints_[activity].left - (now_ - stints_[activity].since));
  must_share_out_ |= !paused_.empty();
}

// The activity has no units, and waits for them until its next break.
[[gnu::noinline]] void Dispatcher::Pause(int activity) {
  const Way& way = WayOf(activity);
  for (const Need& need : floor_.varying(way)) {
    WatchShifts(need.stock);
    ++varying_[floor_.ResourceOf(need.stock)].paused;
  }
  jobs_[activity].stage = Stage::kPaused;
  Stint& stint = stints_[activity];
  stint.since = now_;
  stint.until = way.calendar != kElapsed ? PeriodOf(way.calendar).end : kInfinity;
  if (stint.until < kInfinity) agenda_.Push(stint.until, Kind::kStop, activity);
  InsertBySeniority(activity, paused_);
  must_share_out_ = true;
}

// Work that started together goes by its ranks, since a shop's record of starts shows no more.
[[gnu::noinline]] void Dispatcher::InsertBySeniority(int activity, std::vector<int>& list) const {
  const auto seniority = [&](int i) {
    return std::tuple(problem_.activity(i).started_at.value_or(kInfinity), times_.starts[i],
                      bids_[jobs_[i].bid].place);
  };
  auto place = list.end();
  while (place != list.begin() && seniority(activity) < seniority(*std::prev(place))) --place;
  list.insert(place, activity);
}

// It is left among `paused_`.
void Dispatcher::EndPause(int activity) {
  for (const Need& need : floor_.varying(WayOf(activity))) {
    if (--varying_[floor_.ResourceOf(need.stock)].paused == 0) waiting_.Reopen(need.stock);
  }
  const double since = stints_[activity].since;
  if (now_ - since > until_ - now_) times_.pauses.push_back({activity, {since, now_}});
}

// The event is stale if the activity has paused or gone on since it was set.
[[gnu::noinline]] void Dispatcher::Stop(int activity, double time) {
  Job& job = jobs_[activity];
  if (time != stints_[activity].until || job.stage > Stage::kPaused) return;
  const Way& way = WayOf(activity);
  if (job.stage == Stage::kPaused) {
    EndPause(activity);
    std::erase(paused_, activity);
  } else {
    Halt(activity);
    if (time == times_.finishes[activity]) {
      // Past the last chance of all its modes, it has missed its latest finish instead.
      const double late = time - (until_ - now_);
      if (late > way.last_chance && late <= problem_.model().last_chance(activity).time) {
        times_.overruns.push_back(activity);
      }
      return Finish(activity);
    }
  }
  job.stage = Stage::kOnBreak;
  agenda_.Push(PeriodOf(way.calendar).start, Kind::kBreakEnds, activity);
}

[[gnu::noinline]] void Dispatcher::ShareOutUnits() {
  const auto resume_if = [&](const auto& can_go_on) {
    std::erase_if(paused_, [&](int i) {
      if (!can_go_on(WayOf(i))) return false;
      EndPause(i);
      GoOn(i);
      return true;
    });
  };
  if (problem_.uses(kOverruns)) resume_if([&](const Way& way) { return !CanPause(way); });
  if (std::exchange(has_shortage_, false)) ShedLoad();
  resume_if([&](const Way& way) {
    return std::ranges::all_of(floor_.varying(way),
                               [&](const Need& need) { return need.units <= free_[need.stock]; });
  });
  must_share_out_ = false;
}

void Dispatcher::ShedLoad() {
  std::erase_if(started_, [&](int i) { return jobs_[i].stage == Stage::kDone; });
  const auto lacks_units = [&](int i) {
    return jobs_[i].stage == Stage::kGoing &&
           std::ranges::any_of(floor_.varying(WayOf(i)),
                               [&](const Need& need) { return free_[need.stock] < 0; });
  };
  for (auto i = started_.rbegin(); i != started_.rend(); ++i) {
    if (!lacks_units(*i) || !CanPause(WayOf(*i))) continue;
    Halt(*i);
    Pause(*i);
  }
  for (const int i : started_) {
    if (lacks_units(i) && !HasCome(WayOf(i).last_chance)) times_.overruns.push_back(i);
  }
}

}  // namespace ballast
