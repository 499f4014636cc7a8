#pragma once

#include <filesystem>
#include <span>

#include "tests/experiments/benchmark_sets.h"

// The experiments of Fu, Lau, Varakantham and Xiao (JAIR 43, 2012). Each writes one CSV file, with
// a row for each run; report.py sums them up. docs/paper.md discusses the results.

namespace ballast {

struct Setup {
  std::span<const Instance> instances;
  std::filesystem::path output;
  bool full;  // The paper's own sizes, and not a sample.
};

void CountPairs(const Setup& setup);            // Section 7.3
void MeasureInfeasibility(const Setup& setup);  // Section 4.1
void CompareBounds(const Setup& setup);         // Figures 6 and 7
void SampleMakespans(const Setup& setup);       // Figure 8
void CompareVariants(const Setup& setup);       // Figure 9
void CompareOnJobShops(const Setup& setup);     // Table 2
void MeasureTightness(const Setup& setup);      // Every bound, on good plans for job shops.

}  // namespace ballast
