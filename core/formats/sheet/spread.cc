#include "core/formats/sheet/spread.h"

#include <cmath>

#include "core/findings/errors.h"
#include "core/formats/sheet/percentiles.h"

namespace ballast::tables {
namespace {

// The distribution that the row's figures imply.
absl::StatusOr<std::string> ImpliedShape(const StatedTimes& times, const Columns& columns) {
  const bool has_range = FirstOf(times, {Role::kOptimistic, Role::kPessimistic}).has_value();
  if (has_range && times.contains(Role::kDeviation)) {
    return BadInput(
        "it has both a range and a deviation; say which to ignore",
        columns.CureBy(columns[columns.Has(Role::kDeviation) ? Role::kDeviation : Role::kVariance],
                       Role::kIgnored));
  }
  if (has_range) {
    const bool has_middle =
        columns.Has(Role::kMostLikely) || columns.Has(Role::kDuration) || columns.Has(Role::kMean);
    return has_middle ? "triangular" : "uniform";
  }
  if (times.contains(Role::kDeviation)) return "normal";
  return FirstOf(times, {Role::kDuration, Role::kMostLikely, Role::kMean}) ? "fixed" : "";
}

absl::Status SetRange(const std::string& shape, const StatedTimes& times,
                      v1::Distribution& duration) {
  const std::optional<double> min = FirstOf(times, {Role::kOptimistic});
  const std::optional<double> max = FirstOf(times, {Role::kPessimistic});
  if (!min) return BadInput("the optimistic duration is missing");
  if (!max) return BadInput("the pessimistic duration is missing");
  if (*min > *max) {
    return BadInput("the optimistic duration, ", *min, ", is above the pessimistic one, ", *max);
  }
  if (shape == "uniform") {
    duration.mutable_uniform()->set_min(*min);
    duration.mutable_uniform()->set_max(*max);
    return absl::OkStatus();
  }
  const std::optional<double> mode = FirstOf(times, {Role::kMostLikely, Role::kDuration});
  if (!mode) return BadInput("the most likely duration is missing");
  if (*mode < *min || *mode > *max) {
    return BadInput("the most likely duration, ", *mode, ", is not between ", *min, " and ", *max);
  }
  auto& points = *(shape == "pert" ? duration.mutable_pert() : duration.mutable_triangular());
  points.set_min(*min);
  points.set_mode(*mode);
  points.set_max(*max);
  return absl::OkStatus();
}

absl::Status SetDuration(const std::string& shape, const StatedTimes& times,
                         v1::Distribution& duration) {
  if (shape == "uniform" || shape == "triangular" || shape == "pert") {
    return SetRange(shape, times, duration);
  }
  if (shape != "fixed" && shape != "normal" && shape != "lognormal") {
    return BadInput("the distribution ", Quoted(shape),
                    " is not one of fixed, normal, lognormal, uniform, triangular and pert");
  }
  const auto mean = FirstOf(times, {Role::kMean, Role::kDuration, Role::kMostLikely});
  if (!mean) return BadInput("the duration is missing");
  if (shape == "fixed") {
    if (mean != FirstOf(times, {Role::kMostLikely, Role::kDuration, Role::kMean})) {
      return BadInput(
          "it has two different durations and no range; have one of their columns ignored",
          Cure{"columns", "", "ignore"});
    }
    duration.set_fixed(*mean);
    return absl::OkStatus();
  }
  if (!times.contains(Role::kDeviation)) return BadInput("the standard deviation is missing");
  const auto set_moments = [&](auto* message) {
    message->set_mean(*mean);
    message->set_stddev(times.at(Role::kDeviation));
  };
  shape == "normal" ? set_moments(duration.mutable_normal())
                    : set_moments(duration.mutable_lognormal());
  return absl::OkStatus();
}

// A PERT sheet works out a variance, and a deviation of a sixth of the range, from the estimates.
void SettleSpread(StatedTimes& times) {
  const auto root = times.extract(Role::kVariance);
  if (!times.contains(Role::kOptimistic) || !times.contains(Role::kPessimistic)) {
    if (root) times.emplace(Role::kDeviation, root.mapped());
    return;
  }
  const double sixth = (times[Role::kPessimistic] - times[Role::kOptimistic]) / 6;
  const std::optional<double> deviation = FirstOf(times, {Role::kDeviation});
  if (deviation && std::abs(*deviation - sixth) <= 0.05 * sixth) times.erase(Role::kDeviation);
}

}  // namespace

std::optional<double> FirstOf(const StatedTimes& times, std::initializer_list<Role> roles) {
  for (const Role role : roles) {
    if (times.contains(role)) return times.at(role);
  }
  return std::nullopt;
}

absl::StatusOr<v1::Distribution> SpreadOf(StatedTimes times, std::string shape,
                                          const std::string& preferred, const Columns& columns) {
  if (shape == "triangle") shape = "triangular";
  if (shape == "betapert") shape = "pert";
  const auto percentile = [&](Role role) { return columns.Meaning(columns[role]).percentile; };
  Percentiles percentiles{percentile(Role::kOptimistic).value_or(0),
                          percentile(Role::kPessimistic).value_or(1),
                          percentile(Role::kMostLikely).has_value()};
  if (shape == "trigen") {
    if (percentiles == Percentiles()) percentiles = {0.1, 0.9};
    shape = "triangular";
  }
  if (percentiles.high < 1 && !columns.Has(Role::kOptimistic) &&
      times.contains(Role::kPessimistic)) {
    return LognormalThrough(FirstOf(times, {Role::kMostLikely, Role::kDuration}).value_or(0),
                            times[Role::kPessimistic], percentiles.high);
  }
  if (shape.empty()) {
    SettleSpread(times);
    BALLAST_ASSIGN_OR_RETURN(shape, ImpliedShape(times, columns));
    if ((shape == "triangular" && preferred == "pert") ||
        (shape == "normal" && preferred == "lognormal"))
      shape = preferred;
  } else if (times.contains(Role::kVariance)) {
    times.emplace(Role::kDeviation, times[Role::kVariance]);
  }
  v1::Distribution spread;
  if (!shape.empty()) BALLAST_RETURN_IF_ERROR(SetDuration(shape, times, spread));
  return percentiles == Percentiles() ? spread : Widened(spread, percentiles);
}

bool IsShape(const std::string& keyword) {
  return IsOneOf(keyword,
                 " fixed normal lognormal uniform triangular triangle trigen pert betapert ");
}

}  // namespace ballast::tables
