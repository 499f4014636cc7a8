#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/sampling/block.h"
#include "core/risk/sampling/event_effects.h"
#include "core/risk/sampling/event_rows.h"
#include "core/risk/sampling/marginal.h"
#include "core/risk/sampling/pooled_events.h"
#include "core/risk/sampling/sampling_kernels.h"
#include "core/risk/sampling/score_mixes.h"

namespace ballast {

// Draws a problem's durations, with its correlations and risk events, one block after another. The
// same arguments give the same blocks. `problem` must outlive it.
class Sampler {
 public:
  Sampler(const Problem& problem, uint64_t seed, DurationRows rows = DurationRows::kByActivity);

  // The problem that has an activity for each row of durations, with that row's uncertainty.
  const Problem& drawn() const { return problem_; }

  // Goes on with one of many streams of blocks, which are independent of each other and of the one
  // that it began with. What it draws then depends only on the seed and the stream, so copies can
  // share work out.
  void Restart(uint64_t stream);

  // Makes the next `block_count` blocks a Latin hypercube, both one by one and together. Otherwise
  // scenarios are independent.
  void Stratify(int block_count);

  // A block has a row for each activity's duration, risk events included, and then the `EventRows`.
  // The delay of a relative event is a share.
  int values_in_block() const { return layout_.row_count() * kScenariosInBlock; }

  // Writes the next block to `rows`, which is aligned as `Rows` are.
  void Draw(std::span<float> rows);

 private:
  // One with a row of its own.
  struct DrawnEvent {
    const RiskEvent* event;
    int row;
    float threshold;  // It happens if a score passes this.
  };

  void SeedGenerators();
  void DrawBits(sampling::BitsRow& bits);
  void DrawScores(float* row, const RankColumn& ranks = nullptr);
  void SpreadOverStrata(sampling::BitsRow& bits);
  void DrawActivity(int first, int end, float* rows);
  void DrawMixedScores(int activity, float* row);
  void DrawEvent(const DrawnEvent& drawn, float* delays);

  std::shared_ptr<const Problem> every_mode_;  // Only if it is not the stated problem.
  const Problem& problem_;
  const Model& stated_;
  const uint64_t seed_;
  EventRows layout_;
  std::shared_ptr<const std::vector<Marginal>> marginals_;  // One for each row but the pools.
  ScoreMixes mixes_;
  std::vector<DrawnEvent> events_;
  PooledEvents pooled_events_;
  EventEffects effects_;
  bool has_table_;  // Whether some draws have a `RankColumn`.

  Random random_;
  sampling::Generators generators_;
  sampling::BitsRow table_rows_{};  // Where each scenario lies in the table, as a share of 2^32.
  Rows<float> shared_scores_;       // A row for each.

  int stratified_blocks_ = 0;
  int stratified_blocks_left_ = 0;
  Random strata_offsets_;  // Restarts with each block, so that all blocks see the same offsets.
  uint64_t strata_seed_;
};

}  // namespace ballast
