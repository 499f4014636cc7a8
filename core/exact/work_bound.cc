#include "core/exact/work_bound.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// Sums of work are rounded, so an excess must be clear of that.
constexpr double kMargin = 1 + 1e-9;

struct Job {
  int activity;
  Ticks release;
  Ticks due;
  double work;  // The time that it takes of the whole resource.
};

// The longest paths from a node to all the others, or the other way round.
class LongestPaths {
 public:
  LongestPaths(const TickModel& model, int anchor, bool towards_anchor, const Deadline& deadline)
      : anchor_(anchor), arcs_(model.arcs) {
    if (towards_anchor) {
      std::ranges::reverse(arcs_);
      for (TickArc& arc : arcs_) std::swap(arc.from, arc.to);
    }
    // Fewer arcs only confine less.
    constexpr int kPushesBetweenPolls = 256;
    DifferenceNetwork network(model.activity_count() + 1);
    for (const TickArc& arc : arcs_) {
      if (!network.Push(arc)) break;
      if (network.arc_count() % kPushesBetweenPolls == 0 && deadline.Expired()) break;
    }
    lengths_ = network.LongestPathsFrom(anchor);
    arcs_.resize(network.arc_count());
  }

  bool reaches(int node) const { return lengths_[node] != DifferenceNetwork::kNoPath; }
  Ticks length(int node) const { return lengths_[node]; }

  // Appends the nodes of one path for each of `jobs`.
  void Trace(std::span<const Job> jobs, std::vector<int>& nodes) const {
    std::vector<int> previous = TreeOfPaths();
    for (const Job& job : jobs) {
      for (int i = job.activity; previous[i] != kNone; i = std::exchange(previous[i], kNone)) {
        nodes.push_back(i);
      }
    }
  }

 private:
  static constexpr int kNone = -1;

  // The node before each on its path. The anchor has itself.
  std::vector<int> TreeOfPaths() const {
    std::vector<std::vector<int>> tight(lengths_.size());
    for (const TickArc& arc : arcs_) {
      if (length(arc.from) + arc.length == length(arc.to)) tight[arc.from].push_back(arc.to);
    }
    std::vector<int> previous(lengths_.size(), kNone);
    previous[anchor_] = anchor_;
    std::vector<int> reached = {anchor_};
    for (size_t next = 0; next < reached.size(); ++next) {
      for (const int node : tight[reached[next]]) {
        if (previous[node] != kNone) continue;
        previous[node] = reached[next];
        reached.push_back(node);
      }
    }
    return previous;
  }

  int anchor_;
  std::vector<TickArc> arcs_;
  std::vector<Ticks> lengths_;
};

// The earliest time by which a growing set of jobs can all be done (Vilim's theta tree).
class CompletionTree {
 public:
  explicit CompletionTree(size_t job_count) : nodes_(2 * std::bit_ceil(job_count)) {}

  // `place` is the job's in order of release.
  void Add(size_t place, const Job& job) {
    size_t k = nodes_.size() / 2 + place;
    nodes_[k] = {job.work, static_cast<double>(job.release) + job.work};
    for (k /= 2; k > 0; k /= 2) {
      const Node& early = nodes_[2 * k];
      const Node& late = nodes_[2 * k + 1];
      nodes_[k] = {early.work + late.work, std::max(early.end + late.work, late.end)};
    }
  }

  double end() const { return nodes_[1].end; }

 private:
  struct Node {
    double work = 0;
    double end = -kInfinity;
  };

  std::vector<Node> nodes_;
};

struct Overflow {
  std::vector<Job> jobs;
  double excess;
};

// The shortest window that closes at `closing` and overflows. `jobs` are in order of release.
std::optional<Overflow> FindOverflowBy(std::span<const Job> jobs, Ticks closing) {
  std::vector<Job> inside;
  double work = 0;
  for (int k = static_cast<int>(jobs.size()) - 1; k >= 0; --k) {
    if (jobs[k].due <= closing) {
      inside.push_back(jobs[k]);
      work += jobs[k].work;
    }
    if (inside.empty() || (k > 0 && jobs[k - 1].release == jobs[k].release)) continue;
    const auto window = static_cast<double>(closing - jobs[k].release);
    if (work > kMargin * window) return Overflow{std::move(inside), work / window - 1};
  }
  return std::nullopt;
}

// The window that closes first, of those that overflow.
std::optional<Overflow> FindOverflow(std::vector<Job> jobs, const Deadline& deadline) {
  std::ranges::sort(jobs, {}, &Job::release);
  std::vector<size_t> by_due(jobs.size());
  std::iota(by_due.begin(), by_due.end(), 0);
  std::ranges::sort(by_due, {}, [&](size_t place) { return jobs[place].due; });

  CompletionTree tree(jobs.size());
  for (size_t k = 0; k < jobs.size(); ++k) {
    const Job& job = jobs[by_due[k]];
    tree.Add(by_due[k], job);
    if (k + 1 < jobs.size() && jobs[by_due[k + 1]].due == job.due) continue;
    if (tree.end() <= static_cast<double>(job.due)) continue;
    // The tree rounds on the scale of the clock, so the proof is a sum of its own.
    if (std::optional<Overflow> overflow = FindOverflowBy(jobs, job.due)) return overflow;
    if (deadline.Expired()) break;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Overbooking> FindOverbooking(const TickModel& model, int anchor,
                                           const Deadline& deadline) {
  const LongestPaths after(model, anchor, /*towards_anchor=*/false, deadline);
  const LongestPaths before(model, anchor, /*towards_anchor=*/true, deadline);
  // For each resource: all its jobs, and then those so large that no two can run together.
  std::vector<std::vector<Job>> loads(2 * model.capacities.size());
  for (const Tenure& tenure : model.tenures) {
    const int i = tenure.activity;  // It keeps its claims for at least its own length.
    if (!after.reaches(i) || !before.reaches(i)) continue;
    const auto length = static_cast<double>(model.lengths[i]);
    for (const auto& [resource, units, release] : tenure.claims) {
      const double share = static_cast<double>(units) / model.capacities[resource];
      Job job{i, after.length(i), model.lengths[i] - before.length(i), length};
      if (share > 0.5) loads[2 * resource + 1].push_back(job);
      job.work *= share;
      loads[2 * resource].push_back(job);
    }
  }

  for (int k = 0; k < std::ssize(loads); ++k) {
    const std::optional<Overflow> overflow = FindOverflow(std::move(loads[k]), deadline);
    if (!overflow) continue;
    Overbooking found{.resource = k / 2, .excess = overflow->excess};
    after.Trace(overflow->jobs, found.nodes);
    before.Trace(overflow->jobs, found.nodes);
    std::ranges::sort(found.nodes);
    found.nodes.erase(std::unique(found.nodes.begin(), found.nodes.end()), found.nodes.end());
    return found;
  }
  return std::nullopt;
}

}  // namespace ballast
