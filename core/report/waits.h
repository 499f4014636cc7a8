// A plan's start rules, as those who carry it out read them.

#pragma once

#include <string>
#include <vector>

#include "core/report/narrator.h"

namespace ballast::report {

// The rules for work still to come that say more than the problem's links and dates do.
struct AddedRules {
  // For resources, holds and changeovers.
  std::vector<const v1::StartRule*> for_resources;

  // Those that come nearest to deciding a start at nominal durations are first.
  std::vector<const v1::StartRule*> hold_backs;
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
std::string DescribeWithReason(const Narrator& narrator, const v1::StartRule& rule);

}  // namespace ballast::report
