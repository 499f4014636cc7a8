#pragma once

#include <optional>
#include <string>

#include "core/findings/findings.h"
#include "google/protobuf/message.h"

namespace ballast {

// Gives the path of some field within a message, such as ".links[3].min_lag", or nothing.
using FieldFinder = std::optional<std::string> (*)(const google::protobuf::Message&);

// The first that `find` gives for one of the messages directly inside this one.
std::optional<std::string> FindInParts(const google::protobuf::Message& message, FieldFinder find);

// Reports the first field, at any depth of `message`, that this version does not know. It comes
// from a newer client, and a plan that ignored it could break a limit that the caller has stated.
//
// `path` is that of `message`, and is empty for a problem.
void CheckFieldsAreKnown(const google::protobuf::Message& message, const std::string& path,
                         Findings& findings);

}  // namespace ballast
