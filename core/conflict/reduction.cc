#include "core/conflict/reduction.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

namespace ballast {
namespace {

using Verdict = Feasibility::Verdict;

// One hard question must not use up the budget, so each gets a little at first, then more.
constexpr int64_t kFirstEffort = 2'000;
constexpr int64_t kEffortGrowth = 4;

enum class PartKind : uint8_t { kActivity, kResource, kLink, kLag };

std::vector<int> Members(const Problem& problem, const Subproblem& part, PartKind kind) {
  if (kind == PartKind::kActivity) return part.activities;
  if (kind == PartKind::kLink) return LinksOf(problem, part);
  std::vector<int> members;
  if (kind == PartKind::kResource) {
    for (const Subproblem::Capacity& capacity : part.capacities) {
      members.push_back(capacity.resource);
    }
  } else {
    for (const Subproblem::Gap& gap : part.gaps) members.push_back(gap.lag);
  }
  return members;
}

// `dropped` is in rising order.
Subproblem Without(const Problem& problem, Subproblem part, PartKind kind,
                   std::span<const int> dropped) {
  const auto goes = [&](PartKind its_kind, int index) {
    return its_kind == kind && std::ranges::binary_search(dropped, index);
  };
  std::erase_if(part.activities, [&](int i) { return goes(PartKind::kActivity, i); });
  std::erase_if(part.capacities, [&](Subproblem::Capacity capacity) {
    return goes(PartKind::kResource, capacity.resource);
  });
  std::erase_if(part.gaps, [&](Subproblem::Gap gap) {
    const Lag& lag = problem.lags()[gap.lag];
    return goes(PartKind::kLag, gap.lag) || (!lag.is_date() && goes(PartKind::kLink, lag.source)) ||
           goes(PartKind::kActivity, lag.from.activity) ||
           goes(PartKind::kActivity, lag.to.activity);
  });
  return part;
}

// Deletion in blocks of halving size. What is once found necessary stays so as the rest shrinks.
class Reducer {
 public:
  Reducer(Subproblem part, Prover& prover)
      : problem_(prover.problem()), prover_(prover), part_(std::move(part)) {}

  const Subproblem& part() const { return part_; }

  // Returns whether every part of these kinds that is left is known to be necessary.
  bool Minimize(std::initializer_list<PartKind> kinds) {
    for (int64_t effort = kFirstEffort; !prover_.Exhausted(); effort *= kEffortGrowth) {
      bool settled = true;
      for (const PartKind kind : kinds) settled &= Sweep(kind, effort);
      if (settled) return true;
    }
    return false;
  }

  // Keeps only the activities that a proof needs, for as long as that makes them fewer.
  void Focus() {
    for (size_t before = SIZE_MAX; part_.activities.size() < before;) {
      before = part_.activities.size();
      TryWithout(PartKind::kActivity, {}, Prover::kUnlimited);
    }
  }

  // Drops the lags that are off the cycle, if the last proof was one. This costs no search.
  void KeepCycle() {
    if (cycle_.empty()) return;
    std::erase_if(part_.gaps, [&](Subproblem::Gap gap) {
      return !std::ranges::binary_search(cycle_, gap.lag);
    });
  }

 private:
  std::vector<int> Doubtful(PartKind kind) const {
    std::vector<int> members = Members(problem_, part_, kind);
    std::erase_if(members, [&](int index) { return necessary_.contains({kind, index}); });
    return members;
  }

  bool Sweep(PartKind kind, int64_t effort) {
    std::vector<int> doubtful = Doubtful(kind);
    for (size_t block = doubtful.size(); block > 0 && !doubtful.empty(); block /= 2) {
      for (size_t begin = 0; begin < doubtful.size(); begin += block) {
        if (prover_.Exhausted()) return false;
        const auto dropped =
            std::span(doubtful).subspan(begin, std::min(block, doubtful.size() - begin));
        if (TryWithout(kind, dropped, effort) == Verdict::kFeasible && dropped.size() == 1) {
          necessary_.insert({kind, dropped.front()});
        }
      }
      doubtful = Doubtful(kind);
    }
    return doubtful.empty();
  }

  Verdict TryWithout(PartKind kind, std::span<const int> dropped, int64_t effort) {
    Subproblem rest = Without(problem_, part_, kind, dropped);
    const TimetableResult result = prover_.Decide(rest, effort);
    if (result.feasibility.verdict == Verdict::kInfeasible) {
      std::vector<int> bystanders;
      std::ranges::set_difference(rest.activities, result.culprits, std::back_inserter(bystanders));
      part_ = Without(problem_, std::move(rest), PartKind::kActivity, bystanders);
      cycle_ = result.cycle;
      if (!cycle_.empty()) part_.capacities.clear();
    }
    return result.feasibility.verdict;
  }

  const Problem& problem_;
  Prover& prover_;
  Subproblem part_;
  std::vector<int> cycle_;  // The lags of the last proof, if it was a cycle.
  std::set<std::pair<PartKind, int>> necessary_;
};

}  // namespace

Reduction Reduce(Subproblem part, Prover& prover) {
  std::ranges::sort(part.activities);
  Reducer reducer(std::move(part), prover);
  reducer.Focus();
  Reduction reduction;
  reduction.minimal = reducer.Minimize({PartKind::kActivity, PartKind::kResource, PartKind::kLink});
  reduction.conflict = reducer.part();
  reducer.KeepCycle();
  reducer.Minimize({PartKind::kLag});
  reduction.essence = reducer.part();
  return reduction;
}

std::vector<int> LinksOf(const Problem& problem, const Subproblem& part) {
  std::vector<int> links;
  for (const Subproblem::Gap& gap : part.gaps) {
    const Lag& lag = problem.lags()[gap.lag];
    if (!lag.is_date() && (links.empty() || links.back() != lag.source)) {
      links.push_back(lag.source);
    }
  }
  return links;
}

}  // namespace ballast
