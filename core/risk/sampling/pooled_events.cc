#include "core/risk/sampling/pooled_events.h"

#include <algorithm>
#include <cmath>

#include "core/base/infinity.h"
#include "core/risk/sampling/block.h"
#include "core/risk/sampling/marginal.h"

namespace ballast {

PooledEvents::PooledEvents(const Problem& problem, const EventRows& layout, Random random)
    : events_(problem.data().risk_events), random_(random) {
  Restart(layout, random);
}

void PooledEvents::Restart(const EventRows& layout, Random random) {
  random_ = random;
  waits_.clear();
  for (const int e : layout.pooled()) waits_.push_back(DrawWait(events_[e]));
}

void PooledEvents::Draw(const EventRows& layout, std::span<float> rows) {
  std::ranges::fill(rows.subspan(layout.first_pool() * kScenariosInBlock), 0);
  for (size_t k = 0; k < waits_.size(); ++k) {
    const RiskEvent& event = events_[layout.pooled()[k]];
    double& wait = waits_[k];
    while (wait < kScenariosInBlock) {
      const float delay = DrawOne(event.delay, random_);
      for (const int i : event.activities) {
        if (const std::optional<int> pool = layout.PoolOf(i, event.is_relative)) {
          rows[*pool * kScenariosInBlock + static_cast<int>(wait)] += delay;
        }
      }
      wait += 1 + DrawWait(event);
    }
    wait -= kScenariosInBlock;
  }
}

// Geometric.
double PooledEvents::DrawWait(const RiskEvent& event) {
  if (event.probability == 0) return kInfinity;
  return std::floor(random_.Exponential() / -std::log1p(-event.probability));
}

}  // namespace ballast
