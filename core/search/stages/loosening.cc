#include "core/search/stages/loosening.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/infinity.h"
#include "core/search/flow/neighbourhood.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

constexpr Tuning::Loosening kSlack = kTuning.loosening;

// The activities that the order leaves too little room to overrun, those with the least first.
std::vector<int> CrampedActivities(const Candidate& candidate, Random& random) {
  const Problem& problem = candidate.traits->problem();
  std::vector<int> cramped;
  std::vector<double> rooms(problem.activity_count());
  for (const int i : candidate.traits->contenders()) {
    const double enough =
        std::min(candidate.wanted_covers[i].longest, WideCover(problem, i, kSlack.padding).longest);
    if (candidate.covers[i].longest >= enough - problem.tolerance()) continue;
    cramped.push_back(i);
    rooms[i] = Reach(problem, candidate.covers, {i, /*longest=*/true}) / problem.spread(i) +
               kSlack.noise * random.Unit();
  }
  std::ranges::sort(cramped, {}, [&](int i) { return rooms[i]; });
  return cramped;
}

// Gives `activity` more padding in the draft, which `timed` is the timing of. False if no way to
// fit it in is found; the draft is then as it was.
bool MakeRoom(int activity, Worker& worker, TimedFlow& timed) {
  auto& [traits, flow, durations] = worker.draft();
  Rebuilder& rebuilder = worker.ToolsFor(traits).rebuilder;
  const double before = std::exchange(
      durations[activity], WideCover(traits->problem(), activity, kSlack.padding).longest);
  // Room for another on the same cycle may have been enough.
  if (rebuilder.Time(flow, durations, timed)) return true;

  Neighbourhood part(traits->problem().activity_count());
  Flow trial;
  const double harmless = timed.makespan + durations[activity] - before;
  double least = kInfinity;
  for (int tries = 0; tries < kSlack.tries && least > harmless; ++tries) {
    part.Draw(*traits, timed, activity, worker.random());
    if (!rebuilder.Rebuild(timed.flow, part, durations, least, worker.random(), trial)) continue;
    if (const double makespan = rebuilder.Makespan(trial, durations).value_or(kInfinity);
        makespan < least) {
      least = makespan;
      flow.swap(trial);
    }
  }
  if (least == kInfinity) durations[activity] = before;
  return least < kInfinity && rebuilder.Time(flow, durations, timed);
}

}  // namespace

void Loosen(Worker& worker, const Deadline& deadline) {
  const Draft& draft = worker.draft();
  Toolkit& tools = worker.ToolsFor(draft.traits);
  TimedFlow timed;
  if (!tools.rebuilder.Time(draft.flow, draft.durations, timed)) return;
  for (int pass = 0; pass < kSlack.most_passes && !deadline.Expired(); ++pass) {
    const std::optional<Candidate> candidate = worker.Offer(draft.traits, draft.flow);
    if (!candidate) return;
    const Score score = tools.scorer.Screen(candidate->plan).value().score;
    if (score.meets_target || score.expected_misses == 0) return;

    const std::vector<int> cramped = CrampedActivities(*candidate, worker.random());
    const double excess = 1 - kSlack.aim * tools.scorer.aim() / score.expected_misses;
    const double wanted = std::ceil(excess * static_cast<double>(cramped.size()));
    int loosened = 0;
    for (const int i : cramped) {
      if (loosened >= wanted || deadline.Expired()) break;
      loosened += MakeRoom(i, worker, timed) ? 1 : 0;
    }
    if (loosened == 0) return;
  }
  worker.Offer(draft.traits, draft.flow);
}

}  // namespace ballast
