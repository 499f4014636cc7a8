#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "ballast/v1/problem.pb.h"

namespace ballast {

// The seconds in one of the units that a problem with dates may have, such as "hours".
std::optional<double> SecondsInUnit(std::string_view unit);

// Turns a problem's times into local dates and back. Every day has 24 hours.
class Clock {
 public:
  Clock(absl::CivilSecond start, double unit_seconds)
      : start_(start), unit_seconds_(unit_seconds) {}

  // The date of time 0.
  absl::CivilSecond start() const { return start_; }
  double unit_seconds() const { return unit_seconds_; }

  double TimeOf(absl::CivilSecond date) const {
    return static_cast<double>(date - start_) / unit_seconds_;
  }

  // To the nearest second.
  absl::CivilSecond DateOf(double time) const;

 private:
  absl::CivilSecond start_;
  double unit_seconds_;
};

// Nothing if the problem has no `start_date`. Fails if that, or its `time_unit`, is not as
// problem.proto says.
absl::StatusOr<std::optional<Clock>> ClockOf(const v1::Problem& problem);

// Reads "2027-03-01", "2027-03-01T07:00" or "2027-03-01T07:00:30", and no other spelling.
std::optional<absl::CivilSecond> ParseIsoDate(std::string_view text);

// Turns times on one problem's clock into those on another's.
struct Rebasing {
  double operator()(double time) const { return offset + scale * time; }

  double offset = 0;
  double scale = 1;
};

// The two fields of a problem, a result or a baseline that give its clock.
struct StatedClock {
  std::string start_date;
  std::string time_unit;
};

// Fails with INVALID_ARGUMENT if the two have nothing in common.
absl::StatusOr<Rebasing> RebasingBetween(const StatedClock& before, const StatedClock& after);

}  // namespace ballast
