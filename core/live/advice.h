#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/live/outlook.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// What to do now. proto/ballast/v1/step.proto gives the meaning of each part.
struct Advice {
  static constexpr int kNoResource = -1;

  struct Wait {
    enum class Cause : uint8_t {
      kStart,
      kFinish,
      kTime,
      kChangeover,
      kCalendar,
      kResource,
      kForeseenLink,
    };

    Cause cause;
    int reference = kOrigin;
    int resource = kNoResource;
    std::optional<double> until;
  };

  struct Step {
    int activity;
    double expected_start;
    std::vector<Wait> waits;
  };

  std::vector<Step> start_now;
  std::vector<Step> waiting;
  std::optional<double> ask_again_at;
  std::vector<int> pause_now;

  // The work that has been given its machines and does not start yet, in a plan that chooses.
  std::vector<int> chosen;

  // Those for the next users of idle machines. Some may be over.
  std::vector<Changeover> changeovers;
};

// One turn of the executor that proto/ballast/v1/plan.proto describes. It minds the resources under
// either policy. `outlook` is the plan's and has no fault, and `problem` is in its modes.
Advice Advise(const Problem& problem, const History& history, const Plan& plan,
              const Outlook& outlook);

}  // namespace ballast
