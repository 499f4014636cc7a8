#include "core/risk/sampling/sampler.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <utility>

namespace ballast {
namespace {

// A problem with an activity for each mode, which has that mode's uncertainty and nothing else.
Problem WithEveryMode(const Problem& problem) {
  ProblemData data{.correlations = problem.data().correlations,
                   .risk_events = problem.data().risk_events};
  for (const Activity& activity : problem.data().activities) {
    for (size_t k = 0; k < std::max<size_t>(1, activity.modes.size()); ++k) {
      Activity& row = data.activities.emplace_back();
      row.duration = activity.modes.empty() ? activity.duration : activity.modes[k].duration;
      row.ranks = activity.ranks;
    }
  }
  const auto expand = [&](std::vector<int>& activities) {
    for (const int i : std::exchange(activities, {})) {
      const int end = problem.model().first_option(i + 1);
      for (int row = problem.model().first_option(i); row < end; ++row) activities.push_back(row);
    }
  };
  for (Correlation& group : data.correlations) expand(group.activities);
  for (RiskEvent& event : data.risk_events) expand(event.activities);
  return Problem(std::move(data));
}

}  // namespace

Sampler::Sampler(const Problem& problem, uint64_t seed, DurationRows rows)
    : every_mode_(rows == DurationRows::kByOption && problem.uses(kChoices)
                      ? std::make_shared<const Problem>(WithEveryMode(problem))
                      : nullptr),
      problem_(every_mode_ ? *every_mode_ : problem),
      stated_(problem.model()),
      seed_(seed),
      layout_(problem_),
      mixes_(MixScores(problem_)),
      pooled_events_(problem_, layout_, Random(seed, /*stream=*/1)),
      effects_(problem_, layout_),
      has_table_(
          std::ranges::any_of(problem.data().activities,
                              [](const Activity& activity) { return activity.ranks != nullptr; })),
      random_(seed),
      shared_scores_(mixes_.shared_count * kScenariosInBlock),
      strata_offsets_(seed),
      strata_seed_(random_.Bits()) {
  const ProblemData& data = problem_.data();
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
  for (int i = 0, first = 0; first < problem_.activity_count(); ++i) {
    const int end = every_mode_ ? stated_.first_option(i + 1) : first + 1;
    DrawActivity(std::exchange(first, end), end, rows.data());
  }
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

// Only one of its modes is ever used, so they may share their scores. Two plans that differ in a
// mode then still meet the same luck, and can be compared on far fewer scenarios.
void Sampler::DrawActivity(int first, int end, float* rows) {
  const auto is_fixed = [&](int k) { return problem_.activity(k).duration.is_fixed(); };
  const auto row_of = [&](int k) { return rows + ptrdiff_t{k} * kScenariosInBlock; };
  int drawn = first;
  while (drawn < end && is_fixed(drawn)) ++drawn;
  if (drawn < end) DrawMixedScores(drawn, row_of(drawn));
  for (int k = end - 1; k >= first; --k) {
    if (is_fixed(k)) {
      std::fill_n(row_of(k), kScenariosInBlock,
                  static_cast<float>(problem_.activity(k).duration.nominal()));
      continue;
    }
    if (k != drawn) std::copy_n(row_of(drawn), kScenariosInBlock, row_of(k));
    sampling::ToDurations((*marginals_)[k], row_of(k));
  }
}

void Sampler::DrawMixedScores(int activity, float* row) {
  DrawScores(row, problem_.activity(activity).ranks);
  const ScoreMixes::Mix& mix = mixes_.by_activity[activity];
  float keep = mix.own_weight;
  for (const ScoreMixes::Loading& loading : mix.loadings) {
    sampling::Blend(keep, loading.weight, &shared_scores_[loading.shared_score * kScenariosInBlock],
                    row);
    keep = 1;
  }
}

void Sampler::DrawEvent(const DrawnEvent& drawn, float* delays) {
  DrawScores(delays, drawn.event->ranks);
  sampling::ToDurations((*marginals_)[drawn.row], delays);

  alignas(kRowAlignment) std::array<float, kScenariosInBlock> triggers;
  DrawScores(triggers.data());
  sampling::KeepWhereAbove(triggers.data(), drawn.threshold, delays);
}

}  // namespace ballast
