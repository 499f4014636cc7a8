#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/formats/planning/tool_file.h"
#include "core/formats/planning/xml_file.h"

namespace ballast::planning {

inline constexpr int kFixedDuration = 1;  // As a task's Type.

// Lags and delays are in tenths of a minute.
inline constexpr double kTenthsOfAMinuteInAnHour = 600;

// Reads what a Task element says of itself: all but its place in the outline, its calendar, its
// links and its assignments.
class MspdiTaskReader {
 public:
  explicit MspdiTaskReader(const XmlElement& project);

  // Its work has no calendar yet.
  ToolTask Read(const XmlElement& element, bool is_summary) const;

 private:
  void ReadConstraint(const XmlElement& element, ToolTask& task) const;
  void ReadCodes(const XmlElement& element, ToolTask& task) const;

  const bool honours_constraints_;
  std::optional<Moment> project_start_;
  std::map<std::string_view, std::string> field_names_;     // Of custom fields, by FieldID.
  std::map<std::string_view, std::string> outline_values_;  // By ValueID.
};

}  // namespace ballast::planning
