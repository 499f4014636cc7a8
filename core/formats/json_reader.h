#pragma once

#include <map>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/formats/limits.h"
#include "google/protobuf/message.h"

namespace ballast {

struct JsonLimits {
  int max_nesting = Limits().max_nesting;

  // The most elements of a repeated field, by its full name. Other lists may have any length.
  std::map<std::string, int> max_elements;
};

// Reads a file of proto3 JSON, in any encoding that `DecodeText` knows, into an empty `message`.
//
// Unlike Protocol Buffers' own parser, it takes an enum's value without its prefix and in any
// letter case, skips comments, refuses a repeated key, and says in each error (INVALID_ARGUMENT)
// which line and field are wrong.
absl::Status ReadJson(std::string_view bytes, google::protobuf::Message& message,
                      const JsonLimits& limits = {});

}  // namespace ballast
