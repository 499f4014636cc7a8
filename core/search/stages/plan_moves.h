#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/search/flow/flow_sweeper.h"
#include "core/search/flow/neighbourhood.h"
#include "core/search/scoring/score.h"
#include "core/search/team/annealer.h"

namespace ballast {

// Moves by what the caller asked for: the simulated objective, under the lag-risk target. A step
// changes the flow, a mode or the covers, derives the rules and simulates them, and drops a change
// at the first of those stages that shows it to be too bad. It alone sees every feature as it is.
class PlanMoves : public Moves {
 public:
  // Given `most_value`, it breaks ties: it minimises the other objective, and keeps the first
  // there.
  PlanMoves(Worker& worker, const Draft& draft, std::optional<double> most_value);

  void Step(double temperature) override;
  double energy() const override { return current_.energy; }
  // Every plan is considered as soon as it is scored, so no draft has to be kept.
  double Cost(double /*least*/) override { return kInfinity; }
  void Save(Draft& draft) override;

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
  void SetTrialModes(const std::vector<int>& modes);
  void Sweep();
  bool CheckNominalMakespan(double limit);
  void ChangeCovers();
  std::optional<int> ActivityOfMissedLag();
  bool ScoreByTimetable();
  bool ScoreTrial(double limit);
  double Energy(const Score& score) const;
  double CoverShortfall() const;
  void Rebase(bool has_new_modes);

  // The tools are in the trial's modes during a step, which begin as the current plan's.
  const Traits& traits() const { return tools_.traits(); }
  const Problem& problem() const { return tools_.problem(); }

  Worker& worker_;
  Toolkit& tools_;
  const Tuning::Plans& tuning_;
  const Loss& loss_;
  const std::optional<double> most_value_;
  State current_;
  State trial_;
  std::optional<double> trial_makespan_;  // At planning durations, if it has been found.
  double aim_;

  // These are for the current plan.
  std::vector<Cover> full_covers_;
  bool wants_full_covers_ = false;
  std::optional<FlowSweeper> sweeper_;
  TimedFlow timed_;

  Neighbourhood part_;
  std::vector<double> durations_;
  std::vector<Memo> memos_;
};

}  // namespace ballast
