#include "core/formats/sheet/percentiles.h"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <numbers>

#include "core/base/infinity.h"
#include "core/findings/errors.h"
#include "core/model/distribution.h"

namespace ballast::tables {
namespace {

// Where `rising` is 0 between 0 and 1, or else the end that is nearest to that.
template <typename Function>
double RootOf(Function rising) {
  constexpr int kBits = 36;
  if (!(rising(0) < 0)) return 0;
  if (!(rising(1) > 0)) return 1;
  uintmax_t steps = 60;
  return boost::math::tools::toms748_solve(rising, 0.0, 1.0,
                                           boost::math::tools::eps_tolerance<double>(kBits), steps)
      .first;
}

// A triangle or a PERT curve from 0 to 1.
struct UnitShape {
  double At(double chance) const {
    if (chance <= 0 || chance >= 1) return chance;
    return Distribution(is_pert ? Shape(Pert{0, mode, 1}) : Shape(Triangular{0, mode, 1}))
        .Quantile(chance);
  }
  double Middle(const Percentiles& percentiles) const {
    return percentiles.middle_is_median ? At(0.5) : mode;
  }

  bool is_pert;
  double mode;
};

}  // namespace

absl::StatusOr<v1::Distribution> Widened(v1::Distribution stated, const Percentiles& percentiles) {
  const auto [low, high, middle_is_median] = percentiles;
  if (stated.has_uniform()) {
    v1::Distribution::Uniform& range = *stated.mutable_uniform();
    const double min =
        std::max(0.0, range.min() - (range.max() - range.min()) * low / (high - low));
    range.set_max(min + (range.max() - min) / high);
    range.set_min(min);
  }
  if (!stated.has_triangular() && !stated.has_pert()) return stated;
  v1::Distribution::ThreePoint& three =
      stated.has_pert() ? *stated.mutable_pert() : *stated.mutable_triangular();
  if (!(three.min() < three.max() && three.max() < kInfinity)) return stated;
  // The shape whose middle divides its two ends as the stated one does, from `min` at the chance
  // `from`.
  const auto fit = [&](double min, double from) {
    const double share = (three.mode() - min) / (three.max() - min);
    return UnitShape{stated.has_pert(), RootOf([&](double mode) {
                       const UnitShape shape{stated.has_pert(), mode};
                       return shape.Middle(percentiles) -
                              std::lerp(shape.At(from), shape.At(percentiles.high), share);
                     })};
  };
  UnitShape shape = fit(three.min(), low);
  // No such shape leans so far that its median can be anywhere.
  if (middle_is_median && shape.mode == 0 && high < 1 && three.mode() > 0)
    return LognormalThrough(three.mode(), three.max(), high);
  double min =
      three.min() - shape.At(low) * (three.max() - three.min()) / (shape.At(high) - shape.At(low));
  if (min < 0) shape = fit(min = 0, 0);
  const double width = (three.max() - min) / shape.At(high);
  three.set_min(min);
  three.set_mode(min + shape.mode * width);
  three.set_max(min + width);
  return stated;
}

absl::StatusOr<v1::Distribution> LognormalThrough(double median, double high, double percentile) {
  v1::Distribution spread;
  spread.set_fixed(median);
  if (high == median) return spread;
  if (median <= 0 || high < median)
    return BadInput("the middle duration, ", median, ", must be above 0 and below ", high);
  const double sigma =
      std::log(high / median) / (std::numbers::sqrt2 * boost::math::erf_inv(2 * percentile - 1));
  spread.mutable_lognormal()->set_mean(median * std::exp(sigma * sigma / 2));
  spread.mutable_lognormal()->set_stddev(spread.lognormal().mean() *
                                         std::sqrt(std::expm1(sigma * sigma)));
  return spread;
}

}  // namespace ballast::tables
