#include "core/api/instructions.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "core/api/plan_conversion.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

// Marks the ways that have their machines, and no others. Returns whether one of them is new.
bool RecordChoices(const Guidance& guidance, const Problem& problem, v1::Plan& plan) {
  std::map<std::string, std::string> modes;  // By activity.
  for (const int i : guidance.advice.chosen) {
    const Activity& activity = problem.activity(i);
    modes[activity.id] = activity.modes.empty() ? "" : activity.modes[guidance.modes[i]].id;
  }
  bool is_new = false;
  for (v1::Choices::Choice& choice : *plan.mutable_choices()->mutable_activities()) {
    const auto chosen = modes.extract(choice.activity());
    for (v1::Choices::Way& way : *choice.mutable_ways()) {
      const bool is_chosen = chosen && chosen.mapped() == way.mode();
      is_new |= is_chosen && !way.chosen();
      way.set_chosen(is_chosen);
    }
  }
  return is_new;
}

// Returns whether any is new.
bool RecordChangeovers(const Advice& advice, const Brief& brief, v1::Plan& plan) {
  std::map<int, Changeover> latest = brief.history.changeovers;
  std::set<std::pair<std::string, double>> recorded;  // By machine and start.
  for (const v1::Changeover& called : plan.changeovers())
    recorded.emplace(called.resource(), called.start());
  bool is_new = false;
  for (const Changeover& changeover : advice.changeovers) {
    if (changeover.span.start > brief.history.now + brief.problem.instant()) continue;
    const auto [entry, is_first] = latest.try_emplace(changeover.resource, changeover);
    const std::string& machine = brief.problem.data().resources[changeover.resource].id;
    is_new |= is_first ? !recorded.contains({machine, changeover.span.start})
                       : entry->second.to != changeover.to;
    entry->second = changeover;
  }
  plan.clear_changeovers();
  for (const auto& entry : latest) *plan.add_changeovers() = ToMessage(entry.second, brief.problem);
  return is_new;
}

// Returns whether any begins or ends.
bool RecordPauses(const v1::ConsultPlanResponse& answer, const Brief& brief, v1::Plan& plan) {
  std::set<std::string> paused(answer.pause_now().begin(), answer.pause_now().end());
  std::set<std::string> running = paused;
  for (int i = 0; i < brief.problem.activity_count(); ++i) {
    if (brief.history.IsRunning(i)) running.insert(brief.problem.activity(i).id);
  }
  auto& pauses = *plan.mutable_pauses();
  EraseIf(pauses, [&](const v1::Pause& pause) { return !running.contains(pause.activity()); });
  bool has_ended = false;
  for (v1::Pause& pause : pauses) {
    if (pause.has_end() || paused.erase(pause.activity()) > 0) continue;
    pause.set_end(brief.history.now);
    has_ended = true;
  }
  for (const std::string& id : paused) {
    v1::Pause& pause = *pauses.Add();
    pause.set_activity(id);
    pause.set_start(brief.history.now);
  }
  return has_ended || !paused.empty();
}

}  // namespace

std::optional<v1::Plan> WithInstructions(const v1::Plan& plan, const Guidance& guidance,
                                         const v1::ConsultPlanResponse& answer,
                                         const Brief& brief) {
  if (!plan.has_choices() && plan.pauses().empty() && answer.pause_now().empty())
    return std::nullopt;
  v1::Plan recorded = plan;
  bool has_changed = RecordPauses(answer, brief, recorded);
  if (plan.has_choices()) {
    has_changed |= RecordChoices(guidance, brief.problem, recorded);
    has_changed |= RecordChangeovers(guidance.advice, brief, recorded);
  }
  return has_changed ? std::optional(std::move(recorded)) : std::nullopt;
}

}  // namespace ballast
