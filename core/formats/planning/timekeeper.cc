#include "core/formats/planning/timekeeper.h"

#include <algorithm>

#include "core/dates/calendar_conversion.h"
#include "core/findings/errors.h"
#include "core/formats/planning/record.h"

namespace ballast::planning {
namespace {

// Calendars list their exceptions only for a hundred years from time 0.
constexpr int kMostYearsBeforeWork = 80;

// Without a data date, links can pull work to before the project's start, as its stored dates show.
Moment FirstDateOf(const Task& task) {
  std::optional<Moment> first = task.data_date ? task.data_date : task.project_start;
  LowerTo(task.actual_start, first);
  if (!task.data_date) LowerTo(task.stored_start, first);
  return first.value();
}

absl::StatusOr<Moment> FirstDateOf(const Schedule& schedule) {
  const Task* first = nullptr;
  std::optional<Moment> last_outset;
  for (const Task& task : schedule.tasks) {
    if (!task.is_activity()) continue;
    if (first == nullptr || FirstDateOf(task) < FirstDateOf(*first)) first = &task;
    RaiseTo(task.data_date ? task.data_date : task.project_start, last_outset);
  }
  if (first == nullptr) return BadInput("this ", schedule.tool, " file holds no activities");
  const Moment date = absl::CivilMinute(FirstDateOf(*first));
  if (last_outset->year() - date.year() <= kMostYearsBeforeWork) return date;
  return BadInput(Called(*first), " starts in ", date.year(), ", over ", kMostYearsBeforeWork,
                  " years before its project's start or data date");
}

}  // namespace

absl::StatusOr<Timekeeper> Timekeeper::Of(const Schedule& schedule) {
  std::vector<const Task*> users(schedule.calendars.size());
  const auto use = [&](Stint stint, const Task& task) {
    if (stint.calendar != kElapsed && users[stint.calendar] == nullptr) {
      users[stint.calendar] = &task;
    }
  };
  for (const Task& task : schedule.tasks) {
    if (!task.is_activity() || task.is_finished()) continue;
    for (const Stint stint : task.stints) use(stint, task);
  }
  for (const Relation& link : schedule.relations) {
    if (link.lag.hours != 0) use(link.lag, schedule.tasks[link.successor]);
  }

  BALLAST_ASSIGN_OR_RETURN(const Moment start, FirstDateOf(schedule));
  Timekeeper keeper(start);
  keeper.calendars_.resize(users.size());
  for (size_t k = 0; k < users.size(); ++k) {
    if (users[k] == nullptr) continue;
    const WorkPattern& pattern = schedule.calendars[k];
    absl::StatusOr<Calendar> calendar =
        ToCalendar(ToMessage(pattern, absl::CivilDay(keeper.clock_.start())), keeper.clock_);
    BALLAST_RETURN_IF_ERROR(
        At(absl::StrCat("calendar ", Quoted(pattern.name), ", of ", Called(*users[k])),
           calendar.status()));
    keeper.calendars_[k] = *std::move(calendar);
  }
  return keeper;
}

double Timekeeper::Between(int calendar, double from, double to) const {
  const Calendar& working = (*this)[calendar];
  return std::max(0.0, working.WorkBy(std::max(to, 0.0)) - working.WorkBy(std::max(from, 0.0)));
}

}  // namespace ballast::planning
