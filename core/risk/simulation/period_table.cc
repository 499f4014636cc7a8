#include "core/risk/simulation/period_table.h"

#include <cmath>
#include <utility>

namespace ballast {

template <typename Real>
PeriodTable<Real>::Keys::Keys(std::vector<Real> values) : values_(std::move(values)) {
  const int count = static_cast<int>(values_.size());
  const Real reach = std::isfinite(last()) ? last() : count > 1 ? values_[count - 2] : 1;
  constexpr int kBucketsForAPeriod = 4;
  last_bucket_ = static_cast<Real>(kBucketsForAPeriod * count);
  scale_ = last_bucket_ / reach;
  // Keys fall into buckets just as values do, so rounding cannot pass one over.
  for (int period = 0; period < count; ++period)
    firsts_.resize(BucketOf(values_[period]) + 1, period);
  firsts_.push_back(count - 1);
}

template <typename Real>
PeriodTable<Real>::PeriodTable(const Calendar& calendar, double horizon, int most_periods)
    : calendar_(&calendar) {
  std::vector<Real> ends;
  std::vector<Real> work_by_ends;
  const int64_t count = std::min<int64_t>(calendar.IndexAtTime(horizon) + 1, most_periods);
  for (int index = 0; index < count; ++index) {
    const Calendar::Period period = calendar.period(index);
    starts_.push_back(static_cast<Real>(period.start));
    work_before_.push_back(static_cast<Real>(period.work_before));
    idle_before_.push_back(static_cast<Real>(period.start - period.work_before));
    ends.push_back(static_cast<Real>(period.end));
    work_by_ends.push_back(static_cast<Real>(period.work_by_end()));
  }
  ends_ = Keys(std::move(ends));
  work_by_ends_ = Keys(std::move(work_by_ends));
}

template class PeriodTable<float>;
template class PeriodTable<double>;

}  // namespace ballast
