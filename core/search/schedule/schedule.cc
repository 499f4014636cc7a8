#include "core/search/schedule/schedule.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "core/temporal/components.h"

namespace ballast {
namespace {

constexpr int kMostTurns = 6;   // Of one activity.
constexpr int kMostUnits = 64;  // Of one resource.

// Each activity takes one of these scores in each scenario. They are the middles of the quarters of
// a normal distribution, scaled to a variance of 1.
constexpr std::array<float, 4> kScores = {-1.363F, -0.378F, 0.378F, 1.363F};

int64_t TurnsOf(const Contention::Usage& usage) {
  int64_t count = 0;
  for (const Claim& claim : usage.claims) count += claim.units;
  return count;
}

}  // namespace

bool Schedule::Suits(const Traits& traits) {
  const auto is_small = [&](const Claim& claim) {
    return traits.capacity(claim.resource) <= kMostUnits;
  };
  const auto suits = [&](const Contention::Usage& usage) {
    return TurnsOf(usage) <= kMostTurns && std::ranges::all_of(usage.claims, is_small);
  };
  return !traits.ties().has_tied_starts() && !traits.problem().uses(kBudgets) &&
         std::ranges::all_of(traits.contenders(), [&](int i) {
           return std::ranges::all_of(traits.contention().usages(i), suits);
         });
}

Schedule::Schedule(const Traits& traits, const Flow& flow, uint64_t seed)
    : traits_(traits),
      has_changeovers_(traits.problem().uses(kChangeovers)),
      modes_(traits),
      is_removed_(activity_count()),
      ranks_(activity_count() + 1, kOrigin),
      heads_(EventCount(activity_count())),
      tails_(heads_.size()),
      exits_(heads_.size()),
      levels_(ranks_.size()) {
  DrawDurations(Random(seed));
  LayOut();
  Load(flow);
}

void Schedule::DrawDurations(Random random) {
  std::array<float, 4> scores = kScores;
  for (int i = 0; i < activity_count(); ++i) {
    random.Shuffle(scores);
    for (const Contention::Usage& usage : traits_.contention().usages(i)) {
      Times& times = option_durations_.emplace_back();
      for (int s = 0; s < std::ssize(scores); ++s) {
        const double time = usage.option->nominal + scores[s] * usage.option->spread;
        times[s] = static_cast<float>(
            usage.stretch * std::clamp(time, usage.option->shortest, usage.option->longest));
      }
    }
    durations_.push_back(duration(i, traits_.problem().mode(i)));
  }
}

void Schedule::LayOut() {
  const Problem& problem = traits_.problem();
  std::vector<bool> is_claimed(problem.resource_count());
  for (int i = 0; i < activity_count(); ++i) {
    first_arcs_.push_back(std::ssize(arcs_));
    for (const int k : problem.model().lags_into(i)) {
      const Lag& lag = problem.lags()[k];
      if (lag.is_missable()) continue;
      const double lead = lag.to.end == End::kFinish ? Mean(durations_[i]) : 0;
      arcs_.push_back({IndexOf(lag.from),
                       static_cast<float>(StretchOf(problem, lag.calendar) * lag.gap - lead)});
    }
    first_turns_.push_back(std::ssize(arcs_));
    for (const Contention::Usage& usage : traits_.contention().usages(i)) {
      arcs_.resize(std::max<size_t>(arcs_.size(), first_turns_[i] + TurnsOf(usage)));
      for (const Claim& claim : usage.claims) is_claimed[claim.resource] = true;
    }
  }
  first_arcs_.push_back(std::ssize(arcs_));
  turns_.resize(arcs_.size());
  for (int r = 0; r < problem.resource_count(); ++r) {
    first_units_.push_back(std::ssize(resources_));
    resources_.insert(resources_.end(), is_claimed[r] ? traits_.capacity(r) : 0, r);
  }
  first_units_.push_back(std::ssize(resources_));
  for (int unit = 0; unit < unit_count(); ++unit) {
    turns_.push_back({.unit = unit, .previous = RingOf(unit), .next = RingOf(unit)});
  }
  entries_.resize(unit_count());
}

void Schedule::Load(const Flow& flow) {
  std::vector<int> unused = first_turns_;
  for (const auto& [from, to, resource, units] : flow) {
    const int release = IndexOf(FindClaim(traits_.claims(to), resource)->release);
    for (int unit = first_unit(resource), left = units; left > 0; ++unit) {
      const int last = turns_[RingOf(unit)].previous;
      if (turns_[last].activity != from) continue;
      Attach(unused[to]++, {to, unit, release, last, RingOf(unit)});
      --left;
    }
  }
  std::vector<std::pair<int, int>> pairs;
  for (int i = 0; i < activity_count(); ++i) {
    for (const Arc& arc : arcs(i)) {
      if (ActivityAt(arc.from) != kOrigin) pairs.emplace_back(ActivityAt(arc.from), i);
    }
  }
  const Components sorted = FindComponents(activity_count(), pairs);
  for (const std::vector<int>& members : sorted.members) {
    order_.insert(order_.end(), members.begin(), members.end());
  }
  has_cycle_ = std::ssize(sorted.members) < activity_count();
}

void Schedule::Save(std::span<const int> order, Flow& flow) const {
  flow.clear();
  for (const int i : order) {
    for (int index = first_turn(i); index < end_of_turns(i); ++index) {
      const Turn& own = turns_[index];
      if (own.unit == kNone) continue;
      flow.push_back({turns_[own.previous].activity, i, resources_[own.unit], 1});
    }
  }
}

float Schedule::Focus(double place, int size) {
  begin_ = 0;
  end_ = activity_count();
  leavers_.clear();
  std::ranges::fill(exits_, Times{});
  const float makespan = Mean(Retime());
  const int pinned = has_cycle_ ? activity_count() : SortByTime();
  Rank();
  const int free = activity_count() - pinned;
  size = std::min(size, free);
  begin_ = pinned + std::clamp(static_cast<int>(place * free) - size / 2, 0, free - size);
  end_ = begin_ + size;

  for (int unit = 0; unit < unit_count(); ++unit) entries_[unit] = RingOf(unit);
  for (const int i : order_) {
    for (int index = first_arcs_[i]; index < end_of_turns(i); ++index) NoteBorder(i, index);
  }
  old_focus_.assign(focus().begin(), focus().end());
  return makespan;
}

// Returns how many activities must start at once. They come first.
int Schedule::SortByTime() {
  std::vector<float> keys(ranks_.size(), -1);
  for (const int i : order_) {
    float& key = keys[i + 1];
    if (traits_.problem().activity(i).latest_start != 0) key = Mean(heads_[IndexOf(StartOf(i))]);
    for (const Arc& arc : arcs(i)) key = std::max(key, keys[ActivityAt(arc.from) + 1]);
  }
  std::ranges::stable_sort(order_, {}, [&](int i) { return keys[i + 1]; });
  return static_cast<int>(std::ranges::count(keys, -1)) - 1;
}

// Notes what the activity's arc or turn means for the focus, if the activity is outside it.
void Schedule::NoteBorder(int activity, int index) {
  const Turn& own = turns_[index];
  if (position(activity) < 0 && own.unit != kNone) entries_[own.unit] = index;
  if (!IsAfterFocus(activity)) return;
  if (own.unit == kNone) {
    const Arc& arc = arcs_[index];
    exits_[arc.from] = Later(exits_[arc.from], tails_[IndexOf(StartOf(activity))] + arc.gap);
  } else if (!IsAfterFocus(turns_[own.previous].activity)) {
    leavers_.push_back(index);
  }
}

Times Schedule::Retime() {
  for (const int i : focus()) {
    const int start = IndexOf(StartOf(i));
    heads_[start] = EarliestStart(i);
    heads_[start + 1] = heads_[start] + durations_[i];
    tails_[start] = exits_[start];
    tails_[start + 1] = exits_[start + 1];
  }
  const auto pass_back = [&](const Arc& arc, Times tail) {
    tails_[arc.from] = Later(tails_[arc.from], tail + arc.gap);
  };
  for (const int index : leavers_) {
    pass_back(arcs_[index], tails_[IndexOf(StartOf(turns_[index].activity))]);
  }
  Times longest = {};
  for (int rank = end_ - 1; rank >= begin_; --rank) {
    const int i = order_[rank];
    const int start = IndexOf(StartOf(i));
    const Times tail = Later(tails_[start], durations_[i] + tails_[start + 1]);
    tails_[start] = tail;
    longest = Later(longest, heads_[start] + tail);
    for (const Arc& arc : arcs(i)) pass_back(arc, tail);
  }
  return longest;
}

void Schedule::Remove(int activity) {
  for (int index = first_turn(activity); index < end_of_turns(activity); ++index) {
    if (turns_[index].unit == kNone) continue;
    old_turns_.emplace_back(index, turns_[index]);
    Detach(index);
  }
  old_modes_.emplace_back(activity, modes_.mode(activity));
  is_removed_[activity] = 1;
  for (int mode = 0; mode < std::ssize(traits_.contention().usages(activity)); ++mode) {
    durations_[activity] = -Later(-durations_[activity], -duration(activity, mode));
  }
}

std::span<const int> Schedule::Insert(int activity, int mode, std::span<const int> followers) {
  SetMode(activity, mode);
  int count = 0;
  for (const Claim& claim : modes_.usage(activity).claims) {
    for (const int next : followers.subspan(count, claim.units)) {
      const int index = first_turn(activity) + count++;
      old_turns_.emplace_back(index, Turn());
      Attach(index,
             {activity, turns_[next].unit, IndexOf(claim.release), turns_[next].previous, next});
    }
  }
  return followers.subspan(count);
}

void Schedule::Keep() {
  old_turns_.clear();
  old_modes_.clear();
  old_focus_.assign(focus().begin(), focus().end());
}

void Schedule::Undo() {
  for (; !old_turns_.empty(); old_turns_.pop_back()) {
    const auto& [index, turn] = old_turns_.back();
    turn.unit == kNone ? Detach(index) : Attach(index, turn);
  }
  for (; !old_modes_.empty(); old_modes_.pop_back()) {
    SetMode(old_modes_.back().first, old_modes_.back().second);
  }
  std::ranges::copy(old_focus_, order_.begin() + begin_);
  Rank();
}

void Schedule::Move(int index, int follower) {
  Turn turn = turns_[index];
  Detach(index);
  turn.previous = turns_[follower].previous;
  turn.next = follower;
  Attach(index, turn);
}

void Schedule::SetMode(int activity, int mode) {
  if (mode != modes_.mode(activity)) modes_.Set(activity, mode);
  durations_[activity] = duration(activity, mode);
  is_removed_[activity] = 0;
}

void Schedule::Attach(int index, const Turn& turn) {
  turns_[index] = turn;
  turns_[turn.previous].next = turns_[turn.next].previous = index;
  UpdateArc(index);
  UpdateArc(turn.next);
}

void Schedule::Detach(int index) {
  const Turn turn = std::exchange(turns_[index], Turn());
  turns_[turn.previous].next = turn.next;
  turns_[turn.next].previous = turn.previous;
  arcs_[index] = {};
  UpdateArc(turn.next);
}

void Schedule::UpdateArc(int index) {
  const Turn& own = turns_[index];
  if (own.activity == kOrigin) return;
  const Turn& previous = turns_[own.previous];
  const Arc arc{previous.release, Changeover(own.unit, previous.activity, own.activity)};
  // A unit that is held until its next user starts asks nothing of that one.
  arcs_[index] = arc.from == IndexOf(StartOf(own.activity)) && arc.gap == 0 ? Arc() : arc;
}

float Schedule::StretchedChangeover(int unit, int first, int second) const {
  const Problem& problem = traits_.problem();
  const int resource = resources_[unit];
  return static_cast<float>(problem.Changeover(resource, first, second) *
                            StretchOf(problem, problem.data().resources[resource].calendar));
}

// Only arcs at the job's steps can go against the order. So each other activity gets a *level*, the
// last step that leads to it, and comes after that step and before the next. If a step waits for
// something of its own level or a higher one, there is a cycle.
bool Schedule::Reorder(std::span<const int> job) {
  const auto level_before = [&](int i) {
    int level = 0;
    for (const Arc& arc : arcs(i)) level = std::max(level, levels_[ActivityAt(arc.from) + 1]);
    return level;
  };
  const int steps = static_cast<int>(job.size());
  for (int step = 0; step < steps; ++step) levels_[job[step] + 1] = step + 1;
  places_.assign(steps + 2, 0);
  for (const int i : focus()) {
    int& level = levels_[i + 1];
    if (level == 0) level = level_before(i);
    ++places_[level + 1];
  }
  const bool is_acyclic =
      std::ranges::all_of(job, [&](int i) { return level_before(i) < levels_[i + 1]; });

  std::partial_sum(places_.begin(), places_.end(), places_.begin());
  sorted_.resize(focus().size());
  for (const int i : job) sorted_[places_[std::exchange(levels_[i + 1], kNone)]++] = i;
  for (const int i : focus()) {
    if (const int level = std::exchange(levels_[i + 1], 0); level != kNone) {
      sorted_[places_[level]++] = i;
    }
  }
  std::ranges::copy(sorted_, order_.begin() + begin_);
  Rank();
  return is_acyclic;
}

void Schedule::Rank() {
  for (int rank = begin_; rank < end_; ++rank) ranks_[order_[rank] + 1] = rank;
}

}  // namespace ballast
