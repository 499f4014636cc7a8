#pragma once

#include <span>
#include <vector>

#include "core/base/infinity.h"
#include "core/model/features.h"
#include "core/model/lag.h"
#include "core/model/problem_data.h"

namespace ballast {

// About a hundred roundings, as a share of the largest time in a sum.
inline constexpr double kRelativeTolerance = 2e-14;

// How close two times may be and still differ. Each figure is larger than the one before it.
struct Tolerance {
  double rounding = 0;  // Times that differ by no more are equal.
  double instant = 0;   // The least time that tells two events apart.
  double lateness = 0;  // A lag or date that is passed by no more is kept.
};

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

// The time after which some work never gets its units again, and the resource that it then lacks.
struct LastChance {
  double time = kInfinity;
  int resource = 0;
};

// That of work with these demands and this nominal duration.
LastChance LastChanceOf(const ProblemData& data, std::span<const Demand> demands, OnBreak on_break,
                        double duration);

// An activity in one of its modes. The range and the spread include its risk events.
struct Option {
  bool is_uncertain() const { return shortest < longest; }
  // The planning duration and so many spreads more, but no longer than is possible.
  double Padded(double spreads) const;

  double nominal;
  // The nominal duration, but at least an instant if it can take time or claims something. A
  // problem is feasible if it has a timetable with these.
  double planning;
  double shortest;
  double longest;  // May be infinite.
  double spread;   // The standard deviation. Positive if it is uncertain.
  int calendar;
  // In order of resource. If it can never take time, only what it has a hold on.
  std::vector<Claim> claims;

  LastChance last_chance;
};

// A problem in numbers, for all its modes at once. Immutable, so threads may share it.
class Model {
 public:
  explicit Model(const ProblemData& data);

  // One for each of the activity's modes, or just one if it has none.
  std::span<const Option> options(int activity) const {
    return {options_.data() + first_option(activity), options_.data() + first_option(activity + 1)};
  }
  // The options of all activities are numbered in a row.
  int first_option(int activity) const { return first_options_[activity]; }

  int option_count() const { return static_cast<int>(options_.size()); }

  // The latest of its options' last chances. The activity's latest finish is no later.
  LastChance last_chance(int activity) const;

  // Every link and date.
  std::span<const Lag> lags() const { return lags_; }
  // The position in `lags()` of a link's minimum.
  int MinLagOf(int link) const { return min_lags_[link]; }
  // The positions in `lags()` of those that leave an activity, and of those that reach it.
  std::span<const int> lags_from(int activity) const { return from_.Of(activity); }
  std::span<const int> lags_into(int activity) const { return into_.Of(activity); }
  bool has_missable_lags() const { return has_missable_lags_; }

  // Whether it has any of `features`.
  bool uses(Features features) const { return (features_ & features) != 0; }
  // Whether any option is uncertain.
  bool has_uncertainty() const { return has_uncertainty_; }

  // In any modes that are feasible, some nominal timetable ends by this time. Positive. With
  // calendars it is only the scale of the times involved.
  double horizon() const { return horizon_; }
  const Tolerance& tolerance() const { return tolerance_; }

 private:
  // The lags by the activity at one of their ends.
  struct Incidence {
    Incidence() = default;
    Incidence(std::span<const Lag> all, Event Lag::*end, int activity_count);
    std::span<const int> Of(int activity) const {
      return {lags.data() + firsts[activity + 1], lags.data() + firsts[activity + 2]};
    }

    std::vector<int> lags;
    std::vector<int> firsts;
  };

  int activity_count() const { return static_cast<int>(first_options_.size()) - 1; }
  void CollectLags(const ProblemData& data);
  void CollectOptions(const ProblemData& data);
  void FindFeatures(const ProblemData& data);
  void MeasureHorizon(const ProblemData& data);
  void MakeRoomForInstants(const ProblemData& data);

  std::vector<Option> options_;
  std::vector<int> first_options_;
  std::vector<Lag> lags_;
  std::vector<int> min_lags_;
  Incidence from_;
  Incidence into_;
  Features features_ = kNoFeatures;
  bool has_missable_lags_ = false;
  bool has_uncertainty_ = false;
  double horizon_ = 0;
  Tolerance tolerance_;
};

}  // namespace ballast
