// How a `Dispatcher` gives work to machines, as `Choices` in plan.proto describes.

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "core/plan/dispatch/dispatcher.h"

namespace ballast {
namespace {

// A machine looks through this many offers at once, and keeps any more in a heap.
constexpr size_t kMostNear = 32;

// The bits of a float rise with it if a positive one has its sign set, and a negative one is
// inverted.
uint64_t PickOf(float score, int bid) {
  const auto bits = std::bit_cast<int32_t>(score + 0.0F);
  const auto rising =
      static_cast<uint32_t>(bits ^ ((bits >> 31) | std::numeric_limits<int32_t>::min()));
  return uint64_t{rising} << 32 | ~static_cast<uint32_t>(bid);
}

}  // namespace

// `reference` has just started, so it is known when to expect its finish.
void Dispatcher::Foresee(int reference) {
  const Bid& bid = bids_[jobs_[reference].bid];
  const double finish = FinishAfter(bid.expected, *bid.way);
  for (const Event event : {StartOf(reference), FinishOf(reference)}) {
    for (const auto [i, rule] : WatchesOf(event)) {
      const double time =
          rule != kNone ? rules_[rule].AllowedAt(problem_, now_, finish, BidsOf(i).front().expected)
          : event.end == End::kFinish ? finish
                                      : now_;
      jobs_[i].expected = std::max(jobs_[i].expected, time);
      if (--jobs_[i].unforeseen == 0) GiveNotice(i);
    }
  }
}

void Dispatcher::GiveNotice(int activity) {
  if (notices_[activity] == 0) return;
  const double time = jobs_[activity].expected - notices_[activity];
  HasCome(time) ? PutOnOffer(activity) : agenda_.Push(time, Kind::kNotice, activity);
}

[[gnu::noinline]] void Dispatcher::PutOnOffer(int activity) {
  if (jobs_[activity].stage != Stage::kUnknown) return;
  jobs_[activity].stage = Stage::kOnOffer;
  for (int k = first_offers_[activity]; k < first_offers_[activity + 1]; ++k) {
    machines_[offered_machines_[k]].near.push_back(offers_[k]);
    CallOn(offered_machines_[k]);
  }
}

// Without a branch, since whether a machine is free cannot be predicted.
void Dispatcher::CallOn(int machine) {
  const bool is_free = free_[machine] > 0;
  const bool is_uncalled = !machines_[machine].is_due;
  const bool is_new = is_free & is_uncalled;
  machines_[machine].is_due |= is_new;
  due_machines_[due_count_] = machine;
  due_count_ += is_new ? 1 : 0;
}

// A choice can only take offers from other machines, so a pick that still stands is still the best.
void Dispatcher::ChooseWhatIsFree() {
  for (; due_count_ > 0; --due_count_) {
    const int machine = due_machines_[due_count_ - 1];
    machines_[machine].is_due = false;
    if (const Pick pick = BestFor(machine); pick != 0) picks_.emplace_back(pick, machine);
  }
  while (!picks_.empty()) {
    auto best = picks_.begin();
    for (auto other = best + 1; other < picks_.end(); ++other)
      best = other->first > best->first ? other : best;
    const int index = static_cast<int>(~static_cast<uint32_t>(best->first));
    const auto is_free = [&](const Need& need) { return free_[need.stock] > 0; };
    if (jobs_[bids_[index].activity].bid == kNone &&
        (floor_.machine(best->second).is_simple ||
         std::ranges::all_of(floor_.machines(*bids_[index].way), is_free))) {
      Choose(index);
    }
    best->first = free_[best->second] > 0 ? BestFor(best->second) : 0;
    if (best->first != 0) continue;
    *best = picks_.back();
    picks_.pop_back();
  }
}

Dispatcher::Pick Dispatcher::BestFor(int index) {
  Machine& machine = machines_[index];
  if (machine.near.empty() && machine.far.empty()) return 0;
  if (floor_.machine(index).is_simple) {
    if (!IsOpen(*floor_.machine(index).calendar, index)) return 0;
    const double* const changeovers = floor_.ChangeoversFrom(index, machine.family);
    return Best(machine,
                [&](const Offer& offer) { return Rated(offer, changeovers[offer.family]); });
  }
  return Best(machine, [&](const Offer& offer) -> Pick {
    const Bid& bid = bids_[offer.bid];
    if (jobs_[offer.activity].bid != kNone || HasExpired(bid) || !IsOpen(bid.way->calendar, index))
      return 0;
    double changeover = 0;
    for (const Need& need : floor_.machines(*bid.way)) {
      if (free_[need.stock] <= 0) return 0;
      const Changeovers& changeovers = problem_.data().resources[need.stock].changeovers;
      changeover =
          std::max(changeover, changeovers.Between(machines_[need.stock].family, offer.family));
    }
    return Rated(offer, changeover);
  });
}

// It also drops the offers that are taken. No score is above its key, so the heap is opened only as
// far as it could hold the best.
template <typename Rate>
Dispatcher::Pick Dispatcher::Best(Machine& machine, const Rate& rate) {
  auto& [near, far, family, is_due, opens_at] = machine;
  Pick best = 0;
  Offer* end = near.data();
  for (const Offer offer : near) {
    const Pick is_open = jobs_[offer.activity].bid == kNone ? 1 : 0;
    *end = offer;
    end += is_open;
    best = std::max(best, rate(offer) & -is_open);
  }
  near.erase(near.begin() + (end - near.data()), near.end());

  const auto could_win = [&](const Offer& offer) { return PickOf(offer.key, offer.bid) >= best; };
  const auto hope = [](const Offer& offer) { return PickOf(offer.key, offer.bid); };
  for (; !far.empty() && could_win(far.front()); far.pop_back()) {
    std::ranges::pop_heap(far, {}, hope);
    if (jobs_[far.back().activity].bid == kNone)
      best = std::max(best, rate(near.emplace_back(far.back())));
  }
  if (near.size() <= kMostNear) return best;
  const auto hopeless = std::partition(near.begin(), near.end(), could_win);
  if (near.end() - hopeless <= std::ssize(near) / 2) return best;
  for (auto offer = hopeless; offer != near.end(); ++offer) {
    far.push_back(*offer);
    std::ranges::push_heap(far, {}, hope);
  }
  near.erase(hopeless, near.end());
  return best;
}

Dispatcher::Pick Dispatcher::Rated(const Offer& offer, double changeover) const {
  const double wait = jobs_[offer.activity].expected - now_ - changeover;
  const double idle = (wait + std::abs(wait)) / 2;  // Its positive part, without a branch.
  return PickOf(static_cast<float>(offer.key - changeover_cost_ * changeover - idle_cost_ * idle),
                offer.bid);
}

// If it is not, the machine is called on when it is.
bool Dispatcher::IsOpen(int calendar, int machine) {
  if (calendar == kElapsed || HasCome(PeriodOf(calendar).start)) return true;
  const double opening = PeriodOf(calendar).start;
  if (std::exchange(machines_[machine].opens_at, opening) != opening)
    agenda_.Push(opening, Kind::kMachineOpens, machine);
  return false;
}

// Whether it would outlast units that never return, and another of its activity's has them for
// longer.
bool Dispatcher::HasExpired(const Bid& bid) const {
  const double last_chance = bid.way->last_chance;
  return now_ + bid.expected > last_chance + simultaneity_ &&
         std::ranges::any_of(BidsOf(bid.activity), [&](const Bid& other) {
           return other.way->last_chance > last_chance;
         });
}

void Dispatcher::Choose(int index) {
  const Way& way = *bids_[index].way;
  const int i = bids_[index].activity;
  Job& job = jobs_[i];
  for (const Need& need : floor_.machines(way)) {
    --free_[need.stock];
    const int family = std::exchange(machines_[need.stock].family, way.family);
    const double time =
        floor_.machine(need.stock).is_simple
            ? floor_.ChangeoversFrom(need.stock, family)[way.family]
            : problem_.data().resources[need.stock].changeovers.Between(family, way.family);
    if (time == 0 || job.stage == Stage::kQueued) continue;
    const int calendar = problem_.data().resources[need.stock].calendar;
    const bool has_time_off = problem_.timing().calendar(calendar) != nullptr;
    job.allowed = std::max(job.allowed, has_time_off ? After(time, calendar) : now_ + time);
    times_.changeover_starts[i] = now_;
  }
  job.way = &way;
  job.bid = index;
  if (job.stage == Stage::kQueued) return;
  job.stage = Stage::kChosen;
  if (job.unmet == 0) Allow(i);
}

}  // namespace ballast
