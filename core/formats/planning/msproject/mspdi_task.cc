#include "core/formats/planning/msproject/mspdi_task.h"

#include <algorithm>

#include "core/formats/planning/added_links.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

enum ConstraintType {
  kAsSoonAsPossible = 0,
  kAsLateAsPossible = 1,
  kMustStartOn = 2,
  kMustFinishOn = 3,
  kStartNoEarlierThan = 4,
  kStartNoLaterThan = 5,
  kFinishNoEarlierThan = 6,
  kFinishNoLaterThan = 7,
};

// MS Project leaves work that has started where it is, whatever its links and constraints say.
void ReadStartedWork(const XmlElement& element, ToolTask& task) {
  task.ignores_links = true;
  const double share_left = 1 - std::clamp(element.Code("PercentComplete", 0), 0, 100) / 100.0;
  double& hours = task.work.hours;
  hours = element.Hours("RemainingDuration").value_or(share_left * task.planned_hours);
  task.earliest_start = element.Date("Resume");
  if (task.earliest_start < task.actual_start || task.is_manual ||
      element.Code("Type", 0) == kFixedDuration) {
    hours = std::min(hours, task.planned_hours);
    task.earliest_start = task.actual_start;
    task.hours_since_earliest_start = task.planned_hours - hours;
  }
}

}  // namespace

MspdiTaskReader::MspdiTaskReader(const XmlElement& project)
    : honours_constraints_(project.Flag("HonorConstraints", true)),
      project_start_(project.Date("StartDate")) {
  if (!project_start_) {
    for (const XmlElement& task : project.Child("Tasks").Children("Task")) {
      LowerTo(task.Date("Start"), project_start_);
    }
    if (!project_start_) project.Fail("it has no StartDate, and no task has a Start");
  }
  const auto name_field = [&](const XmlElement& field) {
    if (!field.Raw("Formula").empty()) return;
    field_names_[field.Raw("FieldID")] =
        field.Text(field.Raw("Alias").empty() ? "FieldName" : "Alias");
  };
  std::ranges::for_each(project.Child("ExtendedAttributes").Children("ExtendedAttribute"),
                        name_field);
  for (const XmlElement& code : project.Child("OutlineCodes").Children("OutlineCode")) {
    if (!code.Raw("FieldID").empty()) name_field(code);
    for (const XmlElement& value : code.Child("Values").Children("Value")) {
      outline_values_[value.Raw("ValueID")] = value.Text("Value");
    }
  }
}

ToolTask MspdiTaskReader::Read(const XmlElement& element, bool is_summary) const {
  ToolTask task{.key = std::string(element.Raw("UID")),
                .is_outside = element.Flag("ExternalTask"),
                .planned_hours = element.Hours("Duration").value_or(0),
                .project_start = project_start_,
                .deadline = element.Date("Deadline"),
                .is_manual = element.Flag("Manual") && element.Date("Start")};
  task.activity.set_id(element.Text("UID"));
  task.activity.set_name(element.Text("Name"));
  task.work.hours = task.planned_hours;
  if (task.is_outside) task.kind = ScheduleRow::Kind::kInstant;
  if (is_summary) task.kind = ScheduleRow::Kind::kSummary;
  if (!element.Flag("Active", true) || task.activity.name() == kHandoverName) {
    task.kind = ScheduleRow::Kind::kInstant;
    return task;
  }
  const bool has_early_dates = !task.is_manual && !task.is_outside && element.Date("EarlyFinish");
  task.stored_start = element.Date(has_early_dates ? "EarlyStart" : "Start");
  task.stored_finish = element.Date(has_early_dates ? "EarlyFinish" : "Finish");
  if (!is_summary) {
    task.actual_start = element.Date("ActualStart");
    task.actual_finish = element.Date("ActualFinish");
    LowerTo(task.actual_finish, task.actual_start);
    ReadCodes(element, task);
  }

  if (task.has_started()) {
    ReadStartedWork(element, task);
  } else if (task.is_manual) {
    task.earliest_start = task.latest_start = task.stored_start;
    task.dates_beat_links = true;
  } else {
    ReadConstraint(element, task);
    task.levelling_delay = element.Number("LevelingDelay").value_or(0) / kTenthsOfAMinuteInAnHour;
  }
  return task;
}

void MspdiTaskReader::ReadConstraint(const XmlElement& element, ToolTask& task) const {
  const int type = element.Code("ConstraintType", kAsSoonAsPossible);
  task.is_as_late_as_possible = type == kAsLateAsPossible;
  if (type == kAsSoonAsPossible || type == kAsLateAsPossible) return;
  const std::optional<Moment> date = element.Date("ConstraintDate");
  if (type == kMustStartOn || type == kStartNoEarlierThan) task.earliest_start = date;
  if (type == kMustStartOn || type == kStartNoLaterThan) task.latest_start = date;
  if (type == kMustFinishOn || type == kFinishNoEarlierThan) task.earliest_finish = date;
  if (type == kMustFinishOn || type == kFinishNoLaterThan) task.latest_finish = date;
  task.dates_beat_links = honours_constraints_;
}

void MspdiTaskReader::ReadCodes(const XmlElement& element, ToolTask& task) const {
  const auto add = [&](const XmlElement& field, const std::string& value) {
    const auto name = field_names_.find(field.Raw("FieldID"));
    if (name == field_names_.end() || name->second.empty() || value.empty()) return;
    if (name->second.size() + value.size() > kLongestCode) return;  // That is prose, not a code.
    (*task.activity.mutable_labels())[kCodeLabelPrefix + name->second] = value;
  };
  for (const XmlElement& field : element.Children("ExtendedAttribute")) {
    add(field, field.Text("Value"));
  }
  for (const XmlElement& field : element.Children("OutlineCode")) {
    const auto value = outline_values_.find(field.Raw("ValueID"));
    if (value != outline_values_.end()) add(field, value->second);
  }
}

}  // namespace ballast::planning
