#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/api/problem_ids.h"
#include "core/findings/findings.h"

// Checks the fields that shops and plants use. `path` is that of the resource or activity.

namespace ballast {

void CheckChangeovers(const v1::Resource& resource, const FieldPath& path, const ProblemIds& ids,
                      Findings& findings);

void CheckAvailability(const v1::Resource& resource, const FieldPath& path, const ProblemIds& ids,
                       Findings& findings);

// All but their demands, which are checked as an activity's are.
void CheckModes(const v1::Activity& activity, const FieldPath& path, const ProblemIds& ids,
                Findings& findings);

void CheckHolds(const v1::Activity& activity, const FieldPath& path, const ProblemIds& ids,
                Findings& findings);

}  // namespace ballast
