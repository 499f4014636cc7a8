#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/model/model.h"
#include "core/model/problem_data.h"
#include "core/model/timing.h"

namespace ballast {

// A valid problem with each activity in one of its modes: what the user said, and the `Model` of
// it, which all copies share. Input is checked in core/api before it gets here. Threads may share
// one whose modes nobody changes.
class Problem {
 public:
  explicit Problem(ProblemData data);

  const ProblemData& data() const { return data_; }
  const Activity& activity(int index) const { return data_.activities[index]; }
  int activity_count() const { return static_cast<int>(data_.activities.size()); }
  int resource_count() const { return static_cast<int>(data_.resources.size()); }
  int capacity(int resource) const { return data_.resources[resource].capacity; }
  bool varies(int resource) const { return data_.resources[resource].availability.varies(); }

  // The time that `resource` needs from `first`, which may be kOrigin, to its next user.
  double Changeover(int resource, int first, int second) const;

  // What is the same in all modes. `Model` describes each.
  const Model& model() const { return *model_; }
  std::span<const Lag> lags() const { return model_->lags(); }
  bool has_missable_lags() const { return model_->has_missable_lags(); }
  bool can_miss() const { return has_missable_lags() || uses(kOverruns); }
  int MinLagOf(int link) const { return model_->MinLagOf(link); }
  bool uses(Features features) const { return model_->uses(features); }
  double horizon() const { return model_->horizon(); }
  double tolerance() const { return model_->tolerance().rounding; }
  double instant() const { return model_->tolerance().instant; }

  // Each activity's position among its modes. Empty if none has any.
  const std::vector<int>& Modes() const { return modes_; }
  int mode(int activity) const { return modes_.empty() ? 0 : modes_[activity]; }
  // Its cost does not depend on the size of the problem.
  void SetMode(int activity, int mode);
  // `modes` are as `Modes()`, or empty to change nothing.
  void SetModes(std::span<const int> modes);

  // A copy in other modes.
  Problem InModes(std::span<const int> modes) const;

  // If `lag` is the latest finish that an activity has since its units leave: of which resource.
  std::optional<int> LeavingResource(const Lag& lag) const;

  // The rest is about the present modes. `Option` describes each figure.
  const Option& option(int activity) const { return *options_[activity]; }
  std::span<const Claim> claims(int activity) const { return option(activity).claims; }
  std::span<const double> nominal_durations() const { return nominal_durations_; }
  std::span<const double> planning_durations() const { return planning_durations_; }
  double shortest_duration(int activity) const { return option(activity).shortest; }
  double longest_duration(int activity) const { return option(activity).longest; }
  double spread(int activity) const { return option(activity).spread; }
  bool can_take_time(int activity) const { return longest_duration(activity) > 0; }
  bool is_uncertain(int activity) const { return option(activity).is_uncertain(); }
  bool has_uncertainty() const { return uncertain_count_ > 0; }
  const Timing& timing() const { return timing_; }

 private:
  void TakeOption(int activity);

  ProblemData data_;
  std::shared_ptr<const Model> model_;
  Timing timing_;
  std::vector<int> modes_;
  std::vector<const Option*> options_;
  std::vector<double> nominal_durations_;
  std::vector<double> planning_durations_;
  int uncertain_count_ = 0;
};

}  // namespace ballast
