#include "client/report/waits.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/report/claims.h"
#include "core/temporal/components.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

using Reason = Wait::Reason;
using Rule = v1::StartRule;

Rule::Kind After(bool start) { return start ? Rule::KIND_AFTER_START : Rule::KIND_AFTER_FINISH; }

// Finds chains of orderings. A large plan asks for very many, so it works on numbers.
class Chains {
 public:
  explicit Chains(const PlanView& plan) : plan_(plan) {}

  void Add(const std::string& later, const std::string& earlier, Rule::Kind kind) {
    const Step step{NumberOf(earlier), kind};
    nodes_[NumberOf(later)].steps_back.push_back(step);
  }

  // Whether a chain keeps a rule that has no delay.
  bool Keep(const Rule& rule) {
    const int reference = NumberOf(rule.reference());
    ++searches_;
    for (std::vector<int> open = {NumberOf(rule.activity())}; !open.empty();) {
      const int later = open.back();
      open.pop_back();
      for (const auto [earlier, kind] : nodes_[later].steps_back) {
        if (earlier == reference && (kind == rule.kind() || kind == After(false))) return true;
        Node& node = nodes_[earlier];
        if (node.start >= nodes_[reference].start &&
            std::exchange(node.search, searches_) != searches_) {
          open.push_back(earlier);
        }
      }
    }
    return false;
  }

 private:
  struct Step {
    int earlier;
    Rule::Kind kind;
  };

  struct Node {
    double start;
    int search = 0;  // The last that reached it.
    std::vector<Step> steps_back;
  };

  int NumberOf(const std::string& id) {
    const auto [entry, is_new] = numbers_.try_emplace(id, static_cast<int>(nodes_.size()));
    if (is_new) nodes_.push_back({.start = plan_.FindForecast(id).nominal_start()});
    return entry->second;
  }

  const PlanView& plan_;
  std::unordered_map<std::string, int> numbers_;
  std::vector<Node> nodes_;
  int searches_ = 0;
};

// All that the problem and the plan's order require of each start. A rule that asks for no more
// than one of these is there for it.
class Requirements {
 public:
  explicit Requirements(const Narrator& narrator) : narrator_(narrator), chains_(narrator) {
    AddStated(narrator.problem());
    for (const ResourceUse& use : FindResourceUses(narrator)) AddUse(use);
    for (const v1::Edge& edge : narrator.result().plan().edges()) {
      const Key ordering{edge.successor(), edge.predecessor(), After(edge.from_start())};
      all_.emplace(ordering, Handover(ordering));
    }
    for (const auto& [key, requirement] : all_) {
      const auto& [later, earlier, kind] = key;
      chains_.Add(later, earlier, kind);
    }
  }

  Wait Explain(const Rule& rule) {
    if (rule.kind() == Rule::KIND_KEEPS_LINK) return {&rule, Reason::kLink};
    const Key key{rule.activity(), rule.reference(), rule.kind()};
    const auto [first, last] = all_.equal_range(key);
    for (auto next = first; next != last; ++next) {
      const Requirement& required = next->second;
      if (required.Covers(rule)) return {&rule, required.reason, required.resource};
    }
    // A plan leaves out an edge that others imply, but may still have its rule.
    if (rule.delay() > 0 || !chains_.Keep(rule)) return {&rule, Reason::kHoldBack};
    const Requirement handover = Handover(key);
    return {&rule, handover.resource == nullptr ? Reason::kLink : handover.reason,
            handover.resource};
  }

 private:
  using Key = std::tuple<std::string, std::string, Rule::Kind>;  // As a rule's first three fields.

  struct Requirement {
    Reason reason;
    double delay = 0;
    std::string calendar;
    const v1::Resource* resource = nullptr;

    bool Covers(const Rule& rule) const {
      constexpr double kRounding = 1e-9;
      // Working time takes at least as long to pass as elapsed time, but not the reverse.
      return rule.delay() <= delay * (1 + kRounding) &&
             (rule.delay() == 0 || rule.calendar().empty() || rule.calendar() == calendar);
    }
  };

  void AddStated(const v1::Problem& problem) {
    for (const v1::Activity& activity : problem.activities()) {
      all_.insert({{activity.id(), "", Rule::KIND_AFTER_START},
                   {Reason::kLink, std::max(activity.earliest_start(), problem.now())}});
    }
    for (const v1::Link& link : problem.links()) {
      if (!EntersStart(link) || link.min_lag() < 0) continue;
      all_.insert({{link.successor(), link.predecessor(), After(LeavesStart(link))},
                   {Reason::kLink, link.min_lag(), link.calendar()}});
    }
  }

  void AddUse(const ResourceUse& use) {
    if (use.resource->consumable()) return;
    for (size_t i = 0; i < use.claims.size(); ++i) {
      const Claim& claim = use.claims[i];
      releases_[{claim.release.activity, claim.release.is_start}].push_back(
          {use.resource, claim.is_held()});
      if (claim.changeover == 0) continue;
      const PlanEvent from = use.ReleaseBefore(i);
      all_.insert(
          {{claim.activity->id(), from.activity, After(from.is_start)},
           {Reason::kChangeover, claim.changeover, use.resource->calendar(), use.resource}});
      // A re-plan gives the end of a changeover that is under way as a date.
      if (!narrator_.problem().has_now() || from.time > narrator_.problem().now()) continue;
      const double ready = narrator_.After(from.time, claim.changeover, use.resource->calendar());
      all_.insert({{claim.activity->id(), "", Rule::KIND_AFTER_START},
                   {.reason = Reason::kChangeover, .delay = ready, .resource = use.resource}});
    }
  }

  // What an ordering is for: a resource that its first end releases and its successor needs.
  Requirement Handover(const Key& ordering) const {
    const auto& [successor, predecessor, kind] = ordering;
    Requirement required{Reason::kResource};
    const auto released = releases_.find({predecessor, kind == Rule::KIND_AFTER_START});
    if (released == releases_.end()) return required;
    const std::map<std::string, int> needed = narrator_.DemandsOf(successor);
    for (const auto& [resource, is_held] : released->second) {
      if (needed.contains(resource->id()) && (is_held || required.resource == nullptr)) {
        required = {.reason = is_held ? Reason::kHold : Reason::kResource, .resource = resource};
      }
    }
    return required;
  }

  struct Release {
    const v1::Resource* resource;
    bool is_held;
  };

  const Narrator& narrator_;
  Chains chains_;
  std::multimap<Key, Requirement> all_;  // Equal keys stay in the order of `Reason`.
  std::map<std::pair<std::string, bool>, std::vector<Release>> releases_;  // By activity and end.
};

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

std::vector<Wait> ExplainRules(const Narrator& narrator) {
  Requirements requirements(narrator);
  std::vector<Wait> waits;
  for (const Rule& rule : narrator.result().plan().start_rules()) {
    if (rule.kind() != Rule::KIND_CHOSEN) waits.push_back(requirements.Explain(rule));
  }
  return waits;
}

AddedRules FindAddedRules(const Narrator& narrator) {
  AddedRules added;
  for (const Wait& wait : ExplainRules(narrator)) {
    if (wait.reason == Reason::kLink) continue;
    if (narrator.FindActivity(wait.rule->activity()).has_actual_start()) continue;
    (wait.reason == Reason::kHoldBack ? added.hold_backs : added.for_resources).push_back(wait);
  }
  std::ranges::stable_sort(added.hold_backs, {},
                           [&](const Wait& wait) { return NominalSlack(narrator, *wait.rule); });
  return added;
}

const char* HoldBackTitle(const Narrator& narrator) {
  return narrator.dispatches() ? "Held back whatever the priorities say"
                               : "Held back to protect lags";
}

int CountUnforeseenLinks(const Narrator& narrator, const AddedRules& added) {
  if (added.hold_backs.empty()) return 0;
  std::set<std::string> held_back;
  for (const Wait& wait : added.hold_backs) held_back.insert(wait.rule->activity());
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

std::string DescribeWait(const Narrator& narrator, const Wait& wait) {
  std::string until = DescribeWait(narrator, *wait.rule);
  if (wait.resource == nullptr) return until;
  const std::string resource = narrator.ResourceName(wait.resource->id());
  switch (wait.reason) {
    case Reason::kChangeover:
      return absl::StrCat(until, ", for the changeover of ", resource);
    case Reason::kHold:
      return absl::StrCat(until, ", which ends a hold on ", resource);
    default:
      return absl::StrCat(until, ", to get ", resource);
  }
}

}  // namespace ballast::report
