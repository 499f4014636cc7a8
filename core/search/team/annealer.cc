#include "core/search/team/annealer.h"

#include <utility>

namespace ballast {

Annealer::Annealer(Worker& worker, const MovesMaker& make, Tuning::Cooling cooling)
    : worker_(worker), make_(make), cooling_(cooling), moves_(make(worker, worker.draft())) {}

void Annealer::Step(double progress) {
  moves_->Step(worker_.context().traits.typical_duration() * cooling_.At(progress));
  NoteCost();
}

void Annealer::NoteCost() {
  const double cost = moves_->Cost(least_cost_);
  if (!(cost < least_cost_ - worker_.context().traits.problem().tolerance())) return;
  least_cost_ = cost;
  moves_->Save(best_);
  is_published_ = false;
}

void Annealer::Publish() {
  NoteCost();
  if (!std::exchange(is_published_, true)) worker_.Adopt(best_);
}

void Annealer::Follow(Annealer& other) {
  other.moves_->Save(followed_.emplace());
  best_ = other.best_;
  least_cost_ = other.least_cost_;
  is_published_ = other.is_published_;
  worker_.draft() = other.worker_.draft();
}

void Annealer::Resume() {
  if (followed_) moves_ = make_(worker_, *followed_);
  followed_.reset();
}

}  // namespace ballast
