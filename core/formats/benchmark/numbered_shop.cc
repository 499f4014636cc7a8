#include "core/formats/benchmark/numbered_shop.h"

#include <algorithm>
#include <string>

#include "core/findings/errors.h"
#include "core/formats/benchmark/numbered_project.h"

namespace ballast {
namespace {

std::string MachineId(int machine) { return absl::StrCat("M", machine); }

// `way` is an activity or a mode.
template <typename Way>
void PutOnMachine(const MachineTime& choice, Way& way) {
  way.mutable_duration()->set_fixed(choice.duration);
  (*way.mutable_demands())[MachineId(choice.machine)] = 1;
}

absl::Status AddChoices(std::span<const MachineTime> step, int first, int last, MachinesAs form,
                        v1::Activity& activity) {
  for (const MachineTime& choice : step) {
    if (choice.machine < first || choice.machine > last) {
      return BadLine(choice.line, "machine ", choice.machine, " is not between ", first, " and ",
                     last);
    }
    if (form == MachinesAs::kDemands) {
      PutOnMachine(choice, activity);
    } else {
      v1::Mode& mode = *activity.add_modes();
      mode.set_id(MachineId(choice.machine));
      PutOnMachine(choice, mode);
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ShopSize> ShopSizeOf(const NumberRow& counts, const Limits& limits) {
  if (counts.size() < 2 || counts[0] < 1 || counts[1] < 1) {
    return BadLine(counts.line, "expected positive counts of jobs and machines");
  }
  BALLAST_RETURN_IF_ERROR(CheckCounts(counts.line, counts[0], counts[1], limits));
  return ShopSize{counts[0], counts[1]};
}

int FirstMachine(std::span<const Route> jobs) {
  for (const Route& route : jobs) {
    for (const std::vector<MachineTime>& step : route) {
      if (std::ranges::count(step, 0, &MachineTime::machine) > 0) return 0;
    }
  }
  return 1;
}

absl::StatusOr<v1::Problem> ShopOf(std::span<const Route> jobs, int machines, int first_machine,
                                   MachinesAs form) {
  v1::Problem problem;
  const int last_machine = first_machine + machines - 1;
  for (int machine = first_machine; machine <= last_machine; ++machine) {
    v1::Resource& resource = *problem.add_resources();
    resource.set_id(MachineId(machine));
    resource.set_capacity(1);
  }
  for (size_t job = 0; job < jobs.size(); ++job) {
    for (size_t step = 0; step < jobs[job].size(); ++step) {
      v1::Activity& activity = *problem.add_activities();
      activity.set_id(absl::StrCat("J", job + 1, ".", step + 1));
      BALLAST_RETURN_IF_ERROR(
          AddChoices(jobs[job][step], first_machine, last_machine, form, activity));
      if (step == 0) continue;
      v1::Link& link = *problem.add_links();
      link.set_predecessor(absl::StrCat("J", job + 1, ".", step));
      link.set_successor(activity.id());
      link.set_type(v1::LINK_TYPE_FINISH_TO_START);
    }
  }
  return problem;
}

}  // namespace ballast
