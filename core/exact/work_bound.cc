#include "core/exact/work_bound.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "core/base/infinity.h"
#include "core/exact/packing.h"

namespace ballast {
namespace {

// For all windows of all resources: about a hundredth of a second.
constexpr int64_t kPackingEffort = 2'000'000;

struct Job {
  int activity;
  Ticks release;
  Ticks due;
  Ticks length;
  int units;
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
  std::optional<double> excess;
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
    if (work > kWorkMargin * window) return Overflow{std::move(inside), work / window - 1};
  }
  return std::nullopt;
}

// The window that closes first, of those that overflow. `jobs` are in order of release.
std::optional<Overflow> FindOverflow(std::span<const Job> jobs, const Deadline& deadline) {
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

// The jobs so large that no two can run together, each taking the whole resource.
std::vector<Job> InTurns(std::vector<Job> jobs, int capacity) {
  std::erase_if(jobs, [&](const Job& job) { return job.units <= capacity / 2; });
  for (Job& job : jobs) job.work = static_cast<double>(job.length);
  return jobs;
}

// The shortest window that closes at `closing` and cannot take its jobs whole, with the resource
// seen as `lanes` of `width` units each. `jobs` are in order of release.
std::optional<Overflow> FindMisfitBy(std::span<const Job> jobs, Ticks closing, int lanes, int width,
                                     int64_t& effort) {
  effort -= std::ssize(jobs);
  std::vector<Job> inside;
  std::map<Ticks, int64_t, std::greater<>> counts;  // By length.
  double work = 0;
  for (int k = static_cast<int>(jobs.size()) - 1; k >= 0 && effort > 0; --k) {
    const Job& job = jobs[k];
    if (const int pieces = job.units / width; pieces > 0 && job.due <= closing) {
      inside.push_back(job);
      counts[job.length] += pieces;
      work += static_cast<double>(job.length) * pieces;
    }
    if (inside.empty() || (k > 0 && jobs[k - 1].release == job.release)) continue;
    // Giving each piece to the idlest lane passes the average by less than the longest piece.
    const Ticks window = closing - inside.back().release;
    if (work / lanes <= static_cast<double>(window - counts.begin()->first)) continue;
    std::vector<Batch> batches;
    batches.reserve(counts.size());
    for (const auto& [length, count] : counts) batches.push_back({length, count});
    if (!MayPack(batches, lanes, window, effort)) return Overflow{.jobs = std::move(inside)};
  }
  return std::nullopt;
}

// Jobs that run together have no more whole lanes between them than the resource has, for any width
// of lane. So each could keep to lanes of its own.
std::optional<Overflow> FindMisfit(std::span<const Job> jobs, int capacity, int64_t& effort) {
  std::set<int> widths = {1};
  std::set<Ticks> closings;
  for (const Job& job : jobs) {
    widths.insert(job.units);
    closings.insert(job.due);
  }
  for (const int width : widths) {
    const int lanes = capacity / width;
    for (const Ticks closing : closings) {
      if (lanes < 2 || effort <= 0) return std::nullopt;
      if (auto misfit = FindMisfitBy(jobs, closing, lanes, width, effort)) return misfit;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Overbooking> FindOverbooking(const TickModel& model, int anchor,
                                           const Deadline& deadline) {
  const LongestPaths after(model, anchor, /*towards_anchor=*/false, deadline);
  const LongestPaths before(model, anchor, /*towards_anchor=*/true, deadline);
  std::vector<std::vector<Job>> loads(model.capacities.size());
  for (const Tenure& tenure : model.tenures) {
    const int i = tenure.activity;
    if (!after.reaches(i) || !before.reaches(i)) continue;
    const Ticks length = model.lengths[i];  // It keeps its claims for at least so long.
    for (const auto& [resource, units, release] : tenure.claims) {
      const double share = static_cast<double>(units) / model.capacities[resource];
      loads[resource].push_back({i, after.length(i), length - before.length(i), length, units,
                                 share * static_cast<double>(length)});
    }
  }

  int64_t effort = kPackingEffort;
  for (int r = 0; r < std::ssize(loads); ++r) {
    std::vector<Job>& jobs = loads[r];
    std::ranges::sort(jobs, {}, &Job::release);
    std::optional<Overflow> overflow = FindOverflow(jobs, deadline);
    if (!overflow) overflow = FindOverflow(InTurns(jobs, model.capacities[r]), deadline);
    if (!overflow && !deadline.Expired()) overflow = FindMisfit(jobs, model.capacities[r], effort);
    if (!overflow) continue;
    Overbooking found{.resource = r, .excess = overflow->excess};
    after.Trace(overflow->jobs, found.nodes);
    before.Trace(overflow->jobs, found.nodes);
    std::ranges::sort(found.nodes);
    found.nodes.erase(std::unique(found.nodes.begin(), found.nodes.end()), found.nodes.end());
    return found;
  }
  return std::nullopt;
}

}  // namespace ballast
