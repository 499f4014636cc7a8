#pragma once

#include <string>

#include "core/report/fact.h"
#include "core/report/narrator.h"

namespace ballast::report {

// A sentence to follow the promised finish. It is empty unless levelling moves it.
std::string FinishWithoutLimits(const Narrator& narrator);

// `Result.levelling` in words.
Fact LevellingFact(const Narrator& narrator);

}  // namespace ballast::report
