#include "core/formats/table/constraints.h"

#include <algorithm>

namespace ballast::tables {

absl::Status AddConstraint(const Row& row, int position, const Columns& columns, TimeStyle& times,
                           StatedSchedule& schedule) {
  const std::string kind = Keyword(row[columns[Role::kConstraint]]);
  const std::string& date = row[columns[Role::kConstraintDate]];
  const bool is_exact =
      IsOneOf(kind, " muststarton mustfinishon starton finishon mandatorystart mandatoryfinish ");
  const bool is_earliest =
      is_exact || kind.ends_with("noearlierthan") || kind.ends_with("onorafter");
  const bool is_latest = is_exact || kind.ends_with("nolaterthan") || kind.ends_with("onorbefore");
  const bool is_of_start = kind.find("start") != std::string::npos;
  const v1::Activity activity = schedule.rows[position].activity;
  if (SaysNotApplicable(kind) || kind.ends_with("aspossible") || IsOneOf(kind, " asap alap ") ||
      activity.has_actual_finish() || (is_of_start && activity.has_actual_start())) {
    return absl::OkStatus();
  }
  if (!is_earliest && !is_latest) {
    return BadInput("expected a constraint such as Start No Earlier Than, but found ",
                    Quoted(row[columns[Role::kConstraint]]));
  }
  if (SaysNotApplicable(date))
    return BadInput("the constraint has no date; say which column holds it",
                    Cure{"columns", "", "constraint date"});
  // An activity has no field for an earliest finish or for when it is due to start, so an instant
  // has it.
  const auto add_instant = [&](const char* tag, const char* words) -> v1::Activity& {
    const int instant = static_cast<int>(schedule.rows.size());
    schedule.relations.push_back(is_of_start
                                     ? Relation{position, instant, LinkBetween(true, false)}
                                     : Relation{instant, position, LinkBetween(false, true)});
    return schedule.rows.emplace_back(InstantOf(activity, tag, words)).activity;
  };
  if (is_earliest && !times.IsBeforeStart(date)) {
    BALLAST_ASSIGN_OR_RETURN(
        const double time,
        times.ReadPoint(date, is_of_start ? DayEdge::kBeginning : DayEdge::kEnd));
    v1::Activity& bound = is_of_start ? schedule.rows[position].activity
                                      : add_instant("earliest finish", "Earliest finish of ");
    bound.set_earliest_start(std::max(bound.earliest_start(), time));
  }
  if (!is_latest) return absl::OkStatus();
  BALLAST_ASSIGN_OR_RETURN(const double time, times.ReadPoint(date, DayEdge::kDue));
  v1::Activity& bound =
      is_of_start ? add_instant("due to start", "Start of ") : schedule.rows[position].activity;
  bound.set_due(bound.has_due() ? std::min(bound.due(), time) : time);
  return absl::OkStatus();
}

}  // namespace ballast::tables
