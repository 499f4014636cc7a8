#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/search/flow/flow_sweeper.h"
#include "core/search/flow/neighbourhood.h"
#include "core/search/scoring/score.h"
#include "core/search/team/worker.h"

namespace ballast {

// Anneals on what the caller asked for: the simulated objective, under the lag-risk target. A step
// changes the flow, a mode or the covers, derives the rules and simulates them, and drops a change
// at the first of those stages that shows it to be too bad. It alone sees every feature as it is.
class PlanAnnealer {
 public:
  // Begins with the worker's draft. `heat` in (0, 1] is how much of it may be lost. If it
  // `breaks_ties`, it minimises the other objective, and keeps the first as good as the draft's.
  PlanAnnealer(Worker& worker, double heat, bool breaks_ties);

  void Step(double progress);
  double energy() const { return current_.energy; }
  void ContinueFrom(const PlanAnnealer& other);

  // Every plan is considered as soon as it is scored, so nothing is left to do.
  void Publish() {}

 private:
  struct State {
    Candidate candidate;
    Score screened;
    Score score;
    double energy = 0;
    std::vector<int> missed_lags;  // Each as often as a few scenarios missed it.
  };

  // A plan that was scored before.
  struct Memo {
    uint64_t fingerprint = 0;
    Score screened;
    Score score;
  };

  bool ChangeTrial(double limit);
  bool ChangeMode();
  bool Rebuild();
  void SetTrialModes(std::span<const int> modes);
  void Sweep();
  bool CheckNominalMakespan(double limit);
  void ChangeCovers();
  std::optional<int> ActivityOfMissedLag();
  bool ScoreTrial(double limit);
  double Energy(const Score& score) const;
  double CoverShortfall() const;
  void Rebase();

  const Traits& traits() const { return *current_.candidate.traits; }
  bool has_calendars() const { return traits().problem().uses(kCalendars); }

  Worker& worker_;
  const Loss& loss_;
  const double heat_;
  const bool breaks_ties_;
  double most_value_;  // Of the objective, while ties are broken.
  State current_;
  State trial_;
  double aim_;

  // These are for the current plan.
  SharedTraits based_on_;
  std::vector<Cover> full_covers_;
  bool wants_full_covers_ = false;
  std::optional<FlowSweeper> sweeper_;
  TimedFlow timed_;

  Neighbourhood part_;
  std::vector<double> durations_;
  std::vector<Memo> memos_;
};

}  // namespace ballast
