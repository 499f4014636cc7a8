#include "core/search/stages/window_annealer.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/exact/subproblem.h"
#include "core/search/stages/cooling.h"
#include "core/temporal/temporal_network.h"

namespace ballast {
namespace {

constexpr Tuning::Windows kWindowing = kTuning.windows;

}  // namespace

WindowAnnealer::WindowAnnealer(Worker& worker)
    : worker_(worker),
      traits_(worker.draft().traits),
      durations_(worker.draft().durations),
      scheduler_(*traits_, /*with_dates=*/true, worker.context().deadline),
      trial_(durations_.size()),
      current_{.makespan = kInfinity},
      best_(current_),
      by_start_(AllActivities(traits_->problem())),
      keys_(durations_.size()) {
  std::vector<Edge> edges;
  EdgesOf(traits_->problem(), worker.draft().flow, edges);
  if (TemporalNetwork network(traits_->problem()); network.Reset(durations_, edges)) {
    std::ranges::copy(network.starts(), trial_.begin());
    AcceptTrialWithin(kInfinity);
  }
  scheduler_.SetDurations(by_start_, durations_);
  if (scheduler_.Construct(by_start_, worker.random(), trial_)) AcceptTrialWithin(energy());
}

void WindowAnnealer::Step(double progress) {
  if (current_.starts.empty()) return;
  Random& random = worker_.random();
  const int count = std::ssize(by_start_);
  const Window disturbed = DrawWindow();
  // Only a pass over everything lets work move far.
  const bool is_whole = ++steps_ <= kWindowing.first_whole_steps ||
                        random.Chance(kWindowing.whole_share * disturbed.size / count);
  if (!Reschedule(is_whole ? Window{0, count} : disturbed, disturbed)) return;
  const double temperature = traits_->typical_duration() * Cooled(kWindowing.cooling, progress);
  AcceptTrialWithin(current_.makespan + temperature * random.Exponential());
}

WindowAnnealer::Window WindowAnnealer::DrawWindow() {
  Random& random = worker_.random();
  const int count = std::ssize(by_start_);
  const int size = std::min(count, random.Between(kWindowing.least_size, kWindowing.most_size));
  return {std::clamp(random.Below(count + size) - size, 0, count - size), size};
}

// Makes the trial. False if the scheduler finds no way.
bool WindowAnnealer::Reschedule(Window window, Window disturbed) {
  Random& random = worker_.random();
  const std::span<const int> all = by_start_;
  const std::span<const int> before = all.first(window.first);
  const std::span<const int> inside = all.subspan(window.first, window.size);
  const std::span<const int> after = all.subspan(window.first + window.size);
  const double scale = traits_->typical_duration();
  const double margin = kWindowing.margin * scale;
  trial_ = current_.starts;

  double end = 0;
  for (const int i : inside) {
    end = std::max(end, trial_[i] + durations_[i]);
    keys_[i] = trial_[i] + durations_[i] + 1e-3 * scale * random.Unit();  // Breaks ties.
  }
  const double noise = kWindowing.most_noise * scale * random.Unit();
  for (const int i : all.subspan(disturbed.first, disturbed.size))
    keys_[i] += noise * (random.Unit() - random.Unit());
  list_.assign(inside.begin(), inside.end());
  std::ranges::sort(list_, std::greater(), [&](int i) { return keys_[i]; });
  if (!scheduler_.Schedule({SerialScheduler::kBackward, list_, after, end + margin}, trial_))
    return false;

  const double floor = std::max(0.0, current_.starts[inside.front()] - margin);
  std::ranges::reverse(list_);
  std::ranges::sort(list_, {}, [&](int i) { return trial_[i]; });
  if (!scheduler_.Schedule({SerialScheduler::kForward, list_, before, floor}, trial_)) return false;
  if (after.empty()) return true;

  const std::optional<double> shift =
      scheduler_.Shift(after, std::max(-2 * margin, floor - trial_[after.front()]), trial_);
  if (!shift) return false;
  for (const int i : after) trial_[i] += *shift;
  return true;
}

void WindowAnnealer::AcceptTrialWithin(double limit) {
  double makespan = 0;
  for (size_t i = 0; i < trial_.size(); ++i)
    makespan = std::max(makespan, trial_[i] + durations_[i]);
  if (makespan > limit) return;
  current_.starts = trial_;
  current_.makespan = makespan;
  std::ranges::sort(by_start_, {}, [&](int i) { return trial_[i]; });
  if (makespan < best_.makespan - traits_->problem().tolerance()) {
    best_ = current_;
    unpublished_ = true;
  }
}

void WindowAnnealer::ContinueFrom(const WindowAnnealer& other) {
  traits_ = other.traits_;
  durations_ = other.durations_;
  scheduler_ = other.scheduler_;
  current_ = other.current_;
  best_ = other.best_;
  by_start_ = other.by_start_;
  unpublished_ = other.unpublished_;
  worker_.draft() = other.worker_.draft();
}

void WindowAnnealer::Publish() {
  if (!std::exchange(unpublished_, false)) return;
  Flow flow = worker_.Chain(traits_, {best_.starts, durations_});
  if (worker_.Offer(traits_, flow)) worker_.draft() = {traits_, std::move(flow), durations_};
}

}  // namespace ballast
