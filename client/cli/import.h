// Has the service read the problem's file, and tells the user what it made of it.

#pragma once

#include "absl/status/statusor.h"
#include "ballast/client.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "client/cli/arguments.h"
#include "core/formats/text/dates.h"

namespace ballast::cli {

// The request of the command line, with the bytes of each file that it names.
absl::StatusOr<v1::ImportProblemRequest> ImportRequestOf(const Arguments& arguments);

// The value of a flag, as a time on the problem's clock.
absl::StatusOr<double> TimeOfFlag(const char* flag, const std::string& text, DayEdge edge,
                                  const Arguments& arguments, const v1::Problem& problem);

// Prints the notes, the warnings, and a line on what was read. The problem has the deadline of the
// command line.
absl::StatusOr<v1::ImportProblemResponse> ImportFile(const Client& client,
                                                     const Arguments& arguments,
                                                     const v1::ImportProblemRequest& request);

}  // namespace ballast::cli
