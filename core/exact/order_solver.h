#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/exact/difference_network.h"
#include "core/exact/tick_model.h"

namespace ballast {

// Clause learning over statements of the form "tenure t ends before activity j starts". A true
// statement is an arc of a difference network, and a positive cycle refutes the statements on it. A
// false one adds no arc, so it delays nothing. The caller supplies the decisions, and the clauses
// that the resources call for.
class OrderSolver {
 public:
  // Statement k is the literal 2k, and its denial is 2k + 1.
  using Literal = int;

  // Whether a statement is open, and was true when it last had a value; is just open; or has a
  // value.
  enum class Standing : uint8_t { kHeldBefore, kOpen, kDecided };

  // `network` holds the lags of `model`. Both outlive the solver.
  OrderSolver(DifferenceNetwork& network, const TickModel& model);

  // The statement that the tenure `first` ends before the activity `second` starts.
  Literal Before(int first, int second);

  // Unlike `Before`, this spends no memory on a new statement.
  Standing StandingOf(int first, int second) const;

  // Assumes an open literal or, if the network has no room for it, concludes its denial.
  void Decide(Literal literal);

  // Learns from a clause that must hold, but whose literals are all false.
  void Refute(std::span<const Literal> clause);

  // Takes back every decision, and forgets the less useful clauses if there are many.
  void Restart();

  // Whether the clauses have been shown to contradict each other.
  bool failed() const { return failed_; }
  int64_t conflicts() const { return conflicts_; }

  // For each activity, how much it has had to do with recent conflicts.
  std::span<const double> blame() const { return blame_; }

  // For each node, whether it has been on a positive cycle or in a refuted clause. A failure holds
  // for these nodes alone.
  const std::vector<bool>& involved() const { return involved_; }

  // For each node, how many positive cycles have come back to it by a maximum lag.
  std::span<const int64_t> returns() const { return returns_; }

 private:
  using Clause = std::vector<Literal>;
  enum class Value : uint8_t { kOpen, kTrue, kFalse };

  struct Statement {
    int first;
    int second;
    int level = 0;
    Clause reason;  // The false literals that forced its value.
    bool held_last = false;
    bool seen = false;
  };

  struct Level {
    int trail_size;
    int arc_count;
  };

  struct Watch {
    int clause;
    Literal blocker;  // Another of its literals. While that is true, the clause needs no visit.
  };

  Value value(Literal literal) const { return values_[literal]; }
  int level() const { return static_cast<int>(levels_.size()); }
  int LevelOf(Literal literal) const { return statements_[literal / 2].level; }

  // Pushes a literal's arc, if it has one. If that fails, leaves the clause that the cycle proves
  // in `conflict_`, with the literal's denial first.
  bool PushArc(Literal literal);

  void Assign(Literal literal, std::span<const Literal> reason);
  void Backtrack(int target);

  // Draws all consequences, learning from each conflict on the way.
  void Settle();

  // These return false on a conflict, which they leave in `conflict_`.
  bool Propagate();
  bool VisitWatches(Literal falsified);

  // Turns `conflict_` into a clause that forces a literal at an earlier level, and goes there.
  void Learn();
  Clause FirstUniqueImplication();
  void Blame(const Statement& statement);
  void Store(Clause clause);

  DifferenceNetwork& network_;
  std::span<const Tenure> tenures_;
  absl::flat_hash_map<std::pair<int, int>, Literal> literals_;
  std::vector<Statement> statements_;
  std::vector<Value> values_;
  std::vector<Clause> clauses_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<Literal> trail_;
  std::vector<Level> levels_;
  int pushed_ = 0;      // How much of the trail is in the network.
  int propagated_ = 0;  // How much of it the clauses have seen.
  Clause conflict_;
  std::vector<double> blame_;
  double blame_step_ = 1;
  std::vector<bool> involved_;
  std::vector<int64_t> returns_;
  int64_t conflicts_ = 0;
  bool failed_ = false;
};

}  // namespace ballast
