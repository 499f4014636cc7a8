#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/base/infinity.h"
#include "core/search/team/draft.h"
#include "core/search/team/worker.h"

namespace ballast {

// One way to walk from a draft to its neighbours, with the cost by which it judges them.
class Moves {
 public:
  virtual ~Moves() = default;

  // Tries a change, and keeps it by Metropolis's rule. The temperature is a length of time.
  virtual void Step(double temperature) = 0;
  // What the steps minimise, where they are now.
  virtual double energy() const = 0;
  // What that place is worth as a result. It may be infinite in place of anything above `least`.
  virtual double Cost(double /*least*/) { return energy(); }
  // Writes that place to `draft`, which is empty or was written by moves of this kind.
  virtual void Save(Draft& draft) = 0;
};

// Makes moves that begin at a draft. The energies of all that it makes are on one scale.
using MovesMaker = std::function<std::unique_ptr<Moves>(Worker&, const Draft&)>;

template <typename Kind, typename... Arguments>
MovesMaker MakerWith(Arguments... arguments) {
  return [=](Worker& worker, const Draft& draft) {
    return std::make_unique<Kind>(worker, draft, arguments...);
  };
}

// Cools one worker's moves, and keeps the best draft that they visit.
class Annealer {
 public:
  // Begins at the worker's draft. All the arguments outlive it.
  Annealer(Worker& worker, const MovesMaker& make, Tuning::Cooling cooling);

  // `progress` rises from 0 to 1.
  void Step(double progress);
  double energy() const { return moves_->energy(); }

  // Offers the best draft as a plan and makes it the worker's draft, if it is new.
  void Publish();

  // Takes the other's best draft, and after `Resume` goes on from where the other is.
  void Follow(Annealer& other);
  void Resume();

 private:
  void NoteCost();

  Worker& worker_;
  const MovesMaker& make_;
  const Tuning::Cooling cooling_;
  std::unique_ptr<Moves> moves_;
  std::optional<Draft> followed_;
  Draft best_;
  double least_cost_ = kInfinity;
  bool is_published_ = true;
};

}  // namespace ballast
