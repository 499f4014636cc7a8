#include "core/search/team/team.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace ballast {
namespace {

// The stages of a small problem are too short to be worth interrupting often.
constexpr int kActivitiesForAMeeting = 20;
constexpr int kMostMeetings = 24;
constexpr double kPublishingShare = 0.1;  // Of a stage's time.

}  // namespace

Team::Team(const SearchContext& context) : context_(context), pool_(context.settings().threads) {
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
  return std::clamp(activities / kActivitiesForAMeeting, 1, kMostMeetings);
}

// In meetings. On a large problem with many lags, deriving rules could take most of a stage.
int Team::PublishingInterval(const Pace& pace, int meetings) const {
  const double share = meetings * workers_.front().offer_seconds() / pace.seconds();
  return 1 + static_cast<int>(std::min<double>(meetings, share / kPublishingShare));
}

void Team::DraftFromBest() {
  ShareBest();
  for (Worker& worker : workers_) worker.DraftFromBest();
}

void Team::Run(const std::function<void(Worker&)>& work) {
  const auto report = [&] { context_.reporter.ReportIterations(iterations_); };
  pool_.Run([&](int index) { work(workers_[index]); }, report);
  report();
  ShareBest();
}

void Team::Anneal(double steps, Moment end, const MovesMaker& make, Tuning::Cooling cooling) {
  if (stop_reason()) return;
  const Pace pace(steps, now(), end);
  const int meetings = MeetingCount();
  std::vector<std::optional<Annealer>> annealers(size());
  std::vector<int64_t> taken(size());
  for (int meeting = 1; meeting <= meetings && !stop_reason(); ++meeting) {
    const bool publishes = meeting == meetings || meeting % PublishingInterval(pace, meetings) == 0;
    Run([&](Worker& worker) {
      std::optional<Annealer>& own = annealers[worker.index()];
      Annealer& annealer = own ? *own : own.emplace(worker, make, cooling);
      annealer.Resume();
      int64_t step = taken[worker.index()];
      for (; !context_.deadline.Cancelled() && !ReachedGoal(worker); ++step) {
        const double progress = pace.Progress(step);
        if (progress * meetings >= meeting) break;
        annealer.Step(progress);
      }
      iterations_ += step - std::exchange(taken[worker.index()], step);
      if (publishes && !context_.deadline.Cancelled()) annealer.Publish();
    });
    if (meeting == meetings || !pace.IsHurried(std::ranges::max(taken))) continue;
    const auto [best, worst] =
        std::ranges::minmax_element(annealers, {}, [](const auto& one) { return one->energy(); });
    if ((*best)->energy() < (*worst)->energy()) (*worst)->Follow(**best);
  }
  steps_each_ += static_cast<double>(std::ranges::max(taken));
}

void Team::ShareBest() {
  for (int index = 1; index < size(); ++index) leader().LearnFrom(workers_[index]);
  for (int index = 1; index < size(); ++index) workers_[index].LearnFrom(leader());
}

}  // namespace ballast
