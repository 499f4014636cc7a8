#include "core/model/distribution.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/base/infinity.h"
#include "core/base/log_sum.h"
#include "core/model/distribution_shapes.h"

namespace ballast {
namespace {

Shape Tidied(const Discrete& shape) {
  const double heaviest = shape.weights.empty() ? 1 : std::ranges::max(shape.weights);
  std::map<double, double> weight_of;
  double total = 0;
  for (size_t i = 0; i < shape.values.size(); ++i) {
    const double weight = shape.weights.empty() ? 1 : shape.weights[i] / heaviest;
    if (weight > 0) weight_of[shape.values[i]] += weight;
    total += weight;
  }
  if (weight_of.size() == 1) return Fixed{weight_of.begin()->first};
  Discrete tidy;
  for (const auto& [value, weight] : weight_of) {
    tidy.values.push_back(value);
    tidy.weights.push_back(weight / total);
  }
  return tidy;
}

Shape Simplified(Shape&& shape) {
  if (const auto* discrete = std::get_if<Discrete>(&shape)) return Tidied(*discrete);
  const shapes::Summary summary = shapes::Summarise(shape);
  if (summary.min == summary.max) return Fixed{summary.min};
  const bool lost_in_rounding = summary.mean + summary.stddev == summary.mean;
  if (lost_in_rounding || (std::holds_alternative<Lognormal>(shape) && summary.mean == 0)) {
    return Fixed{summary.mean};
  }
  return std::move(shape);
}

Discrete RemainderOf(const Discrete& shape, double elapsed) {
  Discrete rest;
  for (size_t i = 0; i < shape.values.size(); ++i) {
    if (shape.values[i] <= elapsed) continue;
    rest.values.push_back(shape.values[i] - elapsed);
    rest.weights.push_back(shape.weights[i]);
  }
  return rest;
}

// Conditions moments on an event of this `probability`, and removes what rounding made impossible.
PartialMoments Given(PartialMoments moments, double probability) {
  return {std::clamp(moments.probability / probability, 0.0, 1.0),
          std::max(0.0, moments.first / probability), std::max(0.0, moments.second / probability)};
}

}  // namespace

Distribution::Distribution(Shape shape) : shape_(Simplified(std::move(shape))) { Summarise(); }

void Distribution::Summarise() {
  const shapes::Summary whole = shapes::Summarise(shape_);
  min_ = std::max(0.0, whole.min - elapsed_.value_or(0));
  max_ = whole.max - elapsed_.value_or(0);
  mean_ = whole.mean;
  stddev_ = whole.stddev;
  if (is_remainder() || whole.min < 0) {
    mean_ = std::min(max_, min_ + Above(min_).first);
    stddev_ = std::sqrt(Above(mean_).second + Below(mean_).second);
  }
  nominal_ = is_remainder() ? mean_ : whole.mean;
}

std::optional<Distribution> Distribution::RemainingAfter(double elapsed) const {
  constexpr double kLeastSurvival = 1e-200;  // Leaves doubles room for the tail of the tail.
  if (elapsed > max_) return std::nullopt;
  if (is_fixed() || elapsed == max_) return Distribution(Fixed{max_ - elapsed});
  if (const auto* discrete = std::get_if<Discrete>(&shape_)) {
    return Distribution(RemainderOf(*discrete, elapsed));
  }
  Distribution rest = *this;
  rest.elapsed_ = elapsed_.value_or(0) + elapsed;
  rest.survival_ = shapes::MomentsBetween(shape_, *rest.elapsed_, kInfinity, 0).probability;
  if (rest.survival_ < kLeastSurvival) return std::nullopt;
  rest.Summarise();
  return rest;
}

Distribution Distribution::WithNominal(double nominal) const {
  Distribution same = *this;
  same.nominal_ = nominal;
  return same;
}

// Each draw moves to one of the two knots around it, with the odds that keep its mean. The weights
// are then the second differences of the expected excess.
Distribution Distribution::CoarsenedUpTo(double cap) const {
  constexpr int kSteps = 32;
  constexpr double kNegligible = 1e-3;
  cap = std::min(cap, max_);
  const double first = std::max(min_, Quantile(kNegligible));
  if (cap <= first) return Distribution(Fixed{cap});

  // Knots crowd at the low end, as the mass of a long-tailed shape does.
  Discrete coarse{.values = {min_}};
  for (int step = first > min_ ? 0 : 1; step <= kSteps; ++step) {
    const double knot = std::lerp(first, cap, std::pow(static_cast<double>(step) / kSteps, 2));
    if (knot > coarse.values.back()) coarse.values.push_back(knot);
  }
  double reached = 1;  // The chance of this knot or a later one.
  double excess = ExpectedExcess(min_);
  for (size_t i = 1; i < coarse.values.size(); ++i) {
    const double next_excess = ExpectedExcess(coarse.values[i]);
    const double passed = std::clamp(
        (excess - next_excess) / (coarse.values[i] - coarse.values[i - 1]), 0.0, reached);
    coarse.weights.push_back(reached - passed);
    reached = passed;
    excess = next_excess;
  }
  coarse.weights.push_back(reached);
  return Distribution(std::move(coarse));
}

bool Distribution::IsPlainNormal() const {
  constexpr double kDeviationsAboveZero = 5;
  const auto* normal = std::get_if<Normal>(&shape_);
  return normal != nullptr && !is_remainder() &&
         normal->mean >= kDeviationsAboveZero * normal->stddev;
}

double Distribution::Quantile(double probability) const {
  if (is_remainder()) return PassedWith(1 - probability);
  return std::clamp(shapes::Quantile(shape_, probability, 1 - probability), min_, max_);
}

double Distribution::PassedWith(double risk) const {
  const double above = risk * survival_;
  return std::clamp(shapes::Quantile(shape_, 1 - above, above) - elapsed_.value_or(0), min_, max_);
}

PartialMoments Distribution::Above(double time) const {
  if (time < 0) return {1, mean_ - time, stddev_ * stddev_ + (mean_ - time) * (mean_ - time)};
  const double point = time + elapsed_.value_or(0);
  return Given(shapes::MomentsBetween(shape_, point, kInfinity, point), survival_);
}

PartialMoments Distribution::Below(double time) const {
  if (time < 0) return {};
  const double zero = elapsed_.value_or(0);
  const PartialMoments between = shapes::MomentsBetween(shape_, zero, zero + time, zero + time);
  const double at_zero =
      is_remainder() ? 0 : shapes::MomentsBetween(shape_, -kInfinity, 0, 0).probability;
  return Given({between.probability + at_zero, at_zero * time - between.first,
                between.second + at_zero * time * time},
               survival_);
}

double Distribution::LogMgf(double theta) const {
  if (const auto* normal = std::get_if<Normal>(&shape_)) {
    const double zero = elapsed_.value_or(0);
    const double score = (zero - normal->mean) / normal->stddev;
    const double beyond_zero = shapes::LogMgf(shape_, theta) - theta * zero +
                               shapes::LogNormalTail(score - theta * normal->stddev);
    return is_remainder() ? beyond_zero - std::log(survival_)
                          : LogSum(beyond_zero, shapes::LogNormalTail(-score));
  }
  if (is_remainder() && max_ < kInfinity) return CoarsenedUpTo(max_).LogMgf(theta);
  return shapes::LogMgf(shape_, theta);
}

}  // namespace ballast
