// Resources that are out of use.

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"

namespace ballast {

// What can be done while resources are `down`.
struct Workable {
  // Without the modes that need them. Stranded work is a milestone that needs nothing, so that all
  // keeps its position.
  v1::Problem problem;

  // By position: the work that cannot be done, and the id of the resource that is to blame.
  std::map<int, std::string> stranded;
};

// Nothing if no resource is down. `stated` is valid.
std::optional<Workable> WorkableOf(const v1::Problem& stated);

// `"a" and "b" cannot be done while "lathe" is down.` Some work is stranded.
Phrase DescribeStranded(const Workable& workable);

// For calls that give dates, since none can be true of stranded work.
void CheckNothingIsStranded(const Workable& workable, Findings& findings);

// `Baseline.outage_digest`.
int64_t OutageDigest(const v1::Problem& stated);

// Whether some resource is down, or in one of its calendar's breaks.
bool HasOutageNow(const v1::Problem& stated);

}  // namespace ballast
