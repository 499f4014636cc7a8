#include "core/search/inheritance.h"

#include <utility>

#include "core/check/plan_check.h"
#include "core/plan/order.h"
#include "core/search/flow/chainer.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/team/draft.h"

namespace ballast {

namespace {

// A check that `deadline` cuts short is not passed.
bool HasSoundOrder(const Problem& problem, const Plan& plan, const Deadline& deadline) {
  StepMeter meter(deadline);
  return !CheckOrder(problem, plan, meter) && !meter.is_out_of_time();
}

bool HasSoundRules(const Problem& problem, Plan& plan, const Deadline& deadline) {
  StepMeter meter(deadline);
  return !CheckRules(problem, plan, meter) && !meter.is_out_of_time();
}

// Who hands what to whom when the plan is executed at planning durations.
Flow FlowOfExecution(const Traits& traits, const Plan& plan, Random& random) {
  const Draft draft = DraftOf(traits.problem(), plan);
  Flow flow;
  Chainer(traits).Chain(draft.starts, draft.durations, {}, random, flow);
  return flow;
}

// A plan that dispatches, with the order in which it does so at planning durations as its flow. If
// its rules no longer keep their promises, it keeps only its edges and priorities.
std::optional<Candidate> InheritDispatch(Traits& traits, Plan earlier, Random& random,
                                         const Deadline& deadline) {
  const Problem& problem = traits.problem();
  earlier.modes = problem.Modes();
  if (!HasSoundOrder(problem, earlier, deadline)) return std::nullopt;
  RuleDeriver deriver(problem);
  if (!HasSoundRules(problem, earlier, deadline)) {
    earlier.rules = deriver.LinkRules(earlier.chooses() ? earlier.edges
                                                        : WithChangeovers(problem, earlier.edges));
    if (!HasSoundRules(problem, earlier, deadline)) return std::nullopt;
  }

  if (earlier.chooses()) {
    earlier.modes = DraftOf(problem, earlier).modes;
    traits.SetModes(earlier.modes);
  }
  std::optional<Flow> flow =
      Rebuilder(traits, deadline).Adopt(FlowOfExecution(traits, earlier, random), random);
  if (!flow) return std::nullopt;
  Candidate candidate{*std::move(flow), NominalCovers(problem)};
  if (!candidate.Complete(deriver)) return std::nullopt;
  candidate.plan = std::move(earlier);
  return candidate;
}

}  // namespace

std::optional<Candidate> Inherit(Traits& traits, Plan earlier, Random& random,
                                 const Deadline& deadline) {
  if (earlier.dispatches()) {
    if (auto candidate = InheritDispatch(traits, earlier, random, deadline)) return candidate;
    earlier.priorities.clear();
    earlier.choices = {};
  }
  const Problem& problem = traits.problem();
  // The checks come first, so that a sound plan is kept even if time runs out after them.
  earlier.keeps_every_lag = !problem.can_miss();
  earlier.modes = problem.Modes();
  const bool has_sound_order = HasSoundOrder(problem, earlier, deadline);
  const bool is_sound = has_sound_order && HasSoundRules(problem, earlier, deadline);

  std::optional<Flow> flow = Rebuilder(traits, deadline).Adopt(earlier.edges, /*noise=*/0, random);
  if (!flow && is_sound) flow = FlowOfExecution(traits, earlier, random);
  if (!flow) return std::nullopt;
  Candidate candidate{*std::move(flow), WideCovers(problem, traits.tuning().covers.widths.front())};
  RuleDeriver deriver(problem, deadline);
  if (!candidate.Complete(deriver)) return std::nullopt;
  if (!has_sound_order) return candidate;
  if (!is_sound) {
    earlier.edges = WithChangeovers(problem, std::move(earlier.edges));
    std::vector<Cover> covers = candidate.wanted_covers;
    if (!deriver.Derive(earlier, covers)) return candidate;
  }
  candidate.plan = std::move(earlier);
  return candidate;
}

}  // namespace ballast
