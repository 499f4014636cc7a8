#pragma once

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/map.h"

// A job's labels, and the text that they are stored as: sorted KEY=VALUE lines, each
// between two line breaks. A job has a label just if its text holds the text of that label alone.

namespace ballast {

using Labels = google::protobuf::Map<std::string, std::string>;

// Checks the rules of `Job.labels`, on which the rest of this file relies. `field` names them in
// an error, which is INVALID_ARGUMENT.
absl::Status CheckLabels(const Labels& labels, absl::string_view field);

std::string WriteLabel(const std::string& key, const std::string& value);
std::string WriteLabels(const Labels& labels);
Labels ReadLabels(const std::string& text);

}  // namespace ballast
