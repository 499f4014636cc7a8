#include "core/risk/simulation/dispatch_table.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "core/plan/dispatch/dispatcher.h"
#include "core/risk/rounding.h"

namespace ballast {
namespace {

// Nanoseconds for one scenario, as measured: in lanes for each look, and by events for each
// activity.
constexpr double kLookInLanes = 0.4;
constexpr double kLookOnCalendars = 2;
constexpr double kActivityByEvents = 200;
constexpr double kActivitiesInCache = 12'000;  // With so many or more, each takes twice as long.

constexpr double kUsuallyRunning = 40;

// At each event the kernel looks at all that are running or waiting. If work starts about in order
// of priority, an activity waits from its last reference's turn to its own.
double NanosecondsInLanes(const Problem& problem, const Plan& plan) {
  if (plan.chooses() || problem.uses(kAvailability)) return kInfinity;
  std::vector<int> ranks(plan.priorities.size());
  for (int rank = 0; rank < std::ssize(ranks); ++rank) ranks[plan.priorities[rank]] = rank;
  std::vector<int> waits_from(ranks.size());
  for (const StartRule& rule : plan.rules) {
    if (rule.reference == kOrigin) continue;
    const int turn = std::max(ranks[rule.reference], waits_from[rule.reference]);
    waits_from[rule.activity] = std::max(waits_from[rule.activity], turn);
  }
  const auto count = static_cast<double>(ranks.size());
  double looks = count * std::min(count / 2, kUsuallyRunning);
  for (size_t i = 0; i < ranks.size(); ++i) looks += std::max(0, ranks[i] - waits_from[i]);
  return looks * (problem.uses(kCalendars | kForeseenLinks) ? kLookOnCalendars : kLookInLanes);
}

// The resources that a dispatcher minds, and that can run short.
std::vector<bool> ScarceResources(const Problem& problem, const Plan& plan) {
  std::vector<int64_t> totals(problem.resource_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Claim& claim : problem.claims(i)) totals[claim.resource] += claim.units;
  }
  std::vector<bool> is_scarce = OrderedResources(problem, plan);
  for (int r = 0; r < problem.resource_count(); ++r) {
    is_scarce[r] = !is_scarce[r] && totals[r] > problem.capacity(r);
  }
  return is_scarce;
}

}  // namespace

bool IsQuickerInLanes(const Problem& problem, const Plan& plan) {
  return 1e-9 * NanosecondsInLanes(problem, plan) < SecondsToDispatchByEvents(problem);
}

double SecondsToDispatch(const Problem& problem, const Plan& plan) {
  return std::min(1e-9 * NanosecondsInLanes(problem, plan), SecondsToDispatchByEvents(problem));
}

double SecondsToDispatchByEvents(const Problem& problem) {
  const int count = problem.activity_count();
  return 1e-9 * kActivityByEvents * count * (1 + std::min(1.0, count / kActivitiesInCache));
}

template <typename Real>
DispatchTable<Real>::DispatchTable(const Problem& problem, const Plan& plan)
    : problem_(&problem), entries_(problem.activity_count()) {
  PackResources(ScarceResources(problem, plan));
  MeasureBlur();
  scratch_.progress.resize(entries_.size());
  scratch_.waiting.resize(entries_.size());
  scratch_.running.resize(entries_.size());
  scratch_.used.resize(empty_words_.size() * kScenariosDispatchedTogether);
}

template <typename Real>
void DispatchTable<Real>::PackResources(const std::vector<bool>& is_scarce) {
  constexpr int kWordBits = std::numeric_limits<Word>::digits;
  std::vector<Need> units_of(is_scarce.size());  // One unit of each resource.
  int bits_taken = kWordBits;
  for (int r = 0; r < problem_->resource_count(); ++r) {
    if (!is_scarce[r]) continue;
    const auto capacity = static_cast<Word>(problem_->capacity(r));
    const int width = static_cast<int>(std::bit_width(capacity)) + 1;
    if (bits_taken + width > kWordBits) {
      empty_words_.push_back(0);
      bits_taken = 0;
    }
    const Word unit = Word{1} << bits_taken;
    const Word top_bit = unit << (width - 1);
    units_of[r] = {static_cast<int>(empty_words_.size()) - 1, unit, top_bit};
    empty_words_.back() += top_bit - (capacity + 1) * unit;
    bits_taken += width;
  }

  for (int i = 0; i < problem_->activity_count(); ++i) {
    Range& own = entries_[i].needs;
    own.begin = own.end = static_cast<int>(needs_.size());
    for (const Claim& claim : problem_->claims(i)) {
      if (!is_scarce[claim.resource]) continue;
      const Need& unit = units_of[claim.resource];
      if (own.end == own.begin || needs_.back().word != unit.word) {
        needs_.push_back({unit.word, 0, 0});
        ++own.end;
      }
      needs_.back().units += claim.units * unit.units;
      needs_.back().top_bits |= unit.top_bits;
    }
  }
}

// In floats every sum rounds. In doubles only the uncertain durations were rounded.
template <typename Real>
void DispatchTable<Real>::MeasureBlur() {
  constexpr bool kInFloats = std::is_same_v<Real, float>;
  constexpr double kShare = (kInFloats ? 8 : 2) * kFloatRounding;
  blur_ = {.share = static_cast<Real>(kShare),
           .most = kInFloats ? std::numeric_limits<Real>::max()
                             : static_cast<Real>(kShare * UncertainWork(*problem_)),
           .least = static_cast<Real>(Simultaneity(*problem_))};
}

template <typename Real>
void DispatchTable<Real>::Load(const Plan& plan) {
  priorities_ = plan.priorities;
  for (int rank = 0; rank < std::ssize(priorities_); ++rank) {
    const int i = priorities_[rank];
    const bool has_calendar = problem_->timing().shifts(i).calendar != nullptr;
    entries_[i] = {.rank = rank,
                   .needs = entries_[i].needs,
                   .adds_up = !has_calendar,
                   .is_timed = has_calendar};
  }
  for (int k = 0; k < std::ssize(plan.rules); ++k) {
    const StartRule& rule = plan.rules[k];
    Entry& entry = entries_[rule.activity];
    entry.terms = {entry.terms.end == 0 ? k : entry.terms.begin, k + 1};
    const bool looks_ahead = rule.kind == StartRule::Kind::kKeepsLink;
    entry.adds_up &= !looks_ahead && rule.calendar == kElapsed;
    entry.is_timed |= looks_ahead || rule.delay > 0;
    if (rule.reference == kOrigin) continue;
    ++entry.reference_count;
    Entry& reference = entries_[rule.reference];
    reference.can_unblock |= rule.awaited().end == End::kStart && entry.rank < reference.rank;
  }
  ListWatchers(plan.rules);
}

template <typename Real>
void DispatchTable<Real>::ListWatchers(std::span<const StartRule> rules) {
  watcher_ranges_.assign(EventCount(problem_->activity_count()), {});
  for (const StartRule& rule : rules) ++watcher_ranges_[IndexOf(rule.awaited())].end;
  int count = 0;
  for (Range& range : watcher_ranges_) {
    const int size = range.end;
    range = {count, count};
    count += size;
  }
  watchers_.resize(count);
  for (const StartRule& rule : rules) {
    watchers_[watcher_ranges_[IndexOf(rule.awaited())].end++] = rule.activity;
  }
}

template class DispatchTable<float>;
template class DispatchTable<double>;

}  // namespace ballast
