#include "core/risk/relaxation.h"

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "core/base/infinity.h"
#include "core/risk/rounding.h"
#include "core/risk/sampling/block.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

using Load = Relaxation::Load;
using Use = Relaxation::Use;

// The lags that every plan keeps, in topological order of the forward ones.
std::vector<Lag> KeptLags(const Problem& problem) {
  const bool keeps_all = !problem.has_uncertainty() && !problem.uses(kCalendars);
  std::vector<Lag> lags;
  for (const std::vector<int>& tied :
       FindComponents(problem.activity_count(), StartOrderArcs(problem, {})).members) {
    for (const int i : tied) {
      for (const int k : problem.model().lags_into(i)) {
        if (keeps_all || problem.lags()[k].is_forward()) lags.push_back(problem.lags()[k]);
      }
    }
  }
  return lags;
}

// The least time before each start and after each finish, in `kWidth` scenarios. The loops over
// scenarios write to copies, so that the compiler can see that they are safe to vectorise.
template <int kWidth>
struct Paths {
  using Row = std::array<double, kWidth>;

  explicit Paths(int activity_count)
      : durations(activity_count), heads(activity_count), tails(activity_count) {}

  void Extend(std::span<const Lag> lags) {
    for (const Lag& lag : lags) ExtendHead(lag);
    for (auto lag = lags.rbegin(); lag != lags.rend(); ++lag) ExtendTail(*lag);
  }

  void ExtendHead(const Lag& lag) {
    const int i = lag.from.activity;
    const int j = lag.to.activity;
    const Row& head = i == kOrigin ? kZeros : heads[i];
    const Row& from = DurationIf(lag.from.end == End::kFinish, i);
    const Row& to = DurationIf(lag.to.end == End::kFinish, j);
    Row row;
    for (int s = 0; s < kWidth; ++s) {
      row[s] = std::max(heads[j][s], head[s] + from[s] + lag.gap - to[s]);
    }
    heads[j] = row;
  }

  void ExtendTail(const Lag& lag) {
    const int i = lag.from.activity;
    const int j = lag.to.activity;
    if (i == kOrigin) return;
    const Row& from = DurationIf(lag.from.end == End::kStart, i);
    const Row& to = DurationIf(lag.to.end == End::kStart, j);
    Row row;
    for (int s = 0; s < kWidth; ++s) {
      row[s] = std::max(tails[i][s], tails[j][s] + to[s] + lag.gap - from[s]);
    }
    tails[i] = row;
  }

  const Row& DurationIf(bool counts, int activity) const {
    return counts ? durations[activity] : kZeros;
  }

  Row Makespans(std::span<const Load> loads) const {
    Row makespans{};
    for (size_t i = 0; i < durations.size(); ++i) {
      for (int s = 0; s < kWidth; ++s) {
        makespans[s] = std::max(makespans[s], heads[i][s] + durations[i][s]);
      }
    }
    for (const Load& load : loads) {
      const Row time = TimeFor(load);
      for (int s = 0; s < kWidth; ++s) makespans[s] = std::max(makespans[s], time[s]);
    }
    return makespans;
  }

  Row TimeFor(const Load& load) const {
    Row head = heads[load.front().activity];
    Row tail = tails[load.front().activity];
    Row time{};
    for (const auto [i, share] : load) {
      for (int s = 0; s < kWidth; ++s) {
        head[s] = std::min(head[s], heads[i][s]);
        tail[s] = std::min(tail[s], tails[i][s]);
        time[s] += share * durations[i][s];
      }
    }
    for (int s = 0; s < kWidth; ++s) time[s] += head[s] + tail[s];
    return time;
  }

  static constexpr Row kZeros{};

  std::vector<Row> durations;
  std::vector<Row> heads;
  std::vector<Row> tails;
};

// Lags that are not forward form cycles, so it takes passes until nothing moves.
Paths<1> NominalPaths(const Problem& problem, std::span<const Lag> lags, const Deadline& deadline) {
  Paths<1> paths(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    paths.durations[i] = {problem.nominal_durations()[i]};
  }
  const auto unmoved = [&](Paths<1>::Row before, Paths<1>::Row after) {
    return after[0] <= before[0] + problem.tolerance();
  };
  for (int pass = 0; pass <= problem.activity_count(); ++pass) {
    const Paths<1> before = paths;
    paths.Extend(lags);
    if (std::ranges::equal(before.heads, paths.heads, unmoved) &&
        std::ranges::equal(before.tails, paths.tails, unmoved)) {
      break;
    }
    if (deadline.Expired()) break;
  }
  return paths;
}

// For each resource, all its users; and those that need over half of it, which cannot overlap.
std::vector<Load> WholeLoads(const Problem& problem) {
  std::vector<Load> loads(2 * problem.resource_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const auto& [resource, units, release] : problem.claims(i)) {
      const double share = static_cast<double>(units) / std::max(units, problem.capacity(resource));
      if (problem.capacity(resource) > 1) loads[2 * resource].push_back({i, share});
      if (share > 0.5) loads[2 * resource + 1].push_back({i, 1});
    }
  }
  std::erase_if(loads, [](const Load& load) { return load.size() < 2; });
  return loads;
}

// Drops the activities with the least of `margins`, as many as makes the load's time greatest.
Load Trimmed(Load load, const Paths<1>& paths, const std::vector<Paths<1>::Row>& margins) {
  std::ranges::stable_sort(load, std::greater(),
                           [&](const Use& use) { return margins[use.activity][0]; });
  double head = kInfinity;
  double tail = kInfinity;
  double work = 0;
  std::pair<double, size_t> best;
  for (size_t k = 0; k < load.size(); ++k) {
    const auto [i, share] = load[k];
    head = std::min(head, paths.heads[i][0]);
    tail = std::min(tail, paths.tails[i][0]);
    work += share * paths.durations[i][0];
    best = std::max(best, {head + work + tail, k + 1});
  }
  load.resize(best.second);
  return load;
}

Load BindingPart(const Load& whole, const Paths<1>& paths) {
  Load heads_first = Trimmed(Trimmed(whole, paths, paths.heads), paths, paths.tails);
  Load tails_first = Trimmed(Trimmed(whole, paths, paths.tails), paths, paths.heads);
  return std::move(paths.TimeFor(heads_first) >= paths.TimeFor(tails_first) ? heads_first
                                                                            : tails_first);
}

}  // namespace

Relaxation::Relaxation(const Problem& problem, const Deadline& deadline)
    : problem_(problem), epoch_(EpochOf(problem)), lags_(KeptLags(problem)) {
  const Paths<1> paths = NominalPaths(problem, lags_, deadline);
  for (const Load& whole : WholeLoads(problem)) {
    loads_.push_back(deadline.Expired() ? whole : BindingPart(whole, paths));
  }
  nominal_makespan_ = paths.Makespans(loads_)[0];
}

void Relaxation::Evaluate(std::span<const float> durations, std::vector<float>& makespans) const {
  constexpr int kWidth = 16;  // Few enough for the paths of a large problem to stay in the cache.
  Paths<kWidth> paths(problem_.activity_count());
  for (int first = 0; first < kScenariosInBlock; first += kWidth) {
    for (int i = 0; i < problem_.activity_count(); ++i) {
      std::copy_n(&durations[i * kScenariosInBlock + first], kWidth, paths.durations[i].begin());
      paths.heads[i] = paths.tails[i] = {};
    }
    paths.Extend(lags_);
    for (const double makespan : paths.Makespans(loads_)) {
      makespans.push_back(static_cast<float>(makespan - epoch_));
    }
  }
}

int Relaxation::work() const {
  size_t steps = 2 * (problem_.activity_count() + lags_.size());
  for (const Load& load : loads_) steps += load.size();
  return static_cast<int>(steps);
}

}  // namespace ballast
