#include "core/formats/planning/date_check.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"

namespace ballast::planning {
namespace {

constexpr double kAlmostAMinute = 59.0 / 3'600;  // In hours.

// An activity's finish, by the engine and by the file.
struct Finish {
  const ToolTask* task;
  const Placement* placement;
  double ours;
  double stored;
};

// In order of start. Finished work has its actual date on both sides.
std::vector<Finish> FinishesOf(const Reading& reading, const std::vector<double>& times,
                               const Timekeeper& keeper) {
  std::vector<Finish> finishes;
  for (size_t i = 0; i < reading.file->tasks.size(); ++i) {
    const ToolTask& task = reading.file->tasks[i];
    if (task.kind != ScheduleRow::Kind::kWork) continue;
    finishes.push_back(
        {&task, &reading.placements[i], keeper.TimeOf(task.actual_finish, times[finishes.size()]),
         keeper.TimeOf(task.actual_finish, keeper.TimeOf(task.stored_finish, -kInfinity))});
  }
  std::ranges::stable_sort(finishes, {}, [](const Finish& f) { return f.placement->start; });
  return finishes;
}

}  // namespace

std::string CheckStoredDates(const Reading& scheduled, const std::vector<double>& times,
                             const Timekeeper& keeper, Findings& findings) {
  const char* const tool = scheduled.file->tool_name();
  const auto date = [&](double time) {
    const Moment moment = keeper.clock().DateOf(time);
    const absl::TimeZone zone = absl::UTCTimeZone();
    return absl::FormatTime(absl::StrCat("%a ", moment.day(), " %b %Y %H:%M"),
                            absl::FromCivil(moment, zone), zone);
  };
  const auto differ = [&](const Finish& finish, double stored) {
    const auto [from, to] = std::minmax(finish.ours, stored);
    return keeper.Between(finish.placement->work.calendar, from, to) > kAlmostAMinute;
  };
  std::vector<Finish> finishes = FinishesOf(scheduled, times, keeper);
  if (std::ranges::all_of(finishes, &ToolTask::is_finished, &Finish::task)) {
    return "No work is left, so there are no dates to check.";
  }
  const Finish last = std::ranges::max(finishes, {}, &Finish::ours);
  const double stored_end = std::ranges::max(finishes, {}, &Finish::stored).stored;
  std::string text = absl::StrCat(
      "By ", tool, "'s own rules, with the file's durations, the work ends on ", date(last.ours));

  std::erase_if(finishes, [](const Finish& finish) {
    const ToolTask& task = *finish.task;
    return task.is_finished() || !task.stored_finish || task.is_as_late_as_possible;
  });
  const size_t compared = finishes.size();
  if (compared == 0) return text + ". The file stores no dates to check that against.";
  if (differ(last, stored_end)) {
    absl::StrAppend(&text, ", but ", tool, " stored ", date(stored_end), ".");
  } else {
    absl::StrAppend(&text, ", as in ", tool, ".");
  }

  std::erase_if(finishes, [&](const Finish& f) { return !differ(f, f.stored); });
  absl::StrAppend(&text, " Stored finishes that agree: ", compared - finishes.size(), " of ",
                  compared, ".");
  if (finishes.empty()) return text;
  for (const Finish& finish : finishes) {
    findings.WarnOf(finish.task->Instance(), v1::Finding::CODE_DATES_DIFFER,
                    "finishes at the file's own durations differ from those that it stores");
  }
  const Finish& first = finishes.front();
  return absl::StrCat(text, " The two first part at ", first.task->Called(), ", which finishes on ",
                      date(first.ours), " and not ", date(first.stored),
                      "; the file may have changed since it was last scheduled.");
}

}  // namespace ballast::planning
