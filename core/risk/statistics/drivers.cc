#include "core/risk/statistics/drivers.h"

#include <algorithm>
#include <functional>

#include "core/risk/rounding.h"
#include "core/risk/sampling/event_effects.h"
#include "core/risk/simulation/simulator.h"
#include "core/risk/statistics/quantile.h"

namespace ballast {
namespace {

using Driver = Assessment::Driver;

// The sources worth measuring. For now `time_saved` is only a guess, by which they were chosen.
std::vector<Driver> Candidates(const Problem& problem, const EventRows& layout,
                               std::span<const Assessment::ActivityForecast> forecasts) {
  std::vector<Driver> candidates;
  candidates.reserve(problem.activity_count() + problem.data().risk_events.size());
  for (int i = 0; i < problem.activity_count(); ++i) {
    candidates.push_back({Driver::Kind::kActivity, i,
                          forecasts[i].criticality * problem.activity(i).duration.Stddev()});
  }
  for (int e = 0; e < std::ssize(problem.data().risk_events); ++e) {
    if (!layout.RowOf(e)) continue;
    const RiskEvent& event = problem.data().risk_events[e];
    double reach = 0;
    for (const int i : event.activities) {
      const double unit = event.is_relative ? problem.activity(i).duration.Mean() : 1;
      reach += forecasts[i].criticality * unit;
    }
    candidates.push_back({Driver::Kind::kRiskEvent, e, reach * event.Spread()});
  }
  std::erase_if(candidates, [](const Driver& driver) { return driver.time_saved == 0; });
  std::ranges::stable_sort(candidates, std::greater(), &Driver::time_saved);
  candidates.resize(std::min<size_t>(candidates.size(), kMostDrivers));
  return candidates;
}

// A copy of a block of durations, from which one source of uncertainty at a time can be removed.
class EditedBlock {
 public:
  EditedBlock(const Problem& problem, const EventRows& layout)
      : problem_(problem), layout_(layout), effects_(problem, layout) {}

  std::span<const float> rows() const { return rows_; }

  void Copy(std::span<const float> original) {
    original_ = original;
    rows_.assign(original.begin(), original.end());
    edited_ = {};
  }

  // Puts back the source that was removed before. `source` must outlive the next call.
  void Remove(const Driver& source) {
    for (const int i : edited_) {
      std::copy_n(&original_[i * kScenariosInBlock], kScenariosInBlock, Row(i));
    }
    if (source.kind == Driver::Kind::kActivity) {
      const int i = source.index;
      edited_ = std::span(&source.index, 1);
      std::fill_n(Row(i), kScenariosInBlock, static_cast<float>(problem_.nominal_durations()[i]));
      effects_.Add(i, rows_);
    } else {
      edited_ = problem_.data().risk_events[source.index].activities;
      for (const int i : edited_) {
        effects_.Remove(i, rows_);
        effects_.Add(i, rows_, /*left_out=*/layout_.RowOf(source.index));
      }
    }
  }

 private:
  float* Row(int row) { return &rows_[row * kScenariosInBlock]; }

  const Problem& problem_;
  const EventRows& layout_;
  EventEffects effects_;
  std::span<const float> original_;
  Rows<float> rows_;
  std::span<const int> edited_;  // Activities.
};

}  // namespace

std::optional<std::vector<Driver>> FindDrivers(
    const Problem& problem, const Plan& plan,
    std::span<const Assessment::ActivityForecast> forecasts, const Scenarios& scenarios,
    double risk, const Deadline& deadline) {
  const EventRows layout(problem);
  std::vector<Driver> drivers = Candidates(problem, layout, forecasts);
  if (drivers.empty()) return drivers;
  if (deadline.Expired()) return std::nullopt;
  Simulator simulator(problem);
  simulator.Load(plan);
  EditedBlock edited(problem, layout);
  const auto execute_onto = [&](std::vector<float>& makespans) {
    makespans.resize(makespans.size() + kScenariosInBlock);
    simulator.Run(edited.rows(), {.makespans = std::span(makespans).last(kScenariosInBlock)});
  };

  std::vector<float> with_all;
  std::vector<std::vector<float>> without(drivers.size());
  const auto execute_block = [&](int block) {
    edited.Copy(scenarios.rows(block));
    execute_onto(with_all);
    for (size_t d = 0; d < drivers.size(); ++d) {
      if (deadline.Expired()) return false;
      edited.Remove(drivers[d]);
      execute_onto(without[d]);
    }
    return true;
  };
  int blocks = 0;
  while (blocks < scenarios.block_count() && execute_block(blocks)) ++blocks;
  if (blocks == 0) return std::nullopt;
  const auto quantile_of = [&](std::span<const float> makespans) {
    return SmoothQuantile(makespans.first(blocks * kScenariosInBlock), risk);
  };

  const double quantile = quantile_of(with_all);
  for (size_t d = 0; d < drivers.size(); ++d) {
    drivers[d].time_saved = quantile - quantile_of(without[d]);
  }
  std::erase_if(drivers, [&](const Driver& driver) {
    return driver.time_saved <= kSampledTimeError * quantile;
  });
  std::ranges::stable_sort(drivers, std::greater(), &Driver::time_saved);
  return drivers;
}

}  // namespace ballast
