#include "core/replan/overruns.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "core/base/log_sum.h"

namespace ballast {
namespace {

// A delay is taken to be no longer than the one that it passes with this chance.
constexpr double kFarthestTail = 1e-18;

// As in `Distribution::RemainingAfter`.
constexpr double kLeastSurvival = 1e-200;

// Half of the draws favour long delays, so that unlikely causes of an overrun are found too. In
// those, an event happens at least this often, and the chance of a longer delay is raised to this
// power.
constexpr double kFavouredChance = 0.5;
constexpr double kTailPower = 4;

// Draws that differ by less than this many standard deviations count as the longer one.
constexpr double kResolution = 0.005;

// What the events of one draw do to an activity's own duration.
struct Effect {
  void Add(const RiskEvent& event, double delay) { (event.is_relative ? factor : sum) += delay; }

  double On(double own) const { return own * factor + sum; }
  double OwnPartOf(double whole) const { return (whole - sum) / factor; }

  double factor = 1;
  double sum = 0;
};

Effect GreatestEffect(const Overrun& overrun, std::span<const RiskEvent> all_events) {
  Effect effect;
  for (const int e : overrun.events) {
    effect.Add(all_events[e], all_events[e].delay.PassedWith(kFarthestTail));
  }
  return effect;
}

double ChanceOf(const Overrun& overrun, Effect effect) {
  const double chance = overrun.own->Above(effect.OwnPartOf(overrun.spent)).probability;
  return chance < kLeastSurvival ? 0 : chance;
}

// The middles of `count` equal parts of (0, 1), in random order.
std::vector<double> ShuffledStrata(int count, Random& random) {
  std::vector<double> strata(count);
  for (int k = 0; k < count; ++k) strata[k] = (k + 0.5) / count;
  random.Shuffle(strata);
  return strata;
}

JointDraws::Column ColumnOf(const std::vector<double>& draws) {
  std::vector<int> rows(draws.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](int row) { return draws[row]; });
  const double mean = std::accumulate(draws.begin(), draws.end(), 0.0) / std::ssize(draws);
  double squares = 0;
  for (const double draw : draws) squares += (draw - mean) * (draw - mean);
  const double resolution = kResolution * std::sqrt(squares / std::ssize(draws));

  std::vector<int> ranks(draws.size());
  Discrete shape;
  double step_start = 0;
  for (int rank = 0; rank < std::ssize(rows); ++rank) {
    const double draw = draws[rows[rank]];
    ranks[rows[rank]] = rank;
    if (rank == 0 || draw > step_start + resolution) {
      step_start = draw;
      shape.values.push_back(0);
      shape.weights.push_back(0);
    }
    shape.values.back() = draw;
    ++shape.weights.back();
  }
  return {Distribution(std::move(shape)), std::make_shared<std::vector<int>>(std::move(ranks))};
}

// Weighted draws of the delays of some events.
class EventDraws {
 public:
  EventDraws(std::span<const int> events, std::span<const RiskEvent> all_events, int count,
             Random& random)
      : events_(events), all_events_(all_events), log_weights_(count) {
    // So far the weights hold how much likelier each draw is among the favoured than in truth.
    for (const int e : events) delays_.push_back(Draw(all_events[e], random));
    for (double& log_weight : log_weights_) log_weight = -LogSum(0, log_weight);
  }

  const std::vector<double>& delays(size_t position) const { return delays_[position]; }

  Effect EffectOn(const Overrun& overrun, int row) const {
    Effect effect;
    for (const int e : overrun.events) {
      const auto position = std::ranges::lower_bound(events_, e) - events_.begin();
      effect.Add(all_events_[e], delays_[position][row]);
    }
    return effect;
  }

  void Observe(const Overrun& overrun) {
    for (int row = 0; row < std::ssize(log_weights_); ++row) {
      log_weights_[row] += std::log(ChanceOf(overrun, EffectOn(overrun, row)));
    }
  }

  // Replaces the draws by as many of equal weight, and returns how many they are worth.
  double Resample(Random& random) {
    const double heaviest = std::ranges::max(log_weights_);
    std::vector<double> totals;
    double total = 0;
    double squares = 0;
    for (const double log_weight : log_weights_) {
      const double weight = std::exp(log_weight - heaviest);
      totals.push_back(total += weight);
      squares += weight * weight;
    }
    std::vector<size_t> rows;
    for (const double share : ShuffledStrata(std::ssize(totals), random)) {
      rows.push_back(std::ranges::lower_bound(totals, share * total) - totals.begin());
    }
    for (std::vector<double>& delays : delays_) {
      const std::vector<double> weighted = delays;
      std::ranges::transform(rows, delays.begin(), [&](size_t row) { return weighted[row]; });
    }
    std::ranges::fill(log_weights_, 0);
    return total * total / squares;
  }

 private:
  // The first half is favoured, and its first draw is the longest, which explains any overrun.
  std::vector<double> Draw(const RiskEvent& event, Random& random) {
    const int half = static_cast<int>(log_weights_.size() / 2);
    const double favoured_chance = std::max(event.probability, kFavouredChance);
    const double power = event.delay.is_fixed() ? 1 : kTailPower;
    std::vector<double> tails;  // The chance of a longer delay. Above 1 if there is none.
    for (const double share : ShuffledStrata(half, random)) {
      tails.push_back(std::max(kFarthestTail, std::pow(share / favoured_chance, power)));
    }
    for (const double share : ShuffledStrata(half, random)) {
      tails.push_back(share / event.probability);
    }
    tails.front() = kFarthestTail;

    std::vector<double> delays(tails.size());
    for (size_t row = 0; row < tails.size(); ++row) {
      if (tails[row] > 1) {
        log_weights_[row] += std::log((1 - favoured_chance) / (1 - event.probability));
        continue;
      }
      delays[row] = event.delay.PassedWith(tails[row]);
      log_weights_[row] += std::log(favoured_chance / event.probability / power) +
                           (1 / power - 1) * std::log(tails[row]);
    }
    return delays;
  }

  std::span<const int> events_;
  std::span<const RiskEvent> all_events_;
  std::vector<std::vector<double>> delays_;  // By event and row.
  std::vector<double> log_weights_;
};

}  // namespace

bool Overrun::IsPossible(std::span<const RiskEvent> all_events) const {
  const double least = GreatestEffect(*this, all_events).OwnPartOf(spent);
  return least < 0 || own->RemainingAfter(least).has_value();
}

bool Overrun::HasTimeLeft(std::span<const RiskEvent> all_events) const {
  return ChanceOf(*this, GreatestEffect(*this, all_events)) > 0;
}

JointDraws DrawGiven(std::span<const Overrun> overruns, std::span<const int> events,
                     std::span<const RiskEvent> all_events, int count, Random& random) {
  EventDraws draws(events, all_events, count, random);
  for (const Overrun& overrun : overruns) draws.Observe(overrun);
  JointDraws joint{.effective_count = draws.Resample(random)};
  for (size_t k = 0; k < events.size(); ++k) joint.delays.push_back(ColumnOf(draws.delays(k)));
  for (const Overrun& overrun : overruns) {
    const std::vector<double> shares = ShuffledStrata(count, random);
    std::vector<double> remaining(count);
    for (int row = 0; row < count; ++row) {
      const Effect effect = draws.EffectOn(overrun, row);
      const double own = overrun.own->PassedWith(shares[row] * ChanceOf(overrun, effect));
      remaining[row] = std::max(0.0, effect.On(own) - overrun.spent);
    }
    joint.remaining.push_back(ColumnOf(remaining));
  }
  return joint;
}

}  // namespace ballast
