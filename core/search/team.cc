#include "core/search/team.h"

#include <chrono>
#include <cmath>
#include <future>

namespace ballast {
namespace {

constexpr std::chrono::milliseconds kReportInterval(100);

}  // namespace

Team::Team(const SearchContext& context) : context_(context) {
  for (int index = 0; index < context.settings.threads; ++index)
    workers_.emplace_back(context, index);
}

std::optional<StopReason> Team::stop_reason() const {
  if (ReachedGoal(workers_.front())) return StopReason::kProven;
  if (context_.deadline.Cancelled()) return StopReason::kCancelled;
  if (context_.deadline.Expired()) return StopReason::kTimeLimit;
  const std::optional<int64_t>& limit = context_.settings.iterations;
  if (limit && steps_each_ >= *limit) return StopReason::kIterationLimit;
  return std::nullopt;
}

bool Team::ReachedGoal(const Worker& worker) const {
  return worker.has_best() && worker.best_score().meets_target &&
         worker.best_score().makespan <= goal_;
}

void Team::Run(const std::function<void(Worker&, int)>& work) {
  std::vector<std::future<void>> running;
  running.reserve(size());
  for (int index = 0; index < size(); ++index) {
    running.push_back(std::async(std::launch::async, work, std::ref(workers_[index]), index));
  }
  for (std::future<void>& thread : running) {
    while (thread.wait_for(kReportInterval) == std::future_status::timeout) {
      context_.reporter.ReportIterations(iterations_);
    }
    thread.get();
  }
  context_.reporter.ReportIterations(iterations_);
  for (int index = 1; index < size(); ++index) leader().LearnFrom(workers_[index]);
  for (int index = 1; index < size(); ++index) workers_[index].LearnFrom(leader());
}

Team::Clock Team::StartClock(Allotment allotment) const {
  double steps = allotment.steps;
  if (const std::optional<int64_t>& limit = context_.settings.iterations) {
    steps = std::min(steps, allotment.share * static_cast<double>(*limit - steps_each_));
  }
  return {std::max(1.0, std::floor(steps)), Now(),
          std::max(1e-9, allotment.share * context_.deadline.SecondsLeft())};
}

}  // namespace ballast
