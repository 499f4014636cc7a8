#pragma once

#include "core/report/fact.h"
#include "core/report/narrator.h"

namespace ballast::report {

// `Result.levelling` in words.
Fact LevellingFact(const Narrator& narrator);

}  // namespace ballast::report
