#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/base/limits.h"
#include "google/protobuf/message.h"

namespace ballast {

struct JsonLimits {
  int max_nesting = Limits().max_nesting;

  // The most elements of a repeated field, by its full name. Other lists may have any length.
  std::map<std::string, int> max_elements;
};

// Takes over text whose meaning depends on the rest of the file, such as a date for a time.
class LateText {
 public:
  virtual ~LateText() = default;

  // Nothing if `text` is an ordinary value of the field. Otherwise its turn: lower ones come first.
  virtual std::optional<int> Take(const google::protobuf::FieldDescriptor& field,
                                  const std::string& text) = 0;

  // Called for each text that was taken, once the rest of the file is read.
  virtual absl::Status Store(const google::protobuf::FieldDescriptor& field,
                             const std::string& text, google::protobuf::Message& message) = 0;
};

// Reads a file of proto3 JSON, in any encoding that `DecodeText` knows, into an empty `message`.
//
// Unlike Protocol Buffers' own parser, it takes an enum's value without its prefix and in any
// letter case, skips comments, refuses a repeated key, and says in each error (INVALID_ARGUMENT)
// which line and field are wrong. That parser names no line, and with a first pass for the rest it
// takes twice the time and 1.6 times the memory on a problem of 100,000 activities (protobuf 3.21).
absl::Status ReadJson(std::string_view bytes, google::protobuf::Message& message,
                      const JsonLimits& limits = {}, LateText* late = nullptr);

}  // namespace ballast
