#pragma once

namespace ballast::cli {

enum class ExitStatus {
  kDone = 0,
  kFailure = 1,
  kBadInput = 2,
  kInfeasibleOrRejected = 3,
  kNoPlan = 4,
  kInterrupted = 130,  // What a shell reports for SIGINT.
};

}  // namespace ballast::cli
