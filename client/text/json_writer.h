#pragma once

#include <cstdint>
#include <ostream>

#include "google/protobuf/message.h"

namespace ballast {

// Whether `targetMet: false`, empty lists and their like are spelt out.
enum class ZeroFields : uint8_t { kPrint, kOmit };

// Writes a message of the API in protobuf's JSON form, indented and with maps in order of their
// keys. On a result of 100,000 activities this takes 0.3 s and 3 MB, where the writer of
// protobuf 3.21 takes 5 s and 2.5 GB.
void WriteJson(const google::protobuf::Message& message, ZeroFields zeros, std::ostream& out);

}  // namespace ballast
