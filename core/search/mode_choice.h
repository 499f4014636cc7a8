#pragma once

#include <cstdint>
#include <vector>

#include "core/base/random.h"
#include "core/search/traits.h"

namespace ballast {

// A mode for each activity, and what that spends of the consumable resources.
class ModeChoice {
 public:
  // Begins with the modes of `traits`. They, or a copy, must outlive it.
  explicit ModeChoice(const Traits& traits);

  // As `Problem::Modes()`.
  const std::vector<int>& modes() const { return modes_; }
  int mode(int activity) const { return modes_.empty() ? 0 : modes_[activity]; }
  const Contention::Usage& usage(int activity) const {
    return contention_->usages(activity)[mode(activity)];
  }
  // By how much the budgets are passed, each as a share of itself.
  double Overspending() const;

  void Set(int activity, int mode);

  // Any mode but the one that the activity has. It has several.
  int DrawOther(int activity, Random& random) const;

  // Gives the activity another mode, and changes a few others if that is what the budgets need.
  // False if they are still passed then.
  bool Change(int activity, Random& random);

  // Chooses quick modes that share the work out evenly over the resources, or with some `noise`, a
  // time, others. It then anneals on the budgets at this `temperature`, a share of a budget. False
  // if they are still passed then.
  bool ChooseAnew(double noise, double temperature, Random& random);

 private:
  struct Budget {
    int resource;
    int64_t size;
    int64_t left;
  };

  void Balance(double noise, Random& random);
  bool KeepBudgets(int64_t tries, double temperature, int fixed, Random& random);
  void Spend(int activity, int sign);

  const Contention* contention_;
  const Tuning::Modes* tuning_;
  int resource_count_;
  std::vector<int> modes_;
  std::vector<Budget> budgets_;  // In order of resource.
};

}  // namespace ballast
