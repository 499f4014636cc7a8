#pragma once

#include <cstdint>
#include <ostream>

#include "google/protobuf/message.h"

namespace ballast {

// Whether `targetMet: false`, empty lists and their like are spelt out.
enum class ZeroFields : uint8_t { kPrint, kOmit };

// Writes a message of the API in protobuf's JSON form, indented and with maps in order of their
// keys. Protobuf's own writer takes many times as long, and holds the whole document as a tree.
void WriteJson(const google::protobuf::Message& message, ZeroFields zeros, std::ostream& out);

}  // namespace ballast
