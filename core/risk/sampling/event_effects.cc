#include "core/risk/sampling/event_effects.h"

#include <array>

#include "core/risk/sampling/block.h"
#include "core/risk/sampling/sampling_kernels.h"

namespace ballast {
namespace {

struct alignas(kRowAlignment) FactorRow : std::array<float, kScenariosInBlock> {
  FactorRow() { fill(1); }
};

}  // namespace

EventEffects::EventEffects(const Problem& problem, const EventRows& layout)
    : events_(problem.activity_count()) {
  const auto note = [&](int activity, bool is_relative, std::optional<int> row) {
    if (row)
      (is_relative ? events_[activity].relative : events_[activity].absolute).push_back(*row);
  };
  for (int e = 0; e < std::ssize(problem.data().risk_events); ++e) {
    const RiskEvent& event = problem.data().risk_events[e];
    for (const int i : event.activities) note(i, event.is_relative, layout.RowOf(e));
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const bool is_relative : {false, true})
      note(i, is_relative, layout.PoolOf(i, is_relative));
  }
}

void EventEffects::Add(int activity, std::span<float> rows, std::optional<int> left_out) const {
  const Events& events = events_[activity];
  float* row = &rows[activity * kScenariosInBlock];
  if (!events.relative.empty()) {
    FactorRow factors;
    AddRows(events.relative, left_out, 1, rows, factors.data());
    for (int s = 0; s < kScenariosInBlock; ++s) row[s] *= factors[s];
  }
  AddRows(events.absolute, left_out, 1, rows, row);
}

void EventEffects::Remove(int activity, std::span<float> rows) const {
  const Events& events = events_[activity];
  float* row = &rows[activity * kScenariosInBlock];
  AddRows(events.absolute, std::nullopt, -1, rows, row);
  if (events.relative.empty()) return;
  FactorRow factors;
  AddRows(events.relative, std::nullopt, 1, rows, factors.data());
  for (int s = 0; s < kScenariosInBlock; ++s) row[s] /= factors[s];
}

void EventEffects::AddRows(std::span<const int> added, std::optional<int> left_out, float weight,
                           std::span<const float> rows, float* sum) const {
  for (const int row : added) {
    if (row != left_out) sampling::Blend(1, weight, &rows[row * kScenariosInBlock], sum);
  }
}

}  // namespace ballast
