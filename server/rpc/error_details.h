#pragma once

#include <string>

#include "absl/status/status.h"

namespace ballast {

// An error as it travels in a call's trailing metadata.
struct WireError {
  std::string message;
  std::string details;  // A google.rpc.Status that holds an ErrorInfo and, for bad input,
                        // a BadRequest and Findings.
};

// Shortens the message, and leaves out later findings, so that both parts fit in the 8 KiB of
// metadata that clients accept. Past that, they would report RESOURCE_EXHAUSTED in place of the
// real error.
WireError ToWireError(const absl::Status& error);

}  // namespace ballast
