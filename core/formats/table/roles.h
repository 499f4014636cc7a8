#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What a column can hold, and what a header says of that.

namespace ballast {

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
  kIgnored,   // By the user's choice, or with a warning of its own.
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
};

inline bool HoldsTimes(Role role) { return role >= Role::kDuration; }
inline bool HoldsPointsInTime(Role role) { return role >= Role::kEarliestStart; }

// Whether several columns may have the role: those about links, and those that are not read.
inline bool MayRepeat(Role role) {
  return (role >= Role::kPredecessors && role <= Role::kLag) ||
         (role >= Role::kComputed && role <= Role::kIgnored);
}

// A header that says `role`, such as "most likely".
std::string NameOf(Role role);

// A header such as "Duration (days)" or "crew [4]".
struct Heading {
  explicit Heading(std::string_view typed);

  std::string title;
  std::string note;  // What the brackets at its end hold.
};

struct HeaderMeaning {
  bool Hints(Role hinted) const;

  // Whether the whole header, and not just a part, is a word for `hinted`.
  bool HintsFully(Role hinted) const;

  std::optional<Role> role;  // If the header leaves no doubt.
  int rank = 0;              // Of two columns with one role, that with the higher rank is read.
  std::string unit;

  // What it may mean, if the column's cells bear that out. The first `full_hints` are of the whole.
  std::vector<Role> hints;
  int full_hints = 0;
};

HeaderMeaning MeaningOf(std::string_view header);

// Every name that `NameOf` gives.
std::vector<std::string> RoleNames();

}  // namespace ballast
