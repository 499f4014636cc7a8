// The loop of a `Dispatcher`, and how it starts and finishes work.

#include "core/plan/dispatch/dispatcher.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace ballast {

// It is compiled as one function. What is rare, or has many callers, is marked to stay out of it,
// or it would outgrow the instruction cache, and be too large to compile with sanitizers.
[[gnu::flatten]] const Execution& Dispatcher::Run(const float* durations, int stride) {
  // In one pass, since to fetch each from a large block when it is needed takes far longer.
  is_sampled_ = durations != nullptr;
  for (size_t row = 0; is_sampled_ && row < durations_.size(); ++row)
    durations_[row] = durations[row * stride];
  Begin();
  while (unfinished_ > 0) {
    if (IsAtRest()) {
      assert(agenda_.next_time() < kInfinity);
      if (agenda_.next_time() == kInfinity) break;
      MoveTo(agenda_.next_time());
    }
    Act();
  }
  std::ranges::sort(times_.overruns);
  times_.overruns.erase(std::unique(times_.overruns.begin(), times_.overruns.end()),
                        times_.overruns.end());
  return times_;
}

Dispatcher::Turn Dispatcher::FirstTurn() {
  is_sampled_ = false;
  Begin();
  while (!IsAtRest() || agenda_.next_time() <= simultaneity_) {
    if (IsAtRest()) MoveTo(agenda_.next_time());
    Act();
  }
  Turn turn{.modes = times_.modes, .next_event = agenda_.next_time()};
  for (int i = 0; const Job& job : jobs_) {
    const bool has_machines = chooses_ && job.bid != kNone;
    if (has_machines && !turn.modes.empty()) turn.modes[i] = job.way->mode;
    turn.standings.push_back(job.stage == Stage::kPaused  ? Standing::kPaused
                             : job.stage >= Stage::kGoing ? Standing::kStarted
                             : has_machines               ? Standing::kHasMachines
                                                          : Standing::kWaits);
    ++i;
  }
  return turn;
}

// Takes up the state of the shop, and lets in the work that waits for nothing.
void Dispatcher::Begin() {
  Reset();
  // Every machine is taken before any start puts work on offer.
  for (const int i : under_way_) {
    jobs_[i].stage = Stage::kQueued;
    if (chooses_) Choose(first_bids_[i]);
  }
  for (const int index : chosen_) {
    const auto is_free = [&](const Need& need) { return free_[need.stock] > 0; };
    if (jobs_[bids_[index].activity].bid == kNone &&
        std::ranges::all_of(floor_.machines(*bids_[index].way), is_free)) {
      Choose(index);
    }
  }
  for (const int i : under_way_) {
    Start(first_bids_[i]);
    const Way& way = WayOf(i);
    if (problem_.activity(i).is_paused && way.can_run_short() && CanPause(way) &&
        (way.calendar == kElapsed || HasCome(PeriodOf(way.calendar).start))) {
      Halt(i);
      Pause(i);
    }
  }
  for (const int i : sources_) {
    if (gives_notice_) GiveNotice(i);
    Allow(i);
  }
}

void Dispatcher::Act() {
  TakeInEvents();
  if (must_share_out_) ShareOutUnits();
  if (due_count_ > 0) ChooseWhatIsFree();
  StartWhatFits();
}

void Dispatcher::MoveTo(double time) {
  now_ = std::max(now_, time);
  until_ = now_ + RoundingAt(now_) + simultaneity_;
}

// The clock ends at the last of them, so that nothing starts before what it has waited for.
void Dispatcher::TakeInEvents() {
  while (HasCome(agenda_.next_time())) {
    const auto [time, subject, kind] = agenda_.Pop();
    now_ = std::max(now_, time);
    switch (kind) {
      case Kind::kStop:
        WayOf(subject).can_run_short() ? Stop(subject, time) : Finish(subject);
        break;
      case Kind::kBreakEnds:
        Pause(subject);
        break;
      case Kind::kAllowed:
        if (HasCome(jobs_[subject].allowed)) Allow(subject);
        break;
      case Kind::kNotice:
        PutOnOffer(subject);
        break;
      case Kind::kPatienceEnds:
        if (const StartRule& rule = rules_[subject]; !EndsBeforePatience(rule)) {
          Meet({rule.activity, kNone}, rule.reference);
        }
        break;
      case Kind::kPlaceOpens:
        waiting_.Wake(subject);
        break;
      case Kind::kMachineOpens:
        CallOn(subject);
        break;
      case Kind::kShift:
        Shift(subject);
        break;
    }
  }
}

// All the activity's rules are met, though the time that they allow may be still to come.
[[gnu::noinline]] void Dispatcher::Allow(int activity) {
  Job& job = jobs_[activity];
  if (job.stage > Stage::kChosen || job.stage == Stage::kAllowed) return;
  if (!HasCome(job.allowed)) return agenda_.Push(job.allowed, Kind::kAllowed, activity);
  now_ = std::max(now_, job.allowed);
  if (job.stage == Stage::kChosen) {
    job.stage = Stage::kQueued;
    return waiting_.Wake(bids_[job.bid].place);
  }
  if (chooses_) PutOnOffer(activity);
  job.stage = Stage::kAllowed;
  job.expected = 0;
  if (floor_.needs_machines_always()) return;
  for (const Bid& bid : BidsOf(activity)) {
    if (floor_.machines(*bid.way).empty()) waiting_.Wake(bid.place);
  }
}

void Dispatcher::Meet(Watch watch, int reference) {
  Job& job = jobs_[watch.activity];
  if (watch.rule != kNone) {
    const double time =
        rules_[watch.rule].AllowedAt(problem_, times_.starts[reference], times_.finishes[reference],
                                     DurationOf(*BidsOf(watch.activity).front().way));
    job.allowed = std::max(job.allowed, time);
  }
  if (--job.unmet == 0) Allow(watch.activity);
}

// For a rule that waits for a finish, but no longer than its delay.
bool Dispatcher::EndsBeforePatience(const StartRule& rule) const {
  return jobs_[rule.reference].stage == Stage::kDone &&
         times_.finishes[rule.reference] <
             rule.AllowedAt(problem_, times_.starts[rule.reference], kInfinity, 0);
}

// Until there is none, or a start has brought something about that must be seen to first.
void Dispatcher::StartWhatFits() {
  while (!waiting_.is_quiet() && due_count_ == 0 && !must_share_out_ &&
         !HasCome(agenda_.next_time())) {
    const int place = waiting_.Next([&](int stock) {
      const int64_t units = UnitsToGive(stock);
      return units > 0 || problem_.uses(kOverruns) ? units : -1;
    });
    if (place == WaitingList::kNobody) return;
    const int index = bids_by_place_[place];
    const Bid& bid = bids_[index];
    const Job& job = jobs_[bid.activity];
    const bool is_open =
        job.bid == kNone ? !HasExpired(bid) : job.bid == index && job.stage == Stage::kQueued;
    if (is_open && !FitsOrParks(bid)) continue;
    waiting_.Drop(place);
    if (!is_open) continue;

    double start = now_;
    if (const int calendar = bid.way->calendar; calendar != kElapsed) {
      start = bid.way->on_break == OnBreak::kAvoid
                  ? problem_.timing().calendar(calendar)->FirstOpen(now_, NominalOf(bid))
                  : std::max(now_, PeriodOf(calendar).start);
    }
    if (HasCome(start)) {
      now_ = start;
      Start(index);
    } else {
      agenda_.Push(start, Kind::kPlaceOpens, place);
    }
  }
}

int64_t Dispatcher::UnitsToGive(int stock) const {
  const bool is_reserved = floor_.varies(stock) && varying_[floor_.ResourceOf(stock)].paused > 0;
  return is_reserved ? 0 : std::max<int64_t>(0, free_[stock]);
}

bool Dispatcher::FitsOrParks(const Bid& bid) {
  for (int position = bid.way->first_pool; const Need& need : floor_.to_start(*bid.way)) {
    if (need.units > (floor_.varies(need.stock) ? UnitsFor(bid, need) : free_[need.stock])) {
      waiting_.Park(bid.place, groups_[position], UnitsToGive(need.stock));
      const double last_chance = bid.way->last_chance;
      if (last_chance < kInfinity && !HasCome(last_chance))
        agenda_.Push(last_chance, Kind::kPlaceOpens, bid.place);
      return false;
    }
    ++position;
  }
  return true;
}

void Dispatcher::Start(int index) {
  const Way& way = *bids_[index].way;
  const int i = bids_[index].activity;
  jobs_[i].way = &way;
  jobs_[i].bid = index;
  jobs_[i].stage = Stage::kGoing;
  times_.starts[i] = now_;
  if (!times_.modes.empty()) times_.modes[i] = way.mode;
  for (const Need& need : floor_.pools(way)) free_[need.stock] -= need.units;
  if (way.can_run_short()) {
    stints_[i] = {.left = DurationOf(way)};
    InsertBySeniority(i, started_);
    GoOn(i);
  } else {
    times_.finishes[i] = FinishAfter(DurationOf(way), way);
    agenda_.Push(times_.finishes[i], Kind::kStop, i);
  }
  EndHolds(StartOf(i));
  if (gives_notice_) Foresee(i);
  for (const Watch watch : WatchesOf(StartOf(i))) Meet(watch, i);

  if (varying_.empty()) return;
  for (const Watch watch : WatchesOf(FinishOf(i))) {
    if (watch.rule == kNone || rules_[watch.rule].kind != StartRule::Kind::kWaitForFinish) continue;
    agenda_.Push(rules_[watch.rule].AllowedAt(problem_, now_, kInfinity, 0), Kind::kPatienceEnds,
                 watch.rule);
  }
}

void Dispatcher::Finish(int activity) {
  jobs_[activity].stage = Stage::kDone;
  --unfinished_;
  for (const Need& need : floor_.kept(WayOf(activity))) {
    if (!need.is_held) GiveBack(need);
  }
  EndHolds(FinishOf(activity));
  for (const Watch watch : WatchesOf(FinishOf(activity))) {
    const bool is_patient =
        watch.rule != kNone && rules_[watch.rule].kind == StartRule::Kind::kWaitForFinish;
    if (!is_patient || EndsBeforePatience(rules_[watch.rule])) Meet(watch, activity);
  }
}

void Dispatcher::EndHolds(Event event) {
  for (const auto [holder, resource] : floor_.holds_until(event)) {
    for (const Need& need : floor_.kept(WayOf(holder))) {
      if (need.stock == resource) GiveBack(need);
    }
  }
}

void Dispatcher::GiveBack(const Need& need) {
  free_[need.stock] += need.units;
  floor_.is_machine(need.stock) ? CallOn(need.stock) : waiting_.Reopen(need.stock);
}

const Calendar::Period& Dispatcher::PeriodOf(int calendar) {
  Calendar::Period& period = periods_[calendar];
  if (period.end < until_ + Calendar::kSlack) {
    const Calendar& counted = *problem_.timing().calendar(calendar);
    period = counted.period(counted.IndexAtTime(until_ + Calendar::kSlack));
  }
  return period;
}

// When so much working time from now will have passed. The calendar has time off.
double Dispatcher::After(double work, int calendar) {
  const Calendar::Period& period = PeriodOf(calendar);
  if (HasCome(period.start) && now_ + work <= period.end + (until_ - now_)) {
    return std::min(now_ + work, period.end);
  }
  return problem_.timing().calendar(calendar)->Add(now_, work);
}

double Dispatcher::FinishAfter(double work, const Way& way) {
  const bool pauses = way.calendar != kElapsed && way.on_break == OnBreak::kPause;
  return pauses && work > Calendar::kSlack ? After(work, way.calendar) : now_ + work;
}

// A fixed one is exact, however long it is.
double Dispatcher::DurationOf(const Way& way) const {
  return !is_sampled_ || way.is_fixed ? way.usual : durations_[way.row];
}

}  // namespace ballast
