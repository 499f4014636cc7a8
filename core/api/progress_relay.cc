#include "core/api/progress_relay.h"

#include <algorithm>

#include "google/protobuf/util/time_util.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

constexpr double kSecondsBetweenReports = 0.1;
constexpr size_t kMostImprovements = 128;

v1::Progress::Phase ToMessage(Phase phase) {
  switch (phase) {
    case Phase::kFindingPlan:
      return v1::Progress::PHASE_FINDING_PLAN;
    case Phase::kImproving:
      return v1::Progress::PHASE_IMPROVING;
    case Phase::kExplaining:
      return v1::Progress::PHASE_EXPLAINING;
    case Phase::kCertifying:
      return v1::Progress::PHASE_CERTIFYING;
  }
  return v1::Progress::PHASE_UNSPECIFIED;
}

}  // namespace

void ProgressRelay::Observe(double time, Phase phase, const SearchProgress& progress) {
  const bool is_first_plan = progress.robust_makespan && !latest_.has_robust_makespan();
  const bool is_news = is_first_plan || ToMessage(phase) != latest_.phase();
  latest_.set_phase(ToMessage(phase));
  *latest_.mutable_elapsed() = ToDuration(time);
  latest_.set_iteration_count(std::max(latest_.iteration_count(), progress.iterations));
  if (progress.robust_makespan) latest_.set_robust_makespan(*progress.robust_makespan);
  if (progress.lag_risk) latest_.set_lag_risk(*progress.lag_risk);
  if (progress.tardiness) latest_.set_expected_tardiness(*progress.tardiness);
  if (is_first_plan || progress.improved_plan != nullptr) RecordImprovement();

  if (control_.on_progress && (is_news || time >= last_report_ + kSecondsBetweenReports)) {
    last_report_ = time;
    control_.on_progress(latest_);
  }
}

void ProgressRelay::Summarise(double time, v1::SearchSummary& summary) const {
  *summary.mutable_elapsed() = ToDuration(time);
  summary.mutable_improvements()->Add(improvements_.begin(), improvements_.end());
}

void ProgressRelay::RecordImprovement() {
  if (improvements_.size() == kMostImprovements) {
    // Drop the point whose neighbours are closest in time, which leaves the curve's shape.
    const auto span = [&](size_t i) {
      return improvements_[i + 1].elapsed() - improvements_[i - 1].elapsed();
    };
    size_t dropped = 1;
    for (size_t i = 2; i + 1 < improvements_.size(); ++i) {
      if (span(i) < span(dropped)) dropped = i;
    }
    improvements_.erase(improvements_.begin() + static_cast<std::ptrdiff_t>(dropped));
  }
  improvements_.push_back(latest_);
}

}  // namespace ballast
