#include "core/exact/order_solver.h"

#include <algorithm>
#include <cassert>
#include <functional>

namespace ballast {
namespace {

constexpr double kBlameGrowth = 1.05;
constexpr double kBlameCeiling = 1e100;
constexpr int kMostClauses = 20'000;

constexpr OrderSolver::Literal Not(OrderSolver::Literal literal) { return literal ^ 1; }
constexpr bool IsDenial(OrderSolver::Literal literal) { return literal % 2 == 1; }

// Arcs of lags have labels from -1 up; those of literals lie below. The map is its own inverse.
constexpr int Relabel(int label_or_literal) { return -2 - label_or_literal; }

}  // namespace

OrderSolver::OrderSolver(DifferenceNetwork& network, const TickModel& model)
    : network_(network),
      tenures_(model.tenures),
      blame_(model.activity_count()),
      involved_(network.earliest().size()),
      returns_(network.earliest().size()) {}

OrderSolver::Literal OrderSolver::Before(int first, int second) {
  const auto [entry, is_new] = literals_.try_emplace({first, second}, std::ssize(values_));
  if (is_new) {
    statements_.push_back({.first = first, .second = second});
    values_.resize(values_.size() + 2, Value::kOpen);
    watches_.resize(values_.size());
  }
  return entry->second;
}

OrderSolver::Standing OrderSolver::StandingOf(int first, int second) const {
  const auto entry = literals_.find(std::pair(first, second));
  if (entry == literals_.end()) return Standing::kOpen;
  if (value(entry->second) != Value::kOpen) return Standing::kDecided;
  return statements_[entry->second / 2].held_last ? Standing::kHeldBefore : Standing::kOpen;
}

void OrderSolver::Decide(Literal literal) {
  assert(value(literal) == Value::kOpen);
  const Level next{static_cast<int>(trail_.size()), network_.arc_count()};
  if (PushArc(literal)) {
    levels_.push_back(next);
    Assign(literal, {});
    ++pushed_;
  } else {
    // Jumping back to where the cycle first closed would undo much unrelated work.
    Assign(Not(literal), std::span(conflict_).subspan(1));
  }
  Settle();
}

void OrderSolver::Refute(std::span<const Literal> clause) {
  conflict_.assign(clause.begin(), clause.end());
  for (const Literal literal : clause) {
    const Tenure& tenure = tenures_[statements_[literal / 2].first];
    involved_[tenure.activity] = involved_[tenure.releaser] = true;
  }
  Clause kept = conflict_;
  Learn();
  if (failed_) return;
  // Kept only if it has two literals to watch; the caller will come across it again otherwise.
  const auto watchable = std::partition(
      kept.begin(), kept.end(), [&](Literal literal) { return value(literal) != Value::kFalse; });
  if (watchable - kept.begin() >= 2) Store(std::move(kept));
  Settle();
}

void OrderSolver::Restart() {
  Backtrack(0);
  if (std::ssize(clauses_) < kMostClauses) return;
  std::vector<Clause> clauses = std::exchange(clauses_, {});
  std::ranges::stable_sort(clauses, {}, &Clause::size);
  clauses.resize(clauses.size() / 2);
  for (std::vector<Watch>& watches : watches_) watches.clear();
  for (Clause& clause : clauses) Store(std::move(clause));
}

bool OrderSolver::PushArc(Literal literal) {
  if (IsDenial(literal)) return true;
  const Tenure& first = tenures_[statements_[literal / 2].first];
  const int second = statements_[literal / 2].second;
  if (network_.Push({first.releaser, second, first.reach, Relabel(literal)})) return true;
  conflict_.clear();
  for (const TickArc& step : network_.cycle()) {
    involved_[step.from] = true;
    if (step.length < 0) ++returns_[step.to];
    if (Relabel(step.label) >= 0) conflict_.push_back(Not(Relabel(step.label)));
  }
  return false;
}

void OrderSolver::Assign(Literal literal, std::span<const Literal> reason) {
  Statement& statement = statements_[literal / 2];
  statement.level = level();
  statement.reason.assign(reason.begin(), reason.end());
  statement.held_last = !IsDenial(literal);
  values_[literal] = Value::kTrue;
  values_[Not(literal)] = Value::kFalse;
  trail_.push_back(literal);
}

void OrderSolver::Backtrack(int target) {
  if (target >= level()) return;
  const Level kept = levels_[target];
  for (; std::ssize(trail_) > kept.trail_size; trail_.pop_back()) {
    values_[trail_.back()] = values_[Not(trail_.back())] = Value::kOpen;
  }
  network_.Truncate(kept.arc_count);
  pushed_ = propagated_ = kept.trail_size;
  levels_.resize(target);
}

void OrderSolver::Settle() {
  while (!failed_ && !Propagate()) Learn();
}

bool OrderSolver::Propagate() {
  while (propagated_ < std::ssize(trail_)) {
    if (!VisitWatches(Not(trail_[propagated_++]))) return false;
  }
  while (pushed_ < std::ssize(trail_)) {
    if (!PushArc(trail_[pushed_++])) return false;
  }
  return true;
}

bool OrderSolver::VisitWatches(Literal falsified) {
  std::vector<Watch>& watches = watches_[falsified];
  for (int k = static_cast<int>(watches.size()) - 1; k >= 0; --k) {
    Watch& watch = watches[k];
    if (value(watch.blocker) == Value::kTrue) continue;
    Clause& clause = clauses_[watch.clause];
    if (clause[0] == falsified) std::swap(clause[0], clause[1]);
    watch.blocker = clause[0];
    if (value(clause[0]) == Value::kTrue) continue;
    const auto other = std::find_if(clause.begin() + 2, clause.end(), [&](Literal literal) {
      return value(literal) != Value::kFalse;
    });
    if (other != clause.end()) {
      std::swap(clause[1], *other);
      watches_[clause[1]].push_back(watch);
      watch = watches.back();
      watches.pop_back();
    } else if (value(clause[0]) == Value::kOpen) {
      Assign(clause[0], std::span(clause).subspan(1));
    } else {
      conflict_ = clause;
      return false;
    }
  }
  return true;
}

void OrderSolver::Learn() {
  ++conflicts_;
  if (std::ranges::all_of(conflict_, [&](Literal literal) { return LevelOf(literal) == 0; })) {
    failed_ = true;
    return;
  }
  Clause learnt = FirstUniqueImplication();
  std::ranges::sort(learnt, std::greater(), [&](Literal literal) { return LevelOf(literal); });
  Backtrack(learnt.size() > 1 ? LevelOf(learnt[1]) : 0);
  Assign(learnt[0], std::span(learnt).subspan(1));
  if (learnt.size() > 1) Store(std::move(learnt));

  blame_step_ *= kBlameGrowth;
  if (blame_step_ > kBlameCeiling) {
    for (double& blame : blame_) blame /= blame_step_;
    blame_step_ = 1;
  }
}

OrderSolver::Clause OrderSolver::FirstUniqueImplication() {
  // A clause from the caller may have been false since before the last decisions.
  int top = 0;
  for (const Literal literal : conflict_) top = std::max(top, LevelOf(literal));

  Clause earlier;
  int unresolved = 0;
  const auto add = [&](std::span<const Literal> literals) {
    for (const Literal literal : literals) {
      Statement& statement = statements_[literal / 2];
      if (statement.level == 0 || std::exchange(statement.seen, true)) continue;
      Blame(statement);
      if (statement.level == top) {
        ++unresolved;
      } else {
        earlier.push_back(literal);
      }
    }
  };
  add(conflict_);
  auto pivot = trail_.rbegin();
  for (;; ++pivot) {
    Statement& statement = statements_[*pivot / 2];
    if (!std::exchange(statement.seen, false)) continue;
    if (--unresolved == 0) break;
    add(statement.reason);
  }

  Clause learnt = {Not(*pivot)};
  const auto is_covered = [&](Literal literal) {
    return statements_[literal / 2].seen || LevelOf(literal) == 0;
  };
  for (const Literal literal : earlier) {
    const bool is_decision = trail_[levels_[LevelOf(literal) - 1].trail_size] == Not(literal);
    if (is_decision || !std::ranges::all_of(statements_[literal / 2].reason, is_covered)) {
      learnt.push_back(literal);
    }
  }
  for (const Literal literal : earlier) statements_[literal / 2].seen = false;
  return learnt;
}

void OrderSolver::Blame(const Statement& statement) {
  blame_[tenures_[statement.first].activity] += blame_step_;
  blame_[statement.second] += blame_step_;
}

void OrderSolver::Store(Clause clause) {
  const int index = static_cast<int>(clauses_.size());
  watches_[clause[0]].push_back({index, clause[1]});
  watches_[clause[1]].push_back({index, clause[0]});
  clauses_.push_back(std::move(clause));
}

}  // namespace ballast
