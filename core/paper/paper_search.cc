#include "core/paper/paper_search.h"

#include <atomic>
#include <chrono>
#include <cmath>
#include <future>
#include <mutex>
#include <stop_token>
#include <utility>
#include <vector>

#include "core/exact/subproblem.h"
#include "core/paper/local_search.h"
#include "core/paper/precedence.h"

namespace ballast {
namespace {

using paper::Fitness;
using paper::Precedence;
using paper::RobustLocalSearch;

constexpr std::chrono::milliseconds kCancelPollPeriod(10);
constexpr int kPollsPerReport = 10;

// The best plan of all threads. Ties go to the lower thread, so that timing cannot change the plan.
// Thread-safe.
class Incumbent {
 public:
  explicit Incumbent(const SearchListener& listener) : listener_(listener) {}

  void CountIteration() { iterations_.fetch_add(1, std::memory_order_relaxed); }

  void Offer(const Plan& plan, Fitness fitness, int thread) {
    const std::scoped_lock lock(mutex_);
    if (plan_ && rank_ <= std::pair(fitness, thread)) return;
    plan_ = plan;
    rank_ = {fitness, thread};
    Notify(&*plan_);
  }

  void Report() {
    const std::scoped_lock lock(mutex_);
    Notify(nullptr);
  }

  SearchResult TakeResult() {
    const std::scoped_lock lock(mutex_);
    return {.plan = std::move(plan_), .iterations = iterations_};
  }

 private:
  void Notify(const Plan* improved) const {
    SearchProgress progress{.iterations = iterations_, .improved_plan = improved};
    if (plan_ && std::isfinite(rank_.first.robust_makespan)) {
      progress.robust_makespan = rank_.first.robust_makespan;
    }
    if (listener_) listener_(progress);
  }

  const SearchListener& listener_;
  std::atomic<int64_t> iterations_ = 0;
  std::mutex mutex_;
  std::optional<Plan> plan_;
  std::pair<Fitness, int> rank_;
};

}  // namespace

SearchResult SearchAsInPaper(const Problem& problem, const SearchSettings& settings,
                             const PaperSettings& paper, const Deadline& deadline,
                             const SearchListener& listener) {
  const Precedence stated(problem);
  Incumbent incumbent(listener);

  // The threads stop on a cancel, and also when one of them proves that there is no plan.
  std::stop_source stop;
  const Deadline shared(deadline.SecondsLeft(), stop.get_token());
  const auto search = [&](int thread) {
    const RobustLocalSearch::Listener relay{
        [&] { incumbent.CountIteration(); },
        [&](const Plan& plan, Fitness fitness) { incumbent.Offer(plan, fitness, thread); }};
    const bool may_be_feasible =
        RobustLocalSearch(problem, stated, settings, paper, thread, shared, relay).Run();
    if (!may_be_feasible) stop.request_stop();
    return may_be_feasible;
  };
  std::vector<std::future<bool>> threads(settings.threads);
  for (int t = 0; t < settings.threads; ++t) threads[t] = std::async(std::launch::async, search, t);

  bool infeasible = false;
  int polls = 0;
  for (std::future<bool>& thread : threads) {
    do {
      if (deadline.Cancelled()) stop.request_stop();
      if (++polls % kPollsPerReport == 0) incumbent.Report();
    } while (thread.wait_for(kCancelPollPeriod) == std::future_status::timeout);
    infeasible |= !thread.get();
  }

  SearchResult result = incumbent.TakeResult();
  if (infeasible) {
    result.infeasible_activities = AllActivities(problem);
    result.stop_reason = StopReason::kProven;
  } else {
    result.stop_reason = StopReasonOf(deadline).value_or(StopReason::kIterationLimit);
  }
  return result;
}

}  // namespace ballast
