#include "tests/support/controllability.h"

#include <algorithm>
#include <limits>
#include <optional>

#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();
using Matrix = std::vector<std::vector<double>>;

// The labelled distance graph: an entry [x][y] says that time(y) - time(x) is at most that.
class LabelledGraph {
 public:
  LabelledGraph(const Problem& problem, std::span<const Edge> edges)
      : problem_(problem),
        size_(2 * problem.activity_count() + 1),
        ordinary_(size_, std::vector<double>(size_, kUnbounded)),
        waits_(problem.activity_count(), std::vector<double>(size_, kUnbounded)) {
    for (int i = 0; i < problem.activity_count(); ++i) {
      Require({}, StartOf(i), 0);
      Require(StartOf(i), FinishOf(i), problem.shortest_duration(i));
      Require(FinishOf(i), StartOf(i), -problem.longest_duration(i));
      waits_[i][Node(FinishOf(i))] = -problem.longest_duration(i);
    }
    for (const Lag& lag : problem.lags()) Require(lag.from, lag.to, lag.gap);
    for (const Edge edge : edges) Require(FinishOf(edge.predecessor), StartOf(edge.successor), 0);
  }

  bool IsControllable() {
    for (changed_ = true; changed_;) {
      if (!HoldsAtLongestDurations()) return false;
      changed_ = false;
      for (int via = 0; via < size_; ++via) Relax(ordinary_, via, &changed_);
      for (int i = 0; i < problem_.activity_count(); ++i) Reduce(i);
    }
    return true;
  }

 private:
  int Node(Event event) const {
    if (event.activity == kOrigin) return size_ - 1;
    return 2 * event.activity + (event.end == End::kFinish ? 1 : 0);
  }

  void Require(Event from, Event to, double gap) { Tighten(ordinary_[Node(to)][Node(from)], -gap); }

  void Tighten(double& entry, double value) {
    changed_ |= value < entry;
    entry = std::min(entry, value);
  }

  static void Relax(Matrix& matrix, int via, bool* changed) {
    for (std::vector<double>& row : matrix) {
      for (size_t y = 0; y < row.size(); ++y) {
        if (changed != nullptr) *changed |= row[via] + matrix[via][y] < row[y];
        row[y] = std::min(row[y], row[via] + matrix[via][y]);
      }
    }
  }

  void Reduce(int activity) {
    const int start = Node(StartOf(activity));
    const int finish = Node(FinishOf(activity));
    const double shortest = problem_.shortest_duration(activity);
    std::vector<double>& waits = waits_[activity];
    for (int x = 0; x < size_; ++x) {
      for (int y = 0; y < size_; ++y) Tighten(waits[x], ordinary_[x][y] + waits[y]);  // Upper case.
      if (waits[x] >= -shortest) Tighten(ordinary_[x][start], waits[x]);  // Label removal.
      if (x != finish && ordinary_[finish][x] < 0) {                      // Lower case.
        Tighten(ordinary_[start][x], shortest + ordinary_[finish][x]);
      }
    }
    for (int other = 0; other < problem_.activity_count(); ++other) {
      if (other != activity && waits_[other][finish] < 0) {  // Cross case.
        Tighten(waits_[other][start], shortest + waits_[other][finish]);
      }
    }
  }

  bool HoldsAtLongestDurations() const {
    Matrix all = ordinary_;
    for (int i = 0; i < problem_.activity_count(); ++i) {
      for (int x = 0; x < size_; ++x) all[x][2 * i] = std::min(all[x][2 * i], waits_[i][x]);
    }
    for (int via = 0; via < size_; ++via) Relax(all, via, nullptr);
    for (int x = 0; x < size_; ++x) {
      if (all[x][x] < 0) return false;
    }
    return true;
  }

  const Problem& problem_;
  int size_;
  Matrix ordinary_;
  Matrix waits_;  // [i][x]: the upper-case edge from x to the start of activity i.
  bool changed_ = false;
};

}  // namespace

ProblemData RandomBoundedProblem(int activities, Random& random) {
  ProblemBuilder builder;
  builder.AddResource(2);
  for (int i = 0; i < activities; ++i) {
    const double shortest = random.Below(5);
    builder.AddActivity(Uniform{shortest, shortest + random.Below(4)}, {{0, random.Below(3)}});
    Activity& activity = builder.data().activities.back();
    if (random.Chance(0.15)) activity.earliest_start = random.Below(8);
    if (random.Chance(0.1)) activity.latest_start = random.Between(4, 16);
    if (random.Chance(0.1)) activity.latest_finish = random.Between(8, 24);
  }
  const auto any_end = [&](int i) { return random.Chance(0.5) ? StartOf(i) : FinishOf(i); };
  for (int links = random.Between(1, activities); links > 0; --links) {
    const int first = random.Below(activities);
    const Event from = any_end(first);
    const Event to = any_end((first + random.Between(1, activities - 1)) % activities);
    const int least = random.Chance(0.4) ? 0 : random.Between(-6, 3);
    std::optional<double> most;
    if (random.Chance(0.7)) most = least + (random.Chance(0.2) ? 0 : random.Below(12));
    builder.AddLink(from, to, least, most);
  }
  return builder.data();
}

bool IsControllable(const Problem& problem, std::span<const Edge> edges) {
  return LabelledGraph(problem, edges).IsControllable();
}

std::vector<std::vector<double>> CornersAndInside(const Problem& problem, Random& random) {
  const int count = problem.activity_count();
  std::vector<std::vector<double>> points;
  for (int corner = 0; corner < 1 << count; ++corner) {
    std::vector<double> at_corner;
    std::vector<double> inside;
    for (int i = 0; i < count; ++i) {
      const double shortest = problem.shortest_duration(i);
      const double longest = problem.longest_duration(i);
      at_corner.push_back((corner >> i) % 2 == 0 ? shortest : longest);
      inside.push_back(random.Uniform(shortest, longest));
    }
    points.push_back(at_corner);
    points.push_back(inside);
  }
  return points;
}

std::vector<Lag> MissedLags(const Problem& problem, std::span<const StartRule> rules,
                            std::span<const double> durations) {
  const std::vector<double> starts = Execute(problem, rules, durations).starts;
  const auto time = [&](Event event) {
    if (event.activity == kOrigin) return 0.0;
    return starts[event.activity] + (event.end == End::kFinish ? durations[event.activity] : 0);
  };
  std::vector<Lag> missed;
  for (const Lag& lag : problem.lags()) {
    if (time(lag.to) < time(lag.from) + lag.gap - 1e-9) missed.push_back(lag);
  }
  return missed;
}

}  // namespace ballast
