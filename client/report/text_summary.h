#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"
#include "client/report/annotations.h"

namespace ballast {

// A screenful about the result that is safe to print on a terminal.
std::string TextSummary(const v1::Problem& problem, const v1::Result& result,
                        const Annotations& annotations = {});

}  // namespace ballast
