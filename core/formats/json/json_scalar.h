#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace ballast {

// A JSON value that is neither a list, an object nor null.
struct JsonScalar {
  enum class Type : uint8_t { kNumber, kString, kBoolean };

  Type type;
  std::string text;
};

// Sets `field`, or adds to it if it is repeated, as proto3 JSON maps the value.
absl::Status StoreScalar(const JsonScalar& value, const google::protobuf::FieldDescriptor& field,
                         google::protobuf::Message& message);

// Whether one element of `field` is written as an object.
bool IsJsonObject(const google::protobuf::FieldDescriptor& field);

// How one element of `field` is written, to follow the word "expected".
std::string ExpectedJson(const google::protobuf::FieldDescriptor& field);

}  // namespace ballast
