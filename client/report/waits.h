// A plan's start rules, as those who carry it out read them. Only this file decides why a rule is
// there, so that the summary, the report and the schedule agree.

#pragma once

#include <string>
#include <vector>

#include "client/report/narrator.h"

namespace ballast::report {

// A start rule, with the reason for it.
struct Wait {
  // Where several apply, the first one here is the reason.
  enum class Reason {
    kLink,        // The problem states it, as a link or a date, or it follows from other rules.
    kChangeover,  // A machine is being set up.
    kHold,        // A resource is kept beyond its user's finish.
    kResource,    // The plan's order puts another activity first.
    kHoldBack,    // None of these: it protects a lag or a date, or guards urgent work.
  };

  const v1::StartRule* rule = nullptr;
  Reason reason = Reason::kLink;
  const v1::Resource* resource = nullptr;  // What is waited for, if it is a resource.
};

// The reason for each of the plan's rules, in the plan's order.
std::vector<Wait> ExplainRules(const Narrator& narrator);

// The rules for work still to come that say more than the problem's links and dates do.
struct AddedRules {
  // For resources, holds and changeovers.
  std::vector<Wait> for_resources;

  // Those that come nearest to deciding a start at nominal durations are first.
  std::vector<Wait> hold_backs;
};

AddedRules FindAddedRules(const Narrator& narrator);

// The heading of `AddedRules::hold_backs`.
const char* HoldBackTitle(const Narrator& narrator);

// How many leads and links into a finish have work held back for them, and could be foreseen
// instead. One on a cycle of links is a maximum lag, and cannot.
int CountUnforeseenLinks(const Narrator& narrator, const AddedRules& added);

// What the rule's activity waits until: "2 hours after Pour finishes".
std::string DescribeWait(const Narrator& narrator, const v1::StartRule& rule);

// The same with its resource, if it has one: "Mix finishes, for the changeover of Vat 1".
std::string DescribeWait(const Narrator& narrator, const Wait& wait);

}  // namespace ballast::report
