#include "core/formats/planning/msproject/mspdi_reader.h"

#include <algorithm>
#include <utility>

#include "core/formats/planning/msproject/mspdi_calendar.h"
#include "core/formats/planning/msproject/mspdi_export.h"
#include "core/formats/planning/msproject/mspdi_task.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

constexpr int kWorkResource = 1;  // As a resource's Type.
constexpr int kFlat = 0;          // As an assignment's WorkContour.
constexpr int kByHand = 8;
constexpr int kDays = 7;  // As a DurationFormat or LagFormat.
constexpr int kPercent = 19;
constexpr int kElapsedPercent = 20;
constexpr int kEstimatedFormats = 32;  // Added to a format, it only shows a question mark.
// MS Project's last day, which it writes for "no end". Since 2013 it is a century later.
constexpr Moment kEndOfTime(2049, 12, 31);

enum MspdiLinkType { kFinishToFinish, kFinishToStart, kStartToFinish, kStartToStart };

int FormatOf(const XmlElement& element, const char* field) {
  return element.Code(field, kDays) % kEstimatedFormats;
}

// From 4 to 12, the even formats are elapsed minutes, hours, days, weeks and months.
bool IsElapsed(int format) {
  return (format >= 4 && format <= 12 && format % 2 == 0) || format == kElapsedPercent;
}

// A resource has no units before, between or after its periods.
std::vector<Limit> LimitsOf(const XmlElement& resource) {
  std::vector<XmlElement> periods =
      resource.Child("AvailabilityPeriods").Children("AvailabilityPeriod");
  const char* const units = periods.empty() ? "MaxUnits" : "AvailableUnits";
  if (periods.empty()) periods = {resource};
  std::map<Moment, double> levels = {{Moment(), 0}};
  for (const XmlElement& period : periods) {
    levels[period.Date("AvailableFrom").value_or(Moment())] =
        std::max(0.0, period.Number(units).value_or(1));
    const Moment last = period.Date("AvailableTo").value_or(kEndOfTime);
    // It writes the end of a day as 23:59, or as that day's date alone.
    const bool is_whole_day =
        last == absl::CivilDay(last) || last >= absl::CivilMinute(absl::CivilDay(last) + 1) - 1;
    if (last < kEndOfTime) levels.emplace(is_whole_day ? absl::CivilDay(last) + 1 : last, 0);
  }
  std::vector<Limit> limits;
  limits.reserve(levels.size());
  for (const auto& [from, level] : levels) limits.push_back({from, level});
  return limits;
}

class MspdiReader {
 public:
  MspdiReader(const XmlElement& project, Findings& findings)
      : project_(project),
        findings_(findings),
        calendars_(project.Child("Calendars").Children("Calendar")),
        resource_list_(project.Child("Resources").Children("Resource")),
        resources_(IndexOf(RecordsOf(resource_list_), "UID")),
        shelf_(
            IndexOf(RecordsOf(calendars_), "UID"),
            [this](const Record& calendar) {
              return ReadMspdiCalendar(static_cast<const XmlElement&>(calendar),
                                       exception_days_left_);
            },
            read_.calendars, findings) {}

  ToolFile Read(std::vector<XmlElement> rows) && {
    read_.name = project_.Text(project_.Raw("Title").empty() ? "Name" : "Title");
    // Its start is then the one that MS Project has worked out from the finish that is wanted.
    if (!project_.Flag("ScheduleFromStart", true)) read_.deadline = project_.Date("FinishDate");
    if (project_.Date("StatusDate") > project_.Date("StartDate"))
      read_.status_date = project_.Date("StatusDate");
    // Blank rows, and the summary of the whole project.
    std::erase_if(
        rows, [](const XmlElement& row) { return row.Flag("IsNull") || row.Raw("UID") == "0"; });
    ReadOutline(rows);
    for (int i = 0; i < std::ssize(sources_) && project_.is_sound(); ++i) {
      const std::set<std::string_view> exported = ExportedPredecessors(rows[i]);
      for (const XmlElement& link : rows[i].Children("PredecessorLink")) {
        ReadRelation(link, i, exported.contains(link.Raw("PredecessorUID")));
      }
    }
    if (!ChainsPassInactiveTasks()) {
      std::erase_if(read_.links,
                    [&](const ToolLink& link) { return sources_[link.successor].is_inactive; });
    }
    for (const XmlElement& assignment : project_.Child("Assignments").Children("Assignment")) {
      if (project_.is_sound()) ReadAssignment(assignment);
    }
    return std::move(read_);
  }

 private:
  using Kind = ScheduleRow::Kind;

  struct TaskSource {
    XmlElement element;
    std::string calendar;  // Its own, or else the project's.
    bool has_own_calendar = false;
    bool follows_resources = false;
    bool is_inactive = false;
  };

  // A summary that later rows may belong to.
  struct Heading {
    int task = kNoRow;
    int level = 0;
    std::string path;
  };

  void ReadOutline(const std::vector<XmlElement>& rows) {
    if (rows.empty()) return;
    const MspdiTaskReader reader(project_);
    std::vector<Heading> headings = {{}};
    for (int i = 0; i < std::ssize(rows) && project_.is_sound(); ++i) {
      const int level = rows[i].Code("OutlineLevel", 1);
      const bool is_summary =
          i + 1 < std::ssize(rows) && rows[i + 1].Code("OutlineLevel", 1) > level;
      while (headings.size() > 1 && headings.back().level >= level) headings.pop_back();
      ToolTask task = reader.Read(rows[i], is_summary);
      const std::string& path = headings.back().path;
      task.parent = headings.back().task;
      task.activity.set_wbs(path);
      if (task.kind == Kind::kSummary) {
        headings.push_back(
            {i, level, path + (path.empty() ? "" : kWbsSeparator) + task.activity.name()});
      }
      if (headings.back().path.size() > kLongestWbsPath) {
        rows[i].Fail("its outline's names have over ", kLongestWbsPath, " bytes");
      }
      AddTask(rows[i], std::move(task));
    }
  }

  void AddTask(const XmlElement& element, ToolTask task) {
    if (task.key.empty()) element.Fail("it has no UID");
    if (!positions_.emplace(element.Raw("UID"), sources_.size()).second) {
      element.Fail("another task has the same UID");
    }
    const bool is_elapsed = IsElapsed(FormatOf(element, "DurationFormat"));
    TaskSource source{.element = element,
                      .has_own_calendar = shelf_.Has(element.Raw("CalendarUID")),
                      .is_inactive = !element.Flag("Active", true)};
    const std::string_view calendar =
        (source.has_own_calendar ? element : project_).Raw("CalendarUID");
    source.calendar = shelf_.Find(calendar.empty() ? "1" : calendar, element);
    source.follows_resources = !is_elapsed && !task.is_manual &&
                               element.Code("Type", 0) != kFixedDuration &&
                               !(source.has_own_calendar && element.Flag("IgnoreResourceCalendar"));
    if (!is_elapsed) task.work.calendar = source.calendar;
    if (source.is_inactive) task.parent = kNoRow;
    if (task.has_work_left() && element.Flag("IsSubproject")) {
      findings_.NoteOf(task.Instance(), kAssumed, "each inserted project is one activity");
    }
    read_.tasks.push_back(std::move(task));
    sources_.push_back(std::move(source));
  }

  void ReadRelation(const XmlElement& element, int successor, bool is_exported) {
    const auto found = positions_.find(element.Raw("PredecessorUID"));
    if (found == positions_.end())
      return StandInForMissingPredecessor(read_.tasks[successor], findings_);
    const int type = element.Code("Type", kFinishToStart);
    if (type < kFinishToFinish || type > kStartToStart) element.Refuse("Type", "from 0 to 3");
    const int format = FormatOf(element, "LagFormat");
    const double lag = element.Number("LinkLag").value_or(0);
    v1::Link link = LinkBetween(type == kStartToFinish || type == kStartToStart,
                                type == kStartToFinish || type == kFinishToFinish);
    link.set_min_lag(format == kPercent || format == kElapsedPercent
                         ? read_.tasks[found->second].planned_hours * lag / 100
                         : lag / kTenthsOfAMinuteInAnHour);
    if (lag != 0 && !IsElapsed(format)) link.set_calendar(sources_[successor].calendar);
    read_.links.push_back({{found->second, successor, std::move(link)}, is_exported});
  }

  // They do since MS Project 2013. Only a stored date that breaks such a chain shows an older one.
  bool ChainsPassInactiveTasks() const {
    std::vector<std::optional<Moment>> ready(sources_.size());  // For the inactive ones.
    const auto is_plain = [](const v1::Link& link) {
      return !LeavesStart(link) && EntersStart(link) && link.min_lag() >= 0;
    };
    for (const ToolLink& relation : read_.links) {
      const int from = relation.predecessor;
      if (!sources_[relation.successor].is_inactive || !is_plain(relation.link)) continue;
      RaiseTo(sources_[from].is_inactive ? ready[from] : read_.tasks[from].stored_finish,
              ready[relation.successor]);
    }
    return std::ranges::none_of(read_.links, [&](const ToolLink& relation) {
      const ToolTask& next = read_.tasks[relation.successor];
      return is_plain(relation.link) && !next.has_started() && !next.dates_beat_links &&
             next.stored_start && next.stored_start < ready[relation.predecessor];
    });
  }

  void ReadAssignment(const XmlElement& element) {
    const auto position = positions_.find(element.Raw("TaskUID"));
    if (position == positions_.end()) return;
    ToolTask& task = read_.tasks[position->second];
    const TaskSource& source = sources_[position->second];
    const auto* resource =
        static_cast<const XmlElement*>(Find(resources_, element.Raw("ResourceUID")));
    if (resource != nullptr && resource->Raw("UID") == "0") resource = nullptr;
    if (task.is_finished() || task.kind == Kind::kInstant ||
        (task.has_started() && element.Date("ActualFinish")) ||
        (resource != nullptr && resource->Code("Type", kWorkResource) != kWorkResource)) {
      return;
    }
    Assignment assignment{
        .units = element.Number("Units").value_or(1), .work = task.work, .drives = !task.is_manual};
    ReadLength(element, source, task, assignment);
    if (resource == nullptr && !assignment.span) return;
    if (resource != nullptr && assignment.units > 0) assignment.pool = PoolOf(*resource);
    if (resource != nullptr && source.follows_resources &&
        shelf_.Has(resource->Raw("CalendarUID"))) {
      const std::string own = shelf_.Find(resource->Raw("CalendarUID"), element);
      assignment.work.calendar =
          source.has_own_calendar ? shelf_.Intersect(source.calendar, own, element) : own;
    }
    task.assignments.push_back(std::move(assignment));
  }

  // Flat work lasts until its units have done it, and any other from its own start to its finish.
  static void ReadLength(const XmlElement& element, const TaskSource& source, const ToolTask& task,
                         Assignment& assignment) {
    if (!element.Date("ActualStart")) {
      const double delay = element.Number("Delay").value_or(0) / kTenthsOfAMinuteInAnHour;
      assignment.lag = task.has_started() ? 0 : std::max(0.0, delay);
    }
    const int contour = element.Code("WorkContour", kFlat);
    const double work = element.Hours("RemainingWork").value_or(element.Hours("Work").value_or(0)) -
                        element.Hours("RemainingOvertimeWork").value_or(0);
    double& hours = assignment.work.hours;
    if (contour == kFlat && work > 0 && assignment.units > 0)
      hours = std::min(hours, work / assignment.units);
    if (contour == kFlat && (work <= 0 || !source.follows_resources)) {
      hours = std::clamp(task.work.hours - assignment.lag, 0.0, hours);
    }
    if (contour == kFlat || task.hours_since_earliest_start > 0) return;
    const XmlElement& dated =
        element.Date("Finish") || contour != kByHand ? element : source.element;
    std::optional<Moment> start = dated.Date("Start");
    if (task.has_started()) RaiseTo(task.earliest_start, start);
    if (start && dated.Date("Finish") > start) assignment.span = {*start, *dated.Date("Finish")};
  }

  int PoolOf(const XmlElement& resource) {
    const auto [entry, is_new] = pools_.emplace(resource.Raw("UID"), read_.pools.size());
    if (is_new) read_.pools.push_back({.id = resource.Text("Name"), .limits = LimitsOf(resource)});
    return entry->second;
  }

  const XmlElement& project_;
  Findings& findings_;
  ToolFile read_{.tool = ToolFile::Tool::kMsProject};
  const std::vector<XmlElement> calendars_;
  const std::vector<XmlElement> resource_list_;
  const RecordIndex resources_;
  CalendarShelf shelf_;
  int exception_days_left_ = kMostExceptionDays;
  absl::flat_hash_map<std::string_view, int> positions_;  // Of the tasks, by UID.
  std::vector<TaskSource> sources_;                       // One for each task.
  absl::flat_hash_map<std::string_view, int> pools_;      // Their positions, by UID.
};

}  // namespace

absl::StatusOr<ToolFile> ReadMspdi(const XmlFile& file, const Limits& limits, Findings& findings) {
  std::vector<XmlElement> tasks = file.root().Child("Tasks").Children("Task");
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(tasks), limits.max_activities, "tasks"));
  ToolFile read = MspdiReader(file.root(), findings).Read(std::move(tasks));
  BALLAST_RETURN_IF_ERROR(file.status());
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(read.links), limits.max_links, "links"));
  return read;
}

}  // namespace ballast::planning
