#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// A dispatcher as one would first write it: a heap of events, a queue for each machine and one for
// all pools, and no allocation once warm. It knows release dates, finish-to-start links,
// changeovers, calendars, and holds that end with a start. An activity needs either one machine or
// pools.
class PlainDispatcher {
 public:
  // Apparent tardiness cost with set-ups. An option's urgency is its value, less its slack over
  // `horizon`, less its changeover over `setup`.
  struct Rule {
    std::vector<double> values;         // By option, as is the next.
    std::vector<double> latest_starts;  // In the working time of the problem's first calendar.
    double horizon = 1;
    double setup = 1;
  };

  // The usual rule of that kind, which allows `lead` times their work for later steps. Work that
  // leads to no due date goes by its latest start alone.
  static Rule RuleFor(const Problem& problem, double horizon, double setup, double lead);

  // The same order of urgency as at time 0, for all time.
  static Rule WithFixedKeys(Rule rule);

  // The plan that does as a rule with fixed keys does.
  static Plan PlanOf(const Problem& problem, const Rule& rule);

  // Both must outlive it.
  PlainDispatcher(const Problem& problem, const Rule& rule);

  // `durations[k * stride]` is that of option k.
  const Execution& Run(const float* durations, int stride);

 private:
  struct Candidate {
    double urgency;
    int activity;
    int mode;
  };

  const Option& OptionOf(int activity, int mode) const {
    return problem_.model().options(activity)[mode];
  }
  Candidate Rated(int activity, int mode, double changeover) const;
  void Enqueue(int activity);
  void Handle(int event);
  void ServeMachines();
  void ServePools();
  void Begin(const Candidate& chosen, double changeover);
  void Schedule(double time, int event);

  const Problem& problem_;
  const Rule& rule_;
  const float* durations_ = nullptr;
  int stride_ = 0;
  double now_ = 0;
  double worked_ = 0;
  Execution times_;
  std::vector<std::pair<double, int>> events_;
  std::vector<int> unmet_;
  std::vector<int> free_;
  std::vector<int> families_;
  std::vector<std::vector<std::pair<int, int>>> queues_;  // By machine: activities and their modes.
  std::vector<int> pool_queue_;
  std::vector<Candidate> candidates_;
};

}  // namespace ballast
