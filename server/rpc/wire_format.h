#pragma once

#include "absl/status/status.h"
#include "core/api/task.h"
#include "google/protobuf/message.h"

namespace ballast {

// Parses a request, after counting what is in it. Two bytes on the wire can become hundreds in
// memory, so a cap on the size of a message is no protection by itself. Fails with
// INVALID_ARGUMENT if the bytes are malformed or hold more than `limits` allow.
absl::Status ParseRequest(absl::string_view bytes, const Limits& limits,
                          google::protobuf::Message& request);

}  // namespace ballast
