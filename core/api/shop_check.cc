#include "core/api/shop_check.h"

#include <set>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/api/distribution_conversion.h"
#include "core/findings/errors.h"
#include "proto/accessors.h"

namespace ballast {

void CheckChangeovers(const v1::Resource& resource, const FieldPath& path, const ProblemIds& ids,
                      Findings& findings) {
  ids.CheckText(path + ".initial_family", resource.initial_family());
  ids.CheckText(path + ".set_up_for", resource.set_up_for());
  if (findings.CheckTime(path + ".set_up_at", resource.set_up_at()) && resource.has_set_up_at() &&
      resource.set_up_for().empty()) {
    findings.Error(path + ".set_up_at", "needs set_up_for");
  }
  findings.CheckTime(path + ".default_changeover", resource.default_changeover());
  const bool has_any = resource.default_changeover() > 0 || !resource.changeovers().empty();
  if (has_any && (MostUnitsOf(resource) != 1 || resource.consumable())) {
    findings.Error(path + (resource.changeovers().empty() ? ".default_changeover" : ".changeovers"),
                   "changeovers are only for a renewable resource of capacity 1: give each unit a "
                   "resource of its own, and let modes choose among them");
  }
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (int k = 0; k < resource.changeovers_size() && !findings.is_full(); ++k) {
    const v1::Resource::Changeover& changeover = resource.changeovers(k);
    const FieldPath field = Element(path + ".changeovers", k);
    ids.CheckText(field, absl::StrCat(changeover.from(), " ", changeover.to()));
    findings.CheckTime(field + ".time", changeover.time());
    if (changeover.from().empty() || changeover.to().empty()) {
      findings.Error(field, "needs a family in both `from` and `to`");
    } else if (!pairs.emplace(changeover.from(), changeover.to()).second) {
      findings.Error(field, absl::StrCat("from ", Quoted(changeover.from()), " to ",
                                         Quoted(changeover.to()), " is listed twice"));
    }
  }
}

void CheckAvailability(const v1::Resource& resource, const FieldPath& path, const ProblemIds& ids,
                       Findings& findings) {
  if (resource.consumable() && !resource.availability().empty()) {
    findings.Error(path + ".availability", "is only for a renewable resource");
  }
  for (int k = 0; k < resource.availability_size() && !findings.is_full(); ++k) {
    const v1::Resource::Availability& entry = resource.availability(k);
    const FieldPath field = Element(path + ".availability", k);
    if (entry.capacity() < 0) {
      findings.Error(field + ".capacity",
                     absl::StrCat("must not be negative, but is ", entry.capacity()));
    }
    ids.CheckCalendar(entry.calendar(), field + ".calendar");
    if (findings.CheckRange(field + ".start", entry.start(), -kLargestTime, kLargestTime) &&
        findings.CheckRange(field + ".end", entry.end(), -kLargestTime, kLargestTime) &&
        entry.has_start() && entry.has_end() && entry.end() < entry.start()) {
      findings.Error(
          field, absl::StrCat("ends at ", entry.end(), ", before it begins at ", entry.start()));
    }
  }
}

void CheckModes(const v1::Activity& activity, const FieldPath& path, const ProblemIds& ids,
                Findings& findings) {
  const IdIndex modes(activity.modes());
  for (int k = 0; k < activity.modes_size() && !findings.is_full(); ++k) {
    const FieldPath field = Element(path + ".modes", k);
    ids.CheckId(activity.modes(k).id(), modes, k, field);
    CheckDistribution(activity.modes(k).duration(), field + ".duration", findings);
  }
  const FieldPath field = path + ".actual_mode";
  if (activity.actual_mode().empty()) {
    if (activity.has_actual_start() && activity.modes_size() > 1) {
      findings.Error(field, "is required, since it has started and has several modes");
    }
  } else if (!activity.has_actual_start()) {
    findings.Error(field, "needs actual_start");
  } else if (!modes.Find(activity.actual_mode())) {
    findings.Error(field, "it has no mode " + Quoted(activity.actual_mode()));
  }
}

void CheckHolds(const v1::Activity& activity, const FieldPath& path, const ProblemIds& ids,
                Findings& findings) {
  std::set<std::string_view> held;
  for (int k = 0; k < activity.holds_size() && !findings.is_full(); ++k) {
    const v1::Hold& hold = activity.holds(k);
    const FieldPath field = Element(path + ".holds", k);
    ids.FindActivity(hold.until(), field + ".until");
    if (!v1::Hold::End_IsValid(hold.end())) {
      findings.Error(field + ".end", absl::StrCat(hold.end(), " is not a known value"));
    }
    if (hold.resources().empty() && activity.holds_size() > 1) {
      findings.Error(field, "keeps every resource, so the activity can have no other hold");
    }
    for (int r = 0; r < hold.resources_size() && !findings.is_full(); ++r) {
      const std::string& id = hold.resources(r);
      if (ids.FindResource(id, Element(field + ".resources", r)) && !held.insert(id).second) {
        findings.Error(Element(field + ".resources", r), Quoted(id) + " is held twice");
      }
    }
  }
}

}  // namespace ballast
