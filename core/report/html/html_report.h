#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"

namespace ballast {

// A page about the result, whatever its outcome. It has no script and loads nothing.
std::string HtmlReport(const v1::Problem& problem, const v1::Result& result);

}  // namespace ballast
