#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/formats/planning/p6/p6_file.h"

namespace ballast::planning {

// A project's rows in PROJECT and SCHEDOPTIONS. The defaults are P6's.
struct P6Project {
  std::string id;
  std::string title;
  int position = 0;  // In the file.
  std::string_view calendar;
  std::string lag_calendar;  // Whose it is, in lower case.
  std::optional<Moment> start;
  std::optional<Moment> data_date;
  std::optional<Moment> deadline;
  bool is_read = true;  // Otherwise its activities only keep their stored dates.
  bool overrides_logic = false;
  bool keeps_actual_dates = false;  // Finished work then hands on none of its predecessors' dates.
  bool lags_count_from_data_date = false;
  bool uses_expected_finish = true;
  bool ignores_other_projects = false;
};

using P6Projects = std::map<std::string_view, P6Project>;  // By proj_id.

// Those that the request names are read, or else all but baselines and stubs of other projects.
absl::StatusOr<P6Projects> ReadProjects(const P6File& file,
                                        const v1::ImportProblemRequest& request);

}  // namespace ballast::planning
