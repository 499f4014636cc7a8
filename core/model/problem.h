#pragma once

#include <span>
#include <vector>

#include "core/model/features.h"
#include "core/model/lag.h"
#include "core/model/problem_data.h"
#include "core/model/timing.h"

namespace ballast {

// About a hundred roundings, as a share of the largest time in a sum.
inline constexpr double kRelativeTolerance = 2e-14;

// Units of a renewable resource that an activity takes at its start, and keeps until `release`: its
// own finish, or the end of a hold.
struct Claim {
  int resource;
  int units;
  Event release;
};

// The claim on `resource` among `claims`, or null.
const Claim* FindClaim(std::span<const Claim> claims, int resource);

// What an activity claims if it has these demands. It may be in any of its modes.
std::vector<Claim> ClaimsOf(const ProblemData& data, int activity, std::span<const Demand> demands,
                            bool can_take_time);

// A valid problem, with the views of it that the algorithms share. Immutable, so threads may share
// it. Input is checked in core/api before it gets here.
//
// Each activity is in one of its modes, and every figure here is about that choice alone.
class Problem {
 public:
  explicit Problem(ProblemData data);

  const ProblemData& data() const { return data_; }
  const Activity& activity(int index) const { return data_.activities[index]; }
  int activity_count() const { return static_cast<int>(data_.activities.size()); }
  int resource_count() const { return static_cast<int>(data_.resources.size()); }
  int capacity(int resource) const { return data_.resources[resource].capacity; }

  // Every link and date.
  std::span<const Lag> lags() const { return lags_; }
  bool has_missable_lags() const { return has_missable_lags_; }

  // The position in `lags()` of a link's minimum.
  int MinLagOf(int link) const { return min_lags_[link]; }

  // Whether it has any of `features`.
  bool uses(Features features) const { return (features_ & features) != 0; }

  const Timing& timing() const { return timing_; }

  // In order of resource. One that can never take time claims only what it has a hold on.
  std::span<const Claim> claims(int activity) const { return claims_[activity]; }

  // The time that `resource` needs from `first`, which may be kOrigin, to its next user.
  double Changeover(int resource, int first, int second) const;

  // Each activity's position among its modes. Empty if none has any.
  std::vector<int> Modes() const;

  // The same problem with other modes.
  Problem InModes(std::span<const int> modes) const;

  std::span<const double> nominal_durations() const { return nominal_durations_; }

  // The nominal durations, except that an activity that can take time or claims something lasts at
  // least an `instant()`. A problem is feasible if it has a timetable with these.
  std::span<const double> planning_durations() const { return planning_durations_; }

  // The range of an activity's duration, risk events included. The longest may be infinite.
  double shortest_duration(int activity) const { return shortest_durations_[activity]; }
  double longest_duration(int activity) const { return longest_durations_[activity]; }

  // The standard deviation of an activity's duration, risk events included. Positive if uncertain.
  double spread(int activity) const { return spreads_[activity]; }

  bool can_take_time(int activity) const { return longest_duration(activity) > 0; }

  // Whether a duration can differ from its nominal value.
  bool is_uncertain(int activity) const {
    return shortest_duration(activity) < longest_duration(activity);
  }
  bool has_uncertainty() const { return has_uncertainty_; }

  // A feasible problem has a nominal timetable that ends by this time. Positive. With calendars it
  // is only the scale of the times involved.
  double horizon() const { return horizon_; }

  // Times that differ by no more than this are equal: it absorbs the rounding of doubles.
  double tolerance() const { return tolerance_; }

  // The least time that tells two events apart: a few times the tolerance.
  double instant() const { return kTolerancesInAnInstant * tolerance_; }

 private:
  static constexpr double kTolerancesInAnInstant = 16;

  void CollectLags();
  void FindFeatures();
  void MeasureDurations();
  void MeasureHorizon();
  void MakeRoomForInstants();

  ProblemData data_;
  Timing timing_;
  Features features_ = kNoFeatures;
  std::vector<Lag> lags_;
  std::vector<int> min_lags_;
  std::vector<std::vector<Claim>> claims_;
  std::vector<double> nominal_durations_;
  std::vector<double> planning_durations_;
  std::vector<double> shortest_durations_;
  std::vector<double> longest_durations_;
  std::vector<double> spreads_;
  bool has_missable_lags_ = false;
  bool has_uncertainty_ = false;
  double horizon_ = 0;
  double tolerance_ = 0;
};

}  // namespace ballast
