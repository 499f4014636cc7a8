#pragma once

#include <optional>
#include <variant>
#include <vector>

namespace ballast {

// The shapes that a duration can have. Parameters are finite, not negative, and in order.
struct Fixed {
  double value = 0;
};
struct Normal {
  double mean, stddev;
};
struct Lognormal {
  double mean, stddev;  // Of the duration itself, not of its logarithm.
};
struct Uniform {
  double min, max;
};
struct Triangular {
  double min, mode, max;
};
struct Pert {
  double min, mode, max;
};
struct Discrete {
  std::vector<double> values;
  std::vector<double> weights;  // Empty for equal weights.
};
using Shape = std::variant<Fixed, Normal, Lognormal, Uniform, Triangular, Pert, Discrete>;

// The moments of the distance from a point, counting only the draws on one side of it.
struct PartialMoments {
  double probability = 0;  // Of a draw on that side.
  double first = 0;
  double second = 0;
};

// An uncertain length of time, d. A draw below 0 counts as 0, and every figure but `nominal` is
// that of the clamped draw. Immutable.
class Distribution {
 public:
  // No time at all.
  Distribution() = default;

  // A shape with no spread becomes `Fixed`.
  explicit Distribution(Shape shape);

  // The time still to go, given that `elapsed` has passed without a finish; its nominal value is
  // its mean. Nothing if the duration cannot be that long.
  std::optional<Distribution> RemainingAfter(double elapsed) const;

  // The same draws, with another nominal value, which is from `Min` to `Max`.
  Distribution WithNominal(double nominal) const;

  // A discrete stand-in for min(d, cap) that is a little more spread out: no convex function has a
  // lower mean on it. `cap` is finite.
  Distribution CoarsenedUpTo(double cap) const;

  // The shape of the whole duration, elapsed time included. A `Discrete` one has distinct values in
  // ascending order, and positive weights that sum to 1.
  const Shape& shape() const { return shape_; }

  // Whether this is only the part of `shape()` that lies beyond some elapsed time.
  bool is_remainder() const { return elapsed_.has_value(); }

  bool is_fixed() const { return std::holds_alternative<Fixed>(shape_); }

  // Whether it is normal, and so rarely below 0 that clamping changes nothing that matters.
  bool IsPlainNormal() const;

  // The mean as stated, before clamping.
  double nominal() const { return nominal_; }

  // These four are stored, so they cost nothing.
  double Mean() const { return mean_; }
  double Stddev() const { return stddev_; }
  double Min() const { return min_; }
  double Max() const { return max_; }  // May be infinite.

  // The least time that is not passed with this probability, which is in (0, 1).
  double Quantile(double probability) const;

  // Quantile(1 - risk), without losing a tiny risk to rounding.
  double PassedWith(double risk) const;

  // P(d > time), and the mean and mean square of (d - time)+.
  PartialMoments Above(double time) const;

  // P(d <= time), and the mean and mean square of (time - d)+.
  PartialMoments Below(double time) const;

  // E (d - time)+.
  double ExpectedExcess(double time) const { return Above(time).first; }

  // ln E exp(theta d) for a positive `theta`, or a close upper bound on it. It is infinite for a
  // lognormal.
  double LogMgf(double theta) const;

 private:
  void Summarise();

  Shape shape_;
  std::optional<double> elapsed_;
  double survival_ = 1;  // The chance that `shape_` passes `elapsed_`.
  double nominal_ = 0;
  double mean_ = 0;
  double stddev_ = 0;
  double min_ = 0;
  double max_ = 0;
};

}  // namespace ballast
