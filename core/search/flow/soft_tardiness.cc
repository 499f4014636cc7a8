#include "core/search/flow/soft_tardiness.h"

#include <algorithm>
#include <cmath>

namespace ballast {
namespace {

constexpr int kNotDue = -1;
constexpr size_t kMostDueColumns = 63;

}  // namespace

SoftTardiness::SoftTardiness(const Traits& traits, double makespan_weight) {
  const Problem& problem = traits.problem();
  double total = 0;
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    if (!activity.due || activity.weight == 0) continue;
    dues_.push_back({i, 0, *activity.due, activity.weight});
    total += activity.weight;
  }
  std::ranges::stable_sort(dues_, {}, &Due::time);
  column_count_ = std::min(dues_.size(), kMostDueColumns) + 1;
  weights_.resize(column_count_);
  weights_.back() = makespan_weight;
  due_of_.assign(problem.activity_count(), kNotDue);
  for (size_t k = 0; k < dues_.size(); ++k) {
    Due& due = dues_[k];
    due.column = static_cast<int>(k * (column_count_ - 1) / dues_.size());
    due.weight *= static_cast<double>(dues_.size()) / total;
    weights_[due.column] += due.weight;
    due_of_[due.activity] = static_cast<int>(k);
  }
  changes_.resize(column_count_);
}

double SoftTardiness::Cost(const PathNetwork& network) const {
  double cost = weights_.back() * std::log(network.SumOfAll(PathNetwork::kEarlier));
  for (const Due& due : dues_) {
    const double sum = network.sum(PathNetwork::kEarlier, due.activity);
    const double on_time = network.SumOfPath(due.time);
    cost += due.weight * (std::log(sum + on_time) - std::log(on_time));
  }
  return cost / network.sharpness();
}

double SoftTardiness::Cost(std::span<const double> finishes) const {
  double cost = weights_.back() * std::ranges::max(finishes);
  for (const Due& due : dues_)
    cost += due.weight * std::max(0.0, finishes[due.activity] - due.time);
  return cost;
}

void SoftTardiness::BeginSweep(PathNetwork& network, std::span<const int> order) {
  makespan_end_ = weights_.back() / network.SumOfAll(PathNetwork::kEarlier);
  for (const int i : order) network.set_end_weight(PathNetwork::kLater, i, makespan_end_);
  for (const Due& due : dues_) {
    const double slope = due.weight / (network.sum(PathNetwork::kEarlier, due.activity) +
                                       network.SumOfPath(due.time));
    network.set_end_weight(PathNetwork::kLater, due.activity, makespan_end_ + slope);
  }
  levels_ = weights_;
  ahead_.resize(network.node_count() * column_count_);
  for (auto i = order.rbegin(); i != order.rend(); ++i) {
    network.sum(PathNetwork::kLater, *i) =
        network.ArcSum(PathNetwork::kLater, *i) * network.weight(*i);
    Compute(network, *i);
  }
}

void SoftTardiness::Compute(const PathNetwork& network, int activity) {
  const std::span<double> sums = Ahead(activity);
  const double weight = network.weight(activity);
  std::ranges::fill(sums, 0);
  sums.back() = weight * makespan_end_;
  if (due_of_[activity] != kNotDue) {
    sums[dues_[due_of_[activity]].column] =
        weight * (network.end_weight(PathNetwork::kLater, activity) - makespan_end_);
  }
  const auto add = [&](double factor, int other) {
    if (factor == 0) return;
    const std::span<const double> further = Ahead(other);
    for (size_t column = 0; column < column_count_; ++column)
      sums[column] += factor * further[column];
  };
  for (const auto& arc : network.links(PathNetwork::kLater, activity))
    add(weight * arc.weight, arc.other);
  for (const auto& arc : network.flows(PathNetwork::kLater, activity))
    add(weight * arc.weight, arc.other);
}

void SoftTardiness::Count(double head, int node) {
  const std::span<const double> sums = Ahead(node);
  for (size_t column = 0; column < column_count_; ++column) changes_[column] += head * sums[column];
}

void SoftTardiness::Refresh(const PathNetwork& network, int activity) {
  refreshed_.push_back(activity);
  saved_.insert(saved_.end(), Ahead(activity).begin(), Ahead(activity).end());
  Compute(network, activity);
}

double SoftTardiness::Change() const {
  constexpr double kSmall = 0.01;  // Below this, two terms of the logarithm's series will do.
  constexpr double kAlmostAll = -1 + 1e-12;
  double change = 0;
  for (size_t column = 0; column < column_count_; ++column) {
    const double share = std::max(changes_[column] / levels_[column], kAlmostAll);
    change += weights_[column] *
              (std::abs(share) < kSmall ? share - share * share / 2 : std::log(1 + share));
  }
  return change;
}

void SoftTardiness::Keep() {
  constexpr double kLeastLeft = 1e-12;
  for (size_t column = 0; column < column_count_; ++column) {
    levels_[column] = std::max(levels_[column] + changes_[column], kLeastLeft * levels_[column]);
  }
  refreshed_.clear();
  Undo();
}

void SoftTardiness::Undo() {
  for (size_t k = 0; k < refreshed_.size(); ++k) {
    std::copy_n(&saved_[k * column_count_], column_count_, Ahead(refreshed_[k]).begin());
  }
  refreshed_.clear();
  saved_.clear();
  std::ranges::fill(changes_, 0);
}

}  // namespace ballast
