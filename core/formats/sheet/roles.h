#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What a column can hold, and what a header says of that.

namespace ballast::tables {

// What a table is of. Settings are rows without a header.
enum class Subject : uint8_t { kTasks, kEstimates, kRisks, kSettings };

// Those from kDuration on hold times, and those from kEarliestStart on hold points in time.
enum class Role : uint8_t {
  kId,
  kName,
  kTask,         // The id if there is no other, and otherwise the name.
  kDescription,  // The name if there is no other.
  kOrder,
  kStep,
  kMachine,
  kActualMachine,
  kOtherMachine,  // A further choice.
  kFamily,
  kWeight,
  kQuantity,  // Of pieces, each of which takes the duration.
  kPercentComplete,
  kPredecessors,
  kSuccessors,
  kLinkType,
  kLag,
  kFromEvent,  // Of an arrow diagram.
  kToEvent,
  kResources,
  kDemand,      // For the resource that its header names.
  kActivities,  // That an estimate or a risk is for.
  kProbability,
  kConstraint,
  kOutlineLevel,
  kOutlineNumber,
  kParent,
  kRowType,
  kActive,
  kCalendar,
  kOnBreak,
  kDistribution,
  kComputed,  // What another program has worked out from the rest.
  kRemark,    // Says nothing of the schedule.
  kIgnored,   // By the user's choice, or with a finding of its own.
  kDuration,
  kOptimistic,
  kMostLikely,
  kPessimistic,
  kMean,
  kDeviation,
  kVariance,
  kRemaining,
  kSetUp,
  kEarliestStart,
  kLatestStart,
  kLatestFinish,
  kDue,
  kActualStart,
  kActualFinish,
  kConstraintDate,
};

inline bool HoldsTimes(Role role) { return role >= Role::kDuration; }
inline bool HoldsEstimates(Role role) { return role >= Role::kDuration && role <= Role::kVariance; }
inline bool HoldsLinks(std::optional<Role> role) {
  return role == Role::kPredecessors || role == Role::kSuccessors;
}
inline bool HoldsPointsInTime(Role role) { return role >= Role::kEarliestStart; }

// Whether several columns may have the role: those about links, set-up times, and those not read.
inline bool MayRepeat(Role role) {
  return (role >= Role::kPredecessors && role <= Role::kLag) || role == Role::kSetUp ||
         (role >= Role::kComputed && role <= Role::kIgnored);
}

// A header that says `role`, such as "most likely".
std::string NameOf(Role role);

// A header such as "Duration (days)" or "crew [4]".
struct Heading {
  explicit Heading(std::string_view typed);

  std::string title;
  std::string note;  // What the brackets at its end hold. Of "max 4", that is "4".
};

struct HeaderMeaning {
  bool Hints(Role hinted) const;

  // Whether the whole header, and not just a part, is a word for `hinted`.
  bool HintsFully(Role hinted) const;

  std::optional<Role> role;  // If the header leaves no doubt.
  int rank = 0;              // Of two columns with one role, that with the higher rank is read.
  std::string unit;
  std::optional<double> percentile;  // From 0 to 1, as in "High (P90)".
  std::optional<double> pieces;      // That a time is for, as in "per piece" or "per 100".
  bool has_unknown_note = false;     // Such as a unit in another language.

  // What it may mean, if the column's cells bear that out. The first `full_hints` are of the whole.
  std::vector<Role> hints;
  int full_hints = 0;
};

HeaderMeaning MeaningOf(std::string_view header, Subject subject);

// The same for the user's word, which is taken at its first meaning, with no look at the cells.
HeaderMeaning GivenMeaning(std::string_view word, Subject subject);

// Every name that `NameOf` gives.
std::vector<std::string> RoleNames();

}  // namespace ballast::tables
