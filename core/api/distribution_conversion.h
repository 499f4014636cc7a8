#pragma once

#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"
#include "core/model/distribution.h"

namespace ballast {

// Reports what is wrong with the distribution at `field`.
void CheckDistribution(const v1::Distribution& stated, const FieldPath& field, Findings& findings);

// `stated` has passed that check. With no kind it takes no time.
Distribution ToDistribution(const v1::Distribution& stated);

}  // namespace ballast
