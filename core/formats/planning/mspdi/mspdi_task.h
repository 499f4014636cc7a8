#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/findings/findings.h"
#include "core/formats/planning/mspdi/mspdi_file.h"
#include "core/formats/planning/schedule.h"

namespace ballast::planning {

// Reads what a Task element says of itself: all but its place in the outline, its calendar, its
// links and its assignments.
class MspdiTaskReader {
 public:
  MspdiTaskReader(const XmlElement& project, Findings& findings);

  // Its one stint has no calendar yet.
  Task Read(const XmlElement& element, bool is_summary) const;

 private:
  void ReadConstraint(const XmlElement& element, Task& task) const;
  void RemarkOn(const XmlElement& element, const Task& task) const;
  void ReadCodes(const XmlElement& element, Task& task) const;

  Findings& findings_;
  const bool honours_constraints_;
  const std::optional<Moment> status_date_;
  std::optional<Moment> project_start_;
  std::map<std::string_view, std::string> field_names_;     // Of custom fields, by FieldID.
  std::map<std::string_view, std::string> outline_values_;  // By ValueID.
};

}  // namespace ballast::planning
