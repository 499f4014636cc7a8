#pragma once

#include <array>
#include <numeric>
#include <optional>
#include <span>

#include "core/plan/plan.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/simulator.h"
#include "core/search/scoring/loss.h"

namespace ballast {

// Runs plans that dispatch on a few scenarios at a time. Keep one for each thread.
class Trials {
 public:
  // What happened in the present scenarios.
  struct Outcome {
    std::span<const float> makespans() const { return std::span(all_makespans).first(count); }

    // That of the means.
    Score MeanScore(const Loss& loss, double epoch) const {
      const auto mean = [&](const auto& all) {
        return std::reduce(all.begin(), all.begin() + count, 0.0) / count;
      };
      return loss.ScoreOf(epoch + mean(all_makespans), mean(all_tardiness));
    }

    int count = 0;
    std::array<float, kScenariosInBlock> all_makespans;  // From the problem's epoch.
    std::array<float, kScenariosInBlock> all_tardiness;
    MissCount misses;
  };

  // `sampler` draws a row for each option. With none there is one scenario, whose durations are
  // padded by so many spreads.
  Trials(const Problem& problem, const Sampler* sampler, uint64_t stream, double padding = 0)
      : simulator_(problem, DurationRows::kByOption) {
    if (sampler != nullptr) {
      sampler_.emplace(*sampler).Restart(stream);
      block_.resize(sampler->values_in_block());
      return;
    }
    for (int i = 0; i < problem.activity_count(); ++i) {
      for (const Option& option : problem.model().options(i)) {
        block_.resize(block_.size() + kScenariosInBlock,
                      static_cast<float>(option.Padded(padding)));
      }
    }
  }

  bool is_nominal() const { return !sampler_; }

  // Moves on to so many fresh scenarios: a power of two, up to a block.
  void Next(int count) {
    if (!sampler_) return;
    first_ = (first_ + count_ + count - 1) / count * count;
    count_ = count;
    if (first_ < kScenariosInBlock) return;
    sampler_->Draw(block_);
    first_ = 0;
  }

  void Run(const Plan& plan, Outcome& outcome) {
    outcome.count = count_;
    simulator_.Load(plan, count_);
    outcome.misses =
        simulator_.Run(std::span(block_).subspan(sampler_ ? first_ : 0),
                       {std::span(outcome.all_makespans).first(count_), outcome.all_tardiness});
  }

 private:
  std::optional<Sampler> sampler_;
  Simulator simulator_;
  Rows<float> block_;
  int first_ = kScenariosInBlock;
  int count_ = 1;
};

}  // namespace ballast
