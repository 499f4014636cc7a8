// A comparison, for people. `title` names its two sides, such as "monday.json and friday.json".

#pragma once

#include <string>
#include <vector>

#include "ballast/v1/comparison.pb.h"
#include "core/report/fact.h"

namespace ballast {

// A page with the two curves together. It has no script and loads nothing.
std::string ComparisonReport(const v1::Comparison& comparison, const std::string& title);

// What a re-plan changed, for its own summary and report.
std::vector<Fact> ChangeFacts(const v1::Comparison& comparison);

}  // namespace ballast
