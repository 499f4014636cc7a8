#include "core/risk/sampling/marginal.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/base/infinity.h"
#include "core/model/distribution_shapes.h"

namespace ballast {
namespace {

using marginal::Table;

constexpr int kKnots = Table::kIntervals + 1;
using Curve = std::array<double, kKnots>;

// The chance that a score passes each knot.
const Curve& KnotTails() {
  static const Curve tails = [] {
    Curve curve;
    for (int k = 0; k < kKnots; ++k) {
      curve[k] = std::exp(shapes::LogNormalTail(Table::kReach * (2.0 * k / Table::kIntervals - 1)));
    }
    return curve;
  }();
  return tails;
}

Curve CurveOf(const Distribution& distribution) {
  Curve curve;
  std::ranges::transform(KnotTails(), curve.begin(),
                         [&](double tail) { return distribution.PassedWith(tail); });
  return curve;
}

// PERT curves on [0, 1]. Inverting a beta function is too slow to do for each activity, but the
// curve varies smoothly with the mode, so a polynomial through a few modes gives every other to a
// millionth of the range.
class PertCurves {
 public:
  static const PertCurves& Get() {
    static const PertCurves curves;
    return curves;
  }

  Curve For(const Pert& shape) const {
    const ByMode weights = WeightsFor(shape);
    Curve curve;
    for (int k = 0; k < kKnots; ++k) curve[k] = AtKnot(shape, weights, k);
    return curve;
  }

  // As a `Table` of the curve would give it.
  double At(const Pert& shape, double score) const {
    const ByMode weights = WeightsFor(shape);
    const double place = (score / Table::kReach + 1) * Table::kIntervals / 2;
    const int knot = static_cast<int>(place);
    return std::lerp(AtKnot(shape, weights, knot), AtKnot(shape, weights, knot + 1), place - knot);
  }

 private:
  static constexpr int kDegree = 12;
  using ByMode = std::array<double, kDegree + 1>;

  PertCurves() {
    for (int j = 0; j <= kDegree; ++j)
      modes_[j] = (1 - std::cos(std::numbers::pi * j / kDegree)) / 2;
    for (int j = 0; j <= kDegree; ++j) scales_[j] = 1 / ProductsOfDistances(modes_[j])[j];
    for (int j = 0; j <= kDegree / 2; ++j) {
      const Curve curve = CurveOf(Distribution(Pert{0, modes_[j], 1}));
      for (int k = 0; k < kKnots; ++k) knots_[kKnots - 1 - k][kDegree - j] = 1 - curve[k];
      for (int k = 0; k < kKnots; ++k) knots_[k][j] = curve[k];
    }
  }

  // For each of `modes_`, from `mode` to all the others.
  ByMode ProductsOfDistances(double mode) const {
    ByMode products;
    products.fill(1);
    double before = 1;
    double after = 1;
    for (int j = 0; j <= kDegree; ++j) {
      products[j] *= std::exchange(before, before * (mode - modes_[j]));
      products[kDegree - j] *= std::exchange(after, after * (mode - modes_[kDegree - j]));
    }
    return products;
  }

  // Lagrange's.
  ByMode WeightsFor(const Pert& shape) const {
    ByMode weights = ProductsOfDistances((shape.mode - shape.min) / (shape.max - shape.min));
    for (int j = 0; j <= kDegree; ++j) weights[j] *= scales_[j];
    return weights;
  }

  double AtKnot(const Pert& shape, const ByMode& weights, int knot) const {
    const double x =
        std::transform_reduce(weights.begin(), weights.end(), knots_[knot].begin(), 0.0);
    return shape.min + (shape.max - shape.min) * std::clamp(x, 0.0, 1.0);
  }

  ByMode modes_;
  ByMode scales_;
  std::array<ByMode, kKnots> knots_;
};

Table TableOf(const Curve& curve) { return {std::vector<float>(curve.begin(), curve.end())}; }

marginal::Steps StepsOf(const Discrete& shape) {
  const size_t size = std::bit_ceil(shape.values.size());
  marginal::Steps steps{.thresholds = std::vector(size, std::numeric_limits<float>::infinity()),
                        .values = std::vector<float>(size)};
  double reached = 0;
  for (int i = std::ssize(shape.values) - 1; i >= 0; --i) {
    reached += shape.weights[i];
    steps.thresholds[i] = static_cast<float>(ScorePassedWith(i == 0 ? 1 : reached));
    steps.values[i] = static_cast<float>(shape.values[i]);
  }
  return steps;
}

}  // namespace

Marginal MarginalOf(const Distribution& distribution) {
  if (distribution.is_remainder()) return TableOf(CurveOf(distribution));
  const Shape& shape = distribution.shape();
  if (const auto* fixed = std::get_if<Fixed>(&shape)) {
    return marginal::Linear{static_cast<float>(fixed->value), 0};
  }
  if (const auto* normal = std::get_if<Normal>(&shape)) {
    return marginal::Linear{static_cast<float>(normal->mean), static_cast<float>(normal->stddev)};
  }
  if (const auto* lognormal = std::get_if<Lognormal>(&shape)) {
    const Normal log = shapes::LogarithmOf(*lognormal);
    return marginal::Exponential{static_cast<float>(std::exp(log.mean)),
                                 static_cast<float>(log.stddev)};
  }
  if (const auto* pert = std::get_if<Pert>(&shape)) return TableOf(PertCurves::Get().For(*pert));
  if (const auto* discrete = std::get_if<Discrete>(&shape)) return StepsOf(*discrete);
  return TableOf(CurveOf(distribution));
}

float DrawOne(const Distribution& distribution, Random& random) {
  // With 32 bits, as in a row, the score stays within a table's reach.
  const double tail = (static_cast<double>(random.Bits() >> 32) + 0.5) * 0x1p-32;
  const auto* pert =
      distribution.is_remainder() ? nullptr : std::get_if<Pert>(&distribution.shape());
  return static_cast<float>(pert != nullptr ? PertCurves::Get().At(*pert, ScorePassedWith(tail))
                                            : distribution.PassedWith(tail));
}

double ScorePassedWith(double probability) {
  if (probability <= 0) return kInfinity;
  if (probability >= 1) return -kInfinity;
  return shapes::Quantile(Normal{0, 1}, 1 - probability, probability);
}

}  // namespace ballast
