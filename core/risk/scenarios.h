#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// Sampled durations of every activity, with the problem's correlations and risk events.
// Immutable, so threads may share it.
class Scenarios {
 public:
  // Scenarios are stored and simulated in blocks of this many.
  static constexpr int kBlockSize = 128;

  enum class Sampling {
    kIndependent,  // As a certificate needs.
    kStratified,   // A Latin hypercube, which ranks plans with less noise.
  };

  // The same arguments give the same scenarios.
  Scenarios(const Problem& problem, int block_count, Sampling sampling, uint64_t seed);

  int block_count() const;
  int size() const { return block_count() * kBlockSize; }

  // One activity's durations in one block.
  std::span<const float> durations(int block, int activity) const;
};

}  // namespace ballast
