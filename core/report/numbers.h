// Numbers as people read them.

#pragma once

#include <cstdint>
#include <string>

namespace ballast {

// Four significant digits, or all those before the point: "21.43", "1,204,500".
std::string FormatNumber(double value);

// The same but never below `value`, so that a promised date stays true.
std::string FormatRoundedUp(double value);

// Two significant digits, for a figure that is noisy.
std::string FormatRoughly(double value);

// Two significant digits, or as many as tell it from 0% and 100%: "0.31%", "12%", "99.7%".
std::string FormatPercent(double probability);

// A probability that the user chose, with all its digits: "97.5%".
std::string FormatExactPercent(double probability);

// "1 activity", "1,200 activities".
std::string FormatCount(int64_t count, const std::string& one, const std::string& many);

}  // namespace ballast
