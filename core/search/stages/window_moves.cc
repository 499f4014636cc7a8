#include "core/search/stages/window_moves.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/exact/subproblem.h"
#include "core/temporal/temporal_network.h"

namespace ballast {

WindowMoves::WindowMoves(Worker& worker, const Draft& draft)
    : random_(worker.random()),
      traits_(worker.In(draft.modes).traits()),
      tuning_(traits_.tuning().windows),
      durations_(draft.durations),
      scheduler_(traits_, /*with_dates=*/true, worker.context().deadline),
      trial_(draft.starts),
      by_start_(AllActivities(traits_.problem())),
      keys_(durations_.size()) {
  scheduler_.SetDurations(by_start_, durations_);
  if (!trial_.empty()) {
    steps_ = tuning_.first_whole_steps;
    AcceptTrialWithin(kInfinity);
    return;
  }
  trial_.resize(durations_.size());
  std::vector<Edge> edges;
  EdgesOf(traits_.problem(), draft.flow, edges);
  if (TemporalNetwork network(traits_.problem()); network.Reset(durations_, edges)) {
    std::ranges::copy(network.starts(), trial_.begin());
    AcceptTrialWithin(kInfinity);
  }
  if (scheduler_.Construct(by_start_, random_, trial_)) AcceptTrialWithin(makespan_);
}

void WindowMoves::Step(double temperature) {
  if (starts_.empty()) return;
  const int count = std::ssize(by_start_);
  const Window disturbed = DrawWindow();
  // Only a pass over everything lets work move far.
  const bool is_whole = ++steps_ <= tuning_.first_whole_steps ||
                        random_.Chance(tuning_.whole_share * disturbed.size / count);
  if (!Reschedule(is_whole ? Window{0, count} : disturbed, disturbed)) return;
  AcceptTrialWithin(makespan_ + temperature * random_.Exponential());
}

WindowMoves::Window WindowMoves::DrawWindow() {
  const int count = std::ssize(by_start_);
  const int size = std::min(count, random_.Between(tuning_.least_size, tuning_.most_size));
  return {std::clamp(random_.Below(count + size) - size, 0, count - size), size};
}

// Makes the trial. False if the scheduler finds no way.
bool WindowMoves::Reschedule(Window window, Window disturbed) {
  const std::span<const int> all = by_start_;
  const std::span<const int> before = all.first(window.first);
  const std::span<const int> inside = all.subspan(window.first, window.size);
  const std::span<const int> after = all.subspan(window.first + window.size);
  const double scale = traits_.typical_duration();
  const double margin = tuning_.margin * scale;
  trial_ = starts_;

  double end = 0;
  for (const int i : inside) {
    end = std::max(end, trial_[i] + durations_[i]);
    keys_[i] = trial_[i] + durations_[i] + 1e-3 * scale * random_.Unit();  // Breaks ties.
  }
  const double noise = tuning_.most_noise * scale * random_.Unit();
  for (const int i : all.subspan(disturbed.first, disturbed.size))
    keys_[i] += noise * (random_.Unit() - random_.Unit());
  list_.assign(inside.begin(), inside.end());
  std::ranges::sort(list_, std::greater(), [&](int i) { return keys_[i]; });
  if (!scheduler_.Schedule({SerialScheduler::kBackward, list_, after, end + margin}, trial_))
    return false;

  const double floor = std::max(0.0, starts_[inside.front()] - margin);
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

void WindowMoves::AcceptTrialWithin(double limit) {
  double makespan = 0;
  for (size_t i = 0; i < trial_.size(); ++i)
    makespan = std::max(makespan, trial_[i] + durations_[i]);
  if (makespan > limit) return;
  starts_ = trial_;
  makespan_ = makespan;
  std::ranges::sort(by_start_, {}, [&](int i) { return trial_[i]; });
}

void WindowMoves::Save(Draft& draft) {
  draft = {.modes = traits_.problem().Modes(), .durations = durations_, .starts = starts_};
}

}  // namespace ballast
