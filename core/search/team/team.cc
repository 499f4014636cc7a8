#include "core/search/team/team.h"

#include <chrono>
#include <future>

#include "core/search/tuning.h"

namespace ballast {
namespace {

constexpr std::chrono::milliseconds kReportInterval(100);

}  // namespace

Team::Team(const SearchContext& context) : context_(context) {
  for (int index = 0; index < context.settings().threads; ++index) {
    workers_.emplace_back(context, index);
  }
}

std::optional<StopReason> Team::stop_reason() const {
  if (ReachedGoal(workers_.front())) return StopReason::kProven;
  if (const std::optional<StopReason> reason = StopReasonOf(context_.deadline)) return reason;
  const std::optional<int64_t>& limit = context_.settings().iterations;
  if (limit && steps_each_ >= static_cast<double>(*limit)) return StopReason::kIterationLimit;
  return std::nullopt;
}

bool Team::ReachedGoal(const Worker& worker) const {
  return worker.has_best() && worker.best_score().meets_target &&
         worker.best_score().makespan <= goal_.makespan &&
         worker.best_score().tardiness <= goal_.tardiness;
}

int Team::MeetingCount() const {
  const int activities = context_.traits.problem().activity_count();
  return std::clamp(activities / kTuning.meetings.activities_for_each, 1, kTuning.meetings.most);
}

// In meetings. On a large problem with many lags, deriving rules could take most of a stage.
int Team::PublishingInterval(const Pace& pace, int meetings) const {
  const double share = meetings * workers_.front().offer_seconds() / pace.seconds();
  return 1 +
         static_cast<int>(std::min<double>(meetings, share / kTuning.meetings.publishing_share));
}

void Team::DraftFromBest() {
  ShareBest();
  for (Worker& worker : workers_) worker.DraftFromBest();
}

void Team::Run(const std::function<void(Worker&)>& work) {
  std::vector<std::future<void>> running;
  running.reserve(size());
  for (Worker& worker : workers_) {
    running.push_back(std::async(std::launch::async, work, std::ref(worker)));
  }
  for (std::future<void>& thread : running) {
    while (thread.wait_for(kReportInterval) == std::future_status::timeout) {
      context_.reporter.ReportIterations(iterations_);
    }
    thread.get();
  }
  context_.reporter.ReportIterations(iterations_);
  ShareBest();
}

void Team::ShareBest() {
  for (int index = 1; index < size(); ++index) leader().LearnFrom(workers_[index]);
  for (int index = 1; index < size(); ++index) workers_[index].LearnFrom(leader());
}

}  // namespace ballast
