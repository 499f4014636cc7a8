#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/cover.h"
#include "core/plan/plan.h"
#include "core/temporal/temporal_network.h"

namespace ballast {

// Adds rules from time 0 where calendars or foreseen links would make other rules miss a lag: a
// pour whose float cannot follow before the weekend is held to Monday. It finds them by executing
// the rules, so it needs no times to add up.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class DatedWaits {
 public:
  // A wait goes to the activity's leader, which starts with it and takes its rules.
  DatedWaits(const Problem& problem, std::span<const int> leaders);

  // Makes `rules`, in execution order, keep every lag at nominal durations, and as far into
  // `covers` as the latest dates allow. False if it finds no way, and `rules` are then spoilt.
  bool Protect(std::span<const Cover> covers, std::vector<StartRule>& rules);

  // Does so at nominal durations alone, by holding work to the earliest timetable of `edges`. The
  // rules keep just the edges and links. False if there is no such timetable.
  bool FollowTimetable(std::span<const Edge> edges, std::vector<StartRule>& rules);

 private:
  void OpenWaits(std::vector<StartRule>& rules);
  void CloseWaits(std::vector<StartRule>& rules) const;
  bool Settle(std::span<const Cover> covers, double share, std::span<StartRule> rules);
  bool HoldBack(int activity, double time, std::span<StartRule> rules) const;
  double SafeStart(const Lag& lag, const Execution& early, const Execution& late) const;

  const Problem& problem_;
  const std::vector<int> leaders_;
  std::vector<const Lag*> lags_;  // The missable ones.
  TemporalNetwork network_;
  std::vector<int> waits_;  // By activity: the position of its wait among the rules, if it has one.
  std::vector<StartRule> given_;
  std::vector<double> shortest_;
  std::vector<double> longest_;
};

}  // namespace ballast
