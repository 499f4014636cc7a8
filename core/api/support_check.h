#pragma once

#include "ballast/v1/options.pb.h"
#include "ballast/v1/plan.pb.h"
#include "core/findings/findings.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

// Refuses valid requests that the engine cannot serve.

namespace ballast {

// Names each part of the request that the method it asks for does not know.
void CheckMethodFits(const Problem& problem, const v1::SolveOptions& options, Findings& findings);

// Says why the plan, or with none any order, cannot be given a certificate at the risk asked for.
void CheckCanCertify(const Problem& problem, const Plan& plan, const v1::SolveOptions& options,
                     Findings& findings);

}  // namespace ballast
