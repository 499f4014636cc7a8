#include "core/formats/planning/timekeeper.h"

#include <algorithm>
#include <map>

#include "core/dates/calendar_conversion.h"
#include "core/formats/planning/record.h"

namespace ballast::planning {
namespace {

// Calendars list their exceptions only for a hundred years from time 0.
constexpr int kMostYearsBeforeWork = 80;

// Without a data date, links can pull work to before the project's start, as its stored dates show.
Moment FirstDateOf(const ToolTask& task) {
  std::optional<Moment> first = task.data_date ? task.data_date : task.project_start;
  LowerTo(task.actual_start, first);
  if (!task.data_date) LowerTo(task.stored_start, first);
  return first.value();
}

absl::StatusOr<Moment> FirstDateOf(const ToolFile& file) {
  const ToolTask* first = nullptr;
  std::optional<Moment> last_outset = file.status_date;
  for (const ToolTask& task : file.tasks) {
    if (task.kind != ScheduleRow::Kind::kWork) continue;
    if (first == nullptr || FirstDateOf(task) < FirstDateOf(*first)) first = &task;
    RaiseTo(task.data_date ? task.data_date : task.project_start, last_outset);
  }
  if (first == nullptr) return BadInput("this ", file.tool_name(), " file holds no activities");
  const Moment date = absl::CivilMinute(FirstDateOf(*first));
  if (last_outset->year() - date.year() <= kMostYearsBeforeWork) return date;
  return BadInput(first->Called(), " starts in ", date.year(), ", over ", kMostYearsBeforeWork,
                  " years before its project's start or data date");
}

}  // namespace

absl::StatusOr<Timekeeper> Timekeeper::Of(const ToolFile& file) {
  std::map<std::string_view, const ToolTask*> users;  // The first of each calendar.
  for (const ToolTask& task : file.tasks) {
    if (!task.has_work_left()) continue;
    for (const Assignment& assignment : task.assignments) {
      if (assignment.drives) users.try_emplace(assignment.work.calendar, &task);
    }
    if (std::ranges::none_of(task.assignments, &Assignment::drives)) {
      users.try_emplace(task.work.calendar, &task);
    }
  }
  for (const ToolLink& relation : file.links) {
    users.try_emplace(relation.link.calendar(), &file.tasks[relation.successor]);
  }
  BALLAST_ASSIGN_OR_RETURN(const Moment start, FirstDateOf(file));
  Timekeeper keeper(start);
  for (const auto& [id, pattern] : file.calendars) {
    if (!users.contains(id)) continue;
    absl::StatusOr<Calendar> calendar =
        ToCalendar(ToMessage(pattern, absl::CivilDay(start)), keeper.clock_);
    BALLAST_RETURN_IF_ERROR(
        At(absl::StrCat("calendar ", Quoted(pattern.name), ", of ", users[id]->Called()),
           calendar.status()));
    keeper.calendars_[id] = *std::move(calendar);
  }
  return keeper;
}

double Timekeeper::Between(const std::string& calendar, double from, double to) const {
  const Calendar& working = (*this)[calendar];
  return std::max(0.0, working.WorkBy(std::max(to, 0.0)) - working.WorkBy(std::max(from, 0.0)));
}

}  // namespace ballast::planning
