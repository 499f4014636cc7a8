#pragma once

#include <optional>
#include <utility>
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

// An uncertain length of time. A draw below 0 counts as 0, and every figure but `nominal` is that
// of the clamped draw. Immutable.
class Distribution {
 public:
  // No time at all.
  Distribution() = default;

  // A shape with no spread becomes `Fixed`.
  explicit Distribution(Shape shape);

  // The time still to go, given that `elapsed` has passed without a finish; its nominal value is
  // its mean. Nothing if the duration cannot be that long.
  std::optional<Distribution> RemainingAfter(double elapsed) const;

  bool is_fixed() const { return std::holds_alternative<Fixed>(shape_); }

  // The mean as stated, before clamping.
  double nominal() const { return nominal_; }

  double Mean() const;
  double Stddev() const;
  double Min() const;
  double Max() const;  // May be infinite.

  // The least time that is not passed with this probability, which is in (0, 1).
  double Quantile(double probability) const;

 private:
  Shape shape_;
  double nominal_ = 0;
};

}  // namespace ballast
