#include "core/report/waits.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/temporal/components.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

using Rule = v1::StartRule;

// How long the rule has allowed the start by the time that it comes, at nominal durations.
double NominalSlack(const Narrator& narrator, const Rule& rule) {
  const v1::ActivityForecast& reference = narrator.FindForecast(rule.reference());
  double allowed = reference.nominal_start() + rule.delay();
  if (rule.kind() == Rule::KIND_AFTER_FINISH) allowed = reference.nominal_finish() + rule.delay();
  if (rule.kind() == Rule::KIND_WAIT_FOR_FINISH) {
    allowed = std::min(allowed, reference.nominal_finish());
  }
  return narrator.FindForecast(rule.activity()).nominal_start() - allowed;
}

// "it would finish no earlier than 2 hours after Pour is expected to finish".
std::string DescribeForeseen(const Narrator& narrator, const v1::Link& link) {
  const std::string lag = narrator.Length(std::abs(link.min_lag()), link.calendar());
  const char* side = link.min_lag() < 0 ? " before " : " after ";
  return absl::StrCat(EntersStart(link) ? "" : "it would finish no earlier than ",
                      link.min_lag() == 0 ? "" : lag + side,
                      narrator.ActivityName(link.predecessor()), " is expected to ",
                      LeavesStart(link) ? "start" : "finish");
}

}  // namespace

AddedRules FindAddedRules(const Narrator& narrator) {
  AddedRules added;
  for (const Rule& rule : narrator.result().plan().start_rules()) {
    if (rule.reason() == Rule::REASON_HOLD_BACK) added.hold_backs.push_back(&rule);
    if (!rule.resource().empty()) added.for_resources.push_back(&rule);
  }
  std::ranges::stable_sort(added.hold_backs, {},
                           [&](const Rule* rule) { return NominalSlack(narrator, *rule); });
  return added;
}

const char* HoldBackTitle(const Narrator& narrator) {
  return narrator.dispatches() ? "Held back whatever the priorities say"
                               : "Held back to protect lags";
}

int CountUnforeseenLinks(const Narrator& narrator, const AddedRules& added) {
  if (added.hold_backs.empty()) return 0;
  std::set<std::string> held_back;
  for (const Rule* rule : added.hold_backs) held_back.insert(rule->activity());
  const std::vector<std::pair<int, int>> ends = narrator.LinkEnds();
  const Components cycles = FindComponents(narrator.problem().activities_size(), ends);
  int count = 0;
  for (int i = 0; i < std::ssize(ends); ++i) {
    const v1::Link& link = narrator.FindLink(i);
    if (link.foreseen() || (EntersStart(link) && link.min_lag() >= 0)) continue;
    if (cycles.of[ends[i].first] == cycles.of[ends[i].second]) continue;
    if (held_back.contains(link.successor())) ++count;
  }
  return count;
}

std::string DescribeWait(const Narrator& narrator, const Rule& rule) {
  const std::string delay = narrator.Length(rule.delay(), rule.calendar());
  if (rule.reference().empty()) {
    const bool is_date = narrator.times().clock() && rule.calendar().empty();
    return is_date ? narrator.times().Moment(rule.delay()) : delay + " after the project starts";
  }
  const std::string reference = narrator.ActivityName(rule.reference());
  const std::string after = rule.delay() == 0 ? "" : delay + " after ";
  switch (rule.kind()) {
    case Rule::KIND_AFTER_START:
      return absl::StrCat(after, reference, " starts");
    case Rule::KIND_AFTER_FINISH:
      return absl::StrCat(after, reference, " finishes");
    case Rule::KIND_WAIT_FOR_FINISH:
      return absl::StrCat(reference, " finishes or has run for ", delay);
    case Rule::KIND_KEEPS_LINK:
      return DescribeForeseen(narrator, narrator.FindLink(rule.link_index()));
    default:
      return "a time that this version cannot describe";
  }
}

std::string DescribeWithReason(const Narrator& narrator, const Rule& rule) {
  std::string until = DescribeWait(narrator, rule);
  const std::string resource = narrator.ResourceName(rule.resource());
  switch (rule.reason()) {
    case Rule::REASON_CHANGEOVER:
      return absl::StrCat(until, ", for the changeover of ", resource);
    case Rule::REASON_HOLD:
      return absl::StrCat(until, ", which ends a hold on ", resource);
    case Rule::REASON_RESOURCE:
      return absl::StrCat(until, ", to get ", resource);
    default:
      return until;
  }
}

}  // namespace ballast::report
