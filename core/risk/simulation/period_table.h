#pragma once

#include <algorithm>
#include <vector>

#include "core/model/calendar.h"

namespace ballast {

// A calendar's first periods, in the flat form that the vector kernel reads. Immutable.
template <typename Real>
class PeriodTable {
 public:
  // A rising figure for each period, with an index to find a period by it.
  class Keys {
   public:
    Keys() = default;
    explicit Keys(std::vector<Real> values);

    const Real* data() const { return values_.data(); }
    Real last() const { return values_.back(); }

    // Close limits on the first period whose key is at least `value`, which is at most `last()`.
    // The exact one would take a loop, whose length the processor cannot predict.
    int LowerLimit(Real value) const { return firsts_[BucketOf(value)]; }
    int UpperLimit(Real value) const { return firsts_[BucketOf(value) + 1]; }

   private:
    int BucketOf(Real value) const {
      return static_cast<int>(std::min(std::max<Real>(value * scale_, 0), last_bucket_));
    }

    std::vector<Real> values_;
    std::vector<int> firsts_;  // For each of some equal ranges of values, and one more.
    Real scale_ = 0;
    Real last_bucket_ = 0;
  };

  // Lists the periods up to `horizon`, but no more than `most_periods`. `calendar` must outlive it.
  PeriodTable(const Calendar& calendar, double horizon, int most_periods);

  const Calendar& calendar() const { return *calendar_; }

  const Keys& ends() const { return ends_; }
  const Keys& work_by_ends() const { return work_by_ends_; }

  const Real* starts() const { return starts_.data(); }
  const Real* work_before() const { return work_before_.data(); }
  const Real* idle_before() const { return idle_before_.data(); }

 private:
  const Calendar* calendar_;
  Keys ends_;
  Keys work_by_ends_;
  std::vector<Real> starts_;
  std::vector<Real> work_before_;
  std::vector<Real> idle_before_;
};

}  // namespace ballast
