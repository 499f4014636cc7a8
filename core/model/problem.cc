#include "core/model/problem.h"

#include <cmath>
#include <utility>

namespace ballast {

Problem::Problem(ProblemData data)
    : data_(std::move(data)),
      model_(std::make_shared<const Model>(data_)),
      timing_(data_),
      options_(activity_count()),
      nominal_durations_(activity_count()),
      planning_durations_(activity_count()) {
  for (int i = 0; i < activity_count(); ++i) {
    if (!activity(i).modes.empty()) {
      modes_.resize(activity_count());
      modes_[i] = activity(i).mode;
    }
    TakeOption(i);
  }
}

double Problem::Changeover(int resource, int first, int second) const {
  const Changeovers& changeovers = data_.resources[resource].changeovers;
  return changeovers.Between(
      first == kOrigin ? changeovers.initial_family() : activity(first).family,
      activity(second).family);
}

std::optional<int> Problem::LeavingResource(const Lag& lag) const {
  if (lag.kind != Lag::Kind::kLatestFinish) return std::nullopt;
  const auto [time, resource] = model_->last_chance(lag.source);
  const bool is_same = std::abs(activity(lag.source).latest_finish.value_or(0) - time) <= instant();
  return is_same ? std::optional(resource) : std::nullopt;
}

void Problem::SetMode(int activity, int mode) {
  uncertain_count_ -= is_uncertain(activity) ? 1 : 0;
  modes_[activity] = mode;
  data_.activities[activity].SetMode(mode);
  timing_.Update(activity, data_.activities[activity]);
  TakeOption(activity);
}

void Problem::SetModes(std::span<const int> modes) {
  for (int i = 0; i < std::ssize(modes); ++i) {
    if (modes[i] != mode(i)) SetMode(i, modes[i]);
  }
}

Problem Problem::InModes(std::span<const int> modes) const {
  Problem copy = *this;
  copy.SetModes(modes);
  return copy;
}

void Problem::TakeOption(int activity) {
  options_[activity] = &model_->options(activity)[mode(activity)];
  nominal_durations_[activity] = option(activity).nominal;
  planning_durations_[activity] = option(activity).planning;
  uncertain_count_ += is_uncertain(activity) ? 1 : 0;
}

}  // namespace ballast
