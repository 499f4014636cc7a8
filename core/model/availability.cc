#include "core/model/availability.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// The units from each time on.
using Steps = std::map<double, int>;

void Assign(Interval span, int units, Steps& steps) {
  if (span.end <= span.start) return;
  const int after = std::prev(steps.upper_bound(span.end))->second;
  steps.erase(steps.lower_bound(span.start), steps.upper_bound(span.end));
  steps[span.start] = units;
  steps[span.end] = after;
}

// Up to `end`. Steps that change nothing begin no spell.
std::vector<Availability::Spell> SpellsOf(const Steps& steps, double end) {
  std::vector<Availability::Spell> spells;
  for (const auto& [time, units] : steps) {
    if (time >= end || (!spells.empty() && spells.back().units == units)) continue;
    if (!spells.empty()) spells.back().end = time;
    spells.push_back({time, end, units});
  }
  return spells;
}

}  // namespace

std::optional<Availability> Availability::Of(int usual, std::span<const Entry> entries,
                                             int& periods_left) {
  Availability made;
  for (const auto& [span, calendar, units] : entries) {
    const bool is_endless = span.end == kInfinity;
    made.regular_from_ = std::max(made.regular_from_, is_endless ? span.start : span.end);
    if (calendar == nullptr || !is_endless) continue;
    made.regular_from_ =
        std::max(made.regular_from_, calendar->periods()[calendar->first_repeated()].start);
    made.cycle_ = std::max(made.cycle_, calendar->cycle());
  }
  const double end = made.cycle_ > 0 ? made.regular_from_ + made.cycle_ : kInfinity;

  Steps steps = {{0, usual}};
  for (const auto& [stated, calendar, units] : entries) {
    const Interval span{stated.start, std::min(stated.end, end)};
    if (calendar == nullptr) {
      Assign(span, units, steps);
      continue;
    }
    for (int64_t k = calendar->IndexAtTime(span.start);; ++k) {
      if (--periods_left < 0) return std::nullopt;
      const Calendar::Period period = calendar->period(k);
      Assign({std::max(span.start, period.start), std::min(span.end, period.end)}, units, steps);
      if (period.end >= span.end) break;
    }
  }

  made.spells_ = std::make_shared<const std::vector<Spell>>(SpellsOf(steps, end));
  for (const Spell& spell : *made.spells_) {
    if (spell.end > made.regular_from_)
      made.most_in_cycle_ = std::max(made.most_in_cycle_, spell.units);
  }
  return made;
}

int Availability::Most() const { return std::ranges::max(*spells_, {}, &Spell::units).units; }

Availability::Spell Availability::At(double time) const {
  constexpr double kRoundings = 1e-15;
  time = (time + origin_) * (1 + kRoundings) + Calendar::kSlack;
  const double passed =
      cycle_ > 0 ? cycle_ * std::floor(std::max(0.0, time - regular_from_) / cycle_) : 0;
  const auto last = std::prev(spells_->end());
  const Spell& listed =
      *std::ranges::upper_bound(spells_->begin(), last, time - passed, {}, &Spell::end);
  const double start = passed > 0 ? std::max(listed.start, regular_from_) : listed.start;
  return {start + passed - origin_, listed.end + passed - origin_, listed.units};
}

std::vector<Availability::Spell> Availability::In(Interval range) const {
  std::vector<Spell> spells;
  for (double time = range.start; time < range.end; time = spells.back().end) {
    const Spell spell = At(time);
    spells.push_back({time, std::min(spell.end, range.end), spell.units});
  }
  return spells;
}

// Up to three cycles into the regular part. One that fills a cycle there has no end.
std::vector<Interval> Availability::StretchesWith(int units) const {
  const double end = cycle_ > 0 ? regular_from() + 3 * cycle_ : kInfinity;
  std::vector<Interval> stretches;
  for (const Spell& spell : In({0, end})) {
    if (spell.units < units) continue;
    if (stretches.empty() || stretches.back().end < spell.start)
      stretches.push_back({spell.start, 0});
    stretches.back().end = spell.end;
  }
  if (!stretches.empty() && stretches.back().end == end && stretches.back().start <= end - cycle_) {
    stretches.back().end = kInfinity;
  }
  return stretches;
}

double Availability::LastTimeWith(int units, double room) const {
  if (room == 0 && units <= most_in_cycle_) return kInfinity;
  double last = 0;
  for (const auto [start, end] : StretchesWith(units)) {
    if (end - start < room - Calendar::kSlack) continue;
    if (cycle_ > 0 && start >= regular_from()) return kInfinity;
    last = end;
  }
  return last;
}

Calendar Availability::WhenEnoughFor(int units) const {
  std::vector<Interval> time_off;
  double last = 0;
  for (const auto [start, end] : StretchesWith(units))
    time_off.push_back({std::exchange(last, end), start});
  return Calendar::Without(std::move(time_off), regular_from(),
                           units <= most_in_cycle_ ? cycle_ : 0)
      .value();
}

Availability Availability::From(double origin) const {
  Availability shifted = *this;
  shifted.origin_ += origin;
  return shifted;
}

}  // namespace ballast
