#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

#include "google/protobuf/util/json_util.h"

namespace ballast {

// BALLAST_PROPERTY_SCALE multiplies the number of cases that a property is tried on.
inline int Scaled(int count) {
  const char* scale = std::getenv("BALLAST_PROPERTY_SCALE");
  return scale == nullptr ? count : count * std::stoi(scale);
}

inline std::string JsonOf(const google::protobuf::Message& message) {
  std::string json;
  EXPECT_TRUE(google::protobuf::util::MessageToJsonString(message, &json).ok());
  return json;
}

}  // namespace ballast
