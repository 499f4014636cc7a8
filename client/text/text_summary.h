#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"

namespace ballast {

// A screenful about the result that is safe to print on a terminal. It leaves out the
// findings of the problem's file, which the command prints as messages.
std::string TextSummary(const v1::Problem& problem, const v1::Result& result);

}  // namespace ballast
