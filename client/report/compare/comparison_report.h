// A comparison, for people. `title` names its two sides, such as "monday.json and friday.json".

#pragma once

#include <string>

#include "ballast/v1/comparison.pb.h"
#include "client/report/fact.h"

namespace ballast {

// A screenful that is safe to print on a terminal.
std::string ComparisonSummary(const v1::Comparison& comparison, const std::string& title);

// A page with the two curves together. It has no script and loads nothing.
std::string ComparisonReport(const v1::Comparison& comparison, const std::string& title);

// What a re-plan changed, as a paragraph for its own summary and report.
Fact ChangesFact(const v1::Comparison& comparison);

}  // namespace ballast
