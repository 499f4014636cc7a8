#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ballast {

// What the engine has to say beside its answer. proto/ballast/v1/finding.proto gives the meaning of
// each part.
struct Warning {
  enum class Code : uint8_t {
    kShortOfTime,
    kNoPlan,
    kRuleIsBetter,
    kLagGivenUp,
    kLagAtRisk,
    kOverload,
    kOverrun,
    kUnusedEvidence,
    kOffPlan,
    kRevised,
    kThawed,
  };

  Code code;
  std::string text;
  std::vector<std::string> activities;
  std::string resource;
};

using Warnings = std::vector<Warning>;

inline void Append(const Warnings& more, Warnings& warnings) {
  warnings.insert(warnings.end(), more.begin(), more.end());
}

}  // namespace ballast
