#include "core/risk/statistics/drivers.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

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

// Any change sends a dispatcher another way, which shortens some scenarios and lengthens others. So
// the gain in the worse half has to stand out from that noise.
bool IsClearlyShorter(std::span<const float> makespans, std::span<const float> before) {
  constexpr double kStandardErrors = 2.5;
  double middle = 0;
  for (size_t s = 0; s < makespans.size(); ++s)
    middle += (makespans[s] + before[s]) / static_cast<double>(makespans.size());
  double sum = 0;
  double squares = 0;
  for (size_t s = 0; s < makespans.size(); ++s) {
    const double gain = makespans[s] + before[s] >= middle ? before[s] - makespans[s] : 0;
    sum += gain;
    squares += gain * gain;
  }
  return sum > kStandardErrors * std::sqrt(squares);
}

// A copy of a block of durations, from which one source of uncertainty at a time can be removed.
class EditedBlock {
 public:
  // As `Sampler::drawn()`, the problem has an activity for each row.
  EditedBlock(const Problem& drawn, const EventRows& layout)
      : problem_(drawn), layout_(layout), effects_(drawn, layout) {}

  std::span<const float> rows() const { return rows_; }

  void Copy(std::span<const float> original) {
    original_ = original;
    rows_.assign(original.begin(), original.end());
    edited_.clear();
  }

  // Puts back the source that was removed before. An activity has the rows from `first` to `end`.
  void Remove(const Driver& source, int first, int end) {
    for (const int i : std::exchange(edited_, {})) {
      std::copy_n(&original_[i * kScenariosInBlock], kScenariosInBlock, Row(i));
    }
    if (source.kind == Driver::Kind::kActivity) {
      for (int i = first; i < end; ++i) {
        edited_.push_back(i);
        std::fill_n(Row(i), kScenariosInBlock, static_cast<float>(problem_.nominal_durations()[i]));
        effects_.Add(i, rows_);
      }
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
  std::vector<int> edited_;  // Rows.
};

}  // namespace

std::optional<std::vector<Driver>> FindDrivers(
    const Problem& problem, const Plan& plan,
    std::span<const Assessment::ActivityForecast> forecasts, const Problem& drawn,
    const Scenarios& scenarios, int most_blocks, double risk, const Deadline& deadline) {
  const EventRows layout(drawn);
  std::vector<Driver> drivers = Candidates(problem, layout, forecasts);
  if (drivers.empty()) return drivers;
  if (deadline.Expired()) return std::nullopt;
  Simulator simulator(problem, RowsFor(plan));
  simulator.Load(plan);
  EditedBlock edited(drawn, layout);
  const auto first_row = [&](const Driver& driver, int further) {
    const int i = driver.index + further;
    return plan.chooses() && driver.kind == Driver::Kind::kActivity
               ? problem.model().first_option(i)
               : i;
  };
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
      edited.Remove(drivers[d], first_row(drivers[d], 0), first_row(drivers[d], 1));
      execute_onto(without[d]);
    }
    return true;
  };
  int blocks = 0;
  while (blocks < std::min(most_blocks, scenarios.block_count()) && execute_block(blocks)) ++blocks;
  if (blocks == 0) return std::nullopt;
  const auto quantile_of = [&](std::span<const float> makespans) {
    return SmoothQuantile(makespans.first(blocks * kScenariosInBlock), risk);
  };

  const double quantile = quantile_of(with_all);
  for (size_t d = 0; d < drivers.size(); ++d) {
    const bool is_clear = !NeedsDispatcher(problem, plan) || IsClearlyShorter(without[d], with_all);
    drivers[d].time_saved = is_clear ? quantile - quantile_of(without[d]) : 0;
  }
  std::erase_if(drivers, [&](const Driver& driver) {
    return driver.time_saved <= kSampledTimeError * quantile;
  });
  std::ranges::stable_sort(drivers, std::greater(), &Driver::time_saved);
  return drivers;
}

}  // namespace ballast
