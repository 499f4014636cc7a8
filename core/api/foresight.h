#pragma once

#include "core/formats/problem_file.h"

namespace ballast {

// Marks the leads and the links into a finish as foreseen. Those in a cycle of links cannot be, and
// get a warning. The problem need not be valid.
void Foresee(ProblemFile& file);

}  // namespace ballast
