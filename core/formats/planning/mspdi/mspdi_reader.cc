#include "core/formats/planning/mspdi/mspdi_reader.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "core/findings/errors.h"
#include "core/formats/planning/calendar_shelf.h"
#include "core/formats/planning/labels.h"
#include "core/formats/planning/mspdi/mspdi_calendar.h"
#include "core/formats/planning/mspdi/mspdi_task.h"

namespace ballast::planning {
namespace {

constexpr int kWorkResource = 1;  // As a resource's Type.
constexpr int kContoured = 8;     // As an assignment's WorkContour.
constexpr int kDays = 7;          // As a DurationFormat or LagFormat.
constexpr int kPercent = 19;
constexpr int kElapsedPercent = 20;
constexpr int kEstimatedFormats = 32;  // Added to a format, it only shows a question mark.

enum MspdiLinkType { kFinishToFinish, kFinishToStart, kStartToFinish, kStartToStart };

int FormatOf(const XmlElement& element, const char* field) {
  return element.Code(field, kDays) % kEstimatedFormats;
}

// From 4 to 12, the even formats are elapsed minutes, hours, days, weeks and months.
bool IsElapsed(int format) {
  return (format >= 4 && format <= 12 && format % 2 == 0) || format == kElapsedPercent;
}

std::optional<std::pair<Moment, Moment>> SpanOfWorkLeft(const XmlElement& element,
                                                        const Task& task) {
  const std::optional<Moment> start = element.Date(task.has_started() ? "Resume" : "Start");
  const std::optional<Moment> finish = element.Date("Finish");
  if (!start || !finish) return std::nullopt;
  return std::pair(*start, *finish);
}

using ByUid = std::unordered_map<std::string_view, XmlElement>;

ByUid IndexByUid(const std::vector<XmlElement>& elements) {
  ByUid index;
  for (const XmlElement& element : elements) index.emplace(element.Raw("UID"), element);
  index.erase("");
  return index;
}

class MspdiReader {
 public:
  MspdiReader(const MspdiFile& file, Findings& findings)
      : file_(file),
        project_(file.project()),
        findings_(findings),
        calendars_(IndexByUid(project_.Child("Calendars").Children("Calendar"))),
        resources_(IndexByUid(project_.Child("Resources").Children("Resource"))),
        shelf_([this](std::string_view key) { return ReadCalendar(key); }, schedule_.calendars,
               findings) {}

  Schedule Read(const std::vector<XmlElement>& tasks) && {
    schedule_.name = project_.Text(project_.Raw("Title").empty() ? "Name" : "Title");
    if (!project_.Flag("ScheduleFromStart", true)) {
      findings_.Warn(kAssumed,
                     "the project is scheduled back from its finish, and is read from its start");
    }
    ReadOutline(ActiveAmong(tasks));
    for (int i = 0; i < std::ssize(sources_) && file_.status().ok(); ++i) {
      for (const XmlElement& link : sources_[i].element.Children("PredecessorLink")) {
        ReadRelation(link, i);
      }
    }
    for (const XmlElement& assignment : project_.Child("Assignments").Children("Assignment")) {
      if (file_.status().ok()) ReadAssignment(assignment);
    }
    return std::move(schedule_);
  }

 private:
  struct TaskSource {
    XmlElement element;
    int calendar = kElapsed;  // Its own, or else the project's.
    bool has_own_calendar = false;
    bool follows_resources = false;
    bool has_own_stint = true;
  };

  // A summary that later rows may belong to.
  struct Heading {
    int task = kNone;
    int level = 0;
    std::string path;
  };

  std::optional<StatedCalendar> ReadCalendar(std::string_view key) {
    const auto element = calendars_.find(key);
    if (element == calendars_.end()) return std::nullopt;
    StatedCalendar calendar = ReadMspdiCalendar(element->second, exception_days_left_, findings_);
    const std::string_view base = element->second.Raw("BaseCalendarUID");
    if (base != key && calendars_.contains(base)) calendar.base = base;
    return calendar;
  }

  static int Checked(const XmlElement& user, const absl::StatusOr<int>& calendar) {
    if (!calendar.ok()) user.Fail(absl::StrCat(calendar.status().message()));
    return calendar.value_or(kElapsed);
  }

  // Without blank rows, and the summary of the whole project.
  std::vector<XmlElement> ActiveAmong(std::vector<XmlElement> tasks) {
    std::erase_if(tasks, [&](const XmlElement& task) {
      if (task.Flag("IsNull") || task.Raw("UID") == "0") return true;
      if (task.Flag("Active", true)) return false;
      findings_.NoteOf(Quoted(task.Text("Name")), kLeftOut,
                       "inactive tasks are left out, with their links");
      positions_.emplace(task.Raw("UID"), kNone);
      return true;
    });
    return tasks;
  }

  void ReadOutline(const std::vector<XmlElement>& rows) {
    if (rows.empty()) return;
    const MspdiTaskReader reader(project_, findings_);
    std::vector<Heading> headings = {{}};
    for (int i = 0; i < std::ssize(rows) && file_.status().ok(); ++i) {
      const int level = rows[i].Code("OutlineLevel", 1);
      const bool is_summary =
          i + 1 < std::ssize(rows) && rows[i + 1].Code("OutlineLevel", 1) > level;
      while (headings.size() > 1 && headings.back().level >= level) headings.pop_back();
      Task task = reader.Read(rows[i], is_summary);
      const std::string& path = headings.back().path;
      task.parent = headings.back().task;
      task.wbs = path;
      if (is_summary) {
        headings.push_back({i, level, path + (path.empty() ? "" : kWbsSeparator) + task.name});
      }
      if (headings.back().path.size() > kLongestWbsPath) {
        rows[i].Fail(absl::StrCat("its outline's names have over ", kLongestWbsPath, " bytes"));
      }
      AddTask(rows[i], std::move(task));
    }
  }

  void AddTask(const XmlElement& element, Task task) {
    if (task.key.empty()) element.Fail("it has no UID");
    if (!positions_.emplace(element.Raw("UID"), sources_.size()).second) {
      element.Fail("another task has the same UID");
    }
    const bool is_elapsed = IsElapsed(FormatOf(element, "DurationFormat"));
    TaskSource source{element};
    source.has_own_calendar = calendars_.contains(element.Raw("CalendarUID"));
    std::string_view calendar = (source.has_own_calendar ? element : project_).Raw("CalendarUID");
    if (calendar.empty()) calendar = "1";
    source.calendar = Checked(element, shelf_.Find(calendar));
    source.follows_resources = !is_elapsed && !task.is_manual &&
                               !(source.has_own_calendar && element.Flag("IgnoreResourceCalendar"));
    if (!is_elapsed) task.stints[0].calendar = source.calendar;
    schedule_.tasks.push_back(std::move(task));
    sources_.push_back(source);
  }

  void ReadRelation(const XmlElement& link, int successor) {
    const auto found = positions_.find(link.Raw("PredecessorUID"));
    if (found == positions_.end()) {
      return findings_.WarnOf(Phrase::Of("into ", Instance(schedule_.tasks[successor])), kLeftOut,
                              "links from tasks that are not in the file are left out");
    }
    if (found->second == kNone) return;
    const Task& predecessor = schedule_.tasks[found->second];
    if (predecessor.is_outside) {
      findings_.WarnOf(Instance(predecessor), kAssumed,
                       "predecessors in other files keep their stored dates");
    }
    const int type = link.Code("Type", kFinishToStart);
    if (type < kFinishToFinish || type > kStartToStart) link.Refuse("Type", "from 0 to 3");
    const int format = FormatOf(link, "LagFormat");
    const double lag = link.Number("LinkLag").value_or(0);  // Percent, or tenths of a minute.
    const bool is_share = format == kPercent || format == kElapsedPercent;
    schedule_.relations.push_back(
        {.predecessor = found->second,
         .successor = successor,
         .from_start = type == kStartToFinish || type == kStartToStart,
         .to_finish = type == kStartToFinish || type == kFinishToFinish,
         .lag = {IsElapsed(format) ? kElapsed : sources_[successor].calendar,
                 is_share ? predecessor.planned_hours * lag / 100 : lag / 600}});
  }

  void ReadAssignment(const XmlElement& assignment) {
    const auto position = positions_.find(assignment.Raw("TaskUID"));
    if (position == positions_.end() || position->second == kNone) return;
    Task& task = schedule_.tasks[position->second];
    if (task.is_finished() || task.is_outside) return;
    if (assignment.Code("WorkContour", 0) == kContoured) {
      task.contoured_span = SpanOfWorkLeft(sources_[position->second].element, task);
    }
    const auto found = resources_.find(assignment.Raw("ResourceUID"));
    if (found == resources_.end()) return;
    const XmlElement& resource = found->second;
    if (resource.Code("Type", kWorkResource) != kWorkResource) {
      return findings_.NoteOf(Instance(task), kLeftOut,
                              "assignments of materials and costs are left out");
    }
    if (task.is_summary) {
      return findings_.WarnOf(Instance(task), kLeftOut,
                              "resources assigned to summary tasks are left out");
    }
    if (assignment.Number("Delay").value_or(0) > 0) {
      findings_.WarnOf(Instance(task), kAssumed,
                       "assignments that begin late are taken to last their whole task");
    }
    FollowCalendarOf(resource, sources_[position->second], task);
    const double units = assignment.Number("Units").value_or(1);
    const bool is_over = task.has_started() && assignment.Date("ActualFinish");
    if (units > 0 && !is_over && found->first != "0") task.demands[PoolOf(resource)] += units;
  }

  void FollowCalendarOf(const XmlElement& resource, TaskSource& source, Task& task) {
    const std::string_view key = resource.Raw("CalendarUID");
    if (!source.follows_resources || !calendars_.contains(key)) return;
    absl::StatusOr<int> calendar = shelf_.Find(key);
    if (calendar.ok() && source.has_own_calendar) {
      calendar = shelf_.Intersect(source.calendar, *calendar);
    }
    const Stint stint{Checked(source.element, calendar), task.stints[0].hours};
    if (std::exchange(source.has_own_stint, false)) task.stints.clear();
    if (std::ranges::count(task.stints, stint) == 0) task.stints.push_back(stint);
  }

  int PoolOf(const XmlElement& resource) {
    const auto [entry, is_new] = pools_.emplace(resource.Raw("UID"), schedule_.resources.size());
    if (!is_new) return entry->second;
    Pool& pool = schedule_.resources.emplace_back(Pool{.id = resource.Text("Name")});
    for (const XmlElement& period :
         resource.Child("AvailabilityPeriods").Children("AvailabilityPeriod")) {
      pool.limits[period.Date("AvailableFrom").value_or(Moment())] =
          period.Number("AvailableUnits").value_or(1);
    }
    if (pool.limits.empty()) pool.limits[Moment()] = resource.Number("MaxUnits").value_or(1);
    return entry->second;
  }

  const MspdiFile& file_;
  const XmlElement& project_;
  Findings& findings_;
  Schedule schedule_{.tool = "MS Project",
                     .link_place = "elements PredecessorLink",
                     .has_one_link_for_each_pair = true};
  const ByUid calendars_;
  const ByUid resources_;
  CalendarShelf shelf_;
  int exception_days_left_ = kMostExceptionDays;
  std::unordered_map<std::string_view, int> positions_;  // Of the tasks by UID; kNone if inactive.
  std::vector<TaskSource> sources_;                      // One for each task.
  std::unordered_map<std::string_view, int> pools_;      // Their positions, by UID.
};

}  // namespace

absl::StatusOr<Schedule> ReadSchedule(const MspdiFile& file, const Limits& limits,
                                      Findings& findings) {
  BALLAST_RETURN_IF_ERROR(file.status());
  const std::vector<XmlElement> tasks = file.project().Child("Tasks").Children("Task");
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(tasks), limits.max_activities, "tasks"));
  Schedule schedule = MspdiReader(file, findings).Read(tasks);
  BALLAST_RETURN_IF_ERROR(file.status());
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(schedule.relations), limits.max_links, "links"));
  return schedule;
}

}  // namespace ballast::planning
