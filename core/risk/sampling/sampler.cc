#include "core/risk/sampling/sampler.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

namespace ballast {

Sampler::Sampler(const Problem& problem, uint64_t seed)
    : problem_(problem),
      seed_(seed),
      layout_(problem),
      mixes_(MixScores(problem)),
      pooled_events_(problem, layout_, Random(seed, /*stream=*/1)),
      effects_(problem, layout_),
      has_table_(
          std::ranges::any_of(problem.data().activities,
                              [](const Activity& activity) { return activity.ranks != nullptr; })),
      random_(seed),
      shared_scores_(mixes_.shared_count * kScenariosInBlock),
      strata_offsets_(seed),
      strata_seed_(random_.Bits()) {
  const ProblemData& data = problem.data();
  std::vector<Marginal> marginals;
  for (const Activity& activity : data.activities) {
    marginals.push_back(MarginalOf(activity.duration));
  }
  for (int e = 0; e < std::ssize(data.risk_events); ++e) {
    const std::optional<int> row = layout_.RowOf(e);
    if (!row) continue;
    const RiskEvent& event = data.risk_events[e];
    marginals.push_back(MarginalOf(event.delay));
    events_.push_back({&event, *row, static_cast<float>(ScorePassedWith(event.probability))});
  }
  marginals_ = std::make_shared<const std::vector<Marginal>>(std::move(marginals));
  SeedGenerators();
}

void Sampler::Restart(uint64_t stream) {
  random_ = Random(seed_, stream + 2);  // The constructor has used two.
  pooled_events_.Restart(layout_, Random(random_.Bits()));
  SeedGenerators();
}

void Sampler::SeedGenerators() {
  for (sampling::BitsRow& row : generators_) {
    for (uint32_t& word : row) word = static_cast<uint32_t>(random_.Bits());
  }
}

void Sampler::Stratify(int block_count) {
  stratified_blocks_ = stratified_blocks_left_ = block_count;
}

void Sampler::Draw(std::span<float> rows) {
  assert(std::ssize(rows) == values_in_block());
  strata_offsets_ = Random(strata_seed_);
  if (has_table_) DrawBits(table_rows_);
  for (size_t at = 0; at < shared_scores_.size(); at += kScenariosInBlock) {
    DrawScores(&shared_scores_[at]);
  }
  for (int i = 0; i < problem_.activity_count(); ++i) DrawActivity(i, &rows[i * kScenariosInBlock]);
  if (!events_.empty()) {
    for (const DrawnEvent& drawn : events_) DrawEvent(drawn, &rows[drawn.row * kScenariosInBlock]);
    pooled_events_.Draw(layout_, rows);
    for (int i = 0; i < problem_.activity_count(); ++i) effects_.Add(i, rows);
  }
  if (stratified_blocks_left_ > 0) --stratified_blocks_left_;
}

void Sampler::DrawBits(sampling::BitsRow& bits) {
  sampling::NextBits(generators_, bits);
  if (stratified_blocks_left_ > 0) SpreadOverStrata(bits);
}

// With `ranks`, the table chooses the slice of the distribution, and the bits a place within it.
void Sampler::DrawScores(float* row, const RankColumn& ranks) {
  sampling::BitsRow bits;
  DrawBits(bits);
  if (ranks != nullptr && has_table_) {
    const int row_bits = std::countr_zero(ranks->size());
    for (int s = 0; s < kScenariosInBlock; ++s) {
      const auto rank = static_cast<uint32_t>((*ranks)[table_rows_[s] >> (32 - row_bits)]);
      bits[s] = rank << (32 - row_bits) | bits[s] >> row_bits;
    }
  }
  sampling::ToScores(bits, row);
}

// A block takes one value from each of as many strata as it has scenarios. Each stratum is cut into
// a slice for every block, and the blocks take the slices in turn from a random offset.
void Sampler::SpreadOverStrata(sampling::BitsRow& bits) {
  constexpr uint32_t kStratumWidth = (uint64_t{1} << 32) / kScenariosInBlock;
  const uint32_t slice_width = kStratumWidth / stratified_blocks_;
  for (int stratum = 0; stratum < kScenariosInBlock; ++stratum) {
    int slice = strata_offsets_.Below(stratified_blocks_) - stratified_blocks_left_;
    if (slice < 0) slice += stratified_blocks_;
    const auto within = static_cast<uint32_t>((uint64_t{bits[stratum]} * slice_width) >> 32);
    bits[stratum] = stratum * kStratumWidth + slice * slice_width + within;
  }
  random_.Shuffle(bits);
}

void Sampler::DrawActivity(int activity, float* row) {
  const Distribution& duration = problem_.activity(activity).duration;
  if (duration.is_fixed()) {
    std::fill_n(row, kScenariosInBlock, static_cast<float>(duration.nominal()));
    return;
  }
  DrawScores(row, problem_.activity(activity).ranks);
  const ScoreMixes::Mix& mix = mixes_.by_activity[activity];
  float keep = mix.own_weight;
  for (const ScoreMixes::Loading& loading : mix.loadings) {
    sampling::Blend(keep, loading.weight, &shared_scores_[loading.shared_score * kScenariosInBlock],
                    row);
    keep = 1;
  }
  sampling::ToDurations((*marginals_)[activity], row);
}

void Sampler::DrawEvent(const DrawnEvent& drawn, float* delays) {
  DrawScores(delays, drawn.event->ranks);
  sampling::ToDurations((*marginals_)[drawn.row], delays);

  alignas(kRowAlignment) std::array<float, kScenariosInBlock> triggers;
  DrawScores(triggers.data());
  sampling::KeepWhereAbove(triggers.data(), drawn.threshold, delays);
}

}  // namespace ballast
