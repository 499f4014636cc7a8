#include "core/formats/planning/date_check.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"

namespace ballast::planning {
namespace {

constexpr double kAlmostAMinute = 59.0 / 3'600;  // In hours.

// An activity's finish, by the pass and by the file.
struct Finish {
  const Task* task = nullptr;
  int calendar = kElapsed;
  double start = 0;
  double ours = 0;
  double stored = 0;
  bool was_split = false;
};

// In the order of the links. Finished work has its actual date on both sides.
std::vector<Finish> FinishesOf(const Schedule& schedule, const Network& network,
                               const Timekeeper& keeper, const std::vector<Placement>& placements) {
  std::vector<Finish> finishes;
  for (const int i : network.order) {
    const Task& task = schedule.tasks[network.nodes[i].task];
    if (!task.is_activity()) continue;
    const Placement& placed = placements[i];
    finishes.push_back(
        {&task, placed.work.calendar, placed.start,
         keeper.TimeOf(task.actual_finish, placed.finish),
         keeper.TimeOf(task.actual_finish, keeper.TimeOf(task.stored_finish, -kInfinity)),
         placed.was_split});
  }
  return finishes;
}

// What was dropped can only make a finish earlier.
const char* CauseOfDifference(const Finish& finish) {
  if (finish.ours < finish.stored) {
    if (finish.was_split) return ", as its split is closed up.";
    if (finish.task->has_levelling_delay) return ", as its old levelling delay is dropped.";
  }
  return "; the file may have changed since it was last scheduled.";
}

}  // namespace

std::string CheckStoredDates(const Schedule& schedule, const Network& network,
                             const Timekeeper& keeper, const std::vector<Placement>& placements,
                             Findings& findings) {
  const auto date = [&](double time) {
    const Moment moment = keeper.clock().DateOf(time);
    const absl::TimeZone zone = absl::UTCTimeZone();
    return absl::FormatTime(absl::StrCat("%a ", moment.day(), " %b %Y %H:%M"),
                            absl::FromCivil(moment, zone), zone);
  };
  const auto differ = [&](int calendar, double a, double b) {
    return keeper.Between(calendar, std::min(a, b), std::max(a, b)) > kAlmostAMinute;
  };
  std::vector<Finish> finishes = FinishesOf(schedule, network, keeper, placements);
  if (std::ranges::all_of(finishes, &Task::is_finished, &Finish::task)) {
    return "No work is left, so there are no dates to check.";
  }
  const Finish last = std::ranges::max(finishes, {}, &Finish::ours);
  const double stored_end = std::ranges::max(finishes, {}, &Finish::stored).stored;
  std::string text = absl::StrCat(
      "With the file's own durations and no levelling, the work ends on ", date(last.ours));

  std::erase_if(finishes, [](const Finish& finish) {
    const Task& task = *finish.task;
    return task.is_finished() || !task.stored_finish || task.is_as_late_as_possible;
  });
  const size_t compared = finishes.size();
  if (compared == 0) return text + ". The file stores no dates to check that against.";
  if (differ(last.calendar, last.ours, stored_end)) {
    absl::StrAppend(&text, ", but ", schedule.tool, " stored ", date(stored_end), ".");
  } else {
    absl::StrAppend(&text, ", as in ", schedule.tool, ".");
  }

  std::erase_if(finishes, [&](const Finish& f) { return !differ(f.calendar, f.ours, f.stored); });
  absl::StrAppend(&text, " Stored finishes that agree: ", compared - finishes.size(), " of ",
                  compared, ".");
  if (finishes.empty()) return text;
  std::ranges::stable_sort(finishes, {}, &Finish::start);
  for (const Finish& finish : finishes) {
    findings.WarnOf(Instance(*finish.task), v1::Finding::CODE_DATES_DIFFER,
                    "finishes at the file's own durations differ from those that it stores");
  }
  const Finish& first = finishes.front();
  return absl::StrCat(text, " The two first part at ", Called(*first.task), ", which finishes on ",
                      date(first.ours), " and not ", date(first.stored), CauseOfDifference(first));
}

}  // namespace ballast::planning
